# The one renderer, without and with the cache. Their pictures must be the same, byte for byte.
example-drop-in: library
	$(call build_example,drop-in,drop-in-plain)
	$(call build_example,drop-in,drop-in-cached,-DUSE_BINDCACHE)
	$(WITH_DEVICE) $(OUT)/examples-c/drop-in-plain target/drop-in-plain.png
	$(WITH_DEVICE) $(OUT)/examples-c/drop-in-cached target/drop-in-cached.png
	cmp target/drop-in-plain.png target/drop-in-cached.png

.PHONY: example-drop-in
