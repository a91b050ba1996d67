"""Makes a wgpu-py device give the same object for equal requests, of every kind but bind groups."""

from __future__ import annotations

import functools
import inspect
import weakref
from collections.abc import Callable, Mapping
from typing import Any

from ._aliases import Object
from ._core import Core
from ._keys import Unkeyable, key_of
from ._memo import Memo, RequestCounters
from ._patches import Method, Patches
from ._watcher import Watcher
from ._wgpu_py import ENDED, Engine, make_twin

# Each kind that the device makes, with the field of `Config` that has its budget.
BUDGETS = {
    "sampler": "max_samplers",
    "shader-module": "max_shader_modules",
    "bind-group-layout": "max_layouts",
    "pipeline-layout": "max_layouts",
    "compute-pipeline": "max_pipelines",
    "render-pipeline": "max_pipelines",
}
KINDS = ("bind-group", "texture-view", "derived-layout", *BUDGETS)
DEFAULT_BUDGET = 512
MAX_VIEWS_OF_A_TEXTURE = 256
_ATTRIBUTE = "_bindcache_shared"
# The attribute of a bind group that the cache holds.
ADDRESS = "_bindcache_address"
# By the backend's class of textures. Textures and pipelines are patched as classes.
_class_patches: dict[type, tuple[Patches, weakref.WeakSet[SharedObjects]]] = {}


def _defaults(method: Method) -> dict[str, object]:
    parameters = inspect.signature(method).parameters
    return {name: each.default for name, each in parameters.items()}


def _sharing_views(create_view: Method) -> Method:
    """A view holds its texture, so a texture that held its views would wait for the collector.

    So the view that is kept has no texture, and the program gets a twin of it that has.
    """
    defaults = _defaults(create_view)

    @functools.wraps(create_view)
    def share(texture: Object, *arguments: object, **fields: Any) -> Object:
        shared = getattr(texture._device, _ATTRIBUTE, None)
        if shared is None or arguments or hasattr(texture, ENDED):
            return create_view(texture, *arguments, **fields)
        try:
            key = key_of(None, fields, shared.identify, defaults) if fields else (None,)
        except Unkeyable:
            return create_view(texture, **fields)
        views = shared.views_of.get(id(texture))
        if known := views and views.get(key):
            shared.views.hits += 1
            if twin := known[1]():
                return twin
            view = known[0]
        else:
            logged, view = (gate := shared.gate).logged, create_view(texture, **fields)
            if gate.depth or gate.logged != logged:
                view = shared.again_if(logged, create_view, texture, **fields) or view
            shared.views.misses += 1
            if shared.open_scopes:
                return view
            view = Engine.without_texture(view)
            views = shared.views_of.setdefault(id(texture), {})
            if len(views) >= MAX_VIEWS_OF_A_TEXTURE:
                views.popitem()
        twin = make_twin(view, texture)
        views[key] = view, weakref.ref(twin)
        return twin

    return share


def _sharing_layouts(get_layout: Method) -> Method:
    @functools.wraps(get_layout)
    def share(pipeline: Object, index: Any) -> Object:
        shared = getattr(pipeline._device, _ATTRIBUTE, None)
        if shared is None or type(index) is not int:
            return get_layout(pipeline, index)
        known = shared.layouts_of.get(key := id(pipeline))
        if layout := known and known[0].get(index):
            shared.derived_layouts.hits += 1
            return layout
        logged, layout = (gate := shared.gate).logged, get_layout(pipeline, index)
        if gate.depth or gate.logged != logged:
            layout = shared.again_if(logged, get_layout, pipeline, index) or layout
        shared.derived_layouts.misses += 1
        if shared.open_scopes:
            return layout
        if known:
            return known[0].setdefault(index, layout)
        forget = functools.partial(shared.layouts_of.pop, key)
        shared.layouts_of[key] = {index: layout}, weakref.ref(pipeline, forget)
        return layout

    return share


def _releasing_views(release: Method) -> Method:
    """wgpu-py calls `_release` when a texture is collected, and on one that it presents."""

    @functools.wraps(release)
    def release_both(texture: Object) -> None:
        # This also runs while Python exits, when the module's names may be gone.
        if shared := vars(texture._device).get(_ATTRIBUTE):
            shared.views_of.pop(id(texture), None)
        release(texture)

    return release_both


def _noticing_attributes(set_attribute: Method) -> Method:
    """A group that held its own buffer, as `group.resources`, would keep that from being dropped."""

    def set_and_notice(group: Object, name: str, value: object) -> None:
        address = value is not None and group.__dict__.pop(ADDRESS, 0)
        if address and (shared := getattr(group._device, _ATTRIBUTE, None)):
            shared.let_group_go(address)
        set_attribute(group, name, value)

    return set_and_notice


class SharedObjects:
    """The patches of one device, and all that they hold."""

    def __init__(self, core: Core, watcher: Watcher, config: Mapping[str, Any]) -> None:
        engine, self._groups = watcher.engine, watcher.groups
        self.gate, self._chores = core.gate, core.chores
        self.counters = {kind: RequestCounters() for kind in KINDS}
        self.views = self.counters["texture-view"]
        self.derived_layouts = self.counters["derived-layout"]
        # By the `id` of a texture.
        self.views_of: dict[int, dict[object, Any]] = {}
        # By the `id` of a pipeline, with the weak reference that ends the entry.
        self.layouts_of: dict[int, tuple[dict[int, Object], object]] = {}
        # Inside an error scope a failed creation raises nothing, so nothing made there is kept.
        self.open_scopes = 0
        self._memos = {
            kind: Memo(config.get(field) or DEFAULT_BUDGET) for kind, field in BUDGETS.items()
        }
        self._device, self._patches = engine.device, Patches()
        self._object, self._texture = map(engine.class_of, ("GPUObjectBase", "GPUTexture"))
        self._is_on = True

        for kind in BUDGETS:
            name = "create_" + kind.replace("-", "_")
            self._patches.wrap(self._device, name, self._sharing(kind))
        for name, step in [("push_error_scope", 1), ("pop_error_scope_async", -1)]:
            if hasattr(self._device, name):
                self._patches.wrap(self._device, name, self._counting_scopes(step))
        setattr(self._device, _ATTRIBUTE, self)
        self._patch_classes(engine)

    def _patch_classes(self, engine: Engine) -> None:
        new = Patches(), weakref.WeakSet[SharedObjects]()
        patches, users = _class_patches.setdefault(self._texture, new)
        users.add(self)
        if patches is new[0]:
            patches.wrap(self._texture, "create_view", _sharing_views)
            patches.wrap(self._texture, "_release", _releasing_views)
            patches.wrap(engine.class_of("GPUBindGroup"), "__setattr__", _noticing_attributes)
            for pipeline in map(engine.class_of, ("GPUComputePipeline", "GPURenderPipeline")):
                patches.wrap(pipeline, "get_bind_group_layout", _sharing_layouts)

    def again_if(self, logged: int, create: Method, /, *arguments: object, **fields: Any) -> Object:
        """Repeats a call of wgpu-py that overlapped one of the library, if that has logged since.

        On wgpu-native all threads share the library's error scope, which may have caught the
        call's error. It logs such an error before it returns.
        """
        try:
            with self.gate.lock:
                return create(*arguments, **fields) if self.gate.logged != logged else None
        finally:
            self._chores.do_if_free()

    def let_group_go(self, address: int) -> None:
        self._chores.add(functools.partial(self._groups.let_go, address))

    def identify(self, value: object) -> object:
        """A key holds its modules and layouts, so no other can be taken for them.

        Its hash outlives them, and the number keeps that from coming again with their addresses.
        """
        return (value, getattr(value, "_uid", 0)) if isinstance(value, self._object) else None

    def _sharing(self, kind: str) -> Callable[[Method], Method]:
        memo, counters, identify = self._memos[kind], self.counters[kind], self.identify
        gate, find, refresh = self.gate, memo.proven.get, memo.proven.move_to_end

        def wrapper(create: Method) -> Method:
            defaults = _defaults(create)

            @functools.wraps(create)
            def share(*arguments: object, **fields: Any) -> Object:
                if arguments:
                    return create(*arguments, **fields)
                try:
                    key = key_of(None, fields, identify, defaults)
                    if found := find(key):
                        refresh(key)
                    else:
                        found = memo.find_unproven(key)
                except (Unkeyable, KeyError):  # The KeyError: another thread has just evicted it.
                    key, found = (), None
                if found:
                    counters.hits += 1
                    return found
                logged, made = gate.logged, create(**fields)
                if key and (gate.depth or gate.logged != logged):
                    made = self.again_if(logged, create, **fields) or made
                counters.misses += 1
                if key and self._is_on and not self.open_scopes:
                    memo.add(key, made)
                return made

            return share

        return wrapper

    def _counting_scopes(self, step: int) -> Callable[[Method], Method]:
        def wrapper(method: Method) -> Method:
            @functools.wraps(method)
            def count(*arguments: object, **keywords: object) -> Any:
                result = method(*arguments, **keywords)
                if self.open_scopes + step < 0:  # All that is kept was made in an older scope.
                    self._clear()
                self.open_scopes = max(self.open_scopes + step, 0)
                return result

            return count

        return wrapper

    def _clear(self) -> None:
        self.views_of.clear()
        self.layouts_of.clear()
        for memo in self._memos.values():
            memo.clear()

    def undo(self) -> None:
        self._is_on = False
        self._patches.undo()
        delattr(self._device, _ATTRIBUTE)
        self._clear()
        _class_patches[self._texture][1].discard(self)
        undo_unused_patches()


def undo_unused_patches() -> None:
    """Gives the classes of each backend that has no installed device their own methods back."""
    for texture, (patches, users) in list(_class_patches.items()):
        if not users:
            del _class_patches[texture]
            patches.undo()
