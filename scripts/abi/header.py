"""Reads the C headers, for the tools that must keep up with them.

The C compiler preprocesses a header, and pycparser parses it. C cannot say which pointers are
arrays, so a comment does, with a line such as "Array: `resources[count]`". A declaration that the
bindings could not express is an error here, so that none is passed over.
"""

from __future__ import annotations

import os
import subprocess
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any

from pycparser import CParser, c_ast  # type: ignore[import-untyped]

ROOT = Path(__file__).resolve().parents[2]
_ARRAY_MARK = "Array: "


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
    # For a pointer to an array, the factors of its length: `pairs[2 * count]` has "2" and "count".
    extent: tuple[str, ...] = ()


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
    """Each list is in the header's order."""

    constants: list[Constant] = field(default_factory=list)
    # The WebGPU handles, such as WGPUBuffer, which are pointers.
    objects: list[str] = field(default_factory=list)
    # Structs that are only pointed to.
    opaque: list[str] = field(default_factory=list)
    typedefs: list[Member] = field(default_factory=list)
    callbacks: list[Function] = field(default_factory=list)
    structs: list[Struct] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)

    def enum_of(self, constant: Constant) -> str | None:
        """The typedef of which the constant is a value."""
        if constant.name == "BC_OK" or constant.name.startswith("BC_ERROR_"):
            return "bc_status"
        names = [it.name for it in self.typedefs if constant.name.startswith(f"{it.name.upper()}_")]
        return max(names, key=len, default=None)

    @property
    def flags(self) -> set[str]:
        """The typedefs whose values can be combined."""
        return {it.name for it in self.typedefs if it.doc.startswith(("The bits", "Flags"))}


def _preprocess(path: Path, source: str) -> str:
    """The header, and then `source`."""
    stubs = Path(__file__).with_name("stubs")
    compiler = [os.environ.get("CC", "cc"), "-E", "-std=c99", "-undef", "-nostdinc", f"-I{stubs}"]
    text = f'#include "{path.as_posix()}"\n{source}'
    return subprocess.check_output([*compiler, "-x", "c", "-"], input=text, encoding="utf-8")


def _type(node: Any) -> Type:
    match node:
        case c_ast.TypeDecl(type=c_ast.IdentifierType(names=[name]) | c_ast.Struct(name=name)):
            return Type(name, is_const="const" in node.quals)
        case c_ast.PtrDecl() if (inner := _type(node.type)).length is None:
            return replace(inner, pointers=inner.pointers + 1)
        case c_ast.ArrayDecl(dim=c_ast.Constant(), type=c_ast.TypeDecl()):
            return replace(_type(node.type), length=int(node.dim.value, 0))
    raise ValueError(f"{node.coord}: the bindings cannot express this type")


def _factors(node: Any) -> tuple[str, ...]:
    match node:
        case c_ast.ID(name=text) | c_ast.Constant(value=text):
            return (text,)
        case c_ast.BinaryOp(op="*"):
            return _factors(node.left) + _factors(node.right)
    raise ValueError("the length of an array must be a product of names and numbers")


def _with_arrays(owner: str, members: list[Member], marks: list[str]) -> tuple[Member, ...]:
    """Gives the members their extents. Every `size_t` must be in one, so no array goes unmarked."""
    arrays = [CParser().parse(f"int {mark};", owner).ext[0] for mark in marks]
    extents = {array.name: _factors(array.type.dim) for array in arrays}
    lengths = {name for extent in extents.values() for name in extent if not name.isdigit()}
    pointers = {member.name for member in members if member.type.pointers}
    values = {member.name for member in members} - pointers
    if wrong := (extents.keys() - pointers) | (lengths - values):
        raise ValueError(f"{owner}: an `Array:` line names {sorted(wrong)}, which do not fit it")
    if loose := {member.name for member in members if member.type == Type("size_t")} - lengths:
        raise ValueError(f"{owner}: no `Array:` line says what {sorted(loose)} is the length of")
    return tuple(replace(member, extent=extents.get(member.name, ())) for member in members)


class _Reader:
    """One header's own declarations. The parser drops comments, so they are found by line."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines = path.read_text(encoding="utf-8").splitlines()

    def comment(self, line: int) -> tuple[str, list[str]]:
        """The comment above a line, and apart from it the arrays that it marks."""
        above = (text.strip() for text in reversed(self.lines[: line - 1]))
        texts = [text[3:] for text in takewhile(lambda text: text.startswith("//"), above)][::-1]
        marks = [text for text in texts if text.startswith(_ARRAY_MARK)]
        doc = "\n".join(text for text in texts if text not in marks).strip()
        return doc, [mark.removeprefix(_ARRAY_MARK).strip("`") for mark in marks]

    def function(self, name: str, node: Any, line: int) -> Function:
        doc, marks = self.comment(line)
        listed = [Member(each.name, _type(each.type)) for each in node.args.params]
        listed = [member for member in listed if member.type != Type("void")]
        return Function(name, _type(node.type), _with_arrays(name, listed, marks), doc)

    def struct(self, node: Any) -> Struct:
        fields, marks = [], []
        for each in node.decls:
            if each.bitsize:
                raise ValueError(f"{each.coord}: the bindings cannot express a bit field")
            doc, own_marks = self.comment(each.coord.line)
            fields.append(Member(each.name, _type(each.type), doc))
            marks += own_marks
        doc, _ = self.comment(node.coord.line)
        return Struct(node.name, _with_arrays(node.name, fields, marks), doc)

    def declarations(self) -> Header:
        header = Header()
        directives = enumerate(map(str.split, self.lines), start=1)
        macros = {words[1]: n for n, words in directives if words[:1] == ["#define"] and words[2:]}
        # A macro is not C, so each becomes the value of a variable, for the preprocessor to expand.
        values = "".join(f"int value_of_{name} = {name};\n" for name in macros)
        for node in CParser().parse(_preprocess(self.path, values)).ext:
            if isinstance(node, c_ast.Decl) and node.init:
                name = node.name.removeprefix("value_of_")
                doc, _ = self.comment(macros[name])
                header.constants.append(Constant(name, int(node.init.value, 0), doc))
            elif Path(node.coord.file) == self.path:
                self.add(header, node)
        return header

    def add(self, header: Header, node: Any) -> None:
        name, line = node.name, node.coord.line
        match node:
            case c_ast.Decl(type=c_ast.FuncDecl()):
                header.functions.append(self.function(name, node.type, line))
            case c_ast.Decl(type=c_ast.Struct(decls=None)):
                pass  # Its definition comes later.
            case c_ast.Typedef(type=c_ast.PtrDecl(type=c_ast.FuncDecl())):
                header.callbacks.append(self.function(name, node.type.type, line))
            case c_ast.Typedef(type=c_ast.PtrDecl(type=c_ast.TypeDecl(type=c_ast.Struct()))):
                header.objects.append(name)
            case c_ast.Typedef(type=c_ast.TypeDecl(type=c_ast.Struct(decls=None))):
                header.opaque.append(name)
            case c_ast.Typedef(type=c_ast.TypeDecl(type=c_ast.Struct())):
                header.structs.append(self.struct(node.type.type))
            case c_ast.Typedef():
                header.typedefs.append(Member(name, _type(node.type), self.comment(line)[0]))
            case _:
                raise ValueError(f"{node.coord}: the bindings cannot express {name}")


@cache
def read(name: str | Path = "bindcache.h") -> Header:
    """Reads a header in include/, or one at an absolute path."""
    return _Reader(ROOT / "include" / name).declarations()
