"""`install` beside other threads, other wrappers, and what a program attaches to its objects."""

import gc
import logging
import sys
import threading
import weakref
from unittest import mock

import bindcache
import pytest
from conftest import open_device
from support import RED, Engine, row


def backend_of(device):
    return sys.modules[type(device).__module__]


def test_an_error_is_raised_while_another_thread_misses_groups(devices, caplog):
    import wgpu

    device, is_done = devices["wgpu-native"], threading.Event()
    engine = Engine(device)
    key = engine.key(RED)

    def miss_groups():
        while not is_done.is_set():
            engine.group(device.create_buffer(size=16, usage="UNIFORM"), *key[1:])

    # The errors that the library catches are logged too.
    with caplog.at_level(logging.CRITICAL, "bindcache"), bindcache.install(device):
        (thread := threading.Thread(target=miss_groups)).start()
        try:
            for number in range(10_000):
                with pytest.raises(wgpu.GPUError):
                    device.create_sampler(label=str(number), lod_min_clamp=-1.0)
        finally:
            is_done.set()
            thread.join()


def test_what_is_attached_to_a_group_goes_when_the_program_drops_it(device):
    engine = Engine(device)
    with bindcache.install(device) as cache:
        key = engine.key(RED)
        group = engine.group(tint := engine.tint(RED), *key[1:])
        group.resources, tint = [tint], weakref.ref(tint)
        assert engine.group(tint(), *key[1:]) is group
        assert engine.draw(group) == row(RED)
        del group
        assert tint() is None
        assert cache.stats().live_bind_groups == 0


def test_groups_do_not_pile_up_when_equal_samplers_come_and_go(device):
    engine, counts = Engine(device), backend_of(device).GPUObjectBase._ot.counts
    with bindcache.install(device):
        key, before = engine.key(RED), counts.get("GPUBindGroup", 0)
        lasting = device.create_sampler(label="lasting")
        for number in range(200):
            for sampler in lasting, device.create_sampler(label=str(number)):
                engine.group(*key[:2], sampler)
        assert counts["GPUBindGroup"] - before < 20


def test_a_texture_goes_though_an_earlier_install_is_still_under_another_wrapper(device):
    engine, kind = Engine(device), backend_of(device).GPUTexture
    with mock.patch.object(kind, "create_view", kind.create_view):
        cache = bindcache.install(device)
        with mock.patch.object(kind, "create_view", lambda _: None):
            cache.uninstall()
        with bindcache.install(device):
            texture = engine.texture(RED)
            texture.create_view()
            texture = weakref.ref(texture)
            assert texture() is None


def test_uninstall_restores_the_classes_of_a_device_that_was_collected(devices):
    gc.collect()
    kind = backend_of(devices["dawn"]).GPUTexture
    before = kind.create_view, kind.destroy
    with bindcache.install():
        open_device("dawn")
        assert kind.create_view is not before[0]
        gc.collect()
        gc.collect()
    assert (kind.create_view, kind.destroy) == before


def test_what_fails_in_an_error_scope_from_before_install_is_not_kept(devices):
    import wgpudawn

    device = devices["dawn"]
    device.push_error_scope("validation")
    with bindcache.install(device):
        device.create_shader_module(code="fn (")
        assert device.pop_error_scope_async().sync_wait() is not None
        with pytest.raises(wgpudawn.GPUError):
            device.create_shader_module(code="fn (")
