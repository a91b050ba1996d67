import subprocess
import sys


def test_an_unknown_command_fails():
    assert subprocess.run([sys.executable, "-m", "bindcache", "paint"]).returncode == 2
