"""Calls every export in the header with good arguments, and then with each one spoiled in turn.

The first call must succeed, so each later one fails only for what was spoiled. It must fail with
an error of ours, and on wgpu-native, which aborts the process on input that gets past us.
"""

import ctypes
import sys
from pathlib import Path

import pytest
from arguments import C, World, can_grow, good, handle_kinds, pointee
from bindcache import _abi
from bindcache._library import ctype

sys.path.insert(0, str(Path(__file__).parents[2] / "scripts" / "abi"))
import header

INVALID_HANDLE, RELEASED, WRONG_KIND, WRONG_CACHE, INTERNAL = 2, 3, 4, 5, 18
# What the header says may be NULL or 0.
OPTIONAL = {"label", "config", "userdata", "reloaded", "materials"}
OPTIONAL_IN = {
    "bc_destroy": {"cache"},
    "bc_buffer_pool_allocate": {"data"},
    "bc_pass_set_bind_group": {"group"},
    "bc_texture_table_add": {"view"},
    "bc_texture_table_set": {"view"},
    "bc_texture_table_group": {"capacity", "layout"},
}
REQUIRED_IN = {"bc_create_bundle": {"config"}}

EXPORTS = {function.name: function for function in header.read().functions}
for request in header.read("bindcache_webgpu.h").functions:
    if not request.name.startswith("bc_request_"):
        EXPORTS[request.name] = request
        continue
    twin = "get_described" if request.name == "bc_request_bind_group" else "get"
    EXPORTS[request.name] = EXPORTS[request.name.replace("request", twin)]


def spoiled_structs(struct):
    """Ways to spoil the struct's own fields."""

    def setting(field, bad):
        def spoil(world, value):
            setattr(value, field, bad)
            return value

        return spoil

    if can_grow(struct):
        yield from ((f"size {size}", setting("size", size), None) for size in (0, 3, 1 << 31))
    for field, kind in _abi.STRUCTS[struct].items():
        if kind in _abi.ENUMS and struct not in ("bc_device_info", "bc_config"):
            yield f"unknown {field}", setting(field, 0x7EAD0000), None
        if kind == "size_t":
            yield f"huge {field}", setting(field, 1 << 62), None


def spoilers(function, name, kind):
    """Each as a name, a way from the good argument to the bad one, and the status if it is fixed."""
    is_optional = name in (OPTIONAL - REQUIRED_IN.get(function, set())) | OPTIONAL_IN.get(
        function, set()
    )
    if kinds := handle_kinds(function, name, kind):

        def handle(make):
            return lambda world, _: world.words(make(world)) if "*" in kind else make(world)

        def stale(world):
            handle = world.new(kinds[0])
            # Equal layouts share a handle, which ends with the last release.
            while C.bc_release(world.cache, handle) == 0:
                pass
            return handle

        def foreign(world):
            world.other = World(world.folder, function)
            return world.other.new(kinds[0])

        if not is_optional:
            yield "0", handle(lambda _: 0), INVALID_HANDLE
        yield "garbage", handle(lambda _: 2**64 - 1), INVALID_HANDLE
        yield "stale", handle(stale), RELEASED
        yield "of another cache", handle(foreign), WRONG_CACHE
        if name != "handle":
            wrong = "bc_buffer_pool" if kinds[0] != "bc_buffer_pool" else "buffer"
            yield "of the wrong kind", handle(lambda world: world.new(wrong)), WRONG_KIND
    if not is_optional and (kind.endswith("*") or kind.startswith("WGPU") or name == "loader"):
        yield "NULL", lambda *_: type(_[1])() if name == "loader" else None, None
    if kind == "size_t":
        yield "huge", lambda *_: 2**64 - 2, None
    if kind in _abi.ENUMS:
        yield "unknown", lambda *_: 0x7EAD0000, None
    if pointee(kind) in _abi.STRUCTS:
        yield from spoiled_structs(pointee(kind))


def outcome(function, folder, spoiled=None, spoil=None):
    """Makes the call in a new world, and returns its status."""
    world, export = World(folder, function), EXPORTS[function]
    arguments = []
    for parameter in export.parameters:
        value = good(world, function, parameter.name, str(parameter.type))
        value = world.hold(spoil(world, value) if parameter.name == spoiled else value)
        arguments.append(ctypes.byref(value) if isinstance(value, ctypes.Structure) else value)
    if function == "bc_get_misses":
        C.bc_explain_misses(world.cache, 1)
    if function in ("bc_pass_bind", "bc_pass_draw_objects"):
        C.bc_provide_bytes(
            world.cache, C.bc_get_name(world.cache, arguments[2], b"tint", 1), 0, world.words(), 16
        )

    call = getattr(C, function)
    call.restype = ctype(str(export.result))
    call.argtypes = [ctype(str(parameter.type)) for parameter in export.parameters]
    # A failure that no case below gives, to tell that the call set its own.
    C.bc_create_program_from_file(world.cache, b"/absent")
    before = C.bc_last_error()
    result = call(*arguments)
    if str(export.result) == "bc_status":
        has_failed = result != 0
    else:
        has_failed = str(export.result) != "void" and result in (None, 0)
    assert (C.bc_last_error() != before) == has_failed, C.bc_last_error()
    status, message = C.bc_last_status() * has_failed, C.bc_last_error().decode()

    made_cache = result if str(export.result) == "bc_cache*" else None
    other = world.other.cache if hasattr(world, "other") else None
    for cache in (made_cache, other, None if function == "bc_destroy" else world.cache):
        C.bc_destroy(cache)
    return status, message


@pytest.mark.parametrize("function", [name for name, it in EXPORTS.items() if it.parameters])
def test_each_bad_argument_is_refused(function, tmp_path):
    status, message = outcome(function, tmp_path)
    assert status == 0, message
    for parameter in EXPORTS[function].parameters:
        for how, spoil, expected in spoilers(function, parameter.name, str(parameter.type)):
            print(f"{parameter.name}: {how}")
            status, message = outcome(function, tmp_path, parameter.name, spoil)
            assert status not in (0, INTERNAL) and status == (expected or status), message
