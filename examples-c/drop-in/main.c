// A plain webgpu.h renderer that describes each pipeline and bind group where it uses it.
//
// Built as it is, it creates them anew for every draw. Built with -DUSE_BINDCACHE, the same
// descriptors go to the cache. `make example-drop-in` builds both and fails unless their pictures
// are identical.
#include <math.h>
#include <time.h>

#include "common/native.h"
#include "common/png.h"

#ifdef USE_BINDCACHE
#include <bindcache_webgpu.h>
static bc_cache *cache;
#endif

enum { SIDE = 512, GRID = 24, TILES = GRID * GRID, PATTERNS = 4, FRAMES = 10 };
enum { UNIFORM_STRIDE = 256 };

static const char SHADER[] =
    "struct Tile { centre: vec2f, radius: f32, angle: f32, tint: vec4f }\n"
    "struct Corner { @builtin(position) position: vec4f, @location(0) uv: vec2f }\n"
    "@group(0) @binding(0) var<uniform> tile: Tile;\n"
    "@group(0) @binding(1) var pattern: texture_2d<f32>;\n"
    "@group(0) @binding(2) var filtering: sampler;\n"
    "@vertex fn place(@builtin(vertex_index) index: u32) -> Corner {\n"
    "    let uv = vec2f(f32(index & 1), f32(index >> 1));\n"
    "    let turn = mat2x2f(cos(tile.angle), sin(tile.angle), -sin(tile.angle), cos(tile.angle));\n"
    "    return Corner(vec4f(tile.centre + turn * (2 * uv - 1) * tile.radius, 0, 1), uv);\n"
    "}\n"
    "@fragment fn paint(corner: Corner) -> @location(0) vec4f {\n"
    "    return tile.tint * textureSample(pattern, filtering, corner.uv);\n"
    "}\n";

static native_gpu gpu;
static WGPUShaderModule module;
static WGPUBindGroupLayout group_layout;
static WGPUPipelineLayout pipeline_layout;
static WGPUBuffer uniforms;
static WGPUTextureView patterns[PATTERNS];
static WGPUSampler sampler;

static void set_pipeline(WGPURenderPassEncoder pass, int glows) {
    WGPUBlendState additive = WGPU_BLEND_STATE_INIT;
    additive.color.srcFactor = additive.color.dstFactor = WGPUBlendFactor_One;
    WGPUColorTargetState target = WGPU_COLOR_TARGET_STATE_INIT;
    target.format = WGPUTextureFormat_RGBA8Unorm;
    target.blend = glows ? &additive : NULL;
    WGPUFragmentState fragment = WGPU_FRAGMENT_STATE_INIT;
    fragment.module = module;
    fragment.targetCount = 1;
    fragment.targets = &target;
    WGPURenderPipelineDescriptor descriptor = WGPU_RENDER_PIPELINE_DESCRIPTOR_INIT;
    descriptor.layout = pipeline_layout;
    descriptor.vertex.module = module;
    descriptor.primitive.topology = WGPUPrimitiveTopology_TriangleStrip;
    descriptor.fragment = &fragment;

#ifdef USE_BINDCACHE
    WGPURenderPipeline pipeline = bc_request_render_pipeline(cache, &descriptor);
    CHECK(pipeline);
    wgpuRenderPassEncoderSetPipeline(pass, pipeline);
#else
    WGPURenderPipeline pipeline = wgpuDeviceCreateRenderPipeline(gpu.device, &descriptor);
    wgpuRenderPassEncoderSetPipeline(pass, pipeline);
    wgpuRenderPipelineRelease(pipeline);
#endif
}

static void draw_tile(WGPURenderPassEncoder pass, int tile) {
    const WGPUBindGroupEntry entries[] = {
        {.binding = 0, .buffer = uniforms, .offset = (uint64_t)tile * UNIFORM_STRIDE, .size = 32},
        {.binding = 1, .textureView = patterns[(tile + tile / GRID) % PATTERNS]},
        {.binding = 2, .sampler = sampler},
    };
    const WGPUBindGroupDescriptor descriptor = {
        .layout = group_layout, .entryCount = 3, .entries = entries};

#ifdef USE_BINDCACHE
    WGPUBindGroup group = bc_request_bind_group(cache, &descriptor);
    CHECK(group);
    wgpuRenderPassEncoderSetBindGroup(pass, 0, group, 0, NULL);
#else
    WGPUBindGroup group = wgpuDeviceCreateBindGroup(gpu.device, &descriptor);
    wgpuRenderPassEncoderSetBindGroup(pass, 0, group, 0, NULL);
    wgpuBindGroupRelease(group);
#endif
    wgpuRenderPassEncoderDraw(pass, 4, 1, 0, 0);
}

// Returns the processor time that encoding the draws took, in milliseconds.
static double draw_frame(WGPUTextureView target, int frame) {
    static float tiles[TILES][UNIFORM_STRIDE / sizeof(float)];
    for (int i = 0; i < TILES; i++) {
        const float x = (i % GRID + 0.5f) / GRID, y = (i / GRID + 0.5f) / GRID;
        const float wave = 7 * hypotf(x - 0.5f, y - 0.5f) + 0.1f * frame;
        const float tile[] = {2 * x - 1, 2 * y - 1, 1.0f / GRID, wave, x, y, 1 - x * y, 1};
        memcpy(tiles[i], tile, sizeof tile);
    }
    wgpuQueueWriteBuffer(gpu.queue, uniforms, 0, tiles, sizeof tiles);

    WGPUCommandEncoder encoder = wgpuDeviceCreateCommandEncoder(gpu.device, NULL);
    WGPURenderPassEncoder pass = native_begin_pass(encoder, target);
    const clock_t start = clock();
    for (int glows = 0; glows < 2; glows++) {
        set_pipeline(pass, glows);
        for (int tile = glows; tile < TILES; tile += 2) draw_tile(pass, tile);
    }
    const clock_t end = clock();
    wgpuRenderPassEncoderEnd(pass);
    wgpuRenderPassEncoderRelease(pass);
    native_submit(&gpu, encoder);
    wgpuDevicePoll(gpu.device, 1, NULL);
#ifdef USE_BINDCACHE
    CHECK_OK(bc_end_frame(cache));
#endif
    return 1000.0 * (double)(end - start) / CLOCKS_PER_SEC;
}

static void load_scene(void) {
    module = native_shader(&gpu, SHADER);
    const WGPUShaderStage stages = WGPUShaderStage_Vertex | WGPUShaderStage_Fragment;
    const WGPUTextureBindingLayout image = {.sampleType = WGPUTextureSampleType_Float,
                                            .viewDimension = WGPUTextureViewDimension_2D};
    const WGPUBindGroupLayoutEntry entries[] = {
        {.binding = 0, .visibility = stages, .buffer.type = WGPUBufferBindingType_Uniform},
        {.binding = 1, .visibility = stages, .texture = image},
        {.binding = 2, .visibility = stages, .sampler.type = WGPUSamplerBindingType_Filtering},
    };
    const WGPUBindGroupLayoutDescriptor group = {.entryCount = 3, .entries = entries};
    group_layout = wgpuDeviceCreateBindGroupLayout(gpu.device, &group);
    const WGPUPipelineLayoutDescriptor groups = {.bindGroupLayoutCount = 1,
                                                 .bindGroupLayouts = &group_layout};
    pipeline_layout = wgpuDeviceCreatePipelineLayout(gpu.device, &groups);

    uniforms = native_buffer(&gpu, WGPUBufferUsage_Uniform, TILES * UNIFORM_STRIDE, NULL);
    sampler = wgpuDeviceCreateSampler(gpu.device, NULL);
    const unsigned bright_texels[PATTERNS] = {0xf99f, 0xa5a5, 0x0ff0, 0x6ff6};
    for (int i = 0; i < PATTERNS; i++) {
        uint8_t texels[16][4];
        for (int texel = 0; texel < 16; texel++) {
            memset(texels[texel], bright_texels[i] >> texel & 1 ? 255 : 110, 3);
            texels[texel][3] = 255;
        }
        WGPUTexture texture = native_texture(&gpu, 4, 4, texels);
        patterns[i] = wgpuTextureCreateView(texture, NULL);
        wgpuTextureRelease(texture);
    }
}

static void unload_scene(void) {
    for (int i = 0; i < PATTERNS; i++) wgpuTextureViewRelease(patterns[i]);
    wgpuSamplerRelease(sampler);
    wgpuBufferRelease(uniforms);
    wgpuPipelineLayoutRelease(pipeline_layout);
    wgpuBindGroupLayoutRelease(group_layout);
    wgpuShaderModuleRelease(module);
}

int main(int argc, char **argv) {
    const char *path = argc > 1 ? argv[1] : "target/drop-in.png";
    gpu = native_open();
#ifdef USE_BINDCACHE
    CHECK(cache = bc_attach(gpu.device, NULL, NULL, NULL));
#endif
    load_scene();
    WGPUTexture target = native_texture(&gpu, SIDE, SIDE, NULL);
    WGPUTextureView target_view = wgpuTextureCreateView(target, NULL);

    double milliseconds = 0;
    for (int frame = 0; frame < FRAMES; frame++) milliseconds = draw_frame(target_view, frame);

    static uint8_t pixels[SIDE * SIDE][4];
    native_read_pixels(&gpu, target, pixels);
    int lit = 0;
    for (int i = 0; i < SIDE * SIDE; i++) lit += pixels[i][2] > 0;
    REQUIRE(lit > SIDE * SIDE / 2);
    write_png(path, pixels, SIDE, SIDE);
    printf("%s: the last frame's %d draws took %.2f ms to encode\n", path, TILES, milliseconds);

    wgpuTextureViewRelease(target_view);
    wgpuTextureRelease(target);
    unload_scene();
#ifdef USE_BINDCACHE
    bc_destroy(cache);
#endif
    native_close(&gpu);
    return 0;
}
