// What any engine on wgpu-native has already: a device, a target and a way to read it back.
// Nothing here uses bindcache. For C99 and C++11.
#ifndef EXAMPLES_NATIVE_H
#define EXAMPLES_NATIVE_H

#include <string.h>

#include <webgpu.h>
#include <wgpu.h>

#include "check.h"

typedef struct native_gpu {
    WGPUInstance instance;
    WGPUAdapter adapter;
    WGPUDevice device;
    WGPUQueue queue;
} native_gpu;

static inline WGPUStringView native_text(const char *text) {
    WGPUStringView view = {text, strlen(text)};
    return view;
}

static inline void native_fail(const char *what, WGPUStringView why) {
    fprintf(stderr, "%s: %.*s\n", what, why.data ? (int)why.length : 0, why.data ? why.data : "");
    exit(EXIT_FAILURE);
}

static inline void native_on_adapter(WGPURequestAdapterStatus status, WGPUAdapter adapter,
                                     WGPUStringView why, void *gpu, void *unused) {
    (void)unused;
    if (status != WGPURequestAdapterStatus_Success) native_fail("no adapter", why);
    ((native_gpu *)gpu)->adapter = adapter;
}

static inline void native_on_device(WGPURequestDeviceStatus status, WGPUDevice device,
                                    WGPUStringView why, void *gpu, void *unused) {
    (void)unused;
    if (status != WGPURequestDeviceStatus_Success) native_fail("no device", why);
    ((native_gpu *)gpu)->device = device;
}

static inline void native_on_error(const WGPUDevice *device, WGPUErrorType type, WGPUStringView why,
                                   void *unused1, void *unused2) {
    (void)device, (void)type, (void)unused1, (void)unused2;
    native_fail("the device reported an error", why);
}

static inline void native_on_map(WGPUMapAsyncStatus status, WGPUStringView why, void *unused1,
                                 void *unused2) {
    (void)unused1, (void)unused2;
    if (status != WGPUMapAsyncStatus_Success) native_fail("a buffer could not be mapped", why);
}

// Opens a device with its adapter's best limits, and with arrays of textures if it has them.
// Any error that the device reports ends the program.
static inline native_gpu native_open(void) {
    native_gpu gpu = {wgpuCreateInstance(NULL), NULL, NULL, NULL};
    // wgpu-native answers both requests before it returns.
    WGPURequestAdapterCallbackInfo on_adapter = {NULL, WGPUCallbackMode_AllowSpontaneous,
                                                 native_on_adapter, &gpu, NULL};
    wgpuInstanceRequestAdapter(gpu.instance, NULL, on_adapter);
    REQUIRE(gpu.adapter);

    WGPUNativeLimits native_limits;
    memset(&native_limits, 0, sizeof native_limits);
    native_limits.chain.sType = (WGPUSType)WGPUSType_NativeLimits;
    WGPULimits limits = WGPU_LIMITS_INIT;
    limits.nextInChain = &native_limits.chain;
    REQUIRE(wgpuAdapterGetLimits(gpu.adapter, &limits) == WGPUStatus_Success);
    limits.maxImmediateSize = 0;

    const WGPUFeatureName arrays[] = {
        (WGPUFeatureName)WGPUNativeFeature_TextureBindingArray,
        (WGPUFeatureName)WGPUNativeFeature_SampledTextureAndStorageBufferArrayNonUniformIndexing,
    };
    WGPUDeviceDescriptor descriptor = WGPU_DEVICE_DESCRIPTOR_INIT;
    descriptor.requiredLimits = &limits;
    descriptor.requiredFeatures = arrays;
    if (wgpuAdapterHasFeature(gpu.adapter, arrays[0]) && wgpuAdapterHasFeature(gpu.adapter, arrays[1]))
        descriptor.requiredFeatureCount = 2;
    descriptor.uncapturedErrorCallbackInfo.callback = native_on_error;
    WGPURequestDeviceCallbackInfo on_device = {NULL, WGPUCallbackMode_AllowSpontaneous,
                                               native_on_device, &gpu, NULL};
    wgpuAdapterRequestDevice(gpu.adapter, &descriptor, on_device);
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

// A buffer that can be written to, filled from `contents` unless that is NULL.
static inline WGPUBuffer native_buffer(const native_gpu *gpu, WGPUBufferUsage usage, size_t size,
                                       const void *contents) {
    WGPUBufferDescriptor descriptor = WGPU_BUFFER_DESCRIPTOR_INIT;
    descriptor.usage = usage | WGPUBufferUsage_CopyDst;
    descriptor.size = size;
    WGPUBuffer buffer = wgpuDeviceCreateBuffer(gpu->device, &descriptor);
    if (contents) wgpuQueueWriteBuffer(gpu->queue, buffer, 0, contents, size);
    return buffer;
}

// An RGBA8 texture to sample, draw to or read back, filled from `rgba` unless that is NULL.
static inline WGPUTexture native_texture(const native_gpu *gpu, uint32_t width, uint32_t height,
                                         const void *rgba) {
    WGPUTextureDescriptor descriptor = WGPU_TEXTURE_DESCRIPTOR_INIT;
    descriptor.usage = WGPUTextureUsage_TextureBinding | WGPUTextureUsage_RenderAttachment |
                       WGPUTextureUsage_CopySrc | WGPUTextureUsage_CopyDst;
    descriptor.dimension = WGPUTextureDimension_2D;
    descriptor.size.width = width;
    descriptor.size.height = height;
    descriptor.format = WGPUTextureFormat_RGBA8Unorm;
    WGPUTexture texture = wgpuDeviceCreateTexture(gpu->device, &descriptor);
    if (rgba) {
        WGPUTexelCopyTextureInfo to = {texture, 0, {0, 0, 0}, WGPUTextureAspect_All};
        WGPUTexelCopyBufferLayout rows = {0, 4 * width, height};
        wgpuQueueWriteTexture(gpu->queue, &to, rgba, (size_t)4 * width * height, &rows, &descriptor.size);
    }
    return texture;
}

static inline WGPUShaderModule native_shader(const native_gpu *gpu, const char *wgsl) {
    WGPUShaderSourceWGSL source = {{NULL, WGPUSType_ShaderSourceWGSL}, native_text(wgsl)};
    WGPUShaderModuleDescriptor descriptor = WGPU_SHADER_MODULE_DESCRIPTOR_INIT;
    descriptor.nextInChain = &source.chain;
    return wgpuDeviceCreateShaderModule(gpu->device, &descriptor);
}

// Begins a pass that clears `target` to black.
static inline WGPURenderPassEncoder native_begin_pass(WGPUCommandEncoder encoder, WGPUTextureView target) {
    WGPURenderPassColorAttachment color = WGPU_RENDER_PASS_COLOR_ATTACHMENT_INIT;
    color.view = target;
    color.loadOp = WGPULoadOp_Clear;
    color.storeOp = WGPUStoreOp_Store;
    color.clearValue.a = 1;
    WGPURenderPassDescriptor descriptor = WGPU_RENDER_PASS_DESCRIPTOR_INIT;
    descriptor.colorAttachmentCount = 1;
    descriptor.colorAttachments = &color;
    return wgpuCommandEncoderBeginRenderPass(encoder, &descriptor);
}

// Finishes, submits and releases `encoder`.
static inline void native_submit(const native_gpu *gpu, WGPUCommandEncoder encoder) {
    WGPUCommandBuffer commands = wgpuCommandEncoderFinish(encoder, NULL);
    wgpuQueueSubmit(gpu->queue, 1, &commands);
    wgpuCommandBufferRelease(commands);
    wgpuCommandEncoderRelease(encoder);
}

// Waits for the device, and copies an RGBA8 texture to `rgba` with no padding.
static inline void native_read_pixels(const native_gpu *gpu, WGPUTexture texture, void *rgba) {
    const WGPUExtent3D extent = {wgpuTextureGetWidth(texture), wgpuTextureGetHeight(texture), 1};
    const uint32_t row = 4 * extent.width, padded_row = (row + 255) / 256 * 256;
    const size_t size = (size_t)padded_row * extent.height;
    WGPUBuffer buffer = native_buffer(gpu, WGPUBufferUsage_MapRead, size, NULL);

    WGPUTexelCopyTextureInfo from = {texture, 0, {0, 0, 0}, WGPUTextureAspect_All};
    WGPUTexelCopyBufferInfo to = {{0, padded_row, extent.height}, buffer};
    WGPUCommandEncoder encoder = wgpuDeviceCreateCommandEncoder(gpu->device, NULL);
    wgpuCommandEncoderCopyTextureToBuffer(encoder, &from, &to, &extent);
    native_submit(gpu, encoder);

    WGPUBufferMapCallbackInfo on_map = {NULL, WGPUCallbackMode_AllowSpontaneous, native_on_map, NULL, NULL};
    wgpuBufferMapAsync(buffer, WGPUMapMode_Read, 0, size, on_map);
    wgpuDevicePoll(gpu->device, 1, NULL);
    const char *mapped = (const char *)wgpuBufferGetConstMappedRange(buffer, 0, size);
    REQUIRE(mapped);
    for (size_t y = 0; y < extent.height; y++) memcpy((char *)rgba + y * row, mapped + y * padded_row, row);
    wgpuBufferUnmap(buffer);
    wgpuBufferRelease(buffer);
}

#endif
