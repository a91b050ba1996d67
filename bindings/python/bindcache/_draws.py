"""Builds an array of `bc_draw` or `bc_bundle_row` from columns, at the speed of copying memory."""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Mapping
from functools import cache
from struct import pack_into
from typing import Any, NamedTuple

from . import _abi
from ._buffers import as_integers
from ._core import Groups
from ._library import ctype
from ._marshal import Scope, converter
from .errors import Error, InvalidArgumentError

_CODES = {"uint8_t": "B", "int32_t": "i", "uint32_t": "I", "bc_index_format": "I"}


class _Cell(NamedTuple):
    """Where a scalar is in a row."""

    name: str
    kind: str
    start: int
    end: int
    # Its code for `struct`.
    code: Any


@cache
def _layout(struct: str) -> dict[str, _Cell | list[_Cell]]:
    """The cell of each field, or the cells of one that is an array."""

    def cells(name: str, declared: str) -> _Cell | list[_Cell]:
        kind, _, length = declared.rstrip("]").partition("[")
        start, size = getattr(ctype(struct), name).offset, ctypes.sizeof(ctype(kind))
        code = _CODES.get(kind, "Q")
        if not length:
            return _Cell(name, kind, start, start + size, code)
        starts = enumerate(range(start, start + int(length) * size, size))
        return [_Cell(f"{name}[{slot}]", kind, at, at + size, code) for slot, at in starts]

    return {name: cells(name, kind) for name, kind in list(_abi.STRUCTS[struct].items())[1:]}


def _cells(struct: str, fields: Mapping[str, Any]) -> list[tuple[_Cell, Any]]:
    """Each scalar that the fields give a value."""
    layout, cells = _layout(struct), []
    for name, value in fields.items():
        if (place := layout.get(name)) is None:
            raise InvalidArgumentError(f"expected one of {', '.join(layout)}, got {name!r}")
        if isinstance(place, _Cell):
            cells.append((place, value))
        elif isinstance(value, (list, tuple)) and len(value) <= len(place):
            cells += zip(place, value)
        else:
            raise InvalidArgumentError(f"{name}: expected a list of at most {len(place)} slots")
    return cells


def _column(scope: Scope, kind: str, values: Any) -> memoryview:
    if isinstance(values, Groups) and kind == "WGPUBindGroup":
        scope.core.check_borrowed(values._frame, "batch of groups")
        return values._addresses
    # No buffer is taken for objects: nothing could tell whether its addresses are alive.
    if kind.startswith("WGPU") or isinstance(values, (list, tuple, Groups)):
        convert = converter(kind)
        values = [0 if value is None else convert(scope, value) for value in values]
    return as_integers(values, _CODES.get(kind, "Q"))


def _field(stride: int, rows: memoryview, offset: int, code: Any) -> memoryview:
    """One field of every row."""
    cells: memoryview = rows.cast(code)
    return cells[offset // cells.itemsize :: stride // cells.itemsize]


def _fill(field: memoryview, column: memoryview) -> None:
    # NumPy does this five times as fast, but is not worth importing for it.
    numpy = sys.modules.get("numpy")
    (numpy.asarray(field) if numpy else field)[:] = column


def _leave_out_empty(row_type: Any, stride: int, rows: memoryview, instances: Any) -> None:
    """In C an `instance_count` of 0 means 1, so such rows get no vertices instead."""
    counts = _field(stride, rows, row_type.instance_count.offset, "I").tolist()
    if 0 not in counts:
        return
    is_list = isinstance(instances, (list, tuple))
    places = row_type.count, row_type.first_instance
    vertices, firsts = (_field(stride, rows, at.offset, "I") for at in places)
    for row, count in enumerate(counts):
        if not count and not (is_list and instances[row] is None):
            # The device checks the one instance against the vertex buffers.
            vertices[row] = firsts[row] = 0


def pack_draws(
    scope: Scope, fields: Mapping[str, Any], struct: str = "bc_draw"
) -> tuple[memoryview, int]:
    """The rows and their number, which is 1 if every field has one value for all."""
    cells, instances = _cells(struct, fields), fields.get("instance_count")
    # The library takes what a row lacks as zeros, so rows end after the last field that is given.
    end = 4 if instances is None else ctype(struct).index_format.offset
    for cell, _ in cells:
        end = max(end, cell.end)
    stride = (end + 7) // 8 * 8
    first = bytearray(stride)
    pack_into("I", first, 0, stride)
    columns = []
    for cell, value in cells:
        try:
            if hasattr(value, "__len__") and not isinstance(value, str):
                columns.append((cell, _column(scope, cell.kind, value)))
            elif value is not None:
                number = converter(cell.kind)(scope, value) or 0
                pack_into(cell.code, first, cell.start, number)
        except Error as error:
            raise type(error)(f"{cell.name}: {error}") from None

    count = len(columns[0][1]) if columns else 1
    rows = memoryview(first * count)
    for cell, column in columns:
        if len(column) != count:
            raise InvalidArgumentError(f"{cell.name}: expected {count} rows, got {len(column)}")
        if count:
            _fill(_field(stride, rows, cell.start, cell.code), column)
    if count and instances is not None:
        _leave_out_empty(ctype(struct), stride, rows, instances)
    return rows, count
