#include "workload.h"

#include <algorithm>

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

// Enough lookups that no branch predictor learns them, and at least three frames.
size_t varied_frames(size_t groups) { return std::max<size_t>(3, 200'000 / groups); }

Frame culled(Scene &scene, const std::vector<uint32_t> &steady) {
    Frame frame;
    for (uint32_t group : steady)
        if (scene.random() % 10 != 0) frame.groups.push_back(group);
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
    constexpr const char *NAMES[] = {"steady", "culled", "shuffled", "interleaved", "churn"};
    return NAMES[int(order)];
}

Workload::Workload(Order order, SceneShape shape)
    : Workload(order, shape,
               shape.groups > MOST_NATIVE_GROUPS ? stand_in_device() : native_device()) {}

Workload::Workload(Order order, SceneShape shape, Device &device)
    : scene(device, shape_for(order, shape)) {
    const std::vector<uint32_t> steady = scene.shuffled(shape.groups);
    creation.groups = scene.shuffled(shape.groups);
    switch (order) {
    case Order::STEADY:
        frames.push_back({steady, {}});
        break;
    case Order::CULLED:
        while (frames.size() < varied_frames(shape.groups)) frames.push_back(culled(scene, steady));
        break;
    case Order::SHUFFLED:
        while (frames.size() < varied_frames(shape.groups))
            frames.push_back({scene.shuffled(shape.groups), {}});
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
