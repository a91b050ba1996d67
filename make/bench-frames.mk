# The benchmark's rows of whole frames, on Dawn and from Python. On wgpu-native they are part of the
# benchmark's own program. ARGS="--only bundle" picks rows here too.

BENCH_STEPS += bench-dawn bench-frames-python
TEST_STEPS += test-bench-frames

FRAMES_SOURCES := $(wildcard benches/frames/*.cpp) $(patsubst %,benches/%.cpp,device main plot report row)
FRAMES_HEADERS := $(wildcard benches/*.h benches/frames/*.h examples-c/common/*.h include/*.h)

# $(call build_frames,FLAGS)
define build_frames
@mkdir -p $(@D)
$(CXX) -std=c++17 -O3 -shared -fPIC $(WARNINGS) $(INCLUDES) -Ibenches $(FRAMES_SOURCES) -o $@ \
    $(LINK_BINDCACHE) $(1) -pthread -ldl
endef

$(OUT)/bench/dawn/frames.so: $(FRAMES_SOURCES) $(FRAMES_HEADERS) | library c++ wgpu-native
	$(call build_frames,-DNATIVE_IS_DAWN)

$(OUT)/bench/frames.so: $(FRAMES_SOURCES) $(FRAMES_HEADERS) | library c++ wgpu-native
	$(call build_frames,$(LINK_NATIVE))

bench-dawn: bench-build python $(OUT)/bench/dawn/frames.so
	if $(BENCH) --list $(ARGS) | grep -q '^frame of'; then \
	    $(WITH_DEVICE) $(PYTHON) scripts/on_dawn.py $(OUT)/bench/dawn/frames.so --out $(OUT)/bench/dawn $(ARGS); \
	fi

bench-frames-python: library python $(OUT)/bench/frames.so $(OUT)/bench/dawn/frames.so
	$(WITH_PACKAGE) $(WITH_DEVICE) $(PYTHON) -m benches.frames.python wgpu $(OUT)/bench/frames.so
	$(WITH_PACKAGE) $(WITH_DEVICE) $(PYTHON) -m benches.frames.python wgpudawn $(OUT)/bench/dawn/frames.so

# Only that every way draws the right picture.
test-bench-frames: bench-build
	$(WITH_DEVICE) $(BENCH) --only "frame of 800 objects" >/dev/null
