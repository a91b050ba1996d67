# The Python binding. ARGS="-k dawn" picks tests.
#
# make bindings  regenerates the low-level declarations of the Python and C# bindings

TEST_STEPS += test-python test-packaging
LINT_STEPS += lint-python-types
BENCH_STEPS += bench-python

WITH_PACKAGE := PYTHONPATH="$(CURDIR)/bindings/python" BINDCACHE_LIBRARY="$(CURDIR)/$(OUT)/$(SHARED_LINK)"
PYTEST := $(WITH_PACKAGE) $(WITH_DEVICE) $(PYTHON) -m pytest

bindings:: python
	$(PYTHON) scripts/abi/python.py

test-python: library python
	$(PYTEST) bindings/python/tests $(ARGS)

# These reach the library from Python, and test more than the binding:
#   dawn        the attached device on a real Dawn, which only a Python package offers
#   reflection  real shaders, whose reflected layouts wgpu-native and Dawn must accept
#   exports     every export with bad arguments, and every limit under a memory cap
TEST_STEPS += test-dawn test-reflection test-exports

test-dawn test-reflection test-exports: test-%: library python
	$(PYTEST) tests/$* $(ARGS)

test-packaging: library python
	@scripts/need git
	$(PYTEST) tests/packaging $(ARGS)

bench-python: library python
	$(WITH_PACKAGE) $(WITH_DEVICE) $(PYTHON) benches/python.py
	$(WITH_PACKAGE) $(WITH_DEVICE) $(PYTHON) benches/install.py wgpu
	$(WITH_PACKAGE) $(WITH_DEVICE) $(PYTHON) benches/install.py wgpudawn loops hits misses

lint-python-types: python
	$(PYTHON) -m mypy --strict bindings/python/bindcache
	$(PYTHON) -m mypy --strict scripts/abi
