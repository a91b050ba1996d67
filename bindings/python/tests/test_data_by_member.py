"""No padding by hand: the shader reads each member where Python and `member` put it."""

import bindcache
import numpy as np
import pytest
from by_name import KERNEL, OUT, buffer, group, painter, painting, run
from conftest import open_device
from support import GREEN, RED, as_colors

TYPES = """
struct Light { direction: vec3f, power: f32, kind: i32 }
struct Scene {
  time: f32, eye: vec3f, turn: mat3x3f, lights: array<Light, 2>, corners: array<vec3f, 2>,
  @align(64) @size(24) flags: vec2u, last: mat2x2f,
}"""
SCENE = {
    "time": 1,
    "eye": (2, 3, 4),
    "turn": np.arange(10, 19).reshape(3, 3),
    "lights": [
        {"direction": [20, 21, 22], "power": 23, "kind": -24},
        {"direction": [25, 26, 27], "power": 28, "kind": -29},
    ],
    "corners": [[30, 31, 32], [33, 34, 35]],
    "flags": [40, 41],
    "last": [50, 51, 52, 53],
}
READS = {
    "time": 1,
    "eye.z": 4,
    "turn[1][0]": 13,
    "turn[2].z": 18,
    "lights[0].power": 23,
    "lights[1].direction.y": 26,
    "lights[1].kind": -29,
    "corners[1].x": 33,
    "flags.y": 41,
    "last[1][0]": 52,
}
# With no padding, other number types, and the members in another order.
PLAIN = np.dtype(
    [
        ("last", "f8", (2, 2)),
        ("flags", "i8", 2),
        ("corners", "f4", (2, 3)),
        ("lights", [("kind", "i2"), ("power", "f4"), ("direction", "f4", 3)], 2),
        ("turn", "f4", (3, 3)),
        ("eye", ">f4", 3),
        ("time", "u1"),
    ]
)


def reading(cache, declarations, reads, first=""):
    body = "".join(f"out[{n}] += f32({path});" for n, path in enumerate(reads))
    return cache.create_program(f"{first}{OUT}{declarations}{KERNEL} main() {{ {body} }}")


@pytest.fixture
def scene(cache):
    return reading(cache, TYPES + group(0, "var<uniform> u: Scene"), [f"u.{it}" for it in READS])


def plain(count):
    rows = np.zeros(count, PLAIN)
    for field in set(SCENE) - {"lights"}:
        rows[field] = np.reshape(SCENE[field], PLAIN[field].shape)
    rows["lights"] = [(it["kind"], it["power"], it["direction"]) for it in SCENE["lights"]]
    return rows


def test_a_dict_and_any_structured_array_are_placed_by_member(cache, scene):
    name = scene.name("Scene", "per-object")
    name.provide(SCENE, 0)
    name.provide_bytes(SCENE, 1)
    name.provide(plain(1), 2)
    name.provide_list(plain(2), [3, 4])
    name.provide_list([SCENE, plain(1)[0]], [5, 6])
    name.provide_list({**SCENE, "lights": plain(1)["lights"][0], "time": [0, 2]}, [7, 8])
    exact = np.frombuffer(name.pack(SCENE), name.dtype)
    name.provide_bytes(exact, 9)
    name.provide_list(exact, [10])
    assert run(cache, scene, count=10, objects=range(11)) == [11 * it for it in READS.values()]


def test_a_member_is_found_by_its_path(cache, scene):
    data = bytearray(scene.member("u").bytes)
    for path, value in READS.items():
        member = scene.member(f"Scene.{path}")
        kind = "i4" if "kind" in path else "u4" if "flags" in path else "f4"
        data[member.offset : member.offset + member.bytes] = np.array(value, kind).tobytes()
    scene.name("u").provide_bytes(data)
    assert run(cache, scene, count=10) == list(READS.values())
    assert scene.name("u").dtype.fields["flags"][1] == scene.member("u.flags").offset == 192
    assert (scene.member("u.turn").bytes, scene.member("u.turn[2]").bytes) == (48, 12)

    for path, error, message in [
        (
            "u.lights[1].colour",
            bindcache.NotFoundError,
            'no member "colour"; it has direction, power',
        ),
        ("u.lights[2]", bindcache.NotFoundError, "array<Light, 2> has no element 2"),
        ("u.eye.w", bindcache.NotFoundError, "has no element 3"),
        ("u.time[0]", bindcache.NotFoundError, "f32 has no elements"),
        ("u.lights[-1]", bindcache.InvalidArgumentError, "expected `.member` or"),
        ("v.time", bindcache.NotFoundError, 'nothing is named "v"'),
    ]:
        with pytest.raises(error, match=message):
            scene.member(path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tiem": 1}, "u: there is no member 'tiem'; Scene has time, eye"),
        ({"eye": [1, 2]}, r"u.eye: expected shape \(3,\), got \(2,\)"),
        ({"eye": 1}, r"u.eye: expected shape \(3,\), got \(\)"),
        ({"turn": np.eye(4)}, r"u.turn: expected shape \(3, 3\)"),
        ({"flags": [1, -1]}, "u.flags: uint32 cannot hold -1"),
        ({"flags": [1, 0.5]}, "u.flags: uint32 cannot hold 0.5"),
        ({"time": 1e60}, "u.time: float32 cannot hold"),
        ({"time": "1"}, "u.time: expected numbers"),
        ({"corners": [[1, 2, 3], [4]]}, "u.corners: "),
        ({"lights": SCENE["lights"][:1]}, "u.lights: expected 2 items, got 1"),
        (
            {"lights": [SCENE["lights"][0], {"power": 1}]},
            r"u.lights\[1\]: .*'direction' is missing",
        ),
        ({"lights": np.zeros(2, [("colour", "f4")])}, "u.lights: there is no member 'colour'"),
        ({"lights": 3}, "u.lights: Light takes a dict or a structured array, got int"),
    ],
)
def test_a_wrong_member_is_named(change, message):
    with bindcache.Cache(backend="null") as cache:
        name = reading(cache, TYPES + group(0, "var<uniform> u: Scene"), []).name("u")
        with pytest.raises(bindcache.LayoutMismatchError, match=message):
            name.provide({**SCENE, **change})


def test_an_array_of_run_time_length_is_as_long_as_its_value(cache):
    variables = group(0, "var<storage> points: array<vec3f>", "var<storage> list: List")
    reads = ["arrayLength(&points)", "points[2].y", "arrayLength(&list.all)", "list.all[1].kind"]
    program = reading(
        cache, TYPES + "struct List { count: u32, all: array<Light> }" + variables, reads
    )
    points, lights = program.name("points"), program.name("list")
    assert points.dtype.itemsize == 16
    points.provide_resource(buffer(cache, points.pack(np.arange(9).reshape(3, 3))))
    lights.provide_resource(buffer(cache, lights.pack({"count": 2, "all": SCENE["lights"]})))
    assert run(cache, program, count=4) == [3, 7, 2, -29]
    assert program.member("list.all[100].power").offset == 16 + 3200 + 12


@pytest.mark.parametrize("engine", ["built-in", "wgpu-native", "dawn"])
def test_halves_are_placed_rightly(engine):
    device = None if engine == "built-in" else open_device(engine, required_features=["shader-f16"])
    types = "struct Halves { a: f16, b: vec3h, c: f16, d: mat3x3h, e: f32 }"
    reads = ["h.a", "h.b.z", "h.c", "h.d[2].y", "h.e"]
    with bindcache.Cache(device) as cache:
        program = reading(cache, types + group(0, "var<storage> h: Halves"), reads, "enable f16;")
        name = program.name("h")
        data = name.pack({"a": 0.5, "b": [1, 2, 3], "c": 4, "d": range(10, 19), "e": 5})
        name.provide_resource(buffer(cache, data))
        assert (len(data), run(cache, program, count=5)) == (48, [0.5, 3, 4, 17, 5])


def test_an_aligned_struct_in_another_is_placed_as_each_device_has_it(cache, any_device, devices):
    types = "struct Inner { @align(32) x: vec4f } struct Outer { a: f32, inner: Inner, b: f32 }"
    declarations = types + group(0, "var<uniform> u: Outer")
    program = reading(cache, declarations, ["u.inner.x.x", "u.b"])
    program.name("u").provide({"a": 1, "inner": {"x": [2, 0, 0, 0]}, "b": 3})
    assert run(cache, program, count=2) == [2, 3]
    assert program.member("u.inner").offset == (32 if any_device is devices["dawn"] else 16)
    assert "Dawn has others" in bindcache.reflect(declarations)["warning"]
    assert "warning" not in bindcache.reflect(declarations.replace("inner:", "@align(32) inner:"))


def test_the_type_of_a_name_follows_a_reload_and_outlives_the_program(cache):
    def declare(members):
        return f"struct U {{ {members} }}" + group(0, "var<uniform> u: U")

    program = reading(cache, declare("a: f32, b: f32"), ["u.b"])
    program.alias("u", "settings")
    name = program.name("settings")
    assert name.dtype.names == ("a", "b")
    program.reload(OUT + declare("b: f32, a: f32") + KERNEL + "main() { out[0] = u.b; }")
    name.provide({"a": 1, "b": 2})
    assert run(cache, program) == [2]
    out = program.name("out")
    program.release()
    assert (name.dtype.names, out.dtype) == (("b", "a"), np.float32)


def test_an_object_array_takes_its_elements_by_member(cache):
    declarations = "struct Item { gain: f32, color: vec3f }" + group(
        0, "var<storage> items: array<Item>"
    )
    source = painter(declarations, "vec4(items[at.pixel].gain * items[at.pixel].color, 1)")
    program = cache.create_program(
        source.replace("fs()", "fs(at: Point)").replace("f32(pixel)", "0")
    )
    items = program.name("items", "per-object")
    items.provide_list({"gain": [0.5, 0.25], "color": [[2, 0, 0], [0, 4, 0]]}, [7, 8])
    pipeline = painting(program)
    target = cache.create_texture(
        size=(4, 1), format="rgba8unorm", usage="render-attachment|copy-src"
    )
    for instance, color in (8, GREEN), (7, RED):
        with cache.begin_render_pass(colors=[target]) as render:
            render.draw_objects(pipeline, [instance], count=3)
        assert as_colors(target.read(16))[0] == color
