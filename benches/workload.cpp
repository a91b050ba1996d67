#include "workload.h"

#include <algorithm>
#include <cmath>

namespace {

constexpr size_t OBJECTS_PER_MATERIAL = 9, OBJECT_LAYOUTS = 3;
// A draw changes its texture once in this many frames, which is 5% of the draws a frame.
constexpr size_t CHURN_PERIOD = 20;

SceneShape shape_for(Order order, SceneShape shape) {
    if (order == Order::INTERLEAVED) shape.layouts = 1 + OBJECT_LAYOUTS;
    if (order == Order::CHURN) {
        // Each draw has two groups, and the budget evicts the one that it does not use.
        shape.max_bind_groups = shape.groups;
        shape.groups *= 2;
        shape.groups_per_range = 2;
    }
    return shape;
}

// Enough lookups that no branch predictor learns them, and at least four frames.
size_t varied_frames(size_t groups) { return std::max<size_t>(4, 200'000 / groups); }

// Draws each with a chance of this many in a hundred.
void add_pass(Frame &frame, Scene &scene, const std::vector<uint32_t> &steady, unsigned percent) {
    for (uint32_t group : steady)
        if (scene.random() % 100 < percent) frame.groups.push_back(group);
}

Frame culled_in_runs(Scene &scene, const std::vector<uint32_t> &steady) {
    Frame frame;
    std::minstd_rand lengths; // the runs are the same in every frame
    for (size_t first = 0, end; first < steady.size(); first = end) {
        end = std::min<size_t>(first + 16 + lengths() % 241, steady.size());
        if (scene.random() % 5 != 0)
            frame.groups.insert(frame.groups.end(), steady.begin() + first, steady.begin() + end);
    }
    return frame;
}

// The objects are scattered over a square, around the camera.
Frame sorted_by_depth(size_t groups, double degrees) {
    std::mt19937_64 places; // the same in every frame
    std::uniform_real_distribution<double> coordinate(-1, 1);
    const double angle = degrees * M_PI / 180;
    std::vector<std::pair<double, uint32_t>> depths;
    for (uint32_t group = 0; group < groups; group++) {
        const double x = coordinate(places), z = coordinate(places);
        depths.push_back({x * sin(angle) + z * cos(angle), group});
    }
    std::sort(depths.begin(), depths.end());
    Frame frame;
    for (const auto &depth : depths) frame.groups.push_back(depth.second);
    return frame;
}

Frame interleaved(Scene &scene, const std::vector<uint32_t> &steady) {
    Frame frame;
    for (size_t i = 0; i < steady.size(); i++) {
        const size_t material = i - i % (1 + OBJECTS_PER_MATERIAL);
        if (i == material) continue;
        scene.layout_of[steady[i]] = 1 + steady[material] % OBJECT_LAYOUTS;
        frame.groups.insert(frame.groups.end(), {steady[material], steady[i]});
    }
    return frame;
}

Frame churned(const std::vector<uint32_t> &steady, size_t number) {
    Frame frame;
    for (uint32_t draw : steady) {
        const size_t age = number + draw;
        const uint32_t group = 2 * draw + age / CHURN_PERIOD % 2;
        frame.groups.push_back(group);
        if (age % CHURN_PERIOD == 0) frame.retired.push_back(group ^ 1);
    }
    return frame;
}

} // namespace

const char *name_of(Order order) {
    constexpr const char *NAMES[] = {"steady",     "culled",   "runs culled", "sorted",
                                     "two passes", "shuffled", "interleaved", "churn"};
    return NAMES[int(order)];
}

Workload::Workload(Order order, SceneShape shape)
    : Workload(order, shape,
               shape.groups > MOST_NATIVE_GROUPS ? stand_in_device() : native_device()) {}

Workload::Workload(Order order, SceneShape shape, Device &device)
    : scene(device, shape_for(order, shape)) {
    const std::vector<uint32_t> steady = scene.shuffled(shape.groups);
    creation.groups = scene.shuffled(shape.groups);
    const size_t varied = varied_frames(shape.groups);
    switch (order) {
    case Order::STEADY:
        frames.push_back({steady, {}});
        break;
    case Order::CULLED:
        while (frames.size() < varied) add_pass(frames.emplace_back(), scene, steady, 90);
        break;
    case Order::RUNS_CULLED:
        while (frames.size() < varied) frames.push_back(culled_in_runs(scene, steady));
        break;
    case Order::SORTED:
        // The camera turns there and back, so that the cycle has no jump.
        for (size_t i = 0; i < varied; i++)
            frames.push_back(sorted_by_depth(shape.groups, 0.5 * std::min(i, varied - i)));
        break;
    case Order::TWO_PASSES:
        while (frames.size() < varied) {
            add_pass(frames.emplace_back(), scene, steady, 50);
            add_pass(frames.back(), scene, steady, 70);
        }
        break;
    case Order::SHUFFLED:
        while (frames.size() < varied) frames.push_back({scene.shuffled(shape.groups), {}});
        break;
    case Order::INTERLEAVED:
        frames.push_back(interleaved(scene, steady));
        break;
    case Order::CHURN:
        while (frames.size() < 2 * CHURN_PERIOD) frames.push_back(churned(steady, frames.size()));
        creation.groups = churned(creation.groups, frames.size() - 1).groups;
        break;
    }
}
