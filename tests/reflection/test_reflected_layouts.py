"""wgpu-native and Dawn accept pipelines and resources on the layouts that bc_reflect describes."""

import ctypes
import json
import os
import re
from collections.abc import Mapping

import numpy as np
import pygfx as gfx
import pytest
import wgpu
import wgpudawn
from pygfx.renderers.wgpu.engine.pipeline import PIPELINE_CACHE, SHADER_CACHE

library = ctypes.CDLL(os.environ["BINDCACHE_LIBRARY"])
library.bc_reflect.argtypes = [ctypes.c_char_p, ctypes.c_size_t, ctypes.c_char_p]
library.bc_reflect.restype = ctypes.c_char_p
library.bc_last_error.restype = ctypes.c_char_p

ENTRY_FIELDS = {
    "buffer": ["type", "has_dynamic_offset", "min_binding_size"],
    "sampler": ["type"],
    "texture": ["sample_type", "view_dimension", "multisampled"],
    "storage-texture": ["access", "format", "view_dimension"],
}


def reflected_layouts(device, code):
    source = code.encode()
    text = library.bc_reflect(source, len(source), None)
    assert text, library.bc_last_error().decode()
    groups = {group["index"]: group["bindings"] for group in json.loads(text)["groups"]}
    return [
        device.create_bind_group_layout(entries=[layout_entry(b) for b in groups.get(index, [])])
        for index in range(max(groups, default=-1) + 1)
    ]


def layout_entry(binding):
    kind = binding["kind"]
    return {
        "binding": binding["binding"],
        "visibility": sum(wgpu.ShaderStage[stage.upper()] for stage in binding["visibility"]),
        kind.replace("-", "_"): {field: binding[field] for field in ENTRY_FIELDS[kind]},
    }


@pytest.fixture(scope="module", params=[wgpu, wgpudawn], ids=["wgpu-native", "dawn"])
def device(request):
    adapter = request.param.gpu.request_adapter_sync()
    return adapter.request_device_sync(required_features=["float32-filterable"])


def image():
    return gfx.Texture(np.ones((4, 4, 4), np.uint8), dim=2)


def positions():
    return gfx.Geometry(positions=np.eye(3, dtype=np.float32))


def mesh(material):
    return gfx.Mesh(gfx.box_geometry(), material)


OBJECTS = {
    "mesh-basic": lambda: mesh(gfx.MeshBasicMaterial()),
    "mesh-phong": lambda: mesh(gfx.MeshPhongMaterial(map=image())),
    "mesh-standard": lambda: mesh(gfx.MeshStandardMaterial(map=image(), normal_map=image())),
    "line": lambda: gfx.Line(positions(), gfx.LineMaterial()),
    "line-dashed": lambda: gfx.Line(positions(), gfx.LineMaterial(dash_pattern=[1, 1])),
    "points": lambda: gfx.Points(positions(), gfx.PointsMaterial()),
    "points-marker": lambda: gfx.Points(positions(), gfx.PointsMarkerMaterial()),
    "text": lambda: gfx.Text(text="bindcache", material=gfx.TextMaterial()),
}


def plain(value):
    """A descriptor without the struct classes of wgpu-py, so that Dawn takes it too."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items() if item is not None}
    return [plain(item) for item in value] if isinstance(value, list) else value


def strict_wgsl(code):
    """Dawn demands two things that pygfx leaves out. Neither touches a binding."""
    integer_varying = r"(@location\(\d+\))(?=\s*\w+\s*:\s*(vec\d<)?[iu]32>?,)"
    start = code.index("struct Varyings")
    end = code.index("}", start)
    varyings = re.sub(integer_varying, r"\1 @interpolate(flat)", code[start:end])
    return "diagnostic(off, derivative_uniformity);" + code[:start] + varyings + code[end:]


@pytest.fixture(scope="module", params=OBJECTS)
def pygfx_pipelines(request):
    """The WGSL and the descriptor of each pipeline that pygfx makes to draw one object."""
    renderer = gfx.WgpuRenderer(gfx.Texture(dim=2, size=(8, 8, 1), format="rgba8unorm"))
    device_type = type(renderer.device)
    create_module = device_type.create_shader_module
    create_pipeline = device_type.create_render_pipeline
    sources, pipelines = {}, []

    def record_module(self, **descriptor):
        module = create_module(self, **descriptor)
        sources[module] = descriptor["code"]
        return module

    def record_pipeline(self, **descriptor):
        if descriptor.get("fragment"):
            pipelines.append((sources[descriptor["vertex"]["module"]], plain(descriptor)))
        return create_pipeline(self, **descriptor)

    thing, light = OBJECTS[request.param](), gfx.DirectionalLight()
    thing.receive_shadow = light.cast_shadow = True
    light.local.z = 1
    with pytest.MonkeyPatch.context() as patch:
        for cache in (SHADER_CACHE, PIPELINE_CACHE):
            patch.setattr(cache, "get", lambda key: None)
        patch.setattr(device_type, "create_shader_module", record_module)
        patch.setattr(device_type, "create_render_pipeline", record_pipeline)
        renderer.render(gfx.Scene().add(thing, light), gfx.OrthographicCamera(), flush=False)
    assert pipelines
    return pipelines


def test_pipelines_of_pygfx_build_on_reflected_layouts(device, pygfx_pipelines):
    for code, descriptor in pygfx_pipelines:
        layouts = reflected_layouts(device, code)
        assert layouts
        module = device.create_shader_module(code=strict_wgsl(code))
        device.create_render_pipeline(
            **{
                **descriptor,
                "layout": device.create_pipeline_layout(bind_group_layouts=layouts),
                "vertex": {**descriptor["vertex"], "module": module},
                "fragment": {**descriptor["fragment"], "module": module},
            }
        )


def view(texture_format, samples=1, usage="TEXTURE_BINDING|RENDER_ATTACHMENT"):
    return lambda device: device.create_texture(
        size=(4, 4, 1), format=texture_format, sample_count=samples, usage=usage
    ).create_view()


def sampler(**descriptor):
    return lambda device: device.create_sampler(**descriptor)


def buffer(size):
    return lambda device: {"buffer": device.create_buffer(size=size, usage="STORAGE|UNIFORM")}


DEPTH = view("depth32float")
LINEAR = sampler(mag_filter="linear")
COMPARING = sampler(compare="less", mag_filter="linear")

# A function body, then each declaration with a resource that the body can legally use.
USES = {
    "unused": ("", {"var t: texture_2d<f32>": DEPTH, "var s: sampler": LINEAR}),
    "named-but-not-read": (
        "_ = t; let p = &b;",
        {"var t: texture_2d<f32>": DEPTH, "var<uniform> b: f32": buffer(4)},
    ),
    "loaded": ("_ = textureLoad(t, vec2(0), 0);", {"var t: texture_2d<f32>": DEPTH}),
    "multisampled": (
        "_ = textureLoad(t, vec2(0), 0);",
        {"var t: texture_multisampled_2d<f32>": view("rgba8unorm", samples=4)},
    ),
    "filtered": (
        "_ = textureSampleLevel(t, s, vec2(0.0), 0.0);",
        {"var t: texture_2d<f32>": view("rgba8unorm"), "var s: sampler": LINEAR},
    ),
    "depth-with-both-samplers": (
        """_ = textureSampleLevel(t, s, vec2(0.0), 0);
        _ = textureSampleCompareLevel(t, c, vec2(0.0), 0.5);""",
        {
            "var t: texture_depth_2d": DEPTH,
            "var s: sampler": sampler(),
            "var c: sampler_comparison": COMPARING,
        },
    ),
    "one-sampler-for-integers-and-floats": (
        "_ = textureGather(0, i, s, vec2(0.0)); _ = textureGather(0, t, s, vec2(0.0));",
        {
            "var i: texture_2d<u32>": view("r32uint"),
            "var t: texture_2d<f32>": DEPTH,
            "var s: sampler": sampler(),
        },
    ),
    "run-time-length": (
        "b[0] = vec3f(f32(arrayLength(&c.rest)));",
        {
            "var<storage, read_write> b: array<vec3f>": buffer(16),
            "var<storage> c: Tail": buffer(32),
        },
    ),
    "storage-texture": (
        "textureStore(t, vec2(0), textureLoad(t, vec2(1)));",
        {"var t: texture_storage_2d<r32float, read_write>": view("r32float", 1, "STORAGE_BINDING")},
    ),
}


@pytest.mark.parametrize("use", USES)
def test_a_reflected_layout_takes_what_the_shader_can_use(device, use):
    body, variables = USES[use]
    code = "struct Tail { head: vec4f, rest: array<f32> }"
    code += "".join(f"@group(2) @binding({i}) {text};" for i, text in enumerate(variables))
    code += f"@compute @workgroup_size(1) fn main() {{ {body} }}"
    layouts = reflected_layouts(device, code)
    device.create_compute_pipeline(
        layout=device.create_pipeline_layout(bind_group_layouts=layouts),
        compute={"module": device.create_shader_module(code=code), "entry_point": "main"},
    )
    entries = [
        {"binding": i, "resource": make(device)} for i, make in enumerate(variables.values())
    ]
    device.create_bind_group(layout=layouts[2], entries=entries)
