"""`python -m bindcache run`: a script as `python SCRIPT` runs it, under `install`."""

from __future__ import annotations

import atexit
import builtins
import importlib.machinery
import os
import runpy
import sys
import types

from ._installation import install


def prepare(script: str) -> None:
    """Raises if the script or the library is missing. The summary is printed as Python exits."""
    os.stat(script)
    installation = install()
    installation.explain_misses()
    process = os.getpid()

    @atexit.register
    def summarise() -> None:
        if os.getpid() == process:
            print(installation.summary(), file=sys.stderr)


def execute(script: str, *arguments: str) -> int:
    sys.argv = [script, *arguments]
    path = os.path.abspath(script)
    try:
        if not getattr(sys.flags, "safe_path", sys.flags.isolated):
            sys.path[0] = os.path.dirname(os.path.realpath(script))
        if path.endswith((".pyz", ".zip", ".pyc")) or os.path.isdir(path):
            runpy.run_path(script, run_name="__main__")
            return 0
        # Unlike under `runpy`, the module lasts for the script's threads and exit handlers.
        main = sys.modules["__main__"] = types.ModuleType("__main__")
        loader = importlib.machinery.SourceFileLoader("__main__", path)
        vars(main).update(__file__=path, __loader__=loader, __builtins__=builtins, __cached__=None)
        exec(compile(loader.get_data(path), path, "exec", dont_inherit=True), vars(main))  # noqa: S102
    except Exception as error:  # noqa: BLE001
        trace = error.__traceback__ and error.__traceback__.tb_next
        sys.excepthook(type(error), error.with_traceback(trace), trace)
        return 1
    return 0
