// The frames of a workload: which groups are looked up, and in what order.
#pragma once

#include <array>

#include "scene.h"

enum class Order {
    STEADY,      // the same every frame, but not that in which groups or resources were made
    CULLED,      // steady, with a tenth left out at random each frame
    RUNS_CULLED, // steady, in runs of 16 to 256 draws of which a fifth is left out each frame
    SORTED,      // by depth, under a camera that turns half a degree a frame
    TWO_PASSES,  // a shadow pass over half of the steady order, then a main pass over 70% of it
    SHUFFLED,    // new every frame
    INTERLEAVED, // steady; each draw looks up its material's group and then its own, in 4 layouts
    CHURN,       // steady, but each frame 5% of the draws change a texture and retire their group
};

const char *name_of(Order order);

// A layout, then resources.
template <size_t Bindings> using Key = std::array<uint64_t, 1 + Bindings>;

struct Frame {
    std::vector<uint32_t> groups;
    // Groups of the frame before that this one no longer uses.
    std::vector<uint32_t> retired;
};

// A scene, and frames to repeat in a cycle.
struct Workload {
    // On wgpu-native if lavapipe can hold the groups, else on the stand-in.
    Workload(Order order, SceneShape shape);
    Workload(Order order, SceneShape shape, Device &device);

    Scene scene;
    // Every group of the first frame once, in the order in which each contender is to make them.
    Frame creation;
    std::vector<Frame> frames;
};

// The keys as an engine's draw list has them: in the order of drawing.
template <size_t Bindings>
std::vector<Key<Bindings>> keys_of(const Scene &scene, const std::vector<uint32_t> &groups) {
    REQUIRE(scene.shape.bindings == Bindings);
    std::vector<Key<Bindings>> keys(groups.size());
    for (size_t i = 0; i < keys.size(); i++) scene.write_key(groups[i], keys[i].data());
    return keys;
}

// Every material on every mesh, so that no resource belongs to one group alone.
inline SceneShape materials_by_meshes(size_t materials, size_t meshes) {
    SceneShape shape;
    shape.groups = materials * meshes;
    shape.groups_per_range = materials;
    shape.shared_materials = true;
    return shape;
}

inline SceneShape with_groups(size_t groups, size_t bindings = 3) {
    SceneShape shape;
    shape.groups = groups;
    shape.bindings = bindings;
    return shape;
}
