// Resources on a device, a cache that has them registered, and the groups that can be made of them.
// A group has one uniform range, one sampler, and textures in its other bindings.
#pragma once

#include <random>
#include <vector>

#include "device.h"

struct SceneShape {
    size_t groups = 10'000;
    size_t bindings = 3;
    // Normally a group begins with its range, so groups differ from the first binding on. With a
    // shared prefix the range is last, and the rest is one of MATERIALS combinations.
    bool shared_prefix = false;
    // These follow each other, and differ in a texture.
    size_t groups_per_range = 1;
    // Whether every range is combined with the same textures.
    bool shared_materials = false;
    size_t layouts = 1;
    // Zero leaves space for every group.
    uint32_t max_bind_groups = 0;
    uint32_t max_idle_frames = 0;
};

class Scene {
public:
    static constexpr size_t MOST_BINDINGS = 32, TEXTURES = 256, SAMPLERS = 4, MATERIALS = 64;
    static constexpr uint64_t RANGE_STRIDE = 256, RANGE_SIZE = 64;

    const SceneShape shape;
    Device &device;
    bc_cache *cache;
    WGPUBuffer buffer;
    std::vector<WGPUBindGroupLayout> layout_objects;
    // Seeded, so that every run is the same.
    std::mt19937_64 random{1};
    // Which layout each group has; 0 at first.
    std::vector<uint8_t> layout_of;

    Scene(Device &device, const SceneShape &shape);
    Scene(const Scene &) = delete;
    ~Scene();

    // Writes the group's layout, then its resources. Every contender is keyed on these handles.
    void write_key(uint32_t group, uint64_t *key) const;
    // Fills `entries`, which the result points to.
    WGPUBindGroupDescriptor describe(uint32_t group, WGPUBindGroupEntry *entries) const;
    // Which of the TEXTURES the group's first texture is.
    size_t texture_of(uint32_t group) const { return parts[group * shape.bindings + 1]; }

    // Without the cache.
    WGPUBindGroup create(uint32_t group) const;
    void release(WGPUBindGroup made) const { release_group(made); }

    // Through the cache, for work that is not timed.
    WGPUBindGroup get(uint32_t group) const;
    // Ends the program unless `made` has exactly the group's layout and resources.
    void check(uint32_t group, WGPUBindGroup made) const;
    bc_cache_stats stats() const;

    bc_resource range(size_t index) const { return resources[TEXTURES + SAMPLERS + index].id; }
    // Gives a range a handle again after it was released.
    void renew_range(size_t index);

    // The numbers below `count`, in a new order.
    std::vector<uint32_t> shuffled(size_t count);

private:
    struct Resource {
        bc_resource id;
        WGPUBindGroupEntry entry;
    };

    void add_layouts();
    void add_resources();
    void choose_parts();

    WGPUProcDeviceCreateBindGroup create_group;
    WGPUProcBindGroupRelease release_group;
    bc_resource buffer_id;
    std::vector<bc_layout> layouts;
    std::vector<Resource> resources; // textures, samplers, ranges
    std::vector<uint32_t> parts;     // for each group and binding, an index into `resources`
};
