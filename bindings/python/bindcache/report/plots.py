"""The page's pictures, as SVG."""

from __future__ import annotations

from collections.abc import Sequence

from .words import markup

_WIDTH, _HEIGHT, _LEFT, _TOP, _BOTTOM = 320, 150, 52, 10, 22


def _round_up(value: int) -> int:
    """The least of 2, 4, 6, 8, 10, 20, ... that is not below the value, so its half is round too."""
    scale = 1
    while 10 * scale < value:
        scale *= 10
    return next(step * scale for step in (2, 4, 6, 8, 10) if step * scale >= value)


def by_frame(title: str, frames: Sequence[int], values: Sequence[int], style: str) -> str:
    """One counter over the frames, as steps rising from zero."""
    top, floor = _round_up(max(values)), _HEIGHT - _BOTTOM
    step = (_WIDTH - _LEFT) / len(values)

    def y(value: float) -> float:
        return floor - (floor - _TOP) * value / top

    steps = "".join(f"V{y(value):.1f}h{step:.3f}" for value in values)
    grid = "".join(
        f'<path class="grid" d="M{_LEFT} {y(level):.1f}H{_WIDTH}"/>'
        f'<text x="{_LEFT - 6}" y="{y(level) + 4:.1f}" text-anchor="end">{level:,}</text>'
        for level in (0, top // 2, top)
    )
    return (
        f"<figure><figcaption>{title}</figcaption>"
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{title} by frame">{grid}'
        f'<path class="area {style}" d="M{_LEFT} {floor}{steps}V{floor}"/>'
        f'<text x="{_LEFT}" y="{_HEIGHT - 5}">frame {frames[0]:,}</text>'
        f'<text x="{_WIDTH}" y="{_HEIGHT - 5}" text-anchor="end">{frames[-1]:,}</text>'
        "</svg></figure>"
    )


def bar(share: float) -> str:
    return (
        '<svg class="bar" viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">'
        f'<rect class="misses" width="{share:.4f}" height="1"/></svg>'
    )


def pool_map(name: str, slices: Sequence[float]) -> str:
    """A pool from its start to its end; each slice is filled as far as it is used."""
    columns = "".join(f"V{1 - min(max(used, 0), 1):.2f}h1" for used in slices)
    return (
        f'<svg class="map" viewBox="0 0 {max(len(slices), 1)} 1" preserveAspectRatio="none" '
        f'role="img" aria-label="the used parts of {markup(name)}">'
        f'<path class="live" d="M0 1{columns}V1"/></svg>'
    )
