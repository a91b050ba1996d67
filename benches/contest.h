// The one calling loop that every way of getting a bind group is timed and checked in.
#pragma once

#include <memory>

#include "baselines.h"
#include "row.h"

constexpr const char *STANDARD_MAP = "unordered_map", *INLINED_MAP = "inlined map",
                     *EMPTY_CALL = "empty call";

// A contender has
//
//     Input input(const Frame &)                 what it keeps ready for a frame, made untimed
//     void run(Input &, const Frame &, take)     one frame; calls take(draw, group) for each draw
//     void finish(const Frame &last)             after its last frame
//
// This runs it through a workload's frames in a cycle. Every group is checked in the frame that
// makes them, in the next, and in one after the timed frames.
template <class Contender> class Runner {
    const Workload &workload;
    Contender contender;
    std::vector<decltype(contender.input(Frame()))> inputs;
    size_t next = 0;
    double frame_ns = 0;

    template <class Input> void check(Input &&input, const Frame &frame) {
        size_t taken = 0;
        contender.run(input, frame, [&](size_t draw, WGPUBindGroup group) {
            workload.scene.check(frame.groups[draw], group);
            taken++;
        });
        REQUIRE(taken == frame.groups.size());
    }

    size_t advance() { return next++ % inputs.size(); }

    void check_next() {
        const size_t frame = advance();
        check(inputs[frame], workload.frames[frame]);
    }

    // Returns the number of lookups.
    [[gnu::noinline]] size_t run_next() {
        const size_t frame = advance();
        contender.run(inputs[frame], workload.frames[frame],
                      [](size_t, WGPUBindGroup group) { use(group); });
        return workload.frames[frame].groups.size();
    }

public:
    template <class... Arguments>
    explicit Runner(const Workload &workload, Arguments... arguments)
        : workload(workload), contender(workload.scene, arguments...) {
        check(contender.input(workload.creation), workload.creation);
        for (const Frame &frame : workload.frames) inputs.push_back(contender.input(frame));
        frame_ns = time_ns([&] { check_next(); });
    }

    ~Runner() {
        check_next();
        contender.finish(workload.frames[(next - 1) % inputs.size()]);
    }

    // Nanoseconds a lookup, the frame's end included.
    double sample() {
        // The others have had the processor's caches, and a large table takes several frames to win
        // them back. No cache outlasts a frame of 50 ms anyway.
        double warming_ns = 0;
        for (int i = 0; i < 8 && warming_ns < 25e6 && frame_ns < 50e6; i++)
            warming_ns += frame_ns = time_ns([&] { run_next(); });
        double ns = 0, lookups = 0;
        while (ns < 4e6) ns += frame_ns = time_ns([&] { lookups += run_next(); });
        return ns / lookups;
    }
};

// Adds a contender to a row. The workload must outlive the row's `measure`.
template <class Contender, class... Arguments>
void enter(Row &row, const std::string &name, const Workload &workload, Arguments... arguments) {
    row.device = workload.scene.device.name;
    auto runner = std::make_shared<Runner<Contender>>(workload, arguments...);
    row.add(name, [runner] { return runner->sample(); });
}

// The base of contenders whose input is the frame's keys.
template <size_t Bindings> struct Keyed {
    const Scene &scene;

    explicit Keyed(const Scene &scene) : scene(scene) {}
    std::vector<Key<Bindings>> input(const Frame &frame) const {
        return keys_of<Bindings>(scene, frame.groups);
    }
    void finish(const Frame &) const {}
};

// bc_get_bind_group.
template <size_t Bindings> struct Library : Keyed<Bindings> {
    using Keyed<Bindings>::Keyed;

    template <class Take>
    void run(const std::vector<Key<Bindings>> &keys, const Frame &, Take take) {
        bc_cache *cache = this->scene.cache;
        size_t draw = 0;
        for (const auto &key : keys)
            take(draw++, bc_get_bind_group(cache, key[0], &key[1], Bindings));
        CHECK_OK(bc_end_frame(cache));
    }

    // The timed frames were what they claim to be: hits, but for the groups that replace others.
    void finish(const Frame &last) const {
        const bc_cache_stats stats = this->scene.stats();
        REQUIRE(stats.frame_lookups == last.groups.size() &&
                stats.frame_created == last.retired.size());
    }
};

// One of baselines.h.
template <template <size_t> class Map, size_t Bindings> struct Baseline : Keyed<Bindings> {
    Map<Bindings> map;

    template <class... Arguments>
    explicit Baseline(const Scene &scene, Arguments... arguments)
        : Keyed<Bindings>(scene), map(arguments...) {}

    template <class Take>
    void run(const std::vector<Key<Bindings>> &keys, const Frame &frame, Take take) {
        size_t draw = 0;
        for (const auto &key : keys) {
            WGPUBindGroup &group = map.at(key);
            if (__builtin_expect(!group, false)) group = this->scene.create(frame.groups[draw]);
            take(draw++, group);
        }
        for (uint32_t group : frame.retired) erase(group);
    }

    void erase(uint32_t group) {
        Key<Bindings> key;
        this->scene.write_key(group, key.data());
        if (WGPUBindGroup erased = map.erase(key)) this->scene.release(erased);
    }

    void finish(const Frame &last) {
        if (last.retired.empty()) {
            for (uint32_t group = 0; group < this->scene.shape.groups; group++) erase(group);
        } else {
            for (uint32_t group : last.groups) erase(group);
        }
    }
};

// The floor: a call into the library that does nothing.
inline void enter_empty_call(Row &row) {
    row.add(EMPTY_CALL, [] {
        constexpr size_t CALLS = 1'000'000;
        REQUIRE(bc_version() == BC_VERSION);
        return time_ns([] {
                   for (size_t i = 0; i < CALLS; i++) use(bc_version());
               }) /
               CALLS;
    });
}
