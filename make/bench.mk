# The benchmark: every .cpp file in benches/ and its folders is part of one program.
# It writes results.json and plot.svg to target/release/bench.

BENCH_STEPS += bench-library
TEST_STEPS += test-bench

BENCH := $(OUT)/bench/bench
BENCH_OBJECTS := $(patsubst benches/%.cpp,target/bench/%.o,$(wildcard benches/*.cpp benches/*/*.cpp))

target/bench/%.o: benches/%.cpp make/bench.mk | c++ wgpu-native
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -O3 $(WARNINGS) $(INCLUDES) -Ibenches -MMD -MP -c $< -o $@

$(BENCH): $(BENCH_OBJECTS) | library
	@mkdir -p $(@D)
	$(CXX) $^ -o $@ $(LINK_BINDCACHE) $(LINK_NATIVE) -pthread -ldl

bench-build: library $(BENCH)

bench-library: bench-build
	$(WITH_DEVICE) $(BENCH) --out $(OUT)/bench $(ARGS)

# Only that it builds and that every contender's results are right: no test asserts a time.
test-bench: bench-build
	$(WITH_DEVICE) $(BENCH) --only ", 1,000 groups" >/dev/null

-include $(BENCH_OBJECTS:.o=.d)

.PHONY: bench-build
