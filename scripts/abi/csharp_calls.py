"""The C# declaration of each export, and the methods of `Cache` that call them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import header
from csharp_types import (
    ABI,
    HANDLES,
    LOOSE_CONSTANTS,
    STRUCTS,
    block,
    pascal,
    spell,
    summary,
    type_name,
)
from header import Function, Member, Type

_REQUESTS = [
    replace(function, doc=f"{function.doc}\n`descriptor` points to a struct of your webgpu.h.")
    if function.name.startswith("bc_request_")
    else function
    for function in header.read("bindcache_webgpu.h").functions
]
_FUNCTIONS = ABI.functions + _REQUESTS
_CALLBACKS = {callback.name for callback in ABI.callbacks}

# Cache.cs and BindCacheException.cs call these.
_BY_HAND = {"bc_attach", "bc_create", "bc_destroy", "bc_last_status", "bc_last_error"}
_BOOLS = {"enabled", "reloaded", "shown"}
_DEFAULTS = {
    "label": "null",
    "instance_count": "1",
    "first_vertex": "0",
    "first_index": "0",
    "first_instance": "0",
    "base_vertex": "0",
}
# A parameter that takes a second kind of handle.
_ALSO_TAKES = {
    "bc_pass_bind": ("program", "bc_pipeline"),
    "bc_pass_draw_objects": ("program", "bc_pipeline"),
    "bc_program_group_index": ("program", "bc_pipeline"),
    "bc_program_group_layout": ("program", "bc_pipeline"),
    "bc_program_pipeline_layout": ("program", "bc_pipeline"),
    "bc_provide_resource": ("resource", "bc_texture_table"),
}


def _camel(name: str) -> str:
    name = re.sub("_(.)", lambda found: found[1].upper(), name)
    return {"out": "output", "object": "@object"}.get(name, name)


def _native(of: Type) -> str:
    """Handles cross as plain integers, since C ABIs differ on small structs."""
    if of.base in _CALLBACKS:
        return "IntPtr"
    return "ulong" if of.base in HANDLES and not of.pointers else spell(of)


def _native_parameter(function: Function, parameter: Member) -> str:
    if parameter.type.base == "bc_cache":
        return "IntPtr" if function.name == "bc_destroy" else "CacheHandle"
    if parameter.type.base == "void" and parameter.extent:
        return "void*"
    return _native(parameter.type)


def native() -> Iterator[list[str]]:
    body = []
    for function in _FUNCTIONS:
        result = "IntPtr" if function.result.base == "bc_cache" else _native(function.result)
        listed = [f"{_native_parameter(function, p)} {_camel(p.name)}" for p in function.parameters]
        body += [
            "[DllImport(Library, CallingConvention = CallingConvention.Cdecl)]",
            f"internal static extern {result} {function.name}({', '.join(listed)});",
        ]
    for callback in ABI.callbacks:
        listed = [f"{_native(p.type)} {p.name}" for p in callback.parameters]
        head = f"{_native(callback.result)} {callback.name}({', '.join(listed)})"
        body += [
            "[UnmanagedFunctionPointer(CallingConvention.Cdecl)]",
            f"internal delegate {head};",
        ]
    yield block("internal static unsafe partial class Native", body)


@dataclass
class _Method:
    """The parts of a method, gathered from the C parameters one by one."""

    parameters: list[tuple[str, str | None]] = field(default_factory=list)
    arguments: list[str] = field(default_factory=list)
    before: list[str] = field(default_factory=list)
    # `fixed` and `using` statements around the call.
    scopes: list[str] = field(default_factory=list)
    generic: bool = False
    # The type and the expression of an output that becomes the result.
    output: tuple[str, str] | None = None

    def take(self, declaration: str, *arguments: str, default: str | None = None) -> None:
        self.parameters.append((declaration, default))
        self.arguments += arguments

    def signature(self) -> str:
        listed: list[str] = []
        trailing = True
        for declaration, default in reversed(self.parameters):
            trailing = trailing and default is not None
            listed.insert(0, f"{declaration} = {default}" if trailing else declaration)
        joined = ", ".join(listed)
        return f"<T>({joined}) where T : struct" if self.generic else f"({joined})"


def _add_array(method: _Method, parameter: Member, managed: bool) -> None:
    name, element = _camel(parameter.name), type_name(parameter.type.base)
    if not managed:
        method.take(f"{element}* {name}", name)
    elif element == "void":
        method.generic = True
        method.scopes.append(f"using (var pinned = PinnedBytes.Of({name}))")
        method.take(f"T[] {name}", "pinned.Start", "pinned.Size")
    else:
        if parameter.type.base in STRUCTS:
            method.before.append(f"SetStride({name});")
        method.scopes.append(f"fixed ({element}* array = {name}.Array)")
        default = f"default(Slice<{element}>)" if name == "offsets" else None
        arguments = f"array + {name}.Start", f"(UIntPtr){name}.Count"
        method.take(f"Slice<{element}> {name}", *arguments, default=default)


def _add_pointer(method: _Method, function: Function, parameter: Member) -> None:
    """A pointer to one value, which is read or written."""
    name, of = _camel(parameter.name), type_name(parameter.type.base)
    if parameter.type.is_const:
        method.take(
            f"{of} {name}", f"&{name}", default=f"default({of})" if name == "config" else None
        )
    elif function.result.base == "bc_status":
        method.before.append(f"var {name} = default({of});")
        method.arguments.append(f"&{name}")
        method.output = ("bool", f"{name} != 0") if name in _BOOLS else (of, name)
        if of == "UIntPtr":
            method.output = ("int", f"(int){name}")
    else:
        method.before.append(f"{name} = default({of});")
        method.scopes.append(f"fixed ({of}* {name}Address = &{name})")
        method.take(f"out {of} {name}", f"{name}Address")
    if parameter.type.base in STRUCTS and STRUCTS[parameter.type.base].can_grow:
        method.before.append(f"{name}.Size = (uint)sizeof({of});")


def _add_value(method: _Method, parameter: Member) -> None:
    name, of = _camel(parameter.name), parameter.type
    if of.base in HANDLES or name == "handle":
        method.take(f"{'AnyHandle' if name == 'handle' else spell(of)} {name}", f"{name}.Value")
    elif of.base == "size_t":
        method.take(f"int {name}", f"Length({name}, nameof({name}))")
    elif name in _BOOLS:
        method.take(f"bool {name}", f"{name} ? 1u : 0u")
    else:
        method.take(f"{spell(of)} {name}", name, default=_DEFAULTS.get(parameter.name))


def _method(function: Function, managed: bool) -> list[str]:
    """With `managed` an array is a C# one, and otherwise a pointer and a length."""
    method = _Method()
    texts = [p for p in function.parameters if p.type.base == "char" and p.extent]
    text_of_length = {text.extent[0]: _camel(text.name) for text in texts}
    for parameter in function.parameters:
        name, of = _camel(parameter.name), parameter.type
        if of.base == "bc_cache":
            method.arguments.append("cache")
        elif of.base == "char":
            encode = "Source" if parameter.extent else "Terminated"
            method.scopes.append(
                f"fixed (byte* {name}Text = Utf8.{encode}({name}, nameof({name})))"
            )
            method.take(f"string {name}", f"{name}Text", default=_DEFAULTS.get(name))
        elif parameter.name in text_of_length:
            method.arguments.append(f"Utf8.Length({text_of_length[parameter.name]})")
        elif parameter.extent:
            _add_array(method, parameter, managed)
        elif of.pointers and spell(of) != "IntPtr":
            _add_pointer(method, function, parameter)
        elif not (managed and of.base == "size_t"):
            _add_value(method, parameter)

    static = "" if method.arguments[:1] == ["cache"] else "static "
    call, result = f"Native.{function.name}({', '.join(method.arguments)})", spell(function.result)
    if result == "Status":
        result, value = method.output[0] if method.output else "void", f"Check({call})"
    elif result == "byte*":
        result, value = "string", f"Text({call})"
    elif function.result.base in HANDLES:
        value = f"new {result}(Check({call}))"
    else:
        value = f"Check({call})" if result == "IntPtr" else call

    head = f"public {static}{result} {pascal(function.name)}{method.signature()}"
    if not method.before and not method.scopes:
        return [*summary(function.doc), f"{head} =>", f"    {value};"]
    statement = f"{value};" if function.result.base == "bc_status" else f"return {value};"
    body = [*method.before, *method.scopes, "    " * bool(method.scopes) + statement]
    if method.output:
        body.append(f"return {method.output[1]};")
    return [*summary(function.doc), *block(head, body)]


def _has_plain_arrays(function: Function) -> bool:
    """Whether its only size is the length of its only array, and follows that.

    Cache.Arrays.cs has the safe forms of the other calls with arrays.
    """
    arrays = [p for p in function.parameters if p.extent and p.type.base != "char"]
    sizes = tuple(p.name for p in function.parameters if p.type.base == "size_t")
    if len(arrays) != 1 or arrays[0].extent != sizes:
        return False
    after = function.parameters[function.parameters.index(arrays[0]) + 1 :]
    return tuple(p.name for p in after[:1]) == sizes


def _overloads(function: Function) -> Iterator[list[str]]:
    variants = [function]
    if function.name in _ALSO_TAKES:
        name, kind = _ALSO_TAKES[function.name]
        listed = (replace(p, type=Type(kind)) if p.name == name else p for p in function.parameters)
        variants.append(replace(function, parameters=tuple(listed)))
    for variant in variants:
        if _has_plain_arrays(variant):
            yield _method(variant, managed=True)
        yield _method(variant, managed=False)


def methods() -> Iterator[list[str]]:
    constants = {constant.name: constant for constant in LOOSE_CONSTANTS}
    whole, version = constants["BC_WHOLE_SIZE"], constants["BC_VERSION"]
    body = [
        *summary(whole.doc),
        f"public const ulong WholeSize = {whole.value:#x};",
        *summary(version.doc),
        f"public const uint HeaderVersion = {version.value};",
    ]
    for function in _FUNCTIONS:
        if function.name not in _BY_HAND:
            for overload in _overloads(function):
                body += ["", *overload]
    yield block("public sealed unsafe partial class Cache", body)
