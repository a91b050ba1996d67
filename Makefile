# make               the library, in target/release
# make demo          draws 10,000 objects and writes target/demo.png
# make test          every test and example
# make lint          formatting and static checks
# make example-NAME  builds and runs examples-c/NAME; ARGS="..." goes to the program
# make bench         the benchmark; ARGS="--only steady" picks rows
# make sanitize      the long checks: sanitizers, fuzzing and a soak
# make install       PREFIX=/usr/local
# make header        regenerates include/bindcache.h
#
# PROFILE=debug or release picks the library's build. Each target fetches what it lacks.
#
# A feature adds its steps in a file make/NAME.mk:
#
#     TEST_STEPS += test-NAME       (likewise LINT_STEPS and BENCH_STEPS)
#     test-NAME: library
#     	scripts/need cmake
#     	$(WITH_DEVICE) ...

PROFILE ?= $(if $(filter test% lint% example-%,$(MAKECMDGOALS)),debug,release)
ifeq ($(filter debug release,$(PROFILE)),)
$(error expected PROFILE=debug or PROFILE=release, got '$(PROFILE)')
endif

CARGO ?= cargo
CARGO_FLAGS := --locked $(if $(filter release,$(PROFILE)),--release)
OUT := target/$(PROFILE)
WITH_DEVICE := scripts/with-device
# Needs the target `python`.
PYTHON := target/deps/venv/bin/python
# Needs the target `wgpu-native`.
NATIVE := target/deps/wgpu-native

# For C and C++ programs.
WARNINGS := -Wall -Wextra -pedantic -Werror
INCLUDES := -Iinclude -Iexamples-c -isystem $(NATIVE)
LINK_BINDCACHE := -L$(OUT) -Wl,-rpath,"$(CURDIR)/$(OUT)" -lbindcache
LINK_NATIVE := -L$(NATIVE) -Wl,-rpath,"$(CURDIR)/$(NATIVE)" -lwgpu_native

TEST_STEPS := test-rust
LINT_STEPS := lint-rust lint-python
BENCH_STEPS :=

all: library

include $(sort $(wildcard make/*.mk))

test: $(TEST_STEPS)
lint: $(LINT_STEPS)
bench: $(BENCH_STEPS)

library:
	$(CARGO) build $(CARGO_FLAGS)

# The value is new each time, so that cargo runs build.rs again.
header:
	BINDCACHE_WRITE_HEADER=$$$$ $(CARGO) check --no-default-features

python wgpu-native:
	@scripts/fetch $@

c++:
	@scripts/need $(CXX)=g++

test-rust: library c++
	$(WITH_DEVICE) $(CARGO) test $(CARGO_FLAGS)

lint-rust:
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --no-default-features -- -D warnings

lint-python: python
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .

.DELETE_ON_ERROR:
.PHONY: all test lint bench library header python wgpu-native c++
.PHONY: $(TEST_STEPS) $(LINT_STEPS) $(BENCH_STEPS)
