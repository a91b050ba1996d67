"""Holds the ABI to its baseline: every recorded line must still be true.

python scripts/abi/baseline.py            checks
python scripts/abi/baseline.py --record   also adds what is new to the baseline
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import header

BASELINE = header.ROOT / "tests" / "abi-baseline.txt"


def _signature(function: header.Function) -> str:
    parameters = ", ".join(str(parameter.type) for parameter in function.parameters)
    return f"{function.name}({parameters}) -> {function.result}"


def _layouts(structs: list[header.Struct]) -> list[str]:
    """Asks the C compiler. A struct that can grow has no fixed size, only fixed fields."""
    prints = []
    for struct in structs:
        if not struct.can_grow:
            prints.append(
                f'printf("struct {struct.name} has %zu bytes\\n", sizeof({struct.name}));'
            )
        for field in struct.fields:
            fact = f"field {struct.name}.{field.name}: {field.type} at %zu"
            prints.append(f'printf("{fact}\\n", offsetof({struct.name}, {field.name}));')
    source = (
        '#include <stdio.h>\n#include "bindcache.h"\nint main(void) {' + "\n".join(prints) + "}"
    )
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "layouts"
        compiler = [os.environ.get("CC", "cc"), f"-I{header.ROOT / 'include'}", "-x", "c", "-"]
        subprocess.run([*compiler, "-o", program], input=source, text=True, check=True)
        return subprocess.check_output([program], text=True).splitlines()


def facts() -> Iterator[str]:
    """All that a compiled program, or its source, can depend on."""
    abi = header.read()
    for function in abi.functions + header.read("bindcache_webgpu.h").functions:
        yield f"function {_signature(function)}"
    yield from (f"callback {_signature(callback)}" for callback in abi.callbacks)
    yield from (f"typedef {typedef.name} = {typedef.type}" for typedef in abi.typedefs)
    for constant in abi.constants:
        if constant.name != "BC_VERSION":
            yield f"constant {constant.name} = {constant.value}"
    yield from _layouts(abi.structs)


def main() -> int:
    recorded, current = set(BASELINE.read_text().splitlines()), set(facts())
    if broken := sorted(recorded - current):
        print("This breaks released programs. No longer true:", *broken, sep="\n  ")
        return 1
    if sys.argv[1:] == ["--record"]:
        BASELINE.write_text("".join(f"{fact}\n" for fact in sorted(current)))
    elif added := sorted(current - recorded):
        print("New in the ABI; `make abi-baseline` records it for good:", *added, sep="\n  ")
        return 1
    print(f"The ABI keeps all {len(recorded)} facts of its baseline.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
