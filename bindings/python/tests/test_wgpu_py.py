"""A cache on the engine's own device: wgpu-native through wgpu-py, and Dawn through wgpudawn."""

import gc
import sys
import weakref

import bindcache
import numpy as np
import pytest
from support import BLUE, DOUBLE, GREEN, RED, SHADER, WHITE, Engine, Stage, row


@pytest.fixture
def engine(device):
    return Engine(device)


@pytest.fixture
def cache(device):
    with bindcache.Cache(device) as cache:
        yield cache


@pytest.fixture
def layout(cache, engine):
    return cache.import_layout(engine.layout, [0, 1, 2])


def test_groups_are_wgpu_py_s_and_last_as_long_as_they_are_held(cache, engine, layout):
    key = engine.key(RED)
    handles = [cache.register(each) for each in engine.key(GREEN)]
    groups = [cache.get_bind_group(layout, each) for each in (key, handles, key)]
    assert type(groups[0]) is type(engine.group(*key))
    assert cache.stats().total_created == 2
    del key, handles
    for _ in range(3):
        cache.end_frame()
    assert cache.stats().live_bind_groups == 0
    cache.close()
    assert engine.draw(*groups) == row(RED, GREEN, RED)


@pytest.mark.parametrize("as_view", [True, False], ids=["view", "texture"])
def test_a_collected_resource_leaves_the_cache(cache, engine, layout, as_view):
    cache.get_bind_group(layout, kept := engine.key(BLUE))
    before = cache.stats().live_handles
    image = engine.texture(RED).create_view() if as_view else engine.texture(RED)
    group = cache.get_bind_group(layout, [engine.white, image, engine.sampler])
    assert engine.draw(group) == row(RED)
    references = weakref.ref(image), weakref.ref(group)
    del image, group
    assert (cache.stats().live_bind_groups, cache.stats().live_handles) == (1, before)
    cache.end_frame()
    cache.end_frame()
    assert [reference() for reference in references] == [None, None]
    assert engine.draw(cache.get_bind_group(layout, kept)) == row(BLUE)


@pytest.mark.parametrize("part", ["buffer", "texture"])
def test_a_destroyed_resource_leaves_the_cache(cache, engine, layout, part):
    key = engine.key(RED)
    handles = [cache.register(each) for each in key]
    cache.get_bind_group(layout, handles)
    cache.get_bind_group(layout, key)
    (key[0] if part == "buffer" else key[1].texture).destroy()
    assert cache.stats().live_bind_groups == 0
    for resources in (handles, key):
        with pytest.raises(bindcache.ReleasedError):
            cache.get_bind_group(layout, resources)


def test_a_handle_outlives_the_object_that_it_no_longer_shows(cache, engine, layout):
    old = engine.texture(RED)
    key = [engine.white, cache.register(old), engine.sampler]
    binding = cache.create_binding(layout, key)
    assert engine.draw(binding.group()) == row(RED)
    key[1].replace(engine.texture(GREEN).create_view())
    old.destroy()
    assert engine.draw(binding.group(), cache.get_bind_group(layout, key)) == row(GREEN, GREEN)


def test_wgpu_py_uses_what_the_cache_made(cache, engine):
    stage = Stage(cache)
    engine.pipeline = stage.pipeline.object()
    engine.layout = stage.layout.object()
    group = engine.group(*(each.object() for each in stage.key(BLUE)))
    for _ in range(3):
        cache.end_frame()
    assert engine.draw(group) == row(BLUE)
    assert cache.object_stats("render-pipeline").live == 1


def test_a_wrapped_pass_skips_and_can_be_invalidated(cache, engine, layout):
    red, green = engine.key(RED), engine.key(GREEN)

    def record(encoder):
        with cache.wrap(encoder) as render:
            groups = cache.get_bind_groups(layout, red + red + green, per_group=3)
            render.draw_list(
                pipeline=engine.pipeline, groups=[groups], count=3, first_instance=np.arange(3)
            )
            encoder.set_bind_group(0, groups[0])
            render.invalidate()
            render.set_bind_group(0, groups[2])
        encoder.draw(3, 1, 0, 3)

    assert engine.render(record) == [RED, RED, GREEN, GREEN]
    cache.end_frame()
    assert (cache.stats().frame_set_calls, cache.stats().frame_set_calls_skipped) == (3, 1)


def test_a_dropped_group_s_address_does_not_hide_the_next(cache, engine):
    def record(encoder):
        with cache.wrap(encoder) as render:
            render.set_pipeline(engine.pipeline)
            for pixel, key in enumerate(keys):
                render.set_bind_group(0, engine.group(*key))
                render.draw(3, first_instance=pixel)

    keys = [engine.key(color) for color in (RED, GREEN, BLUE, WHITE)]
    assert engine.render(record) == [RED, GREEN, BLUE, WHITE]


def test_a_wrapped_bundle_ends_with_its_encoder(cache, engine):
    encoder = engine.device.create_render_bundle_encoder(color_formats=["rgba8unorm"])
    bundler = cache.wrap(encoder)
    bundler.draw_list(pipeline=engine.pipeline, groups=[engine.group(*engine.key(BLUE))], count=3)
    bundle = encoder.finish()
    for use in (lambda: bundler.draw(3), lambda: cache.wrap(encoder)):
        with pytest.raises(bindcache.ReleasedError):
            use()
    assert engine.render(lambda render: render.execute_bundles([bundle])) == row(BLUE)


def test_a_bundle_cannot_span_a_frame_end(cache, device):
    encoder = device.create_render_bundle_encoder(color_formats=["rgba8unorm"])
    cache.wrap(encoder).release()
    cache.end_frame()
    with pytest.raises(bindcache.InvalidStateError, match="a frame ended"):
        encoder.finish()


def test_a_wrapped_compute_pass_binds_by_name(cache, device):
    data = np.array([1, 2], np.uint32)
    numbers = device.create_buffer_with_data(data=data, usage="STORAGE|COPY_SRC")
    program = cache.create_program(DOUBLE)
    program.name("numbers").provide_resource(numbers)
    commands = device.create_command_encoder()
    encoder = commands.begin_compute_pass()
    with cache.wrap(encoder) as work:
        work.bind(program.create_compute_pipeline())
        work.dispatch(2)
    encoder.end()
    cache.flush()
    device.queue.submit([commands.finish()])
    assert device.queue.read_buffer(numbers).cast("I").tolist() == [2, 4]


def test_an_object_of_another_device_is_refused(cache, device, new_device):
    same_library = type(device) is type(new_device)
    with pytest.raises(bindcache.WrongCacheError if same_library else bindcache.WrongKindError):
        cache.register(new_device.create_sampler())


def test_a_destroyed_device_gives_errors_and_a_new_one_works(new_device, device):
    with bindcache.Cache(new_device) as cache:
        stage = Stage(cache)
        key, group = stage.key(GREEN), stage.group(RED)
        assert stage.draw(group) == row(RED)
        new_device.destroy()
        uses = [lambda: cache.get_bind_group(stage.layout, key), lambda: stage.draw(group)]
        for use in [*uses, stage.pixels, lambda: stage.texture(RED)]:
            with pytest.raises(bindcache.DeviceLostError):
                use()
        assert cache.stats().live_bind_groups == 1
    with bindcache.Cache(device) as cache:
        stage = Stage(cache)
        assert stage.draw(stage.group(BLUE)) == row(BLUE)


def test_an_unclosed_cache_is_collected(engine):
    cache = bindcache.Cache(engine.device)
    layout = cache.import_layout(engine.layout, [0, 1, 2])
    group = weakref.ref(cache.get_bind_group(layout, key := engine.key(RED)))
    del cache, layout
    gc.collect()
    assert group() is None
    key[0].destroy()


def test_an_unknown_version_is_refused(device, monkeypatch):
    package = sys.modules[type(device).__module__.partition(".")[0]]
    monkeypatch.setattr(package, "__version__", "0.21.1")
    with pytest.raises(bindcache.IncompatibleError, match=r"got 0\.21\.1"):
        bindcache.Cache(device)
    with pytest.raises(bindcache.WrongKindError, match="GPUDevice"):
        bindcache.Cache(device.adapter)


def test_destroying_what_an_open_pass_uses_waits_for_its_submit(devices):
    device = devices["wgpu-native"]
    with bindcache.Cache(device) as cache:
        stage, engine = Stage(cache), Engine(device)
        tint, texture = engine.tint(WHITE), engine.texture(RED)
        group = cache.get_bind_group(stage.layout, [tint, texture, stage.sampler])
        with stage.begin() as render:
            render.draw_list(pipeline=stage.pipeline, groups=[group], count=3)
            tint.destroy()
            texture.destroy()
        assert stage.pixels() == row(RED)
        with pytest.raises(Exception, match="destroyed"):
            engine.group(tint, engine.texture(RED).create_view(), engine.sampler)


def test_bindings_and_names_hold_what_they_are_given(device):
    with bindcache.Cache(device) as cache:
        stage, engine = Stage(cache), Engine(device)
        binding = cache.create_binding(stage.layout, engine.key(RED))
        name = cache.create_program(SHADER).name("image", "per-object")
        name.provide_resource(view := engine.texture(GREEN).create_view(), 7)
        view = weakref.ref(view)
        gc.collect()
        cache.end_frame()
        assert stage.draw(binding.group()) == row(RED)
        assert view()
        cache.remove_instances("per-object", [7])
        gc.collect()
        assert not view()


def test_reading_a_mapped_buffer_raises(device):
    buffer = device.create_buffer(size=16, usage="COPY_SRC", mapped_at_creation=True)
    with bindcache.Cache(device) as cache, pytest.raises(bindcache.InvalidStateError):
        cache.register(buffer).read()
