# The engine's real callbacks inside the cache's calls, on wgpu-native and on Dawn.

TEST_STEPS += test-callbacks

CALLBACKS := $(CC) -std=c99 -g $(WARNINGS) $(INCLUDES) tests/frames/callbacks.c

test-callbacks: library wgpu-native python
	@mkdir -p $(OUT)/tests
	$(CALLBACKS) -o $(OUT)/tests/callbacks $(LINK_BINDCACHE) $(LINK_NATIVE)
	$(WITH_DEVICE) $(OUT)/tests/callbacks
	$(CALLBACKS) -DNATIVE_IS_DAWN -shared -fPIC -o $(OUT)/tests/callbacks.so $(LINK_BINDCACHE)
	$(WITH_DEVICE) $(PYTHON) scripts/on_dawn.py $(OUT)/tests/callbacks.so
