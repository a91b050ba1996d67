# Other platforms, built and run on x86-64 Linux. Only test-loading is quick enough for `make test`.
#
# make test-platforms   all of the tests below
# make test-on-NAME     linux-x64, linux-arm64 (qemu) or win-x64 (Wine): the examples and the packages
# make test-dotnet      the C# tests on .NET 8, from the NuGet package
# make test-macos       links for both processors
# make wheels, dist     the packages, in dist/; PLATFORMS="win-x64" picks some

TEST_STEPS += test-loading
LINT_STEPS += lint-platforms

PLATFORMS := linux-x64 linux-arm64 win-x64
CROSS := scripts/platforms
PACKAGE := target/deps/platforms/venv/bin/python $(CROSS)/package.py
PLATFORM_CSHARP := target/platforms/csharp

$(PLATFORMS:%=build-%): build-%:
	$(CROSS)/build $*

$(PLATFORMS:%=wheel-%): wheel-%: build-%
	$(PACKAGE) wheel $*

$(PLATFORMS:%=archive-%): archive-%: build-%
	$(PACKAGE) archive $*

$(PLATFORM_CSHARP)/BindCache.dll: $(CSHARP_SOURCES) | mono
	@mkdir -p $(@D)
	$(MCS) -unsafe -target:library -define:BINDCACHE_LIB_PREFIX -nowarn:1591 -doc:$(@:.dll=.xml) -out:$@ $^

nuget: $(PLATFORMS:%=build-%) $(PLATFORM_CSHARP)/BindCache.dll
	$(PACKAGE) nuget $(PLATFORMS)

wheels: $(PLATFORMS:%=wheel-%)
dist: $(PLATFORMS:%=archive-%) nuget

test-platforms: $(PLATFORMS:%=test-on-%) test-dotnet test-macos

$(PLATFORMS:%=test-on-%): test-on-%: wheel-% archive-%
	$(CROSS)/with $* tests/platforms/programs.sh
	$(CROSS)/with $* tests/platforms/packages.sh

test-dotnet: nuget $(addprefix $(CSHARP)/,Tests.exe First.exe libengine.so layouts.txt)
	$(WITH_DEVICE) tests/platforms/dotnet.sh

test-macos:
	tests/platforms/macos.sh osx-x64
	tests/platforms/macos.sh osx-arm64

test-loading: library
	$(CC) -std=c11 $(WARNINGS) $(INCLUDES) tests/platforms/unloading.c -o $(OUT)/unloading -pthread -ldl
	$(OUT)/unloading $(OUT)/$(SHARED_LINK)
	$(CC) -std=c11 $(WARNINGS) $(INCLUDES) tests/platforms/address-space.c -o $(OUT)/address-space $(LINK_BINDCACHE)
	$(OUT)/address-space

lint-platforms: python
	$(PYTHON) -m mypy --strict $(CROSS)

.PHONY: wheels dist nuget test-platforms test-dotnet test-macos
.PHONY: $(foreach step,build wheel archive test-on,$(PLATFORMS:%=$(step)-%))
