"""`cache` runs a test on all three devices, and `device` on wgpu-native and on Dawn."""

import importlib
import logging

import bindcache
import pytest
from support import Stage

ENGINES = {"wgpu-native": "wgpu", "dawn": "wgpudawn"}


def open_device(name, **options):
    adapter = importlib.import_module(ENGINES[name]).gpu.request_adapter_sync()
    return adapter.request_device_sync(**options)


@pytest.fixture(autouse=True)
def no_device_errors(caplog):
    """wgpu-py only logs the errors of calls that it did not make itself."""
    yield
    assert [r.getMessage() for r in caplog.get_records("call") if r.levelno >= logging.ERROR] == []


@pytest.fixture(scope="session")
def devices():
    return {"built-in": None, **{name: open_device(name) for name in ENGINES}}


@pytest.fixture(params=ENGINES)
def device(request, devices):
    return devices[request.param]


@pytest.fixture(params=ENGINES)
def new_device(request):
    return open_device(request.param)


@pytest.fixture(params=["built-in", *ENGINES])
def any_device(request, devices):
    return devices[request.param]


@pytest.fixture
def cache(any_device):
    with bindcache.Cache(any_device) as cache:
        yield cache


@pytest.fixture
def stage(cache):
    return Stage(cache)
