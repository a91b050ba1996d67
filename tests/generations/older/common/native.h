// examples-c/common/native.h for the older generations of webgpu.h. With older/ first on the
// include path, an example builds for an older library as it is.
#ifndef EXAMPLES_NATIVE_H
#define EXAMPLES_NATIVE_H

#include <string.h>

#include <webgpu.h>

#include "common/check.h"

#if defined(WGPU_DAWN_TOGGLES_DESCRIPTOR_INIT)
#define NATIVE_EARLY_DAWN
#else
#include <wgpu.h>
#ifdef WGPU_STRLEN
#define NATIVE_2025
#endif
#endif

// What the examples use of the stable header.
#undef WGPU_BLEND_STATE_INIT
#undef WGPU_COLOR_TARGET_STATE_INIT
#undef WGPU_FRAGMENT_STATE_INIT
#undef WGPU_RENDER_PIPELINE_DESCRIPTOR_INIT
#define NATIVE_REPLACE {WGPUBlendOperation_Add, WGPUBlendFactor_One, WGPUBlendFactor_Zero}
#define WGPU_BLEND_STATE_INIT {NATIVE_REPLACE, NATIVE_REPLACE}
#define WGPU_COLOR_TARGET_STATE_INIT {.writeMask = WGPUColorWriteMask_All}
#define WGPU_FRAGMENT_STATE_INIT {.entryPoint = NATIVE_NO_TEXT}
#define WGPU_RENDER_PIPELINE_DESCRIPTOR_INIT                                                       \
    {.vertex.entryPoint = NATIVE_NO_TEXT,                                                          \
     .primitive.topology = WGPUPrimitiveTopology_TriangleList,                                     \
     .multisample = {.count = 1, .mask = UINT32_MAX}}

#ifdef WGPU_STRLEN
#define NATIVE_NO_TEXT {NULL, WGPU_STRLEN}
typedef WGPUStringView native_message;
static inline WGPUStringView native_text(const char *text) {
    return (WGPUStringView){text, strlen(text)};
}
static inline void native_fail(WGPUStringView why) {
    fprintf(stderr, "the device failed: %.*s\n", (int)why.length, why.data);
    exit(EXIT_FAILURE);
}
#else
#define NATIVE_NO_TEXT NULL
#define WGPUShaderSourceWGSL WGPUShaderModuleWGSLDescriptor
#define WGPUSType_ShaderSourceWGSL WGPUSType_ShaderModuleWGSLDescriptor
typedef const char *native_message;
static inline const char *native_text(const char *text) { return text; }
static inline void native_fail(const char *why) {
    fprintf(stderr, "the device failed: %s\n", why);
    exit(EXIT_FAILURE);
}
#endif

#ifdef NATIVE_2025
#define NATIVE_USERDATA void *first, void *second
#define NATIVE_USE_USERDATA (void)first, (void)second
#else
#define NATIVE_USERDATA void *first
#define NATIVE_USE_USERDATA (void)first
#define WGPUTexelCopyTextureInfo WGPUImageCopyTexture
#define WGPUTexelCopyBufferInfo WGPUImageCopyBuffer
#define WGPUTexelCopyBufferLayout WGPUTextureDataLayout
#endif

#if !defined(WGPU_DEPTH_SLICE_UNDEFINED) && !defined(NATIVE_EARLY_DAWN)
// A pass of wgpu-native 0.19 does not hold its groups, so the examples' own must outlive it.
#define wgpuBindGroupRelease(group) (void)(group)
#endif

typedef struct native_gpu {
    WGPUInstance instance;
    WGPUAdapter adapter;
    WGPUDevice device;
    WGPUQueue queue;
} native_gpu;

static inline void native_on_adapter(WGPURequestAdapterStatus status, WGPUAdapter adapter,
                                     native_message why, NATIVE_USERDATA) {
    NATIVE_USE_USERDATA;
    if (status != WGPURequestAdapterStatus_Success) native_fail(why);
    ((native_gpu *)first)->adapter = adapter;
}

static inline void native_on_device(WGPURequestDeviceStatus status, WGPUDevice device,
                                    native_message why, NATIVE_USERDATA) {
    NATIVE_USE_USERDATA;
    if (status != WGPURequestDeviceStatus_Success) native_fail(why);
    ((native_gpu *)first)->device = device;
}

#ifdef NATIVE_EARLY_DAWN
typedef WGPUDevice *native_device_pointer;
#else
typedef const WGPUDevice *native_device_pointer;
#endif

#ifdef WGPU_STRLEN
static inline void native_on_error(native_device_pointer device, WGPUErrorType type, WGPUStringView why,
                                   void *first, void *second) {
    (void)device, (void)type, (void)first, (void)second;
    native_fail(why);
}
#endif

// Any error that the device reports ends the program. The libraries of 2024 see to that themselves.
static inline native_gpu native_open(void) {
    native_gpu gpu = {wgpuCreateInstance(NULL), NULL, NULL, NULL};
    WGPUDeviceDescriptor descriptor = {0};
#ifdef NATIVE_2025
    const WGPUCallbackMode at_once = WGPUCallbackMode_AllowSpontaneous;
    descriptor.uncapturedErrorCallbackInfo.callback = native_on_error;
    wgpuInstanceRequestAdapter(
        gpu.instance, NULL,
        (WGPURequestAdapterCallbackInfo){NULL, at_once, native_on_adapter, &gpu, NULL});
    wgpuAdapterRequestDevice(
        gpu.adapter, &descriptor,
        (WGPURequestDeviceCallbackInfo){NULL, at_once, native_on_device, &gpu, NULL});
#else
#ifdef NATIVE_EARLY_DAWN
    descriptor.uncapturedErrorCallbackInfo2.callback = native_on_error;
#endif
    wgpuInstanceRequestAdapter(gpu.instance, NULL, native_on_adapter, &gpu);
    wgpuAdapterRequestDevice(gpu.adapter, &descriptor, native_on_device, &gpu);
#endif
    REQUIRE(gpu.device);
    gpu.queue = wgpuDeviceGetQueue(gpu.device);
    return gpu;
}

static inline void native_close(const native_gpu *gpu) {
    wgpuQueueRelease(gpu->queue);
    wgpuDeviceRelease(gpu->device);
    wgpuAdapterRelease(gpu->adapter);
    wgpuInstanceRelease(gpu->instance);
}

static inline WGPUBuffer native_buffer(const native_gpu *gpu, uint32_t usage, size_t size,
                                       const void *contents) {
    const WGPUBufferDescriptor descriptor = {.usage = usage | WGPUBufferUsage_CopyDst, .size = size};
    WGPUBuffer buffer = wgpuDeviceCreateBuffer(gpu->device, &descriptor);
    if (contents) wgpuQueueWriteBuffer(gpu->queue, buffer, 0, (void *)contents, size);
    return buffer;
}

static inline WGPUTexture native_texture(const native_gpu *gpu, uint32_t width, uint32_t height,
                                         const void *rgba) {
    const WGPUTextureDescriptor descriptor = {
        .usage = WGPUTextureUsage_TextureBinding | WGPUTextureUsage_RenderAttachment |
                 WGPUTextureUsage_CopySrc | WGPUTextureUsage_CopyDst,
        .dimension = WGPUTextureDimension_2D,
        .size = {width, height, 1},
        .format = WGPUTextureFormat_RGBA8Unorm,
        .mipLevelCount = 1,
        .sampleCount = 1};
    WGPUTexture texture = wgpuDeviceCreateTexture(gpu->device, &descriptor);
    const WGPUTexelCopyTextureInfo to = {.texture = texture, .aspect = WGPUTextureAspect_All};
    const WGPUTexelCopyBufferLayout rows = {.bytesPerRow = 4 * width, .rowsPerImage = height};
    const size_t size = (size_t)4 * width * height;
    if (rgba) wgpuQueueWriteTexture(gpu->queue, &to, (void *)rgba, size, &rows, &descriptor.size);
    return texture;
}

static inline WGPUShaderModule native_shader(const native_gpu *gpu, const char *wgsl) {
    const WGPUShaderSourceWGSL source = {{NULL, WGPUSType_ShaderSourceWGSL}, native_text(wgsl)};
    const WGPUShaderModuleDescriptor descriptor = {.nextInChain = &source.chain};
    return wgpuDeviceCreateShaderModule(gpu->device, &descriptor);
}

static inline WGPURenderPassEncoder native_begin_pass(WGPUCommandEncoder encoder,
                                                      WGPUTextureView target) {
    WGPURenderPassColorAttachment color = {
        .view = target, .loadOp = WGPULoadOp_Clear, .storeOp = WGPUStoreOp_Store, .clearValue.a = 1};
#if defined(WGPU_DEPTH_SLICE_UNDEFINED) || defined(NATIVE_EARLY_DAWN)
    color.depthSlice = UINT32_MAX;
#endif
    const WGPURenderPassDescriptor descriptor = {.colorAttachmentCount = 1,
                                                 .colorAttachments = &color};
    return wgpuCommandEncoderBeginRenderPass(encoder, &descriptor);
}

static inline void native_submit(const native_gpu *gpu, WGPUCommandEncoder encoder) {
    WGPUCommandBuffer commands = wgpuCommandEncoderFinish(encoder, NULL);
    wgpuQueueSubmit(gpu->queue, 1, &commands);
    wgpuCommandBufferRelease(commands);
    wgpuCommandEncoderRelease(encoder);
}

#ifdef NATIVE_2025
static inline void native_on_map(WGPUMapAsyncStatus status, WGPUStringView why, NATIVE_USERDATA) {
    (void)second;
    if (status != WGPUMapAsyncStatus_Success) native_fail(why);
#else
static inline void native_on_map(WGPUBufferMapAsyncStatus status, NATIVE_USERDATA) {
    REQUIRE(status == WGPUBufferMapAsyncStatus_Success);
#endif
    *(int *)first = 1;
}

static inline void native_read_pixels(const native_gpu *gpu, WGPUTexture texture, void *rgba) {
    const WGPUExtent3D extent = {wgpuTextureGetWidth(texture), wgpuTextureGetHeight(texture), 1};
    const uint32_t row = 4 * extent.width, padded_row = (row + 255) / 256 * 256;
    const size_t size = (size_t)padded_row * extent.height;
    WGPUBuffer buffer = native_buffer(gpu, WGPUBufferUsage_MapRead, size, NULL);

    const WGPUTexelCopyTextureInfo from = {.texture = texture, .aspect = WGPUTextureAspect_All};
    const WGPUTexelCopyBufferInfo to = {
        .layout = {.bytesPerRow = padded_row, .rowsPerImage = extent.height}, .buffer = buffer};
    WGPUCommandEncoder encoder = wgpuDeviceCreateCommandEncoder(gpu->device, NULL);
    wgpuCommandEncoderCopyTextureToBuffer(encoder, &from, &to, &extent);
    native_submit(gpu, encoder);

    int is_mapped = 0;
#ifdef NATIVE_2025
    wgpuBufferMapAsync(buffer, WGPUMapMode_Read, 0, size,
                       (WGPUBufferMapCallbackInfo){NULL, WGPUCallbackMode_AllowSpontaneous,
                                                   native_on_map, &is_mapped, NULL});
#else
    wgpuBufferMapAsync(buffer, WGPUMapMode_Read, 0, size, native_on_map, &is_mapped);
#endif
#ifdef NATIVE_EARLY_DAWN
    while (!is_mapped) wgpuDeviceTick(gpu->device), wgpuInstanceProcessEvents(gpu->instance);
#else
    while (!is_mapped) wgpuDevicePoll(gpu->device, 1, NULL);
#endif
    const char *mapped = (const char *)wgpuBufferGetConstMappedRange(buffer, 0, size);
    for (size_t y = 0; y < extent.height; y++)
        memcpy((char *)rgba + y * row, mapped + y * padded_row, row);
    wgpuBufferUnmap(buffer);
    wgpuBufferRelease(buffer);
}

#endif
