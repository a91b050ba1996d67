"""`install` and `uninstall`, for one device or for every device that the program will make."""

from __future__ import annotations

import functools
import importlib.machinery
import logging
import sys
import weakref
from collections.abc import Iterator, Sequence
from types import ModuleType
from typing import TYPE_CHECKING, Any, overload

from ._aliases import Device
from ._install import InstalledCache, applicable, installed_on
from ._library import library
from ._marshal import Scope, converter
from ._memo import RequestCounters
from ._patches import Method, Patches
from ._shared_objects import BUDGETS, KINDS, undo_unused_patches
from ._wgpu_py import SUPPORTED, stop_unheard_announcements
from .errors import Error

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

    from .structs import Config

# Where each package has the class that its backends' devices derive from.
_MODULES = [f"{package}._classes" for package in SUPPORTED]
# How many lines of advice are kept from the caches that have ended.
_MAX_OLD_ADVICE = 64
# With fewer requests than this for a kind of object, a program may only be loading.
_MANY_REQUESTS = 200


class _Totals:
    """What the caches that have ended leave behind. It holds no cache and no device."""

    def __init__(self) -> None:
        self.requests = {kind: RequestCounters() for kind in KINDS}
        self.advice: list[str] = []

    def add(self, requests: dict[str, RequestCounters], advice: list[str]) -> None:
        for kind, counters in requests.items():
            self.requests[kind].hits += counters.hits
            self.requests[kind].misses += counters.misses
        self.advice += [line for line in advice if line not in self.advice]

    def add_ending(self, requests: dict[str, RequestCounters], cache: int) -> None:
        text = (library().bc_get_advice(cache) or b"").decode(errors="replace")
        self.add(requests, applicable(text.splitlines()))
        del self.advice[:-_MAX_OLD_ADVICE]


class Installation:
    """What `install()` without a device returns. The end of a `with` uninstalls it."""

    _active: Installation | None = None

    def __init__(self) -> None:
        self._config: Config = {}
        self._explains = False
        self._caches: weakref.WeakKeyDictionary[InstalledCache, bool] = weakref.WeakKeyDictionary()
        self._ended = _Totals()
        self._patches, self._patched = Patches(), set[type]()
        # wgpu-py is not imported here: the program may choose its library or its backend first.
        sys.meta_path.insert(0, self)
        for module in filter(None, map(sys.modules.get, _MODULES)):
            self._patch(module)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.uninstall()

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        """For Python's import system: has wgpu-py patched as soon as it is loaded."""
        if name not in _MODULES:
            return None
        finders = [it for it in sys.meta_path if it is not self and hasattr(it, "find_spec")]
        spec = next(filter(None, (each.find_spec(name, path, target) for each in finders)), None)
        if spec:
            self._patches.wrap(spec.loader, "exec_module", self._patching)
        return spec

    def _patching(self, execute: Method) -> Method:
        def execute_and_patch(module: ModuleType) -> None:
            execute(module)
            if module.__name__ in _MODULES and Installation._active is self:
                self._patch(module)

        return execute_and_patch

    def _patch(self, module: ModuleType) -> None:
        if module.GPUDevice not in self._patched:
            self._patched.add(module.GPUDevice)
            self._patches.wrap(module.GPUDevice, "__init__", self._installing)

    def _installing(self, initialise: Method) -> Method:
        @functools.wraps(initialise)
        def initialise_and_install(device: Device, *arguments: Any, **keywords: Any) -> None:
            initialise(device, *arguments, **keywords)
            try:
                if Installation._active is self:
                    self._adopt(InstalledCache(device, **self._config), is_automatic=True)
            except Error as error:
                logging.getLogger("bindcache").warning("this device is not cached: %s", error)

        return initialise_and_install

    def _adopt(self, cache: InstalledCache, is_automatic: bool) -> None:
        self._caches[cache] = is_automatic
        if self._explains:
            cache.explain_misses()
        farewell = functools.partial(self._ended.add_ending, cache._objects.counters)
        cache._core.farewells.append(farewell)

    def caches(self) -> list[InstalledCache]:
        """The open cache of each device that is still alive, the oldest first."""
        return [cache for cache in self._caches if cache._core.pointer]

    def explain_misses(self, enabled: bool = True) -> None:
        """`Cache.explain_misses` for every cache, those to come too."""
        self._explains = enabled
        for cache in self.caches():
            cache.explain_misses(enabled)

    def _totals(self) -> _Totals:
        totals, caches = _Totals(), self.caches()
        totals.add(self._ended.requests, self._ended.advice)
        for cache in caches:
            totals.add(cache.requests(), cache.advice())
        return totals

    def requests(self) -> dict[str, RequestCounters]:
        """The sums of `InstalledCache.requests`, with those of the devices that are gone."""
        return self._totals().requests

    def summary(self) -> str:
        """The hits by kind and the advice, as `python -m bindcache run` prints them."""
        return "\n".join(_summarise(self._totals()))

    def uninstall(self) -> None:
        """Leaves new devices alone, and uninstalls the caches that it installed."""
        if Installation._active is self:
            Installation._active = None
        if self in sys.meta_path:
            sys.meta_path.remove(self)
        self._patches.undo()
        for cache, is_automatic in list(self._caches.items()):
            if is_automatic:
                cache.uninstall()
        # A device that was collected has undone nothing.
        undo_unused_patches()
        stop_unheard_announcements()


def _summarise(totals: _Totals) -> Iterator[str]:
    rows = [(kind, each.hits, each.hits + each.misses) for kind, each in totals.requests.items()]
    if not any(requests for _, _, requests in rows):
        yield "bindcache: no device was asked for anything that can be cached"
        return
    yield f"{'bindcache:':<20}{'requests':>12}{'hits':>12}{'rate':>7}"
    for kind, hits, requests in rows:
        if requests:
            name = kind.replace("-", " ") + "s"
            yield f"  {name:<18}{requests:>12,}{hits:>12,}{100 * hits // requests:>6}%"
    unrepeated = [
        f"Few {kind.replace('-', ' ')}s were asked for twice. If many should be the same, look for "
        "a label, a constant or an object that differs."
        for kind, hits, requests in rows
        if kind in BUDGETS and requests >= _MANY_REQUESTS and 2 * hits < requests
    ]
    yield from (f"advice: {line}" for line in totals.advice + unrepeated or ["none"])


@overload
def install(device: None = None, **config: Unpack[Config]) -> Installation: ...
@overload
def install(device: Device, **config: Unpack[Config]) -> InstalledCache: ...
def install(device: Device | None = None, **config: Unpack[Config]) -> Any:
    """Makes a device of wgpu-py give the same object for equal requests, and returns its cache.

    Without a device it does so for every device that is made from now on.
    """
    active = Installation._active
    converter("bc_config")(Scope(), config)
    if device is None:
        library()
        active = Installation._active = active or Installation()
        active._config = config
        return active
    # A program that installs its own cache also works under `python -m bindcache run`.
    if active and (old := installed_on(device)) and active._caches.get(old):
        old.uninstall()
    cache = InstalledCache(device, **config)
    if active:
        active._adopt(cache, is_automatic=False)
    return cache


def uninstall(device: Device | InstalledCache | Installation | None = None) -> None:
    """Undoes `install`, given what that was given or returned. If there is none, it does nothing."""
    is_ours = isinstance(device, (InstalledCache, Installation))
    ours = device if is_ours else Installation._active if device is None else installed_on(device)
    if ours:
        ours.uninstall()
