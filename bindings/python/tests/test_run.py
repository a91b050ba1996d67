"""`install` for every device, and `python -m bindcache run`."""

import re

import pytest
from support import ROOT, python

SCRIPT = """
import atexit, gc, sys
import beside
wgpu = __import__(sys.argv[1])

def work():
    device = wgpu.gpu.request_adapter_sync().request_device_sync()
    entry = {"binding": 0, "visibility": "COMPUTE", "buffer": {}}
    for turn in range(100):
        layout = device.create_bind_group_layout(entries=[entry])
        device.create_sampler(label=str(turn))
        buffer = device.create_buffer(size=16, usage="UNIFORM")
        device.create_bind_group(layout=layout, entries=[{"binding": 0, "resource": buffer}])

work()
gc.collect()
work()
atexit.register(lambda: print(__name__, sys.argv, sys.modules["__main__"].work is work))
sys.exit(3)
"""


@pytest.mark.parametrize("package", ["wgpu", "wgpudawn"])
def test_a_script_runs_as_it_would_and_is_summed_up(tmp_path, package):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "beside.py").write_text("import sys; assert 'wgpu' not in sys.modules")
    arguments = [str(script), package, "--help", "--", "-o"]
    run = python("-m", "bindcache", "run", *arguments)
    assert (run.returncode, run.stdout) == (3, f"__main__ {arguments} True\n"), run.stderr
    assert re.search(
        r"bind groups +200 +0 +0%\n.*\n +bind group layouts +200 +198 +99%", run.stderr
    )
    assert re.search("advice: Binding 0 of .* is made anew .*\nadvice: Few samplers", run.stderr)


def test_a_script_s_error_is_its_own(tmp_path):
    (script := tmp_path / "script.py").write_text("\nopen('absent')")
    plain, run = python(script), python("-m", "bindcache", "run", script)
    summary = "bindcache: no device was asked for anything that can be cached\n"
    assert (run.returncode, run.stderr) == (1, plain.stderr + summary)


@pytest.mark.parametrize(("arguments", "message"), [([], "SCRIPT"), (["absent.py"], "absent.py")])
def test_a_missing_script_is_one_line(arguments, message):
    run = python("-m", "bindcache", "run", *arguments)
    [line] = run.stderr.splitlines()
    assert (message in line, run.returncode != 0) == (True, True)


UNDONE = """
import sys, bindcache
wgpu = __import__(sys.argv[1])
new_device = lambda: wgpu.gpu.request_adapter_sync().request_device_sync()
old = new_device()

def methods():
    modules = [sys.modules[type(old).__module__], wgpu.classes]
    classes = [each for m in modules for name, each in vars(m).items() if name.startswith("GPU")]
    return [dict(vars(each)) for each in classes], list(sys.meta_path)

def shares(device):
    return device.create_sampler() is device.create_sampler()

before = methods()
with bindcache.install(max_samplers=7) as installation:
    first, second = new_device(), new_device()
    assert [shares(each) for each in (old, first, second)] == [False, True, True]
    assert methods() != before and len(installation.caches()) == 2
    own = bindcache.install(second)
    assert shares(second) and installation.requests()["sampler"].hits == 3
assert [shares(each) for each in (first, second, new_device())] == [0, 1, 0]
bindcache.uninstall(second)
bindcache.uninstall()
assert methods() == before
"""


@pytest.mark.parametrize("package", ["wgpu", "wgpudawn"])
def test_uninstall_leaves_wgpu_py_as_it_was(package):
    run = python("-c", UNDONE, package)
    assert run.returncode == 0, run.stderr


STILL = """
import sys
if sys.argv[1] == "wgpudawn":
    __import__("wgpudawn").install_as_wgpu()
import pygfx as gfx
from rendercanvas.offscreen import RenderCanvas

canvas = RenderCanvas(size=(16, 16))
renderer, camera = gfx.WgpuRenderer(canvas), gfx.PerspectiveCamera()
scene = gfx.Scene().add(gfx.Mesh(gfx.box_geometry(), gfx.MeshBasicMaterial()))
camera.show_object(scene)
canvas.request_draw(lambda: renderer.render(scene, camera))
frames = {canvas.draw().tobytes() for _ in range(100)}
assert len(frames) == 1 and len(set(frames.pop())) > 1
"""


@pytest.mark.parametrize("package", ["wgpu", "wgpudawn"])
def test_a_still_pygfx_scene_hits(tmp_path, package):
    (script := tmp_path / "still.py").write_text(STILL)
    run = python("-m", "bindcache", "run", script, package)
    assert run.returncode == 0, run.stderr
    assert int(re.search(r"bind groups .* (\d+)%", run.stderr)[1]) >= 95
    assert run.stderr.endswith("advice: none\n")


def test_the_manual_s_program_prints_what_it_says():
    manual = (ROOT / "docs" / "wgpu-py-programs.md").read_text()
    [program] = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert python("-c", program).stdout.splitlines() == re.findall(r"print\(.*  # (.*)", program)
