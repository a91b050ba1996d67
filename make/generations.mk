# The older generations of webgpu.h, each on its real library.
#
# make test-behaviour-on-27  the Rust tests of behaviour, with wgpu-native 27 in the place of the
#                            current one; likewise 24 and 25

TEST_STEPS += test-generations

BEHAVIOUR := $(addprefix abi::,descriptors)

older-libraries:
	@scripts/fetch $(addprefix wgpu-native-,0.19 22 24 25 27 29) dawn-python

test-generations: library python c++ older-libraries
	$(PYTEST) tests/generations $(ARGS)

test-behaviour-on-24 test-behaviour-on-25 test-behaviour-on-27: test-behaviour-on-%: library
	BINDCACHE_TEST_NATIVE=$* $(WITH_DEVICE) $(CARGO) test $(CARGO_FLAGS) --lib -- $(BEHAVIOUR)

.PHONY: older-libraries test-behaviour-on-24 test-behaviour-on-25
