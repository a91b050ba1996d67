"""Writes the Python binding's declarations from the header. `make bindings` runs it."""

from __future__ import annotations

import re
from collections.abc import Iterator

import header

PACKAGE = header.ROOT / "bindings" / "python" / "bindcache"
NOTICE = "# Generated from include/bindcache.h by `make bindings`; do not edit.\n# fmt: off\n"

# What the library fills in. Each becomes a dataclass.
OUTPUT = re.compile(r"bc_\w+_(stats|counters|info|slice)")
# What the binding builds from other arguments, so that a user never writes it.
INTERNAL = re.compile(r"bc_(chained|string|shader|constant|extent|bind_group_[de])\w+|\w+_extras")
# A dict has the fields of the struct that can be chained to it. One without fields is a flag.
CHAINS = {
    "bc_bind_group_layout_entry": "bc_external_texture_binding_layout",
    "bc_primitive_state": "bc_primitive_state_extras",
    "bc_sampler_descriptor": "bc_sampler_descriptor_extras",
    "bc_texture_descriptor": "bc_texture_binding_view_dimension",
    "bc_texture_view_descriptor": "bc_texture_component_swizzle_descriptor",
}
HIDDEN_FIELDS = {"next_in_chain", "reserved", "log", "log_userdata"}
ANNOTATIONS = {
    "bc_capability": "frozenset[str]",
    "bc_constant_entry": "Mapping[str, float]",
    "bc_extent_3d": "Sequence[int] | Mapping[str, int]",
    "bc_resource": "ResourceLike",
    "bc_string_view": "str",
    "bc_texture_component_swizzle": "str | TextureComponentSwizzle",
    "char": "str",
    "double": "float",
    "float": "float",
}


def _enums(abi: header.Header) -> dict[str, dict[str, int]]:
    """The values of each typedef that has constants, by the rest of their names."""
    enums: dict[str, dict[str, int]] = {}
    for constant in abi.constants:
        if (enum := abi.enum_of(constant)) and constant.name != "BC_OK":
            name = constant.name.removeprefix(f"{enum.upper()}_").removeprefix("BC_ERROR_")
            enums.setdefault(enum, {})[name.lower().replace("_", "-")] = constant.value
    return enums


def _counts(struct: header.Struct) -> dict[str, str]:
    """For each field that points to an array other than text, the field that has the length."""
    return {it.name: it.extent[0] for it in struct.fields if it.extent and it.type.base != "char"}


def _table(name: str, value_type: str, comment: str, rows: dict[str, object]) -> str:
    lines = "".join(f"    {key!r}: {value!r},\n" for key, value in rows.items())
    return f"\n# {comment}\n{name}: dict[str, {value_type}] = {{\n{lines}}}\n".replace("'", '"')


def _members(members: tuple[header.Member, ...]) -> dict[str, str]:
    return {member.name: str(member.type) for member in members}


def _signatures(functions: list[header.Function]) -> dict[str, object]:
    return {each.name: (str(each.result), _members(each.parameters)) for each in functions}


def _declarations(abi: header.Header) -> Iterator[str]:
    signature = "tuple[str, dict[str, str]]"
    yield f'"""The C ABI as data, from which `_library` makes the ctypes types."""\n\n{NOTICE}\n'
    for constant in abi.constants:
        if constant.name in ("BC_VERSION", "BC_WHOLE_SIZE"):
            yield f"{constant.name} = {constant.value}\n"
    yield f"FLAGS = {sorted(abi.flags)}\n".replace("'", '"')
    typedefs: dict[str, object] = {name: "void*" for name in abi.objects}
    typedefs.update(_members(tuple(abi.typedefs)))
    yield _table("TYPEDEFS", "str", "What each typedef stands for.", typedefs)
    yield _table("ENUMS", "dict[str, int]", "The named values of a typedef.", {**_enums(abi)})
    structs: dict[str, object] = {struct.name: _members(struct.fields) for struct in abi.structs}
    yield _table("STRUCTS", "dict[str, str]", "The type of each field.", structs)
    counts: dict[str, object] = {each.name: _counts(each) for each in abi.structs if _counts(each)}
    yield _table("COUNTS", "dict[str, str]", "The field that has the length of an array.", counts)
    yield _table("CHAINS", "str", "The struct whose fields a dict has too.", {**CHAINS})
    yield _table("CALLBACKS", signature, "The result and parameters.", _signatures(abi.callbacks))
    yield _table("FUNCTIONS", signature, "The result and parameters.", _signatures(abi.functions))


def _class_name(struct: str) -> str:
    return struct[len("bc_") :].title().replace("_", "")


def _annotation(abi: header.Header, struct: header.Struct, field: header.Member) -> str:
    base, is_output = field.type.base, OUTPUT.fullmatch(struct.name)
    if base in ANNOTATIONS:
        item = ANNOTATIONS[base]
    elif base in abi.objects:
        item = "Object"
    elif base in _enums(abi):
        item = "str" if is_output else "str | int"
    else:
        item = _class_name(base) if any(base == each.name for each in abi.structs) else "int"
    if struct.name in ("bc_draw", "bc_bundle_row"):
        item = f"{item} | Column"
    is_array = field.type.length or field.name in _counts(struct)
    if is_array and base != "bc_constant_entry":
        return f"Sequence[{item}]"
    return f"{item} | None" if field.type.pointers and not is_array else item


def _structs(abi: header.Header) -> Iterator[str]:
    yield f'''"""Descriptors, which are plain dicts, and the dataclasses that calls return."""

{NOTICE}
from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypedDict

if TYPE_CHECKING:
    from ._aliases import Column, Object, ResourceLike
'''
    for struct in abi.structs:
        if INTERNAL.fullmatch(struct.name) or struct.name in CHAINS.values():
            continue
        name = _class_name(struct.name)
        if OUTPUT.fullmatch(struct.name):
            yield f"\n\n@dataclass(frozen=True)\nclass {name}:\n"
        else:
            yield f"\n\nclass {name}(TypedDict, total=False):\n"
        doc = " ".join(struct.doc.split()).replace("Laid out as", "The fields of")
        yield f'    """{doc}"""\n\n'
        chained = [each.fields[1:] for each in abi.structs if each.name == CHAINS.get(struct.name)]
        for field in sum(chained, struct.fields[struct.can_grow :]):
            if field.name not in HIDDEN_FIELDS and field.name not in _counts(struct).values():
                yield from (f"    #: {line}\n" for line in field.doc.splitlines())
                yield f"    {field.name}: {_annotation(abi, struct, field)}\n"
        if chained == [()]:
            yield "    external_texture: bool\n"


def modules() -> dict[str, str]:
    """The text of each generated file of the package."""
    abi = header.read()
    return {"_abi.py": "".join(_declarations(abi)), "structs.py": "".join(_structs(abi))}


if __name__ == "__main__":
    for file_name, text in modules().items():
        (PACKAGE / file_name).write_bytes(text.encode())
