"""C programs on the real library of each generation, built with that library's own header."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
HERE, DEPS = ROOT / "tests/generations", ROOT / "target/deps"
BINDCACHE = Path(os.environ["BINDCACHE_LIBRARY"]).parent
OF_2024 = ["wgpu-native-0.19", "wgpu-native-22", "dawn-python"]
OF_2025 = ["wgpu-native-24", "wgpu-native-25", "wgpu-native-27"]
STABLE = ["wgpu-native", "dawn"]
LIBRARIES = OF_2024 + OF_2025 + STABLE
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def compile_for(library, *arguments):
    flags = ["-std=c99", *STRICT, f"-I{ROOT}/include"]
    if library == "dawn":
        flags += ["-DNATIVE_IS_DAWN", "-DBC_WEBGPU_DAWN", "-include", HERE / "dawn_tick.h"]
    if library not in STABLE:
        flags += [f"-I{HERE}/older"]
    headers = DEPS / ("wgpu-native" if library == "dawn" else library)
    run(os.environ.get("CC", "cc"), *flags, f"-I{ROOT}/examples-c", "-isystem", headers, *arguments)


def link(folder, name):
    return [f"-L{folder}", f"-Wl,-rpath,{folder}", f"-l{name}"]


@pytest.fixture
def run_on(tmp_path):
    """Builds and runs a program in `tmp_path`, and returns what it printed."""

    def run_on(library, *sources):
        program, runner = tmp_path / "program", []
        if library == "dawn":
            webgpu, runner = ["-shared", "-fPIC"], [sys.executable, ROOT / "scripts/on_dawn.py"]
        else:
            webgpu = link(DEPS / library, "dawn" if library == "dawn-python" else "wgpu_native")
        compile_for(library, *sources, "-o", program, *link(BINDCACHE, "bindcache"), *webgpu, "-lm")
        (tmp_path / "target").mkdir(exist_ok=True)
        return run(*runner, program, cwd=tmp_path, timeout=120)

    return run_on


def test_the_engine_example_draws_the_same_picture_on_every_library(run_on, tmp_path):
    pictures = {}
    for library in LIBRARIES:
        run_on(library, ROOT / "examples-c/engine/main.c")
        pictures[library] = (tmp_path / "target/engine.png").read_bytes()
    assert [name for name in pictures if pictures[name] != pictures["wgpu-native"]] == []


def test_the_drop_in_example_draws_on_2025_what_it_draws_without_the_cache(run_on, tmp_path):
    source, picture = ROOT / "examples-c/drop-in/main.c", tmp_path / "target/drop-in.png"
    run_on("wgpu-native-27", source)
    plain = picture.read_bytes()
    for library in OF_2025:
        picture.unlink()
        run_on(library, source, "-DUSE_BINDCACHE")
        assert picture.read_bytes() == plain, library


@pytest.mark.parametrize("library", LIBRARIES)
def test_all_that_goes_by_handles_works_through_the_header_s_loader(run_on, library):
    generation = 1 if library in OF_2024 else 2 if library in OF_2025 else 3
    printed = run_on(library, HERE / "handles.c")
    assert printed.startswith(f"generation {generation},")
    assert printed.endswith("capabilities 0\n") == (library in OF_2024)


@pytest.mark.parametrize(
    "library", ["wgpu-native-22", "dawn-python", "wgpu-native-27", "wgpu-native"]
)
def test_the_header_s_loader_has_every_function_that_bindcache_asks_for(run_on, library):
    assert run_on(library, HERE / "loader.c").split() == []


@pytest.mark.parametrize("header", ["wgpu-native-22", "wgpu-native-27", "wgpu-native"])
def test_a_header_of_another_generation_than_the_library_is_an_error(run_on, tmp_path, header):
    compile_for(header, "-c", HERE / "mismatch.c", "-o", tmp_path / "main.o")
    for library in ["wgpu-native-27", "wgpu-native"]:
        printed = run_on(library, "-DOPENER", HERE / "mismatch.c", tmp_path / "main.o")
        assert ("made" if header == library else "of different generations") in printed


@pytest.mark.parametrize("library", OF_2024 + OF_2025 + ["wgpu-native"])
def test_the_header_compiles_as_c_and_cpp_and_an_unused_loader_links_nothing(tmp_path, library):
    (source := tmp_path / "main.c").write_text("#include <bindcache_webgpu.h>\nint main(void) {}\n")
    compile_for(library, source, "-o", tmp_path / "program")
    if library != "dawn-python":  # Its header is ours, and only C.
        flags = ["-xc++", "-std=c++11", *STRICT, f"-I{ROOT}/include", "-isystem", DEPS / library]
        run(os.environ.get("CXX", "c++"), *flags, source, "-o", tmp_path / "program")


@pytest.mark.parametrize(
    ("options", "expected"),
    [([], "made"), (["-DHPP_FIRST"], "different generations")],
)
def test_cpp_requests_an_older_descriptor_rightly_or_not_at_all(
    run_on, tmp_path, options, expected
):
    library = "wgpu-native-27"
    flags = ["-std=c++11", *STRICT, *options, f"-I{ROOT}/include", "-isystem", DEPS / library]
    run(os.environ.get("CXX", "c++"), *flags, "-c", HERE / "wrapper.cpp", "-o", tmp_path / "main.o")
    printed = run_on(library, "-DOPENER", HERE / "mismatch.c", tmp_path / "main.o", "-lstdc++")
    assert expected in printed


@pytest.mark.parametrize(
    ("release", "expected"),
    [("24", "0.22.2 2025"), ("25", "0.24.0 2025"), ("27", "0.31.1 2025"), ("29", "0.32.0 stable")],
)
def test_the_python_binding_works_with_each_wgpu_py(release, expected):
    folders = [DEPS / f"wgpu-native-{release}/python", ROOT / "bindings/python/tests"]
    path = os.pathsep.join([*map(str, folders), os.environ["PYTHONPATH"]])
    printed = run(sys.executable, HERE / "on_wgpu_py.py", env={**os.environ, "PYTHONPATH": path})
    assert printed.strip() == expected
