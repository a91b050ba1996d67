"""A frame of 10,000 objects in an object array: from Python, and the same from C in turn.

python -m benches.frames.python wgpu|wgpudawn FRAMES.so
"""

from __future__ import annotations

import ctypes
import importlib
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import bindcache
import numpy as np

from scripts.on_dawn import export_dawn

OBJECTS, WIDTH, MATERIALS, RUN, ROUNDS, MOST = 10_000, 400, 100, 100, 101, 1.3
HEIGHT = OBJECTS // WIDTH


class Crowd:
    """The crowd of crowd.h, with runs of equal meshes."""

    def __init__(self, device: Any, shader: str) -> None:
        self.device, self.cache, self.frames = device, bindcache.Cache(device), 0
        self.ids = np.arange(OBJECTS, dtype=np.uint64)
        self.order = np.random.default_rng(1).permutation(self.ids)
        self.materials = self.ids // (OBJECTS // MATERIALS)
        self.meshes = (self.ids // RUN).astype(np.uint32)
        self.objects = np.zeros((OBJECTS, 16), np.float32)
        self.objects[:, 4], self.objects[:, 5] = self.ids % 256, self.ids // 256
        colors = [self.order % 256, self.order // 256, self.materials, self.meshes]
        self.colors = np.stack(colors, 1).astype(np.uint8)
        self.target = self._texture(WIDTH, HEIGHT, "RENDER_ATTACHMENT|COPY_SRC")
        self.view = self.target.create_view()
        self.target_handle = self.cache.register(self.view)

        numbers = np.arange(OBJECTS // RUN, dtype=np.float32)
        vertices = device.create_buffer_with_data(data=numbers, usage="VERTEX")
        self.vertices = self.cache.register(vertices)
        program = self.cache.create_program(shader)
        mesh: Any = {"format": "float32", "offset": 0, "shader_location": 0}
        self.pipeline = program.create_render_pipeline(
            vertex={"buffers": [{"array_stride": 4, "attributes": [mesh]}]},
            primitive={"topology": "point-list"},
            fragment={"targets": [{"format": "rgba8unorm"}]},
        )
        camera = np.array([2 / WIDTH, -2 / HEIGHT, -1, 1], np.float32)
        program.name("camera", "per-frame").provide_bytes(camera)
        image = program.name("image", "per-material")
        for material in range(MATERIALS):
            texture = self._texture(1, 1, "TEXTURE_BINDING|COPY_DST")
            texel = bytes([0, 0, material, 0])
            device.queue.write_texture({"texture": texture}, texel, {"bytes_per_row": 4}, (1, 1, 1))
            image.provide_resource(self.cache.register(texture.create_view()), material)
        self.name = program.name("objects", "per-object")

    def _texture(self, width: int, height: int, usage: str) -> Any:
        return self.device.create_texture(size=(width, height, 1), format="rgba8unorm", usage=usage)

    def _record(self, render: bindcache.RenderPass) -> None:
        render.set_vertex_buffer(0, self.vertices)
        render.draw_objects(self.pipeline, self.order, self.materials, count=1, first=self.meshes)

    def draw_in_own_pass(self) -> None:
        with self.cache.begin_render_pass(colors=[self.target_handle]) as render:
            self._record(render)

    def draw_in_wrapped_pass(self) -> None:
        encoder = self.device.create_command_encoder()
        color = {"view": self.view, "load_op": "clear", "store_op": "store"}
        render = encoder.begin_render_pass(color_attachments=[color])
        with self.cache.wrap(render) as wrapped:
            self._record(wrapped)
        render.end()
        self.cache.flush()
        self.device.queue.submit([encoder.finish()])

    def frame(self, draw: Callable[[], None]) -> float:
        """Milliseconds of this thread's CPU time."""
        self.frames += 1
        pixels = (self.ids + self.frames) % OBJECTS
        self.objects[:, 0], self.objects[:, 1] = pixels % WIDTH + 0.5, pixels // WIDTH + 0.5
        start = time.thread_time_ns()
        self.name.provide_bytes_list(self.objects, self.ids)
        draw()
        self.cache.end_frame()
        ms = (time.thread_time_ns() - start) / 1e6
        source, rows = {"texture": self.target}, {"bytes_per_row": 4 * WIDTH}
        picture = np.asarray(self.device.queue.read_texture(source, rows, (WIDTH, HEIGHT, 1)))
        if not np.array_equal(picture.reshape(-1, 4)[pixels[self.order]], self.colors):
            raise SystemExit("bench: Python drew a wrong picture")
        return ms

    def sample(self, draw: Callable[[], None]) -> float:
        self.frame(draw)
        return self.frame(draw)


def main(package: str, frames: str) -> None:
    if package == "wgpudawn":
        export_dawn()
    in_c = ctypes.CDLL(frames)
    in_c.sample_object_array.restype = ctypes.c_double
    in_c.object_array_shader.restype = ctypes.c_char_p
    device = importlib.import_module(package).gpu.request_adapter_sync().request_device_sync()
    crowd = Crowd(device, in_c.object_array_shader().decode())
    ways: dict[str, Callable[[], float]] = {
        "from C": in_c.sample_object_array,
        "in a pass of the cache's": lambda: crowd.sample(crowd.draw_in_own_pass),
        "in a pass of wgpu-py's": lambda: crowd.sample(crowd.draw_in_wrapped_pass),
    }
    samples = [[sample() for sample in ways.values()] for _ in range(ROUNDS)]
    c, *times = map(statistics.median, zip(*samples, strict=True))
    print(f"Python on {package}, {OBJECTS:,} objects in an array, ms a frame")
    print(f"  {'from C':<36}{c:>12.2f}")
    for name, ms in zip(list(ways)[1:], times, strict=True):
        verdict = "met" if ms / c <= MOST else "MISSED"
        print(f"  {name:<36}{ms:>12.2f}  time / C: {ms / c:.2f} (at most {MOST}): {verdict}")


if __name__ == "__main__":
    main(*sys.argv[1:])
