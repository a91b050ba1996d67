"""Runs a C or C++ program on Dawn.

    python scripts/on_dawn.py PROGRAM.so [ARGUMENT...]

Build the program with `-shared -fPIC` and link it to no WebGPU library. The only Dawn that a
package manager offers is inside the Python package `wgpudawn`, which exports no symbols but tells
each function's address. So a library is linked that has nothing in it but those addresses.
"""

from __future__ import annotations

import ctypes
import importlib
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path


def export_dawn() -> None:
    """Makes Dawn's functions symbols of this process, for every library that is loaded later."""
    dawn = importlib.import_module("wgpudawn._lib._wgpu_dawn")
    names = filter(re.compile("wgpu[A-Z]").match, dir(dawn.lib))
    addresses = {name: dawn.ffi.addressof(dawn.lib, name) for name in names}
    with tempfile.TemporaryDirectory() as folder:
        script, library = Path(folder, "dawn.ld"), Path(folder, "dawn.so")
        script.write_text(
            "".join(
                f"{name} = {int(dawn.ffi.cast('uintptr_t', address)):#x};\n"
                for name, address in addresses.items()
            )
        )
        subprocess.run([os.environ.get("CC", "cc"), "-shared", script, "-o", library], check=True)
        ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)


def main(arguments: list[str]) -> int:
    if not arguments:
        raise SystemExit(__doc__)
    export_dawn()
    program = ctypes.CDLL(str(Path(arguments[0]).resolve()))
    argv = (ctypes.c_char_p * (len(arguments) + 1))(*map(os.fsencode, arguments))
    return int(program.main(len(arguments), argv))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
