// An engine on wgpu-native that draws with the manual's material.h, and checks the pixels.

#include "material.h"
#include "native.h"

static const char *const SHADER =
    "@group(0) @binding(0) var<uniform> color: vec4f;"
    "@vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {"
    "    return vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0, 1);"
    "}"
    "@fragment fn fs() -> @location(0) vec4f { return color; }";

static WGPURenderPipeline make_pipeline(const native_gpu *gpu) {
    WGPUColorTargetState target = WGPU_COLOR_TARGET_STATE_INIT;
    target.format = WGPUTextureFormat_RGBA8Unorm;
    WGPUFragmentState fragment = WGPU_FRAGMENT_STATE_INIT;
    fragment.module = native_shader(gpu, SHADER);
    fragment.targetCount = 1;
    fragment.targets = &target;
    WGPURenderPipelineDescriptor descriptor = WGPU_RENDER_PIPELINE_DESCRIPTOR_INIT;
    descriptor.vertex.module = fragment.module;
    descriptor.fragment = &fragment;
    return wgpuDeviceCreateRenderPipeline(gpu->device, &descriptor);
}

static const char *draw_frame(const native_gpu *gpu, WGPURenderPipeline pipeline, const material *m) {
    WGPUTexture target = native_texture(gpu, 1, 1, NULL);
    WGPUCommandEncoder encoder = wgpuDeviceCreateCommandEncoder(gpu->device, NULL);
    WGPURenderPassEncoder pass = native_begin_pass(encoder, wgpuTextureCreateView(target, NULL));
    wgpuRenderPassEncoderSetPipeline(pass, pipeline);
    for (int draw = 0; draw < 10; draw++) CHECK_OK(material_draw(m, pass));
    wgpuRenderPassEncoderEnd(pass);
    wgpuRenderPassEncoderRelease(pass);
    native_submit(gpu, encoder);
    CHECK_OK(bc_end_frame(m->cache));

    char pixel[4];
    native_read_pixels(gpu, target, pixel);
    if (!memcmp(pixel, "\xff\0\0\xff", 4)) return "red";
    return !memcmp(pixel, "\0\xff\0\xff", 4) ? "green" : "another colour";
}

int main(void) {
    const float red[] = {1, 0, 0, 1}, green[] = {0, 1, 0, 1};
    native_gpu gpu = native_open();
    WGPURenderPipeline pipeline = make_pipeline(&gpu);
    material m = material_load(gpu.device, wgpuRenderPipelineGetBindGroupLayout(pipeline, 0),
                               native_buffer(&gpu, WGPUBufferUsage_Uniform, sizeof red, red));
    CHECK(m.cache);

    const char *before = draw_frame(&gpu, pipeline, &m);
    CHECK_OK(bc_replace_buffer(m.cache, m.color, native_buffer(&gpu, WGPUBufferUsage_Uniform, sizeof green, green)));
    const char *after = draw_frame(&gpu, pipeline, &m);

    bc_cache_stats stats = {.size = sizeof stats};
    CHECK_OK(bc_stats(m.cache, &stats));
    printf("%s, then %s; %d created\n", before, after, (int)stats.total_created);
    bc_destroy(m.cache);
    native_close(&gpu);
}
