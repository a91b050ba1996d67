"""Turns the JSON of `bc_dump_json` into a short summary or a page. It needs no native library."""

from __future__ import annotations

import sys
from pathlib import Path

from .dump import load
from .page import render_page
from .summary import render_summary


def main(dump: Path, page: Path | None) -> None:
    """Writes the page if one is named, and otherwise prints the summary."""
    snapshot = load(dump)
    if page is None:
        encoding = sys.stdout.encoding or "utf-8"
        print(render_summary(snapshot).encode(encoding, "backslashreplace").decode(encoding))
    elif page.exists() and page.samefile(dump):
        raise ValueError(f"{page} is the dump itself; name another file for the page")
    else:
        page.write_text(render_page(snapshot), encoding="utf-8")
