# Attaches to a real Dawn device, which only a Python package offers.

TEST_STEPS += test-dawn

test-dawn: library python
	BINDCACHE_LIBRARY=$(firstword $(wildcard $(OUT)/libbindcache.so $(OUT)/libbindcache.dylib)) \
	    $(WITH_DEVICE) $(PYTHON) -m pytest -q -p no:cacheprovider tests/dawn
