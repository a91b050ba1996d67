"""The report as a few lines of text."""

from __future__ import annotations

from . import words
from .dump import Dump

_LAYOUTS = 5


def render_summary(dump: Dump) -> str:
    lines = ["Advice", *(f"  {text}" for text in words.advice(dump)), "Cache"]
    lines += [f"  {figure} {meaning}" for figure, meaning in words.figures(dump)]
    if dump.misses and dump.misses.by_layout:
        lines.append("Layouts that miss most")
        for layout in dump.misses.worst_layouts(_LAYOUTS):
            lines.append(f"  {layout.layout}: {words.reasons(layout)}")
    return "\n".join(map(words.visible, lines))
