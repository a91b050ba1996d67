"""Takes wgpu-py's objects out of the cache when they are collected or destroyed."""

from __future__ import annotations

import contextlib
import weakref
from collections import deque
from typing import TYPE_CHECKING

from ._aliases import Object
from ._wgpu_py import Ending, Engine
from .errors import InvalidStateError, ReleasedError, WrongKindError

if TYPE_CHECKING:
    from ._core import Core

_REGISTER = {
    "Buffer": "bc_register_buffer",
    "Sampler": "bc_register_sampler",
    "TextureView": "bc_register_texture_view",
}
# What an object is taken to cost at least, however small its contents.
_LEAST_BYTES = 32 << 10


class Watched:
    """A wgpu-py object that the cache has seen. A texture stands for the view of all of it."""

    reference: weakref.ref[Object]

    def __init__(self, key: int, kind: str, address: int, size: int, is_lent: bool) -> None:
        self.key, self.kind, self.address, self.size = key, kind, address, size
        self.is_lent = is_lent
        # The handles that end with it, and the one that it stands for as a resource.
        self.handles: set[int] = set()
        self.resource = 0
        self.texture: Watched | None = None
        self.views: set[Watched] = set()
        # What has to live as long as it does.
        self.held: list[object] = []
        # For an encoder: the frame in which the cache first recorded into it.
        self.frame: object = None


class Watcher:
    """Its methods need the cache's lock, except where they take it."""

    def __init__(self, core: Core, engine: Engine) -> None:
        self._core = weakref.ref(core)
        self.engine = engine
        # By the `id` of the object.
        self.watched: dict[int, Watched] = {}
        self._tied: dict[int, Watched] = {}
        # The collector can run anywhere, even inside a call, so it only leaves a note.
        self._collected: deque[Watched] = deque()
        # The memory of what has left in this frame, which only the frame's end gives back.
        self.departed_bytes = 0
        # The cache's own passes that are yet to be submitted, and what is destroyed after them.
        self.open_passes: set[int] = set()
        self._postponed: list[Ending] = []
        engine.listen(self._on_ending)

    @property
    def core(self) -> Core:
        core = self._core()
        assert core is not None
        return core

    def watch(self, value: Object) -> Watched:
        watched = self._note(value)
        if watched.kind == "Texture":
            watched.held.append(view := self.engine.whole_view(value))
            watched.kind, watched.address = "TextureView", self.engine.address(view)
        return watched

    def _note(self, value: Object) -> Watched:
        key, engine = id(value), self.engine
        if known := self.watched.get(key):
            return known
        self.sweep()
        kind, address = engine.kind(value), engine.address(value)
        size = max(engine.size_in_bytes(value), _LEAST_BYTES)
        new = Watched(key, kind, address, size, engine.is_lent(value))
        watched, collected = self.watched, self._collected

        def on_collected(_: object) -> None:
            if gone := watched.pop(key, None):
                collected.append(gone)

        new.reference = weakref.ref(value, on_collected)
        if texture := engine.texture(value):
            new.texture = self._note(texture)
            new.texture.views.add(new)
        watched[key] = new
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
        if watched := self.watched.get(id(value)):
            self._tied[int(handle)] = watched
            watched.handles.add(int(handle))

    def untie(self, handle: int) -> None:
        if watched := self._tied.pop(handle, None):
            watched.handles.discard(handle)
            if watched.resource == handle:
                watched.resource = 0

    def sweep(self) -> None:
        while self._collected:
            self._remove(self._collected.popleft())

    def end_frame(self) -> None:
        self.sweep()
        self.departed_bytes = 0

    def close(self) -> None:
        self.watched.clear()
        self._tied.clear()
        self._collected.clear()
        self.open_passes.clear()
        self.on_release(0)

    def on_release(self, handle: int) -> None:
        """To be told of each handle that has ended."""
        self.untie(handle)
        self.open_passes.discard(handle)
        while self._postponed and not self.open_passes:
            self._postponed.pop()()

    def _postpone(self, destroy: Ending) -> None:
        """wgpu-native aborts if a pass is submitted with a resource that has been destroyed."""
        with self.core.lock:
            self._postponed.append(destroy)
            self.on_release(0)

    def _on_ending(self, value: Object, end: Ending) -> Ending:
        if id(value) not in self.watched or (core := self._core()) is None:
            return end
        with core.lock:
            if (watched := self.watched.get(id(value))) is None:
                return end
            # A bundle takes no references until it is finished.
            if watched.kind == "RenderBundleEncoder" and watched.frame not in (None, core.frame):
                raise InvalidStateError("a frame ended while the cache recorded this bundle")
            self._remove(watched)
            self.engine.hold(value, watched.held)
        return end if watched.kind.endswith("Encoder") else lambda: self._postpone(end)

    def _remove(self, watched: Watched) -> None:
        if self.watched.get(watched.key) is watched:
            del self.watched[watched.key]
        for view in list(watched.views):
            self._remove(view)
        if watched.texture:
            watched.texture.views.discard(watched)
        if not self.core.pointer:
            return
        for handle in list(watched.handles):
            self.untie(handle)
            with contextlib.suppress(ReleasedError):
                self.core.call("bc_release", handle)
        # What the cache made stays cached when Python lets go of it.
        if not watched.is_lent:
            self.core.call("bc_forget", watched.address)
            self.departed_bytes += watched.size
