"""Makes one wgpu-py device give the same object for equal requests."""

from __future__ import annotations

import ctypes
import dataclasses
import functools
import struct
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _abi
from ._aliases import Device, Object
from ._library import bare, ctype, library, word
from ._marshal import new_output
from ._memo import RequestCounters
from ._patches import Method, Patches
from ._shared_objects import ADDRESS, SharedObjects
from ._watcher import Watched
from ._wgpu_py import TWIN_OF
from .cache import Cache
from .errors import Error, InvalidStateError

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .structs import Config

# A `bc_bind_group_entry`: no chain, the binding, a buffer, its offset and size, a sampler, a view.
pack_entry = struct.Struct("8xIPQQPP").pack
_ENTRY_BYTES = ctypes.sizeof(ctype("bc_bind_group_entry"))
_WHOLE_SIZE = _abi.BC_WHOLE_SIZE
_DEFAULT_BUDGET = 32768
# The cache hears of every dropped object here, so no group needs to go early on suspicion.
_DEFAULT_IDLE_FRAMES = 120
# A frame is ended for the program when resources of this size were dropped in it.
_MAX_DEPARTED_BYTES = 64 << 20
_ATTRIBUTE = "_bindcache_installed"


def installed_on(device: Device) -> InstalledCache | None:
    return getattr(device, _ATTRIBUTE, None)


def applicable(advice: list[str]) -> list[str]:
    """Under `install` a program need not end frames."""
    return [line for line in advice if not line.startswith("No frame has been ended")]


class InstalledCache(Cache):
    """The cache that `install` returns. Closing it uninstalls it."""

    def __init__(self, device: Device, **config: Unpack[Config]) -> None:
        if installed_on(device):
            raise InvalidStateError("a cache is already installed on this device")
        config["max_idle_frames"] = config.get("max_idle_frames") or _DEFAULT_IDLE_FRAMES
        super().__init__(device, **config)
        assert self._core.watcher
        self._watcher = self._core.watcher
        self._device = device
        self._descriptor = ctype("bc_bind_group_descriptor")()
        self._descriptor_address = word(ctypes.addressof(self._descriptor))
        self._entries = ctypes.c_char_p.from_buffer(
            self._descriptor, type(self._descriptor).entries.offset
        )
        # What the descriptor says: its label, its layout and the length of its entries.
        self._head = ("", 0, 0)
        self._request = bare("bc_get_described_bind_group")
        self._max_created = (config.get("max_bind_groups") or _DEFAULT_BUDGET) // 2
        self._created = 0
        self._stats, self._misses_at_stats = new_output("bc_cache_stats*"), 0

        self._objects = SharedObjects(self._core, self._watcher, config)
        self._counters = self._objects.counters["bind-group"]
        self._patches = Patches()
        self._patches.wrap(device, "create_bind_group", self._sharing_groups)
        self._patches.wrap(device, "destroy", self._uninstalling)
        self._watcher.on_departure = self._bound_memory
        self._is_installed = True
        setattr(device, _ATTRIBUTE, self)

    def _sharing_groups(self, create: Method) -> Method:
        core, counters = self._core, self._counters
        gate, chores = core.gate, core.chores
        watched, watch = self._watcher.watched, self._watcher.watch
        groups, acquire, release = self._watcher.groups.recent, self._acquire, self._release

        def find(label: str, layout: Object, entries: list[Any]) -> Object | None:
            packed, named = b"", []
            for entry in entries:
                if (type(entry) is not dict and not _is_struct(entry)) or len(entry) != 2:
                    return None
                value, known = entry["resource"], None
                if type(value) is not dict:
                    known = watched.get(id(value)) or watched.get(id(getattr(value, TWIN_OF, 0)))
                if known is None and (type(value) is dict or _is_struct(value)):
                    offset, size = value.get("offset", 0), value.get("size", _WHOLE_SIZE)
                    known = watched.get(id(value := value["buffer"])) or watch(value)
                    if known.kind != "Buffer":
                        return None
                    packed += pack_entry(entry["binding"], known.address, offset, size, 0, 0)
                    named.append(known)
                    continue
                if known is None or known.kind == "Texture":
                    known = watch(value)
                kind = known.kind
                if kind == "TextureView":
                    packed += pack_entry(entry["binding"], 0, 0, 0, 0, known.address)
                elif kind == "Buffer":
                    packed += pack_entry(entry["binding"], known.address, 0, _WHOLE_SIZE, 0, 0)
                elif kind == "Sampler":
                    packed += pack_entry(entry["binding"], 0, 0, 0, known.address, 0)
                else:
                    return None
                named.append(known)
            known = watched.get(id(layout)) or watch(layout)
            if known.kind != "BindGroupLayout":
                return None
            if (head := (label, known.address, len(packed))) != self._head:
                self._describe(*head)
            self._entries.value = packed
            address = self._request(core.pointer, self._descriptor_address)
            if group := groups.get(address):
                counters.hits += 1
                return group
            return self._share(address, label, [known, *named])

        @functools.wraps(create)
        def share(
            *, label: str = "", layout: Object, entries: Sequence[Mapping[str, Any]]
        ) -> Object:
            if type(entries) is not list:
                entries = list(entries)
            # This is `with core`, which takes twice as long.
            acquire()
            logged, gate.depth = gate.logged, gate.depth + 1
            try:
                if self._is_installed and (group := find(label, layout, entries)):
                    return group
            except (Error, struct.error, AttributeError, LookupError, TypeError, ValueError):
                pass
            finally:
                if gate.logged != logged:
                    core.__exit__()
                else:
                    gate.depth -= 1
                    release()
                    if chores:
                        chores.do_if_free()
            # What the cache cannot do is left to wgpu-py, so the program sees the errors it knows.
            group = create(label=label, layout=layout, entries=entries)
            counters.misses += 1
            return group

        return share

    def _describe(self, label: str, layout: int, size: int) -> None:
        text, descriptor = label.encode(), self._descriptor
        descriptor.label, descriptor.layout = (text, len(text)), layout
        descriptor.entry_count, self._head = size // _ENTRY_BYTES, (label, layout, size)

    def _share(self, address: int | None, label: str, named: list[Watched]) -> Object | None:
        """The Python object for a group that has none at hand, or `None` if the library failed."""
        watcher = self._watcher
        if not address:
            return None
        if group := watcher.groups.revive(address):
            self._counters.hits += 1
            return group
        group = watcher.engine.wrap("BindGroup", address)
        watcher.engine.offer_label(group, label)
        watcher.groups.add(address, group, [each.address for each in named])
        group.__dict__[ADDRESS] = address
        if watcher.groups.has_dropped_some and not self._has_created():
            self._counters.hits += 1
            return group
        self._counters.misses += 1
        self._created += 1
        self._bound_memory()
        return group

    def _has_created(self) -> bool:
        """Whether the library made the group that it has just returned."""
        expected = self._stats.total_created + self._counters.misses - self._misses_at_stats
        library().bc_stats(self._core.pointer, ctypes.byref(self._stats))
        is_new: bool = self._stats.total_created > expected
        self._misses_at_stats = self._counters.misses + is_new
        return is_new

    def _bound_memory(self) -> None:
        """Ends the frame if much waits for that, and if the program cannot tell."""
        is_crowded = self._created > self._max_created
        is_due = is_crowded or self._watcher.departed_bytes > _MAX_DEPARTED_BYTES
        if is_due and not self._core.needs_frames:
            self._created = self._watcher.departed_bytes = 0
            # Later, since a call that is under way may have borrowed something.
            self._core.chores.append(self._end_frame_unless_needed)

    def _end_frame_unless_needed(self) -> None:
        if not self._core.needs_frames:
            self._core.end_frame()
            self._core.lent_before.clear()
            self._watcher.groups.end_frame(has_evicted=False)

    def _uninstalling(self, destroy: Method) -> Method:
        @functools.wraps(destroy)
        def uninstall_first() -> None:
            self.uninstall()
            destroy()

        return uninstall_first

    def requests(self) -> dict[str, RequestCounters]:
        """The hits and misses of the device's own calls, by kind, such as "texture-view"."""
        return {kind: dataclasses.replace(each) for kind, each in self._objects.counters.items()}

    def advice(self) -> list[str]:
        return applicable(super().advice())

    def uninstall(self) -> None:
        """Gives wgpu-py its own methods back, and lets go of all. What was returned stays valid.

        The cache can still be asked for its counters, until it is closed or collected.
        """
        with self._core.lock:
            if not self._is_installed:
                return
            self._is_installed = False
            delattr(self._device, _ATTRIBUTE)
            self._patches.undo()
            self._watcher.on_departure = None
            self._watcher.forget_shared_groups()
            self._objects.undo()

    def close(self) -> None:
        self.uninstall()
        super().close()


def _is_struct(value: object) -> bool:
    """Whether it is a dictionary or a struct of wgpu-py, which takes no other mapping."""
    return isinstance(value, dict) or hasattr(value, "__dataclass_fields__")
