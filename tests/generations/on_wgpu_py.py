"""Uses all that the binding knows of wgpu-py's insides, on whichever wgpu-py is first on the path."""

import gc

import bindcache
import pytest
import wgpu
from support import BLUE, GREEN, RED, Engine, Stage, entries, row

device = wgpu.gpu.request_adapter_sync().request_device_sync()
engine = Engine(device)


def lookups_and_lifetimes(cache):
    layout = cache.import_layout(engine.layout, [0, 1, 2])
    texture = engine.texture(GREEN)
    keys = [engine.key(RED), [engine.white, texture, engine.sampler]]
    groups = [cache.get_bind_group(layout, key) for key in keys]
    assert cache.get_bind_group(layout, keys[0]) is groups[0]
    assert engine.draw(*groups) == row(RED, GREEN)

    def record(encoder):
        wrapped = cache.wrap(encoder)
        wrapped.set_pipeline(engine.pipeline)
        wrapped.set_bind_group(0, groups[1])
        wrapped.draw(3)

    assert engine.render(record) == row(GREEN)
    texture.destroy()
    assert cache.stats().live_bind_groups == 1
    keys.clear()
    gc.collect()
    assert cache.stats().live_bind_groups == 0


def objects_of_the_cache(cache):
    stage = Stage(cache)
    assert stage.draw(stage.group(BLUE)) == row(BLUE)
    tint, view, sampler = (each.object() for each in stage.key(RED))
    assert engine.draw(
        engine.group({"buffer": tint, "offset": 0, "size": 16}, view, sampler)
    ) == row(RED)
    with pytest.raises(bindcache.RejectedError):
        cache.get_shader_module("no WGSL")


def installed():
    texture, tint = engine.texture(BLUE), {"buffer": engine.white, "offset": 0, "size": 16}

    def group():
        resources = entries(tint, texture.create_view(), device.create_sampler())
        return device.create_bind_group(layout=engine.layout, entries=resources)

    with bindcache.install(device):
        assert group() is group()
        assert engine.draw(group()) == row(BLUE)
    assert group() is not group()


for use in (lookups_and_lifetimes, objects_of_the_cache):
    with bindcache.Cache(device) as opened:
        use(opened)
        generation = opened.device_info().generation
installed()
print(wgpu.__version__, generation)
