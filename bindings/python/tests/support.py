"""Two ways to draw a row of four pixels: with the cache alone, and with wgpu-py."""

import subprocess
import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[3]
WIDTH = 4
RED, GREEN, BLUE = (255, 0, 0, 255), (0, 255, 0, 255), (0, 0, 255, 255)
WHITE, BLACK, CLEAR = (255, 255, 255, 255), (0, 0, 0, 255), (0, 0, 0, 0)

# A draw of three vertices covers the pixel that its instance numbers.
VERTEX = """
struct Point { @builtin(position) clip: vec4f, @location(0) @interpolate(flat) pixel: u32 }
@vertex fn vs(@builtin(vertex_index) corner: u32, @builtin(instance_index) pixel: u32) -> Point {
  let x = (f32(pixel) + f32(corner) / 2) / 2 - 1;
  return Point(vec4f(x, f32(corner % 2) * 2 - 1, 0.5, 1), pixel);
}
"""
SHADER = (
    VERTEX
    + """
@group(0) @binding(0) var<uniform> tint: vec4f;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var nearest: sampler;
@fragment fn fs() -> @location(0) vec4f { return tint * textureSample(image, nearest, vec2f()); }
"""
)
DOUBLE = """
override factor = 2u;
@group(0) @binding(0) var<storage, read_write> numbers: array<u32>;
@compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
  numbers[id.x] *= factor;
}
"""
ENTRIES = [
    {"binding": 0, "visibility": "FRAGMENT", "buffer": {}},
    {"binding": 1, "visibility": "FRAGMENT", "texture": {}},
    {"binding": 2, "visibility": "FRAGMENT", "sampler": {}},
]
TARGETS = [{"format": "rgba8unorm"}]


def floats(*colors):
    return np.array(colors, np.float32) / 255


def row(*colors):
    return [*colors] + [CLEAR] * (WIDTH - len(colors))


def as_colors(data):
    return [tuple(pixel) for pixel in np.frombuffer(data, np.uint8).reshape(-1, 4).tolist()]


def entries(*resources):
    return [{"binding": index, "resource": each} for index, each in enumerate(resources)]


def python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


class Stage:
    """Makes everything through the cache."""

    def __init__(self, cache):
        self.cache = cache
        self.layout = cache.create_layout(entries=ENTRIES)
        self.pipeline = cache.keep(self.make_pipeline(SHADER, self.layout))
        self.target = self.texture(None, WIDTH, "render-attachment|copy-src")
        self.white = self.tint(WHITE)
        self.sampler = cache.create_sampler()

    def make_pipeline(self, code, *layouts, buffers=(), targets=TARGETS, **fields):
        module = self.cache.get_shader_module(code)
        return self.cache.get_render_pipeline(
            layout=self.cache.get_pipeline_layout(bind_group_layouts=layouts),
            vertex={"module": module, "buffers": buffers},
            fragment={"module": module, "targets": targets},
            **fields,
        )

    def tint(self, color):
        buffer = self.cache.create_buffer(size=16, usage="uniform|copy-dst")
        buffer.write(floats(color))
        return buffer

    def texture(self, color, width=1, usage="texture-binding|copy-dst|copy-src"):
        view = self.cache.create_texture(size=(width, 1), format="rgba8unorm", usage=usage)
        if color:
            view.write(bytes(color))
        return view

    def key(self, color):
        return [self.white, self.texture(color), self.sampler]

    def group(self, color):
        return self.cache.get_bind_group(self.layout, self.key(color))

    def begin(self, **targets):
        return self.cache.begin_render_pass(colors=[self.target], **targets)

    def pixels(self):
        return as_colors(self.target.read(4 * WIDTH))

    def draw(self, *groups, pipeline=None):
        with self.begin() as render:
            render.set_pipeline(pipeline or self.pipeline)
            for pixel, group in enumerate(groups):
                render.set_bind_group(0, group)
                render.draw(3, first_instance=pixel)
        return self.pixels()


class Engine:
    """Makes everything through wgpu-py, and knows nothing of the cache."""

    def __init__(self, device):
        self.device = device
        self.layout = device.create_bind_group_layout(entries=ENTRIES)
        module = device.create_shader_module(code=SHADER)
        self.pipeline = device.create_render_pipeline(
            layout=device.create_pipeline_layout(bind_group_layouts=[self.layout]),
            vertex={"module": module},
            fragment={"module": module, "targets": TARGETS},
        )
        self.target = device.create_texture(
            size=(WIDTH, 1, 1), format="rgba8unorm", usage="RENDER_ATTACHMENT|COPY_SRC"
        )
        self.white = self.tint(WHITE)
        self.sampler = device.create_sampler()

    def tint(self, color):
        return self.device.create_buffer_with_data(data=floats(color), usage="UNIFORM")

    def texture(self, color):
        texture = self.device.create_texture(
            size=(1, 1, 1), format="rgba8unorm", usage="TEXTURE_BINDING|COPY_DST"
        )
        layout = {"bytes_per_row": 4}
        self.device.queue.write_texture({"texture": texture}, bytes(color), layout, (1, 1, 1))
        return texture

    def key(self, color):
        return [self.white, self.texture(color).create_view(), self.sampler]

    def group(self, *resources):
        return self.device.create_bind_group(layout=self.layout, entries=entries(*resources))

    def render(self, record):
        encoder = self.device.create_command_encoder()
        attachment = {"view": self.target.create_view(), "load_op": "clear", "store_op": "store"}
        attachment["clear_value"] = CLEAR
        render = encoder.begin_render_pass(color_attachments=[attachment])
        record(render)
        render.end()
        self.device.queue.submit([encoder.finish()])
        source, layout = {"texture": self.target}, {"bytes_per_row": 4 * WIDTH}
        return as_colors(self.device.queue.read_texture(source, layout, (WIDTH, 1, 1)))

    def draw(self, *groups):
        def record(render):
            render.set_pipeline(self.pipeline)
            for pixel, group in enumerate(groups):
                render.set_bind_group(0, group)
                render.draw(3, 1, 0, pixel)

        return self.render(record)
