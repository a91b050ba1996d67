"""Imports in src/ point down the list of rooms in docs/architecture.md, and make no circle."""

import graphlib
import re
from pathlib import Path

import pytest
from rust_imports import imports

TOP = Path(__file__).parents[2]


def listed_rooms():
    """Each folder or file of src/ with its row in the table."""
    table = (TOP / "docs/architecture.md").read_text("utf-8").split("## Rooms")[1].split("\n#")[0]
    cells = re.findall(r"^\|(.*?)\|", table, re.MULTILINE)[2:]
    # The crate's root and the tests' hooks stand above them all.
    rows = [["lib.rs", "hooks.rs"], *(re.findall(r"`([\w.]+)/?`", cell) for cell in cells)]
    return {room: depth for depth, row in enumerate(rows) for room in row}


def upward_imports(graph, rooms):
    depth = {file: rooms[file.split("/")[0]] for file in graph}
    return sorted((a, b) for a in graph for b in graph[a] if depth[b] < depth[a])


def circle(graph):
    """Some files of which each imports the next, or None."""
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1][::-1]


@pytest.fixture(scope="module")
def library():
    graph = imports(TOP / "src")
    assert "groups/mod.rs" in graph["cache.rs"]
    return graph


def test_every_room_is_listed(library):
    assert {file.split("/")[0] for file in library} == set(listed_rooms())


def test_imports_point_down(library):
    assert upward_imports(library, listed_rooms()) == []


def test_imports_make_no_circle(library):
    assert circle(library) is None


def small_crate(folder, text):
    """Two rooms, in which `low/b.rs` has this text and every other file leads to it."""
    files = {
        "high.rs": "use crate::low::A;",
        "lib.rs": "mod high; mod low;",
        "low/mod.rs": "mod a; mod b; pub use a::A;",
        "low/a.rs": "use super::b::B;",
        "low/b.rs": text,
    }
    (folder / "low").mkdir()
    for name, source in files.items():
        (folder / name).write_text(source)
    return imports(folder)


@pytest.mark.parametrize(
    "text",
    [
        "use super::a::A;",
        "use super::A;",
        "use super::*;",
        "use super::{a as other};",
        "use crate::{low::{b::{self, C}, a::A,}};",
        "fn f(quote: char) { g('\"', super::a::f::<u8>(), '\"') }",
        "mod inner { use super::super::a::A; }",
        "mod inner { fn f() {} } use super::a::A;",
    ],
)
def test_a_circle_is_found(tmp_path, text):
    assert {"low/a.rs", "low/b.rs"} <= set(circle(small_crate(tmp_path, text)))


@pytest.mark.parametrize(
    "text",
    [
        "use crate::high::H;",
        "fn f() { crate::high::f() }",
        "macro_rules! m { () => { $crate::high::f() } }",
    ],
)
def test_an_upward_import_is_found(tmp_path, text):
    graph = small_crate(tmp_path, text)
    rooms = {"lib.rs": 0, "high.rs": 1, "low": 2}
    assert upward_imports(graph, rooms) == [("low/b.rs", "high.rs")]


@pytest.mark.parametrize(
    "text",
    [
        "/// See [`super::a::A`].",
        'const TEXT: &str = "\\" super::a::A";',
        'const TEXT: &str = r#"" super::a::A"#;',
        "pub(in crate::low) struct B;",
        "mod inner { use super::*; }",
    ],
)
def test_what_is_no_import_is_passed_over(tmp_path, text):
    assert small_crate(tmp_path, text)["low/b.rs"] == set()
