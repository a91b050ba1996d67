# The long checks, for Linux: `make sanitize` runs them all. The stable compiler ships the
# sanitizers' run-time libraries, and RUSTC_BOOTSTRAP lets it take their flags.

SANITIZE := target/sanitize
HOST = $(shell rustc -vV | sed -n 's/^host: //p')
CHURN := $(CC) -std=c11 -g -O1 $(WARNINGS) $(INCLUDES) tests/sanitize/churn.c
ADDRESS_TESTS := RUSTC_WORKSPACE_WRAPPER="$(CURDIR)/scripts/rustc-address-sanitizer" \
    $(WITH_DEVICE) $(CARGO) test --locked --target-dir $(SANITIZE)/address --lib --

sanitize: sanitize-address sanitize-fuzz sanitize-thread soak

# The tests of the header are left out, as they link C programs to the library.
sanitize-address:
	$(ADDRESS_TESTS) --skip header::

sanitize-fuzz:
	SEEDS=$${SEEDS:-3000} $(ADDRESS_TESTS) fuzz::
	SEEDS=$${SEEDS:-100} $(ADDRESS_TESTS) model::

# Every crate must be instrumented for this one, so it takes the attach-only library.
sanitize-thread: wgpu-native
	RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zsanitizer=thread -Cunsafe-allow-abi-mismatch=sanitizer" \
	    $(CARGO) build --locked --no-default-features --target $(HOST) --target-dir $(SANITIZE)/thread
	$(CHURN) -fsanitize=thread -c -o $(SANITIZE)/churn.o
	$(CC) $(SANITIZE)/churn.o $(SANITIZE)/thread/$(HOST)/debug/libbindcache.a -o $(SANITIZE)/churn-thread \
	    -Wl,--whole-archive $$(rustc --print target-libdir)/librustc-*_rt.tsan.a -Wl,--no-whole-archive \
	    -pthread -ldl -lm
	for mode in threads overlap; do TSAN_OPTIONS="halt_on_error=1 suppressions=tests/sanitize/thread.supp" \
	    $(SANITIZE)/churn-thread $$mode 2000 || exit; done

soak: library wgpu-native
	$(CHURN) -o $(OUT)/churn $(LINK_BINDCACHE) -pthread
	$(OUT)/churn soak 100000

# The randomised tests alone, to run with SEEDS=many or SEED=one.
test-model test-fuzz: test-%:
	$(WITH_DEVICE) $(CARGO) test $(CARGO_FLAGS) --lib $*::

.PHONY: sanitize sanitize-address sanitize-fuzz sanitize-thread soak test-model test-fuzz
