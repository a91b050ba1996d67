"""Bundles: lists of draws that are recorded once, and again only where something changes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._aliases import Column
from ._buffers import as_integers
from ._core import Handle
from ._draws import pack_draws
from ._marshal import Scope

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .structs import BundleRow


class Bundle(Handle):
    """A list of draws by handles, which `RenderPass.execute_bundle` draws. It is never stale."""

    def set_rows(self, first_row: int = 0, **fields: Unpack[BundleRow]) -> None:
        """Replaces the rows from `first_row` on, and adds those that go past the end.

        Each field is one value for all rows, or a column, as in `RenderPass.draw_list`.
        """
        scope = Scope()
        with self._core as core:
            scope.core, frame = core, core.frame
            rows, count = pack_draws(scope, fields, "bc_bundle_row")
            core.check_frame(frame, "list of rows")
            core.call("bc_bundle_set_rows", self, first_row, rows, count)
            buffers: list[Any] = [fields.get("index_buffer"), *fields.get("vertex_buffers", ())]
            for row in range(count if core.watcher else 0):
                own = [each[row] if isinstance(each, (list, tuple)) else each for each in buffers]
                core.hold(self, first_row + row, own)

    def show(self, rows: Column) -> None:
        """Shows the hidden rows with these numbers again."""
        self._show(rows, True)

    def hide(self, rows: Column) -> None:
        """Hides the rows with these numbers. They keep their places, and use nothing."""
        self._show(rows, False)

    def _show(self, rows: Column, shown: bool) -> None:
        numbers = as_integers(rows, "I")
        self._core.call("bc_bundle_show", self, numbers, len(numbers), shown)

    def truncate(self, first_row: int = 0) -> None:
        """Removes every row from `first_row` on."""
        with self._core as core:
            core.call("bc_bundle_truncate", self, first_row)
            held = core.held.get(int(self), {})
            for row in range(first_row, len(held)):
                del held[row]
