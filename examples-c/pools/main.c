// One thread loads 10,000 meshes and 1,000 textures while another draws all that has arrived, with
// one vertex buffer and one bind group. Both pools start too small. Every frame's pixels are checked.

#include <math.h>
#include <pthread.h>
#include <string.h>

#include "common/offscreen.h"
#include "common/png.h"

enum { GRID = 100, CELL = 10, SIDE = GRID * CELL, MESHES = GRID * GRID, TEXTURES = 1000 };
enum { MOST_CORNERS = 8, MESHES_A_FRAME = 1000 };

static const char SHADER[] =
    "enable wgpu_binding_array;\n"
    "@group(0) @binding(0) var textures: binding_array<texture_2d<f32>>;\n"
    "struct Point { @builtin(position) at: vec4f, @location(0) @interpolate(flat) slot: u32 }\n"
    "@vertex fn vs(@location(0) at: vec2f, @builtin(instance_index) slot: u32) -> Point {\n"
    "    return Point(vec4f(at, 0, 1), slot);\n"
    "}\n"
    "@fragment fn fs(point: Point) -> @location(0) vec4f {\n"
    "    return textureLoad(textures[point.slot], vec2(0), 0);\n"
    "}\n";

typedef struct { float x, y; } vertex;
typedef struct { uint8_t r, g, b, a; } color;
typedef struct { uint32_t first_vertex, vertex_count, slot; } mesh;

static bc_cache *cache;
static bc_buffer_pool pool;
static bc_texture_table table;
static mesh meshes[MESHES];

// All that the two threads tell each other.
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int loaded, seen;

static int texture_of(int mesh_index) { return mesh_index / (MESHES / TEXTURES); }

static color color_of(int texture) {
    return (color){40 + texture % 10 * 23, 40 + texture / 10 * 2, 250 - texture % 7 * 30, 255};
}

static uint32_t load_texture(int index) {
    bc_texture_descriptor descriptor = {
        .usage = BC_TEXTURE_USAGE_TEXTURE_BINDING | BC_TEXTURE_USAGE_COPY_DST,
        .size = {1, 1, 1},
        .format = BC_TEXTURE_FORMAT_RGBA8_UNORM};
    bc_resource view = bc_create_texture(cache, &descriptor);
    CHECK(view);
    color texel = color_of(index);
    CHECK_OK(bc_upload_texture(cache, view, 0, &texel, sizeof texel));
    uint32_t slot;
    CHECK_OK(bc_texture_table_add(cache, table, view, &slot));
    return slot;
}

// A point at `radius` pixels from the middle of a cell, in clip space.
static vertex around(int cell, float radius, float turns) {
    float x = (cell % GRID + 0.5f) * CELL + radius * sinf(6.2831853f * turns);
    float y = (cell / GRID + 0.5f) * CELL - radius * cosf(6.2831853f * turns);
    return (vertex){2 * x / SIDE - 1, 1 - 2 * y / SIDE};
}

static mesh load_polygon(int cell, uint32_t slot) {
    vertex vertices[3 * MOST_CORNERS];
    uint32_t corners = 3 + cell % (MOST_CORNERS - 2), count = 0;
    for (uint32_t i = 0; i < corners; i++) {
        vertices[count++] = around(cell, 0, 0);
        vertices[count++] = around(cell, 4.5f, (float)i / corners);
        vertices[count++] = around(cell, 4.5f, (float)(i + 1) / corners);
    }
    bc_resource allocation = bc_buffer_pool_allocate(cache, pool, vertices, count * sizeof(vertex));
    CHECK(allocation);
    // The offset never changes, though the buffer does.
    bc_buffer_slice slice = {.size = sizeof slice};
    CHECK_OK(bc_resource_slice(cache, allocation, &slice));
    return (mesh){(uint32_t)(slice.offset / sizeof(vertex)), count, slot};
}

static void *load(void *unused) {
    uint32_t slot = 0;
    for (int i = 0; i < MESHES; i++) {
        if (i == 0 || texture_of(i) != texture_of(i - 1)) slot = load_texture(texture_of(i));
        meshes[i] = load_polygon(i, slot);

        pthread_mutex_lock(&lock);
        loaded = i + 1;
        pthread_cond_broadcast(&changed);
        // As slow as a disk would be, so that the load lasts for several frames.
        while (loaded - seen >= MESHES_A_FRAME) pthread_cond_wait(&changed, &lock);
        pthread_mutex_unlock(&lock);
    }
    return unused;
}

static int wait_for_more_meshes(void) {
    pthread_mutex_lock(&lock);
    while (seen == loaded) pthread_cond_wait(&changed, &lock);
    int count = seen = loaded;
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&lock);
    return count;
}

static WGPURenderPipeline make_table_pipeline(WGPUBindGroupLayout table_layout) {
    bc_layout layout = bc_import_layout(cache, table_layout, (uint32_t[]){0}, 1);
    CHECK(layout);
    bc_vertex_attribute position = {.format = BC_VERTEX_FORMAT_FLOAT32X2};
    bc_vertex_buffer_layout vertices = {.step_mode = BC_VERTEX_STEP_MODE_VERTEX,
                                        .array_stride = sizeof(vertex),
                                        .attribute_count = 1,
                                        .attributes = &position};
    WGPURenderPipeline pipeline = make_pipeline(
        cache, SHADER, &layout, 1, (bc_color_target_state){.format = BC_TEXTURE_FORMAT_RGBA8_UNORM},
        (bc_render_pipeline_descriptor){.vertex = {.buffer_count = 1, .buffers = &vertices}});
    CHECK_OK(bc_release(cache, layout));
    return pipeline;
}

// The meshes are counted before the group and the buffer are taken, so both hold all of them.
static void draw(bc_resource target, int count) {
    static WGPURenderPipeline pipeline;
    static uint32_t pipeline_capacity;
    uint32_t capacity;
    WGPUBindGroupLayout layout;
    WGPUBindGroup textures = bc_texture_table_group(cache, table, &capacity, &layout);
    CHECK(textures);
    if (capacity != pipeline_capacity) pipeline = make_table_pipeline(layout);
    pipeline_capacity = capacity;

    bc_render_targets targets = {
        .size = sizeof targets, .colors = {target}, .clear_color = {0, 0, 0, 1}};
    bc_pass pass = bc_begin_render_pass(cache, &targets);
    CHECK(pass);
    CHECK_OK(bc_pass_set_pipeline(cache, pass, pipeline));
    CHECK_OK(bc_pass_set_bind_group(cache, pass, 0, textures, NULL, 0));
    CHECK_OK(bc_pass_set_vertex_buffer(cache, pass, 0, bc_buffer_pool_buffer(cache, pool)));
    for (const mesh *it = meshes; it < meshes + count; it++)
        CHECK_OK(bc_pass_draw(cache, pass, it->vertex_count, 1, it->first_vertex, it->slot));
    // This flushes the uploads. An engine calls bc_flush before its own wgpuQueueSubmit.
    CHECK_OK(bc_pass_submit(cache, pass));
    CHECK_OK(bc_end_frame(cache));
}

static void check_pixels(const color *pixels, int count) {
    for (int i = 0; i < MESHES; i++) {
        color expected = i < count ? color_of(texture_of(i)) : (color){0, 0, 0, 255};
        int x = i % GRID * CELL + CELL / 2, y = i / GRID * CELL + CELL / 2;
        REQUIRE(memcmp(&pixels[y * SIDE + x], &expected, sizeof expected) == 0);
    }
}

int main(void) {
    CHECK(cache = bc_create(NULL));
    bc_pool_config config = {.size = sizeof config,
                             .alignment = sizeof(vertex),
                             .usage = BC_BUFFER_USAGE_VERTEX,
                             .capacity = 64 << 10};
    CHECK(pool = bc_create_buffer_pool(cache, &config));
    CHECK(table = bc_create_texture_table(cache, NULL));
    bc_resource target = make_target(cache, SIDE, SIDE, BC_TEXTURE_FORMAT_RGBA8_UNORM, 1);

    static color pixels[SIDE * SIDE];
    pthread_t loader;
    REQUIRE(pthread_create(&loader, NULL, load, NULL) == 0);
    int frames = 0;
    for (int count = 0; count < MESHES; frames++) {
        count = wait_for_more_meshes();
        draw(target, count);
        CHECK_OK(bc_read_texture(cache, target, pixels, sizeof pixels));
        check_pixels(pixels, count);
    }
    REQUIRE(pthread_join(loader, NULL) == 0);

    bc_pool_stats buffer = {.size = sizeof buffer};
    bc_table_stats slots = {.size = sizeof slots};
    CHECK_OK(bc_buffer_pool_stats(cache, pool, &buffer));
    CHECK_OK(bc_texture_table_stats(cache, table, &slots));
    REQUIRE(buffer.allocations == MESHES && buffer.growths > 0);
    REQUIRE(slots.used == TEXTURES && slots.capacity == 1024 && (int)slots.rebuilds <= frames);
    write_png("target/pools.png", pixels, SIDE, SIDE);
    printf("%d meshes in one buffer, which grew %d times, to %d KiB\n", MESHES, (int)buffer.growths,
           (int)(buffer.capacity >> 10));
    printf("%d textures in one group, which was built %d times in %d frames\n", TEXTURES,
           (int)slots.rebuilds, frames);
    puts("wrote target/pools.png");
    bc_destroy(cache);
    return 0;
}
