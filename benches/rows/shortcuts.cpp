// The calls that save work over bc_get_bind_group: batches, retained bindings and prefixes.

#include "contest.h"

namespace {

// bc_get_bind_groups, once for the frame.
struct Batch : Library<3> {
    using Library::Library;
    std::vector<WGPUBindGroup> groups;
    bc_layout layout = 0;

    std::vector<bc_resource> input(const Frame &frame) {
        std::vector<bc_resource> resources;
        for (const Key<3> &key : Library::input(frame)) {
            layout = key[0];
            resources.insert(resources.end(), key.begin() + 1, key.end());
        }
        return resources;
    }

    template <class Take>
    void run(const std::vector<bc_resource> &resources, const Frame &frame, Take take) {
        groups.resize(frame.groups.size());
        CHECK_OK(bc_get_bind_groups(scene.cache, layout, resources.data(), 3, groups.size(),
                                    groups.data()));
        for (size_t draw = 0; draw < groups.size(); draw++) take(draw, groups[draw]);
        CHECK_OK(bc_end_frame(scene.cache));
    }
};

// The inlined map as its author would use it for a whole list: it fetches some rows ahead.
struct PrefetchingMap : Baseline<InlinedMap, 3> {
    using Baseline::Baseline;
    static constexpr size_t AHEAD = 16;

    template <class Take> void run(const std::vector<Key<3>> &keys, const Frame &frame, Take take) {
        uint64_t hashes[AHEAD] = {};
        for (size_t draw = 0; draw < std::min(AHEAD, keys.size()); draw++)
            hashes[draw] = map.prefetch(keys[draw]);
        for (size_t draw = 0; draw < keys.size(); draw++) {
            const uint64_t hash = hashes[draw % AHEAD];
            if (draw + AHEAD < keys.size()) hashes[draw % AHEAD] = map.prefetch(keys[draw + AHEAD]);
            WGPUBindGroup &group = map.at(keys[draw], hash);
            if (__builtin_expect(!group, false)) group = scene.create(frame.groups[draw]);
            take(draw, group);
        }
    }
};

// bc_binding_group.
struct Retained : Keyed<3> {
    using Keyed::Keyed;
    std::vector<bc_binding> by_group = std::vector<bc_binding>(scene.shape.groups);

    std::vector<bc_binding> input(const Frame &frame) {
        std::vector<bc_binding> bindings;
        for (const Key<3> &key : Keyed::input(frame)) {
            bc_binding &binding = by_group[frame.groups[bindings.size()]];
            if (!binding) CHECK(binding = bc_create_binding(scene.cache, key[0], &key[1], 3));
            bindings.push_back(binding);
        }
        return bindings;
    }

    template <class Take>
    void run(const std::vector<bc_binding> &bindings, const Frame &, Take take) {
        bc_cache *cache = scene.cache;
        size_t draw = 0;
        for (bc_binding binding : bindings) take(draw++, bc_binding_group(cache, binding));
        CHECK_OK(bc_end_frame(cache));
    }
};

// bc_get_bind_group under a prefix of all but the last binding, which each material has kept.
struct UnderPrefix : Library<1> {
    using Library::Library;

    std::vector<Key<1>> input(const Frame &frame) const {
        std::vector<Key<1>> keys;
        for (const Key<32> &key : keys_of<32>(scene, frame.groups)) {
            keys.push_back({bc_get_prefix(scene.cache, key[0], &key[1], 31), key[32]});
            CHECK(keys.back()[0]);
        }
        return keys;
    }
};

void batch(Row &row, size_t groups) {
    const Workload workload(Order::SHUFFLED, with_groups(groups));
    enter<Batch>(row, BINDCACHE, workload);
    enter<PrefetchingMap>(row, "prefetching map", workload);
    enter<Baseline<InlinedMap, 3>>(row, INLINED_MAP, workload);
    enter<Baseline<StandardMap, 3>>(row, STANDARD_MAP, workload);
    row.measure();
    if (groups >= 10'000) row.expect_faster("prefetching map", 1);
}

void retained(Row &row) {
    const Workload workload(Order::STEADY, with_groups(10'000));
    enter<Retained>(row, BINDCACHE, workload);
    enter_empty_call(row);
    row.measure();
    row.expect("time / empty call", row.median(BINDCACHE) / row.median(EMPTY_CALL), Target::AT_MOST,
               1.5);
}

void prefix(Row &row) {
    SceneShape shape = with_groups(10'000, 32);
    shape.shared_prefix = true;
    const Workload prefixed(Order::STEADY, shape), flat(Order::STEADY, shape);
    enter<UnderPrefix>(row, BINDCACHE, prefixed);
    enter<Library<32>>(row, "flat lookup", flat);
    row.measure();
    row.expect_faster("flat lookup", 2);
}

const Rows rows([] {
    for (size_t groups : {1'000, 10'000, 100'000})
        add_row("bc_get_bind_groups, shuffled, " + with_commas(groups) + " groups", "ns a lookup",
                [=](Row &row) { batch(row, groups); });
    add_row("bc_binding_group, 10,000 unchanged", "ns a lookup", retained);
    add_row("bc_get_prefix, 31 of 32 bindings", "ns a lookup", prefix);
});

} // namespace
