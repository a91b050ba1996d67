"""The attached device on a real Dawn, through the C ABI."""

import os
import re
from pathlib import Path

import cffi
import pytest
import wgpudawn
from wgpudawn._lib._wgpu_dawn import ffi as dawn_ffi
from wgpudawn._lib._wgpu_dawn import lib as dawn

HEADER = (Path(__file__).parents[2] / "include/bindcache.h").read_text()
ffi = cffi.FFI()
# cffi has no preprocessor, and takes only the macros that are plain numbers.
ffi.cdef(
    re.sub(r'^(#(?!define \w+ (0x)?[0-9a-f]+$)|.*extern "C").*', "", HEADER, flags=re.MULTILINE)
)
bc = ffi.dlopen(os.environ["BINDCACHE_LIBRARY"])

SHADER = b"""
override gain: f32;
@group(0) @binding(0) var<uniform> tint: vec4f;
@vertex fn vs(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(4 * f32(index & 1) - 1, 4 * f32(index >> 1) - 1, 0.5, 1);
}
@fragment fn fs() -> @location(0) vec4f { return tint * gain; }
"""


@ffi.callback("void *(const char *, void *)")
def load(name, _userdata):
    name = ffi.string(name).decode()
    if not hasattr(dawn, name):
        return ffi.NULL
    return ffi.cast("void *", int(dawn_ffi.cast("uintptr_t", dawn_ffi.addressof(dawn, name))))


def last_error():
    return ffi.string(bc.bc_last_error()).decode()


def made(result):
    assert result, last_error()
    return result


def succeeds(status):
    assert status == bc.BC_OK, last_error()


@pytest.fixture
def device():
    return wgpudawn.gpu.request_adapter_sync().request_device_sync()


@pytest.fixture
def cache(device):
    handle = ffi.cast("WGPUDevice", int(dawn_ffi.cast("uintptr_t", device._internal)))
    cache = made(bc.bc_attach(handle, load, ffi.NULL, ffi.NULL))
    yield cache
    bc.bc_destroy(cache)


def get_module(cache, wgsl):
    code = ffi.new("char[]", wgsl)
    chain = {"stype": bc.BC_STYPE_SHADER_SOURCE_WGSL}
    source = ffi.new("bc_shader_source_wgsl *", [chain, [code, len(wgsl)]])
    descriptor = ffi.new("bc_shader_module_descriptor *", [ffi.addressof(source.chain)])
    return bc.bc_get_shader_module(cache, descriptor)


def get_pipeline(cache, gain):
    module, key = made(get_module(cache, SHADER)), ffi.new("char[]", b"gain")
    constant = ffi.new("bc_constant_entry *", {"key": [key, 4], "value": gain})
    target = ffi.new("bc_color_target_state *", {"format": bc.BC_TEXTURE_FORMAT_RGBA8_UNORM})
    target.write_mask = bc.BC_COLOR_WRITE_MASK_ALL
    fragment = ffi.new("bc_fragment_state *", {"module": module})
    fragment.constant_count, fragment.constants = 1, constant
    fragment.target_count, fragment.targets = 1, target
    depth = ffi.new("bc_depth_stencil_state *", {"format": bc.BC_TEXTURE_FORMAT_DEPTH32_FLOAT})
    depth.depth_compare = bc.BC_COMPARE_FUNCTION_LESS
    descriptor = ffi.new("bc_render_pipeline_descriptor *", {"vertex": {"module": module}})
    descriptor.fragment, descriptor.depth_stencil = fragment, depth
    return made(bc.bc_get_render_pipeline(cache, descriptor))


def get_group(cache, pipeline, size=16):
    usage = bc.BC_BUFFER_USAGE_UNIFORM | bc.BC_BUFFER_USAGE_COPY_DST
    descriptor = ffi.new("bc_buffer_descriptor *", {"usage": usage, "size": 16})
    buffer = made(bc.bc_create_buffer(cache, descriptor))
    succeeds(bc.bc_write_buffer(cache, buffer, 0, ffi.new("float[]", [1, 0.5, 0, 1]), 16))
    entry = ffi.new("bc_bind_group_entry *", {"size": size})
    entry.buffer = bc.bc_resource_object(cache, buffer)
    descriptor = ffi.new("bc_bind_group_descriptor *", {"entry_count": 1, "entries": entry})
    descriptor.layout = made(bc.bc_get_pipeline_group_layout(cache, pipeline, 0))
    return bc.bc_get_described_bind_group(cache, descriptor)


def draw(cache, pipeline, group):
    """Returns the one pixel, or None if the device rejects the pass."""

    def texture(texture_format):
        usage = bc.BC_TEXTURE_USAGE_RENDER_ATTACHMENT | bc.BC_TEXTURE_USAGE_COPY_SRC
        fields = {"usage": usage, "size": [1, 1, 1], "format": texture_format}
        return made(bc.bc_create_texture(cache, ffi.new("bc_texture_descriptor *", fields)))

    targets = ffi.new("bc_render_targets *", [ffi.sizeof("bc_render_targets")])
    targets.colors[0] = texture(bc.BC_TEXTURE_FORMAT_RGBA8_UNORM)
    targets.depth = texture(bc.BC_TEXTURE_FORMAT_DEPTH32_FLOAT)
    render_pass = made(bc.bc_begin_render_pass(cache, targets))
    succeeds(bc.bc_pass_set_pipeline(cache, render_pass, pipeline))
    succeeds(bc.bc_pass_set_bind_group(cache, render_pass, 0, group, ffi.NULL, 0))
    succeeds(bc.bc_pass_draw(cache, render_pass, 3, 1, 0, 0))
    if bc.bc_pass_submit(cache, render_pass) == bc.BC_ERROR_REJECTED:
        return None
    pixel = ffi.new("uint8_t[4]")
    succeeds(bc.bc_read_texture(cache, targets.colors[0], pixel, 4))
    return list(pixel)


def test_cached_pipelines_draw_with_their_own_constants(cache):
    for gain, expected in [(0.8, [204, 102, 0, 204]), (0.4, [102, 51, 0, 102])]:
        pipeline = get_pipeline(cache, gain)
        assert get_pipeline(cache, gain) == pipeline
        assert draw(cache, pipeline, made(get_group(cache, pipeline))) == expected


def test_rejections_carry_dawns_message(cache):
    assert not get_module(cache, b"fn f() { oops(); }")
    assert bc.bc_last_status() == bc.BC_ERROR_REJECTED and "oops" in last_error()
    pipeline = get_pipeline(cache, 1)
    assert not get_group(cache, pipeline, size=8)
    assert bc.bc_last_status() == bc.BC_ERROR_REJECTED and "minimum" in last_error()


def test_a_group_of_another_derived_layout_fails_the_pass_and_nothing_else(cache):
    first, second = get_pipeline(cache, 0), get_pipeline(cache, 2)
    assert draw(cache, first, made(get_group(cache, second))) is None
    assert draw(cache, second, made(get_group(cache, second))) == [255, 255, 0, 255]


def test_a_destroyed_device_is_noticed_though_it_reports_nothing(device, cache):
    get_pipeline(cache, 1)
    dawn.wgpuDeviceDestroy(device._internal)
    assert not get_module(cache, b"")
    assert bc.bc_last_status() == bc.BC_ERROR_DEVICE_LOST
