"""Where object arrays, bundles, pools and a row's own state meet."""

import json
import threading

import bindcache
import numpy as np
import pytest
from by_name import KERNEL, fragment, group, kernel, painter, painting
from support import BLUE, GREEN, RED, TARGETS, WHITE, WIDTH, Engine, as_colors, floats, row

FORMATS = ["rgba8unorm"]
TINTED = painter(group(0, "var<uniform> tint: vec4f"), "tint")
POINTS = """
@group(0) @binding(0) var<storage> pixels: array<u32>;
struct Point { @builtin(position) clip: vec4f, @location(0) color: vec4f }
@vertex fn vs(@builtin(instance_index) i: u32, @location(0) color: vec4f) -> Point {
  return Point(vec4f((f32(pixels[i]) + 0.5) / 2 - 1, 0, 0.5, 1), color);
}
@fragment fn fs(point: Point) -> @location(0) vec4f { return point.color; }
""" + fragment("vec4f(1)", "white")


def target_of(cache):
    usage = "render-attachment|copy-src"
    return cache.create_texture(size=(WIDTH, 1), format="rgba8unorm", usage=usage)


class Points:
    """An object for each pixel, in an object array. Its colour is in a vertex buffer."""

    def __init__(self, cache):
        self.cache, self.program = cache, cache.create_program(POINTS)
        self.program.name("pixels", "per-object").provide_list(range(WIDTH), range(WIDTH))
        self.colors = cache.create_buffer_pool(capacity=256).allocate(bytes(RED + GREEN + BLUE * 2))

    def pipeline(self, entry_point="fs", step_mode="vertex"):
        attributes = [{"format": "unorm8x4", "shader_location": 0}]
        buffers = [{"array_stride": 4, "step_mode": step_mode, "attributes": attributes}]
        return self.program.create_render_pipeline(
            vertex={"buffers": buffers},
            primitive={"topology": "point-list"},
            fragment={"entry_point": entry_point, "targets": TARGETS},
        )

    def draw(self, by_name, pipelines):
        """The pixels, and how many draws they took."""
        target = target_of(self.cache)
        with self.cache.begin_render_pass(colors=[target]) as render:
            render.set_vertex_buffer(0, self.colors)
            render.draw_objects(by_name, range(WIDTH), count=1, pipeline=pipelines)
        self.cache.end_frame()
        return as_colors(target.read(4 * WIDTH)), self.cache.stats().frame_draws_issued


def test_a_pipeline_of_one_row_does_not_pass_to_a_row_that_is_bound_by_name(cache):
    points = Points(cache)
    plain, white = points.pipeline(), points.pipeline("white")
    assert points.draw(plain, [white, white, None, None]) == ([WHITE, WHITE, RED, RED], 2)
    # A program sets no pipeline, so there the row's stays.
    assert points.draw(points.program, [white, None, None, None]) == ([WHITE] * 4, 1)


def test_a_row_with_a_pipeline_that_steps_by_instance_reads_that_buffer_from_its_start(cache):
    points = Points(cache)
    plain, stepping = points.pipeline(), points.pipeline(step_mode="instance")
    assert points.draw(points.program, stepping)[0] == [RED] * 4
    assert points.draw(plain, [None, None, stepping, None])[0] == [RED] * 4


def test_objects_that_pass_through_a_bundle_leave_no_memory_behind():
    with bindcache.Cache() as cache:
        program, target = cache.create_program(TINTED), target_of(cache)
        pipeline, tint = painting(program), program.name("tint", "per-object")
        bundle, memory = cache.create_bundle(color_formats=FORMATS), []
        for frame in range(16):
            # The first of each frame's objects stays.
            ids = np.arange(500, dtype=np.uint64) + 500 * frame
            tint.provide_bytes_list(floats(*[GREEN] * len(ids)), ids)
            bundle.set_rows(frame, program=pipeline, object=ids, count=3)
            with cache.begin_render_pass(colors=[target]) as render:
                render.execute_bundle(bundle)
            cache.remove_instances("per-object", ids[1:])
            cache.end_frame()
            memory.append(cache.stats().memory_bytes)
        assert as_colors(target.read(4 * WIDTH)) == row(GREEN)
        assert memory[-1] - memory[3] < 100_000


def test_trim_frees_the_buffers_for_uniforms_and_object_arrays_once_they_are_empty(cache):
    def labels():
        return {resource["label"] for resource in json.loads(cache.dump_json())["resources"]}

    ours = {"bindcache uniform arena", "bindcache object array"}
    points, target = Points(cache), target_of(cache)
    pipeline = points.pipeline()
    with cache.begin_render_pass(colors=[target]) as render:
        render.draw_objects(pipeline, [0], count=1, vertex_buffers=[points.colors])
        render.bind(pipeline, object=1)
        render.draw(1)
        cache.remove_instances("per-object", [0, 1])
        cache.trim()
    assert as_colors(target.read(4 * WIDTH)) == row(RED, RED)
    cache.end_frame()
    assert ours <= labels()
    cache.trim()
    assert not ours & labels()


@pytest.mark.parametrize("is_submitted", [False, True])
def test_a_growth_that_may_lose_what_a_wrapped_pass_writes_is_logged(device, is_submitted, caplog):
    with bindcache.Cache(device) as cache:
        pool, encoder = cache.create_buffer_pool(capacity=256), device.create_command_encoder()
        writer = group(0, "var<storage, read_write> out: u32") + KERNEL + "cs() { out = 7; }"
        program, out = cache.create_program(writer), pool.allocate(4)
        program.name("out").provide_resource(out)
        with cache.wrap(engines := encoder.begin_compute_pass()) as compute:
            compute.bind(kernel(program))
            compute.dispatch(1)
        engines.end()
        if is_submitted:
            cache.flush()
            device.queue.submit([encoder.finish()])
        pool.allocate(1024)
        assert ("a pool has grown after a wrapped pass" in caplog.text) != is_submitted
        assert out.read()[0] == 7 * is_submitted


class Recording:
    """Bundles of the engine's, whose draws have one global tint."""

    def __init__(self, device, cache):
        self.engine, self.cache, program = Engine(device), cache, cache.create_program(TINTED)
        self.pipeline, self.tint = painting(program), program.name("tint")

    def provide(self, color):
        self.tint.provide_bytes(floats(color))

    def record(self, colors, provide):
        encoder = self.engine.device.create_render_bundle_encoder(color_formats=FORMATS)
        with self.cache.wrap(encoder) as render:
            for pixel, color in enumerate(colors):
                provide(color)
                render.bind(self.pipeline)
                render.draw(3, first_instance=pixel)
        return encoder.finish()

    def replay(self, bundle):
        self.cache.flush()
        pixels = self.engine.render(lambda render: render.execute_bundles([bundle]))
        self.cache.end_frame()
        return pixels


@pytest.fixture
def recording(device):
    with bindcache.Cache(device) as cache:
        yield Recording(device, cache)


def test_bytes_rewritten_between_two_draws_of_the_engines_bundle_are_two_values(recording):
    frames = [[RED, GREEN, GREEN, BLUE], [BLUE, RED, WHITE, RED], [GREEN, RED, BLUE, WHITE]]
    bundles = []
    for colors in frames:
        bundles.append(recording.record(colors, recording.provide))
        assert recording.replay(bundles[-1]) == colors
    assert recording.replay(bundles[0])[:3] == frames[0][:3]


def test_bytes_that_another_thread_provides_during_a_recording_reach_all_of_it(recording):
    def provide_on_another_thread(color):
        (thread := threading.Thread(target=recording.provide, args=[color])).start()
        thread.join()

    bundle = recording.record([RED, GREEN], provide_on_another_thread)
    recording.provide(BLUE)
    assert recording.replay(bundle) == row(BLUE, BLUE)
