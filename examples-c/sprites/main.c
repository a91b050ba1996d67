// 4,096 sprites from 64 textures. Sprites are drawn in order, and a batch ends only when it would
// need more textures than its group holds, so each draw covers many textures.
#include <string.h>

#include "common/offscreen.h"
#include "common/png.h"

enum { COLUMNS = 64, SPRITES = COLUMNS * COLUMNS, SIDE = 8, PIXELS = COLUMNS * SIDE };
enum { TEXTURES = 64, CAPACITY = 16, FRAMES = 3 };

// A sprite's instance number is its place in the grid; its one attribute is its pair in the batch.
static const char SHADER[] =
    "struct Point {\n"
    "  @builtin(position) clip: vec4f, @location(0) uv: vec2f,\n"
    "  @location(1) @interpolate(flat) pair: u32,\n"
    "}\n"
    "@vertex fn vs(@builtin(vertex_index) corner: u32, @builtin(instance_index) sprite: u32,\n"
    "              @location(0) pair: u32) -> Point {\n"
    "  let uv = vec2f(vec2(corner % 2, corner / 2));\n"
    "  let at = (vec2f(vec2(sprite % 64, sprite / 64)) + uv) / 32 - 1;\n"
    "  return Point(vec4f(at.x, -at.y, 0, 1), uv, pair);\n"
    "}\n"
    "@fragment fn fs(point: Point) -> @location(0) vec4f {\n"
    "  return sample_batch(point.pair, point.uv);\n"
    "}\n";

static uint8_t texels[TEXTURES][SIDE][SIDE][4];

// A mirrored figure, different in shape and colour for each texture.
static void paint(uint32_t texture) {
    const uint8_t ink[4] = {(uint8_t)(75 + texture % 4 * 60), (uint8_t)(75 + texture / 4 % 4 * 60),
                            (uint8_t)(75 + texture / 16 * 60), 255};
    const uint8_t paper[4] = {16, 18, 28, 255};
    uint32_t figure = (texture + 1) * 2654435761u >> 4;
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            int inked = x < 7 && y < 7 && figure >> (y * 4 + abs(x - 3)) & 1;
            memcpy(texels[texture][y][x], inked ? ink : paper, 4);
        }
    }
}

static int texture_of(int sprite) {
    int x = sprite % COLUMNS - COLUMNS / 2, y = sprite / COLUMNS - COLUMNS / 2;
    return (x * x + y * y) / 32 % TEXTURES;
}

// Draws every sprite, notes the pair that each uses, and returns the number of batches.
static int draw_batches(bc_cache *cache, bc_pass pass, bc_layout layout, const bc_resource *textures,
                        bc_resource sampler, uint32_t *pair_of) {
    int batches = 0;
    for (uint32_t first = 0, end = 0; first < SPRITES; first = end, batches++) {
        bc_resource pairs[2 * CAPACITY];
        uint32_t count = 0;
        for (; end < SPRITES; end++) {
            bc_resource texture = textures[texture_of((int)end)];
            uint32_t pair = 0;
            while (pair < count && pairs[2 * pair] != texture) pair++;
            if (pair == CAPACITY) break;
            if (pair == count) count++;
            pairs[2 * pair] = texture;
            pairs[2 * pair + 1] = sampler;
            pair_of[end] = pair;
        }
        WGPUBindGroup group = bc_get_texture_batch(cache, layout, pairs, count);
        CHECK(group);
        CHECK_OK(bc_pass_set_bind_group(cache, pass, 0, group, NULL, 0));
        CHECK_OK(bc_pass_draw(cache, pass, 4, end - first, 0, first));
    }
    return batches;
}

static WGPURenderPipeline make_sprite_pipeline(bc_cache *cache, bc_layout layout) {
    static char wgsl[16384];
    const char *declarations = bc_get_texture_batch_wgsl(CAPACITY, 0);
    CHECK(declarations);
    REQUIRE(snprintf(wgsl, sizeof wgsl, "%s%s", declarations, SHADER) < (int)sizeof wgsl);
    bc_vertex_attribute pair = {.format = BC_VERTEX_FORMAT_UINT32};
    bc_vertex_buffer_layout instances = {
        .step_mode = BC_VERTEX_STEP_MODE_INSTANCE, .array_stride = 4, .attribute_count = 1, .attributes = &pair};
    bc_render_pipeline_descriptor descriptor = {.vertex = {.buffer_count = 1, .buffers = &instances},
                                                .primitive.topology = BC_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP};
    bc_color_target_state target = {.format = BC_TEXTURE_FORMAT_RGBA8_UNORM};
    return make_pipeline(cache, wgsl, &layout, 1, target, descriptor);
}

int main(void) {
    static uint32_t pair_of[SPRITES];
    static uint8_t pixels[PIXELS][PIXELS][4];
    bc_cache *cache = bc_create(NULL);
    CHECK(cache);

    bc_resource textures[TEXTURES];
    for (uint32_t i = 0; i < TEXTURES; i++) {
        paint(i);
        textures[i] = make_texture(cache, "sprite", SIDE, texels[i]);
    }
    bc_resource sampler = bc_create_sampler(cache, &(bc_sampler_descriptor){.label = text("nearest")});
    bc_layout layout = bc_create_texture_batch_layout(cache, CAPACITY);
    CHECK(layout);
    WGPURenderPipeline pipeline = make_sprite_pipeline(cache, layout);
    bc_resource instances = make_buffer(cache, "pairs", BC_BUFFER_USAGE_VERTEX, sizeof pair_of, NULL);
    bc_render_targets targets = {
        .size = sizeof targets, .colors = {make_target(cache, PIXELS, PIXELS, BC_TEXTURE_FORMAT_RGBA8_UNORM, 1)}};

    for (int frame = 1; frame <= FRAMES; frame++) {
        bc_pass pass = bc_begin_render_pass(cache, &targets);
        CHECK_OK(bc_pass_set_pipeline(cache, pass, pipeline));
        CHECK_OK(bc_pass_set_vertex_buffer(cache, pass, 0, instances));
        int batches = draw_batches(cache, pass, layout, textures, sampler, pair_of);
        CHECK_OK(bc_write_buffer(cache, instances, 0, pair_of, sizeof pair_of));
        CHECK_OK(bc_pass_submit(cache, pass));
        CHECK_OK(bc_end_frame(cache));

        int created = (int)read_stats(cache).frame_created;
        printf("frame %d: %d sprites in %d batches, %d groups made\n", frame, SPRITES, batches, created);
        REQUIRE(frame == 1 || created == 0);
    }

    CHECK_OK(bc_read_texture(cache, targets.colors[0], pixels, sizeof pixels));
    for (int y = 0; y < PIXELS; y++) {
        for (int x = 0; x < PIXELS; x++) {
            int texture = texture_of(y / SIDE * COLUMNS + x / SIDE);
            REQUIRE(memcmp(pixels[y][x], texels[texture][y % SIDE][x % SIDE], 4) == 0);
        }
    }
    write_png("target/sprites.png", pixels, PIXELS, PIXELS);
    printf("Every pixel is right; they are in target/sprites.png\n");
    bc_destroy(cache);
    return 0;
}
