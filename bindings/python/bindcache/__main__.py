"""The command line: `python -m bindcache`."""

from __future__ import annotations

import argparse
import importlib
import sys
from pathlib import Path


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bindcache")
    commands = parser.add_subparsers(dest="command", required=True)
    report = commands.add_parser("report", help="explain a dump of a cache")
    report.add_argument("dump", type=Path, metavar="DUMP")
    report.add_argument("-o", dest="page", type=Path, metavar="PAGE", help="write an HTML page")
    arguments = parser.parse_args()
    try:
        importlib.import_module("bindcache.report").main(arguments.dump, arguments.page)
    except (ValueError, OSError) as error:
        print(f"bindcache: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
