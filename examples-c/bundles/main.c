// A floor of 1,600 tiles in one bundle, under which a texture is replaced, a pool grows and the
// shader is reloaded. The program tells the bundle of none of that, and checks every picture.

#include <string.h>

#include "common/offscreen.h"
#include "common/png.h"

enum { GRID = 40, CELL = 16, SIDE = GRID * CELL, TILES = GRID * GRID, MATERIALS = 4, CHUNKS = 7 };

#define SHADER(color)                                                                 \
    "struct Tile { center: vec2f, radius: f32, is_lit: f32 }\n"                       \
    "@group(0) @binding(0) var paint: texture_2d<f32>;\n"                             \
    "@group(1) @binding(0) var<uniform> tile: Tile;\n"                                \
    "@vertex fn vs(@location(0) corner: vec2f) -> @builtin(position) vec4f {\n"       \
    "    return vec4f(tile.center + tile.radius * corner, 0, 1);\n"                   \
    "}\n"                                                                             \
    "@fragment fn fs() -> @location(0) vec4f {\n"                                     \
    "    let color = textureLoad(paint, vec2u(), 0).rgb * tile.is_lit;\n"             \
    "    return vec4f(" color ", 1);\n"                                               \
    "}\n"

typedef struct { uint8_t r, g, b, a; } color;
typedef struct { float x, y, radius, is_lit; } tile;

static const float DIAMOND[] = {0, 1, -1, 0, 1, 0, 0, -1}, SQUARE[] = {-1, 1, -1, -1, 1, 1, 1, -1};

static bc_cache *cache;
static bc_resource target;
static bc_bundle bundle;
static bc_name tile_name;
static color pixels[SIDE * SIDE];

// What the picture must show.
static color paints[MATERIALS] = {
    {220, 70, 50, 255}, {240, 190, 60, 255}, {70, 170, 110, 255}, {60, 110, 220, 255}};
static tile tiles[TILES];
static int hidden_tile = -1, are_square, are_colors_swapped;

static int material_of(int index) { return index / (TILES / MATERIALS); }

// Lights all tiles but one in every `period` along the diagonals.
static void provide_tiles(int period) {
    static uint64_t ids[TILES];
    for (int i = 0; i < TILES; i++) {
        int x = i % GRID, y = i / GRID;
        ids[i] = i;
        tiles[i] = (tile){(2.f * x + 1) / GRID - 1, 1 - (2.f * y + 1) / GRID, 0.875f / GRID,
                          (x + y) % period != 0};
    }
    CHECK_OK(bc_provide_bytes_list(cache, tile_name, ids, TILES, tiles, sizeof(tile)));
}

static void check_picture(void) {
    const color black = {0, 0, 0, 255};
    for (int i = 0; i < TILES; i++) {
        color paint = tiles[i].is_lit && i != hidden_tile ? paints[material_of(i)] : black;
        if (are_colors_swapped) paint = (color){paint.b, paint.g, paint.r, 255};
        const color *cell = &pixels[i / GRID * CELL * SIDE + i % GRID * CELL];
        const color *middle = cell + CELL / 2 * (SIDE + 1), *corner = cell + 2 * (SIDE + 1);
        REQUIRE(memcmp(middle, &paint, sizeof paint) == 0);
        REQUIRE(memcmp(corner, are_square ? &paint : &black, sizeof paint) == 0);
    }
}

// One call draws the floor.
static void draw_frame(const char *what_happened, int chunks_to_record) {
    bc_render_targets targets = {
        .size = sizeof targets, .colors = {target}, .clear_color = {0, 0, 0, 1}};
    bc_pass pass = bc_begin_render_pass(cache, &targets);
    CHECK(pass);
    CHECK_OK(bc_pass_execute_bundle(cache, pass, bundle));
    CHECK_OK(bc_pass_submit(cache, pass));
    CHECK_OK(bc_end_frame(cache));

    CHECK_OK(bc_read_texture(cache, target, pixels, sizeof pixels));
    check_picture();
    bc_cache_stats stats = read_stats(cache);
    printf("%-24s %d chunks recorded, %d replayed\n", what_happened,
           (int)stats.frame_chunks_recorded, (int)stats.frame_chunks_replayed);
    REQUIRE((int)stats.frame_chunks_recorded == chunks_to_record);
    REQUIRE((int)stats.frame_chunks_replayed == CHUNKS - chunks_to_record);
}

static bc_pipeline make_tile_pipeline(bc_program program) {
    bc_vertex_attribute corner = {.format = BC_VERTEX_FORMAT_FLOAT32X2};
    bc_vertex_buffer_layout corners = {.step_mode = BC_VERTEX_STEP_MODE_VERTEX,
                                       .array_stride = 2 * sizeof(float),
                                       .attribute_count = 1,
                                       .attributes = &corner};
    bc_color_target_state rgba = {.format = BC_TEXTURE_FORMAT_RGBA8_UNORM,
                                  .write_mask = BC_COLOR_WRITE_MASK_ALL};
    bc_fragment_state fragment = {.target_count = 1, .targets = &rgba};
    bc_render_pipeline_descriptor descriptor = {
        .vertex = {.buffer_count = 1, .buffers = &corners},
        .primitive = {.topology = BC_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP},
        .fragment = &fragment};
    bc_pipeline pipeline = bc_create_program_render_pipeline(cache, program, &descriptor);
    CHECK(pipeline);
    return pipeline;
}

// The rows are sorted by material, so that a material's change touches few chunks.
static void make_bundle(bc_pipeline pipeline, bc_resource mesh) {
    static bc_bundle_row rows[TILES];
    for (int i = 0; i < TILES; i++)
        rows[i] = (bc_bundle_row){.size = sizeof(bc_bundle_row),
                                  .program = pipeline,
                                  .material = material_of(i),
                                  .object = i,
                                  .vertex_buffers = {mesh},
                                  .count = 4};
    bc_bundle_config config = {
        .size = sizeof config, .color_formats = {BC_TEXTURE_FORMAT_RGBA8_UNORM}, .label = "floor"};
    CHECK(bundle = bc_create_bundle(cache, &config));
    CHECK_OK(bc_bundle_set_rows(cache, bundle, 0, rows, TILES));
}

int main(void) {
    CHECK(cache = bc_create(NULL));
    target = make_target(cache, SIDE, SIDE, BC_TEXTURE_FORMAT_RGBA8_UNORM, 1);
    bc_program program = bc_create_program(cache, SHADER("color"), BC_STRLEN, "tiles");
    CHECK(program);
    bc_name paint_name = bc_get_name(cache, program, "paint", BC_REUSE_PER_MATERIAL);
    CHECK(tile_name = bc_get_name(cache, program, "tile", BC_REUSE_PER_OBJECT));
    bc_resource textures[MATERIALS];
    for (int i = 0; i < MATERIALS; i++) {
        textures[i] = make_texture(cache, "paint", 1, &paints[i]);
        CHECK_OK(bc_provide_resource(cache, paint_name, i, textures[i]));
    }
    bc_pool_config config = {.size = sizeof config, .usage = BC_BUFFER_USAGE_VERTEX, .capacity = 1024};
    bc_buffer_pool pool = bc_create_buffer_pool(cache, &config);
    bc_resource mesh = bc_buffer_pool_allocate(cache, pool, DIAMOND, sizeof DIAMOND);
    CHECK(mesh);
    provide_tiles(3);
    make_bundle(make_tile_pipeline(program), mesh);
    draw_frame("the first frame:", CHUNKS);

    provide_tiles(7);
    draw_frame("new uniforms:", 0);

    paints[0] = (color){240, 240, 240, 255};
    bc_resource white = make_texture(cache, "white", 1, &paints[0]);
    CHECK_OK(bc_replace_texture_view(cache, textures[0], bc_resource_object(cache, white)));
    draw_frame("a texture replaced:", 2);

    hidden_tile = TILES / 2 + GRID / 2;
    CHECK_OK(bc_bundle_show(cache, bundle, (uint32_t[]){hidden_tile}, 1, 0));
    draw_frame("a row hidden:", 1);

    // The new corners go to the pool's new buffer, and the picture shows that the rows do too.
    CHECK(bc_buffer_pool_allocate(cache, pool, NULL, 1 << 20));
    CHECK_OK(bc_end_frame(cache));
    CHECK_OK(bc_upload_buffer(cache, mesh, 0, SQUARE, sizeof SQUARE));
    are_square = 1;
    draw_frame("the pool grown:", CHUNKS);

    CHECK_OK(bc_program_reload(cache, program, SHADER("color.bgr"), BC_STRLEN));
    are_colors_swapped = 1;
    draw_frame("the shader reloaded:", CHUNKS);
    draw_frame("nothing:", 0);

    write_png("target/bundles.png", pixels, SIDE, SIDE);
    puts("wrote target/bundles.png");
    bc_destroy(cache);
    return 0;
}
