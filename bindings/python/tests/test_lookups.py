"""Lookups, retained bindings and replacement, on every device."""

import dataclasses
import json
from array import array

import bindcache
import numpy as np
import pytest
from support import BLUE, GREEN, RED, entries, floats, row


def test_each_key_has_one_group(cache, stage):
    red, green = stage.key(RED), stage.key(GREEN)
    for created in (2, 0):
        groups = [cache.get_bind_group(stage.layout, key) for key in (red, green, red)]
        assert groups[0] is groups[2]
        assert stage.draw(*groups) == row(RED, GREEN, RED)
        cache.end_frame()
        stats = cache.stats()
        assert (stats.frame_lookups, stats.frame_created, stats.live_bind_groups) == (3, created, 2)
    assert dataclasses.asdict(stats)["frame_hit_rate"] == 1


@pytest.mark.parametrize(
    "convert",
    [np.array, lambda rows: np.asfortranarray(np.array(rows, np.uint64))],
    ids=["int64", "strided"],
)
def test_a_batch_takes_an_array(cache, stage, convert):
    rows = convert([stage.key(color) for color in (RED, GREEN, BLUE)])
    groups = cache.get_bind_groups(stage.layout, rows)
    assert stage.draw(*groups) == row(RED, GREEN, BLUE)
    flat = memoryview(array("Q", rows[1].tolist())).toreadonly()
    assert cache.get_bind_groups(stage.layout, flat, per_group=3)[0] is groups[1]
    assert cache.get_bind_group(stage.layout, rows[2]) is groups[-1]
    assert len(cache.get_bind_groups(stage.layout, rows[:0])) == 0


def test_a_prefix_and_ranges_find_their_own_bytes(cache, stage):
    tints = cache.create_buffer(size=512, usage="uniform|copy-dst")
    tints.write(floats(RED))
    tints.upload(floats(BLUE), offset=256)
    rest = [stage.texture((255, 255, 255, 255)), stage.sampler]
    prefixes = [stage.layout.prefix([part]) for part in (tints.range(0, 16), tints.range(256))]
    assert stage.draw(*(cache.get_bind_group(each, rest) for each in prefixes)) == row(RED, BLUE)


def test_a_binding_follows_its_slots(cache, stage):
    bindings = [cache.create_binding(stage.layout, stage.key(color)) for color in (RED, GREEN)]
    assert stage.draw(*(each.group() for each in bindings)) == row(RED, GREEN)
    bindings[0].set(1, stage.texture(BLUE))
    assert stage.draw(*cache.binding_groups(np.array(bindings))) == row(BLUE, GREEN)
    for prepare, fast_hits in ((lambda: None, 1), (cache.dirty_bindings, 0)):
        cache.end_frame()
        prepare()
        bindings[0].group()
        cache.end_frame()
        assert cache.stats().frame_fast_hits == fast_hits


def test_a_replacement_shows_in_every_group(cache, stage):
    tint, view, sampler = key = stage.key((255, 255, 0, 255))
    binding = cache.create_binding(stage.layout, key)

    def draw():
        return stage.draw(cache.get_bind_group(stage.layout, key), binding.group())

    assert draw() == row((255, 255, 0, 255), (255, 255, 0, 255))
    view.replace(stage.texture((0, 255, 255, 255)))
    tint.replace(stage.tint((255, 0, 255, 255)))
    sampler.replace(cache.get_sampler(mag_filter="linear"))
    assert draw() == row(BLUE, BLUE)


def test_a_group_outlives_its_released_resource_for_the_frame(cache, stage):
    with stage.texture(RED) as view:
        key = [stage.white, view, stage.sampler]
        group = cache.get_bind_group(stage.layout, key)
    assert stage.draw(group) == row(RED)
    with pytest.raises(bindcache.ReleasedError):
        cache.get_bind_group(stage.layout, key)


def test_a_described_group_ignores_order_and_label(cache, stage):
    listed = entries(*stage.key(GREEN))
    group = cache.get_described_bind_group(layout=stage.layout, entries=listed, label="leaf")
    assert cache.get_described_bind_group(layout=stage.layout, entries=listed[::-1]) is group
    assert stage.draw(group) == row(GREEN)
    view = listed[1]["resource"]
    assert any("group" in line for line in cache.object_holders(view))
    cache.forget(view)
    assert cache.stats().live_bind_groups == 0


def test_the_cache_explains_itself(cache, stage):
    cache.explain_misses()
    key = stage.key(RED)
    unused = stage.texture(GREEN)
    stage.layout.set_label("bricks")
    for _ in range(3):
        cache.get_bind_group(stage.layout, key)
        cache.end_frame()
    assert "bricks" in cache.misses()[0]
    assert "bricks" in key[1].holders()[0]
    assert "bricks" in json.dumps(json.loads(cache.dump_json()))
    assert cache.advice() == []
    assert (key[1].last_used(), unused.last_used()) == (3, 0)
    assert set(cache.idle_resources(1)) == {unused, stage.target}
    cache.release(int(unused))
    assert cache.idle_resources(1) == [stage.target]


def test_the_configuration_reaches_the_library(any_device):
    with bindcache.Cache(any_device, max_idle_frames=2) as cache:
        layout = cache.create_layout(entries=[{"visibility": "vertex", "sampler": {}}])
        cache.get_bind_group(layout, [cache.create_sampler()])
        for _ in range(4):
            cache.end_frame()
        assert cache.stats().live_bind_groups == 0
        assert bool(cache.adapter_name()) == (any_device is None)
