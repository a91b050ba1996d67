# Every folder of examples-c/ but common/ is an example: its .c files (C99) or .cpp files (C++11)
# make one program, which runs from the top of the checkout and fails if a check does. One that
# includes webgpu.h, wgpu.h or common/native.h is linked to wgpu-native.
#
# To build or run one in another way, write its `example-NAME:` rule in a file make/NAME.mk.

EXAMPLES := $(filter-out common,$(notdir $(patsubst %/,%,$(wildcard examples-c/*/))))
TEST_STEPS += test-examples

CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g

example_files = $(wildcard examples-c/$(1)/*.[ch] examples-c/$(1)/*.cpp)
is_cpp = $(filter %.cpp,$(call example_files,$(1)))
uses_native = $(shell grep -lE 'include.*(webgpu|wgpu|native)\.h' /dev/null $(call example_files,$(1)))

# $(call build_example,FOLDER,PROGRAM,FLAGS) compiles examples-c/FOLDER to $(OUT)/examples-c/PROGRAM.
define build_example
@mkdir -p $(OUT)/examples-c
$(if $(call uses_native,$(1)),@scripts/fetch wgpu-native)
$(if $(call is_cpp,$(1)),@scripts/need $(CXX)=g++)
$(if $(call is_cpp,$(1)),$(CXX) -std=c++11 $(CXXFLAGS),$(CC) -std=c99 $(CFLAGS)) $(WARNINGS) $(INCLUDES) $(3) \
    $(filter-out %.h,$(call example_files,$(1))) -o $(OUT)/examples-c/$(2) \
    $(LINK_BINDCACHE) $(if $(call uses_native,$(1)),$(LINK_NATIVE)) -lm -pthread
endef

example-%: examples-c/% library
	$(call build_example,$*,$*)
	$(WITH_DEVICE) $(OUT)/examples-c/$* $(ARGS)

test-examples: $(EXAMPLES:%=example-%)

demo: library
	$(call build_example,scene,scene)
	$(WITH_DEVICE) --prefer-gpu $(OUT)/examples-c/scene $(ARGS)

.PHONY: demo
