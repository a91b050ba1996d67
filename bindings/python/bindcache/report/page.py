"""The report as one HTML page, with no script and nothing to fetch.

Each table shows only its first rows, so the page stays small however large the cache is.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Sequence

from . import plots, words
from .dump import Dump, Misses, Pool
from .words import markup

_ROWS = 10

_STYLE = """
:root { color-scheme: light dark; --ink: #1c2130; --soft: #667; --paper: #fff; --line: #dde0e8;
  --wash: #f4f5f9; --hits: #1f8a70; --misses: #d4552b; --live: #3b62c9 }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e6e8f0; --soft: #9aa0b4; --paper: #161922; --line: #323746; --wash: #1f2330 } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper);
  max-width: 1040px; margin: 0 auto; padding: 24px; overflow-wrap: anywhere }
h1 { font-size: 22px; margin: 0 } h2 { font-size: 16px; margin: 26px 0 8px }
.advice { background: var(--wash); border-left: 4px solid var(--line); margin: 6px 0; padding: 8px 14px }
.urgent .advice { border-color: var(--misses) }
.row { display: flex; flex-wrap: wrap; gap: 12px 28px } .row > * { flex: 1 1 200px; margin: 0 }
.row b { display: block; font-size: 24px } .row p, figcaption, th { color: var(--soft) }
.row b { color: var(--ink) } .row + .row { margin-top: 18px }
table { border-collapse: collapse; width: 100% } th { font-weight: normal; white-space: nowrap }
th, td { text-align: left; padding: 4px 18px 4px 0; border-bottom: 1px solid var(--line) }
svg text { font-size: 11px; fill: var(--soft) } .grid { stroke: var(--line) }
.hits { fill: var(--hits) } .misses { fill: var(--misses) } .live { fill: var(--live) }
.area { opacity: .85 } .bar { width: 140px; height: 10px; margin-right: 10px }
.map { width: 100%; height: 36px; background: var(--wash) }
"""


def _table(title: str, heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are markup already. A table without rows is left out."""
    body = "".join(f"<tr>{''.join(f'<td>{cell}' for cell in row)}" for row in rows)
    head = "".join(f"<th>{head}" for head in heads)
    return body and f"<h2>{title}</h2><table><tr>{head}{body}</table>"


def _frames(dump: Dump) -> str:
    if not dump.frames:
        return ""
    numbers = [frame.frame for frame in dump.frames]
    series = [
        ("Hits", [frame.hits for frame in dump.frames], "hits"),
        ("Misses", [frame.created for frame in dump.frames], "misses"),
        ("Live groups", [frame.live_bind_groups for frame in dump.frames], "live"),
    ]
    drawn = (plots.by_frame(title, numbers, values, style) for title, values, style in series)
    return f'<div class="row">{"".join(drawn)}</div>'


def _worst_layouts(misses: Misses) -> str:
    worst = misses.worst_layouts(_ROWS)
    rows = (
        (
            markup(layout.layout),
            f"{plots.bar(layout.total / max(worst[0].total, 1))}{layout.total:,}",
            markup(words.reasons(layout)),
        )
        for layout in worst
    )
    return _table("Layouts that miss most", ("layout", "misses", "why"), rows)


def _latest_misses(misses: Misses) -> str:
    """The last of each layout, since one busy layout would crowd out the others."""
    latest = {miss.layout: miss for miss in misses.recent}.values()
    rows = (
        (f"{miss.frame:,}", markup(miss.layout), markup(miss.text))
        for miss in heapq.nlargest(_ROWS, latest, key=lambda miss: miss.frame)
    )
    return _table("The latest miss of each layout", ("frame", "layout", "reason"), rows)


def _pool(pool: Pool) -> str:
    name = pool.label or pool.id
    if pool.kind == "buffer":
        title, fill = "Buffer pool", f"{words.size(pool.used)} of {words.size(pool.capacity)}"
    else:
        title, fill = "Texture table", f"{pool.used:,} of {pool.capacity:,} slots"
    return f"<h2>{title} {markup(name)}: {fill}</h2>{plots.pool_map(name, pool.map)}"


def _holdings(dump: Dump) -> str:
    layouts = [("layout", layout) for layout in dump.layouts]
    layouts += [("prefix", prefix) for prefix in dump.prefixes]
    largest = heapq.nlargest(_ROWS, layouts, key=lambda pair: pair[1].groups)
    busiest = heapq.nlargest(_ROWS, dump.resources, key=lambda resource: resource.groups)
    return _table(
        f"Layouts and prefixes with the most groups, of {len(layouts):,}",
        ("name", "kind", "live groups"),
        ((markup(it.label or it.id), kind, f"{it.groups:,}") for kind, it in largest),
    ) + _table(
        f"Resources in the most groups, of {len(dump.resources):,}",
        ("name", "kind", "live groups", "last used in frame"),
        (
            (markup(it.label or it.id), markup(it.kind), f"{it.groups:,}", f"{it.last_used or '-'}")
            for it in busiest
        ),
    )


def render_page(dump: Dump) -> str:
    advice = "".join(f'<p class="advice">{markup(text)}</p>' for text in words.advice(dump))
    figures = "".join(f"<p><b>{figure}</b>{meaning}</p>" for figure, meaning in words.figures(dump))
    misses = dump.misses or Misses([], [])
    return "\n".join(
        [
            '<!doctype html><html lang="en"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>bindcache report</title><style>{_STYLE}</style><h1>bindcache report</h1>",
            f'<section class="{"urgent" if dump.advice else ""}"><h2>Advice</h2>{advice}</section>',
            f'<h2>The cache</h2><div class="row">{figures}</div>',
            _frames(dump),
            _worst_layouts(misses),
            *map(_pool, dump.pools),
            _latest_misses(misses),
            _holdings(dump),
            "</html>\n",
        ]
    )
