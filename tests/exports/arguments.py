"""Good arguments for every export, found from each parameter's type and name.

An export whose parameters fit none of these rules fails its test until a rule is added.
"""

import ctypes
from functools import cached_property

import wgpu
from bindcache import _abi
from bindcache._library import ctype, library
from wgpu.backends.wgpu_native import _ffi

C = library()
WGSL = b"""
    @group(0) @binding(0) var<uniform> tint: vec4f;
    @vertex fn vs() -> @builtin(position) vec4f { return vec4f(); }
    @compute @workgroup_size(1) fn cs() {}"""

DEVICE = wgpu.gpu.request_adapter_sync().request_device_sync()
_NATIVE = ctypes.CDLL(_ffi.lib_path)
LOADER = ctype("bc_proc_loader")(
    lambda name, _: ctypes.cast(getattr(_NATIVE, name.decode(), None), ctypes.c_void_p).value
)


def address(engine_object):
    return int(_ffi.ffi.cast("uintptr_t", engine_object._internal))


def made(result):
    assert result, C.bc_last_error()
    return result


def can_grow(struct):
    return next(iter(_abi.STRUCTS[struct].items())) == ("size", "uint32_t")


class World:
    """A cache on wgpu-native, with one of each thing, made when it is first wanted."""

    def __init__(self, folder, function):
        self.folder, self.alive = folder, []
        # wgpu-py cannot ask for the limit that tables need, so those take the built-in device.
        if "texture_table" in function:
            self.cache = made(C.bc_create(None))
        else:
            self.cache = made(C.bc_attach(address(DEVICE), LOADER, None, None))

    def hold(self, value):
        self.alive.append(value)
        return value

    def struct(self, name, /, **fields):
        value = self.hold(ctype(name)(**fields))
        if can_grow(name):
            value.size = ctypes.sizeof(value)
        return value

    def at(self, name, /, **fields):
        return ctypes.addressof(self.struct(name, **fields))

    def words(self, *values):
        return self.hold((ctypes.c_uint64 * 1024)(*values))

    def descriptor(self, name):
        """A descriptor that the device accepts."""
        struct, at = self.struct, self.at
        fields = {
            "bc_config": lambda: {"backend": 1},
            "bc_buffer_descriptor": lambda: {"usage": 0x7C, "size": 256},
            "bc_texture_descriptor": lambda: {"usage": 0x17, "size": (1, 1, 1), "format": 22},
            "bc_bind_group_layout_descriptor": lambda: {
                "entry_count": 1,
                "entries": at("bc_bind_group_layout_entry", visibility=4, buffer=(None, 2)),
            },
            "bc_bind_group_descriptor": lambda: {
                "layout": self.object("WGPUBindGroupLayout"),
                "entry_count": 1,
                "entries": at("bc_bind_group_entry", buffer=self.object("WGPUBuffer"), size=16),
            },
            "bc_shader_module_descriptor": lambda: {
                "next_in_chain": at(
                    "bc_shader_source_wgsl", chain=(None, 2), code=(WGSL, len(WGSL))
                )
            },
            "bc_compute_pipeline_descriptor": lambda: {
                "compute": struct("bc_compute_state", module=self.object("WGPUShaderModule"))
            },
            "bc_render_pipeline_descriptor": lambda: {
                "vertex": struct("bc_vertex_state", module=self.object("WGPUShaderModule")),
                "multisample": (None, 1, 1),
                "depth_stencil": at("bc_depth_stencil_state", format=48, depth_compare=8),
            },
            "bc_render_targets": lambda: {"colors": (self.new("view"),)},
            "bc_pool_config": lambda: {"capacity": 4096},
            "bc_draw": lambda: {"count": 3},
            "bc_bundle_config": lambda: {"color_formats": (22,)},
        }
        return self.struct(name, **fields.get(name, dict)())

    def call(self, function, *arguments):
        """A string stands for that descriptor."""
        arguments = (
            ctypes.byref(self.descriptor(a)) if isinstance(a, str) else a for a in arguments
        )
        return made(getattr(C, function)(self.cache, *arguments))

    def new(self, kind):
        """A new handle, by its C type or, for a resource, by what it is."""
        call = self.call
        return {
            "buffer": lambda: call("bc_create_buffer", "bc_buffer_descriptor"),
            "view": lambda: call("bc_create_texture", "bc_texture_descriptor"),
            "sampler": lambda: call("bc_create_sampler", "bc_sampler_descriptor"),
            "bc_layout": lambda: call("bc_create_layout", "bc_bind_group_layout_descriptor"),
            "batch layout": lambda: call("bc_create_texture_batch_layout", 1),
            "bc_binding": lambda: call(
                "bc_create_binding", self.new("bc_layout"), self.words(self.new("buffer")), 1
            ),
            "bc_pass": lambda: call("bc_begin_render_pass", "bc_render_targets"),
            "compute pass": lambda: call("bc_begin_compute_pass"),
            "bc_buffer_pool": lambda: call("bc_create_buffer_pool", "bc_pool_config"),
            "bc_texture_table": self.new_table,
            "bc_bundle": self.new_bundle,
            "bc_program": lambda: call("bc_create_program_from_file", self.path),
            "bc_pipeline": lambda: call(
                "bc_create_program_compute_pipeline",
                self.new("bc_program"),
                "bc_compute_pipeline_descriptor",
            ),
            "bc_name": lambda: call("bc_get_name", self.new("bc_program"), b"tint", 1),
        }[kind]()

    def new_table(self):
        table = self.call("bc_create_texture_table", None)
        assert C.bc_texture_table_add(self.cache, table, 0, self.words()) == 0
        return table

    def new_bundle(self):
        bundle = self.call("bc_create_bundle", "bc_bundle_config")
        row = ctypes.byref(self.struct("bc_bundle_row"))
        assert C.bc_bundle_set_rows(self.cache, bundle, 0, row, 1) == 0
        return bundle

    @cached_property
    def path(self):
        (self.folder / "shader.wgsl").write_bytes(WGSL)
        return bytes(self.folder / "shader.wgsl")

    def object(self, kind):
        """A WebGPU object, by its C type."""
        call, new, encoder = self.call, self.new, DEVICE.create_command_encoder
        return {
            "WGPUDevice": lambda: address(DEVICE),
            "WGPUBuffer": lambda: call("bc_resource_object", new("buffer")),
            "WGPUTextureView": lambda: call("bc_resource_object", new("view")),
            "WGPUSampler": lambda: call("bc_resource_object", new("sampler")),
            "WGPUBindGroupLayout": lambda: call("bc_layout_object", new("bc_layout")),
            "WGPUBindGroup": lambda: call("bc_binding_group", new("bc_binding")),
            "WGPUShaderModule": lambda: call("bc_get_shader_module", "bc_shader_module_descriptor"),
            "void*": lambda: call("bc_get_render_pipeline", "bc_render_pipeline_descriptor"),
            "WGPUComputePassEncoder": lambda: address(
                self.hold(self.hold(encoder()).begin_compute_pass())
            ),
            "WGPURenderPassEncoder": self.engine_render_pass,
            "WGPURenderBundleEncoder": lambda: address(
                self.hold(DEVICE.create_render_bundle_encoder(color_formats=["rgba8unorm"]))
            ),
        }[kind]()

    def engine_render_pass(self):
        view = DEVICE.create_texture(size=(1, 1, 1), format="rgba8unorm", usage=16).create_view()
        target = {"view": view, "load_op": "load", "store_op": "store"}
        encoder = self.hold(DEVICE.create_command_encoder())
        return address(self.hold(encoder.begin_render_pass(color_attachments=[target])))


_HANDLES = {
    "bc_replace_texture_view.resource": "view",
    "bc_replace_sampler.resource": "sampler",
    "bc_get_texture_batch.layout": "batch layout",
    "bc_pass_dispatch.pass": "compute pass",
}
_ARRAYS = {"resources": ["buffer"], "leading": ["buffer"], "pairs": ["view", "sampler"]}
_ZEROS = {"offset", "row_pitch", "slot", "index", "group", "flags", "instance", "x", "y"}


def handle_kinds(function, name, kind):
    """What a parameter is a handle of, or what an array of handles starts with."""
    if kind in ("const bc_resource*", "const bc_binding*"):
        return _ARRAYS.get(name, ["bc_binding"])
    if kind == "bc_resource" or name == "handle":
        kind = "view" if name == "view" else "buffer"
    elif _abi.TYPEDEFS.get(kind) != "uint64_t" or kind in _abi.FLAGS:
        return []
    return [_HANDLES.get(f"{function}.{name}", kind)]


def pointee(kind):
    return kind.removeprefix("const ").removesuffix("*")


def good(world, function, name, kind):
    if handles := [world.new(it) for it in handle_kinds(function, name, kind)]:
        return world.words(*handles) if kind.endswith("*") else handles[0]
    if name in ("cache", "loader", "userdata"):
        return {"cache": world.cache, "loader": LOADER, "userdata": None}[name]
    if kind == "const char*":
        return {"wgsl": WGSL, "path": world.path, "alias": b"color"}.get(name, b"tint")
    if pointee(kind) in _abi.STRUCTS:
        return world.descriptor(pointee(kind))
    if (kind.startswith("WGPU") and not kind.endswith("*")) or (kind == "void*" and name != "out"):
        return world.object(kind)
    if kind.endswith("*"):
        return world.words()
    if kind == "bc_generation":
        return _abi.ENUMS[kind]["stable"]
    if kind in _abi.ENUMS:
        return min(value for value in _abi.ENUMS[kind].values() if value)
    return 0 if name in _ZEROS else {"length": len(WGSL), "size": 16}.get(name, 1)
