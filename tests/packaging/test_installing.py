"""The package runs outside the checkout when installed from its wheel, its sdist and git."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# The three builds share the compiled dependencies. The checkout's own output is left alone.
TARGET = ROOT / "target" / "packaging"
ENVIRONMENT = {**os.environ, "CARGO_TARGET_DIR": str(TARGET)}
# Optimising would add minutes to each of them, and debug information a few seconds.
ENVIRONMENT.update(
    BINDCACHE_PROFILE="debug", CARGO_PROFILE_DEV_DEBUG="false", CARGO_INCREMENTAL="0"
)
for name in ("BINDCACHE_LIBRARY", "PYTHONPATH"):
    ENVIRONMENT.pop(name, None)


def run(*command, cwd):
    done = subprocess.run(
        [*map(str, command)], cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module", autouse=True)
def compiled_dependencies():
    """Starts from the dependencies of the checkout's debug build, so that wgpu is compiled once."""
    shutil.rmtree(TARGET, ignore_errors=True)
    for part in (".fingerprint", "build", "deps"):
        if (built := ROOT / "target" / "debug" / part).exists():
            ours = shutil.ignore_patterns("*bindcache*", "model_check-*")
            shutil.copytree(built, TARGET / "debug" / part, ignore=ours)


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A commit of the files as they are now."""
    copy = tmp_path_factory.mktemp("repository")
    names = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in filter(lambda name: (ROOT / name).is_file(), names.split("\0")):
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, copy / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], ["commit", "-m", "test"]):
        run(*git, *step, cwd=copy)
    return copy


@pytest.fixture(scope="module")
def sources(repository):
    run(sys.executable, "-m", "build", "--no-isolation", "--sdist", "--wheel", cwd=repository)
    [wheel], [sdist] = repository.glob("dist/*.whl"), repository.glob("dist/*.tar.gz")
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{repository.as_uri()}"}


def test_the_wheel_is_for_any_python_on_this_platform(sources):
    assert re.fullmatch(r"bindcache-[\d.]+-py3-none-(?!any)\w+\.whl", sources["wheel"].name)
    assert "bindcache/py.typed" in zipfile.ZipFile(sources["wheel"]).namelist()


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_it_runs_when_installed_from(source, sources, tmp_path):
    python = tmp_path / "venv" / "bin" / "python"
    run(sys.executable, "-m", "venv", "--without-pip", "venv", cwd=tmp_path)
    pip = [sys.executable, "-m", "pip", "--python", python]
    run(*pip, "install", "--no-cache-dir", sources[source], cwd=tmp_path)
    assert "Every pixel is right." in run(python, "-m", "bindcache", "demo", cwd=tmp_path)
    dump = ROOT / "bindings/python/tests/dumps/version-1.json"
    assert run(python, "-m", "bindcache", "report", dump, cwd=tmp_path)
