"""Prints a webgpu.h for `dawn-python`, which ships Dawn with a ctypes binding and no header."""

from __future__ import annotations

import ctypes
import re
from collections.abc import Iterator

from pydawn import webgpu

NAMES = {name: value for name, value in vars(webgpu).items() if "wgpu" in name.lower()}
SCALARS = {"b": "int8_t", "B": "uint8_t", "h": "int16_t", "H": "uint16_t", "i": "int32_t"}
SCALARS |= {"I": "uint32_t", "l": "int64_t", "L": "uint64_t", "f": "float", "d": "double"}
SCALARS |= {"c": "char", "P": "void *", "z": "char *"}


def declare(kind: type | None, name: str) -> str:
    if kind is None:
        return f"void {name}"
    if issubclass(kind, ctypes.Structure):
        return f"struct {kind.__name__.removeprefix('struct_')} {name}"
    if issubclass(kind, ctypes.Array):
        return declare(kind._type_, f"{name}[{kind._length_}]")
    if issubclass(kind, ctypes._CFuncPtr):
        return signature(kind._restype_, f"(*{name})", kind._argtypes_)
    if issubclass(kind, ctypes._Pointer):
        # ctypes does not know which pointers are to constants. Only those to objects cannot be.
        is_object = kind._type_.__name__.endswith("Impl")
        return declare(kind._type_, f"*{name}" if is_object else f"const *{name}")
    return f"{SCALARS[kind._type_]} {name}"


def signature(result: type | None, name: str, parameters: list[type]) -> str:
    return declare(result, f"{name}({', '.join(declare(it, '') for it in parameters) or 'void'})")


def define(struct: type, done: set[type]) -> Iterator[str]:
    """A struct's definition, after those of the structs that it holds."""
    if struct in done or not hasattr(struct, "_fields_"):
        return
    done.add(struct)
    fields = [(name, kind) for name, kind in struct._fields_ if not name.startswith("PADDING")]
    for _, kind in fields:
        yield from define(kind, done)
    yield f"{declare(struct, '')}{{ {' '.join(declare(kind, name) + ';' for name, kind in fields)} }};"
    words = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", "_", struct.__name__.removeprefix("struct_WGPU"))
    yield f"#define WGPU_{words.upper()}_INIT {{0}}"


def lines() -> Iterator[str]:
    yield "#ifndef WEBGPU_H_\n#define WEBGPU_H_\n#include <stddef.h>\n#include <stdint.h>"
    yield "#define WGPU_STRLEN SIZE_MAX"
    structs = [value for name, value in NAMES.items() if name.startswith("struct_")]
    yield from (f"{declare(struct, '')};" for struct in structs)
    done: set[type] = set()
    for struct in structs:
        yield from define(struct, done)
    for name, value in NAMES.items():
        if name.startswith("WGPU") and isinstance(value, int):
            yield f"#define {name} {value}"
        elif name.startswith("WGPU") and isinstance(value, type):
            yield f"typedef {declare(value, name)};"
        elif name.startswith("wgpu"):
            yield f"{signature(value.restype, name, value.argtypes)};"
    yield "#endif"


if __name__ == "__main__":
    print("\n".join(lines()))
