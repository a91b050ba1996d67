"""Packs what scripts/platforms/build has built into dist/.

package.py wheel PLATFORM
package.py archive PLATFORM
package.py nuget PLATFORM...
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import tomllib
from licenses import ROOT, licenses

DIST = ROOT / "dist"
VERSION = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]["version"]
OPC = "http://schemas.openxmlformats.org/package/2006"


@dataclass(frozen=True)
class Platform:
    name: str
    triple: str
    wheel_tag: str

    @classmethod
    def named(cls, name: str) -> Platform:
        ask = 'source scripts/platforms/common.sh; choose_platform "$1"; echo $triple $wheel_tag'
        answer = subprocess.check_output(["bash", "-c", ask, "-", name], cwd=ROOT, text=True)
        return cls(name, *answer.split())

    @property
    def is_windows(self) -> bool:
        return self.name.startswith("win-")

    @property
    def prefix(self) -> Path:
        return ROOT / "target/platforms" / self.name / "prefix"

    @property
    def library(self) -> Path:
        return self.prefix / ("bin/bindcache.dll" if self.is_windows else "lib/libbindcache.so")


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, contents in files.items():
        (folder / name).write_bytes(contents)


def audit(wheel: Path, tag: str) -> None:
    """Fails if the wheel needs a newer glibc than its tag says, or a library that may be absent."""
    show = [sys.executable, "-m", "auditwheel", "show", "--json", str(wheel)]
    found = json.loads(subprocess.check_output(show))["overall_tag"]
    kind, *rest = found.split("_", 3)
    _, major, minor, processor = tag.split("_", 3)
    if kind != "manylinux" or (rest[0], rest[2]) != (major, processor) or int(rest[1]) > int(minor):
        raise SystemExit(f"expected {wheel.name} to fit {tag}, but auditwheel says {found}")


def wheel(work: Path, platform: Platform) -> Path:
    # In a copy, since setuptools would keep the last platform's library in its build folder.
    for name in ("setup.py", "pyproject.toml", "Cargo.toml", "docs/python.md"):
        (work / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, work / name)
    package = "bindings/python/bindcache"
    shutil.copytree(ROOT / package, work / package, ignore=shutil.ignore_patterns("*bindcache.*"))
    write_files(work, licenses(platform.triple))
    subprocess.run(
        [
            *(sys.executable, "-m", "pip", "wheel", "--quiet", "--disable-pip-version-check"),
            *("--no-deps", "--no-build-isolation", "--wheel-dir", "out", "."),
            f"--config-settings=--build-option=--plat-name={platform.wheel_tag}",
        ],
        cwd=work,
        env={**os.environ, "BINDCACHE_PREBUILT": str(platform.library)},
        check=True,
    )
    [made] = work.glob(f"out/*-{platform.wheel_tag}.whl")
    if not platform.is_windows:
        audit(made, platform.wheel_tag)
    return made


def archive(work: Path, platform: Platform) -> Path:
    name = f"bindcache-{VERSION}-{platform.name}"
    shutil.copytree(platform.prefix, work / name, symlinks=True)
    write_files(work / name / "share/licenses/bindcache", licenses(platform.triple))
    kind = "zip" if platform.is_windows else "gztar"
    return Path(shutil.make_archive(str(work / name), kind, work, name, owner="root", group="root"))


def xml(tag: str, namespace: str, *children: ElementTree.Element) -> bytes:
    root = ElementTree.Element(tag, xmlns=namespace)
    root.extend(children)
    text: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return text


def nuspec(project: dict[str, str]) -> bytes:
    metadata = ElementTree.Element("metadata")
    for tag, text in (
        ("id", project["PackageId"]),
        ("version", VERSION),
        ("authors", project["PackageId"]),
        ("description", project["Description"]),
    ):
        ElementTree.SubElement(metadata, tag).text = text
    terms = ElementTree.SubElement(metadata, "license", type="expression")
    terms.text = project["PackageLicenseExpression"]
    dependencies = ElementTree.SubElement(metadata, "dependencies")
    ElementTree.SubElement(dependencies, "group", targetFramework=project["TargetFramework"])
    return xml("package", "http://schemas.microsoft.com/packaging/2013/05/nuspec.xsd", metadata)


def nuget(work: Path, *platforms: Platform) -> Path:
    """A NuGet package is a zip file with a manifest and two lists, so it needs no .NET SDK."""
    csproj = ElementTree.parse(ROOT / "bindings/csharp/BindCache/BindCache.csproj")
    project = {field.tag: field.text or "" for field in csproj.iterfind("PropertyGroup/*")}
    name = project["PackageId"]

    files = {f"{name}.nuspec": nuspec(project)}
    for file in (f"{name}.dll", f"{name}.xml"):
        managed = (ROOT / "target/platforms/csharp" / file).read_bytes()
        files[f"lib/{project['TargetFramework']}/{file}"] = managed
    for platform in platforms:
        library = platform.library
        # With "lib" on Windows too, or publishing would put it over the managed library.
        files[f"runtimes/{platform.name}/native/libbindcache{library.suffix}"] = (
            library.read_bytes()
        )
    files |= licenses(*(platform.triple for platform in platforms))

    manifest = ElementTree.Element(
        "Relationship",
        Type="http://schemas.microsoft.com/packaging/2010/07/manifest",
        Target=f"/{name}.nuspec",
        Id="manifest",
    )
    kinds = dict.fromkeys(files, "application/octet")
    kinds["_rels/.rels"] = "application/vnd.openxmlformats-package.relationships+xml"
    files["_rels/.rels"] = xml("Relationships", f"{OPC}/relationships", manifest)
    files["[Content_Types].xml"] = xml(
        "Types",
        f"{OPC}/content-types",
        *(ElementTree.Element("Override", PartName=f"/{p}", ContentType=kinds[p]) for p in kinds),
    )

    made = work / f"{name}.{VERSION}.nupkg"
    with zipfile.ZipFile(made, "w", zipfile.ZIP_DEFLATED) as package:
        for path, contents in files.items():
            package.writestr(path, contents)
    return made


def main(kind: str, *names: str) -> None:
    platforms = [Platform.named(name) for name in names]
    with tempfile.TemporaryDirectory() as work:
        if kind == "nuget":
            made = nuget(Path(work), *platforms)
        else:
            made = {"wheel": wheel, "archive": archive}[kind](Path(work), *platforms)
        DIST.mkdir(exist_ok=True)
        shutil.copy(made, DIST)
    print(f"bindcache: wrote dist/{made.name}")


if __name__ == "__main__":
    main(*sys.argv[1:])
