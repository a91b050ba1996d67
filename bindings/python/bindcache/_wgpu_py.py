"""All that bindcache knows of the insides of wgpu-py, and of wgpudawn, its twin on Dawn."""

from __future__ import annotations

import functools
import sys
import threading
import weakref
from collections.abc import Callable
from typing import Any

from ._aliases import Device, Object
from ._patches import Patches
from .errors import IncompatibleError, ReleasedError, WrongCacheError, WrongKindError

# The versions whose private attributes this module was checked against.
SUPPORTED = {"wgpu": [f"0.{minor}" for minor in range(22, 34)], "wgpudawn": ["0.32"]}

# The methods after which an object can no longer be used.
_ENDINGS = {
    "GPUBuffer": "destroy",
    "GPUTexture": "destroy",
    "GPUComputePassEncoder": "end",
    "GPURenderPassEncoder": "end",
    "GPURenderBundleEncoder": "finish",
}
# The attribute that a twin finds its view by, and the one that marks what has ended.
TWIN_OF, ENDED = "_bindcache_twin_of", "_bindcache_ended"
Ending = Callable[[], Any]
_engines: set[weakref.ref[Engine]] = set()
# By backend. wgpu-py has no event for an ending, so its methods are wrapped.
_announcements: dict[object, Patches] = {}
# Two threads must not both make an owner for one reference.
_handing_over = threading.RLock()


def _announcing(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def ending(self: Object, *arguments: object, **keywords: object) -> Any:
        end: Ending = functools.partial(method, self, *arguments, **keywords)
        for reference in _engines.copy():
            if (engine := reference()) and engine.device is self._device:
                end = engine.on_ending(self, end)
        setattr(self, ENDED, True)
        return end()

    return ending


class _Uncounted:
    """Takes the place of wgpu-py's count of objects, in which a stand-in is not another one."""

    # It takes any arguments and does nothing, as a function in Python would, but sooner.
    decrease = "".format


def make_stand_in(value: Object) -> None:
    """Hands an object's reference to a copy that only it holds, so that its `__del__` does nothing.

    Then it is safe to find by a weak reference, which still leads to an object during its `__del__`.
    """
    with _handing_over:
        if value._ot is not _Uncounted:
            owner = object.__new__(type(value))
            owner.__dict__ = value.__dict__.copy()
            value._bindcache_owner = owner
            value._ot, value._release = _Uncounted, _Uncounted.decrease


def make_twin(view: Object, texture: Object) -> Object:
    """A stand-in for a view that has no `texture`, which has this one. The view stays as it is."""
    twin = object.__new__(type(view))
    twin.__dict__ = fields = view.__dict__.copy()
    fields[TWIN_OF], fields["_texture"] = view, texture
    fields["_ot"], fields["_release"] = _Uncounted, _Uncounted.decrease
    return twin


def stop_unheard_announcements() -> None:
    """Gives each backend that no engine listens to its own methods back."""
    engines = filter(None, (reference() for reference in _engines.copy()))
    for backend in _announcements.keys() - {engine._backend for engine in engines}:
        _announcements.pop(backend, Patches()).undo()


class Engine:
    """A device of wgpu-py."""

    #: Told of each object that is about to be destroyed, ended or finished, and of the call that
    #: does so. It returns the call to make.
    on_ending: Callable[[Object, Ending], Ending]

    def __init__(self, device: Device) -> None:
        module = type(device).__module__
        package = module.partition(".")[0]
        if package not in SUPPORTED or type(device).__name__ != "GPUDevice":
            raise WrongKindError(f"expected a GPUDevice of wgpu-py, got {device!r:.80}")
        version = sys.modules[package].__version__
        if ".".join(version.split(".")[:2]) not in SUPPORTED[package]:
            expected = " to ".join(dict.fromkeys([SUPPORTED[package][0], SUPPORTED[package][-1]]))
            raise IncompatibleError(f"expected {package} {expected}, got {version}")
        self.device = device
        self._backend = sys.modules[module]
        self._ffi, self._lib = self._backend.ffi, self._backend.lib

    def listen(self, on_ending: Callable[[Object, Ending], Ending]) -> None:
        self.on_ending = on_ending
        _engines.add(weakref.ref(self, _engines.discard))
        if _announcements.setdefault(self._backend, patches := Patches()) is patches:
            for name, method in _ENDINGS.items():
                patches.wrap(self.class_of(name), method, _announcing)

    def stop_listening(self) -> None:
        """The last to stop gives wgpu-py its own methods back."""
        _engines.discard(weakref.ref(self))
        stop_unheard_announcements()

    def class_of(self, name: str) -> Any:
        """The backend's class, such as "GPUBuffer"."""
        return getattr(self._backend, name)

    def function(self, name: str) -> int | None:
        """The address of a function of `webgpu.h`."""
        try:
            return int(self._ffi.cast("uintptr_t", self._ffi.addressof(self._lib, name)))
        except (AttributeError, KeyError):
            return None

    def kind(self, value: object) -> str:
        """Such as "Buffer". It raises unless the value is an object of this device."""
        if not isinstance(value, self._backend.GPUObjectBase):
            raise WrongKindError(f"expected an object of {self.device!r}, got {value!r:.80}")
        if value._device is not self.device:
            raise WrongCacheError(f"{value!r} belongs to another device")
        if hasattr(value, ENDED) or hasattr(self.texture(value), ENDED):
            raise ReleasedError(f"{value!r} was destroyed or has ended")
        return type(value).__name__.removeprefix("GPU")

    def address(self, value: Object) -> int:
        if value._internal is None:
            raise ReleasedError(f"{value!r} was released")
        return int(self._ffi.cast("uintptr_t", value._internal))

    def wrap(self, kind: str, address: int) -> Object:
        """A wgpu-py object with a reference of its own."""
        internal = self._ffi.cast(f"WGPU{kind}", address)
        details: tuple[object, ...] = ()
        if kind == "Buffer":
            size, usage = self._lib.wgpuBufferGetSize, self._lib.wgpuBufferGetUsage
            details = (size(internal), usage(internal), "unmapped")
        elif kind == "TextureView":
            details = (None, None)  # WebGPU tells neither the texture nor the size.
        getattr(self._lib, f"wgpu{kind}AddRef")(internal)
        wrapped = getattr(self._backend, f"GPU{kind}")("", internal, self.device, *details)
        wrapped._bindcache_lent = True
        return wrapped

    @staticmethod
    def hold(value: Object, others: object) -> None:
        value._bindcache_held = others

    @staticmethod
    def is_lent(value: Object) -> bool:
        return hasattr(value, "_bindcache_lent")

    @staticmethod
    def offer_label(value: Object, label: str) -> None:
        value._label = value._label or label

    @staticmethod
    def texture(value: Object) -> Object | None:
        """The texture of a view."""
        return getattr(value, "_texture", None)

    @staticmethod
    def whole_view(texture: Object) -> Object:
        """A view that does not keep its texture from being collected."""
        return Engine.without_texture(texture.create_view())

    @staticmethod
    def without_texture(view: Object) -> Object:
        """A new view, or the one behind a twin, which no longer holds its texture."""
        view = getattr(view, TWIN_OF, view)
        view._texture = None
        return view

    @staticmethod
    def size_in_bytes(value: Object) -> int:
        return int(value._nbytes)
