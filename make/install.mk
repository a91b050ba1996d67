# make install PREFIX=/usr/local [DESTDIR=...] [LIBDIR=lib] [ATTACH_ONLY=1]
# make attach-only      the library without the built-in device and reflection

TEST_STEPS += test-cpp test-install test-attach-only

PREFIX ?= /usr/local
# Relative to PREFIX.
LIBDIR ?= lib
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# It changes only if the ABI breaks.
SOVERSION := 0

# Its own folder, so that neither build replaces the other's library.
ATTACH_ONLY_OUT := target/attach-only/release
BUILT := $(if $(filter 1,$(ATTACH_ONLY)),$(ATTACH_ONLY_OUT),$(OUT))

attach-only:
	$(CARGO) build --locked --release --no-default-features --target-dir target/attach-only

# The empty recipes make make look at the file again after cargo has run.
$(OUT)/libbindcache.a: library ;
$(ATTACH_ONLY_OUT)/libbindcache.a: attach-only ;

%/install/libbindcache.a: %/libbindcache.a scripts/seal-archive
	scripts/seal-archive $< $@

# Only the installed library has a SONAME. With one, cargo's could not be run from where it is built.
ifeq ($(shell uname),Darwin)
SHARED_LINK := libbindcache.dylib
SHARED_NAME := libbindcache.$(SOVERSION).dylib
SHARED_FILE := libbindcache.$(VERSION).dylib
SONAME := @rpath/$(SHARED_NAME)
SYSTEM_LIBS := -framework CoreGraphics -framework Foundation -framework Metal -framework QuartzCore -lobjc
%/install/$(SHARED_FILE): %/libbindcache.a
	@mkdir -p $(@D)
	cp $*/$(SHARED_LINK) $@
	install_name_tool -id $(SONAME) $@
else
SHARED_LINK := libbindcache.so
SHARED_NAME := $(SHARED_LINK).$(SOVERSION)
SHARED_FILE := $(SHARED_LINK).$(VERSION)
SONAME := $(SHARED_NAME)
SYSTEM_LIBS := -lpthread -ldl -lm
%/install/$(SHARED_FILE): %/install/libbindcache.a scripts/link-shared
	CC="$(CC)" scripts/link-shared $< $@ $(SONAME) $(LDFLAGS)
endif

install: $(BUILT)/install/libbindcache.a $(BUILT)/install/$(SHARED_FILE)
	@VERSION=$(VERSION) SONAME=$(SONAME) SYSTEM_LIBS="$(SYSTEM_LIBS)" \
	    SHARED_FILE=$(SHARED_FILE) SHARED_NAME=$(SHARED_NAME) SHARED_LINK=$(SHARED_LINK) \
	    scripts/install $(BUILT)/install "$(DESTDIR)" "$(PREFIX)" "$(LIBDIR)"

test-cpp: library c++ wgpu-native
	$(WITH_DEVICE) tests/install/cpp.sh $(PROFILE)

test-install: library c++ wgpu-native
	@scripts/need cmake pkg-config
	$(WITH_DEVICE) tests/install/consumers.sh $(PROFILE)

test-attach-only: attach-only wgpu-native
	@scripts/need pkg-config
	$(WITH_DEVICE) tests/install/attach-only.sh release

.PHONY: attach-only install
