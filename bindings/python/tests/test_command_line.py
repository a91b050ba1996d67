"""`python -m bindcache`, and the programs in the manual."""

import json
import os
import re

import bindcache
import pytest
from support import ROOT, SHADER, python


def test_the_demo_draws_and_prints_the_counters():
    run = python("-m", "bindcache", "demo")
    assert run.returncode == 0, run.stderr
    assert "frame 3: 0 groups made, 1,024 hits\nEvery pixel is right." in run.stdout
    assert re.search(r"total_created +1,024\n", run.stdout)


def test_reflect_shows_the_groups(tmp_path):
    (path := tmp_path / "é.wgsl").write_text(SHADER, encoding="utf-16")
    assert python("-m", "bindcache", "reflect", path).stdout.splitlines()[:2] == [
        "group 0",
        "  binding 0  tint: uniform buffer, 16 bytes, dynamic offset, fragment",
    ]
    as_json = python("-m", "bindcache", "reflect", "--json", path).stdout
    assert json.loads(as_json) == bindcache.reflect(SHADER)


@pytest.mark.parametrize(
    ("arguments", "environment", "message"),
    [
        (["reflect", "bad.wgsl"], {}, "bad.wgsl:2:"),
        (["reflect", "absent.wgsl"], {}, "absent.wgsl"),
        (["reflect", "."], {}, "directory"),
        (["reflect"], {}, "FILE"),
        (["paint"], {}, "paint"),
        (["demo"], {"BINDCACHE_LIBRARY": "/absent.so"}, "cannot load /absent.so"),
    ],
)
def test_an_error_is_one_line(tmp_path, arguments, environment, message):
    (tmp_path / "bad.wgsl").write_text("\nfn (")
    run = python("-m", "bindcache", *arguments, cwd=tmp_path, env={**os.environ, **environment})
    [line] = run.stderr.splitlines()
    assert message in line
    assert (run.stdout, run.returncode != 0) == ("", True)


def test_the_manual_s_programs_print_what_it_says():
    manual = (ROOT / "docs" / "python.md").read_text()
    programs = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert programs
    for program in programs:
        run = python("-c", program)
        assert run.returncode == 0, run.stderr
        assert run.stdout.splitlines() == re.findall(r"print\(.*  # (.*)", program)
