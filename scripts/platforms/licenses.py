"""Gathers the licences of everything that is linked into a platform's library."""

from __future__ import annotations

import json
import re
import subprocess
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TOOLS = ROOT / "target/deps/platforms"
NOTICE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)
RULE = "=" * 100


def output(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout


def linked_crates(triple: str) -> list[dict[str, Any]]:
    """What cargo knows of each crate in the library. Macros and build scripts leave no code."""
    tree = output(
        *("cargo", "tree", "--locked", "--target", triple),
        *("--edges", "normal,no-proc-macro", "--prefix", "none"),
    )
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()[1:]}
    metadata = output(
        "cargo", "metadata", "--locked", "--format-version", "1", "--filter-platform", triple
    )
    crates = json.loads(metadata)["packages"]
    return [crate for crate in crates if (crate["name"], f"v{crate['version']}") in linked]


def texts_of(crate: dict[str, Any]) -> list[Path]:
    entries = (e for e in Path(crate["manifest_path"]).parent.iterdir() if NOTICE.match(e.name))
    files = sorted(
        file for entry in entries for file in (entry, *entry.rglob("*")) if file.is_file()
    )
    if files:
        return files
    # The Apache licence names no holder, so its standard text serves a crate that ships none.
    if "Apache-2.0" in re.split(r" OR |/", crate["license"] or ""):
        return [ROOT / "LICENSE-APACHE"]
    raise SystemExit(f"{crate['name']} ships no text for its licence, {crate['license']}")


def notices(triple: str) -> Iterator[tuple[str, Path]]:
    """Each part of the library with a file of its terms."""
    for crate in linked_crates(triple):
        for file in texts_of(crate):
            yield f"{crate['name']} {crate['version']} ({crate['license']})", file
    if "windows" in triple:
        documents = TOOLS / "gcc-win-x64/usr/share/doc"
        yield "the MinGW-w64 runtime", documents / "mingw-w64-common/copyright"
        yield "GCC's runtime", documents / "gcc-mingw-w64-x86-64-win32/copyright"
    else:
        [zig] = TOOLS.glob("venv/lib/*/site-packages/ziglang")
        yield "LLVM's libunwind", zig / "lib/libunwind/LICENSE.TXT"
        yield "Zig's compiler runtime", zig / "LICENSE"


def licenses(*triples: str) -> dict[str, bytes]:
    """The licence files of a package with the libraries of these targets, by name."""
    parts: defaultdict[str, set[str]] = defaultdict(set)
    for triple in triples:
        for part, file in notices(triple):
            parts[file.read_text(encoding="utf-8").strip("\n")].add(part)
    sections = ["bindcache contains Rust's standard library (see LICENSE-RUST.html) and these."]
    for names, text in sorted((sorted(names), text) for text, names in parts.items()):
        sections.append("\n".join([RULE, *names, RULE, "", text]))

    sysroot = Path(output("rustc", "--print", "sysroot").strip())
    return {
        **{file.name: file.read_bytes() for file in sorted(ROOT.glob("LICENSE-*"))},
        "LICENSE-RUST.html": (sysroot / "share/doc/rust/COPYRIGHT-library.html").read_bytes(),
        "LICENSE-THIRD-PARTY.txt": ("\n\n".join(sections) + "\n").encode(),
    }
