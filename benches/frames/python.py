"""A frame of 10,000 objects in an object array: from Python, and the same from C in turn.

python -m benches.frames.python wgpu|wgpudawn FRAMES.so
"""

from __future__ import annotations

import ctypes
import importlib
import statistics
import sys
import time
from typing import Any

import bindcache
import numpy as np

from scripts.on_dawn import export_dawn

OBJECTS, WIDTH, MATERIALS, RUN, ROUNDS, MOST = 10_000, 400, 100, 100, 21, 1.3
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
        self.target = self._texture(WIDTH, HEIGHT, "RENDER_ATTACHMENT|COPY_SRC")
        self.view = self.target.create_view()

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

    def _draw(self) -> None:
        self.name.provide_bytes_list(self.objects, self.ids)
        encoder = self.device.create_command_encoder()
        color = {"view": self.view, "load_op": "clear", "store_op": "store"}
        render = encoder.begin_render_pass(color_attachments=[color])
        with self.cache.wrap(render) as wrapped:
            wrapped.set_vertex_buffer(0, self.vertices)
            wrapped.draw_objects(
                self.pipeline, self.order, self.materials, count=1, first=self.meshes
            )
        render.end()
        self.cache.flush()
        self.device.queue.submit([encoder.finish()])
        self.cache.end_frame()

    def frame(self) -> float:
        """Milliseconds of this thread's CPU time."""
        self.frames += 1
        pixels = (self.ids + self.frames) % OBJECTS
        self.objects[:, 0], self.objects[:, 1] = pixels % WIDTH + 0.5, pixels // WIDTH + 0.5
        start = time.thread_time_ns()
        self._draw()
        ms = (time.thread_time_ns() - start) / 1e6
        source, rows = {"texture": self.target}, {"bytes_per_row": 4 * WIDTH}
        picture = np.asarray(self.device.queue.read_texture(source, rows, (WIDTH, HEIGHT, 1)))
        expected = np.stack([self.order % 256, self.order // 256, self.materials, self.meshes], 1)
        if not np.array_equal(picture.reshape(-1, 4)[pixels[self.order]], expected):
            raise SystemExit("bench: Python drew a wrong picture")
        return ms

    def sample(self) -> float:
        self.frame()
        return self.frame()


def main(package: str, frames: str) -> None:
    if package == "wgpudawn":
        export_dawn()
    in_c = ctypes.CDLL(frames)
    in_c.sample_object_array.restype = ctypes.c_double
    in_c.object_array_shader.restype = ctypes.c_char_p
    device = importlib.import_module(package).gpu.request_adapter_sync().request_device_sync()
    crowd = Crowd(device, in_c.object_array_shader().decode())
    samples = [(crowd.sample(), in_c.sample_object_array()) for _ in range(ROUNDS)]
    python, c = map(statistics.median, zip(*samples, strict=True))
    print(f"Python on {package}, {OBJECTS:,} objects in an array, ms a frame")
    print(f"  {'from Python':<36}{python:>12.2f}\n  {'from C':<36}{c:>12.2f}")
    verdict = "met" if python / c <= MOST else "MISSED"
    print(f"  time / from C: {python / c:.2f} (at most {MOST}): {verdict}")


if __name__ == "__main__":
    main(*sys.argv[1:])
