// All that goes by handles, on whichever library this is built for, through the header's loader.
// Where only handles work, every other call must say so.

#include "common/native.h"

#include <bindcache_webgpu.h>

#define RED 0xff0000ffu
#define GREEN 0xff00ff00u
#define BLUE 0xffff0000u
#define BLACK 0xff000000u

static const char SHADER[] =
    "@group(0) @binding(0) var image: texture_2d<f32>;\n"
    "@group(0) @binding(1) var nearest: sampler;\n"
    "@group(0) @binding(2) var<uniform> tint: vec4f;\n"
    "@vertex fn vs(@location(0) at: vec2f) -> @builtin(position) vec4f { return vec4f(at, 0, 1); }\n"
    "@fragment fn fs() -> @location(0) vec4f {\n"
    "    return tint * textureSample(image, nearest, vec2f(0.5));\n"
    "}\n"
    "@group(0) @binding(0) var<storage, read_write> color: vec4f;\n"
    "@compute @workgroup_size(1) fn cs() { color = vec4f(0, 0, 1, 1); }\n";

static const char COMPUTE[] = "@compute @workgroup_size(1) fn cs() {}";

static native_gpu gpu;
static bc_cache *cache;
static WGPUShaderModule module;
static WGPURenderPipeline pipeline;
static bc_resource vertices, indices;

static WGPURenderPipeline make_pipeline(void) {
    const WGPUVertexAttribute corner = {.format = WGPUVertexFormat_Float32x2};
    const WGPUVertexBufferLayout slot = {.stepMode = WGPUVertexStepMode_Vertex,
                                         .arrayStride = 8,
                                         .attributeCount = 1,
                                         .attributes = &corner};
    WGPUColorTargetState target = WGPU_COLOR_TARGET_STATE_INIT;
    target.format = WGPUTextureFormat_RGBA8Unorm;
    const WGPUFragmentState fragment = {
        .module = module, .entryPoint = native_text("fs"), .targetCount = 1, .targets = &target};
    WGPURenderPipelineDescriptor descriptor = WGPU_RENDER_PIPELINE_DESCRIPTOR_INIT;
    descriptor.vertex = (WGPUVertexState){
        .module = module, .entryPoint = native_text("vs"), .bufferCount = 1, .buffers = &slot};
    descriptor.fragment = &fragment;
    return wgpuDeviceCreateRenderPipeline(gpu.device, &descriptor);
}

static WGPUTextureView make_view(uint32_t texel) {
    return wgpuTextureCreateView(native_texture(&gpu, 1, 1, &texel), NULL);
}

static bc_resource add_buffer(uint32_t usage, size_t size, const void *contents) {
    WGPUBuffer buffer = native_buffer(&gpu, usage, size, contents);
    const bc_resource resource = bc_register_buffer(cache, buffer);
    CHECK(resource);
    wgpuBufferRelease(buffer);
    return resource;
}

// Draws one pixel with this group, by a draw list or call by call.
static uint32_t draw(WGPUBindGroup group, int as_list) {
    CHECK(group);
    WGPUTexture target = native_texture(&gpu, 1, 1, NULL);
    WGPUCommandEncoder encoder = wgpuDeviceCreateCommandEncoder(gpu.device, NULL);
    WGPURenderPassEncoder raw = native_begin_pass(encoder, wgpuTextureCreateView(target, NULL));
    const bc_pass pass = bc_wrap_render_pass(cache, raw);
    CHECK(pass);
    CHECK_OK(bc_pass_set_viewport(cache, pass, 0, 0, 1, 1));
    CHECK_OK(bc_pass_set_scissor(cache, pass, 0, 0, 1, 1));
    CHECK_OK(bc_pass_set_bind_group(cache, pass, 0, NULL, NULL, 0));
    if (as_list) {
        const bc_draw one = {.size = sizeof one,
                             .count = 3,
                             .index_format = BC_INDEX_FORMAT_UINT16,
                             .index_buffer = indices,
                             .vertex_buffers = {vertices},
                             .pipeline = pipeline,
                             .groups = {group}};
        CHECK_OK(bc_pass_draw_list(cache, pass, &one, 1));
    } else {
        CHECK_OK(bc_pass_set_pipeline(cache, pass, pipeline));
        CHECK_OK(bc_pass_set_bind_group(cache, pass, 0, group, NULL, 0));
        CHECK_OK(bc_pass_set_vertex_buffer(cache, pass, 0, vertices));
        CHECK_OK(bc_pass_draw(cache, pass, 3, 1, 0, 0));
    }
    CHECK_OK(bc_release(cache, pass));
    wgpuRenderPassEncoderEnd(raw);
    wgpuRenderPassEncoderRelease(raw);
    native_submit(&gpu, encoder);
    uint32_t pixel;
    native_read_pixels(&gpu, target, &pixel);
    return pixel;
}

static void paint_blue(bc_resource tint) {
    const WGPUComputePipelineDescriptor descriptor = {
        .compute = {.module = module, .entryPoint = native_text("cs")}};
    WGPUComputePipeline paint = wgpuDeviceCreateComputePipeline(gpu.device, &descriptor);
    const bc_layout layout = bc_import_layout(
        cache, wgpuComputePipelineGetBindGroupLayout(paint, 0), (const uint32_t[]){0}, 1);
    WGPUCommandEncoder encoder = wgpuDeviceCreateCommandEncoder(gpu.device, NULL);
    WGPUComputePassEncoder raw = wgpuCommandEncoderBeginComputePass(encoder, NULL);
    const bc_pass pass = bc_wrap_compute_pass(cache, raw);
    WGPUBindGroup group = bc_get_bind_group(cache, layout, &tint, 1);
    CHECK(group);
    CHECK_OK(bc_pass_set_pipeline(cache, pass, paint));
    CHECK_OK(bc_pass_set_bind_group(cache, pass, 0, group, NULL, 0));
    CHECK_OK(bc_pass_dispatch(cache, pass, 1, 1, 1));
    CHECK_OK(bc_release(cache, pass));
    wgpuComputePassEncoderEnd(raw);
    wgpuComputePassEncoderRelease(raw);
    native_submit(&gpu, encoder);
}

static void check_handles(void) {
    const float tints[2][64] = {{1, 0, 0, 1}, {0, 1, 0, 1}};
    const bc_resource both =
        add_buffer(WGPUBufferUsage_Uniform | WGPUBufferUsage_Storage, sizeof tints, tints);
    const bc_resource red = bc_buffer_range(cache, both, 0, 16);
    const bc_resource green = bc_buffer_range(cache, both, 256, 16);
    const bc_resource image = bc_register_texture_view(cache, make_view(0xffffffff));
    const bc_resource nearest = bc_register_sampler(cache, wgpuDeviceCreateSampler(gpu.device, NULL));
    const bc_layout layout = bc_import_layout(
        cache, wgpuRenderPipelineGetBindGroupLayout(pipeline, 0), (const uint32_t[]){0, 1, 2}, 3);
    CHECK(red && green && image && nearest && layout);
    CHECK_OK(bc_set_label(cache, layout, "material"));
    CHECK_OK(bc_explain_misses(cache, 1));

    const bc_resource rows[] = {image, nearest, red, image, nearest, green};
    WGPUBindGroup groups[2];
    CHECK_OK(bc_get_bind_groups(cache, layout, rows, 3, 2, groups));
    REQUIRE(bc_get_bind_group(cache, layout, rows, 3) == groups[0]);
    REQUIRE(draw(groups[0], 0) == RED && draw(groups[1], 1) == GREEN);
    REQUIRE(draw(bc_get_bind_group(cache, bc_get_prefix(cache, layout, rows, 2), &green, 1), 0) == GREEN);
    const bc_binding binding = bc_create_binding(cache, layout, rows, 3);
    REQUIRE(bc_binding_group(cache, binding) == groups[0]);

    // Only the device knows what an imported layout takes. Its message has the label.
    REQUIRE(!bc_get_bind_group(cache, layout, (const bc_resource[]){image, image, red}, 3));
    CHECK(bc_last_status() == BC_ERROR_REJECTED && strstr(bc_last_error(), "material"));

    CHECK_OK(bc_end_frame(cache));
    bc_cache_stats stats = {.size = sizeof stats};
    CHECK_OK(bc_stats(cache, &stats));
    REQUIRE(stats.total_created == 3 && stats.foreign_errors == 0);
    REQUIRE(strstr(bc_get_misses(cache), "material") && strstr(bc_dump_json(cache), "material"));
    REQUIRE(strstr(bc_get_holders(cache, image), "material"));

    paint_blue(red);
    REQUIRE(draw(bc_binding_group(cache, binding), 0) == BLUE);
    CHECK_OK(bc_replace_texture_view(cache, image, make_view(BLACK)));
    REQUIRE(draw(bc_binding_group(cache, binding), 1) == BLACK);
    CHECK_OK(bc_release(cache, image));
    CHECK_OK(bc_end_frame(cache));
}

#ifdef NATIVE_EARLY_DAWN
// A lost Dawn device returns invalid objects and raises no error, so the cache must find out.
static void check_loss(void) {
    const bc_layout layout = bc_import_layout(
        cache, wgpuRenderPipelineGetBindGroupLayout(pipeline, 0), (const uint32_t[]){0, 1, 2}, 3);
    const bc_resource resources[] = {
        bc_register_texture_view(cache, make_view(RED)),
        bc_register_sampler(cache, wgpuDeviceCreateSampler(gpu.device, NULL)),
        add_buffer(WGPUBufferUsage_Uniform, 16, NULL)};
    wgpuDeviceDestroy(gpu.device);
    CHECK(!bc_get_bind_group(cache, layout, resources, 3) && bc_last_status() == BC_ERROR_DEVICE_LOST);
}
#endif

#define NEEDS_NEWER(has_failed)                                                                    \
    CHECK((has_failed) && bc_last_status() == BC_ERROR_INCOMPATIBLE &&                             \
          strstr(bc_last_error(), "needs a newer library"))

static void check_refusals(void) {
    NEEDS_NEWER(!bc_request_bind_group(cache, &(WGPUBindGroupDescriptor){0}));
    NEEDS_NEWER(!bc_request_bind_group_layout(cache, &(WGPUBindGroupLayoutDescriptor){0}));
    NEEDS_NEWER(!bc_request_pipeline_layout(cache, &(WGPUPipelineLayoutDescriptor){0}));
    NEEDS_NEWER(!bc_request_shader_module(cache, &(WGPUShaderModuleDescriptor){0}));
    NEEDS_NEWER(!bc_request_sampler(cache, &(WGPUSamplerDescriptor){0}));
    NEEDS_NEWER(!bc_request_render_pipeline(cache, &(WGPURenderPipelineDescriptor){0}));
    NEEDS_NEWER(!bc_request_compute_pipeline(cache, &(WGPUComputePipelineDescriptor){0}));
    NEEDS_NEWER(!bc_get_sampler(cache, &(bc_sampler_descriptor){0}));
    NEEDS_NEWER(!bc_create_sampler(cache, &(bc_sampler_descriptor){0}));
    NEEDS_NEWER(!bc_create_layout(cache, &(bc_bind_group_layout_descriptor){0}));
    NEEDS_NEWER(!bc_create_buffer(
        cache, &(bc_buffer_descriptor){.usage = BC_BUFFER_USAGE_UNIFORM, .size = 4}));
    NEEDS_NEWER(!bc_create_texture(cache, &(bc_texture_descriptor){
        .usage = BC_TEXTURE_USAGE_COPY_DST, .size = {1, 1, 1}, .format = BC_TEXTURE_FORMAT_R8_UNORM}));
    NEEDS_NEWER(!bc_create_texture_batch_layout(cache, 1));
    NEEDS_NEWER(!bc_create_texture_table(cache, NULL));
    NEEDS_NEWER(!bc_create_buffer_pool(cache, NULL));
    NEEDS_NEWER(!bc_create_program(cache, COMPUTE, strlen(COMPUTE), NULL));
    NEEDS_NEWER(!bc_begin_compute_pass(cache));
    const bc_resource buffer = add_buffer(WGPUBufferUsage_CopySrc, 4, NULL);
    uint32_t word = 0;
    NEEDS_NEWER(bc_write_buffer(cache, buffer, 0, &word, 4));
    NEEDS_NEWER(bc_upload_buffer(cache, buffer, 0, &word, 4));
    NEEDS_NEWER(bc_read_buffer(cache, buffer, 0, &word, 4));
}

int main(void) {
    gpu = native_open();
    CHECK(cache = bc_attach(gpu.device, bc_webgpu_loader, NULL, NULL));
    bc_device_info info = {.size = sizeof info};
    CHECK_OK(bc_get_device_info(cache, &info));
    REQUIRE(info.generation == BC_WEBGPU_GENERATION);
    REQUIRE(info.max_bind_groups >= 4 && info.max_texture_size >= 8192);

    module = native_shader(&gpu, SHADER);
    pipeline = make_pipeline();
    vertices = add_buffer(WGPUBufferUsage_Vertex, 24, (const float[]){-1, -1, 3, -1, -1, 3});
    indices = add_buffer(WGPUBufferUsage_Index, 8, (const uint16_t[]){0, 1, 2, 0});
    check_handles();
    if (info.generation == BC_GENERATION_2024) check_refusals();
    printf("generation %u, capabilities %#x\n", (unsigned)info.generation, (unsigned)info.capabilities);
#ifdef NATIVE_EARLY_DAWN
    check_loss();
#endif
    bc_destroy(cache);
    return 0;
}
