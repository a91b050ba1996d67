"""The header is in the order in which a newcomer needs it, and the generators read it rightly."""

import re
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[2] / "scripts" / "abi"))
import header

LINES = (header.ROOT / "include/bindcache.h").read_text().splitlines()
CONTENTS = re.findall(r"(?m)^ \* +(\d+\. .*?) \.+ line (\d+)$", "\n".join(LINES))
STARTS = [int(line) for _, line in CONTENTS]


def line_of(pattern):
    (number,) = (n for n, line in enumerate(LINES, 1) if re.match(pattern, line))
    return number


def test_the_lookup_is_within_300_lines():
    assert line_of(r"WGPUBindGroup bc_get_bind_group\(") <= 300


def test_the_contents_lead_to_every_section_and_each_opens_with_a_few_lines():
    headings = [(line[3:], n) for n, line in enumerate(LINES, 1) if re.match(r"// \d+\. ", line)]
    assert headings == [(title, int(line)) for title, line in CONTENTS] != []
    for start in STARTS:
        assert all(re.match(r"// \S", line) for line in LINES[start + 1 : start + 3]), start


def test_every_export_has_a_comment_and_is_in_a_section_before_the_mirrors():
    functions = header.read().functions
    assert len(functions) > 100
    for function in functions:
        assert STARTS[0] < line_of(rf"\w.*\b{function.name}\(") < STARTS[-1], function.name
        assert function.doc, function.name


def test_the_mirror_structs_come_last():
    assert CONTENTS[-1][0].endswith("Mirrors of webgpu.h")
    for struct in header.read().structs:
        is_last = line_of(f"typedef struct {struct.name} {{") > STARTS[-1]
        assert is_last == struct.doc.startswith("Laid out as `WGPU"), struct.name


def read(folder, text):
    (folder / "sample.h").write_text(f"#include <stddef.h>\n#include <stdint.h>\n{text}")
    return header.read(folder / "sample.h")


def test_declarations_are_read_as_c_however_they_are_written(tmp_path):
    abi = read(
        tmp_path,
        """
        #define BC_ALL UINT64_MAX
        #if 0
        void bc_hidden(void);
        #endif
        // Does it; then {stops}.
        //
        // Array: `things[2 * n]`
        void bc_do(size_t n, /* not, this */ uint32_t const
                   * things, uint32_t *resources);
        """,
    )
    assert [(it.name, it.value) for it in abi.constants] == [("BC_ALL", 2**64 - 1)]
    (function,) = abi.functions
    assert function.doc == "Does it; then {stops}."
    assert [(it.name, str(it.type), it.extent) for it in function.parameters] == [
        ("n", "size_t", ()),
        ("things", "const uint32_t*", ("2", "n")),
        ("resources", "uint32_t*", ()),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("void bc_f(const uint32_t *rows, size_t count);", "bc_f: no `Array:` line .*count"),
        ("typedef struct s { size_t n; void *rows; } s;", "s: no `Array:` line .*'n'"),
        ("// Array: `rwos[count]`\nvoid bc_f(void *rows, size_t count);", "names .*rwos"),
        ("// Array: `rows[size]`\nvoid bc_f(void *rows, size_t count);", "names .*size"),
        ("// Array: `rows[n + 1]`\nvoid bc_f(void *rows, size_t n);", "must be a product"),
        ("typedef union u { int a; } u;", "sample.h:3.*cannot express"),
        ("typedef struct s { uint32_t bits : 3; } s;", "sample.h:3.*cannot express"),
        ("extern int bc_global;", "sample.h:3.*cannot express bc_global"),
    ],
)
def test_what_the_bindings_would_get_wrong_is_refused(text, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, text)
