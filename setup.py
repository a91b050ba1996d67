"""Builds libbindcache with cargo and puts it in the wheel, which then fits any Python 3."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py
from setuptools.errors import ExecError

ROOT = Path(__file__).parent


def build_library() -> Path:
    # `make wheels` names a library that it has built for another platform.
    if prebuilt := os.environ.get("BINDCACHE_PREBUILT"):
        return Path(prebuilt)
    cargo = shutil.which("cargo") or shutil.which("cargo", path=Path.home() / ".cargo" / "bin")
    if cargo is None:
        raise ExecError("bindcache is built from source with cargo; install Rust 1.95 or later")
    profile = "dev" if os.environ.get("BINDCACHE_PROFILE") == "debug" else "release"
    flags = ["--locked", f"--profile={profile}", "--message-format=json-render-diagnostics"]
    run = subprocess.run([cargo, "build", *flags], cwd=ROOT, stdout=subprocess.PIPE, check=True)
    messages = map(json.loads, run.stdout.splitlines())
    files = (Path(name) for message in messages for name in message.get("filenames", ()))
    return next(f for f in files if re.fullmatch(r"(lib)?bindcache\.(so|dylib|dll)", f.name))


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        packages = ROOT / "bindings" / "python" if self.editable_mode else Path(self.build_lib)
        shutil.copy(build_library(), packages / "bindcache")


class PlatformWheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


setup(
    version=re.findall(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)[0],
    distclass=BinaryDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": PlatformWheel},
)
