"""Under `install`, equal requests give the same object, and nothing else about wgpu-py changes."""

import collections
import gc
import sys
import threading
import weakref

import bindcache
import numpy as np
import pytest
from bindcache._memo import ON_TRIAL
from bindcache._shared_objects import MAX_VIEWS_OF_A_TEXTURE
from conftest import open_device
from support import DOUBLE, ENTRIES, GREEN, RED, SHADER, TARGETS, WHITE, Engine, entries, row


@pytest.fixture
def cache(device):
    with bindcache.install(device) as cache:
        yield cache


@pytest.fixture
def wgpu(device):
    return sys.modules[type(device).__module__.partition(".")[0]]


@pytest.fixture
def no_collector():
    """What is dropped must go at once, as it does without the cache."""
    gc.collect()
    gc.disable()
    yield
    gc.enable()


def live(wgpu, kind):
    return wgpu.diagnostics.object_counts.get_dict()[kind]["count"]


def multiply(device, numbers, factor):
    """Makes all that a dispatch needs anew."""
    module = device.create_shader_module(code=DOUBLE)
    stage = {"module": module, "entry_point": "main", "constants": {"factor": factor}}
    pipeline = device.create_compute_pipeline(layout="auto", compute=stage)
    layout = pipeline.get_bind_group_layout(0)
    encoder = device.create_command_encoder()
    work = encoder.begin_compute_pass()
    work.set_pipeline(pipeline)
    work.set_bind_group(0, device.create_bind_group(layout=layout, entries=entries(numbers)))
    work.dispatch_workgroups(1)
    work.end()
    device.queue.submit([encoder.finish()])


def test_a_loop_that_makes_everything_anew_hits_and_computes_the_same(cache, device):
    numbers = device.create_buffer_with_data(data=np.uint32([1]), usage="STORAGE|COPY_SRC")
    for factor in [2, 3, 2, 3, 2]:
        multiply(device, numbers, factor)
    assert device.queue.read_buffer(numbers).cast("I")[0] == 72
    counts = {kind: (each.hits, each.misses) for kind, each in cache.requests().items()}
    assert counts["shader-module"] == (4, 1)
    assert counts["compute-pipeline"] == counts["derived-layout"] == counts["bind-group"] == (3, 2)


def test_a_renderer_that_makes_everything_anew_gets_the_same_objects(cache, device):
    first, second = Engine(device), Engine(device)
    for name in ("layout", "pipeline", "sampler"):
        assert getattr(first, name) is getattr(second, name)
    textures = [first.texture(color) for color in (RED, GREEN)]
    for engine in (first, second):
        groups = [engine.group(first.white, t.create_view(), engine.sampler) for t in textures]
        assert engine.draw(*groups) == row(RED, GREEN)
    assert cache.requests()["bind-group"] == bindcache.RequestCounters(hits=2, misses=2)
    assert cache.requests()["texture-view"].hits == 2


def test_the_spelling_of_a_request_does_not_count_but_each_value_does(cache, device, wgpu):
    sampler = device.create_sampler(min_filter="linear", lod_max_clamp=4.0)
    assert device.create_sampler(lod_max_clamp=4.0, label="", min_filter="linear") is sampler
    assert device.create_sampler(min_filter="linear", lod_max_clamp=5.0) is not sampler
    named = device.create_sampler(min_filter="linear", lod_max_clamp=4.0, label="wall")
    assert (sampler.label, named.label) == ("", "wall")

    layout = device.create_bind_group_layout(entries=ENTRIES)
    turned = tuple(dict(reversed(each.items())) for each in ENTRIES)
    assert device.create_bind_group_layout(entries=turned) is layout
    entry = wgpu.BindGroupLayoutEntry(binding=np.int64(0), visibility=2, buffer={})
    before = device.create_bind_group_layout(entries=[entry])
    assert device.create_bind_group_layout(entries=[entry]) is before
    entry.buffer["type"] = "read-only-storage"
    assert device.create_bind_group_layout(entries=[entry]) is not before

    lazy = [device.create_bind_group_layout(entries=iter(each)) for each in (ENTRIES, ENTRIES[:1])]
    assert lazy[0] is not lazy[1]


def test_a_view_is_the_same_while_it_is_held_and_knows_its_texture(cache, device, no_collector):
    texture = device.create_texture(size=(4, 4, 2), format="r8unorm", usage="TEXTURE_BINDING")
    view = texture.create_view(base_array_layer=1, label="top")
    assert texture.create_view(label="top", base_array_layer=1, aspect="all") is view
    assert texture.create_view(label="top") is not view
    assert (view.texture, view.size, view.label) == (texture, (4, 4, 2), "top")
    texture = weakref.ref(texture)
    assert view.texture is texture()
    del view
    assert texture() is None


def test_errors_are_raised_each_time_as_without_the_cache(device, wgpu):
    engine = Engine(device)
    texture, key = engine.texture(RED), engine.key(RED)
    module = device.create_shader_module(code=SHADER)

    def layout(**entry):
        return device.create_bind_group_layout(entries=[{"binding": 0, "visibility": 2, **entry}])

    def group(**first):
        listed = [{"binding": 0, **first}, *entries(*key)[1:]]
        return device.create_bind_group(layout=engine.layout, entries=listed)

    def view_of_destroyed():
        gone = engine.texture(RED)
        gone.create_view()
        gone.destroy()
        return gone.create_view()

    requests = [
        lambda: layout(buffer={"min_binding_size": 16}),
        lambda: layout(buffer={"min_binding_size": 16.0}),
        lambda: layout(buffer={}, colour=1),
        lambda: layout(),
        lambda: device.create_sampler(),
        lambda: device.create_sampler("label"),
        lambda: device.create_sampler(max_anisotropy=1.0),
        lambda: device.create_sampler(filter="linear"),
        lambda: device.create_shader_module(code="fn ("),
        lambda: device.create_shader_module(code=bytearray(8)),
        lambda: device.create_render_pipeline(layout="auto", vertex={"module": None}),
        lambda: device.create_render_pipeline(
            layout=device.create_pipeline_layout(bind_group_layouts=[]),
            vertex={"module": module},
            fragment={"module": module, "targets": TARGETS},
        ),
        lambda: texture.create_view(),
        lambda: texture.create_view("label"),
        lambda: texture.create_view(base_array_layer=7),
        view_of_destroyed,
        lambda: group(resource=key[0]),
        lambda: group(resource=key[0], offset=0),
        lambda: group(resource={"buffer": key[0], "offset": 0.0}),
        lambda: group(resource=key[1]),
    ]

    def outcome(request):
        try:
            return type(request())
        except Exception as error:  # noqa: BLE001
            return type(error), str(error)

    expected = [outcome(request) for request in requests]
    assert sum(isinstance(each, tuple) for each in expected) >= 15
    with bindcache.install(device):
        assert [outcome(request) for request in requests * 2] == expected * 2


def test_what_fails_inside_an_error_scope_is_not_kept(devices):
    device = devices["dawn"]
    texture = Engine(device).texture(RED)
    with bindcache.install(device):
        for request in [
            lambda: device.create_shader_module(code="fn ("),
            lambda: texture.create_view(base_array_layer=7),
        ] * 2:
            device.push_error_scope("validation")
            request()
            assert device.pop_error_scope_async().sync_wait() is not None
        assert device.create_sampler() is device.create_sampler()


def test_requests_that_never_repeat_leave_little_behind(cache, device, wgpu, no_collector):
    texture, before = Engine(device).texture(RED), live(wgpu, "Sampler")
    views, held = live(wgpu, "TextureView"), device.create_sampler(label="held")
    for number in range(600):
        device.create_sampler(label=str(number))
        texture.create_view(label=str(number))
    assert live(wgpu, "Sampler") - before <= ON_TRIAL + 1
    assert live(wgpu, "TextureView") - views == MAX_VIEWS_OF_A_TEXTURE
    assert device.create_sampler(label="held") is held


def test_a_long_cycle_of_requests_comes_to_hit_within_the_budget(device, wgpu, no_collector):
    before = live(wgpu, "Sampler")
    with bindcache.install(device, max_samplers=100) as cache:
        for number in [*range(100)] * 5:
            device.create_sampler(label=str(number))
        assert cache.requests()["sampler"].hits >= 300
        for number in range(2000):
            device.create_sampler(label=str(number // 2))
        assert live(wgpu, "Sampler") - before <= 100 + ON_TRIAL
    assert live(wgpu, "Sampler") == before


@pytest.mark.parametrize("name", ["wgpu-native", "dawn"])
@pytest.mark.parametrize("is_destroyed", [False, True])
def test_a_dropped_device_is_collected(name, is_destroyed):
    device = open_device(name)
    bindcache.install(device)
    engine = Engine(device)
    assert engine.draw(engine.group(*engine.key(RED))) == row(RED)
    if is_destroyed:
        device.destroy()
        assert "create_sampler" not in vars(device)
    device = weakref.ref(device)
    del engine
    gc.collect()
    assert device() is None


def test_uninstall_lets_go_of_everything(device, wgpu, no_collector):
    kinds = ["BindGroup", "BindGroupLayout", "RenderPipeline", "Sampler", "TextureView"]
    engine = Engine(device)
    texture, fields = engine.texture(WHITE), set(vars(device))
    before = [live(wgpu, kind) for kind in kinds]
    cache = bindcache.install(device)
    Engine(device).pipeline.get_bind_group_layout(0)
    engine.pipeline.get_bind_group_layout(0)
    engine.group(engine.white, texture.create_view(label="other"), engine.sampler)
    view = texture.create_view()
    cache.uninstall()
    assert texture.create_view() is not view
    assert engine.draw(engine.group(engine.white, view, engine.sampler)) == row(WHITE)
    del view
    assert [live(wgpu, kind) for kind in kinds] == before
    assert (set(vars(device)), cache.stats().live_bind_groups) == (fields, 0)


def test_a_device_without_a_cache_is_left_alone(cache, new_device):
    texture = Engine(new_device).texture(RED)
    assert texture.create_view() is not texture.create_view()


def test_threads_share_make_and_drop_at_once(devices):
    device, failures = devices["wgpu-native"], []
    engine = Engine(device)
    texture = engine.texture(RED)

    def work():
        try:
            for turn in range(150):
                tint = device.create_buffer(size=16, usage="UNIFORM")
                engine.group(
                    tint, texture.create_view(), device.create_sampler(label=str(turn % 9))
                )
        except Exception as error:  # noqa: BLE001
            failures.append(error)

    interval = sys.getswitchinterval()
    with bindcache.install(device, max_samplers=4) as cache:
        sys.setswitchinterval(1e-6)
        threads = [threading.Thread(target=work) for _ in range(4)]
        for step in (threading.Thread.start, threading.Thread.join):
            list(map(step, threads))
        sys.setswitchinterval(interval)
        stats = cache.stats()
    assert (failures, stats.total_created, stats.live_bind_groups) == ([], 600, 0)


def test_a_translated_descriptor_follows_its_values_and_its_objects(any_device):
    with bindcache.Cache(any_device) as cache:
        listed = [{"binding": 0, "visibility": "compute", "buffer": {}}]
        for kind in ["uniform", "storage"] * 2:
            listed[0]["buffer"]["type"] = kind
            with cache.keep(cache.get_bind_group_layout(entries=listed)) as layout:
                cache.get_pipeline_layout(bind_group_layouts=[layout])
            cache.end_frame()
        for kind in ("bind-group-layout", "pipeline-layout"):
            counters = cache.object_stats(kind)
            assert (counters.total_created, counters.total_hits) == (2, 2)
        with pytest.raises(bindcache.ReleasedError):
            cache.get_pipeline_layout(bind_group_layouts=[layout])
        listed[0]["binding"] = 0.0
        with pytest.raises(bindcache.InvalidArgumentError, match="binding: expected an integer"):
            cache.get_bind_group_layout(entries=listed)


def test_a_group_that_was_idle_while_others_were_evicted_still_counts_as_a_hit(device):
    engine = Engine(device)
    early, late = engine.key(RED), engine.key(GREEN)
    with bindcache.install(device, max_idle_frames=5) as cache:
        for frame in range(12):
            if key := {0: early, 4: late, 8: late, 11: early}.get(frame):
                engine.group(*key)
            cache.end_frame()
        assert cache.requests()["bind-group"] == bindcache.RequestCounters(hits=1, misses=3)


def test_an_object_that_is_found_while_it_is_being_collected_still_works(device, monkeypatch):
    engine, found = Engine(device), []
    collect = type(engine.sampler).__del__

    def ask_meanwhile(sampler):
        """As another thread can."""
        if sampler.label == "going" and not found:
            found.append(device.create_sampler(label="going"))
        collect(sampler)

    with bindcache.install(device), monkeypatch.context() as patch:
        patch.setattr(type(engine.sampler), "__del__", ask_meanwhile)
        for label in ["going", *map(str, range(ON_TRIAL))]:
            device.create_sampler(label=label)
        assert found[0]._internal is not None
        assert engine.draw(engine.group(*engine.key(RED)[:2], found[0])) == row(RED)


@pytest.mark.parametrize("held", [1, 2 * ON_TRIAL])
def test_a_derived_layout_goes_with_its_pipeline_and_is_given_for_no_other(
    cache, device, wgpu, no_collector, held
):
    before, pipelines = live(wgpu, "BindGroupLayout"), collections.deque(maxlen=held)
    numbers = device.create_buffer(size=4, usage="STORAGE")
    for binding in range(3 * ON_TRIAL):
        code = f"""@group(0) @binding({binding}) var<storage, read_write> number: u32;
            @compute @workgroup_size(1) fn main() {{ number = 1; }}"""
        stage = {"module": device.create_shader_module(code=code), "entry_point": "main"}
        pipelines.append(device.create_compute_pipeline(layout="auto", compute=stage))
        layout = pipelines[-1].get_bind_group_layout(0)
        device.create_bind_group(layout=layout, entries=[{"binding": binding, "resource": numbers}])
        # Dawn frees what a layout had only after a submit, and lavapipe has room for few.
        device.queue.submit([device.create_command_encoder().finish()])
    assert cache.requests()["derived-layout"].hits == 0
    assert live(wgpu, "BindGroupLayout") - before <= max(held, ON_TRIAL)
