"""The device decides what is valid WGSL."""

import struct

import bindcache
import pytest
from by_name import KERNEL, OUT, buffer, draw, f32, group, kernel, painter, painting, run
from conftest import open_device
from support import BLUE, GREEN, RED, Engine, floats


def source(body, declarations="", first="", parameters=""):
    return f"{first}{OUT}{declarations}\n{KERNEL} main({parameters}) {{ {body} }}"


TABLE = f"const table = array<f32, 2048>({', '.join(map(str, range(2048)))});"
ON_DAWN = {
    "subgroups": source("out[0] = subgroupAdd(7f);", first="enable subgroups;"),
    "smoothstep": source("let half: f32 = smoothstep(0.0, 2.0, 1.0); out[0] = 14 * half;"),
    "mix": source("out[0] = M;", "const M = mix(6.0, 8.0, 0.5);"),
    "bitcast": source("out[0] = M;", "const M = bitcast<f32>(0x40e00000u);"),
    "pointer": source(
        "put(&out);", "fn put(p: ptr<storage, array<f32>, read_write>) { p[0] = 7; }"
    ),
    "swizzle": source("var v = vec3f(); v.xy = vec2f(7); out[0] = v.y;"),
    "builtin": source("out[i] = 7;", parameters="@builtin(global_invocation_index) i: u32"),
    "diagnostic": source("@diagnostic(off, derivative_uniformity) if out[0] < 1 { out[0] = 7; }"),
    "table": source("out[0] = table[7];", TABLE),
    "unused group": source(
        "out[0] = 7;", "".join(group(n, f"var s{n}: sampler") for n in range(4, 40))
    ),
    "unused external texture": source("out[0] = 7;", group(0, "var video: texture_external")),
}
ON_WGPU_NATIVE = {
    "f64": source("out[0] = f32(f64(out[0] + 3.5) * 2.0);"),
    "table": ON_DAWN["table"],
}
FEATURES = {"dawn": ["subgroups"], "wgpu-native": ["shader-f64", "immediates"]}


@pytest.fixture(scope="module")
def able():
    limits = {"dawn": {}, "wgpu-native": {"max-immediate-size": 32}}
    return {
        name: open_device(name, required_features=features, required_limits=limits[name])
        for name, features in FEATURES.items()
    }


@pytest.mark.parametrize(
    ("engine", "text"),
    [pytest.param("dawn", text, id=f"dawn {name}") for name, text in ON_DAWN.items()]
    + [pytest.param("wgpu-native", it, id=f"wgpu {name}") for name, it in ON_WGPU_NATIVE.items()],
)
def test_what_the_device_compiles_runs_by_name(able, engine, text):
    assert bindcache.reflect(text)["interfaces"]["main"]["variables"] == ["out"]
    with bindcache.Cache(able[engine]) as cache:
        assert run(cache, cache.create_program(text)) == [7]


def test_a_uniform_that_only_dawn_allows_is_placed_rightly(able):
    with bindcache.Cache(able["dawn"]) as cache:
        program = cache.create_program(
            source("out[0] = w[3];", group(0, "var<uniform> w: array<f32, 4>"))
        )
        program.name("w").provide([1, 2, 3, 4])
        assert run(cache, program) == [4]


def test_a_buffer_of_a_type_that_reflection_does_not_know_takes_a_resource(able):
    variables = group(
        0, "var<uniform> w: array<vec4f, u32(determinant(TWICE))>", "var<storage> raw: buffer<16>"
    )
    text = source("out[0] = w[1].x; _ = &raw;", "const TWICE = mat2x2f(2, 0, 0, 1);" + variables)
    assert bindcache.reflect(text)["variables"]["raw"]["type"] == "buffer<16>"
    with bindcache.Cache(able["dawn"]) as cache:
        program = cache.create_program(text)
        program.name("raw").provide_resource(buffer(cache, bytes(16)))
        whole = buffer(cache, f32(*range(72)), "uniform")
        program.name("w").provide_resource(whole.range(256, 32))
        assert run(cache, program) == [68]
        with pytest.raises(bindcache.LayoutMismatchError, match="known type"):
            program.name("w").provide_bytes(b"")


def test_a_mistake_is_placed_by_the_device_where_naga_stops_before_it(able):
    with bindcache.Cache(able["dawn"]) as cache:
        text = source("\n  out[0] = nothing();", first="enable subgroups;")
        with pytest.raises(bindcache.ShaderError, match=r"(?s)^ml.wgsl:4:12: .*nothing"):
            cache.create_program(text, "ml.wgsl")


@pytest.mark.parametrize("mistake", ["nothing", "nothing()", "vec2f()", "out.x", "1 +", "1 1"])
def test_a_mistake_has_its_line_on_every_device(cache, mistake):
    with pytest.raises(bindcache.ShaderError, match=r"^bad.wgsl:4:\d+: "):
        cache.create_program(source(f"\n out[0] = {mistake};"), "bad.wgsl")


def test_a_binding_that_cannot_be_bound_is_named(able):
    with bindcache.Cache(able["dawn"]) as cache:
        program = cache.create_program(
            source("_ = video;", group(0, "var video: texture_external"))
        )
        with pytest.raises(
            bindcache.UnsupportedError, match=r"`video` \(wgsl:2:.*texture_external"
        ):
            kernel(program)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (struct.pack("<5I", 0x07230203, 0x10000, 0, 1, 0), "is SPIR-V"),
        (struct.pack(">5I", 0x07230203, 0x10000, 0, 1, 0), "is SPIR-V"),
        ("; SPIR-V\nOpCapability Shader\n", "SPIR-V assembly"),
        ("#version 450\nlayout(location = 0) out vec4 c;\nvoid main() { c = vec4(1); }", "GLSL"),
        ("precision mediump float;\nvoid main() { gl_FragColor = vec4(1); }", "GLSL"),
        ("#import common\n" + source(""), "preprocessor"),
    ],
)
def test_another_language_is_told_so(cache, text, cause):
    for read in bindcache.reflect, cache.create_program:
        with pytest.raises(bindcache.ShaderError, match=cause):
            read(text)


@pytest.fixture(params=["built-in", "wgpu-native", "dawn"])
def with_immediates(request, able):
    with bindcache.Cache(able.get(request.param)) as cache:
        yield cache


def test_immediates_are_set_by_name_for_each_draw(with_immediates):
    cache = with_immediates
    declarations = "struct Push { gain: f32, tint: vec4f } var<immediate> push: Push;"
    program = cache.create_program(painter(declarations, "push.gain * push.tint"))
    pipeline, push = painting(program), program.name("Push", "per-object")
    push.provide_list({"gain": 1, "tint": floats(RED, GREEN, BLUE)}, [0, 1, 2])
    assert draw(cache, pipeline, objects=[2, 0, 0, 1]) == [BLUE, RED, RED, GREEN]
    with pytest.raises(bindcache.NotFoundError, match='"Push" for object 3'):
        draw(cache, pipeline, objects=[3])
    with pytest.raises(bindcache.LayoutMismatchError, match="takes bytes"):
        push.provide_resource(cache.create_sampler())


def test_each_kernel_has_its_own_immediates(with_immediates):
    cache = with_immediates
    program = cache.create_program(f"""{OUT} var<immediate> a: f32; var<immediate> b: vec4f;
        {KERNEL} one() {{ out[0] = a; }} {KERNEL} two() {{ out[1] = b.w; }}
        {KERNEL} three() {{ out[2] = 3; }}""")
    program.name("a").provide(1)
    program.name("b").provide([0, 0, 0, 2])
    kernels = [kernel(program, name) for name in ("one", "two", "three")]
    assert run(cache, program, *kernels, count=3) == [1, 2, 3]


def test_the_engine_sets_immediates_that_have_no_name(able):
    engine = Engine(able["wgpu-native"])
    with bindcache.Cache(engine.device) as cache:
        pipeline = painting(cache.create_program(painter("var<immediate> tint: vec4f;", "tint")))

        def record(render):
            cache.wrap(render).bind(pipeline)
            render.set_immediates(0, floats(GREEN), 0, 16)
            render.draw(3)

        assert engine.render(record)[0] == GREEN


def test_a_range_holds_an_odd_number_of_halves():
    text = source("out[0] = f32(h.z);", group(0, "var<storage> h: vec3h"), "enable f16;")
    with bindcache.Cache(open_device("dawn", required_features=["shader-f16"])) as cache:
        program = cache.create_program(text)
        program.override("h", "dynamic-offset")
        name = program.name("h")
        name.provide_resource(buffer(cache, bytes(256) + name.pack([0, 0, 3])).range(256))
        assert run(cache, program) == [3]
