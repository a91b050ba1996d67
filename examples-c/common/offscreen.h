// Short forms of the calls that make resources and pipelines without webgpu.h. For C99.
#ifndef EXAMPLES_OFFSCREEN_H
#define EXAMPLES_OFFSCREEN_H

#include "bindcache.h"
#include "check.h"

static inline bc_string_view text(const char *string) {
    return (bc_string_view){string, BC_STRLEN};
}

// A buffer that can be written to, filled from `contents` unless that is NULL.
static inline bc_resource make_buffer(bc_cache *cache, const char *label, bc_buffer_usage usage,
                                      size_t size, const void *contents) {
    bc_buffer_descriptor descriptor = {
        .label = text(label), .usage = usage | BC_BUFFER_USAGE_COPY_DST, .size = size};
    bc_resource buffer = bc_create_buffer(cache, &descriptor);
    CHECK(buffer);
    if (contents) CHECK_OK(bc_write_buffer(cache, buffer, 0, contents, size));
    return buffer;
}

// A square RGBA8 texture to sample.
static inline bc_resource make_texture(bc_cache *cache, const char *label, uint32_t side,
                                       const void *rgba) {
    bc_texture_descriptor descriptor = {
        .label = text(label),
        .usage = BC_TEXTURE_USAGE_TEXTURE_BINDING | BC_TEXTURE_USAGE_COPY_DST,
        .size = {side, side, 1},
        .format = BC_TEXTURE_FORMAT_RGBA8_UNORM};
    bc_resource texture = bc_create_texture(cache, &descriptor);
    CHECK(texture);
    CHECK_OK(bc_write_texture(cache, texture, 0, rgba, (size_t)side * side * 4));
    return texture;
}

// A texture to draw to. With one sample it can be read back.
static inline bc_resource make_target(bc_cache *cache, uint32_t width, uint32_t height,
                                      bc_texture_format format, uint32_t samples) {
    bc_texture_descriptor descriptor = {
        .usage = BC_TEXTURE_USAGE_RENDER_ATTACHMENT | (samples == 1 ? BC_TEXTURE_USAGE_COPY_SRC : 0),
        .size = {width, height, 1},
        .format = format,
        .sample_count = samples};
    bc_resource target = bc_create_texture(cache, &descriptor);
    CHECK(target);
    return target;
}

static inline bc_layout make_layout(bc_cache *cache, const char *label,
                                    const bc_bind_group_layout_entry *entries, size_t count) {
    bc_bind_group_layout_descriptor descriptor = {
        .label = text(label), .entry_count = count, .entries = entries};
    bc_layout layout = bc_create_layout(cache, &descriptor);
    CHECK(layout);
    return layout;
}

// A pipeline from the entry points `vs` and `fs`, up to four layouts, one colour target, and the
// rest of `descriptor`. It is kept until the cache is destroyed.
static inline WGPURenderPipeline make_pipeline(bc_cache *cache, const char *wgsl,
                                               const bc_layout *layouts, size_t layout_count,
                                               bc_color_target_state target,
                                               bc_render_pipeline_descriptor descriptor) {
    bc_shader_source_wgsl source = {{NULL, BC_STYPE_SHADER_SOURCE_WGSL}, text(wgsl)};
    bc_shader_module_descriptor shader = {.next_in_chain = &source.chain};
    WGPUShaderModule module = bc_get_shader_module(cache, &shader);
    CHECK(module);

    WGPUBindGroupLayout groups[4];
    REQUIRE(layout_count <= 4);
    for (size_t i = 0; i < layout_count; i++) CHECK(groups[i] = bc_layout_object(cache, layouts[i]));
    bc_pipeline_layout_descriptor layout = {.bind_group_layout_count = layout_count,
                                            .bind_group_layouts = groups};
    CHECK(descriptor.layout = bc_get_pipeline_layout(cache, &layout));

    target.write_mask = BC_COLOR_WRITE_MASK_ALL;
    bc_fragment_state fragment = {
        .module = module, .entry_point = text("fs"), .target_count = 1, .targets = &target};
    descriptor.vertex.module = module;
    descriptor.vertex.entry_point = text("vs");
    descriptor.fragment = &fragment;
    descriptor.multisample.mask = UINT32_MAX;
    if (!descriptor.multisample.count) descriptor.multisample.count = 1;
    WGPURenderPipeline pipeline = bc_get_render_pipeline(cache, &descriptor);
    CHECK(pipeline);
    CHECK(bc_keep(cache, pipeline));
    return pipeline;
}

static inline bc_cache_stats read_stats(const bc_cache *cache) {
    bc_cache_stats stats = {.size = sizeof stats};
    CHECK_OK(bc_stats(cache, &stats));
    return stats;
}

#endif
