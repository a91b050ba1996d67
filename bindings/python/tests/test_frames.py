"""Frames in flight, passes across frame ends, the engine's bundles, rectangles and trimming."""

import struct

import bindcache
import pytest

SHADER = """
@group(0) @binding(0) var<uniform> tint: vec4f;
@vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
    return vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0, 1);
}
@fragment fn fs() -> @location(0) vec4f { return tint; }
"""


def tinted(cache):
    program = cache.create_program(SHADER)
    pipeline = program.create_render_pipeline(fragment={"targets": [{"format": "rgba8unorm"}]})
    return pipeline, program.name("tint", "per-object")


def red(level):
    return struct.pack("4f", level / 255, 0, 0, 1)


def new_target(cache):
    return cache.create_texture(
        size=(1, 1), format="rgba8unorm", usage="render-attachment|copy-src"
    )


@pytest.mark.parametrize("frames_in_flight", [1, 3])
def test_frames_that_are_submitted_late_show_their_own_uniforms(any_device, frames_in_flight):
    with bindcache.Cache(any_device, frames_in_flight=frames_in_flight) as cache:
        (pipeline, tint), waiting, shown = tinted(cache), [], []
        for frame in range(12):
            tint.provide_bytes(red(frame), 0)
            render = cache.begin_render_pass(colors=[target := new_target(cache)])
            render.bind(pipeline)
            render.draw(3)
            waiting.append((render, target))
            if len(waiting) == 3:
                render, target = waiting.pop(0)
                render.submit()
                shown.append(target.read(4)[0])
            cache.end_frame()
        assert shown == list(range(10))


def test_the_engines_bundle_shows_its_objects_latest_bytes(device):
    with bindcache.Cache(device) as cache:
        pipeline, tint = tinted(cache)
        usage = "RENDER_ATTACHMENT|COPY_SRC"
        target = device.create_texture(size=(1, 1, 1), format="rgba8unorm", usage=usage)
        tint.provide_bytes(red(0), 1)
        recorder = device.create_render_bundle_encoder(color_formats=["rgba8unorm"])
        with cache.wrap(recorder) as render:
            render.bind(pipeline, object=1)
            render.draw(3)
        bundle, shown = recorder.finish(), []
        for frame in range(1, 5):
            tint.provide_bytes(red(frame), 1)
            tint.provide_bytes(red(200), 1 + frame)
            encoder = device.create_command_encoder()
            color = {"view": target.create_view(), "load_op": "clear", "store_op": "store"}
            render = encoder.begin_render_pass(color_attachments=[color])
            render.execute_bundles([bundle])
            render.end()
            cache.flush()
            device.queue.submit([encoder.finish()])
            cache.end_frame()
            layout = {"bytes_per_row": 4}
            shown.append(device.queue.read_texture({"texture": target}, layout, (1, 1, 1))[0])
        assert shown == [1, 2, 3, 4]


def test_a_pool_does_not_grow_under_a_pass_that_writes_to_it(cache):
    program = cache.create_program(
        "@group(0) @binding(0) var<storage, read_write> count: u32;"
        "@compute @workgroup_size(1) fn cs() { count += 1; }"
    )
    pipeline, pool = program.create_compute_pipeline(), cache.create_buffer_pool(capacity=256)
    program.name("count").provide_resource(count := pool.allocate(bytes(4)))
    with cache.begin_compute_pass() as compute:
        compute.bind(pipeline)
        compute.dispatch(1)
        with pytest.raises(bindcache.InvalidStateError, match="an open pass writes to it"):
            pool.allocate(4096)
    pool.allocate(4096)
    assert count.read(4) == struct.pack("I", 1)


def test_rectangles_are_written_and_uploaded(cache):
    atlas = cache.create_texture(size=(3, 2), format="r8unorm", usage="copy-src|copy-dst")
    atlas.upload(b"ab", x=1, height=1)
    atlas.write(b"c.d", 2, width=1)
    assert atlas.read(6) == b"cabd\0\0"


def test_trimming_drops_what_only_descriptors_hold(device):
    with bindcache.Cache(device) as cache:
        entry = {"binding": 0, "visibility": "COMPUTE", "buffer": {"type": "uniform"}}
        layout = device.create_bind_group_layout(entries=[entry])
        buffer = device.create_buffer(size=256, usage="UNIFORM")
        cache.get_described_bind_group(layout=layout, entries=[{"binding": 0, "resource": buffer}])
        cache.end_frame()
        assert cache.stats().buffer_bytes_held_by_keys == 256
        cache.trim()
        assert (cache.stats().buffer_bytes_held_by_keys, cache.stats().live_bind_groups) == (0, 0)
