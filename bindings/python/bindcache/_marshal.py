"""Turns Python values into C values and back, going by the types in `_abi` alone.

A struct is a mapping with the header's field names. Counts, `size` and string views are filled in.
"""

from __future__ import annotations

import ctypes
import dataclasses
import operator
import re
from collections.abc import Callable, Iterable, Mapping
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
    """An `int` that is below this and not negative fits the type, and needs no converter."""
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


def _items(item: str, most: int | None = None) -> Converter:
    """Makes a list of C values."""
    convert_item, limit = converter(item), plain_limit(item)

    def convert(scope: Scope, values: Any) -> list[Any]:
        if type(values) is not list:
            if item == "bc_constant_entry" and isinstance(values, Mapping):
                values = [{"key": str(key), "value": value} for key, value in values.items()]
            if isinstance(values, (str, Mapping)) or not hasattr(values, "__iter__"):
                raise _refuse("a sequence", values)
        items = [
            value if isinstance(value, int) and 0 <= value < limit else convert_item(scope, value)
            for value in values
        ]
        if most is not None and len(items) > most:
            raise _refuse(f"at most {most} items", len(items))
        return items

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


def _setter(struct_kind: str, name: str) -> Callable[[Scope, Any, Any], None]:
    """Checks a value and puts it in a field of a struct."""
    kind, count = _abi.STRUCTS[struct_kind][name], _abi.COUNTS.get(struct_kind, {}).get(name)
    item, _, length = kind.rstrip("]").partition("[")
    if count:
        item_type, convert = ctype(_pointee(kind)), _items(_pointee(kind))
    else:
        convert = _items(item, int(length)) if length else converter(kind)

    def set_counted(scope: Scope, struct: Any, values: Any) -> None:
        items = convert(scope, values)
        setattr(struct, str(count), len(items))
        setattr(struct, name, scope.address_of((item_type * len(items))(*items)))

    def set_array(scope: Scope, struct: Any, values: Any) -> None:
        items = convert(scope, values)
        getattr(struct, name)[: len(items)] = items

    def set_one(scope: Scope, struct: Any, value: Any) -> None:
        setattr(struct, name, convert(scope, value))

    return set_counted if count else set_array if length else set_one


def _as_fields(kind: str, names: Iterable[str], values: Any) -> dict[str, Any]:
    """The fields of a struct that was not given as a dict."""
    if kind == "bc_extent_3d" and isinstance(values, (tuple, list)) and len(values) <= 3:
        return dict(zip(names, values))
    if kind == "bc_texture_component_swizzle" and isinstance(values, str) and len(values) == 4:
        return dict(zip(names, ({"0": "zero", "1": "one"}.get(it, it) for it in values)))
    if not isinstance(values, Mapping):
        raise _refuse("a mapping", values)
    return dict(values.items())


def _struct(kind: str) -> Converter:
    counts = _abi.COUNTS.get(kind, {}).values()
    names = [name for name in list(_abi.STRUCTS[kind])[can_grow(kind) :] if name not in counts]
    setters = {name: _setter(kind, name) for name in names}
    struct_type, chained, defaults = ctype(kind), _chained_fields(kind), _DEFAULTS.get(kind, {})
    size = ctypes.sizeof(struct_type) * can_grow(kind)

    def convert(scope: Scope, values: Any) -> Any:
        struct = struct_type()
        if size:
            struct.size = size
        if values is None:
            return struct
        if type(values) is not dict:
            values = _as_fields(kind, names, values)
        if defaults or chained:
            given = {name: value for name, value in values.items() if value is not None}
            if not chained.keys().isdisjoint(given):
                _move_to_chain(kind, chained, given)
            values = {**defaults, **given}
        for name, value in list(values.items()):
            if value is None:
                continue
            if name not in setters:
                raise _refuse(f"one of the fields {', '.join([*names, *chained])}", name)
            try:
                setters[name](scope, struct, value)
            except Error as error:
                raise type(error)(f"{name}: {error}") from None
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
