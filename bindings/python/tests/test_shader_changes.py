"""Reloads, ready groups and names, where each meets another."""

import bindcache
import pytest
from by_name import KERNEL, OUT, buffer, draw, f32, fragment, group, kernel, painting, run
from support import GREEN, RED

VERTEX = """
    struct Out { @builtin(position) at: vec4f, @location(0) @interpolate(flat) value: %s }
    @vertex fn vs(@builtin(vertex_index) i: u32) -> Out {
        return Out(vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0, 1), 1);
    }"""
FRAGMENT = """@fragment fn fs(@location(0) @interpolate(flat) value: %s) -> @location(0) vec4f {
        return vec4f(%s, 0, 1);
    }"""


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (1, 2, 0)])
def test_files_that_change_what_their_stages_pass_reload_together(cache, order):
    old = [VERTEX % "f32", *[FRAGMENT % ("f32", "value, 0")] * 2]
    new = [VERTEX % "u32", *[FRAGMENT % ("u32", "0, f32(value)")] * 2]
    programs = [cache.create_program(source) for source in old]
    pipelines = [painting(programs[0], fragment_program=each) for each in programs[1:]]
    for early in order[:-1]:
        with pytest.raises(bindcache.RejectedError):
            programs[early].reload(new[early])
        assert [draw(cache, each) for each in pipelines] == [[RED]] * 2
    programs[order[-1]].reload(new[order[-1]])
    assert [draw(cache, each) for each in pipelines] == [[GREEN]] * 2


def test_a_file_that_can_never_fit_holds_up_no_other_and_is_forgotten_at_its_next_reload(cache):
    vertex = cache.create_program(VERTEX % "f32")
    shading = cache.create_program(FRAGMENT % ("f32", "value, 0"))
    pipeline = painting(vertex, fragment_program=shading)
    with pytest.raises(bindcache.RejectedError):
        shading.reload(FRAGMENT % ("u32", "0, f32(value)"))
    vertex.reload(VERTEX % "f32" + "// Still a float.")
    with pytest.raises(bindcache.ShaderError):
        shading.reload("fn (")
    with pytest.raises(bindcache.RejectedError):
        vertex.reload(VERTEX % "u32")
    assert draw(cache, pipeline) == [RED]


def test_a_structs_name_stays_with_its_variable_when_a_reload_adds_another(cache):
    source = OUT + "struct Camera { x: f32 }" + KERNEL + "main() { out[0] = camera.x; }"
    variables = "var<uniform> camera: Camera", "var<uniform> previous: Camera"
    program = cache.create_program(source + group(0, variables[0]))
    program.name("Camera").provide({"x": 3})
    program.reload(source + group(0, *variables))
    assert run(cache, program) == [3]


def test_an_alias_can_have_another_reuse_than_the_name_that_its_variable_had(cache):
    source = OUT + group(0, "var<uniform> params: f32") + KERNEL + "main() { out[0] = params; }"
    program = cache.create_program(source)
    program.name("params").provide(1)
    program.alias("params", "mine")
    program.name("mine", "per-object").provide(2, 7)
    assert run(cache, program, objects=[7]) == [2]


@pytest.mark.parametrize("lights", [4, 4096])
def test_a_ready_group_counts_under_an_unused_variable_of_any_size(cache, lights):
    program = cache.create_program(
        OUT
        + group(0, f"var<storage> lights: array<vec4f, {lights}>", "var<uniform> sun: f32")
        + (KERNEL + "day() { out[0] = sun; }")
        + (KERNEL + "night() { out[0] = sun + lights[0].x; }")
    )
    program.name("sun").provide(1)
    day = kernel(program, "day")
    resources = [buffer(cache, bytes(16 * lights)), buffer(cache, f32(7), "uniform")]
    ready = cache.get_bind_group(program.group_layout("lights"), resources)
    program.name("lights", "per-object").provide_group(ready, 1)
    assert [run(cache, program, day, objects=each) for each in ([1, 0], [0, 1])] == [[1], [7]]


@pytest.mark.parametrize("texels", ["r32float", "rg32float"])
def test_a_ready_group_leaves_out_the_storage_texture_that_a_kernel_reads(cache, texels):
    program = cache.create_program(
        OUT
        + group(0, "var old: texture_2d<f32>", f"var next: texture_storage_2d<{texels}, write>")
        + (KERNEL + "store() { textureStore(next, vec2(0), vec4(5.)); }")
        + (KERNEL + "load() { out[0] = textureLoad(old, vec2(0), 0).x; }")
    )
    view = cache.create_texture(size=(1, 1), format=texels, usage="texture-binding|storage-binding")
    program.name("old").provide_group(cache.get_bind_group(program.group_layout("old"), [view] * 2))
    assert run(cache, program, kernel(program, "store"), kernel(program, "load")) == [5]


def test_one_ready_group_can_be_given_under_the_names_of_both_stages(cache):
    moved = (VERTEX % "f32").replace("0, 1), 1)", "0, 1), view.x)")
    vertex = cache.create_program(group(0, "var<uniform> view: vec4f") + moved)
    shading = cache.create_program(group(0, "var<uniform> camera: vec4f") + fragment("camera"))
    pipeline = painting(vertex, fragment_program=shading)
    green = buffer(cache, f32(0, 1, 0, 1), "uniform")
    ready = cache.get_bind_group(pipeline.group_layout("view"), [green])
    vertex.name("view").provide_group(ready)
    shading.name("camera").provide_group(ready)
    assert draw(cache, pipeline) == [GREEN]


def test_a_sampler_of_depth_can_be_made_to_filter_on_wgpu(devices):
    with bindcache.Cache(devices["wgpu-native"]) as cache:
        program = cache.create_program(
            OUT
            + group(
                0, "var color: texture_2d<f32>", "var depth: texture_depth_2d", "var s: sampler"
            )
            + KERNEL
            + """main() { out[0] = textureSampleLevel(color, s, vec2(.5), 0).x
                + textureSampleLevel(depth, s, vec2(.5), 0); }"""
        )
        program.override("s", "filtering")
        color = cache.create_texture(
            size=(2, 1), format="r8unorm", usage="texture-binding|copy-dst"
        )
        color.write(bytes([0, 255]))
        depth = cache.create_texture(size=(1, 1), format="depth32float", usage="texture-binding")
        linear = cache.create_sampler(mag_filter="linear", min_filter="linear")
        for name, resource in {"color": color, "depth": depth, "s": linear}.items():
            program.name(name).provide_resource(resource)
        assert run(cache, program) == [pytest.approx(0.5, abs=0.01)]


def test_an_immediate_of_three_halves_is_set():
    from conftest import open_device

    limits = {"max-immediate-size": 16}
    device = open_device("dawn", required_features=["shader-f16"], required_limits=limits)
    with bindcache.Cache(device) as cache:
        main = KERNEL + "main() { out[0] = f32(halves.z); }"
        program = cache.create_program("enable f16; var<immediate> halves: vec3h;" + OUT + main)
        program.name("halves").provide([1, 2, 3])
        assert run(cache, program) == [3]


def test_a_shaders_own_words_are_not_taken_for_another_threads_error(cache):
    with pytest.raises(bindcache.RejectedError, match="In wgpuLand"):
        cache.get_shader_module("fn main() { let x: u32 = 1.5; } // In wgpuLand this was fine")
    assert cache.stats().foreign_errors == 0
