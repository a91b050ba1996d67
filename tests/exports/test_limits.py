"""Input past each stated limit is refused, in a process whose memory is capped."""

import subprocess
import sys

import pytest

CAPPED = """
import ctypes, resource, sys
from bindcache._library import ctype, library

C = library()
config = ctype("bc_config")(backend=1, max_staging_bytes=1 << 20)
config.size = ctypes.sizeof(config)
cache = C.bc_create(ctypes.byref(config))
buffer = C.bc_create_buffer(cache, ctypes.byref(ctype("bc_buffer_descriptor")(usage=0x48, size=1 << 24)))
huge = b" " * (64 << 20)

def until_refused(call):
    return next(0 for i in range(1 << 22) if not call(i))

# Enough for the largest tables that the limits allow, and not for twice as much.
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + (512 << 20),) * 2)
result = eval(sys.argv[1])
print(result, C.bc_last_status(), C.bc_last_error().decode())
"""
SOURCE = 'ctype("bc_shader_source_wgsl")((None, 2), (huge, len(huge)))'


def capped(call, **options):
    return subprocess.check_output([sys.executable, "-c", CAPPED, call], text=True, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("C.bc_get_bind_group(cache, 1, huge, 1001)", "the most is 1000"),
        ("C.bc_create_program(cache, huge, len(huge), None)", "the source"),
        ('C.bc_create_program_from_file(cache, b"huge.wgsl")', "huge.wgsl"),
        ('C.bc_create_program(cache, b"const a = " + b"(" * 10**6, 10**6, None)', "128"),
        (
            (
                f"C.bc_get_shader_module(cache, ctypes.byref(ctype('bc_shader_module_descriptor')"
                f"(ctypes.addressof(source := {SOURCE}))))"
            ),
            "longer than 16777216",
        ),
        ("until_refused(lambda i: C.bc_buffer_range(cache, buffer, i, 1))", "at most 2097152"),
    ],
    ids=["bindings", "source", "file", "nesting", "module", "handles"],
)
def test_past_the_limit_is_an_error(call, message, tmp_path):
    with (tmp_path / "huge.wgsl").open("wb") as sparse:
        sparse.truncate(1 << 32)
    output = capped(call, cwd=tmp_path)
    result, status, error = output.split(" ", 2)
    assert result in ("None", "0", "7") and status == "7" and message in error, output


def test_a_label_is_cut_at_its_limit():
    call = "C.bc_set_label(cache, buffer, huge) or C.bc_buffer_range(cache, buffer, 0, 0)"
    assert f'buffer "{" " * 1024}" has a size of 0' in capped(call)


def test_uploads_without_a_flush_stay_within_the_staging_limit():
    call = "max(C.bc_upload_buffer(cache, buffer, 0, huge, 1 << 19) for _ in range(2048))"
    assert capped(call).split() == ["0", "0"]


def test_a_short_shader_compiles_in_little_address_space():
    tighten = "resource.setrlimit(resource.RLIMIT_AS, (size + (32 << 20),) * 2)"
    source = b"@compute @workgroup_size(1) fn main() {}"
    call = f"{tighten} or bool(C.bc_create_program(cache, {source}, {len(source)}, None))"
    assert capped(call).split() == ["True", "0"]
