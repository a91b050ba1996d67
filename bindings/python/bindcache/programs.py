"""Binding by name: programs, their pipelines, and the names that feed them."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, cast

from ._aliases import Column, Data, Object, ResourceLike
from ._buffers import as_bytes, as_integers
from ._core import Core, Handle
from ._marshal import Scope, converter
from .errors import InvalidArgumentError, LayoutMismatchError
from .handles import Layout, ObjectHandle
from .shaders import source_bytes

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._packing import Packer
    from .structs import ComputePipelineDescriptor, MemberInfo, RenderPipelineDescriptor


class _HasLayout(Handle):
    def group_index(self, variable: str) -> int:
        """The real index of the variable's group, which renumbering may have changed."""
        return int(self._core.call("bc_program_group_index", self, variable))

    def group_layout(self, variable: str) -> Layout:
        """The layout of the variable's group. Do not release it."""
        return self._core.make(Layout, "bc_program_group_layout", self, variable)

    def pipeline_layout(self) -> Object:
        return self._core.call("bc_program_pipeline_layout", self)


class Pipeline(ObjectHandle, _HasLayout):
    """A render or compute pipeline that follows the reloads of its programs."""

    _kind: str

    def _identify(self, core: Core) -> tuple[str, int]:
        return self._kind, core.call("bc_pipeline_object", self)


class Name(Handle):
    """Data under a name, with one value for each instance."""

    _reuse: int
    # What it was asked of, whose variable gives it its type.
    _program: Program
    _variable: str

    @property
    def dtype(self) -> Any:
        """The NumPy dtype of its bytes, or of one element of an array of run-time length."""
        return self._program._packer(self._variable).dtype

    def provide(self, value: Any, instance: int = 0) -> None:
        """`provide_bytes` for a dict, a structured array or numbers, placed member by member."""
        self.provide_bytes(self._program._packer(self._variable).pack_rows(value), instance)

    def provide_list(self, values: Any, instances: Column) -> None:
        """`provide` for many instances, from an array, a list, or a dict of columns."""
        ids = as_integers(instances, "Q")
        packer = self._program._packer(self._variable)
        self.provide_bytes_list(packer.pack_rows(values, (len(ids),)), ids)

    def pack(self, value: Any) -> bytes:
        """The bytes of a value for the whole variable, to write to a buffer of your own."""
        data = self._program._packer(self._variable).pack(value)
        # Buffers are written and bound four bytes at a time.
        return data + bytes(-len(data) % 4)

    def provide_bytes(self, data: Data, instance: int = 0) -> None:
        """Gives a uniform or an immediate its bytes, or an object array this object's element."""
        if isinstance(data, dict):
            return self.provide(data, instance)
        view = as_bytes(data)
        self._core.call("bc_provide_bytes", self, instance, view, len(view))

    def provide_bytes_list(self, data: Data, instances: Column) -> None:
        """`provide_bytes` for many instances, each of which gets an equal share of `data`."""
        if isinstance(data, dict):
            return self.provide_list(data, instances)
        view, ids = as_bytes(data), as_integers(instances, "Q")
        size, rest = divmod(len(view), len(ids) or 1)
        if rest:
            raise InvalidArgumentError(f"{len(ids)} instances cannot share {len(view)} bytes")
        if ids or view:
            self._core.call("bc_provide_bytes_list", self, ids, len(ids), view, size)

    def provide_resource(self, resource: ResourceLike, instance: int = 0) -> None:
        """Gives a variable its resource, or a binding array its texture table."""
        self._core.call("bc_provide_resource", self, instance, resource)
        self._core.hold(self, (self._reuse, instance), resource)

    def provide_group(self, group: Object, instance: int = 0) -> None:
        """Gives the whole group that holds the variable a ready bind group."""
        self._core.call("bc_provide_group", self, instance, group)


class Program(_HasLayout):
    """A WGSL shader with the layouts that reflection finds in it.

    A variable goes by its own name, its struct's name or an alias.
    """

    # From its release on, for the names that outlive it.
    _last_reflection: dict[str, Any] | None = None

    def release(self) -> None:
        """Ends the program and its pipelines. Its names stay."""
        if self._packers:
            self._last_reflection = self.reflect()
        super().release()

    def name(self, variable: str, reuse: str = "global") -> Name:
        """What feeds a variable: "global", "per-frame", "per-material" or "per-object"."""
        name = self._core.make(Name, "bc_get_name", self, variable, reuse)
        name._reuse = converter("bc_reuse")(Scope(), reuse)
        name._program, name._variable = self, variable
        self._packers.setdefault(variable, None)
        return name

    @cached_property
    def _packers(self) -> dict[str, Packer | None]:
        """By each spelling that a name was asked for. One is made when it is first wanted."""
        return {}

    def _packer(self, spelling: str) -> Packer:
        packer = self._packers[spelling]
        packer = packer or _find_packer(self._last_reflection or self.reflect(), spelling)
        if packer is None:
            raise LayoutMismatchError(f"{spelling!r} is no buffer or immediate of a known type")
        self._packers[spelling] = packer
        return packer

    def _renew_packers(self) -> None:
        """After a reload. A variable that is gone keeps its type, as its name keeps its size."""
        if made := [spelling for spelling, packer in self._packers.items() if packer]:
            shader = self.reflect()
            for spelling in made:
                self._packers[spelling] = _find_packer(shader, spelling) or self._packers[spelling]

    def create_render_pipeline(
        self,
        fragment_program: Program | None = None,
        **descriptor: Unpack[RenderPipelineDescriptor],
    ) -> Pipeline:
        """The descriptor needs no layout and no modules.

        `fragment_program` has the fragment stage, if that is in another file.
        """
        make = partial(self._core.make, Pipeline)
        if fragment_program is None:
            pipeline = make("bc_create_program_render_pipeline", self, descriptor)
        else:
            pipeline = make("bc_create_split_render_pipeline", self, fragment_program, descriptor)
        pipeline._kind = "RenderPipeline"
        return pipeline

    def create_compute_pipeline(self, **descriptor: Unpack[ComputePipelineDescriptor]) -> Pipeline:
        """The descriptor needs no layout and no module."""
        pipeline = self._core.make(Pipeline, "bc_create_program_compute_pipeline", self, descriptor)
        pipeline._kind = "ComputePipeline"
        return pipeline

    def reload(self, wgsl: str | bytes) -> None:
        """Gives it new source. If that fails, the program goes on as it was."""
        self._core.call("bc_program_reload", self, *source_bytes(wgsl))
        self._renew_packers()

    def refresh(self) -> bool:
        """Reloads if the program's file has changed, and tells whether it had."""
        if has_changed := bool(self._core.call("bc_program_refresh", self)):
            self._renew_packers()
        return has_changed

    def alias(self, variable: str, alias: str) -> None:
        self._core.call("bc_program_alias", self, variable, alias)

    def override(self, variable: str, flags: str | int) -> None:
        """Corrects what reflection infers, with flags such as "vertex|non-filtering"."""
        self._core.call("bc_program_override", self, variable, flags)

    def member(self, path: str) -> MemberInfo:
        """The `offset` and the `bytes` of what a path such as "scene.lights[2].color" leads to."""
        return cast("MemberInfo", self._core.call("bc_program_member", self, path))

    def module(self) -> Object:
        return self._core.call("bc_program_module", self)

    def reflect(self) -> dict[str, Any]:
        """What `bindcache.reflect` gives, with the aliases and overrides."""
        return dict(json.loads(self._core.call("bc_program_json", self)))


def _find_packer(shader: Mapping[str, Any], spelling: str) -> Packer | None:
    # NumPy is needed only from here on.
    from ._packing import Packer

    spelling = shader.get("aliases", {}).get(spelling, spelling)
    for name, variable in shader["variables"].items():
        if spelling in (name, variable["type"]) and variable["type"] in shader["types"]:
            return Packer(shader["types"], name, variable["type"])
    return None
