"""The binding keeps up with the header."""

import ast
import ctypes
import importlib
import os
import re
import subprocess
from pathlib import Path

import bindcache
import pytest
import wgpu
from bindcache import _abi, _library, _marshal
from support import ROOT, python

PACKAGE = Path(bindcache.__file__).parent


@pytest.fixture
def tool(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts" / "abi")
    return importlib.import_module


def test_the_generated_modules_are_current(tool):
    for name, text in tool("python").modules().items():
        assert (PACKAGE / name).read_text() == text, "run `make bindings`"


def test_sizes_and_offsets_are_the_c_compiler_s(tool, tmp_path):
    facts = {}
    for struct in tool("header").read().structs:
        ours = _library.ctype(struct.name)
        facts[f"sizeof({struct.name})"] = ctypes.sizeof(ours)
        for field in struct.fields:
            place = getattr(ours, field.name)
            facts[f"offsetof({struct.name}, {field.name})"] = place.offset
            facts[f"sizeof((({struct.name} *)0)->{field.name})"] = place.size
    lines = [f'_Static_assert({fact} == {value}, "{fact}");' for fact, value in facts.items()]
    (source := tmp_path / "layouts.c").write_text('#include "bindcache.h"\n' + "\n".join(lines))
    compiler = [os.environ.get("CC", "cc"), "-fsyntax-only", f"-I{ROOT / 'include'}", source]
    subprocess.run(compiler, check=True)


def test_the_typed_layer_reaches_every_export(tool):
    reached = set()
    for path in set(PACKAGE.glob("*.py")) - {PACKAGE / "_abi.py"}:
        for node in ast.walk(ast.parse(path.read_text())):
            reached.add(node.value if isinstance(node, ast.Constant) else getattr(node, "attr", ""))
    assert {function.name for function in tool("header").read().functions} - reached == set()


def test_every_status_has_an_exception():
    statuses = {error.status for error in bindcache.Error.__subclasses__()}
    assert statuses - {""} == set(_abi.ENUMS["bc_status"])


def test_the_enums_have_webgpu_s_spellings():
    from wgpu.backends.wgpu_native._mappings import enummap

    compared = 0
    for key, value in enummap.items():
        enum, spelling = key.split(".")
        kind = "bc" + re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), enum)
        if kind in _abi.ENUMS and spelling in list(getattr(wgpu, enum)):
            assert _marshal.converter(kind)(None, spelling) == value, key
            compared += 1
    assert compared > 200


def test_the_library_is_loaded_at_the_first_call_and_its_absence_is_explained():
    code = "import bindcache; print('imported'); bindcache.version()"
    run = python("-c", code, env={**os.environ, "BINDCACHE_LIBRARY": "/absent/libbindcache.so"})
    assert run.stdout == "imported\n"
    assert re.search("LibraryError: cannot load /absent/.*BINDCACHE_LIBRARY", run.stderr)
