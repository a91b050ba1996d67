"""The handles of resources, layouts, retained bindings and pools. `Cache` makes them."""

from __future__ import annotations

from numbers import Integral
from typing import TYPE_CHECKING, Any, ClassVar

from . import _abi
from ._aliases import Column, Data, Object, ResourceLike
from ._buffers import as_bytes, as_output
from ._core import Core, Handle
from ._library import library
from ._marshal import Scope, converter
from .errors import InvalidStateError, ReleasedError

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .structs import BufferSlice, PoolStats, TableStats, TextureRegion, TextureViewDescriptor


class ObjectHandle(Handle):
    """A handle that can be given wherever its WebGPU object is wanted."""

    def object(self) -> Object:
        """The WebGPU object that is behind the handle now."""
        with self._core as core:
            return core.lend(*self._identify(core))


class Kept(ObjectHandle):
    """A hold on a WebGPU object, from `Cache.keep`."""

    def _identify(self, core: Core) -> tuple[str, int]:
        if self not in core.kept:
            raise ReleasedError(f"{self!r} was released, or belongs to another cache")
        return core.kept[self]


class Resource(ObjectHandle):
    """What a bind group binds."""

    _kind: ClassVar[str]
    _replace: ClassVar[str]

    def replace(self, new: Object) -> None:
        """Puts another object behind the handle. All that is built on it follows."""
        with self._core as core:
            core.call(self._replace, self, new)
            if core.watcher:
                core.watcher.tie(self, new)
            self._source = new

    def last_used(self) -> int:
        """The last frame in which a group with this resource was asked for, or 0."""
        return int(self._core.call("bc_resource_last_used", self))

    def _identify(self, core: Core) -> tuple[str, int]:
        return self._kind, core.call("bc_resource_object", self)

    def _read(self, name: str, *arguments: int, out: Data | int) -> Any:
        if isinstance(out, Integral):
            out = bytearray(converter("uint32_t")(Scope(), out))
        view = as_output(out)
        self._core.call(name, self, *arguments, view, len(view))
        return out


class Buffer(Resource):
    """A buffer, a range of one, or a pool allocation. Offsets and sizes are multiples of 4."""

    _kind, _replace = "Buffer", "bc_replace_buffer"

    def range(self, offset: int, size: int | None = None) -> Buffer:
        """The resource of `size` bytes at `offset`, by default all the rest."""
        size = _abi.BC_WHOLE_SIZE if size is None else size
        part = self._core.make(Buffer, "bc_buffer_range", self, offset, size)
        part._source = self
        return part

    def slice(self) -> BufferSlice:
        """Where its bytes are now."""
        found: BufferSlice = self._core.call("bc_resource_slice", self)
        return found

    def write(self, data: Data, offset: int = 0) -> None:
        """Writes at once. The buffer needs the usage `copy-dst`."""
        view = as_bytes(data)
        self._core.call("bc_write_buffer", self, offset, view, len(view))

    def upload(self, data: Data, offset: int = 0) -> None:
        """Queues a write for the next flush. The data is copied."""
        view = as_bytes(data)
        self._core.call("bc_upload_buffer", self, offset, view, len(view))

    def read(self, out: Data | int | None = None, offset: int = 0) -> Any:
        """Waits for the device, fills `out` and returns it. It needs the usage `copy-src`.

        A number makes a `bytearray` of that size, and `None` one for all after `offset`.
        """
        if getattr(self._source, "map_state", "unmapped") != "unmapped":
            raise InvalidStateError(f"{self._source!r} is mapped")
        out = self.slice().length - offset if out is None else out
        return self._read("bc_read_buffer", offset, out=out)


class TextureView(Resource):
    """A texture view. Only one that the cache made can be written, read or viewed anew."""

    _kind, _replace = "TextureView", "bc_replace_texture_view"

    def create_view(self, **descriptor: Unpack[TextureViewDescriptor]) -> TextureView:
        """Another view of the same texture."""
        return self._core.make(TextureView, "bc_create_texture_view", self, descriptor)

    def write(self, data: Data, row_pitch: int = 0, **region: Unpack[TextureRegion]) -> None:
        """Fills the view's first mip level at once, or the rectangle that `x`, `y`, `width` and
        `height` give. A `row_pitch` of 0 means rows without gaps."""
        view = as_bytes(data)
        if region:
            self._core.call("bc_write_texture_region", self, region, row_pitch, view, len(view))
        else:
            self._core.call("bc_write_texture", self, row_pitch, view, len(view))

    def upload(self, data: Data, row_pitch: int = 0, **region: Unpack[TextureRegion]) -> None:
        """Queues a write for the next flush. The data is copied."""
        view = as_bytes(data)
        if region:
            self._core.call("bc_upload_texture_region", self, region, row_pitch, view, len(view))
        else:
            self._core.call("bc_upload_texture", self, row_pitch, view, len(view))

    def read(self, out: Data | int) -> Any:
        """Waits for the device, fills `out` (or a `bytearray` of that size) and returns it."""
        return self._read("bc_read_texture", out=out)


class Sampler(Resource):
    """A sampler."""

    _kind, _replace = "Sampler", "bc_replace_sampler"


class Layout(ObjectHandle):
    """A bind group layout, or a prefix of one."""

    def prefix(self, leading: Column) -> Layout:
        """Fills the first bindings, and returns what serves as the layout of the rest."""
        handles = self._core.resources(leading)
        prefix = self._core.make(Layout, "bc_get_prefix", self, handles, len(handles))
        prefix._source = self, tuple(leading) if isinstance(leading, list) else leading
        return prefix

    def _identify(self, core: Core) -> tuple[str, int]:
        return core.identify(core.call("bc_layout_object", self))


class Binding(Handle):
    """A layout and its resources, whose group is at hand without a search."""

    def group(self) -> Object:
        """The bind group. Call this for every draw."""
        core = self._core
        with core.lock:
            address = library().bc_binding_group(core.pointer, self)
            return core.groups.get(address) or core.lend_group(address)

    def set(self, slot: int, resource: ResourceLike) -> None:
        """Puts a resource in one of the slots."""
        self._core.call("bc_binding_set", self, slot, resource)
        self._core.hold(self, slot, resource)


class BufferPool(Handle):
    """One large buffer that holds many allocations, and grows."""

    def allocate(self, data: Data | int) -> Buffer:
        """An allocation with this data queued for it, or of this many bytes."""
        view = None if isinstance(data, Integral) else as_bytes(data)
        size = data if view is None else len(view)
        return self._core.make(Buffer, "bc_buffer_pool_allocate", self, view, size)

    def buffer(self) -> Buffer:
        """The resource of the whole buffer, which follows its growth. Do not release it."""
        return self._core.make(Buffer, "bc_buffer_pool_buffer", self)

    def stats(self) -> PoolStats:
        stats: PoolStats = self._core.call("bc_buffer_pool_stats", self)
        return stats


class TextureTable(Handle):
    """Texture views at dense indices, behind one bind group."""

    def add(self, view: ResourceLike | None = None) -> int:
        """Puts a view in the lowest free slot, and returns its index. `None` shows white."""
        index = int(self._core.call("bc_texture_table_add", self, view))
        self._core.hold(self, index, view)
        return index

    def set(self, index: int, view: ResourceLike | None) -> None:
        self._core.call("bc_texture_table_set", self, index, view)
        self._core.hold(self, index, view)

    def remove(self, index: int) -> None:
        self._core.call("bc_texture_table_remove", self, index)
        self._core.hold(self, index, None)

    def group(self) -> tuple[Object, int, Object]:
        """The bind group, the length of its array, and its layout."""
        group, capacity, layout = self._core.call("bc_texture_table_group", self)
        return group, capacity, layout

    def stats(self) -> TableStats:
        stats: TableStats = self._core.call("bc_texture_table_stats", self)
        return stats
