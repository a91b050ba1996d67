"""A device clears a buffer's bytes at their first use, and may overlook a dynamic offset."""

import numpy as np
from by_name import KERNEL, buffer, draw, group, kernel, painter, painting
from support import CLEAR, RED, floats


def soil_free_memory(cache):
    kept, *freed = [buffer(cache, np.full(1 << 14, 0.5, np.float32), "uniform") for _ in range(64)]
    kept.read(4)
    for each in freed:
        each.release()
    cache.end_frame()
    kept.read(4)


def test_a_uniform_of_zeros_is_zeros(cache):
    soil_free_memory(cache)
    program = cache.create_program(painter(group(0, "var<uniform> tint: vec4f"), "tint"))
    program.name("tint", "per-object").provide_bytes_list(floats(RED, CLEAR), [0, 1])
    assert draw(cache, painting(program), objects=[0, 1]) == [RED, CLEAR]


def test_what_a_shader_writes_to_a_range_with_a_dynamic_offset_stays(cache):
    writer = group(0, "var<storage, read_write> out: u32") + KERNEL + "cs() { out = 7; }"
    program = cache.create_program(writer)
    program.override("out", "dynamic-offset")
    out = cache.create_buffer(size=2048, usage="storage|copy-src").range(1024, 4)
    program.name("out").provide_resource(out)
    with cache.begin_compute_pass() as compute:
        compute.bind(kernel(program))
        compute.dispatch(1)
    assert out.read()[0] == 7
