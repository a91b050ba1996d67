"""`python -m bindcache demo`: a grid of tiles, each with a bind group of its own."""

from __future__ import annotations

import colorsys
import dataclasses
import math
import struct
from array import array

from .cache import Cache

COLUMNS, TILE, FRAMES = 32, 8, 3
TILES, SIDE = COLUMNS * COLUMNS, COLUMNS * TILE

SHADER = f"""
@group(0) @binding(0) var<uniform> color: vec4f;

@vertex fn vs(@builtin(vertex_index) corner: u32, @builtin(instance_index) tile: u32)
    -> @builtin(position) vec4f {{
  let cell = vec2(tile % {COLUMNS} + corner % 2, tile / {COLUMNS} + corner / 2);
  let at = vec2f(cell) * 2 / {COLUMNS} - 1;
  return vec4f(at.x, -at.y, 0, 1);
}}

@fragment fn fs() -> @location(0) vec4f {{ return color; }}
"""


def _color(tile: int) -> bytes:
    distance = math.hypot(tile % COLUMNS - COLUMNS / 2, tile // COLUMNS - COLUMNS / 2)
    return bytes(round(255 * part) for part in (*colorsys.hsv_to_rgb(distance / 24, 0.7, 1), 1))


def main() -> None:
    with Cache() as cache:
        layout = cache.create_layout(entries=[{"visibility": "fragment", "buffer": {}}])
        module = cache.get_shader_module(SHADER)
        pipeline = cache.keep(
            cache.get_render_pipeline(
                layout=cache.get_pipeline_layout(bind_group_layouts=[layout]),
                vertex={"module": module},
                primitive={"topology": "triangle-strip"},
                fragment={"module": module, "targets": [{"format": "rgba8unorm"}]},
            )
        )
        pool = cache.create_buffer_pool(usage="uniform", capacity=1 << 20)
        colors = [_color(tile) for tile in range(TILES)]
        uniforms = [pool.allocate(struct.pack("4f", *(c / 255 for c in rgba))) for rgba in colors]
        target = cache.create_texture(
            size=(SIDE, SIDE), format="rgba8unorm", usage="render-attachment|copy-src"
        )

        print(f"Drawing {TILES:,} tiles on {cache.adapter_name()}")
        for frame in range(1, FRAMES + 1):
            groups = cache.get_bind_groups(layout, array("Q", uniforms), per_group=1)
            with cache.begin_render_pass(colors=[target]) as render:
                render.draw_list(
                    pipeline=pipeline, groups=[groups], count=4, first_instance=range(TILES)
                )
            cache.end_frame()
            stats = cache.stats()
            print(f"frame {frame}: {stats.frame_created:,} groups made, {stats.frame_hits:,} hits")

        rows = (colors[y // TILE * COLUMNS :][:COLUMNS] for y in range(SIDE))
        if target.read(4 * SIDE * SIDE) != b"".join(rgba * TILE for row in rows for rgba in row):
            raise ValueError("the device drew a wrong picture")
        print("Every pixel is right.\n")
        for name, value in dataclasses.asdict(stats).items():
            print(f"{name:<24}{value:>12,}")
