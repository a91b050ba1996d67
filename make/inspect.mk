# The example writes the dump, and the Python package turns it into the page.
example-inspect: library
	$(call build_example,inspect,inspect)
	$(WITH_DEVICE) $(OUT)/examples-c/inspect
	PYTHONPATH=bindings/python python3 -m bindcache report target/inspect.json -o target/inspect.html

.PHONY: example-inspect
