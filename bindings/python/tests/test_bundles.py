"""Bundles, on all three devices and on wgpu-py's own passes."""

import gc

import bindcache
import numpy as np
import pytest
from by_name import painter, painting
from conftest import open_device
from support import (
    BLUE,
    CLEAR,
    GREEN,
    RED,
    SHADER,
    TARGETS,
    VERTEX,
    WHITE,
    Engine,
    Stage,
    as_colors,
    floats,
    row,
)

FORMATS = ["rgba8unorm"]
COLORED = """
struct Point { @builtin(position) clip: vec4f, @location(0) color: vec4f }
@vertex fn vs(@builtin(instance_index) pixel: u32, @location(0) color: vec4f) -> Point {
  return Point(vec4f((f32(pixel) + 0.5) / 2 - 1, 0, 0.5, 1), color);
}
@fragment fn fs(point: Point) -> @location(0) vec4f { return point.color; }
"""
COLORS = [{"array_stride": 4, "attributes": [{"format": "unorm8x4", "shader_location": 0}]}]


def frame(stage, bundle):
    """The pixels, and how many chunks were recorded."""
    with stage.begin() as render:
        render.execute_bundle(bundle)
    pixels = stage.pixels()
    stage.cache.end_frame()
    return pixels, stage.cache.stats().frame_chunks_recorded


def colored(cache):
    return cache.create_program(COLORED).create_render_pipeline(
        vertex={"buffers": COLORS},
        primitive={"topology": "point-list"},
        fragment={"targets": TARGETS},
    )


def test_rows_of_bindings_follow_their_resources_and_can_be_changed(stage):
    keys = [stage.key(color) for color in (RED, GREEN, BLUE)]
    bindings = [stage.cache.create_binding(stage.layout, key) for key in keys]
    bundle = stage.cache.create_bundle(color_formats=FORMATS, label="level")
    pixels = np.arange(3, dtype=np.uint32)
    bundle.set_rows(pipeline=stage.pipeline, bindings=[bindings], count=3, first_instance=pixels)
    assert frame(stage, bundle) == (row(RED, GREEN, BLUE), 1)
    assert frame(stage, bundle) == (row(RED, GREEN, BLUE), 0)
    assert stage.cache.stats().frame_chunks_replayed == 1

    keys[0][1].replace(stage.texture(WHITE))
    bundle.hide([1])
    bundle.set_rows(3, pipeline=stage.pipeline, bindings=[bindings[1]], count=3, first_instance=3)
    assert frame(stage, bundle) == ([WHITE, CLEAR, BLUE, GREEN], 1)
    bundle.show(np.array([1], np.uint32))
    bundle.truncate(3)
    assert frame(stage, bundle) == (row(WHITE, GREEN, BLUE), 1)

    keys[2][1].release()
    with pytest.raises(bindcache.ReleasedError, match='bundle "level": row 2: '):
        frame(stage, bundle)


def test_rows_by_name_show_new_uniforms_and_follow_a_reload(stage):
    program = stage.cache.create_program(SHADER)
    pipeline = program.create_render_pipeline(fragment={"targets": TARGETS})
    tint, ids = program.name("tint", "per-object"), np.array([7, 5, 9], np.uint64)
    program.name("image", "per-material").provide_resource(stage.texture(WHITE), 2)
    program.name("nearest").provide_resource(stage.sampler)
    tint.provide_bytes_list(floats(RED, GREEN, BLUE), ids)
    bundle = stage.cache.create_bundle(color_formats=FORMATS)
    bundle.set_rows(
        program=pipeline,
        material=2,
        object=ids,
        count=3,
        first_instance=[0, 1, 2],
        instance_count=[1, 1, 0],
    )
    assert frame(stage, bundle) == (row(RED, GREEN), 1)
    tint.provide_bytes_list(floats(BLUE, RED, RED), ids)
    assert frame(stage, bundle) == (row(BLUE, RED), 0)
    program.reload(SHADER.replace("return tint", "return tint.gbra"))
    assert frame(stage, bundle) == (row(GREEN, BLUE), 1)


def test_rows_follow_a_pool_that_grows(stage):
    pool = stage.cache.create_buffer_pool(usage="vertex", capacity=256)
    meshes = [pool.allocate(bytes(color)) for color in (RED, GREEN)]
    bundle = stage.cache.create_bundle(color_formats=FORMATS)
    pipeline = colored(stage.cache)
    bundle.set_rows(program=pipeline, vertex_buffers=[meshes], count=1, first_instance=[0, 1])
    assert frame(stage, bundle) == (row(RED, GREEN), 1)
    pool.allocate(bytes(4096))
    stage.cache.end_frame()
    meshes[1].write(bytes(BLUE))
    assert frame(stage, bundle) == (row(RED, BLUE), 1)


def test_what_does_not_fit_is_an_error_that_names_the_row_or_the_target(stage):
    binding = stage.cache.create_binding(stage.layout, stage.key(RED))
    bundle = stage.cache.create_bundle(color_formats=FORMATS)
    bundle.set_rows(pipeline=stage.pipeline, bindings=[[binding, None]], count=3)
    with pytest.raises(bindcache.RejectedError, match="row 1: "):
        frame(stage, bundle)
    other = stage.make_pipeline(SHADER, stage.layout, targets=[{"format": "bgra8unorm"}])
    bundle.set_rows(1, pipeline=other, bindings=[binding], count=3)
    with pytest.raises(bindcache.RejectedError, match=r"(?is)row 1: .*bgra8unorm"):
        frame(stage, bundle)
    with pytest.raises(bindcache.LayoutMismatchError, match="colour target 0"):
        frame(stage, stage.cache.create_bundle(color_formats=["bgra8unorm"]))
    with pytest.raises(bindcache.RejectedError):
        stage.cache.create_bundle(color_formats=["rgb9e5ufloat"])


@pytest.mark.parametrize("depth_format", ["depth32float", "depth24plus-stencil8"])
def test_a_bundle_draws_with_depth_and_several_samples(stage, depth_format):
    cache = stage.cache
    attachment = {"size": (4, 1), "usage": "render-attachment", "sample_count": 4}
    colors = cache.create_texture(format="rgba8unorm", **attachment)
    depth = cache.create_texture(format=depth_format, **attachment)
    cover = VERTEX.replace("f32(pixel) + f32(corner) / 2", "f32(corner / 2) * 40 - 1")
    cover = cover.replace("f32(corner % 2) * 2 - 1", "f32(corner % 2) * 40 - 3")
    pipeline = stage.make_pipeline(
        SHADER.replace(VERTEX, cover),
        stage.layout,
        multisample={"count": 4},
        depth_stencil={
            "format": depth_format,
            "depth_write_enabled": True,
            "depth_compare": "less",
        },
    )
    bindings = [cache.create_binding(stage.layout, stage.key(color)) for color in (RED, GREEN)]
    formats = {"color_formats": FORMATS, "depth_stencil_format": depth_format, "sample_count": 4}
    bundles = [cache.create_bundle(**formats, depth_read_only=each) for each in (False, True)]
    for bundle in bundles:
        bundle.set_rows(pipeline=pipeline, bindings=[bindings], count=3)
    with cache.begin_render_pass(colors=[colors], resolves=[stage.target], depth=depth) as render:
        render.execute_bundle(bundles[0])
        with pytest.raises(bindcache.RejectedError, match="row 0: "):
            render.execute_bundle(bundles[1])
    assert stage.pixels() == [RED] * 4


def test_the_engine_s_pass_executes_a_bundle_which_keeps_its_buffers_alive(device):
    engine = Engine(device)
    with bindcache.Cache(device) as cache:
        bundle = cache.create_bundle(color_formats=FORMATS)
        meshes = [
            device.create_buffer_with_data(data=bytes(c), usage="VERTEX") for c in (RED, BLUE)
        ]
        pipeline, group = colored(cache), engine.group(*engine.key(GREEN))
        bundle.set_rows(program=pipeline, vertex_buffers=[meshes], count=1, first_instance=[1, 2])
        del meshes

        def record(render):
            with cache.wrap(render) as wrapped:
                for pixel in (0, 3):
                    wrapped.set_pipeline(engine.pipeline)
                    wrapped.set_bind_group(0, group)
                    wrapped.draw(3, first_instance=pixel)
                    wrapped.execute_bundle(bundle)

        for _ in range(2):
            gc.collect()
            assert engine.render(record) == [GREEN, RED, BLUE, GREEN]
            cache.end_frame()
        handles = cache.stats().live_handles
        bundle.truncate(1)
        gc.collect()
        assert cache.stats().live_handles == handles - 1


def test_a_bundle_takes_the_engine_s_blend_constant_and_read_only_depth(device):
    engine = Engine(device)
    depth = device.create_texture(size=(4, 1, 1), format="depth32float", usage="RENDER_ATTACHMENT")
    by_constant = {"src_factor": "constant", "dst_factor": "zero", "operation": "add"}
    with bindcache.Cache(device) as cache:
        pipeline = cache.create_program(COLORED).create_render_pipeline(
            vertex={"buffers": COLORS},
            primitive={"topology": "point-list"},
            depth_stencil={
                "format": "depth32float",
                "depth_write_enabled": False,
                "depth_compare": "greater",
            },
            fragment={
                "targets": [{**TARGETS[0], "blend": {"color": by_constant, "alpha": by_constant}}]
            },
        )
        formats = {"color_formats": FORMATS, "depth_stencil_format": "depth32float"}
        bundle = cache.create_bundle(**formats, depth_read_only=True)
        white = device.create_buffer_with_data(data=bytes(WHITE), usage="VERTEX")
        bundle.set_rows(program=pipeline, vertex_buffers=[white], count=1)
        encoder = device.create_command_encoder()
        color = {"view": engine.target.create_view(), "load_op": "load", "store_op": "store"}
        render = encoder.begin_render_pass(
            color_attachments=[color],
            depth_stencil_attachment={"view": depth.create_view(), "depth_read_only": True},
        )
        render.set_blend_constant((0, 1, 0, 1))
        with cache.wrap(render) as wrapped:
            wrapped.execute_bundle(bundle)
        render.end()
        device.queue.submit([encoder.finish()])
        pixels = device.queue.read_texture(
            {"texture": engine.target}, {"bytes_per_row": 16}, (4, 1, 1)
        )
        assert as_colors(pixels) == row(GREEN)


def test_immediates_are_recorded_on_wgpu_native():
    limits = {"max-immediate-size": 32}
    device = open_device("wgpu-native", required_features=["immediates"], required_limits=limits)
    with bindcache.Cache(device) as cache:
        stage, bundle = Stage(cache), cache.create_bundle(color_formats=FORMATS)
        program = cache.create_program(painter("var<immediate> tint: vec4f;", "tint"))
        bundle.set_rows(program=painting(program), object=[0, 1], count=3, first_instance=[0, 1])
        with pytest.raises(bindcache.NotFoundError, match=r"row 0: .*`tint`"):
            frame(stage, bundle)
        tint = program.name("tint", "per-object")
        for colors, recorded in [((RED, GREEN), 1), ((RED, GREEN), 0), ((RED, BLUE), 1)]:
            tint.provide_bytes_list(floats(*colors), [0, 1])
            assert frame(stage, bundle) == (row(*colors), recorded)
