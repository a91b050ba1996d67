"""What C says in a chained struct is a plain key of the dict."""

import importlib

import bindcache
import pytest
from support import BLUE, CLEAR, ENTRIES, GREEN, RED, SHADER, TARGETS, VERTEX, WHITE, Stage, row

OUTSIDE = SHADER.replace("vec2f())", "vec2f(2))")


def attach(package, features=(), **adapter):
    adapter = importlib.import_module(package).gpu.request_adapter_sync(**adapter)
    return bindcache.Cache(adapter.request_device_sync(required_features=list(features)))


def test_the_device_info_tells_the_generation_and_what_it_offers(devices):
    offers = {}
    for name, device in devices.items():
        with bindcache.Cache(device) as cache:
            info = cache.device_info()
        assert info.generation == "stable"
        offers[name] = info.capabilities
    assert offers["wgpu-native"] == {"creation", "read-back", "glsl"}
    assert offers["dawn"] == {"creation", "read-back", "external-textures", "newer-values"}
    assert offers["built-in"] >= {"texture-tables", "border-colors", "polygon-lines", "swizzles"}


def test_a_border_colour_is_drawn():
    with bindcache.Cache() as cache:
        stage = Stage(cache)
        border = {"address_mode_u": "clamp-to-border", "sampler_border_color": "opaque-white"}
        assert cache.get_sampler(**border) == cache.get_sampler(**border)
        key = [stage.tint(GREEN), stage.texture(RED), cache.create_sampler(**border)]
        group = cache.get_bind_group(stage.layout, key)
        assert stage.draw(group, pipeline=stage.make_pipeline(OUTSIDE, stage.layout)) == row(GREEN)


@pytest.mark.parametrize("device", ["built-in", "wgpu-native"])
def test_a_program_s_pipeline_takes_a_polygon_mode(device):
    shader = VERTEX + "@fragment fn fs() -> @location(0) vec4f { return vec4f(1); }"
    # The triangle covers the whole target, and its corners lie outside.
    shader = shader.replace(
        "vec4f(x, f32(corner % 2) * 2 - 1,", "vec4f(x * 64 + 48, f32(corner % 2) * 16 - 8,"
    )
    cache = bindcache.Cache() if device == "built-in" else attach("wgpu", ["polygon-mode-point"])
    with cache:
        stage, program = Stage(cache), cache.create_program(shader)
        for mode, expected in [("fill", WHITE), ("point", CLEAR)]:
            pipeline = program.create_render_pipeline(
                primitive={"polygon_mode": mode}, fragment={"targets": TARGETS}
            )
            with stage.begin() as render:
                render.bind(pipeline)
                render.draw(3)
            assert stage.pixels() == [expected] * 4


@pytest.mark.parametrize("device", ["built-in", "dawn"])
def test_a_swizzle_is_drawn(device):
    features = ["texture-component-swizzle"]
    with bindcache.Cache() if device == "built-in" else attach("wgpudawn", features) as cache:
        stage = Stage(cache)
        views = [
            stage.texture(RED).create_view(swizzle=it) for it in ("0r01", {"r": "g", "b": "r"})
        ]
        keys = ([stage.white, view, stage.sampler] for view in views)
        groups = [cache.get_bind_group(stage.layout, key) for key in keys]
        assert stage.draw(*groups) == row(GREEN, BLUE)


def test_glsl_is_keyed_by_its_defines_and_drawn(devices):
    code = "#version 450\nlayout(location = 0) out vec4 c; void main() { c = vec4(R, 0, B, 1); }"
    with bindcache.Cache(devices["wgpu-native"]) as cache:
        stage = Stage(cache)
        for red, blue, expected in [("1", "0", RED), ("0", "1", BLUE)]:
            defines = {"R": red, "B": blue}
            module = cache.get_shader_module(code, glsl_stage="fragment", defines=defines)
            assert cache.get_shader_module(code, glsl_stage="fragment", defines=defines) is module
            pipeline = cache.get_render_pipeline(
                layout=cache.get_pipeline_layout(bind_group_layouts=[stage.layout]),
                vertex={"module": cache.get_shader_module(VERTEX)},
                fragment={"module": module, "targets": TARGETS},
            )
            assert stage.draw(stage.group(GREEN), pipeline=pipeline) == row(expected)
        with pytest.raises(bindcache.InvalidArgumentError, match="glsl_stage"):
            cache.get_shader_module(code, defines=defines)


def test_an_external_texture_s_layout_is_cached_and_takes_a_view_on_dawn(devices):
    entries = [*ENTRIES]
    entries[1] = {"binding": 1, "visibility": "FRAGMENT", "external_texture": True}
    shader = SHADER.replace("texture_2d<f32>", "texture_external")
    shader = shader.replace("textureSample(", "textureSampleBaseClampToEdge(")
    with bindcache.Cache(devices["dawn"]) as cache:
        stage, layout = Stage(cache), cache.create_layout(entries=entries)
        assert cache.create_layout(entries=entries) == layout != stage.layout
        group = cache.get_bind_group(layout, stage.key(BLUE))
        assert stage.draw(group, pipeline=stage.make_pipeline(shader, layout)) == row(BLUE)
    with (
        bindcache.Cache(devices["wgpu-native"]) as cache,
        pytest.raises(bindcache.UnsupportedError, match="external textures"),
    ):
        cache.create_layout(entries=entries)


def test_compatibility_mode_gets_a_texture_s_binding_dimension():
    entry = {"binding": 0, "visibility": "FRAGMENT", "texture": {"view_dimension": "cube"}}
    faces = {"size": (1, 1, 6), "format": "rgba8unorm", "usage": "texture-binding"}
    with attach("wgpudawn", feature_level="compatibility") as cache:
        layout = cache.create_layout(entries=[entry])
        with pytest.raises(bindcache.RejectedError, match=r"(?i)dimension"):
            cache.get_bind_group(
                layout, [cache.create_texture(**faces).create_view(dimension="cube")]
            )
        cube = cache.create_texture(**faces, texture_binding_view_dimension="cube")
        assert cache.get_bind_group(layout, [cube])


def test_a_newer_enum_value_goes_to_dawn_and_is_refused_where_it_would_abort(any_device, devices):
    snorm_10_10_10_2, nonsense = 42, 999
    shader = SHADER.replace("fn vs(", "fn vs(@location(0) normal: vec4f, ")
    with bindcache.Cache(any_device) as cache:
        stage = Stage(cache)

        def request(number):
            attribute = {"format": number, "shader_location": 0}
            slot = {"array_stride": 4, "attributes": [attribute]}
            return stage.make_pipeline(shader, stage.layout, buffers=[slot])

        if any_device is devices["dawn"]:
            assert request(snorm_10_10_10_2) is request(snorm_10_10_10_2)
            with pytest.raises(bindcache.InvalidArgumentError, match="999 is invalid"):
                request(nonsense)
        else:
            with pytest.raises(bindcache.InvalidArgumentError, match="vertex format"):
                request(snorm_10_10_10_2)


def test_none_unsets_a_group(stage):
    with pytest.raises(bindcache.RejectedError), stage.begin() as render:
        render.set_pipeline(stage.pipeline)
        render.set_bind_group(0, stage.group(RED))
        render.set_bind_group(0, None)
        render.draw(3)
    with stage.begin() as render:
        render.set_pipeline(stage.pipeline)
        render.set_bind_group(0, stage.group(RED))
        render.set_bind_group(1, None)
        render.draw(3)
    assert stage.pixels() == row(RED)
