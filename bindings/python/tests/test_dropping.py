"""Under `install`, what the program drops goes at once, and its frames stay its own."""

import gc
import sys
import weakref

import bindcache
import pytest
from support import (
    GREEN,
    RED,
    SHADER,
    TARGETS,
    WHITE,
    Engine,
    Stage,
    entries,
    floats,
    python,
    row,
)

MEMORY = """
import gc, sys, bindcache
gc.disable()
wgpu = __import__(sys.argv[1])
device = wgpu.gpu.request_adapter_sync().request_device_sync()
cache = bindcache.install(device)
megabytes = lambda: int(open("/proc/self/statm").read().split()[1]) // 256
kinds = [{"buffer": {"type": "storage"}}, {"texture": {}}]
listed = [{"binding": at, "visibility": "COMPUTE", **kind} for at, kind in enumerate(kinds)]
layout = device.create_bind_group_layout(entries=listed)
small = device.create_buffer(size=4, usage="COPY_SRC")

def settle():
    for _ in range(4):  # A driver frees memory only after later work has finished.
        device.queue.read_buffer(small)

def rise_and_fall():
    start, data = megabytes(), bytes(48 << 20)
    buffer = device.create_buffer_with_data(data=data, usage="STORAGE")
    size = (4096, 3072, 1)
    texture = device.create_texture(size=size, format="rgba8unorm", usage="TEXTURE_BINDING|COPY_DST")
    device.queue.write_texture({"texture": texture}, data, {"bytes_per_row": 4 * 4096}, size)
    for _ in range(2):
        both = enumerate([buffer, texture.create_view()])
        device.create_bind_group(layout=layout, entries=[{"binding": at, "resource": it} for at, it in both])
    settle()
    full = megabytes()
    del buffer, texture, both
    settle()
    return full - megabytes()

cache.uninstall()
plain = rise_and_fall()
cache = bindcache.install(device)
without_frames = rise_and_fall()
cache.end_frame()
frames = cache.stats().frames_ended
print(plain, without_frames, rise_and_fall(), cache.stats().frames_ended - frames)
"""


@pytest.mark.parametrize("package", ["wgpu", "wgpudawn"])
def test_the_process_gets_dropped_memory_back_with_no_further_request(package):
    run = python("-c", MEMORY, package)
    assert run.returncode == 0, run.stderr
    plain, *cached, frames = map(int, run.stdout.split())
    assert (plain > 80, min(cached) > plain - 16, frames) == (True, True, 0), run.stdout


@pytest.mark.parametrize("has_ended_a_frame", [False, True])
@pytest.mark.parametrize("ending", ["dropped", "destroyed", "in a cycle"])
def test_a_resource_takes_its_groups_and_views_with_it(device, has_ended_a_frame, ending):
    counts = sys.modules[type(device).__module__.partition(".")[0]].diagnostics.object_counts
    engine = Engine(device)
    with bindcache.install(device) as cache:
        lasting = engine.group(*(key := engine.key(GREEN)))
        if has_ended_a_frame:
            cache.end_frame()
        gc.collect()
        before = counts.get_dict()["BindGroup"]["count"]
        texture = engine.texture(RED)
        group = engine.group(engine.white, texture.create_view(), engine.sampler)
        if ending == "destroyed":
            texture.destroy()
        elif ending == "in a cycle":
            texture.itself = texture
            del texture
            gc.collect()
        else:
            del texture
            assert engine.draw(group) == row(RED)
        group = weakref.ref(group)
        assert (group(), counts.get_dict()["BindGroup"]["count"]) == (None, before)
        stats = cache.stats()
        assert (stats.live_bind_groups, stats.frames_ended) == (1, has_ended_a_frame)
        assert engine.group(*key) is lasting


def test_a_texture_that_was_presented_has_no_views_left(device):
    texture = Engine(device).texture(RED)
    with bindcache.install(device) as cache:
        texture.create_view()
        texture._release()
        assert cache._objects.views_of == {}


def churn(device, engine, key):
    """Enough to make a frame end due twice over."""
    for _ in range(3):
        large = device.create_buffer(size=40 << 20, usage="UNIFORM")
        engine.group({"buffer": large, "size": 16}, *key[1:])
    tints = device.create_buffer(size=1024, usage="UNIFORM")
    for size in range(16, 1024, 16):
        engine.group({"buffer": tints, "size": size}, *key[1:])


@pytest.mark.parametrize(
    "use",
    [
        lambda cache, stage: cache.end_frame(),
        lambda cache, stage: cache.create_buffer_pool(usage="storage"),
        lambda cache, stage: cache.get_bind_groups(stage.layout, stage.key(RED), 3),
        lambda cache, stage: stage.white.upload(floats(RED)),
    ],
    ids=["a frame end", "a pool", "a batch", "an upload"],
)
def test_no_frame_is_ended_for_a_program_that_could_tell(device, use):
    engine = Engine(device)
    with bindcache.install(device, max_bind_groups=16) as cache:
        stage, key = Stage(cache), engine.key(RED)
        churn(device, engine, key)
        assert cache.stats().frames_ended > 2
        use(cache, stage)
        frames = cache.stats().frames_ended
        churn(device, engine, key)
        assert cache.stats().frames_ended == frames


def test_draws_keep_their_uniforms_whatever_is_dropped_between_them(device):
    engine = Engine(device)
    with bindcache.install(device, max_bind_groups=16) as cache:
        program, key = cache.create_program(SHADER), engine.key(WHITE)
        pipeline = program.create_render_pipeline(fragment={"targets": TARGETS})
        program.name("image").provide_resource(key[1])
        program.name("nearest").provide_resource(key[2])

        def record(encoder):
            with cache.wrap(encoder) as render:
                for pixel, color in enumerate([RED, GREEN, WHITE]):
                    program.name("tint").provide_bytes(floats(color))
                    render.bind(pipeline)
                    render.draw(3, first_instance=pixel)
                    churn(device, engine, key)
            cache.flush()

        assert engine.render(record) == row(RED, GREEN, WHITE)


def test_a_program_that_stops_ending_frames_does_not_fill_the_cache(device):
    layout = device.create_bind_group_layout(
        entries=[{"binding": 0, "visibility": 4, "buffer": {}}]
    )
    with bindcache.install(device, max_bind_groups=8, bind_group_limit=16) as cache:
        cache.end_frame()
        sizes = []
        for _ in range(1000):
            buffer = device.create_buffer(size=16, usage="UNIFORM")
            device.create_bind_group(layout=layout, entries=entries(buffer))
            sizes.append(cache.stats().memory_bytes)
        assert (cache.stats().total_created, sizes[-1]) == (1000, sizes[100])


def test_a_program_that_never_hits_is_told_which_object_is_new(device):
    engine = Engine(device)
    with bindcache.install(device) as cache:
        cache.explain_misses()
        key = engine.key(RED)
        for _ in range(20):
            engine.group(engine.tint(RED), *key[1:])
        [line] = cache.advice()
    assert line.startswith("Binding 0 of") and "made anew again and again, lately buffer" in line
