"""Bad input raises and changes nothing, and no misuse crashes the interpreter."""

import contextlib
import gc
import logging
import sys
import threading

import bindcache as bc
import numpy as np
import pytest
from support import DOUBLE, GREEN, RED, SHADER, Stage, row

IDLE = "@compute @workgroup_size(1) fn main() {}"


def in_pass(record):
    def misuse(cache, stage):
        with stage.begin() as render:
            record(render, stage)

    return misuse


def compute_pipeline(cache):
    return cache.get_compute_pipeline(compute={"module": cache.get_shader_module(DOUBLE)})


INVALID, WRONG_KIND = bc.InvalidArgumentError, bc.WrongKindError
MISUSES = {
    "too few": (lambda c, s: c.get_bind_group(s.layout, [s.white]), bc.LayoutMismatchError, "3"),
    "handle 0": (lambda c, s: c.get_bind_group(0, [s.white]), bc.InvalidHandleError, "0"),
    "no layout": (lambda c, s: c.get_bind_group("a", []), INVALID, "layout: expected an integer"),
    "no list": (lambda c, s: c.get_bind_group(s.layout, None), INVALID, "expected integers"),
    "floats": (lambda c, s: c.get_bind_groups(s.layout, np.ones((2, 3))), INVALID, "format is 'd'"),
    "ragged": (lambda c, s: c.get_bind_groups(s.layout, [1, 2], 3), INVALID, "divides 2"),
    "field": (lambda c, s: c.create_sampler(filter="linear"), INVALID, "mag_filter.*'filter'"),
    "enum": (lambda c, s: c.create_sampler(compare="more"), INVALID, "compare: .*less.*'more'"),
    "enum number": (lambda c, s: c.create_sampler(compare=99), INVALID, "99"),
    "negative": (lambda c, s: c.create_buffer(size=-4), INVALID, "size: expected an integer"),
    "not data": (lambda c, s: s.white.write(16), INVALID, "expected a buffer, got int"),
    "misaligned": (lambda c, s: s.white.write(b"abc"), INVALID, "multiple"),
    "read-only": (lambda c, s: s.target.read(bytes(16)), INVALID, "writable"),
    "short output": (lambda c, s: s.target.read(4), INVALID, "16"),
    "NUL": (lambda c, s: s.white.set_label("a\0b"), INVALID, "NUL"),
    "shader": (lambda c, s: c.get_shader_module("fn ("), bc.Error, "expected"),
    "SPIR-V": (lambda c, s: c.get_shader_module(bytes(20)), bc.Error, "shader module"),
    "pipeline": (lambda c, s: s.make_pipeline(SHADER, label="bare"), bc.RejectedError, "bare"),
    "usage": (
        lambda c, s: c.get_bind_group(s.layout, [s.white, s.target, s.sampler]),
        bc.RejectedError,
        "(?i)usage",
    ),
    "file": (lambda c, s: c.create_program_from_file("absent.wgsl"), bc.FileError, "absent"),
    "name": (lambda c, s: c.create_program(SHADER).name("tnit"), bc.NotFoundError, "tint"),
    "address": (lambda c, s: s.white.replace(0x1000), WRONG_KIND, "4096"),
    "kind": (lambda c, s: s.white.replace(s.sampler), WRONG_KIND, "a Buffer, got a Sampler"),
    "no group": (in_pass(lambda p, s: p.set_bind_group(0, s.pipeline)), WRONG_KIND, "BindGroup"),
    "other pipeline": (
        in_pass(lambda p, s: p.set_pipeline(compute_pipeline(s.cache))),
        WRONG_KIND,
        "RenderPipeline",
    ),
    "other program": (
        in_pass(lambda p, s: p.bind(s.cache.create_program(IDLE).create_compute_pipeline())),
        bc.WrongKindError,
        "compute pipeline",
    ),
    "addresses": (in_pass(lambda p, s: p.draw_list(groups=[np.arange(2)])), WRONG_KIND, "groups"),
    "columns": (in_pass(lambda p, s: p.draw_list(count=[3], first=[0, 1])), INVALID, "1 rows"),
    "no pipeline": (in_pass(lambda p, s: p.draw(3)), bc.Error, "(?i)pipeline"),
}


@pytest.mark.parametrize("case", MISUSES)
def test_bad_input_raises_and_the_cache_goes_on(cache, stage, case):
    misuse, error, message = MISUSES[case]
    with pytest.raises(error, match=message):
        misuse(cache, stage)
    assert cache.stats().live_bind_groups == 0
    assert stage.draw(stage.group(RED)) == row(RED)


def test_another_cache_s_handles_and_objects_are_refused(cache, stage):
    with bc.Cache() as other:
        theirs = Stage(other)
        with pytest.raises(bc.WrongCacheError):
            cache.get_bind_group(stage.layout, theirs.key(RED))
        for foreign in ({"pipeline": theirs.pipeline}, {}):
            with pytest.raises(bc.ReleasedError, match="another cache"):
                stage.draw(theirs.group(RED), **foreign)


def test_a_borrowed_object_raises_after_the_frame_unless_kept():
    with bc.Cache() as cache:
        stage = Stage(cache)
        key = stage.key(RED)
        group = cache.get_bind_group(stage.layout, key)
        with cache.keep(group) as kept:
            key[1].release()
            cache.end_frame()
            assert stage.draw(kept) == row(RED)
        for stale in (group, kept):
            with pytest.raises(bc.ReleasedError):
                stage.draw(stale)


def test_a_batch_raises_after_the_frame(cache, stage):
    groups = cache.get_bind_groups(stage.layout, stage.key(RED), per_group=3)
    cache.end_frame()
    with pytest.raises(bc.ReleasedError, match="earlier frame"):
        groups[0]
    with pytest.raises(bc.ReleasedError, match="earlier frame"), stage.begin() as render:
        render.draw_list(groups=[groups])


def test_a_pass_that_is_open_at_the_frame_s_end_keeps_its_groups(cache, stage):
    key = stage.key(GREEN)
    with stage.begin() as render:
        groups = cache.get_bind_groups(stage.layout, key, per_group=3)
        render.draw_list(pipeline=stage.pipeline, groups=[groups], count=3)
        key[1].release()
        for _ in range(3):
            cache.end_frame()
    assert stage.pixels() == row(GREEN)


def test_use_after_close_raises(cache, stage):
    key, render = stage.key(RED), stage.begin()
    binding = cache.create_binding(stage.layout, key)
    groups = cache.binding_groups([binding])
    cache.close()
    cache.close()
    uses = [cache.end_frame, cache.stats, binding.group, render.submit, key[1].release]
    for use in [*uses, lambda: groups[0], lambda: cache.get_bind_group(stage.layout, key)]:
        with pytest.raises(bc.ClosedError):
            use()


def test_the_library_s_messages_are_logged_when_a_cache_is_collected(caplog):
    caplog.set_level(logging.INFO, "bindcache")
    bc.Cache(backend="null").create_sampler(label="left over %s")
    gc.collect()
    [record] = [record for record in caplog.records if record.name == "bindcache"]
    assert record.levelno == logging.INFO
    assert "left over %s" in record.getMessage()


def test_threads_may_look_up_draw_release_end_frames_and_close_at_once(cache, stage):
    keys = [stage.key(RED) for _ in range(8)]
    rows, failures = np.array(keys * 500), []
    enough = threading.Barrier(6)

    def look_up():
        for key in keys:
            cache.get_bind_group(stage.layout, key)

    def draw():
        with stage.begin() as render:
            groups = cache.get_bind_groups(stage.layout, rows[:8])
            render.draw_list(pipeline=stage.pipeline, groups=[groups], count=3)

    def replace():
        with stage.texture(RED) as view:
            keys[0][1].replace(view)

    def repeat(step):
        try:
            for turn in range(sys.maxsize):
                with contextlib.suppress(bc.ReleasedError):
                    step()
                if turn == 60:
                    enough.wait()
        except bc.ClosedError:
            pass
        except Exception as error:  # noqa: BLE001
            failures.append(error)
            enough.abort()

    steps = [look_up, draw, replace, cache.end_frame]
    steps.append(lambda: cache.get_bind_groups(stage.layout, rows))
    threads = [threading.Thread(target=repeat, args=[step]) for step in steps]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        for thread in threads:
            thread.start()
        with contextlib.suppress(threading.BrokenBarrierError):
            enough.wait()
        frames = cache.stats().frames_ended
    finally:
        cache.close()
        sys.setswitchinterval(interval)
    for thread in threads:
        thread.join()
    assert failures == []
    assert frames > 60
