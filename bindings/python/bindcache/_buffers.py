"""Reads NumPy arrays and other buffers, without a copy where their memory is what C needs."""

from __future__ import annotations

import ctypes
from array import array
from typing import Any

from ._aliases import Column, Data
from .errors import InvalidArgumentError

# The bytes of each code of `struct` for an integer.
_SIZES = {code: array(code).itemsize for code in "bBhHiIlLqQ"}


def as_bytes(data: Data) -> memoryview:
    """The bytes of a buffer in C order. While the view lives, the buffer cannot be resized."""
    try:
        view = memoryview(data)
    except (TypeError, ValueError):
        raise InvalidArgumentError(f"expected a buffer, got {type(data).__name__}") from None
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())


def as_output(out: Data) -> memoryview:
    view = as_bytes(out)
    if view.readonly:
        raise InvalidArgumentError("expected a writable, contiguous buffer that is not empty")
    return view


def as_integers(values: Column, code: Any) -> memoryview:
    """A sequence, or a buffer of any shape and integer type, as a flat view of `struct` codes."""
    try:
        view = memoryview(values)
    except (TypeError, ValueError):
        view = None
    try:
        if view is not None:
            found: Any = view.format.lstrip("@=<")
            if found not in _SIZES:
                raise TypeError(f"its format is {view.format!r}")
            # NumPy makes int64 of a list of handles, and their bits are right as they are.
            if view.itemsize == _SIZES[code] and (found == code or code == "Q"):
                return as_bytes(view).cast(code)
            values = as_bytes(view).cast(found).tolist()
        return memoryview(array(code, values))
    except (TypeError, ValueError, OverflowError) as cause:
        bits = 8 * _SIZES[code]
        raise InvalidArgumentError(f"expected integers that fit {bits} bits: {cause}") from None


def pointer_to(view: memoryview) -> Any:
    """What ctypes takes for a pointer to a contiguous view. It keeps the memory alive."""
    if not view.readonly and view.nbytes:
        return ctypes.byref(ctypes.c_char.from_buffer(view))
    # ctypes gives the address of no read-only buffer but `bytes`.
    is_whole = isinstance(view.obj, bytes) and len(view.obj) == view.nbytes
    return view.obj if is_whole else view.tobytes()
