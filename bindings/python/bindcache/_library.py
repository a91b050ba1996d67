"""Finds and loads libbindcache, and gives the declarations in `_abi` their ctypes types."""

from __future__ import annotations

import ctypes
import os
import sys
from functools import cache
from pathlib import Path
from typing import Any

from . import _abi
from .errors import Error, LibraryError

FILE_NAME = {"win32": "bindcache.dll", "darwin": "libbindcache.dylib"}.get(
    sys.platform, "libbindcache.so"
)
_ERRORS = {kind.status: kind for kind in Error.__subclasses__()}


@cache
def ctype(name: str) -> Any:
    """The ctypes type of a C type as `_abi` spells it. Pointers are untyped."""
    if name == "void":
        return None
    if name.endswith("*"):
        return ctypes.c_char_p if name == "const char*" else ctypes.c_void_p
    if name.endswith("]"):
        item, length = name[:-1].split("[")
        return ctype(item) * int(length)
    if name in _abi.TYPEDEFS:
        return ctype(_abi.TYPEDEFS[name])
    if name in _abi.STRUCTS:
        fields = [(field, ctype(kind)) for field, kind in _abi.STRUCTS[name].items()]
        return type(name, (ctypes.Structure,), {"_fields_": fields})
    if name in _abi.CALLBACKS:
        result, parameters = _abi.CALLBACKS[name]
        return ctypes.CFUNCTYPE(ctype(result), *map(ctype, parameters.values()))
    return getattr(ctypes, "c_" + (name if name == "size_t" else name.removesuffix("_t")))


@cache
def library() -> ctypes.CDLL:
    """`BINDCACHE_LIBRARY` if that is set, and otherwise the copy in the package."""
    path = os.environ.get("BINDCACHE_LIBRARY") or str(Path(__file__).with_name(FILE_NAME))
    try:
        loaded = ctypes.CDLL(path)
        if (found := loaded.bc_version()) < _abi.BC_VERSION:
            raise OSError(f"expected version {_abi.BC_VERSION} or later, got {found}")
        for name, (result, parameters) in _abi.FUNCTIONS.items():
            function = getattr(loaded, name)
            function.restype = ctype(result)
            function.argtypes = [ctype(kind) for kind in parameters.values()]
    except (OSError, AttributeError) as cause:
        raise LibraryError(
            f"cannot load {path} ({cause}); install bindcache with pip, "
            f"or run `make` and set BINDCACHE_LIBRARY to target/release/{FILE_NAME}"
        ) from None
    return loaded


@cache
def bare(name: str) -> Any:
    """A lookup that converts no arguments, which would take longer than it does.

    Give it only bytes, ctypes objects and the results of `word`.
    """
    function = library()[name]
    function.restype = ctypes.c_void_p
    return function


def word(value: int) -> object:
    """A pointer, a size or a handle as an argument of a `bare` function."""
    return ctypes.c_void_p.from_param(value)


def enum_name(kind: str, value: int) -> str:
    return next((name for name, known in _abi.ENUMS[kind].items() if known == value), str(value))


def last_error() -> Error:
    """The exception for this thread's last failed call."""
    status, message = library().bc_last_status(), library().bc_last_error()
    return _ERRORS.get(enum_name("bc_status", status), Error)(message.decode(errors="replace"))


def version() -> tuple[int, int, int]:
    """The major, minor and patch version of the native library."""
    number = library().bc_version()
    return number // 10000, number // 100 % 100, number % 100
