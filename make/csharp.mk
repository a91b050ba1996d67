# make csharp           BindCache.dll, in target/csharp
# make csharp-runtime   puts the library where BindCache.csproj packs it from

TEST_STEPS += test-csharp
BENCH_STEPS += bench-csharp

CSHARP := target/csharp
CSHARP_SOURCES := $(wildcard bindings/csharp/BindCache/*.cs bindings/csharp/BindCache/Generated/*.cs)
# Without mcs's default references, so that the binding can use only the core library.
MCS := mcs -nologo -noconfig -langversion:7 -warn:4 -warnaserror -optimize
MONO := LD_LIBRARY_PATH="$(CURDIR)/$(OUT):$(CURDIR)/$(CSHARP):$(CURDIR)/$(NATIVE)" $(WITH_DEVICE) mono

bindings:: python
	$(PYTHON) scripts/abi/csharp.py

mono:
	@scripts/need mcs=mono-mcs mono=mono-runtime

csharp: $(CSHARP)/BindCache.dll

$(CSHARP)/BindCache.dll: $(CSHARP_SOURCES) | mono
	@mkdir -p $(@D)
	$(MCS) -unsafe -target:library -nowarn:1591 -doc:$(@:.dll=.xml) -out:$@ $^

$(CSHARP)/Tests.exe: $(wildcard bindings/csharp/tests/*.cs) $(CSHARP)/Material.cs $(CSHARP)/BindCache.dll
	$(MCS) -unsafe -r:System.dll,System.Core.dll -r:$(CSHARP)/BindCache.dll -out:$@ $(filter %.cs,$^)

$(CSHARP)/%.cs: docs/csharp.md
	scripts/extract-files $< $(@D)

# Without -unsafe, which the quick start must not need.
$(CSHARP)/First.exe: $(CSHARP)/First.cs $(CSHARP)/BindCache.dll
	$(MCS) -r:$(CSHARP)/BindCache.dll -out:$@ $<

$(CSHARP)/libengine.so: bindings/csharp/tests/engine.c examples-c/common/native.h | wgpu-native
	@mkdir -p $(@D)
	$(CC) -std=c99 -shared -fPIC $(WARNINGS) $(INCLUDES) $< -o $@ $(LINK_NATIVE)

$(CSHARP)/layouts.txt: include/bindcache.h $(wildcard scripts/abi/*.py) | python
	@mkdir -p $(@D)
	$(PYTHON) scripts/abi/csharp.py --layouts | $(CC) -Iinclude -x c - -o $(@D)/layouts
	$(@D)/layouts >$@

test-csharp: library python $(addprefix $(CSHARP)/,Tests.exe First.exe libengine.so layouts.txt)
	$(PYTHON) scripts/abi/csharp.py --check
	grep -q '<Version>$(VERSION)<' bindings/csharp/BindCache/BindCache.csproj
	nm --dynamic --defined-only --just-symbols $(OUT)/libbindcache.so >$(CSHARP)/exports.txt
	$(MONO) $(CSHARP)/Tests.exe
	$(MONO) $(CSHARP)/First.exe | grep -x 'pixel 255 0 0 255'

bench-csharp: library $(CSHARP)/Tests.exe
	$(MONO) $(CSHARP)/Tests.exe --bench

CSHARP_OS = $(if $(filter Darwin,$(shell uname)),osx,linux)
CSHARP_RUNTIME = bindings/csharp/BindCache/runtimes/$(CSHARP_OS)-$(subst aarch64,arm64,$(subst x86_64,x64,$(shell uname -m)))/native

csharp-runtime: library
	mkdir -p $(CSHARP_RUNTIME)
	cp $(OUT)/$(SHARED_LINK) $(CSHARP_RUNTIME)

.PHONY: bindings mono csharp csharp-runtime
