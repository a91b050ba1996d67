"""Sends a wgpu-py device's `create_bind_group` through a cache."""

from __future__ import annotations

import ctypes
import struct
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _abi, _marshal
from ._aliases import Device, Object
from ._library import bare, ctype, library, word
from .cache import Cache
from .errors import Error, InvalidStateError

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .structs import Config

# A `bc_bind_group_entry`: no chain, the binding, a buffer, its offset and size, a sampler, a view.
pack_entry = struct.Struct("8xIPQQPP").pack
_ENTRY_BYTES = ctypes.sizeof(ctype("bc_bind_group_entry"))
_DEFAULT_BUDGET = 32768
# A frame is ended for the program when dropped resources of this size wait for that.
_MAX_DEPARTED_BYTES = 64 << 20


class InstalledCache(Cache):
    """The cache that `install` returns. Closing it uninstalls it."""

    def __init__(self, device: Device, **config: Unpack[Config]) -> None:
        super().__init__(device, **config)
        assert self._core.watcher
        self._watcher = self._core.watcher
        self._device = device
        self._original = device.create_bind_group
        self._was_patched = "create_bind_group" in vars(device)
        self._descriptor = ctype("bc_bind_group_descriptor")()
        self._descriptor_address = word(ctypes.addressof(self._descriptor))
        self._entries = ctypes.c_char_p.from_buffer(
            self._descriptor, type(self._descriptor).entries.offset
        )
        # What the descriptor says: its label, its layout and the length of its entries.
        self._head = ("", 0, 0)
        self._request = bare("bc_get_described_bind_group")
        self._counters = _marshal.new_output("bc_cache_stats*")
        self._max_created = (config.get("max_bind_groups") or _DEFAULT_BUDGET) // 2
        self._created_before = 0
        device.create_bind_group = self._create_bind_group

    def _create_bind_group(
        self, *, label: str = "", layout: Object, entries: Sequence[Mapping[str, Any]]
    ) -> Object:
        core, watched, watch = self._core, self._watcher.watched, self._watcher.watch
        if type(entries) is not list:
            entries = list(entries)
        with core.lock:
            try:
                packed = b""
                for entry in entries:
                    value, offset, size = entry["resource"], 0, _abi.BC_WHOLE_SIZE
                    known = watched.get(id(value))
                    if known is None and (type(value) is dict or isinstance(value, Mapping)):
                        offset, size = value.get("offset", 0), value.get("size", size)
                        value = value["buffer"]
                        known = watched.get(id(value)) or watch(value)
                        if known.kind != "Buffer":
                            break
                    elif known is None or known.kind == "Texture":
                        known = watch(value)
                    kind = known.kind
                    if kind == "Buffer":
                        packed += pack_entry(entry["binding"], known.address, offset, size, 0, 0)
                    elif kind == "TextureView":
                        packed += pack_entry(entry["binding"], 0, 0, 0, 0, known.address)
                    elif kind == "Sampler":
                        packed += pack_entry(entry["binding"], 0, 0, 0, known.address, 0)
                    else:
                        break
                else:
                    known = watched.get(id(layout)) or watch(layout)
                    if known.kind == "BindGroupLayout":
                        if (head := (label, known.address, len(packed))) != self._head:
                            self._describe(*head)
                        self._entries.value = packed
                        if address := self._request(core.pointer, self._descriptor_address):
                            return core.groups.get(address) or self._lend(address, label)
                        self._bound_memory()
            except (Error, struct.error, AttributeError, LookupError, TypeError, ValueError):
                pass
        # Whatever the cache cannot do is left to wgpu-py, so the program sees the errors it knows.
        return self._original(label=label, layout=layout, entries=entries)

    def _describe(self, label: str, layout: int, size: int) -> None:
        text, descriptor = label.encode(), self._descriptor
        descriptor.label, descriptor.layout = (text, len(text)), layout
        descriptor.entry_count, self._head = size // _ENTRY_BYTES, (label, layout, size)

    def _lend(self, address: int, label: str) -> Object:
        with self._core as core:
            was_lent = address in core.lent_before
            group = core.lend_group(address)
            if not was_lent:
                self._watcher.engine.offer_label(group, label)
                self._bound_memory()
            return group

    def _bound_memory(self) -> None:
        """Ends the frame if much waits for that. The program's groups hold their own references."""
        is_crowded = self._total_created() - self._created_before > self._max_created
        if is_crowded or self._watcher.departed_bytes > _MAX_DEPARTED_BYTES:
            self.end_frame()
            self._core.lent_before.clear()

    def _total_created(self) -> int:
        library().bc_stats(self._core.pointer, ctypes.byref(self._counters))
        return int(self._counters.total_created)

    def end_frame(self) -> None:
        with self._core:
            self._created_before = self._total_created()
            super().end_frame()

    def uninstall(self) -> None:
        """Gives the device its own `create_bind_group` back. Groups that were returned stay valid.

        The cache can still be asked for its counters, until it is closed or collected.
        """
        if vars(self._device).get("create_bind_group") == self._create_bind_group:
            del self._device.create_bind_group
            if self._was_patched:
                self._device.create_bind_group = self._original

    def close(self) -> None:
        self.uninstall()
        super().close()


def _installed(device: Device) -> InstalledCache | None:
    owner = getattr(getattr(device, "create_bind_group", None), "__self__", None)
    return owner if isinstance(owner, InstalledCache) else None


def install(device: Device, **config: Unpack[Config]) -> InstalledCache:
    """Makes `device.create_bind_group` go through a new cache, and returns that."""
    if _installed(device):
        raise InvalidStateError("a cache is already installed on this device")
    return InstalledCache(device, **config)


def uninstall(device: Device | InstalledCache) -> None:
    """Undoes `install`, given the device or the cache. It does nothing if none is installed."""
    if cache := device if isinstance(device, InstalledCache) else _installed(device):
        cache.uninstall()
