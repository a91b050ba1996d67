"""Builds an array of `bc_draw` or `bc_bundle_row` from columns, at the speed of copying memory."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator, Mapping
from typing import Any

from . import _abi
from ._buffers import as_integers
from ._core import Groups
from ._library import ctype
from ._marshal import Scope, converter
from .errors import Error, InvalidArgumentError

_CODES = {"uint8_t": "B", "int32_t": "i", "uint32_t": "I", "bc_index_format": "I"}


def _cells(struct: str, fields: Mapping[str, Any]) -> Iterator[tuple[str, str, int, Any]]:
    """The name, C type, offset and value of each scalar in a row."""
    known = _abi.STRUCTS[struct]
    for name, value in fields.items():
        if name == "size" or name not in known:
            raise InvalidArgumentError(f"expected one of {', '.join([*known][1:])}, got {name!r}")
        kind, _, length = known[name].rstrip("]").partition("[")
        offset = getattr(ctype(struct), name).offset
        if not length:
            yield name, kind, offset, value
        elif isinstance(value, (list, tuple)) and len(value) <= int(length):
            for slot, item in enumerate(value):
                yield f"{name}[{slot}]", kind, offset + slot * ctypes.sizeof(ctype(kind)), item
        else:
            raise InvalidArgumentError(f"{name}: expected a list of at most {length} slots")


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
    row_type = ctype(struct)
    cells = list(_cells(struct, fields))
    # The library takes what a row lacks as zeros, so rows end after the last field that is given.
    ends = (offset + ctypes.sizeof(ctype(kind)) for _, kind, offset, _ in cells)
    stride = (max([row_type.index_format.offset, *ends]) + 7) // 8 * 8
    first = bytearray(row_type(stride))[:stride]
    columns = []
    for name, kind, offset, value in cells:
        try:
            if hasattr(value, "__len__") and not isinstance(value, str):
                columns.append((name, offset, _column(scope, kind, value)))
            elif value is not None:
                ctype(kind).from_buffer(first, offset).value = converter(kind)(scope, value)
        except Error as error:
            raise type(error)(f"{name}: {error}") from None

    count = len(columns[0][2]) if columns else 1
    rows = memoryview(first * count)
    for name, offset, column in columns:
        if len(column) != count:
            raise InvalidArgumentError(f"{name}: expected {count} rows, got {len(column)}")
        if count:
            _field(stride, rows, offset, column.format)[:] = column
    if count and (instances := fields.get("instance_count")) is not None:
        _leave_out_empty(row_type, stride, rows, instances)
    return rows, count
