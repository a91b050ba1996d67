"""The C# names of the header's types, and the declarations of its enums, handles and structs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.sax.saxutils import escape

import header
from header import Constant, Member, Struct, Type

ABI = header.read()
STRUCTS = {struct.name: struct for struct in ABI.structs}

_PRIMITIVES = {
    "void": "void",
    "char": "byte",
    "uint8_t": "byte",
    "uint16_t": "ushort",
    "uint32_t": "uint",
    "uint64_t": "ulong",
    "int32_t": "int",
    "size_t": "UIntPtr",
    "float": "float",
    "double": "double",
}
# Most programs have a class Program of their own, which would hide ours.
_RENAMED = {"bc_program": "ShaderProgram", "bc_stype": "SType", "bc_extent_3d": "Extent3D"}


def pascal(name: str) -> str:
    return "".join(word.capitalize() for word in name.lower().removeprefix("bc_").split("_"))


def type_name(name: str) -> str:
    if name.startswith("bc_"):
        return _RENAMED.get(name) or pascal(name)
    return "IntPtr" if name.startswith("WGPU") else _PRIMITIVES[name]


def spell(of: Type) -> str:
    """The type as a struct holds it. `void *` and what WebGPU declares are IntPtr."""
    if of.pointers and (of.base == "void" or of.base.endswith("Descriptor")):
        return "IntPtr"
    return type_name(of.base) + "*" * of.pointers


def summary(doc: str) -> list[str]:
    """A comment of the header as XML documentation."""
    lines = [re.sub(r"`(.*?)`", r"<c>\1</c>", escape(line)) for line in doc.splitlines()]
    if len(lines) > 1:
        return [f"/// {line}".rstrip() for line in ["<summary>", *lines, "</summary>"]]
    return [f"/// <summary>{line}</summary>" for line in lines]


def block(head: str, body: list[str]) -> list[str]:
    return [head, "{", *(f"    {line}" if line else "" for line in body), "}"]


def _values(typedef: Member) -> list[Constant]:
    return [constant for constant in ABI.constants if ABI.enum_of(constant) == typedef.name]


HANDLES = {typedef.name: typedef for typedef in ABI.typedefs if not _values(typedef)}
LOOSE_CONSTANTS = [constant for constant in ABI.constants if not ABI.enum_of(constant)]


def _value_name(constant: Constant, enum: str) -> str:
    """WebGPU's own spelling, if it has one."""
    found = re.match(r"`WGPU[A-Za-z]+_(\w+)`", constant.doc)
    own = constant.name.removeprefix(f"{enum.upper()}_").removeprefix("BC_ERROR_")
    name = found[1] if found else pascal(own)
    return f"_{name}" if name[0].isdigit() else name


def enums() -> Iterator[list[str]]:
    for typedef in ABI.typedefs:
        body = []
        for constant in _values(typedef):
            doc = [] if constant.doc.startswith("`WGPU") else summary(constant.doc)
            body += [*doc, f"{_value_name(constant, typedef.name)} = {constant.value},"]
        if body:
            flags = ["[Flags]"] if typedef.name in ABI.flags else []
            head = f"public enum {type_name(typedef.name)} : {spell(typedef.type)}"
            yield [*summary(typedef.doc), *flags, *block(head, body)]


_HANDLE = """\
/// <summary>The handle as C has it.</summary>
public readonly ulong Value;
public {0}(ulong value) {{ Value = value; }}
public bool Equals({0} other) => Value == other.Value;
public override bool Equals(object other) => other is {0} && Equals(({0})other);
public override int GetHashCode() => Value.GetHashCode();
public override string ToString() => $"{0} 0x{{Value:x}}";
public static bool operator ==({0} a, {0} b) => a.Value == b.Value;
public static bool operator !=({0} a, {0} b) => a.Value != b.Value;
public static implicit operator AnyHandle({0} handle) => new AnyHandle(handle.Value);"""


def handles() -> Iterator[list[str]]:
    for typedef in HANDLES.values():
        if typedef.type != Type("uint64_t"):
            raise ValueError(f"{typedef.name} is neither a handle nor an enum with values")
        name = type_name(typedef.name)
        body = _HANDLE.format(name).splitlines()
        yield [*summary(typedef.doc), *block(f"public struct {name} : IEquatable<{name}>", body)]


def fields(struct: Struct) -> Iterator[tuple[str, str, Member]]:
    """Each field's name in C# and in C. An array is numbered fields, which safe code can set."""
    for field in struct.fields:
        if field.type.length is None:
            # C# lets no member have the name of its type.
            is_namesake = pascal(field.name) == type_name(struct.name)
            yield "Value" if is_namesake else pascal(field.name), field.name, field
        for index in range(field.type.length or 0):
            yield f"{pascal(field.name)}{index}", f"{field.name}[{index}]", field


def structs() -> Iterator[list[str]]:
    for struct in ABI.structs:
        body = []
        for field in struct.fields:
            names = ", ".join(name for name, _, source in fields(struct) if source is field)
            is_size = struct.can_grow and field is struct.fields[0]
            doc = "The struct's size, which `Cache` fills in." if is_size else field.doc
            if field.type.base in {callback.name for callback in ABI.callbacks}:
                body.append(f"internal IntPtr {names};")
            elif field.name.endswith("userdata"):
                body.append(f"internal {spell(field.type)} {names};")
            else:
                body += [*summary(doc), f"public {spell(field.type)} {names};"]
        unsafe = "unsafe " if any(spell(f.type).endswith("*") for f in struct.fields) else ""
        partial = "partial " if struct.name == "bc_bundle_row" else ""
        head = f"public {unsafe}{partial}struct {type_name(struct.name)}"
        yield [*summary(struct.doc), "[StructLayout(LayoutKind.Sequential)]", *block(head, body)]
