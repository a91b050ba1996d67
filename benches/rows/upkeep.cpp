// What the cache costs besides hits: misses, growth, releases, frame ends and memory.

#include <algorithm>

#include "row.h"
#include "workload.h"

namespace {

constexpr size_t MANY = 100'000;

void get_all(const Scene &scene, const std::vector<Key<3>> &keys) {
    for (const Key<3> &key : keys) CHECK(bc_get_bind_group(scene.cache, key[0], &key[1], 3));
}

void fill(const Workload &workload) {
    for (uint32_t group : workload.creation.groups)
        workload.scene.check(group, workload.scene.get(group));
    CHECK_OK(bc_end_frame(workload.scene.cache));
}

void miss(Row &row) {
    constexpr size_t GROUPS = 2'000;
    row.device = native_device().name;
    // Each sample has a new cache, so that the growth of its tables counts.
    row.add(BINDCACHE, [] {
        const Workload workload(Order::STEADY, with_groups(GROUPS));
        const auto keys = keys_of<3>(workload.scene, workload.creation.groups);
        const double ns = time_ns([&] { get_all(workload.scene, keys); });
        fill(workload);
        REQUIRE(workload.scene.stats().total_created == GROUPS);
        return ns / GROUPS;
    });
    row.add("plain creation", [] {
        const Workload workload(Order::STEADY, with_groups(GROUPS));
        std::vector<WGPUBindGroup> made(GROUPS);
        const double ns = time_ns([&] {
            for (uint32_t group : workload.creation.groups)
                made[group] = workload.scene.create(group);
        });
        for (uint32_t group = 0; group < GROUPS; group++) {
            workload.scene.check(group, made[group]);
            workload.scene.release(made[group]);
        }
        return ns / GROUPS;
    });
    row.measure(21, 2);
    row.expect("% over plain creation",
               100 * (row.median(BINDCACHE) / row.median("plain creation") - 1), Target::AT_MOST,
               15);
}

void growth(Row &row) {
    row.device = stand_in_device().name;
    row.add(BINDCACHE, [] {
        const Workload workload(Order::STEADY, with_groups(MANY));
        double longest = 0;
        for (const Key<3> &key : keys_of<3>(workload.scene, workload.creation.groups)) {
            const auto call = [&] {
                CHECK(bc_get_bind_group(workload.scene.cache, key[0], &key[1], 3));
            };
            longest = std::max(longest, time_ns(call));
        }
        fill(workload);
        REQUIRE(workload.scene.stats().total_created == MANY);
        return longest / 1e3;
    });
    row.measure(9, 2);
    row.expect("the longest call, in us", row.median(BINDCACHE), Target::AT_MOST, 1000);
}

SceneShape ten_groups_a_range(size_t groups) {
    SceneShape shape = with_groups(groups);
    shape.groups_per_range = 10;
    return shape;
}

// Releases ranges picked at random, then makes them and their groups again. The groups themselves
// are released at the frame ends that follow.
double release_ranges(Scene &scene, bool count_frame_ends) {
    constexpr size_t RELEASES = 20;
    std::vector<uint32_t> ranges = scene.shuffled(scene.shape.groups / 10);
    ranges.resize(RELEASES);
    std::vector<bc_resource> handles;
    for (uint32_t range : ranges) handles.push_back(scene.range(range));

    const double releasing = time_ns([&] {
        for (bc_resource handle : handles) CHECK_OK(bc_release(scene.cache, handle));
    });
    const double ending = time_ns([&] {
        for (int i = 0; i < 2; i++) CHECK_OK(bc_end_frame(scene.cache));
    });
    REQUIRE(scene.stats().live_bind_groups == scene.shape.groups - 10 * RELEASES);

    for (uint32_t range : ranges) {
        scene.renew_range(range);
        for (uint32_t group = 10 * range; group < 10 * range + 10; group++)
            scene.check(group, scene.get(group));
    }
    return (releasing + (count_frame_ends ? ending : 0)) / RELEASES;
}

void release(Row &row) {
    SceneShape few = ten_groups_a_range(1'000), many = ten_groups_a_range(MANY);
    few.max_idle_frames = many.max_idle_frames = 100'000;
    Workload small(Order::STEADY, few, stand_in_device()), large(Order::STEADY, many);
    fill(small);
    fill(large);
    row.device = stand_in_device().name;
    row.add("1,000 live", [&] { return release_ranges(small.scene, false); });
    row.add("100,000 live", [&] { return release_ranges(large.scene, false); });
    row.add("1,000 live, with two frame ends", [&] { return release_ranges(small.scene, true); });
    row.add("100,000 live, with two frame ends", [&] { return release_ranges(large.scene, true); });
    row.measure(101);
    row.expect("time at 100,000 / at 1,000", row.median("100,000 live") / row.median("1,000 live"),
               Target::AT_MOST, 3);
}

void frame_end(Row &row) {
    const Workload workload(Order::STEADY, with_groups(MANY));
    const Scene &scene = workload.scene;
    const auto keys = keys_of<3>(scene, workload.frames[0].groups);
    fill(workload);
    // A mean over more than the 120 frames after which groups go idle, so that no periodic work
    // hides.
    const auto mean_us = [&](bool of_lookups) {
        constexpr int FRAMES = 128;
        double lookups = 0, ends = 0;
        for (int i = 0; i < FRAMES; i++) {
            lookups += time_ns([&] { get_all(scene, keys); });
            ends += time_ns([&] { CHECK_OK(bc_end_frame(scene.cache)); });
        }
        REQUIRE(scene.stats().live_bind_groups == MANY && scene.stats().total_created == MANY);
        return (of_lookups ? lookups : ends) / FRAMES / 1e3;
    };
    row.device = scene.device.name;
    row.add("bc_end_frame", [&] { return mean_us(false); });
    row.add("the frame's lookups", [&] { return mean_us(true); });
    row.measure(7, 1);
    row.expect("% of the frame's lookups",
               100 * row.median("bc_end_frame") / row.median("the frame's lookups"),
               Target::AT_MOST, 2);
}

// By the cache's own count, after frames that let it learn the order.
double bytes_a_group(const SceneShape &shape, bool count_resources) {
    const Workload workload(Order::STEADY, shape);
    const double before = count_resources ? 0 : workload.scene.stats().memory_bytes;
    fill(workload);
    for (int i = 0; i < 3; i++) {
        get_all(workload.scene, keys_of<3>(workload.scene, workload.frames[0].groups));
        CHECK_OK(bc_end_frame(workload.scene.cache));
    }
    return (workload.scene.stats().memory_bytes - before) / shape.groups;
}

void memory(Row &row) {
    const char *groups_alone = "a range a group, without the resources",
               *all = "a range for 10 groups, everything";
    row.device = stand_in_device().name;
    row.add(groups_alone, [] { return bytes_a_group(with_groups(MANY), false); });
    row.add(all, [] { return bytes_a_group(ten_groups_a_range(MANY), true); });
    row.add("a range a group, everything", [] { return bytes_a_group(with_groups(MANY), true); });
    row.measure(1);
    row.expect("bytes a group", std::max(row.median(groups_alone), row.median(all)),
               Target::AT_MOST, 256);
}

const Rows rows([] {
    add_row("a miss", "ns a group", miss);
    add_row("table growth to 100,000", "us for the longest call", growth);
    add_row("bc_release of a resource that 10 groups use", "ns a release", release);
    add_row("bc_end_frame, 100,000 live", "us a frame", frame_end);
    add_row("own memory, 100,000 live", "bytes a group", memory);
});

} // namespace
