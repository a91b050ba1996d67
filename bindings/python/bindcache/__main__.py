"""The command line: `python -m bindcache`."""

from __future__ import annotations

import argparse
import importlib
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NoReturn

from . import Error, _demo, _run, reflect


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"bindcache: {message} (see --help)\n")


def _parser() -> _Parser:
    parser = _Parser(prog="python -m bindcache", description="A WebGPU bind group cache.")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("demo", help="render on the built-in device and print the counters")
    shader = commands.add_parser("reflect", help="show the groups of a WGSL shader")
    shader.add_argument("--json", action="store_true", help="print JSON")
    shader.add_argument("file", type=Path, metavar="FILE")
    report = commands.add_parser("report", help="explain a dump of a cache")
    report.add_argument("dump", type=Path, metavar="DUMP")
    report.add_argument("-o", dest="page", type=Path, metavar="PAGE", help="write an HTML page")
    run = commands.add_parser("run", help="run a wgpu-py script with the cache installed")
    run.add_argument("script", nargs=argparse.REMAINDER, metavar="SCRIPT [ARG...]")
    return parser


def _details(binding: dict[str, Any]) -> str:
    words = [binding.get(key) for key in ("type", "sample_type", "access", "format")]
    words += [binding.get("view_dimension"), binding["kind"], binding.get("struct")]
    notes: list[Any] = [
        " ".join(filter(None, words)),
        binding.get("min_binding_size") and f"{binding['min_binding_size']} bytes",
        binding.get("has_dynamic_offset") and "dynamic offset",
        binding.get("multisampled") and "multisampled",
        "binding_array_size" in binding and f"array of {binding['binding_array_size'] or 'any'}",
        " and ".join(binding["visibility"]) if binding["used"] else "unused",
    ]
    return ", ".join(filter(None, notes))


def _describe(shader: dict[str, Any]) -> Iterator[str]:
    for group in shader["groups"]:
        index, declared = group["index"], group["declared_index"]
        yield f"group {index}" + f" (declared as {declared})" * (declared not in (index, None))
        for binding in group["bindings"]:
            yield f"  binding {binding['binding']}  {binding['name']}: {_details(binding)}"
            for member in binding.get("members", ()):
                yield f"    {member['offset']:>6}  {member['name']}: {member['type']}"
    if not shader["groups"]:
        yield "no groups"
    for entry_point in shader["entry_points"]:
        name = entry_point["name"]
        uses = ", ".join(shader["interfaces"][name]["variables"])
        yield f"{entry_point['stage']} entry point {name}" + f" uses {uses}" * bool(uses)
    if "warning" in shader:
        yield f"warning: {shader['warning']}"


def _command(arguments: argparse.Namespace) -> None:
    if arguments.command == "demo":
        _demo.main()
    elif arguments.command == "reflect":
        with arguments.file.open("rb") as file:
            # More than the library takes, so that it is the one to refuse, and never endless.
            shader = reflect(file.read(8 << 20), str(arguments.file))
        print(json.dumps(shader, indent=2) if arguments.json else "\n".join(_describe(shader)))
    elif arguments.command == "run":
        _run.prepare(arguments.script[0])
    else:
        importlib.import_module("bindcache.report").main(arguments.dump, arguments.page)
    sys.stdout.flush()


def main() -> int:
    parser = _parser()
    arguments = parser.parse_args()
    if arguments.command == "run" and not arguments.script:
        parser.error("the following arguments are required: SCRIPT")
    try:
        _command(arguments)
    except BrokenPipeError:
        # The reader has left, and Python's last flush would complain of it again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (Error, ValueError, OSError) as error:
        print("bindcache:", *str(error).split(), file=sys.stderr)
        return 1
    # The script's own errors are not ours to shorten.
    return _run.execute(*arguments.script) if arguments.command == "run" else 0


if __name__ == "__main__":
    sys.exit(main())
