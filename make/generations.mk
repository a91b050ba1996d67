# The older generations of webgpu.h, each on its real library.
#
# make test-behaviour-on-27  the Rust tests of behaviour, with wgpu-native 27 in the place of the
#                            current one; likewise 24 and 25

TEST_STEPS += test-generations test-behaviour-on-27 test-csharp-generations

older-libraries:
	@scripts/fetch $(addprefix wgpu-native-,0.19 22 24 25 27 29) dawn-python

test-generations: library python c++ older-libraries
	$(PYTEST) tests/generations $(ARGS)

BEHAVIOUR := $(patsubst %,abi::%::,batches buffer_pools bundles by_name descriptors frames keys \
    lifetimes offscreen passes refusals retained uploads)
# These need what only wgpu-native 29 has: deeper WGSL, a check of constants' keys, and borders.
NOT_BEFORE_29 := source_within_the_limits_compiles a_bad_render_pipeline_is_refused \
    what_aborts_wgpu_native_is_refused_beside
# These need binding arrays, which 25 and 27 lack.
NOT_ON_27 := table binding_array an_array_of_buffers
NOT_ON_25 := $(NOT_ON_27)
# One has WGSL that 24 rejects, and the other asks for a limit in the layout of 29.
NOT_ON_24 := provided_data_stays_where stay_under_the_bindings

test-behaviour-on-24 test-behaviour-on-25 test-behaviour-on-27: test-behaviour-on-%: library
	BINDCACHE_TEST_NATIVE=$* $(WITH_DEVICE) $(CARGO) test $(CARGO_FLAGS) --lib -- $(BEHAVIOUR) \
	    $(addprefix --skip ,$(NOT_BEFORE_29) $(NOT_ON_$*))

test-csharp-generations: test-csharp-on-0.19 test-csharp-on-27

test-csharp-on-%: library older-libraries $(CSHARP)/Tests.exe
	@mkdir -p $(CSHARP)/$*
	$(CC) -std=c99 -shared -fPIC $(WARNINGS) -Iinclude -Itests/generations/older -Iexamples-c \
	    -isystem $(NATIVE)-$* bindings/csharp/tests/engine.c -o $(CSHARP)/$*/libengine.so -L$(NATIVE)-$* -lwgpu_native
	cp $(CSHARP)/Tests.exe $(CSHARP)/BindCache.dll $(CSHARP)/$*
	LD_LIBRARY_PATH="$(CURDIR)/$(OUT):$(CURDIR)/$(NATIVE)-$*" $(WITH_DEVICE) mono $(CSHARP)/$*/Tests.exe GenerationTests

.PHONY: older-libraries test-behaviour-on-24 test-behaviour-on-25
