"""What the cache is worth from Python, against wgpu-py on the same device."""

from __future__ import annotations

import ctypes
import os
import statistics
import time
from collections.abc import Callable
from typing import Any

import bindcache
import numpy as np
import wgpu

DRAWS, SIDE, ROUNDS = 10_000, 100, 9
SHADER = f"""
@group(0) @binding(0) var<uniform> tint: vec4f;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var nearest: sampler;
@vertex fn vs(@builtin(instance_index) i: u32) -> @builtin(position) vec4f {{
  return vec4f((vec2f(vec2(i % {SIDE}, i / {SIDE})) + 0.5) * 2 / {SIDE} - 1, 0, 1);
}}
@fragment fn fs() -> @location(0) vec4f {{ return tint + textureSample(image, nearest, vec2f()); }}
"""


class Scene:
    """A point for each draw, whose group has a range of a buffer, a texture and a sampler."""

    def __init__(self) -> None:
        self.device = device = wgpu.gpu.request_adapter_sync().request_device_sync()
        kinds = enumerate(["buffer", "texture", "sampler"])
        self.layout = device.create_bind_group_layout(
            entries=[{"binding": at, "visibility": "FRAGMENT", kind: {}} for at, kind in kinds]
        )
        module = device.create_shader_module(code=SHADER)
        self.pipeline = device.create_render_pipeline(
            layout=device.create_pipeline_layout(bind_group_layouts=[self.layout]),
            vertex={"module": module},
            primitive={"topology": "point-list"},
            fragment={"module": module, "targets": [{"format": "rgba8unorm"}]},
        )
        self.tints = np.random.default_rng(1).integers(0, 256, (DRAWS, 64), np.uint8)
        data = self.tints.astype(np.float32) / 255
        self.buffer = device.create_buffer_with_data(data=data, usage="UNIFORM")
        self.view = self._texture(1, "TEXTURE_BINDING").create_view()
        self.sampler = device.create_sampler()
        self.target = self._texture(SIDE, "RENDER_ATTACHMENT|COPY_SRC")

    def _texture(self, side: int, usage: str) -> Any:
        return self.device.create_texture(size=(side, side, 1), format="rgba8unorm", usage=usage)

    def entries(self, draw: int) -> list[dict[str, Any]]:
        resources = (
            {"buffer": self.buffer, "offset": 256 * draw, "size": 16},
            self.view,
            self.sampler,
        )
        return [{"binding": at, "resource": each} for at, each in enumerate(resources)]

    def encode(self, record: Callable[[Any], object]) -> Any:
        encoder = self.device.create_command_encoder()
        color = {"view": self.target.create_view(), "load_op": "clear", "store_op": "store"}
        render = encoder.begin_render_pass(color_attachments=[color])
        record(render)
        render.end()
        return encoder.finish()

    def loop(self, groups: list[Any]) -> Any:
        def record(render: Any) -> None:
            render.set_pipeline(self.pipeline)
            for draw, group in enumerate(groups):
                render.set_bind_group(0, group)
                render.draw(1, 1, 0, draw)

        return self.encode(record)

    def check(self, commands: Any) -> None:
        self.device.queue.submit([commands])
        source, layout = {"texture": self.target}, {"bytes_per_row": 4 * SIDE}
        pixels = np.asarray(self.device.queue.read_texture(source, layout, (SIDE, SIDE, 1)))
        if not np.array_equal(
            pixels.reshape(SIDE, SIDE, 4)[::-1].reshape(-1, 4), self.tints[:, :4]
        ):
            raise SystemExit("bench: a contender drew a wrong picture")


def medians(contenders: dict[str, Callable[[], Any]], end: Callable[[], None]) -> dict[str, float]:
    """Nanoseconds a draw, from interleaved rounds. A sample is the last of three frames."""
    samples: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(ROUNDS):
        for name, frame in contenders.items():
            for _ in range(1 if name == "create_bind_group" else 3):
                start = time.perf_counter_ns()
                result = frame()
                ns = time.perf_counter_ns() - start
                del result
                end()
            samples[name].append(ns / DRAWS)
    figures = {name: statistics.median(each) for name, each in samples.items()}
    for name, ns in figures.items():
        print(f"  {name:<36}{ns:>12,.1f}")
    return figures


def report(what: str, value: float, is_met: bool, target: str) -> None:
    print(f"  {what}: {value:.1f} ({target}): {'met' if is_met else 'MISSED'}")


def bare_batch(cache: bindcache.Cache, layout: int, rows: Any) -> Callable[[], None]:
    """`bc_get_bind_groups` with its arguments ready: C's time, and one call through ctypes."""
    function, out = ctypes.CDLL(os.environ["BINDCACHE_LIBRARY"]).bc_get_bind_groups, rows.copy()
    words = map(ctypes.c_uint64, [layout, rows.ctypes.data, 3, DRAWS, out.ctypes.data])
    arguments = cache._core.pointer, *words

    def call() -> None:
        if function(*arguments) or not out[0, 0]:
            raise SystemExit("bench: bc_get_bind_groups failed")

    return call


def main() -> None:
    scene = Scene()
    device, create = scene.device, scene.device.create_bind_group
    cache = bindcache.install(device, max_idle_frames=1000)
    layout, buffer = cache.import_layout(scene.layout, [0, 1, 2]), cache.register(scene.buffer)
    shared = cache.register(scene.view), cache.register(scene.sampler)
    keys = [(buffer.range(256 * draw, 16), *shared) for draw in range(DRAWS)]
    rows, entries = np.array(keys, np.uint64), [scene.entries(draw) for draw in range(DRAWS)]

    def through(make: Any) -> Callable[[], list[Any]]:
        return lambda: [make(layout=scene.layout, entries=each) for each in entries]

    lookups: dict[str, Callable[[], Any]] = {
        "create_bind_group": through(create),
        "get_bind_group": lambda: [cache.get_bind_group(layout, key) for key in keys],
        "install": through(device.create_bind_group),
        "get_bind_groups": lambda: cache.get_bind_groups(layout, rows),
    }
    for lookup in lookups.values():
        scene.check(scene.loop(list(lookup())))
    print(f"Python, {DRAWS:,} groups on wgpu-native, ns a group")
    ns = medians({**lookups, "the C call alone": bare_batch(cache, layout, rows)}, cache.end_frame)
    for name, least in [("get_bind_group", 30), ("install", 10)]:
        ratio = ns["create_bind_group"] / ns[name]
        report(f"{name}, speed / create_bind_group", ratio, ratio >= least, f"at least {least}")
    ratio = ns["get_bind_groups"] / ns["the C call alone"]
    report("get_bind_groups, time / the C call alone", ratio, ratio <= 2, "at most 2")

    def draw_list(render: Any) -> None:
        groups = cache.get_bind_groups(layout, rows)
        with cache.wrap(render) as wrapped:
            wrapped.draw_list(pipeline=scene.pipeline, groups=[groups], count=1, first_instance=ids)

    held, ids = lookups["get_bind_group"](), np.arange(DRAWS, dtype=np.uint32)
    frames = {"loop": lambda: scene.loop(held), "draw_list": lambda: scene.encode(draw_list)}
    for frame in frames.values():
        scene.check(frame())
    print(f"Python, {DRAWS:,} draws with finish, ns a draw")
    ns = medians(frames, cache.end_frame)
    ratio = ns["loop"] / ns["draw_list"]
    report("draw_list, speed / loop", ratio, ratio >= 4, "at least 4")


if __name__ == "__main__":
    main()
