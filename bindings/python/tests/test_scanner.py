"""What reflection says without a device."""

import bindcache
import pytest
from bindcache import reflect
from by_name import KERNEL, group


def test_each_entry_point_has_its_variables_overrides_inputs_and_workgroup():
    shader = reflect(f"""
        {group(5, "var<uniform> view: View", "var<storage> weights: array<vec3h>")}
        struct View {{ turn: mat3x3f }} alias Corner = Vertex; const SIDE = 4;
        struct Vertex {{ @location(SIDE - 1) at: vec3f, @builtin(instance_index) index: u32 }}
        @id(7) override width: u32 = 2 * SIDE; override gain = 0.5; override height: u32;
        override area = width * width; var<workgroup> tile: array<f32, area>;
        @vertex fn vs(corner: Corner, @location(0) uv: vec2<u32>) -> @builtin(position) vec4f {{
            return vec4(view.turn * corner.at, gain);
        }}
        @compute @workgroup_size(SIDE * 2, height / 2) fn blur() {{ tile[0] = f32(weights[0].x); }}
    """)
    assert shader["interfaces"] == {
        "vs": {
            "stage": "vertex",
            "variables": ["view"],
            "overrides": ["gain"],
            "inputs": [
                {"name": "at", "location": 3, "type": "vec3<f32>"},
                {"name": "uv", "location": 0, "type": "vec2<u32>"},
            ],
            "builtins": ["instance_index"],
            "workgroup_size": None,
        },
        "blur": {
            "stage": "compute",
            "variables": ["weights"],
            "overrides": ["width", "height", "area"],
            "inputs": [],
            "builtins": [],
            "workgroup_size": [8, "height / 2", 1],
        },
    }
    assert shader["overrides"] == {
        "width": {"id": 7, "type": "u32", "required": False, "default": 8},
        "gain": {"id": None, "type": "f32", "required": False, "default": 0.5},
        "height": {"id": None, "type": "u32", "required": True, "default": None},
        "area": {"id": None, "type": "u32", "required": False, "default": 64},
    }
    weights = {"group": 0, "binding": 1, "kind": "read-only-storage", "type": "array<vec3<f16>>"}
    assert shader["variables"]["weights"] == weights
    array = {"size": 8, "align": 8, "element": "vec3<f16>", "count": None, "stride": 8}
    assert shader["types"]["array<vec3<f16>>"] == array


@pytest.mark.parametrize(
    ("body", "is_used"),
    [
        ("let v = 1; _ = v;", False),
        ("let v = v;", True),
        ("{ let v = 1; } _ = v;", True),
        ("for (var v = 0; v < 2; v++) { _ = v; }", False),
        ("for (var v = 0; v < 2; v++) { if v > 0 { } } _ = v;", True),
        ("loop { let v = 1; continuing { break if v > 0; } }", False),
        ("var<function> v: array<f32, 2>; v[0] = 1;", False),
        ("var s: S; _ = s.v; /* v /* v */ v */ // v\n", False),
        ("_ = shadowed(1);", False),
        ("_ = 1e1 + far();", True),
        ("@future(v) { } unless (1) { }", False),
        ("unless (v) { }", True),
    ],
)
def test_a_variable_is_used_where_its_name_stands_for_it(body, is_used):
    shader = reflect(f"""enable what_comes_next; requires more; pragma unheard.of(1);
        {KERNEL} main() {{ {body} }} struct S {{ v: f32 }} {group(0, "var<uniform> v: f32")}
        fn shadowed(v: f32) -> f32 {{ return v; }}
        fn far() -> f32 {{ return near(); }} fn near() -> f32 {{ return v; }}""")
    assert shader["interfaces"]["main"]["variables"] == ["v"] * is_used
    assert "what_comes_next" in shader["warning"]


@pytest.mark.parametrize(
    ("body", "is_filtered"),
    [
        ("_ = textureSampleLevel((t), s, vec2f(), 0);", True),
        ("_ = textureGather(1, t, s, vec2f());", True),
        ("let a = t; let b = s; _ = textureSampleLevel(a, b, vec2f(), 0);", True),
        ("outer(array<f32, 2>(1, 2), s, t, other);", True),
        ("outer(array<f32, 2>(1, 2), s, other, t);", False),
        ("let a = 1; test(a < 2, t, s, a > 3);", True),
    ],
)
def test_a_texture_is_followed_to_its_sampler(body, is_filtered):
    textures = group(0, "var t: texture_2d<f32>", "var other: texture_2d<f32>", "var s: sampler")
    shader = reflect(f"""{textures} {KERNEL} main() {{ {body} }} alias T = texture_2d<f32>;
        fn outer(n: array<f32, 2>, s: sampler, first: T, t: T) {{ test(true, first, s, true); }}
        fn test(a: bool, t: T, s: sampler, b: bool) {{ _ = textureSampleLevel(t, s, vec2f(), 0); }}""")
    found = shader["groups"][0]["bindings"][0]["sample_type"]
    assert found == ("float" if is_filtered else "unfilterable-float")


@pytest.mark.parametrize(
    ("length", "count"),
    [
        ("2 + 3 * 4 - 10 / 4 % 3", 12),
        ("(1u << 4) | (0xFu >> 2)", 19),
        ("1 << 2", 4),
        ("~-4 & 7", 3),
        ("u32(ceil(HALF * 5)) + u32(0x1.8p1) + u32(1e+1f)", 16),
        ("u32(SEVEN / 2 * 2)", 7),
        ("select(1, 2, SIZE.x < SIZE.y && !false)", 2),
        ("SIZE.yx.x * dot(SIZE, vec2(1u))", 28),
        ("TILE.sides[1] + Tile().count + Count(2.9)", 8),
        ("u32(mix(1.0, 3.0, 0.5)) + bitcast<u32>(3i)", 5),
        ("clamp(firstLeadingBit(1024u), 1, countOneBits(255u))", 8),
        ("u32(mat2x2(1, 2, 3, 4)[1].x + length(vec2(3, 4)))", 8),
    ],
)
def test_a_length_is_any_constant_expression(length, count):
    shader = reflect(f"""{group(0, f"var<storage> a: array<f32, {length}>")}
        const HALF = .5; const SEVEN: f32 = 7; const SIZE = vec2u(3, 4); alias Count = u32;
        struct Tile {{ count: u32, sides: array<u32, 2> }} const TILE = Tile(1, array(5, 6));
        const UNUSED = determinant(mat2x2f());""")
    assert shader["variables"]["a"]["type"] == f"array<f32, {count}>"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("fn f() {\n if true { }", "1:8: this `{` is never closed"),
        ("const a = 1\nconst b = 2;", "2:1: expected `;`"),
        ("struct S { a: f32; }", "1:18: expected `,`"),
        ("var<uniform> u: f32;", "1:14: `u` needs `@group` and `@binding`"),
        (
            "struct S { s: S }" + group(0, "var<uniform> u: S"),
            "1:15: `S` is not a type, or contains",
        ),
        (group(0, "var<uniform> u: Missing"), "1:39: `Missing` is not a type"),
        (group("1 / 0", "var s: sampler"), "1:8: a layout depends on this value"),
        ("const a = 1; fn a() {}", "1:17: `a` is declared twice"),
        ("fn f() { let a = 1 let b = 2; }", "1:20: expected `;`"),
        ("hello world;", "1:1: expected a declaration"),
    ],
)
def test_a_mistake_has_its_place(text, message):
    with pytest.raises(bindcache.ShaderError) as caught:
        reflect(text, "x.wgsl")
    assert str(caught.value).startswith(f"x.wgsl:{message}")


def test_work_that_multiplies_is_bounded():
    variables = group(0, *(f"var {'long' * 9}{n}: sampler" for n in range(1000)))
    uses = "".join(f"_ = {'long' * 9}{n};" for n in range(1000))
    kernels = "".join(f"{KERNEL} k{n}() {{ all_(); }}" for n in range(1000))
    with pytest.raises(bindcache.LimitError, match="steps"):
        reflect(f"{variables} fn all_() {{ {uses} }} {kernels}")


def nested_constants():
    constants = (f"const c{n + 1}={'array(' * 100}c{n}{')' * 100};" for n in range(1400))
    return "".join(constants) + "const c0 = 1;"


def many_members():
    members = ",".join(f"m{n}:f32" for n in range(30_000))
    return f"struct S {{ {members} }} const s = S(); const t = array({'s.m29999,' * 30_000});"


@pytest.mark.parametrize(
    ("make", "outcome"),
    [
        (lambda: "a;" * 100_000 + "fn f() {}", "1:1: expected global item"),
        (nested_constants, "nested types"),
        (many_members, "steps"),
        (lambda: f"alias A = {'a<1,' * 20_000}1{'>' * 400};", "expected `>`"),
        (lambda: f"const a = {'b<1,' * 20_000}1;", "nested expressions"),
        (lambda: f"const {'a' * 2000} = 1;", "longer than 1024"),
    ],
)
def test_an_outlandish_source_is_read_or_refused(make, outcome):
    with bindcache.Cache(backend="null") as cache, pytest.raises(bindcache.Error, match=outcome):
        cache.create_program(make())
