// The engine's side of the C# tests: a wgpu-native device, and one frame at a time on one pixel.

#include "common/native.h"

#include <bindcache_webgpu.h>

static native_gpu gpu;
static WGPUTexture target;
static WGPUCommandEncoder encoder;

bc_generation engine_generation(void) { return BC_WEBGPU_GENERATION; }

WGPUDevice engine_device(void) {
    if (!gpu.device) gpu = native_open();
    return gpu.device;
}

WGPUBuffer engine_color(const float *rgba) {
    return native_buffer(&gpu, WGPUBufferUsage_Uniform, 4 * sizeof *rgba, rgba);
}

WGPURenderPipeline engine_pipeline(const char *wgsl) {
    WGPUColorTargetState color = WGPU_COLOR_TARGET_STATE_INIT;
    color.format = WGPUTextureFormat_RGBA8Unorm;
    WGPUFragmentState fragment = WGPU_FRAGMENT_STATE_INIT;
    fragment.module = native_shader(&gpu, wgsl);
    fragment.targetCount = 1;
    fragment.targets = &color;
    WGPURenderPipelineDescriptor descriptor = WGPU_RENDER_PIPELINE_DESCRIPTOR_INIT;
    descriptor.vertex.module = fragment.module;
    descriptor.vertex.entryPoint = native_text("vs");
    fragment.entryPoint = native_text("fs");
    descriptor.fragment = &fragment;
    return wgpuDeviceCreateRenderPipeline(gpu.device, &descriptor);
}

WGPURenderPassEncoder engine_begin_frame(WGPURenderPipeline pipeline) {
    target = native_texture(&gpu, 1, 1, NULL);
    encoder = wgpuDeviceCreateCommandEncoder(gpu.device, NULL);
    WGPURenderPassEncoder pass = native_begin_pass(encoder, wgpuTextureCreateView(target, NULL));
    wgpuRenderPassEncoderSetPipeline(pass, pipeline);
    return pass;
}

uint32_t engine_end_frame(WGPURenderPassEncoder pass) {
    uint32_t pixel;
    wgpuRenderPassEncoderEnd(pass);
    wgpuRenderPassEncoderRelease(pass);
    native_submit(&gpu, encoder);
    native_read_pixels(&gpu, target, &pixel);
    return pixel;
}
