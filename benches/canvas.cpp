#include "canvas.h"

#include "row.h"

static const char *const SHADER = R"(
@group(0) @binding(0) var<uniform> red_green: vec2u;
@group(0) @binding(1) var blue: texture_2d<f32>;
@group(0) @binding(2) var nearest: sampler;

@vertex fn vertex(@builtin(instance_index) draw: u32) -> @builtin(position) vec4f {
    let pixel = vec2f(f32(draw % 100), f32(draw / 100)) + 0.5;
    return vec4f(pixel.x / 50 - 1, 1 - pixel.y / 50, 0, 1);
}

@fragment fn fragment() -> @location(0) vec4f {
    return vec4f(vec2f(red_green) / 255, textureSample(blue, nearest, vec2f(0.5)).r, 1);
})";

PipelineRecipe::PipelineRecipe(const Scene &scene) {
    const WGPUPipelineLayoutDescriptor layout = {nullptr, {}, 1, scene.layout_objects.data(), 0};
    descriptor.layout = wgpuDeviceCreatePipelineLayout(gpu().device, &layout);
    descriptor.vertex.module = fragment.module = native_shader(&gpu(), SHADER);
    descriptor.vertex.entryPoint = native_text("vertex");
    descriptor.primitive.topology = WGPUPrimitiveTopology_PointList;
    descriptor.fragment = &fragment;
    fragment.entryPoint = native_text("fragment");
    fragment.targetCount = 1;
    fragment.targets = &target;
    target.format = WGPUTextureFormat_RGBA8Unorm;
}

PipelineRecipe::~PipelineRecipe() {
    wgpuShaderModuleRelease(fragment.module);
    wgpuPipelineLayoutRelease(descriptor.layout);
}

Canvas::Canvas(const Scene &scene)
    : scene(scene), texture(native_texture(&gpu(), SIDE, SIDE, nullptr)),
      view(wgpuTextureCreateView(texture, nullptr)) {
    constexpr size_t WORDS = Scene::RANGE_STRIDE / 4;
    std::vector<uint32_t> uniforms(DRAWS * WORDS);
    for (uint32_t i = 0; i < DRAWS; i++) {
        uniforms[i * WORDS] = i % 256;
        uniforms[i * WORDS + 1] = i / 256;
    }
    wgpuQueueWriteBuffer(gpu().queue, scene.buffer, 0, uniforms.data(), 4 * uniforms.size());
}

Canvas::~Canvas() {
    wgpuTextureViewRelease(view);
    wgpuTextureRelease(texture);
}

double Canvas::frame(WGPURenderPipeline pipeline,
                     const std::function<void(WGPURenderPassEncoder)> &draw) const {
    WGPUCommandBuffer commands;
    const double ns = time_ns([&] {
        WGPUCommandEncoder encoder = wgpuDeviceCreateCommandEncoder(gpu().device, nullptr);
        WGPURenderPassEncoder pass = native_begin_pass(encoder, view);
        wgpuRenderPassEncoderSetPipeline(pass, pipeline);
        draw(pass);
        wgpuRenderPassEncoderEnd(pass);
        wgpuRenderPassEncoderRelease(pass);
        commands = wgpuCommandEncoderFinish(encoder, nullptr);
        wgpuCommandEncoderRelease(encoder);
    });
    wgpuQueueSubmit(gpu().queue, 1, &commands);
    wgpuCommandBufferRelease(commands);

    std::vector<uint8_t> pixels(4 * DRAWS);
    native_read_pixels(&gpu(), texture, pixels.data());
    for (uint32_t i = 0; i < DRAWS; i++) {
        const uint8_t *pixel = &pixels[4 * i];
        REQUIRE(pixel[0] == i % 256 && pixel[1] == i / 256 && pixel[2] == scene.texture_of(i));
    }
    return ns;
}
