# Coverage-guided fuzzing of the WGSL scanner, for FUZZ_SECONDS. What it learns stays in
# target/fuzz/corpus, and an input that fails is saved in target/fuzz. The scanner has no unsafe
# code, so it needs no sanitizer and builds with the stable compiler.

FUZZ := target/fuzz
FUZZ_SECONDS ?= 120
CARGO_FUZZ := target/deps/cargo-fuzz/bin/cargo-fuzz

LINT_STEPS += lint-fuzz

sanitize: fuzz-scanner

$(CARGO_FUZZ):
	$(CARGO) install cargo-fuzz --version 0.13.2 --locked --debug --root target/deps/cargo-fuzz

fuzz-scanner: $(CARGO_FUZZ) c++
	mkdir -p $(FUZZ)/corpus
	$(CARGO_FUZZ) run --sanitizer none --debug-assertions --target-dir $(FUZZ) scan \
	    $(FUZZ)/corpus fuzz/seeds -- -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=60 \
	    -dict=fuzz/words.dict -artifact_prefix=$(FUZZ)/ -verbosity=0 -print_funcs=0 -print_final_stats=1

lint-fuzz:
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml

.PHONY: fuzz-scanner
