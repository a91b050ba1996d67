# The Python binding. ARGS="-k dawn" picks tests.

TEST_STEPS += test-python
LINT_STEPS += lint-python-types

WITH_PACKAGE := PYTHONPATH="$(CURDIR)/bindings/python" \
    BINDCACHE_LIBRARY="$(CURDIR)/$(OUT)/libbindcache.$(if $(filter Darwin,$(shell uname)),dylib,so)"

test-python: library python
	$(WITH_PACKAGE) $(WITH_DEVICE) $(PYTHON) -m pytest bindings/python/tests $(ARGS)

lint-python-types: python
	$(PYTHON) -m mypy --strict bindings/python/bindcache scripts/abi
