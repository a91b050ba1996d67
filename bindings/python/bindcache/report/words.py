"""The wording that the summary and the page share."""

from __future__ import annotations

import html

from .dump import Dump, LayoutMisses

NO_ADVICE = "Nothing to change."
NOT_RECORDED = "Miss reasons were not recorded; call bc_explain_misses for them and for advice."


def visible(text: str) -> str:
    """An engine's text, with whatever could move a cursor or hide spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def markup(text: str) -> str:
    """An engine's text, safe anywhere in HTML or SVG."""
    return html.escape(visible(text))


def size(count: int) -> str:
    for unit, scale in (("GiB", 2**30), ("MiB", 2**20), ("KiB", 2**10)):
        if count >= scale:
            return f"{count / scale:.1f} {unit}"
    return f"{count} bytes"


def figures(dump: Dump) -> list[tuple[str, str]]:
    """The headline figures, each with what it is."""
    totals, frames = dump.totals, dump.frames
    found = [
        (f"{totals.live_bind_groups:,}", f"live groups (budget {dump.config.max_bind_groups:,})"),
        (f"{totals.total_created:,}", f"groups made in {totals.frames_ended:,} frames"),
        (size(totals.memory_bytes), f"of own memory, for {totals.live_handles:,} handles"),
    ]
    if lookups := sum(frame.lookups for frame in frames):
        rate = sum(frame.hits for frame in frames) / lookups
        found.insert(0, (f"{rate:.1%}", f"hits in the last {len(frames):,} frames"))
    return found


def advice(dump: Dump) -> list[str]:
    texts = [advice.text for advice in dump.advice]
    return [*texts, NOT_RECORDED] if dump.misses is None else texts or [NO_ADVICE]


def reasons(layout: LayoutMisses) -> str:
    counts = sorted(layout.reasons.items(), key=lambda reason: -reason[1])
    return ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in counts if count)
