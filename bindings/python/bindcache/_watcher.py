"""Takes wgpu-py's objects out of the cache when they are collected or destroyed."""

from __future__ import annotations

import contextlib
import ctypes
import logging
import weakref
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from ._aliases import Object
from ._chores import Chores
from ._library import bare, word
from ._open_passes import OpenPasses
from ._shared_groups import SharedGroups
from ._wgpu_py import TWIN_OF, Ending, Engine
from .errors import InvalidStateError, ReleasedError, WrongKindError

_REGISTER = {
    "Buffer": "bc_register_buffer",
    "Sampler": "bc_register_sampler",
    "TextureView": "bc_register_texture_view",
}
# What an object is taken to cost at least, however small its contents.
_LEAST_BYTES = 32 << 10


class Owner(Protocol):
    """The cache that a watcher works for."""

    lock: Any
    chores: Chores
    pointer: ctypes.c_void_p
    frames: deque[object]

    def call(self, name: str, *arguments: object) -> Any: ...
    def release(self, handle: int) -> None: ...


class Watched:
    """A wgpu-py object that the cache has seen. A texture stands for the view of all of it."""

    reference: weakref.ref[Object]
    # The handle that it stands for as a resource.
    resource = 0
    texture: Watched | None = None
    # For an encoder: the frame in which the cache first recorded into it.
    frame: object = None

    def __init__(self, key: int, kind: str, address: int, size: int, number: int) -> None:
        self.key, self.kind, self.address, self.size = key, kind, address, size
        # Counted from 1 in the order of first sight. What the cache made has 0.
        self.number = number
        # The handles that end with it.
        self.handles: set[int] = set()
        self.views: set[Watched] = set()
        # What has to live as long as it does.
        self.held: list[object] = []


def _on_collected(reference: weakref.ref[Watcher], key: int, _: object) -> None:
    if (watcher := reference()) is None:
        return
    if (gone := watcher.watched.pop(key, None)) and watcher.pointer:
        watcher.chores.add(partial(watcher.remove, gone))
    elif (gone := watcher.destroyed.pop(key, None)) and watcher.pointer:
        watcher.chores.add(partial(watcher.release_handles, gone))


class Watcher:
    """Its methods need the cache's lock, except where they take it."""

    def __init__(self, core: Owner, engine: Engine) -> None:
        self._core, self._self = weakref.ref(core), weakref.ref(self)
        self.chores, self.pointer = core.chores, core.pointer
        self.engine = engine
        # By the `id` of the object, or for a twin of its view.
        self.watched: dict[int, Watched] = {}
        # Likewise, the destroyed ones whose handles may yet be given another object.
        self.destroyed: dict[int, Watched] = {}
        self._tied: dict[int, Watched] = {}
        self.groups = SharedGroups()
        self.open_passes = OpenPasses(core.frames.maxlen or 1)
        # The memory of what has left in this frame, and who is told when that grows.
        self.departed_bytes = 0
        self.on_departure: Callable[[], None] | None = None
        self._forget = bare("bc_forget_now")
        self._is_listening = False
        self._listen()

    @property
    def core(self) -> Owner:
        if (core := self._core()) is None:
            raise ReleasedError("the cache was collected")
        return core

    def _listen(self) -> None:
        self._is_listening = True
        self.engine.listen(self._on_ending)

    def seen(self, value: Object) -> Watched | None:
        return self.watched.get(id(getattr(value, TWIN_OF, value)))

    def watch(self, value: Object) -> Watched:
        watched = self._note(value)
        if watched.kind == "Texture":
            watched.held.append(view := self.engine.whole_view(value))
            watched.kind, watched.address = "TextureView", self.engine.address(view)
        return watched

    def _note(self, value: Object) -> Watched:
        lasting, engine = getattr(value, TWIN_OF, value), self.engine
        if known := self.watched.get(key := id(lasting)):
            return known
        if not self._is_listening:
            self._listen()
        kind, address = engine.kind(value), engine.address(value)
        texture = engine.texture(value)
        parent = texture and self._note(texture)
        self.open_passes.newest_object += 1
        number = 0 if engine.is_lent(value) else self.open_passes.newest_object
        new = Watched(key, kind, address, engine.size_in_bytes(value), number)
        new.reference = weakref.ref(lasting, partial(_on_collected, self._self, key))
        if parent:
            new.texture = parent
            parent.views.add(new)
        self.watched[key] = new
        return new

    def register(self, value: Object) -> int:
        """A new handle for a buffer, a texture, a texture view or a sampler."""
        kind = self.watch(value).kind
        if kind not in _REGISTER:
            raise WrongKindError(f"expected a buffer, a texture, a view or a sampler, got a {kind}")
        handle: int = self.core.call(_REGISTER[kind], value)
        self.core.call("bc_set_label", handle, value.label.partition("\0")[0] or None)
        self.tie(handle, value)
        return handle

    def resource(self, value: Object) -> int:
        watched = self.watch(value)
        watched.resource = watched.resource or self.register(value)
        return watched.resource

    def tie(self, handle: int, value: Object) -> None:
        """Makes a handle end with this object, and no longer with another."""
        self.untie(handle)
        if watched := self.seen(value):
            self._tied[int(handle)] = watched
            watched.handles.add(int(handle))

    def untie(self, handle: int) -> None:
        if watched := self._tied.pop(handle, None):
            watched.handles.discard(handle)
            if watched.resource == handle:
                watched.resource = 0

    def end_frame(self) -> None:
        self.departed_bytes = 0
        for handle in self.open_passes.end_frame():
            logging.getLogger("bindcache").warning(
                "a pass was discarded: it had recorded nothing for %d frames, and a destroy() "
                "was waiting for its submit",
                self.open_passes.patience,
            )
            self.core.release(handle)

    def forget_shared_groups(self) -> None:
        """Lets go of all that `install` has cached, and of wgpu-py's methods if nothing is left."""
        for watched in list(self.watched.values()):
            if watched.number:
                self._forget(self.pointer, word(watched.address))
        self.groups.clear()
        if not self._tied and not self.open_passes:
            self.watched.clear()
            self._is_listening = False
            self.engine.stop_listening()

    def close(self) -> None:
        self.groups.clear()
        self.watched.clear()
        self.destroyed.clear()
        self._tied.clear()
        self.chores.clear()
        self.open_passes.close()

    def on_release(self, handle: int) -> None:
        """To be told of each handle that has ended."""
        self.untie(handle)
        self.open_passes.on_release(handle)

    def _destroy(self, watched: Watched, destroy: Ending) -> None:
        with self.core.lock:
            self.open_passes.destroy(watched.number, destroy)

    def _on_ending(self, value: Object, end: Ending) -> Ending:
        if id(value) not in self.watched or (core := self._core()) is None:
            return end
        with core.lock:
            if (watched := self.watched.get(id(value))) is None:
                return end
            # A bundle takes no references until it is finished.
            if watched.kind == "RenderBundleEncoder" and watched.frame not in (None, *core.frames):
                raise InvalidStateError("a frame ended while the cache recorded this bundle")
            self.remove(watched, is_destroyed=not watched.kind.endswith("Encoder"))
            self.engine.hold(value, watched.held)
        self.chores.do_if_free()
        return end if watched.kind.endswith("Encoder") else partial(self._destroy, watched, end)

    def release_handles(self, watched: Watched) -> None:
        while watched.handles:
            self.untie(handle := watched.handles.pop())
            with contextlib.suppress(ReleasedError):
                self.core.call("bc_release", handle)

    def _suspend_handles(self, watched: Watched) -> None:
        """A resize destroys the old object first, and then puts the new one behind the handle."""
        for handle in list(watched.handles):
            # The program was never given the one that stands for the object itself.
            is_own = handle == watched.resource
            if is_own:
                self.untie(handle)
            with contextlib.suppress(ReleasedError):
                self.core.call("bc_release" if is_own else "bc_resource_suspend", handle)
        if watched.handles:
            self.destroyed[watched.key] = watched

    def remove(self, watched: Watched, is_destroyed: bool = False) -> None:
        if self.watched.get(watched.key) is watched:
            del self.watched[watched.key]
        while watched.views:
            self.remove(watched.views.pop(), is_destroyed)
        if watched.texture:
            watched.texture.views.discard(watched)
        if not self.pointer:
            return
        if watched.handles:
            (self._suspend_handles if is_destroyed else self.release_handles)(watched)
        self.groups.drop_groups_of(watched.address)
        # What the cache made stays cached when Python lets go of it.
        if watched.number:
            self._forget(self.pointer, word(watched.address))
            self.departed_bytes += max(watched.size, _LEAST_BYTES)
            if self.on_departure:
                self.on_departure()
