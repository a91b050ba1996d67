"""`install`: a program that does not change gets the same pictures from fewer groups."""

import ctypes
import sys

import bindcache
import numpy as np
import pytest
from bindcache import _install, _library
from support import BLUE, GREEN, RED, WHITE, Engine, entries, floats, python, row


@pytest.fixture
def engine(device):
    yield Engine(device)
    bindcache.uninstall(device)


def package_of(device):
    return sys.modules[type(device).__module__.partition(".")[0]]


def test_every_spelling_of_a_resource_hits(engine):
    cache, wgpu = bindcache.install(engine.device), package_of(engine.device)
    data = np.concatenate([floats(*[RED] * 16), floats(GREEN)])
    tints = engine.device.create_buffer_with_data(data=data, usage="UNIFORM")
    texture = engine.texture(WHITE)
    spellings = [
        {"buffer": tints, "size": 16},
        {"buffer": tints, "offset": 256},
        wgpu.BufferBinding(buffer=tints, offset=256, size=16),
        engine.tint(BLUE),
    ]
    for _ in range(2):
        groups = [engine.group(tint, texture, engine.sampler) for tint in spellings]
        assert engine.draw(*groups) == [RED, GREEN, GREEN, BLUE]
        cache.end_frame()
    stats = cache.stats()
    assert (stats.frame_lookups, stats.frame_created) == (4, 0)
    listed = (
        wgpu.BindGroupEntry(**each) for each in entries(spellings[3], texture, engine.sampler)
    )
    assert engine.device.create_bind_group(layout=engine.layout, entries=listed) is groups[3]


def test_uninstall_restores_the_device_and_groups_stay_valid(engine):
    key = engine.key(RED)
    with bindcache.install(engine.device) as cache:
        with pytest.raises(bindcache.InvalidStateError, match="already"):
            bindcache.install(engine.device)
        create = engine.device.create_bind_group
        group = create(label="brick", layout=engine.layout, entries=entries(*key))
        assert (engine.group(*key), group.label) == (group, "brick")
        cache.uninstall()
        assert engine.group(*key) is not group
        assert cache.stats().total_created == 1
    late = create(layout=engine.layout, entries=entries(*key))
    assert engine.draw(group, late) == row(RED, RED)


def test_errors_are_those_of_wgpu_py(engine):
    cache, wgpu = bindcache.install(engine.device), package_of(engine.device)
    key = engine.key(RED)
    with pytest.raises(wgpu.GPUValidationError):
        engine.group(*key[:2])
    with pytest.raises(TypeError, match="Unexpected resource type"):
        engine.group("tint", *key[1:])
    engine.group(*key)
    key[1].texture.destroy()
    assert cache.stats().live_bind_groups == 0


def test_groups_stay_bounded_without_frame_ends(engine):
    cache = bindcache.install(engine.device, max_bind_groups=64)
    counts = package_of(engine.device).diagnostics.object_counts
    before = counts.get_dict()["BindGroup"]["count"]
    tints = engine.device.create_buffer(size=1 << 16, usage="UNIFORM")
    key = engine.key(RED)
    first = engine.group(*key)
    for size in range(16, 16 * 2000, 16):
        engine.group({"buffer": tints, "size": size}, *key[1:])
        assert cache.stats().live_bind_groups < 2 * 64
    assert counts.get_dict()["BindGroup"]["count"] - before < 2 * 64
    assert engine.draw(first) == row(RED)


def test_dropped_resources_are_given_up_without_frame_ends(engine):
    cache = bindcache.install(engine.device)
    view = engine.key(RED)[1]
    for _ in range(40):
        large = engine.device.create_buffer(size=8 << 20, usage="UNIFORM")
        engine.group({"buffer": large, "size": 16}, view, engine.sampler)
    stats = cache.stats()
    assert (stats.live_bind_groups, stats.frames_ended) == (1, 4)


def test_a_steady_program_s_frames_are_its_own(engine):
    cache = bindcache.install(engine.device, max_bind_groups=64)
    key = engine.key(RED)
    for _ in range(1000):
        engine.group(*key)
    assert cache.stats().frames_ended == 0


def test_the_fast_path_packs_entries_as_the_header_does():
    entry = _library.ctype("bc_bind_group_entry")(None, 1, 2, 3, 4, 5, 6)
    assert _install.pack_entry(1, 2, 3, 4, 5, 6) == ctypes.string_at(ctypes.byref(entry), 56)


SCENE = """
import sys
import numpy as np, pygfx as gfx
from rendercanvas.offscreen import RenderCanvas
import bindcache

canvas = RenderCanvas(size=(96, 96))
renderer = gfx.WgpuRenderer(canvas)
cache = bindcache.install(renderer.device) if sys.argv[1] == "cached" else None
scene = gfx.Scene().add(gfx.AmbientLight(), gfx.DirectionalLight())
texels = np.random.default_rng(1).integers(0, 255, (3, 8, 8, 4), np.uint8)
cube = gfx.Mesh(gfx.box_geometry(), gfx.MeshPhongMaterial())
camera = gfx.PerspectiveCamera(50)
camera.show_object(scene.add(cube), view_dir=(-1, -1, -1), scale=1)
frames = []
canvas.request_draw(lambda: renderer.render(scene, camera))
for image in texels:
    cube.material.map = gfx.Texture(image, dim=2, generate_mipmaps=True)
    frames += [np.array(canvas.draw()) for _ in range(2)]
    if cache:
        cache.end_frame()
np.save(sys.argv[2], frames)
if cache:
    print(cache.stats().total_created)
"""


def test_pygfx_draws_the_same_pixels(tmp_path):
    runs = {way: python("-c", SCENE, way, tmp_path / way) for way in ("plain", "cached")}
    assert [run.stderr for run in runs.values() if run.returncode] == []
    plain, cached = (np.load(tmp_path / f"{way}.npy") for way in runs)
    assert len(np.unique(plain[0])) > 50
    assert not np.array_equal(plain[0], plain[2])
    assert np.array_equal(plain, cached)
    assert int(runs["cached"].stdout) > 0
