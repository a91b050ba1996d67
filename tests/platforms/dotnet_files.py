"""Writes what the .NET SDK would beside each program: its runtime, and its libraries by platform."""

import json
import sys
from pathlib import Path

TARGET = ".NETCoreApp,Version=v8.0"
RUNTIME = {
    "framework": {"name": "Microsoft.NETCore.App", "version": "8.0.0"},
    # So that the machine needs no ICU.
    "configProperties": {"System.Globalization.Invariant": True},
}

for program in map(Path, sys.argv[1:]):
    native = {
        f"runtimes/{file.parts[-3]}/native/{file.name}": {
            "rid": file.parts[-3],
            "assetType": "native",
        }
        for file in program.parent.glob("runtimes/*/native/*")
    }
    libraries = {
        f"{program.stem}/1.0.0": {"runtime": {program.name: {}}},
        "BindCache/1.0.0": {"runtime": {"BindCache.dll": {}}, "runtimeTargets": native},
    }
    dependencies = {
        "runtimeTarget": {"name": TARGET},
        "targets": {TARGET: libraries},
        "libraries": {name: {"type": "project", "sha512": ""} for name in libraries},
    }
    program.with_suffix(".deps.json").write_text(json.dumps(dependencies))
    program.with_suffix(".runtimeconfig.json").write_text(json.dumps({"runtimeOptions": RUNTIME}))
