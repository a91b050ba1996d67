"""Runs kernels and draws pixels with programs, and reads what they wrote."""

import numpy as np
from support import TARGETS, VERTEX, WIDTH, as_colors

KERNEL = "@compute @workgroup_size(1) fn "
# What a kernel writes its results to.
OUT = "@group(3) @binding(0) var<storage, read_write> out: array<f32>;\n"


def group(index, *variables):
    return "".join(f"@group({index}) @binding({n}) {it};\n" for n, it in enumerate(variables))


def fragment(color, name="fs"):
    return f"@fragment fn {name}() -> @location(0) vec4f {{ return {color}; }}\n"


def painter(declarations, color):
    return VERTEX + declarations + fragment(color)


def f32(*values):
    return np.array(values, np.float32)


def buffer(cache, data, usage="storage"):
    made = cache.create_buffer(size=len(bytes(data)), usage=f"{usage}|copy-src|copy-dst")
    made.write(data)
    return made


def texture(cache, data, texture_format="rgba8unorm", usage="texture-binding", width=1):
    made = cache.create_texture(size=(width, 1), format=texture_format, usage=f"{usage}|copy-dst")
    made.write(data)
    return made


def kernel(program, entry_point=None):
    return program.create_compute_pipeline(compute={"entry_point": entry_point})


def run(cache, program, *pipelines, count=1, objects=(0,)):
    """Dispatches each pipeline for each object in one pass, and gives the first numbers of `out`."""
    out = buffer(cache, bytes(4 * count))
    program.name("out").provide_resource(out)
    with cache.begin_compute_pass() as compute:
        for pipeline in pipelines or [kernel(program)]:
            for instance in objects:
                compute.bind(pipeline, object=instance)
                compute.dispatch(1)
    return np.frombuffer(out.read(), np.float32).tolist()


def painting(program, entry_point=None, **options):
    stage = {"entry_point": entry_point, "targets": TARGETS}
    return program.create_render_pipeline(fragment=stage, **options)


def draw(cache, *pipelines, objects=(0,), before=None):
    """A pixel for each pipeline and object, in one pass."""
    usage = "render-attachment|copy-src"
    target = cache.create_texture(size=(WIDTH, 1), format="rgba8unorm", usage=usage)
    draws = [(pipeline, instance) for pipeline in pipelines for instance in objects]
    with cache.begin_render_pass(colors=[target]) as render:
        if before:
            before(render)
        for pixel, (pipeline, instance) in enumerate(draws):
            render.bind(pipeline, object=instance)
            render.draw(3, first_instance=pixel)
    return as_colors(target.read(4 * WIDTH))[: len(draws)]
