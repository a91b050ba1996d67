// Binding by name: two shaders keep the same data at different groups, and neither the indices nor
// a layout nor a uniform buffer appears below. One shader is reloaded while the data stays.
#include <string.h>

#include "bindcache.h"
#include "common/offscreen.h"
#include "common/png.h"

#define DECLARATIONS(camera, material, object)                                     \
    "struct Camera { scale: vec2f }\n"                                             \
    "struct Material { color: vec4f }\n"                                           \
    "struct Object { position: vec2f }\n"                                          \
    "@group(" #camera ") @binding(0) var<uniform> camera: Camera;\n"               \
    "@group(" #material ") @binding(0) var<uniform> material: Material;\n"         \
    "@group(" #object ") @binding(0) var<uniform> object: Object;\n"               \
    "@vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {\n" \
    "    let corner = vec2f(vec2(i & 1, i >> 1)) * 1.6 - 0.8;\n"                   \
    "    return vec4((object.position + corner) * camera.scale, 0, 1);\n"          \
    "}\n"
#define SHADE(color) "@fragment fn fs() -> @location(0) vec4f { return " color "; }\n"

static const char PLAIN[] = DECLARATIONS(0, 1, 2) SHADE("material.color");
static const char INVERTED[] = DECLARATIONS(99, 0, 5) SHADE("vec4(1 - material.color.rgb, 1)");
static const char MISTYPED[] = DECLARATIONS(99, 0, 5) SHADE("material.colour");
static const char ROTATED[] = DECLARATIONS(1, 2, 0) SHADE("material.color.brga");

enum { OBJECTS = 4, CELL = 64, WIDTH = OBJECTS * CELL, CAMERA = 1, RED = 1, GREEN = 2 };

typedef struct draw {
    bc_pipeline pipeline;
    uint64_t material;
} draw;

static uint8_t pixels[CELL][WIDTH][4];

static bc_pipeline pipeline_of(bc_cache *cache, bc_program program) {
    bc_color_target_state target = {.format = BC_TEXTURE_FORMAT_RGBA8_UNORM,
                                    .write_mask = BC_COLOR_WRITE_MASK_ALL};
    bc_fragment_state fragment = {.target_count = 1, .targets = &target};
    bc_render_pipeline_descriptor descriptor = {
        .primitive = {.topology = BC_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP}, .fragment = &fragment};
    bc_pipeline pipeline = bc_create_program_render_pipeline(cache, program, &descriptor);
    CHECK(pipeline);
    return pipeline;
}

static void provide_scene(bc_cache *cache, bc_program program) {
    bc_name camera, material, object;
    CHECK(camera = bc_get_name(cache, program, "camera", BC_REUSE_PER_FRAME));
    CHECK(material = bc_get_name(cache, program, "Material", BC_REUSE_PER_MATERIAL));
    CHECK(object = bc_get_name(cache, program, "object", BC_REUSE_PER_OBJECT));

    const float scale[2] = {1.0f / OBJECTS, 1}, red[4] = {1, 0, 0, 1}, green[4] = {0, 1, 0, 1};
    CHECK_OK(bc_provide_bytes(cache, camera, CAMERA, scale, sizeof scale));
    CHECK_OK(bc_provide_bytes(cache, material, RED, red, sizeof red));
    CHECK_OK(bc_provide_bytes(cache, material, GREEN, green, sizeof green));
    for (int id = 0; id < OBJECTS; id++) {
        const float position[2] = {(float)(2 * id + 1 - OBJECTS), 0};
        CHECK_OK(bc_provide_bytes(cache, object, (uint64_t)id, position, sizeof position));
    }
}

// Draws the first `count` objects, and returns how many bind groups were set.
static int draw_frame(bc_cache *cache, bc_resource target, const draw *draws, int count) {
    bc_render_targets targets = {
        .size = sizeof targets, .colors = {target}, .clear_color = {0, 0, 0, 1}};
    bc_pass pass = bc_begin_render_pass(cache, &targets);
    CHECK(pass);
    for (int id = 0; id < count; id++) {
        const draw *next = &draws[id];
        CHECK_OK(bc_pass_bind(cache, pass, next->pipeline, CAMERA, next->material, (uint64_t)id));
        CHECK_OK(bc_pass_draw(cache, pass, 4, 1, 0, 0));
    }
    CHECK_OK(bc_pass_submit(cache, pass));
    CHECK_OK(bc_read_texture(cache, target, pixels, sizeof pixels));
    CHECK_OK(bc_end_frame(cache));
    return (int)read_stats(cache).frame_set_calls;
}

static int shows(int object, uint8_t red, uint8_t green, uint8_t blue) {
    const uint8_t color[4] = {red, green, blue, 255};
    return memcmp(pixels[CELL / 2][object * CELL + CELL / 2], color, sizeof color) == 0;
}

int main(void) {
    bc_cache *cache;
    bc_program plain, effect;
    CHECK(cache = bc_create(NULL));
    CHECK(plain = bc_create_program(cache, PLAIN, BC_STRLEN, "plain.wgsl"));
    CHECK(effect = bc_create_program(cache, INVERTED, BC_STRLEN, "effect.wgsl"));
    provide_scene(cache, plain);

    uint32_t index;
    CHECK_OK(bc_program_group_index(cache, effect, "camera", &index));
    printf("effect.wgsl declares its camera in group 99; it is at index %u\n", (unsigned)index);
    REQUIRE(index == 2);

    bc_resource target = make_target(cache, WIDTH, CELL, BC_TEXTURE_FORMAT_RGBA8_UNORM, 1);
    bc_pipeline first = pipeline_of(cache, plain), second = pipeline_of(cache, effect);
    const draw draws[OBJECTS] = {{first, RED}, {first, RED}, {first, GREEN}, {second, GREEN}};

    int one = draw_frame(cache, target, draws, 1);
    int two = draw_frame(cache, target, draws, 2);
    int three = draw_frame(cache, target, draws, 3);
    printf("groups set: %d at first, %d for a new object, %d for a new object and material\n",
           one, two - one, three - two);
    REQUIRE(one == 3 && two - one == 1 && three - two == 2);

    REQUIRE(bc_program_reload(cache, effect, MISTYPED, BC_STRLEN) == BC_ERROR_SHADER);
    printf("a bad reload changes nothing: %s\n", bc_last_error());
    draw_frame(cache, target, draws, OBJECTS);
    REQUIRE(shows(0, 255, 0, 0) && shows(1, 255, 0, 0) && shows(2, 0, 255, 0));
    REQUIRE(shows(3, 255, 0, 255));

    CHECK_OK(bc_program_reload(cache, effect, ROTATED, BC_STRLEN));
    draw_frame(cache, target, draws, OBJECTS);
    REQUIRE(shows(2, 0, 255, 0) && shows(3, 0, 0, 255));
    write_png("target/by-name.png", pixels, WIDTH, CELL);
    printf("a good reload moved every group and kept the data: see target/by-name.png\n");

    bc_destroy(cache);
    return 0;
}
