"""Which files of a Rust crate import which, read from its source."""

import re
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]

NOT_CODE = re.compile(
    r"""//[^\n]* | /\*.*?\*/ | \br(\#*)".*?"\1 | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])'
      | \bpub\(in\ [\w:]+\)""",
    re.VERBOSE | re.DOTALL,
)
TOKEN = re.compile(r"\w+|::|\S")


def module_of(file: Path) -> Module:
    parts = file.with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def take_paths(tokens: list[str], start: Module = ()) -> Iterator[Module]:
    """Takes a path off the end of reversed tokens. One with braces stands for several."""
    if tokens[-1] == "{":
        while tokens.pop() != "}":
            if tokens[-1] != "}":
                yield from take_paths(tokens, start)
            while tokens[-1] not in (",", "}"):
                tokens.pop()
        return
    path = (*start, tokens.pop())
    if tokens[-1:] == ["::"]:
        tokens.pop()
        yield from take_paths(tokens, path)
    else:
        yield path


def paths_in(source: str, module: Module) -> Iterator[Module]:
    """Every path in a `use` or in the code, from the crate's root."""
    tokens = TOKEN.findall(NOT_CODE.sub(" ", source))[::-1]
    # For each open brace, the module that it is in. A file can have modules inside it.
    scopes = [module]
    while tokens:
        if tokens[-2:-1] == ["::"]:
            for path in take_paths(tokens):
                yield resolve(path, scopes[-1])
        elif (token := tokens.pop()) == "mod" and tokens[-2] == "{":
            scopes.append((*scopes[-1], tokens.pop()))
            tokens.pop()
        elif token == "{":
            scopes.append(scopes[-1])
        elif token == "}":
            scopes.pop()


def resolve(path: Module, module: Module) -> Module:
    for name in path:
        if name == "crate":
            module = ()
        elif name == "super":
            module = module[:-1]
        elif name != "self":
            module = (*module, name)
    return module


def imports(root: Path) -> dict[str, set[str]]:
    """Each file with the files that it names. A name that a `mod.rs` passes on counts as its."""
    names = [file.relative_to(root) for file in sorted(root.rglob("*.rs"))]
    files = {module_of(name): name.as_posix() for name in names}

    def file_of(path: Module) -> str:
        return files.get(path) or file_of(path[:-1])

    return {
        name: set(map(file_of, paths_in((root / name).read_text("utf-8"), module))) - {name}
        for module, name in files.items()
    }
