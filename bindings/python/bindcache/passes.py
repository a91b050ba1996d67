"""Passes, which record commands and skip those that would change nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from ._aliases import Column, Object, ResourceLike
from ._buffers import as_integers
from ._core import Handle
from ._draws import pack_draws
from ._marshal import Scope
from .bundles import Bundle
from .errors import InvalidArgumentError
from .programs import Pipeline, Program

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .structs import Draw


class Pass(Handle):
    """A pass of the cache's own, or a wrapped encoder of wgpu-py.

    The end of a `with` submits one of the cache's own, or discards it after an exception. One that
    is collected while it is open is discarded too.
    """

    _pipeline_kind: ClassVar[str]
    _is_open = True
    # Holds what is set: the pass knows it by its address, which no other object may get.
    _scope: Scope

    def set_pipeline(self, pipeline: Object) -> None:
        with self._core as core:
            core.call("bc_pass_set_pipeline", self, core.address(pipeline, self._pipeline_kind))
            self._scope.append(pipeline)

    def set_bind_group(self, index: int, group: Object, offsets: Column = ()) -> None:
        numbers = as_integers(offsets, "I")
        self._core.call("bc_pass_set_bind_group", self, index, group, numbers, len(numbers))
        self._scope.append(group)

    def bind(
        self, program: Program | Pipeline, camera: int = 0, material: int = 0, object: int = 0
    ) -> None:
        """Sets a program's groups for these instances, and the pipeline if given one."""
        self._core.call("bc_pass_bind", self, program, camera, material, object)

    def invalidate(self) -> None:
        """Forgets what is set. Call it after using the wrapped encoder directly."""
        self._core.call("bc_pass_invalidate", self)

    def submit(self) -> None:
        """Ends a pass of the cache's own and submits it."""
        self._is_open = False
        with self._core as core:
            try:
                core.call("bc_pass_submit", self)
            finally:
                if self._source is None:
                    core.on_release(int(self))

    def release(self) -> None:
        """Discards a pass of the cache's own, or lets go of a wrapped encoder."""
        self._is_open = False
        super().release()

    def __exit__(self, *exception: object) -> None:
        if self._is_open and self._source is None and exception[0] is None:
            self.submit()
        else:
            super().__exit__()

    def __del__(self) -> None:
        if self._is_open and self._source is None and hasattr(self, "_core"):
            self._core.release_soon(int(self))


class ComputePass(Pass):
    """A compute pass."""

    _pipeline_kind = "ComputePipeline"

    def dispatch(self, x: int, y: int = 1, z: int = 1) -> None:
        self._core.call("bc_pass_dispatch", self, x, y, z)


class RenderPass(Pass):
    """A render pass or a bundle encoder."""

    _pipeline_kind = "RenderPipeline"

    def set_vertex_buffer(self, slot: int, buffer: ResourceLike) -> None:
        self._core.call("bc_pass_set_vertex_buffer", self, slot, buffer)

    def set_index_buffer(self, buffer: ResourceLike, format: str) -> None:
        self._core.call("bc_pass_set_index_buffer", self, buffer, format)

    def set_viewport(self, x: float, y: float, width: float, height: float) -> None:
        self._core.call("bc_pass_set_viewport", self, x, y, width, height)

    def set_scissor(self, x: int, y: int, width: int, height: int) -> None:
        self._core.call("bc_pass_set_scissor", self, x, y, width, height)

    def draw(
        self, count: int, instance_count: int = 1, first: int = 0, first_instance: int = 0
    ) -> None:
        self._core.call("bc_pass_draw", self, count, instance_count, first, first_instance)

    def draw_indexed(
        self,
        count: int,
        instance_count: int = 1,
        first: int = 0,
        base_vertex: int = 0,
        first_instance: int = 0,
    ) -> None:
        self._core.call(
            "bc_pass_draw_indexed", self, count, instance_count, first, base_vertex, first_instance
        )

    def draw_list(self, **fields: Unpack[Draw]) -> None:
        """Encodes many draws in one call. Each field is one value for all, or a column.

        A column has an item for each draw: a buffer of integers, a list, or `Groups`. Unlike in C,
        an `instance_count` of 0 draws nothing.
        """
        with self._core as core:
            frame, (rows, count) = core.frame, pack_draws(self._scope, fields)
            core.check_frame(frame, "draw list")
            core.call("bc_pass_draw_list", self, rows, count)

    def execute_bundle(self, bundle: Bundle) -> None:
        """Draws a bundle's rows. Afterwards no pipeline, group or buffer is set."""
        self._core.call("bc_pass_execute_bundle", self, bundle)

    def draw_objects(
        self,
        program: Program | Pipeline,
        objects: Column,
        materials: Column | None = None,
        camera: int = 0,
        **fields: Unpack[Draw],
    ) -> None:
        """`bind` and a draw for each object. The fields are those of `draw_list`.

        With an object array, neighbours with the same material and fields become one draw.
        """
        ids = as_integers(objects, "Q")
        looks = None if materials is None else as_integers(materials, "Q")
        if looks is not None and len(looks) != len(ids):
            raise InvalidArgumentError(f"expected {len(ids)} materials, got {len(looks)}")
        with self._core as core:
            frame, draws = core.frame, pack_draws(self._scope, fields)
            core.check_frame(frame, "draw list")
            core.call("bc_pass_draw_objects", self, program, camera, looks, ids, len(ids), *draws)
