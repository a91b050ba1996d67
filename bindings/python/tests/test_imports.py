"""No module of the package imports itself by way of others, not even for its annotations."""

import ast
import graphlib
from pathlib import Path

import bindcache
import pytest


def imported_files(path, root):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            base = path.parents[node.level - 1] if node.level else root
            base = base.joinpath(*(node.module or "").split("."))
            choices = [(base / each.name, base) for each in node.names]
        elif isinstance(node, ast.Import):
            choices = [(root.joinpath(*each.name.split(".")),) for each in node.names]
        else:
            continue
        for places in choices:
            files = (f for at in places for f in (at.with_suffix(".py"), at / "__init__.py"))
            yield from [file for file in files if file.is_file()][:1]


def check(package):
    graph = {path: set(imported_files(path, package.parent)) for path in package.rglob("*.py")}
    graphlib.TopologicalSorter(graph).prepare()
    return graph


def test_the_package_has_no_import_circle():
    package = Path(bindcache.__file__).parent
    assert package / "_core.py" in check(package)[package / "cache.py"]


@pytest.mark.parametrize(
    "back",
    ["from .a import x", "from . import a", "from . import x", "if False:\n  import circle.a"],
)
def test_a_circle_is_found(tmp_path, back):
    (package := tmp_path / "circle").mkdir()
    for name, text in [("__init__", "from .a import x"), ("a", "from .b import x"), ("b", back)]:
        (package / f"{name}.py").write_text(text)
    with pytest.raises(graphlib.CycleError):
        check(package)
