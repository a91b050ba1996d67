// 10,000 moving objects on the built-in device, each drawn with three bind groups: the frame's, its
// material's and its own. The scene is drawn in five ways, which must give the same pixels.
#define _POSIX_C_SOURCE 199309L
#include <string.h>
#include <time.h>

#include "common/offscreen.h"
#include "common/png.h"
#include "world.h"

enum { WIDTH = 1280 / SHRINK, HEIGHT = 720 / SHRINK, SAMPLES = 4, STRIDE = 256 };
enum { FRAMES = 8, UNCACHED_FRAMES = 2, STREAMED = 2, STREAM_OUT = 2, STREAM_IN = 4 };

typedef enum { LOOKUP, RETAINED, BUNDLE, ARRAY, UNCACHED, WAY_COUNT } way;
static const char *const WAYS[] = {"lookup", "retained", "bundle", "array", "uncached"};

// One bind group of the scene, and what each way needs to get it.
typedef struct {
    bc_layout layout;
    size_t count;
    bc_resource resources[3];
    bc_binding binding;
    WGPUBindGroupLayout layout_object;
    bc_bind_group_entry entries[3];
} group;

static bc_cache *cache;
static bc_resource object_buffer, blank_texture;
static bc_render_targets targets = {.size = sizeof targets};
static WGPURenderPipeline pipeline;
static group frame_group, material_groups[MATERIALS], object_groups[OBJECTS];
static uint64_t ids[OBJECTS];
// The draws, sorted by material as an engine would.
static uint64_t objects_drawn[OBJECTS], materials[OBJECTS];
static bc_bundle bundle;
static bc_pipeline array_pipeline;
static bc_name object_name, pattern_name;

static WGPUBindGroup get(const group *group, way way) {
    if (way == LOOKUP) return bc_get_bind_group(cache, group->layout, group->resources, group->count);
    if (way == RETAINED) return bc_binding_group(cache, group->binding);
    // The built-in device has no call that goes around the cache, so each group is forgotten as soon
    // as it is made, and the next draw must make it again.
    bc_bind_group_descriptor descriptor = {
        .layout = group->layout_object, .entry_count = group->count, .entries = group->entries};
    WGPUBindGroup made = bc_get_described_bind_group(cache, &descriptor);
    CHECK_OK(bc_forget(cache, group->entries[0].buffer));
    return made;
}

static void draw_one_by_one(bc_pass pass, way way) {
    CHECK_OK(bc_pass_set_pipeline(cache, pass, pipeline));
    for (int row = 0; row < OBJECTS; row++) {
        const group *groups[] = {&frame_group, &material_groups[materials[row]], &object_groups[objects_drawn[row]]};
        for (uint32_t index = 0; index < 3; index++) {
            WGPUBindGroup bind_group = get(groups[index], way);
            CHECK(bind_group);
            CHECK_OK(bc_pass_set_bind_group(cache, pass, index, bind_group, NULL, 0));
        }
        CHECK_OK(bc_pass_draw(cache, pass, PILLAR_VERTICES, 1, 0, 0));
    }
}

static void draw(way way) {
    bc_pass pass = bc_begin_render_pass(cache, &targets);
    const bc_draw pillar = {.size = sizeof pillar, .count = PILLAR_VERTICES};
    if (way == BUNDLE) CHECK_OK(bc_pass_execute_bundle(cache, pass, bundle));
    else if (way == ARRAY) CHECK_OK(bc_pass_draw_objects(cache, pass, array_pipeline, 0, materials, objects_drawn, OBJECTS, &pillar, 1));
    else draw_one_by_one(pass, way);
    CHECK_OK(bc_pass_submit(cache, pass));
    CHECK_OK(bc_end_frame(cache));
}

static void upload_objects(const object_data *objects, way way) {
    if (way == ARRAY) {
        CHECK_OK(bc_provide_bytes_list(cache, object_name, ids, OBJECTS, objects, sizeof *objects));
        return;
    }
    static uint8_t bytes[OBJECTS][STRIDE];
    for (int object = 0; object < OBJECTS; object++) memcpy(bytes[object], &objects[object], sizeof *objects);
    CHECK_OK(bc_write_buffer(cache, object_buffer, 0, bytes, sizeof bytes));
}

static bc_resource load_texture(int material) {
    uint8_t rgba[TEXTURE_SIDE * TEXTURE_SIDE * 4];
    paint(material, rgba);
    return make_texture(cache, "pattern", TEXTURE_SIDE, rgba);
}

static void set_texture(group *material, bc_resource texture) {
    material->resources[1] = texture;
    material->entries[1].texture_view = bc_resource_object(cache, texture);
    CHECK_OK(bc_binding_set(cache, material->binding, 1, texture));
    CHECK_OK(bc_provide_resource(cache, pattern_name, (uint64_t)(material - material_groups), texture));
}

// One material's texture leaves memory and comes back. The release is all that the cache needs.
static void stream(int frame) {
    group *material = &material_groups[STREAMED];
    if (frame == STREAM_OUT) {
        CHECK_OK(bc_release(cache, material->resources[1]));
        set_texture(material, blank_texture);
    }
    if (frame == STREAM_IN) set_texture(material, load_texture(STREAMED));
}

// A group of a uniform range, and of a texture and a sampler unless those are 0.
static group make_group(bc_layout layout, bc_resource uniforms, bc_resource texture, bc_resource sampler) {
    group group = {.layout = layout, .count = texture ? 3 : 1, .resources = {uniforms, texture, sampler}};
    CHECK(group.binding = bc_create_binding(cache, layout, group.resources, group.count));
    bc_buffer_slice slice = {.size = sizeof slice};
    CHECK_OK(bc_resource_slice(cache, uniforms, &slice));
    group.layout_object = bc_layout_object(cache, layout);
    group.entries[0] = (bc_bind_group_entry){.buffer = slice.buffer, .offset = slice.offset, .size = slice.length};
    if (texture) {
        group.entries[1] = (bc_bind_group_entry){.binding = 1, .texture_view = bc_resource_object(cache, texture)};
        group.entries[2] = (bc_bind_group_entry){.binding = 2, .sampler = bc_resource_object(cache, sampler)};
    }
    return group;
}

// A row for each object, with the three retained bindings that it has anyway.
static void build_bundle(bc_texture_format color, bc_texture_format depth) {
    bc_bundle_config config = {
        .size = sizeof config, .color_formats = {color}, .depth_stencil_format = depth, .sample_count = SAMPLES};
    CHECK(bundle = bc_create_bundle(cache, &config));
    for (uint32_t i = 0; i < OBJECTS; i++) {
        bc_bundle_row row = {
            .size = sizeof row, .count = PILLAR_VERTICES, .pipeline = pipeline,
            .bindings = {frame_group.binding, material_groups[materials[i]].binding, object_groups[objects_drawn[i]].binding}};
        CHECK_OK(bc_bundle_set_rows(cache, bundle, i, &row, 1));
    }
}

// The same resources by name, for a shader that has the objects in an array.
static void build_array(bc_texture_format color, bc_render_pipeline_descriptor descriptor) {
    const char *wgsl = SHADER("var<storage> objects: array<Object>", "objects[i]");
    bc_program program = bc_create_program(cache, wgsl, BC_STRLEN, "pillars");
    bc_color_target_state target = {.format = color, .write_mask = BC_COLOR_WRITE_MASK_ALL};
    descriptor.fragment = &(bc_fragment_state){.target_count = 1, .targets = &target};
    descriptor.multisample.mask = UINT32_MAX;
    CHECK(array_pipeline = bc_create_program_render_pipeline(cache, program, &descriptor));
    CHECK(object_name = bc_get_name(cache, program, "objects", BC_REUSE_PER_OBJECT));
    CHECK(pattern_name = bc_get_name(cache, program, "pattern", BC_REUSE_PER_MATERIAL));
    CHECK_OK(bc_provide_resource(cache, bc_get_name(cache, program, "frame", BC_REUSE_PER_FRAME), 0, frame_group.resources[0]));
    const char *const names[] = {"color", "pattern", "linear"};
    for (int slot = 0; slot < 3; slot++) {
        bc_name name = bc_get_name(cache, program, names[slot], BC_REUSE_PER_MATERIAL);
        for (uint64_t i = 0; i < MATERIALS; i++) CHECK_OK(bc_provide_resource(cache, name, i, material_groups[i].resources[slot]));
    }
}

static void build_scene(void) {
    const bc_shader_stage vertex = BC_SHADER_STAGE_VERTEX, fragment = BC_SHADER_STAGE_FRAGMENT;
    const bc_buffer_binding_layout uniform = {.type = BC_BUFFER_BINDING_TYPE_UNIFORM};
    const bc_bind_group_layout_entry per_frame[] = {{.visibility = vertex | fragment, .buffer = uniform}};
    const bc_bind_group_layout_entry per_object[] = {{.visibility = vertex, .buffer = uniform}};
    const bc_bind_group_layout_entry per_material[] = {
        {.binding = 0, .visibility = fragment, .buffer = uniform},
        {.binding = 1, .visibility = fragment, .texture.sample_type = BC_TEXTURE_SAMPLE_TYPE_FLOAT},
        {.binding = 2, .visibility = fragment, .sampler.type = BC_SAMPLER_BINDING_TYPE_FILTERING}};
    const bc_layout layouts[] = {make_layout(cache, "frame", per_frame, 1),
                                 make_layout(cache, "material", per_material, 3),
                                 make_layout(cache, "object", per_object, 1)};

    frame_data view = camera((float)WIDTH / HEIGHT);
    frame_group = make_group(layouts[0], make_buffer(cache, "camera", BC_BUFFER_USAGE_UNIFORM, sizeof view, &view), 0, 0);

    bc_sampler_descriptor linear = {.address_mode_v = BC_ADDRESS_MODE_REPEAT,
                                    .mag_filter = BC_FILTER_MODE_LINEAR,
                                    .min_filter = BC_FILTER_MODE_LINEAR};
    bc_resource sampler = bc_create_sampler(cache, &linear);
    blank_texture = make_texture(cache, "blank", 1, "\xc0\xc0\xc0\xff");
    for (int i = 0; i < MATERIALS; i++) {
        material_data data = material(i);
        bc_resource color = make_buffer(cache, "color", BC_BUFFER_USAGE_UNIFORM, sizeof data, &data);
        material_groups[i] = make_group(layouts[1], color, load_texture(i), sampler);
    }

    object_buffer = make_buffer(cache, "objects", BC_BUFFER_USAGE_UNIFORM, OBJECTS * STRIDE, NULL);
    for (int i = 0; i < OBJECTS; i++) {
        bc_resource range = bc_buffer_range(cache, object_buffer, (uint64_t)i * STRIDE, sizeof(object_data));
        object_groups[i] = make_group(layouts[2], range, 0, 0);
        ids[i] = (uint64_t)i;
    }
    for (int material = 0, row = 0; material < MATERIALS; material++)
        for (int i = 0; i < OBJECTS; i++)
            if (material_of(i) == material) objects_drawn[row] = ids[i], materials[row++] = (uint64_t)material;

    const bc_texture_format format = BC_TEXTURE_FORMAT_RGBA8_UNORM_SRGB;
    bc_depth_stencil_state depth = {.format = BC_TEXTURE_FORMAT_DEPTH32_FLOAT,
                                    .depth_write_enabled = BC_OPTIONAL_BOOL_TRUE,
                                    .depth_compare = BC_COMPARE_FUNCTION_LESS};
    const bc_render_pipeline_descriptor state = {
        .primitive.cull_mode = BC_CULL_MODE_BACK, .depth_stencil = &depth, .multisample.count = SAMPLES};
    pipeline = make_pipeline(cache, SHADER("var<uniform> objects: Object", "objects"), layouts, 3,
                             (bc_color_target_state){.format = format}, state);
    build_bundle(format, depth.format);
    build_array(format, state);
    targets.colors[0] = make_target(cache, WIDTH, HEIGHT, format, SAMPLES);
    targets.resolves[0] = make_target(cache, WIDTH, HEIGHT, format, 1);
    targets.depth = make_target(cache, WIDTH, HEIGHT, depth.format, SAMPLES);
    memcpy(targets.clear_color, HAZE, sizeof HAZE);
}

// This thread's CPU time, without the threads in which a software driver draws.
static double cpu_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

// Draws up to the last frame of the animation, and returns the CPU time of the quickest frame.
static double animate(way way, int first_frame, uint8_t *pixels) {
    double quickest = INFINITY;
    for (int frame = first_frame; frame < FRAMES; frame++) {
        stream(frame);
        static object_data objects[OBJECTS];
        for (int object = 0; object < OBJECTS; object++) objects[object] = object_at(object, 0.1f * (float)frame);
        double start = cpu_milliseconds();
        upload_objects(objects, way);
        draw(way);
        double time = cpu_milliseconds() - start;
        quickest = fmin(quickest, time);
        CHECK_OK(bc_read_texture(cache, targets.resolves[0], pixels, WIDTH * HEIGHT * 4));

        bc_cache_stats stats = read_stats(cache);
        printf("%-9s %5.0f %8.0f %8.0f %9.0f %8.0f %11.0f %6.0f %8.1f\n", WAYS[way],
               (double)stats.frames_ended, (double)stats.frame_lookups, (double)stats.frame_hits,
               (double)stats.frame_fast_hits, (double)stats.frame_created,
               (double)stats.frame_invalidated, (double)stats.live_bind_groups, time);
    }
    return quickest;
}

int main(void) {
    static uint8_t pixels[WAY_COUNT][WIDTH * HEIGHT * 4];
    CHECK(cache = bc_create(NULL));
    CHECK_OK(bc_explain_misses(cache, 1));
    build_scene();
    printf("%d objects on %s\n\n", OBJECTS, bc_get_adapter_name(cache));
    printf("way       frame  lookups     hits fast hits  created invalidated   live   CPU ms\n");

    double lookup = animate(LOOKUP, 0, pixels[LOOKUP]);
    REQUIRE(read_stats(cache).frame_created == 0);
    double retained = animate(RETAINED, 0, pixels[RETAINED]);
    bc_cache_stats steady = read_stats(cache);
    REQUIRE(steady.frame_fast_hits >= steady.frame_lookups * 95 / 100);
    REQUIRE(strcmp(bc_get_advice(cache), "") == 0);
    CHECK_OK(bc_explain_misses(cache, 0));
    double bundled = animate(BUNDLE, 0, pixels[BUNDLE]);
    REQUIRE(read_stats(cache).frame_chunks_recorded == 0);
    double merged = animate(ARRAY, 0, pixels[ARRAY]);
    const bc_cache_stats arrayed = read_stats(cache);
    REQUIRE(arrayed.frame_draws_asked == OBJECTS && arrayed.frame_draws_issued == MATERIALS);
    double uncached = animate(UNCACHED, FRAMES - UNCACHED_FRAMES, pixels[UNCACHED]);
    REQUIRE(read_stats(cache).frame_created == 3 * OBJECTS);

    for (int way = 0; way < UNCACHED; way++) REQUIRE(memcmp(pixels[way], pixels[UNCACHED], sizeof pixels[0]) == 0);
    const uint8_t *middle = &pixels[LOOKUP][(HEIGHT / 2 * WIDTH + WIDTH / 2) * 4];
    REQUIRE(memcmp(middle, pixels[LOOKUP], 4) != 0);
    write_png("target/demo.png", pixels[LOOKUP], WIDTH, HEIGHT);

    printf("\nCPU time of the quickest frame, upload, encoding and submission included:\n");
    printf("  every group made at every draw  %7.1f ms\n", uncached);
    printf("  bc_get_bind_group               %7.1f ms  (%.1fx)\n", lookup, uncached / lookup);
    printf("  bc_binding_group                %7.1f ms  (%.1fx)\n", retained, uncached / retained);
    printf("  a bundle                        %7.1f ms  (%.1fx)\n", bundled, uncached / bundled);
    printf("  an object array, in %2.0f draws    %7.1f ms  (%.1fx)\n", (double)arrayed.frame_draws_issued, merged, uncached / merged);
    printf("All five drew the same pixels, which are in target/demo.png\n");
    bc_destroy(cache);
    return 0;
}
