// An engine on wgpu-native that owns its device, pipeline and pass, and takes only its bind groups
// from bindcache. It draws each frame with and without the cache, and fails if a pixel differs.

#include <bindcache.h>

#include "common/check.h"
#include "common/native.h"
#include "common/png.h"

enum {
    SIDE = 256,
    TILES_ACROSS = 16,
    TILES = TILES_ACROSS * TILES_ACROSS,
    TEXTURES = 4,
    FRAMES = 4
};

static const char *const SHADER =
    "struct Tile { place: vec4f, tint: vec4f }\n"
    "@group(0) @binding(0) var<uniform> tile: Tile;\n"
    "@group(0) @binding(1) var pattern: texture_2d<f32>;\n"
    "@group(0) @binding(2) var nearest: sampler;\n"
    "struct Corner { @builtin(position) position: vec4f, @location(0) uv: vec2f }\n"
    "@vertex fn vertex(@builtin(vertex_index) index: u32) -> Corner {\n"
    "    let uv = vec2f(f32(index & 1), f32(index >> 1));\n"
    "    return Corner(vec4f(tile.place.xy + uv * tile.place.zw, 0, 1), uv);\n"
    "}\n"
    "@fragment fn fragment(corner: Corner) -> @location(0) vec4f {\n"
    "    return textureSample(pattern, nearest, corner.uv) * tile.tint;\n"
    "}\n";

typedef struct tile_uniforms {
    float place[4], tint[4];
    char to_alignment[256 - 32];
} tile_uniforms;

#define TILE_SIZE offsetof(tile_uniforms, to_alignment)

// The engine, as it was before it had a cache.

typedef struct engine {
    native_gpu gpu;
    WGPURenderPipeline pipeline;
    WGPUBindGroupLayout layout;
    WGPUBuffer uniforms;
    WGPUTextureView patterns[TEXTURES];
    WGPUSampler sampler;
} engine;

static int pattern_of(int tile) { return (tile + tile / TILES_ACROSS) % TEXTURES; }

// 4x4 texels, light where `bits` has a one.
static WGPUTextureView make_pattern(const native_gpu *gpu, unsigned bits) {
    uint8_t texels[16][4];
    for (int i = 0; i < 16; i++) {
        memset(texels[i], bits >> i & 1 ? 255 : 90, 3);
        texels[i][3] = 255;
    }
    WGPUTexture texture = native_texture(gpu, 4, 4, texels);
    WGPUTextureView view = wgpuTextureCreateView(texture, NULL);
    wgpuTextureRelease(texture);
    return view;
}

static WGPUBuffer make_uniforms(const native_gpu *gpu) {
    static tile_uniforms tiles[TILES];
    for (int i = 0; i < TILES; i++) {
        const float x = (float)(i % TILES_ACROSS) / TILES_ACROSS,
                    y = (float)(i / TILES_ACROSS) / TILES_ACROSS;
        const float size = 1.5f / TILES_ACROSS, margin = 0.25f / TILES_ACROSS;
        tiles[i] = (tile_uniforms){.place = {2 * x - 1 + margin, 2 * y - 1 + margin, size, size},
                                   .tint = {0.3f + 0.7f * x, 0.3f + 0.7f * y, 1 - 0.7f * x, 1}};
    }
    return native_buffer(gpu, WGPUBufferUsage_Uniform, sizeof tiles, tiles);
}

static WGPURenderPipeline make_pipeline(const native_gpu *gpu) {
    WGPUShaderModule module = native_shader(gpu, SHADER);
    WGPUColorTargetState target = {.format = WGPUTextureFormat_RGBA8Unorm,
                                   .writeMask = WGPUColorWriteMask_All};
    WGPUFragmentState fragment = {.module = module,
                                  .entryPoint = native_text("fragment"),
                                  .targetCount = 1,
                                  .targets = &target};
    WGPURenderPipelineDescriptor descriptor = WGPU_RENDER_PIPELINE_DESCRIPTOR_INIT;
    descriptor.vertex.module = module;
    descriptor.vertex.entryPoint = native_text("vertex");
    descriptor.primitive.topology = WGPUPrimitiveTopology_TriangleStrip;
    descriptor.fragment = &fragment;
    WGPURenderPipeline pipeline = wgpuDeviceCreateRenderPipeline(gpu->device, &descriptor);
    wgpuShaderModuleRelease(module);
    return pipeline;
}

static engine engine_open(void) {
    static const unsigned PATTERNS[TEXTURES] = {0xf99f, 0x5a5a, 0x6ff6, 0x0f0f};
    engine e = {.gpu = native_open()};
    e.pipeline = make_pipeline(&e.gpu);
    e.layout = wgpuRenderPipelineGetBindGroupLayout(e.pipeline, 0);
    e.uniforms = make_uniforms(&e.gpu);
    for (int i = 0; i < TEXTURES; i++) e.patterns[i] = make_pattern(&e.gpu, PATTERNS[i]);
    e.sampler = wgpuDeviceCreateSampler(e.gpu.device, NULL);
    return e;
}

static void engine_close(const engine *e) {
    wgpuSamplerRelease(e->sampler);
    for (int i = 0; i < TEXTURES; i++) wgpuTextureViewRelease(e->patterns[i]);
    wgpuBufferRelease(e->uniforms);
    wgpuBindGroupLayoutRelease(e->layout);
    wgpuRenderPipelineRelease(e->pipeline);
    native_close(&e->gpu);
}

static void bind_uncached(const engine *e, WGPURenderPassEncoder pass, int tile) {
    const WGPUBindGroupEntry entries[] = {
        {.binding = 0,
         .buffer = e->uniforms,
         .offset = tile * sizeof(tile_uniforms),
         .size = TILE_SIZE},
        {.binding = 1, .textureView = e->patterns[pattern_of(tile)]},
        {.binding = 2, .sampler = e->sampler},
    };
    const WGPUBindGroupDescriptor descriptor = {
        .layout = e->layout, .entryCount = 3, .entries = entries};
    WGPUBindGroup group = wgpuDeviceCreateBindGroup(e->gpu.device, &descriptor);
    wgpuRenderPassEncoderSetBindGroup(pass, 0, group, 0, NULL);
    wgpuBindGroupRelease(group);
}

// What the cache adds: a handle for each resource, made once, and one call for each draw.

typedef struct handles {
    bc_cache *cache;
    bc_layout layout;
    bc_resource uniforms[TILES], patterns[TEXTURES], sampler;
} handles;

static handles attach_cache(const engine *e) {
    // With no loader, the functions of webgpu.h are taken from this program's own symbols.
    handles h = {.cache = bc_attach(e->gpu.device, NULL, NULL, NULL)};
    CHECK(h.cache);
    CHECK(h.layout = bc_import_layout(h.cache, e->layout, (const uint32_t[]){0, 1, 2}, 3));
    const bc_resource buffer = bc_register_buffer(h.cache, e->uniforms);
    CHECK(buffer);
    for (int i = 0; i < TILES; i++)
        CHECK(h.uniforms[i] =
                  bc_buffer_range(h.cache, buffer, i * sizeof(tile_uniforms), TILE_SIZE));
    for (int i = 0; i < TEXTURES; i++)
        CHECK(h.patterns[i] = bc_register_texture_view(h.cache, e->patterns[i]));
    CHECK(h.sampler = bc_register_sampler(h.cache, e->sampler));
    return h;
}

static void bind_cached(const handles *h, WGPURenderPassEncoder pass, int tile) {
    const bc_resource resources[] = {h->uniforms[tile], h->patterns[pattern_of(tile)], h->sampler};
    WGPUBindGroup group = bc_get_bind_group(h->cache, h->layout, resources, 3);
    CHECK(group);
    wgpuRenderPassEncoderSetBindGroup(pass, 0, group, 0, NULL);
}

// Draws every tile, through the cache unless `h` is NULL.
static void render(const engine *e, const handles *h, uint8_t *pixels) {
    WGPUTexture target = native_texture(&e->gpu, SIDE, SIDE, NULL);
    WGPUTextureView view = wgpuTextureCreateView(target, NULL);
    WGPUCommandEncoder encoder = wgpuDeviceCreateCommandEncoder(e->gpu.device, NULL);
    WGPURenderPassEncoder pass = native_begin_pass(encoder, view);
    wgpuRenderPassEncoderSetPipeline(pass, e->pipeline);
    for (int tile = 0; tile < TILES; tile++) {
        if (h) bind_cached(h, pass, tile);
        else bind_uncached(e, pass, tile);
        wgpuRenderPassEncoderDraw(pass, 4, 1, 0, 0);
    }
    wgpuRenderPassEncoderEnd(pass);
    wgpuRenderPassEncoderRelease(pass);
    native_submit(&e->gpu, encoder);
    native_read_pixels(&e->gpu, target, pixels);
    wgpuTextureViewRelease(view);
    wgpuTextureRelease(target);
}

int main(void) {
    static uint8_t plain[SIDE * SIDE * 4], cached[sizeof plain], before[sizeof plain];
    const uint64_t expected_creations[FRAMES] = {TILES, 0, TILES / TEXTURES, 0};
    engine e = engine_open();
    const handles h = attach_cache(&e);

    for (int frame = 0; frame < FRAMES; frame++) {
        if (frame == 2) {
            // A texture is reloaded. Its handle stays, and only the groups that use it are made
            // again.
            wgpuTextureViewRelease(e.patterns[0]);
            e.patterns[0] = make_pattern(&e.gpu, 0x8421);
            CHECK_OK(bc_replace_texture_view(h.cache, h.patterns[0], e.patterns[0]));
        }
        memcpy(before, cached, sizeof cached);
        render(&e, NULL, plain);
        render(&e, &h, cached);
        CHECK_OK(bc_end_frame(h.cache));

        bc_cache_stats stats = {.size = sizeof stats};
        CHECK_OK(bc_stats(h.cache, &stats));
        printf("frame %d: %d lookups, %d groups created\n", frame, (int)stats.frame_lookups,
               (int)stats.frame_created);
        REQUIRE(memcmp(plain, cached, sizeof plain) == 0);
        REQUIRE(stats.frame_created == expected_creations[frame]);
        // The picture changes when groups do, so two blank frames cannot pass for equal ones.
        REQUIRE((memcmp(before, cached, sizeof cached) != 0) == (stats.frame_created > 0));
    }
    write_png("target/engine.png", cached, SIDE, SIDE);
    puts("identical pixels with and without the cache; wrote target/engine.png");

    bc_destroy(h.cache);
    engine_close(&e);
    return 0;
}
