// Makes three mistakes on purpose, prints the cache's advice, and writes target/inspect.json.
// `python -m bindcache report target/inspect.json -o target/inspect.html` turns that into a page.
#include <string.h>

#include "common/offscreen.h"

enum { FRAMES = 120, PROPS = 200, PARTICLES = 24, SHADOWS = 60, SHADOW_PERIOD = 25, STRIDE = 256 };

static bc_cache *cache;

static void use(bc_layout layout, const bc_resource *resources, size_t count) {
    CHECK(bc_get_bind_group(cache, layout, resources, count));
}

// Equal entries would be one layout with one name, so each gets a binding number of its own.
static bc_layout uniform_layout(const char *label, uint32_t binding) {
    bc_bind_group_layout_entry entry = {
        .binding = binding, .visibility = BC_SHADER_STAGE_VERTEX, .buffer.type = BC_BUFFER_BINDING_TYPE_UNIFORM};
    return make_layout(cache, label, &entry, 1);
}

static void make_uniforms(const char *label, bc_resource *buffers, int count) {
    for (int i = 0; i < count; i++) buffers[i] = make_buffer(cache, label, BC_BUFFER_USAGE_UNIFORM, 64, NULL);
}

// A pool with gaps in it, for the report to map.
static void make_mesh_pool(void) {
    bc_pool_config config = {.size = sizeof config, .capacity = 1 << 20};
    bc_buffer_pool pool = bc_create_buffer_pool(cache, &config);
    CHECK_OK(bc_set_label(cache, pool, "meshes"));
    for (size_t i = 0; i < 40; i++) {
        bc_resource mesh = bc_buffer_pool_allocate(cache, pool, NULL, 4096 * (1 + i * 5 % 8));
        CHECK(mesh);
        if (i % 7 == 3) CHECK_OK(bc_release(cache, mesh));
    }
}

int main(void) {
    bc_config config = {.size = sizeof config, .max_idle_frames = 20};
    CHECK(cache = bc_create(&config));
    CHECK_OK(bc_explain_misses(cache, 1));

    bc_bind_group_layout_entry post_entries[] = {
        {.binding = 0, .visibility = BC_SHADER_STAGE_FRAGMENT, .texture.sample_type = BC_TEXTURE_SAMPLE_TYPE_FLOAT},
        {.binding = 1, .visibility = BC_SHADER_STAGE_FRAGMENT, .sampler.type = BC_SAMPLER_BINDING_TYPE_FILTERING}};
    bc_layout post_layout = make_layout(cache, "bloom", post_entries, 2);
    bc_layout particle_layout = uniform_layout("particles", 0);
    bc_layout shadow_layout = uniform_layout("shadow casters", 1);
    bc_layout prop_layout = uniform_layout("props", 2);

    bc_resource props[PROPS], shadows[SHADOWS];
    make_uniforms("prop", props, PROPS);
    make_uniforms("shadow caster", shadows, SHADOWS);
    make_mesh_pool();
    bc_resource ring = make_buffer(cache, "particle ring", BC_BUFFER_USAGE_UNIFORM, FRAMES * PARTICLES * STRIDE, NULL);
    bc_resource picture = make_texture(cache, "scene colour", 1, "\0\0\0\xff");

    for (int frame = 0; frame < FRAMES; frame++) {
        // No mistake: the same groups in every frame.
        for (int i = 0; i < PROPS; i++) use(prop_layout, &props[i], 1);

        // 1. Each particle's uniforms are at a new offset in each frame, so each needs a new group.
        for (int i = 0; i < PARTICLES; i++) {
            bc_resource range = bc_buffer_range(cache, ring, (uint64_t)(frame * PARTICLES + i) * STRIDE, 64);
            use(particle_layout, &range, 1);
        }

        // 2. A sampler is made where it is needed, and thrown away.
        bc_resource post[] = {picture, bc_create_sampler(cache, &(bc_sampler_descriptor){.label = text("clamp")})};
        use(post_layout, post, 2);
        CHECK_OK(bc_release(cache, post[1]));

        // 3. Shadows are drawn a little less often than groups are kept.
        if (frame % SHADOW_PERIOD == 0) {
            for (int i = 0; i < SHADOWS; i++) use(shadow_layout, &shadows[i], 1);
        }
        CHECK_OK(bc_end_frame(cache));
    }

    const char *advice = bc_get_advice(cache);
    CHECK(advice);
    fputs(advice, stdout);
    REQUIRE(strstr(advice, "layout \"particles\" differ only in the offset of binding 0"));
    REQUIRE(strstr(advice, "Binding 1 of layout \"bloom\" gets a resource that is made anew"));
    REQUIRE(strstr(advice, "layout \"shadow casters\" come back after they idle out"));
    REQUIRE(!strstr(advice, "props"));

    const char *dump = bc_dump_json(cache);
    CHECK(dump);
    FILE *file = fopen("target/inspect.json", "w");
    REQUIRE(file && fputs(dump, file) >= 0 && fclose(file) == 0);
    bc_destroy(cache);
    return 0;
}
