"""Reads the generated C header, for the tools that must keep up with it.

The header is written by cbindgen in a few fixed forms. Anything else in it is an error here, so
that no declaration can be passed over.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_MACROS = {"SIZE_MAX": 2**64 - 1, "UINT64_MAX": 2**64 - 1, "UINT32_MAX": 2**32 - 1}


@dataclass(frozen=True)
class Type:
    """`base` behind `pointers` pointers, or an array of `length` of it."""

    base: str
    pointers: int = 0
    is_const: bool = False
    length: int | None = None

    def __str__(self) -> str:
        array = "" if self.length is None else f"[{self.length}]"
        return f"{'const ' * self.is_const}{self.base}{'*' * self.pointers}{array}"


@dataclass(frozen=True)
class Member:
    """A struct's field, a function's parameter, or a typedef."""

    name: str
    type: Type
    doc: str = ""


@dataclass(frozen=True)
class Struct:
    name: str
    fields: tuple[Member, ...]
    doc: str

    @property
    def can_grow(self) -> bool:
        return self.fields[0] == Member("size", Type("uint32_t"), self.fields[0].doc)


@dataclass(frozen=True)
class Function:
    """An export, or the type of a callback."""

    name: str
    result: Type
    parameters: tuple[Member, ...]
    doc: str


@dataclass(frozen=True)
class Constant:
    name: str
    value: int
    doc: str


@dataclass
class Header:
    """Each list is in the header's order, in which a type comes before its uses."""

    constants: list[Constant] = field(default_factory=list)
    # The WebGPU handles, such as WGPUBuffer, which are pointers.
    objects: list[str] = field(default_factory=list)
    # Structs that are only pointed to.
    opaque: list[str] = field(default_factory=list)
    typedefs: list[Member] = field(default_factory=list)
    callbacks: list[Function] = field(default_factory=list)
    structs: list[Struct] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)


def _member(text: str, doc: str = "") -> Member:
    found = re.fullmatch(r"(const )?(?:struct )?(\w+) (\**)(\w+)(?:\[(\d+)\])?", text.strip())
    if not found:
        raise ValueError(f"cannot read the declaration {text!r}")
    const, base, stars, name, length = found.groups()
    return Member(name, Type(base, len(stars), bool(const), int(length) if length else None), doc)


def _function(head: str, parameters: str, doc: str) -> Function:
    declared = _member(head)
    listed = [] if parameters == "void" else parameters.split(",")
    return Function(declared.name, declared.type, tuple(map(_member, listed)), doc)


def _statements(text: str) -> Iterator[tuple[str, str]]:
    """Each `#define` and each declaration, with the comment above it."""
    pattern = r"((?:^ *//.*\n)*) *(#.*|[^#;{}/\s](?:[^;{]|\{[^}]*\})*;)"
    for comment, statement in re.findall(pattern, text, re.MULTILINE):
        yield statement, "\n".join(line.strip()[3:] for line in comment.splitlines())


def read(name: str = "bindcache.h") -> Header:
    """Reads a header in include/."""
    text = (ROOT / "include" / name).read_text(encoding="utf-8")
    text = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)
    text = re.sub(r"#ifdef __cplusplus\n.*?#endif.*?\n", "", text, flags=re.DOTALL)
    header = Header()
    for statement, doc in _statements(text):
        line = " ".join(statement.split())
        if line.startswith("#"):
            if found := re.fullmatch(r"#define (BC_\w+) (.*)", line):
                value = _MACROS.get(found[2]) or int(found[2], 0)
                header.constants.append(Constant(found[1], value, doc))
        elif found := re.fullmatch(r"typedef struct (\w+) \{(.*)\} \1;", statement, re.DOTALL):
            fields = (_member(text[:-1], doc) for text, doc in _statements(found[2]))
            header.structs.append(Struct(found[1], tuple(fields), doc))
        elif found := re.fullmatch(r"typedef struct (\w+)Impl \*\1;", line):
            header.objects.append(found[1])
        elif found := re.fullmatch(r"typedef struct (\w+) \1;", line):
            header.opaque.append(found[1])
        elif found := re.fullmatch(r"typedef (.*?)\(\*(\w+)\)\((.*)\);", line):
            header.callbacks.append(_function(found[1] + found[2], found[3], doc))
        elif found := re.fullmatch(r"typedef (.*);", line):
            header.typedefs.append(_member(found[1], doc))
        elif found := re.fullmatch(r"(.*?)\((.*)\);", line):
            header.functions.append(_function(found[1], found[2], doc))
        else:
            raise ValueError(f"cannot read {line!r} in {name}")
    return header
