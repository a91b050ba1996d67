#include "scene.h"

#include <algorithm>
#include <numeric>

#define FUNCTION(name) device.function<WGPUProc##name>("wgpu" #name)

Scene::Scene(Device &device, const SceneShape &shape)
    : shape(shape), device(device), layout_of(shape.groups),
      create_group(FUNCTION(DeviceCreateBindGroup)), release_group(FUNCTION(BindGroupRelease)) {
    REQUIRE(shape.bindings >= 3 && shape.bindings <= MOST_BINDINGS);
    bc_config config = {};
    config.size = sizeof config;
    config.max_bind_groups = shape.max_bind_groups ? shape.max_bind_groups : 2 * shape.groups;
    config.max_idle_frames = shape.max_idle_frames;
    CHECK(cache = bc_attach(device.handle, device.loader, nullptr, &config));
    add_layouts();
    add_resources();
    choose_parts();
}

Scene::~Scene() {
    bc_destroy(cache);
    for (size_t i = 0; i < TEXTURES; i++)
        FUNCTION(TextureViewRelease)(resources[i].entry.textureView);
    for (size_t i = 0; i < SAMPLERS; i++)
        FUNCTION(SamplerRelease)(resources[TEXTURES + i].entry.sampler);
    for (WGPUBindGroupLayout layout : layout_objects) FUNCTION(BindGroupLayoutRelease)(layout);
    FUNCTION(BufferRelease)(buffer);
}

void Scene::add_layouts() {
    std::vector<WGPUBindGroupLayoutEntry> entries(shape.bindings);
    std::vector<uint32_t> bindings(shape.bindings);
    const size_t last = shape.bindings - 1;
    for (uint32_t i = 0; i <= last; i++) {
        entries[i].binding = bindings[i] = i;
        entries[i].visibility = WGPUShaderStage_Fragment;
        if (i == (shape.shared_prefix ? last : 0))
            entries[i].buffer.type = WGPUBufferBindingType_Uniform;
        else if (i == 0 || i == last) entries[i].sampler.type = WGPUSamplerBindingType_Filtering;
        else
            entries[i].texture = {nullptr, WGPUTextureSampleType_Float, WGPUTextureViewDimension_2D,
                                  false};
    }
    for (size_t i = 0; i < shape.layouts; i++) {
        // A device may answer equal descriptors with one layout.
        entries[shape.shared_prefix ? last : 0].buffer.minBindingSize = RANGE_SIZE - 4 * i;
        const WGPUBindGroupLayoutDescriptor descriptor = {
            nullptr, {}, entries.size(), entries.data()};
        layout_objects.push_back(FUNCTION(DeviceCreateBindGroupLayout)(device.handle, &descriptor));
        layouts.push_back(
            bc_import_layout(cache, layout_objects[i], bindings.data(), bindings.size()));
        CHECK(layouts[i]);
    }
}

void Scene::add_resources() {
    const size_t ranges = (shape.groups + shape.groups_per_range - 1) / shape.groups_per_range;
    resources.resize(TEXTURES + SAMPLERS + ranges);
    for (size_t i = 0; i < TEXTURES; i++) {
        auto &[id, entry] = resources[i];
        entry.textureView = device.texture_view(i);
        CHECK(id = bc_register_texture_view(cache, entry.textureView));
    }
    for (size_t i = 0; i < SAMPLERS; i++) {
        auto &[id, entry] = resources[TEXTURES + i];
        WGPUSamplerDescriptor descriptor = WGPU_SAMPLER_DESCRIPTOR_INIT;
        descriptor.lodMaxClamp = 1 + i;
        entry.sampler = FUNCTION(DeviceCreateSampler)(device.handle, &descriptor);
        CHECK(id = bc_register_sampler(cache, entry.sampler));
    }
    buffer = device.uniform_buffer(ranges * RANGE_STRIDE);
    CHECK(buffer_id = bc_register_buffer(cache, buffer));
    for (size_t i = 0; i < ranges; i++) renew_range(i);
}

void Scene::renew_range(size_t index) {
    auto &[id, entry] = resources[TEXTURES + SAMPLERS + index];
    entry = {nullptr, 0, buffer, index * RANGE_STRIDE, RANGE_SIZE, nullptr, nullptr};
    CHECK(id = bc_buffer_range(cache, buffer_id, entry.offset, entry.size));
}

void Scene::choose_parts() {
    const size_t count = shape.bindings;
    parts.resize(shape.groups * count);
    uint64_t material = 0;
    for (size_t group = 0; group < shape.groups; group++) {
        const size_t variant = group % shape.groups_per_range;
        if (variant == 0 && !shape.shared_materials)
            material = shape.shared_prefix ? random() % MATERIALS : random();
        std::minstd_rand of_material(material + 1);
        uint32_t *part = &parts[group * count];
        for (size_t i = 1; i < count - 1; i++) part[i] = (of_material() / 7 + variant) % TEXTURES;
        part[0] = TEXTURES + SAMPLERS + group / shape.groups_per_range;
        part[count - 1] = TEXTURES + material % SAMPLERS;
        if (shape.shared_prefix) std::swap(part[0], part[count - 1]);
    }
}

void Scene::write_key(uint32_t group, uint64_t *key) const {
    key[0] = layouts[layout_of[group]];
    for (size_t i = 0; i < shape.bindings; i++)
        key[1 + i] = resources[parts[group * shape.bindings + i]].id;
}

WGPUBindGroupDescriptor Scene::describe(uint32_t group, WGPUBindGroupEntry *entries) const {
    for (uint32_t i = 0; i < shape.bindings; i++) {
        entries[i] = resources[parts[group * shape.bindings + i]].entry;
        entries[i].binding = i;
    }
    return {nullptr, {}, layout_objects[layout_of[group]], shape.bindings, entries};
}

WGPUBindGroup Scene::create(uint32_t group) const {
    WGPUBindGroupEntry entries[MOST_BINDINGS];
    const WGPUBindGroupDescriptor descriptor = describe(group, entries);
    return create_group(device.handle, &descriptor);
}

WGPUBindGroup Scene::get(uint32_t group) const {
    uint64_t key[1 + MOST_BINDINGS];
    write_key(group, key);
    WGPUBindGroup made = bc_get_bind_group(cache, key[0], key + 1, shape.bindings);
    CHECK(made);
    return made;
}

void Scene::check(uint32_t group, WGPUBindGroup made) const {
    WGPUBindGroupEntry entries[MOST_BINDINGS];
    CHECK(made);
    REQUIRE(device.fingerprint_of(made) == fingerprint(describe(group, entries)));
}

bc_cache_stats Scene::stats() const {
    bc_cache_stats stats = {};
    stats.size = sizeof stats;
    CHECK_OK(bc_stats(cache, &stats));
    return stats;
}

std::vector<uint32_t> Scene::shuffled(size_t count) {
    std::vector<uint32_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), random);
    return order;
}
