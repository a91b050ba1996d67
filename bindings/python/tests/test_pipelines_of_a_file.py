"""A pipeline binds only what its own entry points use."""

import bindcache
import numpy as np
import pytest
from by_name import (
    KERNEL,
    OUT,
    buffer,
    draw,
    f32,
    fragment,
    group,
    kernel,
    painter,
    painting,
    run,
    texture,
)
from support import BLUE, GREEN, RED, VERTEX, WIDTH, floats

DEPTH = {"format": "depth32float", "depth_write_enabled": True, "depth_compare": "always"}
SHADOWED = painter(
    group(0, "var shadow: texture_depth_2d", "var<uniform> tint: vec4f"),
    "tint * step(0.25, textureLoad(shadow, vec2(0), 0))",
)


def at_one_binding(*variables):
    return "".join(group(0, variable) for variable in variables)


@pytest.mark.parametrize("way", ["values", "ready group", "ready group, partly used"])
def test_a_shadow_pass_does_not_bind_its_target(cache, way):
    used = "_ = tint; let x" if "partly" in way else "let x"
    program = cache.create_program(SHADOWED.replace("let x", used))
    usage = "render-attachment|texture-binding"
    shadow = cache.create_texture(size=(WIDTH, 1), format="depth32float", usage=usage)
    tint = buffer(cache, floats(GREEN), "uniform")
    if way == "values":
        program.name("shadow").provide_resource(shadow)
        program.name("tint").provide_resource(tint)
    else:
        ready = cache.get_bind_group(program.group_layout("shadow"), [shadow, tint])
        program.name("shadow").provide_group(ready)
    with cache.begin_render_pass(depth=shadow) as render:
        render.bind(program.create_render_pipeline(depth_stencil=DEPTH))
        render.draw(3)
    assert draw(cache, painting(program)) == [GREEN]


@pytest.mark.parametrize("binding", [0, 1], ids=["one binding", "two bindings"])
def test_one_kernel_writes_a_texture_and_the_next_reads_it(cache, binding):
    program = cache.create_program(f"""{OUT}
        @group(0) @binding(0) var target_: texture_storage_2d<rgba8unorm, write>;
        @group(0) @binding({binding}) var source: texture_2d<f32>;
        {KERNEL} paint() {{ textureStore(target_, vec2(0), vec4(0, 1, 0, 1)); }}
        {KERNEL} look() {{ out[0] = textureLoad(source, vec2(0), 0).g; }}""")
    image = texture(cache, bytes(RED), usage="storage-binding|texture-binding")
    program.name("target_").provide_resource(image)
    program.name("source").provide_resource(image)
    assert run(cache, program, kernel(program, "paint"), kernel(program, "look")) == [1]


def two_kernels(declarations, first="a.x", second="b.x"):
    return f"""{OUT} {declarations}
        {KERNEL} one() {{ out[0] = {first}; }} {KERNEL} two() {{ out[1] = {second}; }}"""


def test_a_pipeline_needs_no_value_for_another_and_the_program_needs_all(cache):
    uniforms = group(0, "var<uniform> a: vec2f", "var<uniform> b: vec2f")
    program = cache.create_program(two_kernels(uniforms))
    program.name("a").provide([3, 4])
    assert run(cache, program, kernel(program, "one")) == [3]
    for target in kernel(program, "two"), program:
        with pytest.raises(bindcache.NotFoundError, match="no name feeds `b`"):
            run(cache, program, target)


def test_a_binding_is_used_again_with_another_name_and_size(cache):
    uniforms = at_one_binding("var<uniform> a: vec2f", "var<uniform> b: mat4x4f")
    program = cache.create_program(two_kernels(uniforms, second="b[3].w"))
    both = kernel(program, "one"), kernel(program, "two")
    program.name("a").provide_bytes(f32(*range(1, 17)))
    assert run(cache, program, *both, count=2) == [1, 16], "the first name feeds both"

    program.name("a").provide([5, 0])
    with pytest.raises(bindcache.LayoutMismatchError, match="`b` takes 64 bytes, but 8"):
        run(cache, program, *both)
    program.name("b").provide(7 * np.eye(4))
    assert run(cache, program, *both, count=2) == [5, 7]
    program.name("a").provide_resource(buffer(cache, f32(9, 0), "uniform"))
    assert run(cache, program, *both, count=2) == [9, 7]
    with pytest.raises(bindcache.LayoutMismatchError, match=r"`a` \(wgsl:2:.*`b` \(wgsl:3:"):
        run(cache, program, program)


def test_a_binding_is_used_again_with_another_type(cache):
    variables = at_one_binding("var<uniform> a: vec2f", "var b: texture_2d<f32>")
    source = two_kernels(
        variables + group(1, "var<storage> c: f32"), "a.x + c", "f32(textureDimensions(b).x)"
    )
    program = cache.create_program(source, "mips.wgsl")
    one, two = kernel(program, "one"), kernel(program, "two")
    program.name("a").provide([1, 0])
    image = texture(cache, bytes(12), width=3)
    program.name("b").provide_group(cache.get_bind_group(two.group_layout("b"), [image]))
    ready = cache.get_bind_group(program.group_layout("c"), [buffer(cache, f32(10))])
    program.name("c").provide_group(ready)
    assert run(cache, program, one, two, count=2) == [11, 3]

    why = r"bc_pipeline.*`a` \(mips.wgsl:2:\d+\) is a uniform vec2<f32>, but `b` \(mips.wgsl:3:"
    for ask in program.pipeline_layout, lambda: program.group_layout("a"):
        with pytest.raises(bindcache.LayoutMismatchError, match=why):
            ask()
    with pytest.raises(bindcache.LayoutMismatchError, match=why):
        run(cache, program, program)


def test_limits_do_not_add_up_over_kernels(cache):
    count = 120
    buffers = group(0, *(f"var<storage> s{n}: f32" for n in range(count)))
    kernels = (f"{KERNEL} k{n}() {{ out[0] += s{n} * s{n + 1}; }}" for n in range(0, count, 2))
    program = cache.create_program(OUT + buffers + "\n".join(kernels))
    for n in 0, 1, 118, 119:
        program.name(f"s{n}").provide_resource(buffer(cache, f32(n + 1)))
    pipelines = kernel(program, "k0"), kernel(program, "k118")
    assert run(cache, program, *pipelines) == [1 * 2 + 119 * 120]


def test_filtering_in_one_kernel_does_not_bind_another(cache):
    variables = group(0, "var t: texture_2d<f32>", "var s: sampler", "var d: texture_depth_2d")
    sample = "textureSampleLevel(t, s, vec2(0.5), 0).r"
    source = two_kernels(variables, sample, "textureLoad(t, vec2(0), 0).r")
    program = cache.create_program(
        source + KERNEL + "three() { _ = textureGather(d, s, vec2f()); }"
    )
    image = program.name("t", "per-object")
    image.provide_resource(texture(cache, bytes([0] * 4 + [255] * 4), width=2), 0)
    image.provide_resource(texture(cache, f32(2.5), "r32float"), 1)
    program.name("s").provide_resource(cache.create_sampler(mag_filter="linear"))
    assert run(cache, program, kernel(program, "one")) == [pytest.approx(0.5, abs=0.01)]
    assert run(cache, program, kernel(program, "two"), count=2, objects=[1]) == [0, 2.5]


def test_the_layout_of_the_file_still_serves_a_pipeline_that_has_its_own(cache):
    variables = group(0, "var image: texture_2d<f32>", "var nearest: sampler")
    source = painter(variables, "textureLoad(image, vec2(0), 0)")
    program = cache.create_program(source + fragment("textureSample(image, nearest, vec2f())", "g"))
    loading, image = painting(program, "fs"), program.name("image", "per-object")
    sampler, layout = cache.create_sampler(), program.group_layout("image")
    assert loading.group_layout("image") == layout
    image.provide_resource(texture(cache, f32(1), "r32float"), 0)
    image.provide_group(cache.get_bind_group(layout, [texture(cache, bytes(GREEN)), sampler]), 1)
    blue = cache.get_bind_group(layout, [texture(cache, bytes(BLUE)), sampler])
    program.name("nearest", "per-object").provide_group(blue, 2)
    assert draw(cache, loading, objects=[0, 1, 2, 0]) == [RED, GREEN, BLUE, RED]
    by_hand = draw(cache, program, objects=[1], before=lambda it: it.set_pipeline(loading))
    assert by_hand == [GREEN]


def test_a_large_buffer_of_another_kernel_gets_no_placeholder(cache):
    variables = group(0, "var<uniform> a: vec2f", "var<storage> b: array<f32, 200000000>")
    program = cache.create_program(two_kernels(variables, second="b[0]"))
    program.name("a").provide([6, 0])
    assert run(cache, program, kernel(program, "one")) == [6]


def test_a_reload_can_take_a_file_out_of_one_layout_and_back(cache):
    def source(second):
        other = group(0, second) + KERNEL + "other() { _ = b; }"
        return painter(group(0, "var<uniform> a: vec4f"), "a") + other

    program = cache.create_program(source("var<uniform> b: vec4f"))
    program.name("a").provide(floats(GREEN)[0])
    pipeline = painting(program)
    for second in "var b: sampler", "var<uniform> b: f32":
        program.reload(source(second))
        assert draw(cache, pipeline) == [GREEN]


def test_offsets_go_to_the_uniforms_that_each_pipeline_uses(cache):
    spare = group(2, *(f"var<uniform> spare{n}: f32" for n in range(8)))
    other = KERNEL + f"other() {{ out[0] = {' + '.join(f'spare{n}' for n in range(8))}; }}"
    for kernels in "", other:
        source = OUT + group(0, "var<uniform> step: f32") + spare + kernels
        with cache.create_program(source + KERNEL + "add() { out[0] += step; }") as program:
            program.name("step", "per-object").provide_list(range(100), range(100))
            before = cache.stats().total_created
            assert run(cache, program, kernel(program, "add"), objects=range(100)) == [4950]
            assert cache.stats().total_created - before <= 4


@pytest.fixture
def summing(cache):
    source = OUT + group(0, "var<storage> item: array<f32>")
    program = cache.create_program(
        source + KERNEL + "add() { out[0] += item[arrayLength(&item) - 1]; }"
    )
    program.override("item", "dynamic-offset")
    return program


def test_ranges_of_a_buffer_share_a_group_for_each_length(cache, summing):
    whole, item = buffer(cache, f32(*range(64 * 50))), summing.name("item", "per-object")
    for n in range(50):
        item.provide_resource(whole.range(256 * n, 4 + 4 * (n % 2)), n)
    assert run(cache, summing, objects=range(50)) == [sum(64 * n + n % 2 for n in range(50))]
    assert cache.stats().total_created == 4, "two for the ranges, one for `out`, one for the gaps"


def test_ranges_of_any_size_share_a_group_if_the_type_has_one_size(cache):
    source = OUT + group(0, "var<uniform> item: f32") + KERNEL + "add() { out[0] += item; }"
    program, pool = (
        cache.create_program(source),
        cache.create_buffer_pool(usage="uniform", capacity=256),
    )
    for n in range(1, 40):
        program.name("item", "per-object").provide_resource(pool.allocate(f32(*[n] * n)), n)
    assert run(cache, program, objects=range(1, 40)) == [780]
    assert cache.stats().total_created == 3
    pool.allocate(1 << 16)
    assert run(cache, program, objects=[7, 8]) == [15], "after the pool has grown"


def test_a_range_that_shares_a_group_is_still_used_replaced_and_released(cache, summing):
    whole, item = buffer(cache, f32(*range(192))), summing.name("item", "per-object")
    first, second, idle = (whole.range(256 * n, 4) for n in range(3))
    for n, part in enumerate([first, second, idle]):
        item.provide_resource(part, n)
    pipeline = kernel(summing)
    for _ in range(3):
        cache.end_frame()
        assert run(cache, summing, pipeline, objects=[0, 1]) == [64]
    assert (second.last_used(), idle.last_used()) == (4, 0)
    assert {whole, first, second, idle} & set(cache.idle_resources(1)) == {idle}

    first.release()
    with pytest.raises(bindcache.ReleasedError, match="`item`"):
        run(cache, summing, pipeline, objects=[0])
    whole.replace(buffer(cache, f32(*range(1000, 1128))))
    assert run(cache, summing, pipeline, objects=[1]) == [1064]
    with pytest.raises(bindcache.InvalidArgumentError, match="passes the end"):
        run(cache, summing, pipeline, objects=[2])
    item.provide_resource(whole.range(4, 4), 3)
    with pytest.raises(bindcache.RejectedError, match=r"(?i)align|multiple"):
        run(cache, summing, pipeline, objects=[3])


def test_ranges_of_ever_new_lengths_leave_no_handles_behind(cache, summing):
    whole, item, pipeline = buffer(cache, bytes(4096)), summing.name("item"), kernel(summing)
    run(cache, summing, pipeline, objects=[])
    before = cache.stats().live_handles
    with cache.begin_compute_pass() as compute:
        for length in range(4, 2000, 4):
            with whole.range(256, length) as part:
                item.provide_resource(part)
                compute.bind(pipeline)
    assert cache.stats().live_handles < before + 100


def test_a_module_in_the_descriptor_is_ignored_with_a_warning(cache, caplog):
    program = cache.create_program(painter("", "vec4(0, 1, 0, 1)"))
    painting(program)
    assert caplog.messages == []
    pipeline = painting(program, vertex={"module": cache.get_shader_module(VERTEX)}, label="lit")
    assert draw(cache, pipeline) == [GREEN]
    (message,) = caplog.messages
    assert '"lit" has a shader module, which is ignored' in message
