"""Descriptors, pipelines, passes, pools and programs, on every device."""

import bindcache
import numpy as np
import pytest
from support import (
    BLUE,
    CLEAR,
    DOUBLE,
    GREEN,
    RED,
    SHADER,
    TARGETS,
    VERTEX,
    WHITE,
    Stage,
    as_colors,
    entries,
    floats,
    row,
)

TINTED = (
    VERTEX
    + """
@group(0) @binding(0) var<uniform> tint: vec4f;
@fragment fn fs() -> @location(0) vec4f { return tint; }
"""
)


def test_equal_descriptors_give_one_pipeline(cache, stage):
    assert stage.make_pipeline(SHADER, stage.layout, label="again") is stage.pipeline.object()
    no_red = [{"format": "rgba8unorm", "write_mask": "green|alpha"}]
    masked = stage.make_pipeline(SHADER, stage.layout, targets=no_red)
    assert stage.draw(stage.group(WHITE), pipeline=masked) == row(GREEN)
    counters = cache.object_stats("render-pipeline")
    assert (counters.total_created, counters.total_hits) == (2, 1)


def test_blending_and_depth_have_webgpu_s_spellings(cache, stage):
    add = {"src_factor": "one", "dst_factor": "one", "operation": "add"}
    pipeline = stage.make_pipeline(
        SHADER,
        stage.layout,
        targets=[{"format": "rgba8unorm", "blend": {"color": add, "alpha": add}}],
        depth_stencil={
            "format": "depth24plus",
            "depth_write_enabled": True,
            "depth_compare": "less",
        },
    )
    depth = cache.create_texture(size=(4, 1), format="depth24plus", usage="render-attachment")
    with stage.begin(depth=depth, clear_color=(0, 0, 1, 1)) as render:
        render.set_viewport(0, 0, 4, 1)
        render.set_scissor(0, 0, 1, 1)
        groups = [stage.group(RED), stage.group(GREEN)]
        render.draw_list(pipeline=pipeline, groups=[groups], count=3, instance_count=4)
    assert stage.pixels() == [(255, 0, 255, 255), BLUE, BLUE, BLUE]


def test_a_derived_layout_and_a_constant_compute(cache):
    compute = {"module": cache.get_shader_module(DOUBLE), "constants": {"factor": 3}}
    pipeline = cache.get_compute_pipeline(layout="auto", compute=compute)
    layout = cache.import_layout(cache.get_pipeline_group_layout(pipeline, 0), [0])
    numbers = cache.create_buffer(size=16, usage="storage|copy-src|copy-dst")
    numbers.write(np.arange(8, dtype=np.uint32)[::2])
    with cache.begin_compute_pass() as work:
        work.set_pipeline(pipeline)
        work.set_bind_group(0, cache.get_bind_group(layout, [numbers]))
        work.dispatch(4)
    assert numbers.read(np.empty(4, np.uint32)).tolist() == [0, 6, 12, 18]
    assert numbers.read(offset=12) == (18).to_bytes(4, "little")


def test_a_draw_list_takes_columns_and_skips_what_is_set(cache, stage):
    entry = {"visibility": "fragment", "buffer": {"has_dynamic_offset": True}}
    layout = cache.import_layout(cache.get_bind_group_layout(entries=[entry]), [0])
    tints = cache.create_buffer(size=512, usage="uniform|copy-dst")
    tints.write(floats(RED))
    tints.write(floats(GREEN), 256)
    with stage.begin() as render:
        render.draw_list(
            pipeline=stage.make_pipeline(TINTED, layout),
            groups=[cache.get_bind_group(layout, [tints.range(0, 16)])],
            offset_counts=[1],
            offsets=[np.array([0, 256, 256], np.uint32)],
            first_instance=np.array([3, 0, 1]),
            count=np.uint32(3),
        )
        render.draw_list(count=[])
    assert stage.pixels() == [GREEN, GREEN, CLEAR, RED]
    cache.end_frame()
    assert (cache.stats().frame_set_calls, cache.stats().frame_set_calls_skipped) == (2, 1)


def test_pool_allocations_survive_growth(cache, stage):
    pool = cache.create_buffer_pool(usage="uniform", alignment=256, capacity=256)
    rest = [stage.texture(WHITE), stage.sampler]
    red = pool.allocate(floats(RED))
    assert stage.draw(cache.get_bind_group(stage.layout, [red, *rest])) == row(RED)
    green, blue = pool.allocate(floats(GREEN)), pool.allocate(16)
    blue.upload(floats(BLUE))
    cache.flush()
    groups = [cache.get_bind_group(stage.layout, [tint, *rest]) for tint in (red, green)]
    groups.append(cache.get_described_bind_group(layout=stage.layout, entries=entries(blue, *rest)))
    assert stage.draw(*groups) == row(RED, GREEN, BLUE)
    assert pool.stats().allocations == 3
    assert pool.stats().growths > 0
    assert pool.buffer().read(16, offset=green.slice().offset) == floats(GREEN).tobytes()


def test_pooled_vertices_and_indices_draw(cache, stage):
    code = """
    @vertex fn vs(@location(0) at: vec2f) -> @builtin(position) vec4f { return vec4f(at, 0, 1); }
    @fragment fn fs() -> @location(0) vec4f { return vec4f(1); }"""
    buffers = [{"array_stride": 8, "attributes": [{"format": "float32x2"}]}]
    pipeline = stage.make_pipeline(code, buffers=buffers)
    pool = cache.create_buffer_pool(capacity=4096)
    corners = [(x / 4 - 1 + pixel, x % 2 * 2 - 1) for pixel in (0, 1) for x in range(3)]
    vertices = pool.allocate(np.array(corners, np.float32))
    indices = pool.allocate(np.arange(3, dtype=np.uint32))
    with stage.begin() as render:
        render.set_pipeline(pipeline)
        render.set_vertex_buffer(0, vertices)
        render.set_index_buffer(indices, "uint32")
        render.draw_indexed(3, base_vertex=3)
    assert stage.pixels() == [CLEAR, CLEAR, WHITE, CLEAR]
    with stage.begin() as render:
        meshes = {"vertex_buffers": [vertices], "index_buffer": indices, "index_format": "uint32"}
        render.draw_list(pipeline=pipeline, count=3, base_vertex=[0, 3], **meshes)
    assert stage.pixels() == [WHITE, CLEAR, WHITE, CLEAR]


def test_a_layer_is_uploaded_through_its_view(cache):
    layers = cache.create_texture(
        size=(1, 1, 2), format="rgba8unorm", usage="copy-src|copy-dst|texture-binding"
    )
    layers.create_view(dimension="2d", base_array_layer=1, array_layer_count=1).upload(bytes(RED))
    assert as_colors(layers.read(8)) == [CLEAR, RED]


def test_a_texture_batch_samples_each_pair(cache, stage):
    capacity = cache.device_info().max_texture_batch
    layout = cache.create_texture_batch_layout(capacity)
    fragment = """@fragment fn fs(point: Point) -> @location(0) vec4f {
      return sample_batch(point.pixel, vec2f()); }"""
    code = bindcache.texture_batch_wgsl(capacity) + VERTEX + fragment
    pairs = np.array([(stage.texture(color), stage.sampler) for color in (RED, GREEN, BLUE)])
    group, pipeline = cache.get_texture_batch(layout, pairs), stage.make_pipeline(code, layout)
    assert stage.draw(*[group] * 4, pipeline=pipeline) == [RED, GREEN, BLUE, WHITE]


def test_a_device_without_binding_arrays_refuses_a_table(device):
    with bindcache.Cache(device) as cache:
        assert cache.device_info().max_texture_table == 0
        with pytest.raises(bindcache.UnsupportedError, match="TextureBindingArray"):
            cache.create_texture_table()
        stage = Stage(cache)
        assert stage.draw(stage.group(RED)) == row(RED)


def test_a_table_and_a_described_array_show_their_slots():
    code = """enable wgpu_binding_array;
    @group(0) @binding(0) var table: binding_array<texture_2d<f32>, 4>;
    @fragment fn fs(point: Point) -> @location(0) vec4f {
      return textureLoad(table[point.pixel], vec2(0), 0); }"""
    with bindcache.Cache() as cache:
        stage, table = Stage(cache), cache.create_texture_table(capacity=4)
        views = [stage.texture(color) for color in (RED, GREEN, BLUE, RED)]
        assert [table.add(view) for view in (views[0], None, views[1])] == [0, 1, 2]
        table.set(1, views[2])
        table.remove(2)
        group, capacity, layout = table.group()
        pipeline = stage.make_pipeline(code + VERTEX, layout)
        assert stage.draw(*[group] * 4, pipeline=pipeline) == [RED, BLUE, WHITE, WHITE]
        assert (capacity, table.stats().used) == (4, 2)
        group = cache.get_described_bind_group(layout=layout, entries=entries(views))
        assert stage.draw(*[group] * 4, pipeline=pipeline) == [RED, GREEN, BLUE, RED]


NAMED = (
    VERTEX
    + """
struct Camera { exposure: vec4f }
@group(0) @binding(0) var<uniform> camera: Camera;
@group(1) @binding(0) var image: texture_2d<f32>;
@group(1) @binding(1) var nearest: sampler;
@group(5) @binding(0) var<uniform> tint: vec4f;
@fragment fn fs() -> @location(0) vec4f {
  return camera.exposure * tint * textureSample(image, nearest, vec2f());
}
"""
)


def test_a_program_binds_by_name_and_reloads(cache, stage, tmp_path):
    (path := tmp_path / "named.wgsl").write_text(NAMED)
    program = cache.create_program_from_file(path)
    pipeline = program.create_render_pipeline(fragment={"targets": TARGETS})
    program.alias("image", "albedo")
    program.name("Camera", "per-frame").provide_bytes(floats(WHITE), instance=7)
    program.name("nearest").provide_resource(stage.sampler)
    for material, color in enumerate([WHITE, (0, 255, 255, 255)]):
        program.name("albedo", "per-material").provide_resource(stage.texture(color), material)
    tints = floats(RED, GREEN, (255, 0, 255, 255))
    program.name("tint", "per-object").provide_bytes_list(tints, np.arange(3))

    def draw():
        with stage.begin() as render:
            render.draw_objects(
                pipeline, np.arange(3), [0, 0, 1], camera=7, count=3, first_instance=range(3)
            )
            render.bind(pipeline, camera=7, object=1)
            render.draw(3, first_instance=3)
        cache.end_frame()
        return stage.pixels()

    assert draw() == [RED, GREEN, BLUE, GREEN]
    assert program.group_index("tint") == 2
    assert "albedo" in program.reflect()["groups"][1]["names"]
    with pytest.raises(bindcache.ShaderError, match=r"named\.wgsl:1:"):
        program.reload("fn (")
    assert not program.refresh()
    path.write_text(NAMED.replace("* tint", "* tint.bgra"))
    assert program.refresh()
    assert draw() == [BLUE, GREEN, BLUE, GREEN]
    cache.remove_instances("per-object", [2])
    with pytest.raises(bindcache.Error, match="tint"):
        draw()


def test_a_program_takes_a_ready_group_and_a_pipeline_made_outside(cache, stage):
    program = cache.create_program(SHADER)
    program.override("tint", "static-offset")
    module = program.module()
    pipeline = cache.get_render_pipeline(
        layout=program.pipeline_layout(),
        vertex={"module": module},
        fragment={"module": module, "targets": TARGETS},
    )
    group = cache.get_bind_group(program.group_layout("tint"), stage.key(BLUE))
    program.name("tint").provide_group(group)
    with stage.begin() as render:
        render.set_pipeline(pipeline)
        render.bind(program)
        render.draw(3)
    assert stage.pixels() == row(BLUE)


def test_a_program_computes(cache):
    program = cache.create_program(DOUBLE.encode("utf-16"))
    numbers = cache.create_buffer_pool(capacity=1024).allocate(np.array([4, 5], np.uint32))
    program.name("numbers").provide_resource(numbers)
    with cache.begin_compute_pass() as work:
        work.bind(program.create_compute_pipeline())
        work.dispatch(2)
    assert numbers.read(np.empty(2, np.uint32)).tolist() == [8, 10]


@pytest.mark.parametrize(
    ("declarations", "use"),
    [
        ("var t: texture_depth_2d;var s: sampler_comparison", "textureSampleCompare(t, s, P, 0)"),
        ("var t: texture_depth_2d;var s: sampler", "textureSample(t, s, P)"),
        ("var t: texture_multisampled_2d<f32>", "textureLoad(t, vec2(0), 0).x"),
        ("var t: texture_2d<u32>;var s: sampler", "f32(textureGather(0, t, s, P).x)"),
        ("var t: texture_storage_2d<r32float, read>", "textureLoad(t, vec2(0)).x"),
        ("var<storage> list: array<f32>;var<uniform> unused: mat4x4f", "list[0]"),
    ],
)
def test_the_device_accepts_a_reflected_layout(cache, declarations, use):
    code = VERTEX + "const P = vec2f();"
    for binding, declaration in enumerate(declarations.split(";")):
        code += f"@group(0) @binding({binding}) {declaration};"
    code += f"@fragment fn fs() -> @location(0) vec4f {{ return vec4f({use}); }}"
    cache.create_program(code).create_render_pipeline(fragment={"targets": TARGETS})
    assert cache.object_stats("shader-module").live == 1


def test_a_numpy_integer_is_a_size_and_not_data(cache):
    allocation = cache.create_buffer_pool(usage="storage").allocate(np.int64(4096))
    assert len(allocation.read(np.int64(16))) == 16
    assert allocation.slice().length == 4096
