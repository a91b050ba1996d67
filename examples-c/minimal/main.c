// The shortest useful program: 3,000 draws' worth of lookups make one bind group.

#include <stdio.h>

#include <bindcache.h>

static int fail(void) {
    fprintf(stderr, "%s\n", bc_last_error());
    return 1;
}

int main(void) {
    bc_cache *cache = bc_create(NULL); // or bc_attach, for an engine's own device
    if (!cache) return fail();

    bc_layout layout = bc_create_layout(cache, &(bc_bind_group_layout_descriptor){
        .entry_count = 1,
        .entries = &(bc_bind_group_layout_entry){
            .visibility = BC_SHADER_STAGE_VERTEX, .buffer.type = BC_BUFFER_BINDING_TYPE_UNIFORM}});
    bc_resource camera = bc_create_buffer(
        cache, &(bc_buffer_descriptor){.usage = BC_BUFFER_USAGE_UNIFORM, .size = 64});
    if (!layout || !camera) return fail();

    for (int frame = 0; frame < 3; frame++) {
        for (int draw = 0; draw < 1000; draw++) {
            WGPUBindGroup group = bc_get_bind_group(cache, layout, &camera, 1); // set it and draw
            if (!group) return fail();
        }
        if (bc_end_frame(cache) != BC_OK) return fail();
    }

    bc_cache_stats stats = {.size = sizeof stats};
    if (bc_stats(cache, &stats) != BC_OK) return fail();
    printf("bind groups created: %d\n", (int)stats.total_created);
    bc_destroy(cache);
    return stats.total_created != 1;
}
