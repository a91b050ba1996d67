"""Turns Python values into C values and back, going by the types in `_abi` alone.

A struct is a mapping with the header's field names. Counts, `size` and string views are filled in.
"""

from __future__ import annotations

import ctypes
import dataclasses
import operator
import re
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple, Protocol

from . import _abi, structs
from ._aliases import Object, ResourceLike
from ._buffers import pointer_to
from ._library import ctype, enum_name
from .errors import Error, InvalidArgumentError

# WebGPU's defaults, where a zero would mean something else.
_DEFAULTS: dict[str, dict[str, object]] = {
    "bc_buffer_binding_layout": {"type": "uniform"},
    "bc_color_target_state": {"write_mask": "all"},
    "bc_depth_stencil_state": {
        "depth_write_enabled": "undefined",
        "stencil_read_mask": 0xFFFFFFFF,
        "stencil_write_mask": 0xFFFFFFFF,
    },
    "bc_extent_3d": {"height": 1, "depth_or_array_layers": 1},
    "bc_multisample_state": {"count": 1, "mask": 0xFFFFFFFF},
    "bc_sampler_binding_layout": {"type": "filtering"},
    "bc_sampler_descriptor": {"lod_max_clamp": 32},
    "bc_storage_texture_binding_layout": {"access": "write-only", "view_dimension": "2d"},
    "bc_texture_binding_layout": {"sample_type": "float", "view_dimension": "2d"},
}


class Chained(NamedTuple):
    """A value for `next_in_chain`: the fields of the struct `bc_{stype}`."""

    stype: str
    fields: dict[str, object]


class Objects(Protocol):
    """The cache that a call goes to, which knows what its objects and their addresses are."""

    def address(self, value: Object, *kinds: str) -> int: ...
    def resource(self, value: ResourceLike) -> int: ...
    def lend(self, kind: str, address: int) -> Object: ...
    def check_borrowed(self, frame: object, what: str) -> None: ...


class Scope(list[object]):
    """Keeps alive what one call's arguments point to."""

    core: Objects

    def address_of(self, memory: Any) -> int:
        self.append(memory)
        return ctypes.addressof(memory)

    def memory(self) -> list[object]:
        """All of it but the WebGPU objects."""
        return [each for each in self if isinstance(each, (bytes, ctypes.Array, ctypes.Structure))]


Converter = Callable[[Scope, Any], Any]


def _refuse(expected: str, value: object) -> Error:
    return InvalidArgumentError(f"expected {expected}, got {value!r:.80}")


def can_grow(struct: str) -> bool:
    return next(iter(_abi.STRUCTS[struct].items())) == ("size", "uint32_t")


def encode(text: object) -> bytes:
    if not isinstance(text, str):
        raise _refuse("text", text)
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeError:
        raise _refuse("valid Unicode", text) from None


def _c_string(scope: Scope, text: Any) -> bytes | None:
    encoded = text if text is None or isinstance(text, bytes) else encode(text)
    if isinstance(text, str) and "\0" in text:
        raise _refuse("text without a NUL", text)
    scope.append(encoded)
    return encoded


def _string_view(scope: Scope, text: Any) -> Any:
    encoded = encode(text)
    scope.append(encoded)
    return ctype("bc_string_view")(encoded, len(encoded))


def _float(_: Scope, value: Any) -> float:
    if not hasattr(value, "__float__"):
        raise _refuse("a number", value)
    return float(value)


def _integer(kind: str) -> Converter:
    """ctypes would cut a number to size in silence."""
    span = 1 << 8 * ctypes.sizeof(ctype(kind))
    low = -span // 2 if ctype(kind)(-1).value < 0 else 0

    def convert(_: Scope, value: Any) -> int:
        try:
            if low <= (number := operator.index(value)) < low + span:
                return number
        except TypeError:
            pass
        raise _refuse(f"an integer from {low} to {low + span - 1}", value)

    return convert


def plain_limit(kind: str) -> int:
    """An `int` from 0 up to this is a value of the type as it is, and needs no converter."""
    if _abi.TYPEDEFS.get(kind, kind) not in ("uint32_t", "uint64_t", "size_t"):
        return 0
    return 1 << 8 * ctypes.sizeof(ctype(kind))


def _enum(kind: str) -> Converter:
    """Case and separators do not count, so WebGPU's "rgba8unorm" finds `RGBA8_UNORM`."""

    def plain(name: str) -> str:
        return re.sub(r"[-_ ]", "", name).lower()

    values = {plain(name): value for name, value in _abi.ENUMS[kind].items()}
    integer = _integer(kind)

    def convert(scope: Scope, value: Any) -> Any:
        if not isinstance(value, str):
            return integer(scope, value)
        names = set(plain(value).split("|")) if kind in _abi.FLAGS else {plain(value)}
        if not names <= values.keys():
            known = list(_abi.ENUMS[kind])
            raise _refuse(f"one of {', '.join(known[:12])}{', ...' * (len(known) > 12)}", value)
        number = 0
        for name in names:
            number |= values[name]
        return number

    return convert


def _array(item: str, length: int | None = None) -> Converter:
    convert_item, item_type = converter(item), ctype(item)

    def convert(scope: Scope, values: Any) -> Any:
        if type(values) is not list:
            if item == "bc_constant_entry" and isinstance(values, Mapping):
                values = [{"key": str(key), "value": value} for key, value in values.items()]
            if isinstance(values, (str, Mapping)) or not hasattr(values, "__iter__"):
                raise _refuse("a sequence", values)
        items = [convert_item(scope, value) for value in values]
        if length is not None and len(items) > length:
            raise _refuse(f"at most {length} items", len(items))
        return (item_type * (length or len(items)))(*items)

    return convert


def _chained_fields(kind: str) -> dict[str, str]:
    """The keys of a dict that belong to a chained struct."""
    if kind not in _abi.CHAINS:
        return {}
    fields = dict(list(_abi.STRUCTS[_abi.CHAINS[kind]].items())[1:])
    return fields or {"external_texture": "flag"}


def _move_to_chain(kind: str, chained: dict[str, str], given: dict[str, object]) -> None:
    fields = {name: given.pop(name) for name in chained if name in given}
    if fields.pop("external_texture", True) is not False:
        given["next_in_chain"] = Chained(_abi.CHAINS[kind].removeprefix("bc_"), fields)


def _struct(kind: str) -> Converter:
    counts = _abi.COUNTS.get(kind, {})
    fields = {
        name: _array(_pointee(field)) if name in counts else converter(field)
        for name, field in list(_abi.STRUCTS[kind].items())[can_grow(kind) :]
        if name not in counts.values()
    }
    struct_type, chained, defaults = ctype(kind), _chained_fields(kind), _DEFAULTS.get(kind, {})
    header = [ctypes.sizeof(ctype(kind))] * can_grow(kind)

    def convert(scope: Scope, values: Any) -> Any:
        struct = struct_type(*header)
        if values is None:
            return struct
        if kind == "bc_extent_3d" and isinstance(values, (tuple, list)) and len(values) <= 3:
            values = dict(zip(fields, values))
        if kind == "bc_texture_component_swizzle" and isinstance(values, str) and len(values) == 4:
            values = dict(zip(fields, ({"0": "zero", "1": "one"}.get(it, it) for it in values)))
        if not isinstance(values, (dict, Mapping)):
            raise _refuse("a mapping", values)
        given = {name: value for name, value in values.items() if value is not None}
        if chained and not chained.keys().isdisjoint(given):
            _move_to_chain(kind, chained, given)
        for name, value in {**defaults, **given}.items():
            if name not in fields:
                raise _refuse(f"one of the fields {', '.join([*fields, *chained])}", name)
            try:
                value = fields[name](scope, value)
            except Error as error:
                raise type(error)(f"{name}: {error}") from None
            if name in counts:
                setattr(struct, counts[name], len(value))
                value = scope.address_of(value)
            setattr(struct, name, value)
        return struct

    return convert


def _chain(scope: Scope, chained: Any) -> int:
    if not isinstance(chained, Chained):
        raise _refuse("no extension chain", chained)
    fields = {"chain": {"stype": chained.stype}, **chained.fields}
    return scope.address_of(converter(f"bc_{chained.stype}")(scope, fields))


def _pointee(kind: str) -> str:
    return kind.removeprefix("const ").removesuffix("*")


def _pointer(pointee: str) -> Converter:
    if pointee in _abi.STRUCTS:
        return lambda scope, value: scope.address_of(converter(pointee)(scope, value))
    return lambda _, value: pointer_to(value) if isinstance(value, memoryview) else value


def _object(kind: str) -> Converter:
    def convert(scope: Scope, value: Any) -> int | None:
        if kind == "PipelineLayout" and (value is None or value == "auto"):
            return None
        if kind in ("BindGroup", "BindGroupLayout") and value is None:
            return None
        scope.append(value)
        return scope.core.address(value, kind)

    return convert


@cache
def converter(kind: str) -> Converter:
    """The function that checks a Python value and makes what ctypes takes for this C type."""
    special: dict[str, Converter] = {
        "bc_resource": lambda scope, value: scope.core.resource(value),
        "bc_string_view": _string_view,
        "const bc_bundle_row*": _pointer("void"),
        "const bc_chained_struct*": _chain,
        "const bc_draw*": _pointer("void"),
        "const char*": _c_string,
        "double": _float,
        "float": _float,
    }
    if kind in special:
        return special[kind]
    if kind.endswith("]"):
        item, length = kind[:-1].split("[")
        return _array(item, int(length))
    if kind.endswith("*") or kind in _abi.CALLBACKS:
        return _pointer(_pointee(kind))
    if kind.startswith("WGPU"):
        return _object(kind.removeprefix("WGPU"))
    if kind in _abi.STRUCTS:
        return _struct(kind)
    return _enum(kind) if kind in _abi.ENUMS else _integer(kind)


def new_output(pointer: str) -> Any:
    """Memory for what a parameter of this type points to."""
    output = ctype(_pointee(pointer))()
    if isinstance(output, ctypes.Structure):
        output.size = ctypes.sizeof(output)
    return output


def read_output(core: Objects, pointer: str, output: Any) -> Any:
    kind = _pointee(pointer)
    if kind not in _abi.STRUCTS:
        return read(core, kind, output.value)
    result = getattr(structs, kind.removeprefix("bc_").title().replace("_", ""))
    names = (field.name for field in dataclasses.fields(result))
    return result(*(read(core, _abi.STRUCTS[kind][name], getattr(output, name)) for name in names))


def read(core: Objects, kind: str, value: Any) -> Any:
    """The Python value for what ctypes gave for this C type."""
    if kind.startswith("WGPU"):
        return core.lend(kind.removeprefix("WGPU"), value)
    if kind == "const char*":
        return value.decode(errors="replace")
    if kind == "bc_capability":
        return frozenset(name for name, bit in _abi.ENUMS[kind].items() if value & bit)
    return enum_name(kind, value) if kind in _abi.ENUMS else value
