#include "crowd.h"

#include <time.h>

#include <algorithm>
#include <numeric>
#include <random>

namespace {

uint8_t blue_of(uint32_t material, uint32_t texture) { return uint8_t(material + 128 * texture); }

double thread_ms() {
    timespec time;
    REQUIRE(clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time) == 0);
    return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

} // namespace

std::string Crowd::shader(bool has_array) {
    return std::string(has_array ? R"(
@group(2) @binding(0) var<storage> objects: array<Object>;
fn object_of(instance: u32) -> Object { return objects[instance]; })"
                                 : R"(
@group(2) @binding(0) var<uniform> objects: Object;
fn object_of(instance: u32) -> Object { return objects; })") +
           R"(
@group(0) @binding(0) var<uniform> camera: vec4f;
@group(1) @binding(0) var image: texture_2d<f32>;
struct Object { pixel: vec4f, color: vec4f, motion: array<vec4f, 2> }
struct Point { @builtin(position) position: vec4f, @location(0) color: vec4f }

@vertex fn vertex(@builtin(instance_index) instance: u32, @location(0) mesh: f32) -> Point {
    let object = object_of(instance);
    let color = vec4f(object.color.rg, 0, mesh) / 255;
    return Point(vec4f(object.pixel.xy * camera.xy + camera.zw, 0, 1), color);
}

@fragment fn fragment(point: Point) -> @location(0) vec4f {
    return point.color + textureLoad(image, vec2u(), 0);
})";
}

Crowd::Crowd(uint32_t count, Meshes meshes)
    : objects(count), camera{2.f / WIDTH, -2.f * WIDTH / count, -1, 1},
      target(native_texture(&gpu(), WIDTH, count / WIDTH, nullptr)),
      view(wgpuTextureCreateView(target, nullptr)) {
    REQUIRE(count % WIDTH == 0);
    std::vector<uint32_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), std::mt19937_64(1));
    for (uint32_t row = 0; row < count; row++) {
        const uint32_t mesh = meshes == Meshes::RUNS_OF_100 ? row / 100 : row * 7;
        draws.push_back({order[row], row / (count / MATERIALS), mesh % MESHES});
    }

    float numbers[MESHES];
    std::iota(numbers, numbers + MESHES, 0.f);
    vertices = native_buffer(&gpu(), WGPUBufferUsage_Vertex, sizeof numbers, numbers);
    for (uint32_t material = 0; material < MATERIALS; material++) {
        for (uint32_t i = 0; i < 2; i++) {
            const uint8_t texel[] = {0, 0, blue_of(material, i), 0};
            WGPUTexture texture = native_texture(&gpu(), 1, 1, texel);
            textures[material][i] = wgpuTextureCreateView(texture, nullptr);
            wgpuTextureRelease(texture);
        }
    }
    move();
}

Crowd::~Crowd() {
    for (auto &pair : textures)
        for (WGPUTextureView texture : pair) wgpuTextureViewRelease(texture);
    wgpuBufferRelease(vertices);
    wgpuTextureViewRelease(view);
    wgpuTextureRelease(target);
}

void Crowd::move() {
    frame++;
    for (uint32_t i = 0; i < objects.size(); i++) {
        const uint32_t pixel = (i + frame) % objects.size();
        objects[i] = {{pixel % WIDTH + 0.5f, pixel / WIDTH + 0.5f},
                      {float(i % 256), float(i / 256 % 256)},
                      {float(frame)}};
    }
}

void Crowd::check_picture(const uint8_t *texture_of_material) const {
    std::vector<uint8_t> pixels(4 * objects.size());
    native_read_pixels(&gpu(), target, pixels.data());
    for (const auto &[object, material, mesh] : draws) {
        const uint8_t *pixel = &pixels[4 * ((object + frame) % objects.size())];
        REQUIRE(pixel[0] == object % 256 && pixel[1] == object / 256 % 256);
        REQUIRE(pixel[2] == blue_of(material, texture_of_material[material]) && pixel[3] == mesh);
    }
}

void Way::submit_part() {
    WGPURenderPassColorAttachment color = WGPU_RENDER_PASS_COLOR_ATTACHMENT_INIT;
    color.view = crowd.view;
    color.loadOp = part == 0 ? WGPULoadOp_Clear : WGPULoadOp_Load;
    color.storeOp = WGPUStoreOp_Store;
    WGPURenderPassDescriptor descriptor = WGPU_RENDER_PASS_DESCRIPTOR_INIT;
    descriptor.colorAttachmentCount = 1;
    descriptor.colorAttachments = &color;
    WGPUCommandEncoder encoder = wgpuDeviceCreateCommandEncoder(gpu().device, nullptr);
    WGPURenderPassEncoder pass = wgpuCommandEncoderBeginRenderPass(encoder, &descriptor);
    record(pass);
    wgpuRenderPassEncoderEnd(pass);
    wgpuRenderPassEncoderRelease(pass);
    native_submit(&gpu(), encoder);
}

double Way::frame() {
    crowd.move();
    const double start = thread_ms();
    if (replaces_textures) {
        const uint32_t material = frames++ % Crowd::MATERIALS;
        texture_of_material[material] ^= 1;
        replace_texture(material);
    }
    provide();
    for (part = 0; part < parts; part++) submit_part();
    end_frame();
    const double ms = thread_ms() - start;
    crowd.check_picture(texture_of_material);
    return ms;
}

double Way::sample() {
    frame();
    return frame();
}
