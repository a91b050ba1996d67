"""The cache. Its methods are the calls of `bindcache.h`, whose comments have the details."""

from __future__ import annotations

import itertools
import os
import struct
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from . import _abi
from ._aliases import Column, Data, Device, Object
from ._buffers import as_bytes, as_integers
from ._core import Core, Groups
from ._library import bare, word
from ._marshal import Chained, Scope, converter
from ._watcher import Watcher
from .bundles import Bundle
from .errors import InvalidArgumentError, UnsupportedError, WrongKindError
from .handles import Binding, Buffer, BufferPool, Kept, Layout, Sampler, TextureTable, TextureView
from .passes import ComputePass, Pass, RenderPass
from .programs import Program
from .shaders import source_bytes

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

    from . import structs

PassType = TypeVar("PassType", bound=Pass)
_PACKERS = [(struct.Struct(f"{count}Q").pack, word(count)) for count in range(33)]
_RESOURCES: dict[str, Any] = {"Buffer": Buffer, "Sampler": Sampler, "TextureView": TextureView}
_ENTRY_FIELDS = {"Buffer": "buffer", "Sampler": "sampler", "TextureView": "texture_view"}
_WRAPPERS: dict[str, tuple[Any, str]] = {
    "ComputePassEncoder": (ComputePass, "bc_wrap_compute_pass"),
    "RenderBundleEncoder": (RenderPass, "bc_wrap_bundle_encoder"),
    "RenderPassEncoder": (RenderPass, "bc_wrap_render_pass"),
}


class Cache:
    """A cache on a device of wgpu-py, or without one on the built-in device.

    On wgpu-py's device, the WebGPU objects that it returns are wgpu-py's, and are valid for as
    long as they are held. On the built-in device they are `Borrowed`, and valid for the frame.
    """

    def __init__(self, device: Device | None = None, **config: Unpack[structs.Config]) -> None:
        self._core = Core(device, config)
        self._lookup = bare("bc_get_bind_group")
        self._acquire, self._release = self._core.lock.acquire, self._core.lock.release

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Releases all that the cache holds. Any later use raises `ClosedError`."""
        self._core.close()

    def end_frame(self) -> None:
        """Evicts, releases and counts. Call it once a frame, after submitting."""
        self._core.needs_frames = True
        self._core.end_frame()

    def trim(self) -> None:
        """Drops every group that no frame in flight has used, and what only those groups held."""
        self._core.trim()

    def flush(self) -> None:
        """Hands over changed uniforms and queued uploads. Call it before `queue.submit`."""
        self._core.call("bc_flush")

    # Lookups

    def get_bind_group(self, layout: Layout, resources: Column) -> Object:
        """The group of these resources, in ascending order of binding. Call it for every draw."""
        core = self._core
        try:
            pack, count = _PACKERS[len(resources)]
            handles, layout_word = pack(*resources), layout._word
        except (struct.error, AttributeError, IndexError, TypeError):
            view = core.resources(resources)
            return core.call("bc_get_bind_group", layout, view, len(view))
        # A `with` takes twice as long.
        self._acquire()
        try:
            address = self._lookup(core.pointer, layout_word, handles, count)
            return core.groups.get(address) or core.lend_group(address)
        finally:
            self._release()

    def get_bind_groups(self, layout: Layout, resources: Column, per_group: int = 0) -> Groups:
        """The group of each row of a 2D array of handles, or of each `per_group` of a flat one."""
        shape: Sequence[int] = getattr(resources, "shape", ())
        per_group = per_group or (shape[1] if len(shape) == 2 else 0)
        with self._core as core:
            view = core.resources(resources)
            if per_group < 1 or len(view) % per_group:
                raise InvalidArgumentError(
                    f"expected a 2D array, or a per_group that divides {len(view)}; got {per_group}"
                )
            groups = Groups(core, len(view) // per_group)
            core.call("bc_get_bind_groups", layout, view, per_group, len(groups), groups._addresses)
        return groups

    def get_described_bind_group(
        self, *, layout: Object, entries: Sequence[Mapping[str, Any]], label: str = ""
    ) -> Object:
        """The group for the arguments of wgpu-py's `create_bind_group`.

        A list of views, samplers or buffers as a resource fills a binding array.
        """
        with self._core as core:
            entries = [self._entry(**entry) for entry in entries]
            descriptor = {"label": label, "layout": layout, "entries": entries}
            return core.call("bc_get_described_bind_group", descriptor)

    def _entry(self, binding: int, resource: Any) -> dict[str, object]:
        """The fields of a `bc_bind_group_entry`."""
        offset, size = 0, None
        if isinstance(resource, Mapping):
            offset, size = resource.get("offset") or 0, resource.get("size")
            resource = resource.get("buffer")
        is_array = isinstance(resource, (list, tuple)) and len(resource) > 0
        kind, _ = self._core.identify(resource[0] if is_array else resource)
        if (field := _ENTRY_FIELDS.get(kind)) is None:
            raise WrongKindError(f"binding {binding}: expected a resource, got a {kind}")
        if is_array:
            extras = Chained("bind_group_entry_extras", {f"{field}s": resource})
            return {"binding": binding, "next_in_chain": extras, "size": _abi.BC_WHOLE_SIZE}
        if isinstance(resource, Buffer):
            place = resource.slice()
            offset, size = place.offset + offset, place.length - offset if size is None else size
        if kind == "Buffer" and size is None:
            size = _abi.BC_WHOLE_SIZE
        return {"binding": binding, field: resource, "offset": offset, "size": size}

    def get_texture_batch(self, layout: Layout, pairs: Column) -> Object:
        """The group of a texture batch. `pairs` has a view and then a sampler for each."""
        view = self._core.resources(pairs)
        if len(view) % 2:
            raise InvalidArgumentError(f"expected pairs, got {len(view)} resources")
        return self._core.call("bc_get_texture_batch", layout, view, len(view) // 2)

    # Retained bindings

    def create_binding(self, layout: Layout, resources: Column) -> Binding:
        view = self._core.resources(resources)
        binding = self._core.make(Binding, "bc_create_binding", layout, view, len(view))
        for slot, resource in enumerate(resources if isinstance(resources, (list, tuple)) else ()):
            self._core.hold(binding, slot, resource)
        return binding

    def binding_groups(self, bindings: Column) -> Groups:
        """`Binding.group` for many at once."""
        view = as_integers(bindings, "Q")
        with self._core as core:
            groups = Groups(core, len(view))
            core.call("bc_binding_groups", view, len(view), groups._addresses)
        return groups

    def dirty_bindings(self) -> None:
        """Makes every binding search again at its next use. The cache never needs it."""
        self._core.call("bc_dirty_bindings")

    # What wgpu-py made

    def _watcher_for(self, what: str) -> Watcher:
        if self._core.watcher is None:
            raise UnsupportedError(f"{what} needs a cache on a device of wgpu-py")
        return self._core.watcher

    def register(self, resource: Object) -> Any:
        """A new `Buffer`, `TextureView` or `Sampler` for an object of wgpu-py.

        The returned handle holds the object, and ends when that is collected. After `destroy` its
        use raises, until `replace` gives it another object.
        """
        with self._core as core:
            watcher = self._watcher_for("register")
            number = watcher.register(resource)
            handle = _RESOURCES[watcher.watch(resource).kind](number)
        handle._core, handle._source = core, resource
        return handle

    def import_layout(self, layout: Object, bindings: Column) -> Layout:
        """A new handle for a layout with these binding numbers, which ends as `register`'s do."""
        numbers = as_integers(bindings, "I")
        with self._core as core:
            handle = core.make(Layout, "bc_import_layout", layout, numbers, len(numbers))
            if core.watcher and not core.watcher.engine.is_lent(layout):
                core.watcher.tie(handle, layout)
        handle._source = layout
        return handle

    def wrap(self, encoder: Object) -> Any:
        """A `RenderPass` or `ComputePass` that records into a pass or bundle encoder of wgpu-py."""
        with self._core as core:
            watcher = self._watcher_for("wrap")
            core.address(encoder, *_WRAPPERS)
            watched = watcher.watch(encoder)
            wrapped = self._open(*_WRAPPERS[watched.kind], encoder)
            wrapped._source = encoder
            watcher.tie(wrapped, encoder)
            watched.held.append(wrapped._scope)
            watched.frame = watched.frame or core.frame
        return wrapped

    # What the cache makes, with a handle

    def create_layout(self, **descriptor: Unpack[structs.BindGroupLayoutDescriptor]) -> Layout:
        return self._core.make(Layout, "bc_create_layout", descriptor)

    def create_texture_batch_layout(self, capacity: int) -> Layout:
        return self._core.make(Layout, "bc_create_texture_batch_layout", capacity)

    def create_buffer(self, **descriptor: Unpack[structs.BufferDescriptor]) -> Buffer:
        return self._core.make(Buffer, "bc_create_buffer", descriptor)

    def create_texture(self, **descriptor: Unpack[structs.TextureDescriptor]) -> TextureView:
        """Makes a texture, and returns the view of all of it."""
        return self._core.make(TextureView, "bc_create_texture", descriptor)

    def create_sampler(self, **descriptor: Unpack[structs.SamplerDescriptor]) -> Sampler:
        return self._core.make(Sampler, "bc_create_sampler", descriptor)

    def create_buffer_pool(self, **config: Unpack[structs.PoolConfig]) -> BufferPool:
        return self._core.make(BufferPool, "bc_create_buffer_pool", config)

    def create_texture_table(self, **config: Unpack[structs.TableConfig]) -> TextureTable:
        return self._core.make(TextureTable, "bc_create_texture_table", config)

    def create_program(self, wgsl: str | bytes, label: str | None = None) -> Program:
        return self._core.make(Program, "bc_create_program", *source_bytes(wgsl), label)

    def create_program_from_file(self, path: str | os.PathLike[str]) -> Program:
        return self._core.make(Program, "bc_create_program_from_file", os.fsdecode(path))

    def create_bundle(self, **config: Unpack[structs.BundleConfig]) -> Bundle:
        return self._core.make(Bundle, "bc_create_bundle", config)

    def begin_render_pass(self, **targets: Unpack[structs.RenderTargets]) -> RenderPass:
        return self._open(RenderPass, "bc_begin_render_pass", targets)

    def begin_compute_pass(self) -> ComputePass:
        return self._open(ComputePass, "bc_begin_compute_pass")

    def _open(self, kind: type[PassType], name: str, *arguments: object) -> PassType:
        with self._core as core:
            opened = core.make(kind, name, *arguments)
            if core.watcher and name.startswith("bc_begin"):
                core.watcher.open_passes.note_recording(int(opened), is_new=True)
        opened._scope = Scope()
        opened._scope.core = self._core
        return opened

    def release(self, handle: int) -> None:
        """`Handle.release` for a plain number."""
        self._core.release(handle)

    def remove_instances(self, reuse: str, instances: Column) -> None:
        """Removes these cameras, materials or objects from every name of that policy."""
        ids = as_integers(instances, "Q")
        with self._core as core:
            core.call("bc_remove_instances", reuse, ids, len(ids))
            policy = converter("bc_reuse")(Scope(), reuse)
            for places, instance in itertools.product(core.held.values(), ids if core.held else ()):
                places.pop((policy, instance), None)

    # Objects that are cached by descriptor

    def get_bind_group_layout(self, **fields: Unpack[structs.BindGroupLayoutDescriptor]) -> Object:
        return self._core.request("bc_get_bind_group_layout", fields)

    def get_pipeline_layout(self, **fields: Unpack[structs.PipelineLayoutDescriptor]) -> Object:
        return self._core.request("bc_get_pipeline_layout", fields)

    def get_sampler(self, **fields: Unpack[structs.SamplerDescriptor]) -> Object:
        return self._core.request("bc_get_sampler", fields)

    def get_render_pipeline(self, **fields: Unpack[structs.RenderPipelineDescriptor]) -> Object:
        return self._core.request("bc_get_render_pipeline", fields)

    def get_compute_pipeline(self, **fields: Unpack[structs.ComputePipelineDescriptor]) -> Object:
        return self._core.request("bc_get_compute_pipeline", fields)

    def get_shader_module(
        self,
        code: str | Data,
        label: str = "",
        *,
        glsl_stage: str | int | None = None,
        defines: Mapping[str, str] | None = None,
    ) -> Object:
        """The module of WGSL text, of a buffer of SPIR-V, or with `glsl_stage` of GLSL text."""
        if glsl_stage is not None:
            listed = [{"name": name, "value": value} for name, value in (defines or {}).items()]
            glsl = {"stage": glsl_stage, "code": code, "defines": listed}
            source = Chained("shader_source_glsl", {**glsl})
        elif defines:
            raise InvalidArgumentError("only GLSL has defines; give its glsl_stage too")
        elif isinstance(code, str):
            source = Chained("shader_source_wgsl", {"code": code})
        elif len(words := as_bytes(code)) % 4 == 0:
            source = Chained("shader_source_spirv", {"code": words.cast("I")})
        else:
            raise InvalidArgumentError(f"expected SPIR-V in whole words, got {len(words)} bytes")
        return self._core.request("bc_get_shader_module", {"label": label, "next_in_chain": source})

    def get_pipeline_group_layout(self, pipeline: Object, group: int) -> Object:
        """The layout of a group of a pipeline that this cache returned."""
        with self._core as core:
            address = core.address(pipeline, "RenderPipeline", "ComputePipeline")
            return core.call("bc_get_pipeline_group_layout", address, group)

    def keep(self, borrowed: Object) -> Kept:
        """Holds an object of this frame. The result stands for it until it is released."""
        with self._core as core:
            kind, address = core.identify(borrowed)
            kept = core.make(Kept, "bc_keep", address)
            core.kept[int(kept)] = kind, address
        return kept

    def forget(self, value: Object) -> None:
        """Drops an object from the caches that go by descriptor, with all that depends on it."""
        with self._core as core:
            core.call("bc_forget", core.address(value))
            if core.watcher and (watched := core.watcher.seen(value)):
                core.watcher.groups.drop_groups_of(watched.address)

    # Questions

    def _swept(self) -> Core:
        """The core, once the collected objects have left it."""
        with self._core as core:
            core.chores.do()
        return core

    def stats(self) -> structs.CacheStats:
        """The counters. Those that begin with `frame_` describe the last finished frame."""
        stats: structs.CacheStats = self._swept().call("bc_stats")
        return stats

    def object_stats(self, kind: str) -> structs.ObjectCounters:
        """The counters of one kind of object, such as "render-pipeline"."""
        counters: structs.ObjectCounters = self._swept().call("bc_object_stats", kind)
        return counters

    def device_info(self) -> structs.DeviceInfo:
        info: structs.DeviceInfo = self._core.call("bc_get_device_info")
        return info

    def adapter_name(self) -> str:
        """The name of the built-in device's adapter, or "" on a device of wgpu-py."""
        return str(self._core.call("bc_get_adapter_name"))

    def idle_resources(self, frames: int) -> list[int]:
        """The handles of the resources that were neither made nor used in that many frames."""
        with self._swept() as core:
            count = core.call("bc_list_idle_resources", frames, None, 0)
            handles = as_integers([0] * count, "Q")
            core.call("bc_list_idle_resources", frames, handles, count)
        return list(handles)

    def explain_misses(self, enabled: bool = True) -> None:
        """Starts or stops recording why lookups miss."""
        self._core.call("bc_explain_misses", enabled)

    def misses(self) -> list[str]:
        """The last 1,024 misses since `explain_misses`, each with its reason."""
        return self._swept().lines("bc_get_misses")

    def advice(self) -> list[str]:
        """What to change in the program so that it misses less."""
        return self._swept().lines("bc_get_advice")

    def object_holders(self, value: Object) -> list[str]:
        """All in the cache that keeps a WebGPU object alive. It is slow."""
        with self._swept() as core:
            return core.lines("bc_get_object_holders", core.address(value))

    def dump_json(self) -> str:
        """A snapshot for `python -m bindcache report`. It is slow."""
        return str(self._swept().call("bc_dump_json"))
