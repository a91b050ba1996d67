"""Binding by name: programs, their pipelines, and the names that feed them."""

from __future__ import annotations

import json
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from ._aliases import Column, Data, Object, ResourceLike
from ._buffers import as_bytes, as_integers
from ._core import Core, Handle
from ._marshal import Scope, converter
from .errors import InvalidArgumentError
from .handles import Layout, ObjectHandle
from .shaders import source_bytes

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .structs import ComputePipelineDescriptor, Member, RenderPipelineDescriptor


class Pipeline(ObjectHandle):
    """A render or compute pipeline that follows its program's reloads."""

    _kind: str

    def _identify(self, core: Core) -> tuple[str, int]:
        return self._kind, core.call("bc_pipeline_object", self)


class Name(Handle):
    """Data under a name, with one value for each instance."""

    _reuse: int

    def provide_bytes(self, data: Data, instance: int = 0) -> None:
        """Gives a uniform its bytes, until they are provided again."""
        view = as_bytes(data)
        self._core.call("bc_provide_bytes", self, instance, view, len(view))

    def provide_bytes_list(self, data: Data, instances: Column) -> None:
        """`provide_bytes` for many instances, each of which gets an equal share of `data`."""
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


class Program(Handle):
    """A WGSL shader with the layouts that reflection finds in it.

    A variable goes by its own name, its struct's name or an alias.
    """

    def name(self, variable: str, reuse: str = "global") -> Name:
        """What feeds a variable: "global", "per-frame", "per-material" or "per-object"."""
        name = self._core.make(Name, "bc_get_name", self, variable, reuse)
        name._reuse = converter("bc_reuse")(Scope(), reuse)
        return name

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

    def refresh(self) -> bool:
        """Reloads if the program's file has changed, and tells whether it had."""
        return bool(self._core.call("bc_program_refresh", self))

    def alias(self, variable: str, alias: str) -> None:
        self._core.call("bc_program_alias", self, variable, alias)

    def override(self, variable: str, flags: str | int) -> None:
        """Corrects what reflection infers, with flags such as "vertex|non-filtering"."""
        self._core.call("bc_program_override", self, variable, flags)

    def group_index(self, variable: str) -> int:
        """The real index of the variable's group, which renumbering may have changed."""
        return int(self._core.call("bc_program_group_index", self, variable))

    def group_layout(self, variable: str) -> Layout:
        """The layout of the variable's group. Do not release it."""
        return self._core.make(Layout, "bc_program_group_layout", self, variable)

    def member(self, path: str) -> Member:
        """The `offset` and the `bytes` of what a path such as "scene.lights[2].color" leads to."""
        return cast("Member", self._core.call("bc_program_member", self, path))

    def module(self) -> Object:
        return self._core.call("bc_program_module", self)

    def pipeline_layout(self) -> Object:
        return self._core.call("bc_program_pipeline_layout", self)

    def reflect(self) -> dict[str, Any]:
        """What `bindcache.reflect` gives, with the aliases and overrides."""
        return dict(json.loads(self._core.call("bc_program_json", self)))
