// A program's pipeline that draws points to an RGBA8 target.
#pragma once

#include "device.h"

inline bc_pipeline point_pipeline(bc_cache *cache, bc_program program,
                                  const bc_vertex_buffer_layout *vertices = nullptr) {
    bc_color_target_state target = {};
    target.format = BC_TEXTURE_FORMAT_RGBA8_UNORM;
    target.write_mask = BC_COLOR_WRITE_MASK_ALL;
    bc_fragment_state fragment = {};
    fragment.target_count = 1;
    fragment.targets = &target;
    bc_render_pipeline_descriptor descriptor = {};
    descriptor.vertex.buffer_count = vertices ? 1 : 0;
    descriptor.vertex.buffers = vertices;
    descriptor.primitive.topology = BC_PRIMITIVE_TOPOLOGY_POINT_LIST;
    descriptor.fragment = &fragment;
    const bc_pipeline pipeline = bc_create_program_render_pipeline(cache, program, &descriptor);
    CHECK(pipeline);
    return pipeline;
}
