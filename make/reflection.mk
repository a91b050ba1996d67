# Reflects real shaders, and has wgpu-native and Dawn build pipelines on the layouts.

TEST_STEPS += test-reflection

test-reflection: library python
	BINDCACHE_LIBRARY=$(firstword $(wildcard $(OUT)/libbindcache.so $(OUT)/libbindcache.dylib)) \
	    $(WITH_DEVICE) $(PYTHON) -m pytest -q -p no:cacheprovider tests/reflection
