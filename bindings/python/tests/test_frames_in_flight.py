"""What Python keeps for a frame, and calls that overlap a transfer."""

import threading

import bindcache
import pytest
from support import GREEN, RED, Engine, Stage, floats, row


def test_what_was_borrowed_lasts_while_its_frame_is_in_flight(any_device):
    with bindcache.Cache(any_device, frames_in_flight=2) as cache:
        stage = Stage(cache)
        key = stage.key(RED)
        group, batch = stage.group(GREEN), cache.get_bind_groups(stage.layout, key, 3)
        key[1].release()
        cache.end_frame()
        late = batch[0]
        assert stage.draw(group, late) == row(GREEN, RED)
        with stage.begin() as render:
            render.draw_list(pipeline=stage.pipeline, groups=[batch], count=3)
        assert stage.pixels() == row(RED)
        cache.end_frame()
        for use in [lambda: batch[0], *[lambda: stage.draw(late)] * (any_device is None)]:
            with pytest.raises(bindcache.ReleasedError, match="earlier frame"):
                use()


def test_trim_lets_go_of_the_groups_that_install_returned(device):
    engine = Engine(device)
    key = engine.key(RED)
    with bindcache.install(device) as cache:
        group = engine.group(*key)
        cache.end_frame()
        cache.trim()
        assert cache._watcher.groups.recent == {}
        assert engine.draw(group, engine.group(*key)) == row(RED, RED)
        assert cache.stats().total_created == 2


def read_with_callback(device, buffer, callback):
    """wgpu-native runs the callbacks that are due inside the submit of a read."""
    from wgpu.backends.wgpu_native import ffi, lib

    done = ffi.callback("WGPUQueueWorkDoneCallback", lambda *_: callback())
    info = {"mode": lib.WGPUCallbackMode_AllowProcessEvents, "callback": done}
    device.queue.submit([device.create_command_encoder().finish()])
    lib.wgpuQueueOnSubmittedWorkDone(device.queue._internal, info)
    return buffer.read()


def test_a_transfer_lets_callbacks_and_other_threads_in_but_delays_the_end(devices):
    device, seen = devices["wgpu-native"], []
    cache = bindcache.Cache(device)
    stage, source = Stage(cache), device.create_buffer_with_data(data=floats(RED), usage="COPY_SRC")
    key, closer = stage.key(RED), threading.Thread(target=cache.close)

    def look_up():
        seen.append(cache.get_bind_group(stage.layout, key))

    def meanwhile():
        (other := threading.Thread(target=look_up)).start()
        other.join(10)
        look_up()
        source.destroy()
        with pytest.raises(bindcache.InvalidStateError, match="callback"):
            cache.close()
        closer.start()
        closer.join(0.1)
        seen.append(closer.is_alive())

    assert read_with_callback(device, cache.register(source), meanwhile) == floats(RED).tobytes()
    closer.join()
    assert seen == [seen[0], seen[0], True]
    with pytest.raises(bindcache.ClosedError):
        cache.stats()
