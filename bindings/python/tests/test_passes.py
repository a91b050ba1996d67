"""Draws of no instances, passes that are never submitted, and destroyed resources."""

import logging
import traceback

import bindcache
import numpy as np
import pytest
from support import CLEAR, GREEN, RED, SHADER, TARGETS, WHITE, Engine, Stage, floats, row


@pytest.mark.parametrize(
    ("instances", "expected"),
    [
        (0, [CLEAR] * 4),
        (None, [RED] * 3 + [CLEAR]),
        ([0, None, 0], [CLEAR, RED, CLEAR, CLEAR]),
        (np.array([1, 0, 2]), [RED, CLEAR, RED, RED]),
    ],
)
def test_no_instances_draw_nothing(cache, stage, instances, expected):
    counts, firsts = np.full(3, 3, np.uint32), np.arange(3)
    fields = {"count": counts, "instance_count": instances, "first_instance": firsts}
    with stage.begin() as render:
        render.draw_list(pipeline=stage.pipeline, groups=[stage.group(RED)], **fields)
    assert (stage.pixels(), list(counts)) == (expected, [3] * 3)

    program = cache.create_program(SHADER)
    program.name("tint").provide_bytes(floats(WHITE))
    program.name("image").provide_resource(stage.texture(RED))
    program.name("nearest").provide_resource(stage.sampler)
    pipeline = program.create_render_pipeline(fragment={"targets": TARGETS})
    with stage.begin() as render:
        render.draw_objects(pipeline, [0, 1, 2], **fields)
    assert stage.pixels() == expected


@pytest.fixture
def scene(device):
    with bindcache.Cache(device) as cache:
        yield cache, Stage(cache), Engine(device)


def is_destroyed(device, buffer):
    try:
        device.queue.write_buffer(buffer, 0, bytes(16))
    except Exception as error:  # noqa: BLE001
        # wgpudawn leaves an exported memoryview in a cycle here, which crashes CPython 3.11.
        traceback.clear_frames(error.__traceback__)
        return "destroyed" in str(error)
    return False


def begin_with(cache, stage, device):
    tint = device.create_buffer_with_data(data=floats(RED), usage="UNIFORM|COPY_DST")
    render = stage.begin()
    group = cache.get_bind_group(stage.layout, [tint, stage.texture(WHITE), stage.sampler])
    render.draw_list(pipeline=stage.pipeline, groups=[group], count=3)
    return render, tint


def test_a_collected_pass_holds_up_no_destroy(scene, device):
    cache, stage, _ = scene
    render, tint = begin_with(cache, stage, device)
    tint.destroy()
    assert not is_destroyed(device, tint)
    del render
    assert is_destroyed(device, tint)


def test_an_open_pass_holds_up_only_what_it_may_have_used(scene, device):
    cache, stage, _ = scene
    render, _ = begin_with(cache, stage, device)
    cache.register(later := device.create_buffer(size=16, usage="COPY_DST"))
    later.destroy()
    assert is_destroyed(device, later)
    render.submit()
    assert stage.pixels() == row(RED)


def test_a_forgotten_pass_is_discarded_when_a_destroy_has_waited_for_it(scene, device, caplog):
    cache, stage, _ = scene
    render, tint = begin_with(cache, stage, device)
    tint.destroy()
    for _ in range(9):
        assert not is_destroyed(device, tint)
        cache.end_frame()
    assert is_destroyed(device, tint)
    assert [r.levelno for r in caplog.records if "discarded" in r.getMessage()] == [logging.WARNING]
    with pytest.raises(bindcache.ReleasedError):
        render.submit()


@pytest.mark.parametrize("is_held", [False, True], ids=["dropped", "held"])
def test_a_destroyed_resource_can_be_replaced(scene, is_held):
    cache, stage, engine = scene
    tint, texture = engine.tint(WHITE), engine.texture(RED)
    buffer, view = cache.register(tint), cache.register(texture.create_view())
    prefix = stage.layout.prefix([buffer.range(0, 16)])
    binding = cache.create_binding(prefix, [view, stage.sampler])
    assert stage.draw(binding.group()) == row(RED)
    tint.destroy()
    texture.destroy()
    if not is_held:
        del tint, texture
    cache.end_frame()
    for handle, new in [(buffer, engine.tint(WHITE)), (view, engine.texture(GREEN).create_view())]:
        for use in (binding.group, handle.object):
            with pytest.raises(bindcache.ReleasedError, match="replace"):
                use()
        handle.replace(new)
    tint = texture = None
    assert stage.draw(binding.group()) == row(GREEN)


def test_a_handle_that_is_never_replaced_ends_with_its_destroyed_object(scene):
    cache, _, engine = scene
    before = cache.stats().live_handles
    handle = cache.register(tint := engine.tint(RED))
    tint.destroy()
    assert cache.stats().live_handles == before + 1
    del handle, tint
    assert cache.stats().live_handles == before


@pytest.mark.parametrize("is_replaced", [False, True])
def test_an_upload_to_a_destroyed_buffer_fails_nothing_else(scene, device, is_replaced):
    cache, stage, _ = scene
    old, new = (device.create_buffer(size=16, usage="COPY_DST|COPY_SRC") for _ in range(2))
    handle = cache.register(old)
    handle.upload(floats(GREEN))
    old.destroy()
    if is_replaced:
        handle.replace(new)
    assert stage.draw(stage.group(RED)) == row(RED)
    handle.release()
    assert cache.stats().objects_held_by_keys == 0


def test_names_and_bundles_refuse_a_destroyed_texture_and_follow_its_replacement(scene):
    cache, stage, engine = scene
    view = cache.register(texture := engine.texture(RED))
    program = cache.create_program(SHADER)
    program.name("tint").provide_bytes(floats(WHITE))
    program.name("image").provide_resource(view)
    program.name("nearest").provide_resource(stage.sampler)
    pipeline = program.create_render_pipeline(fragment={"targets": TARGETS})
    bundle = cache.create_bundle(color_formats=["rgba8unorm"])
    binding = cache.create_binding(stage.layout, [stage.white, view, stage.sampler])
    bundle.set_rows(pipeline=stage.pipeline, bindings=[binding], count=3)

    def draw(record):
        with stage.begin() as render:
            record(render)
        return stage.pixels()

    ways = [
        lambda it: it.draw_objects(pipeline, [0], count=3),
        lambda it: it.execute_bundle(bundle),
    ]
    assert [draw(way) for way in ways] == [row(RED)] * 2
    texture.destroy()
    for way in ways:
        with pytest.raises(bindcache.ReleasedError, match="replace"):
            draw(way)
    view.replace(engine.texture(GREEN))
    assert [draw(way) for way in ways] == [row(GREEN)] * 2
