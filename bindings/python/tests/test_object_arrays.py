"""Object arrays, through the list calls."""

import bindcache
import numpy as np
import pytest

WIDTH = 64
SHADER = f"""
struct Object {{ pixel: f32, color: vec3f }}
@group(0) @binding(0) var<storage> objects: array<Object>;
@group(1) @binding(0) var<uniform> alpha: f32;
struct Point {{ @builtin(position) at: vec4f, @location(0) color: vec4f }}
@vertex fn vs(@builtin(instance_index) i: u32, SHADE) -> Point {{
    let at = vec4f((objects[i].pixel + 0.5) / {WIDTH} * 2 - 1, 0, 0, 1);
    return Point(at, vec4f(objects[i].color + vec3f(0, 0, f32(shade)), alpha) / 255);
}}
@fragment fn fs(point: Point) -> @location(0) vec4f {{ return point.color; }}
"""
IDS = np.arange(WIDTH, dtype=np.uint64) * 1_000_003
ORDER = np.random.default_rng(1).permutation(WIDTH)
COLORS = np.stack([np.arange(WIDTH), np.arange(WIDTH)[::-1], np.zeros(WIDTH)], 1)


def scene(cache, shade="@builtin(vertex_index) shade: u32", **vertex):
    program = cache.create_program(SHADER.replace("SHADE", shade))
    pipeline = program.create_render_pipeline(
        vertex=vertex,
        primitive={"topology": "point-list"},
        fragment={"targets": [{"format": "rgba8unorm"}]},
    )
    program.name("objects", "per-object").provide_list(
        {"pixel": range(WIDTH), "color": COLORS}, IDS
    )
    program.name("alpha", "per-material").provide_list([10, 20], [0, 1])
    usage = "render-attachment|copy-src"
    return pipeline, cache.create_texture(size=(WIDTH, 1), format="rgba8unorm", usage=usage)


def pixels(target):
    return target.read(np.zeros((WIDTH, 4), np.uint8))


def test_rows_in_any_order_find_their_objects_and_merge(cache):
    pipeline, target = scene(cache)
    materials, meshes = np.arange(WIDTH) // 32, np.arange(WIDTH) // 16
    with cache.begin_render_pass(colors=[target]) as render:
        render.draw_objects(pipeline, IDS[ORDER], materials, count=1, first=meshes)
    expected = np.column_stack([COLORS[ORDER, :2], meshes, 10 + 10 * materials])
    assert np.array_equal(pixels(target)[ORDER], expected)
    cache.end_frame()
    assert (cache.stats().frame_draws_asked, cache.stats().frame_draws_issued) == (WIDTH, 4)


def test_a_row_of_no_instances_draws_nothing_and_one_of_several_is_refused(cache):
    pipeline, target = scene(cache)
    with cache.begin_render_pass(colors=[target]) as render:
        render.draw_objects(pipeline, IDS, count=1, instance_count=np.arange(WIDTH) % 2)
        with pytest.raises(bindcache.InvalidArgumentError, match="each row is one instance"):
            render.draw_objects(pipeline, IDS, count=1, instance_count=2)
    assert pixels(target)[:, 3].tolist() == [0, 10] * (WIDTH // 2)


def test_a_buffer_that_steps_by_instance_is_read_from_its_start(cache):
    attribute = {"format": "uint32", "offset": 0, "shader_location": 0}
    buffers = [{"array_stride": 4, "step_mode": "instance", "attributes": [attribute]}]
    pipeline, target = scene(cache, "@location(0) shade: u32", buffers=buffers)
    shades = cache.create_buffer_pool().allocate(np.arange(7, 7 + WIDTH, dtype=np.uint32))
    with cache.begin_render_pass(colors=[target]) as render:
        render.draw_objects(pipeline, IDS[ORDER], count=1, vertex_buffers=[shades])
    assert np.array_equal(pixels(target)[:, :3], np.add(COLORS, (0, 0, 7)))


def test_a_bundle_shows_the_latest_elements(cache):
    pipeline, target = scene(cache)
    bundle = cache.create_bundle(color_formats=["rgba8unorm"])
    bundle.set_rows(program=pipeline, object=IDS, count=1)
    objects = cache.create_program(SHADER.replace("SHADE", "@location(0) shade: u32"))
    for frame in range(3):
        columns = {"pixel": range(WIDTH), "color": COLORS + frame}
        objects.name("objects", "per-object").provide_list(columns, IDS)
        with cache.begin_render_pass(colors=[target]) as render:
            render.execute_bundle(bundle)
        assert np.array_equal(pixels(target)[:, :3], COLORS + frame)
        cache.end_frame()
    assert cache.stats().frame_chunks_recorded == 0
