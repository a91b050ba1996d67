/* The part of bindcache_webgpu.h that is compiled into your program, because it depends on your
 * webgpu.h. Include that file, not this one. SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef BINDCACHE_WEBGPU_INLINE_H
#define BINDCACHE_WEBGPU_INLINE_H

#include <string.h>

#if defined(WGPU_DAWN_TOGGLES_DESCRIPTOR_INIT) && !defined(BC_WEBGPU_DAWN)
#define BC_WEBGPU_DAWN
#endif

#if defined(WGPU_INSTANCE_LIMITS_INIT)
#define BC_WEBGPU_GENERATION BC_GENERATION_STABLE
#elif defined(WGPU_STRLEN) && !defined(BC_WEBGPU_DAWN)
#define BC_WEBGPU_GENERATION BC_GENERATION_2025
#else
#define BC_WEBGPU_GENERATION BC_GENERATION_2024
#endif

#if !defined(BC_WEBGPU_DAWN) && !defined(WGPU_H_) && defined(__has_include)
#if __has_include(<webgpu/webgpu.h>)
#if __has_include(<webgpu/wgpu.h>)
#include <webgpu/wgpu.h>
#endif
#elif __has_include(<wgpu.h>)
#include <wgpu.h>
#endif
#endif

/* Each request first checks that the library reads descriptors as this header lays them out. */

#define BC_CHECKED(Type, name)                                                                     \
    static inline Type bc_checked_##name(bc_cache *cache, const Type##Descriptor *descriptor) {    \
        if (bc_check_generation(cache, BC_WEBGPU_GENERATION) != BC_OK) return NULL;                \
        return bc_request_##name(cache, descriptor);                                               \
    }
BC_CHECKED(WGPUBindGroupLayout, bind_group_layout)
BC_CHECKED(WGPUPipelineLayout, pipeline_layout)
BC_CHECKED(WGPUShaderModule, shader_module)
BC_CHECKED(WGPUSampler, sampler)
BC_CHECKED(WGPURenderPipeline, render_pipeline)
BC_CHECKED(WGPUComputePipeline, compute_pipeline)
#define bc_request_bind_group_layout(...) bc_checked_bind_group_layout(__VA_ARGS__)
#define bc_request_pipeline_layout(...) bc_checked_pipeline_layout(__VA_ARGS__)
#define bc_request_shader_module(...) bc_checked_shader_module(__VA_ARGS__)
#define bc_request_sampler(...) bc_checked_sampler(__VA_ARGS__)
#define bc_request_render_pipeline(...) bc_checked_render_pipeline(__VA_ARGS__)
#define bc_request_compute_pipeline(...) bc_checked_compute_pipeline(__VA_ARGS__)

/* Since 2025 a bind group's descriptor has stayed the same, so its hit pays for no check. */
#if BC_WEBGPU_GENERATION == BC_GENERATION_2024
BC_CHECKED(WGPUBindGroup, bind_group)
#define bc_request_bind_group(...) bc_checked_bind_group(__VA_ARGS__)
#endif
#undef BC_CHECKED

#ifndef WGPU_SKIP_DECLARATIONS

#ifdef __cplusplus
#define BC_ADDRESS(function) reinterpret_cast<void *>(function)
#else
#define BC_ADDRESS(function) (void *)(uintptr_t)function
#endif
#define BC_OFFER(function) if (strcmp(name, #function) == 0) return BC_ADDRESS(function)
#ifdef WGPU_STRLEN
#define BC_OFFER_COUNTING(Type) BC_OFFER(wgpu##Type##AddRef); BC_OFFER(wgpu##Type##Release)
#else
#define BC_OFFER_COUNTING(Type) BC_OFFER(wgpu##Type##Reference); BC_OFFER(wgpu##Type##Release)
#endif

/* A program that does not use this function links none of those that it names. */
static inline void *
bc_webgpu_loader(const char *name, void *userdata) {
    (void)userdata;
#ifdef BC_WEBGPU_DAWN
    BC_OFFER(wgpuDeviceTick);
#elif defined(WGPU_H_)
    BC_OFFER(wgpuGetVersion);
    BC_OFFER(wgpuDevicePoll);
#endif

    /* These are never called: they tell the generation. */
#if BC_WEBGPU_GENERATION == BC_GENERATION_STABLE
    BC_OFFER(wgpuHasInstanceFeature);
#elif BC_WEBGPU_GENERATION == BC_GENERATION_2025 || defined(WGPU_INSTANCE_CAPABILITIES_INIT)
    BC_OFFER(wgpuGetInstanceCapabilities);
#endif
#if defined(WGPU_POP_ERROR_SCOPE_CALLBACK_INFO_2_INIT) && defined(WGPU_STRLEN)
    BC_OFFER(wgpuDeviceGetLostFuture);
    BC_OFFER(wgpuDevicePopErrorScope2);
#endif

    BC_OFFER_COUNTING(Device);
    BC_OFFER_COUNTING(Buffer);
    BC_OFFER_COUNTING(Texture);
    BC_OFFER_COUNTING(TextureView);
    BC_OFFER_COUNTING(Sampler);
    BC_OFFER_COUNTING(BindGroup);
    BC_OFFER_COUNTING(BindGroupLayout);
    BC_OFFER_COUNTING(PipelineLayout);
    BC_OFFER_COUNTING(ShaderModule);
    BC_OFFER_COUNTING(RenderPipeline);
    BC_OFFER_COUNTING(ComputePipeline);
    BC_OFFER_COUNTING(RenderBundle);
    BC_OFFER_COUNTING(RenderPassEncoder);
    BC_OFFER_COUNTING(ComputePassEncoder);
    BC_OFFER_COUNTING(RenderBundleEncoder);
    BC_OFFER(wgpuDeviceGetLimits);
    BC_OFFER(wgpuDevicePushErrorScope);
    BC_OFFER(wgpuDevicePopErrorScope);
    BC_OFFER(wgpuDeviceCreateBindGroup);
    BC_OFFER(wgpuRenderPipelineGetBindGroupLayout);
    BC_OFFER(wgpuComputePipelineGetBindGroupLayout);
    BC_OFFER(wgpuBufferGetSize);
    BC_OFFER(wgpuBufferGetUsage);
    BC_OFFER(wgpuQueueRelease);
    BC_OFFER(wgpuCommandEncoderRelease);
    BC_OFFER(wgpuCommandBufferRelease);
    BC_OFFER(wgpuRenderPassEncoderSetPipeline);
    BC_OFFER(wgpuRenderPassEncoderSetBindGroup);
    BC_OFFER(wgpuRenderPassEncoderSetVertexBuffer);
    BC_OFFER(wgpuRenderPassEncoderSetIndexBuffer);
    BC_OFFER(wgpuRenderPassEncoderSetViewport);
    BC_OFFER(wgpuRenderPassEncoderSetScissorRect);
    BC_OFFER(wgpuRenderPassEncoderDraw);
    BC_OFFER(wgpuRenderPassEncoderDrawIndexed);
    BC_OFFER(wgpuRenderPassEncoderExecuteBundles);
    BC_OFFER(wgpuComputePassEncoderSetPipeline);
    BC_OFFER(wgpuComputePassEncoderSetBindGroup);
    BC_OFFER(wgpuComputePassEncoderDispatchWorkgroups);
    BC_OFFER(wgpuRenderBundleEncoderSetPipeline);
    BC_OFFER(wgpuRenderBundleEncoderSetBindGroup);
    BC_OFFER(wgpuRenderBundleEncoderSetVertexBuffer);
    BC_OFFER(wgpuRenderBundleEncoderSetIndexBuffer);
    BC_OFFER(wgpuRenderBundleEncoderDraw);
    BC_OFFER(wgpuRenderBundleEncoderDrawIndexed);

#if BC_WEBGPU_GENERATION != BC_GENERATION_2024
    BC_OFFER(wgpuDeviceHasFeature);
    BC_OFFER(wgpuDeviceGetQueue);
    BC_OFFER(wgpuDeviceCreateBindGroupLayout);
    BC_OFFER(wgpuDeviceCreatePipelineLayout);
    BC_OFFER(wgpuDeviceCreateShaderModule);
    BC_OFFER(wgpuDeviceCreateRenderPipeline);
    BC_OFFER(wgpuDeviceCreateComputePipeline);
    BC_OFFER(wgpuDeviceCreateSampler);
    BC_OFFER(wgpuDeviceCreateBuffer);
    BC_OFFER(wgpuDeviceCreateTexture);
    BC_OFFER(wgpuDeviceCreateCommandEncoder);
    BC_OFFER(wgpuDeviceCreateRenderBundleEncoder);
    BC_OFFER(wgpuTextureCreateView);
    BC_OFFER(wgpuBufferMapAsync);
    BC_OFFER(wgpuBufferGetConstMappedRange);
    BC_OFFER(wgpuBufferUnmap);
    BC_OFFER(wgpuQueueWriteBuffer);
    BC_OFFER(wgpuQueueWriteTexture);
    BC_OFFER(wgpuQueueSubmit);
    BC_OFFER(wgpuCommandEncoderBeginRenderPass);
    BC_OFFER(wgpuCommandEncoderBeginComputePass);
    BC_OFFER(wgpuCommandEncoderClearBuffer);
    BC_OFFER(wgpuCommandEncoderCopyBufferToBuffer);
    BC_OFFER(wgpuCommandEncoderCopyTextureToBuffer);
    BC_OFFER(wgpuCommandEncoderFinish);
    BC_OFFER(wgpuRenderPassEncoderSetBlendConstant);
    BC_OFFER(wgpuRenderPassEncoderEnd);
    BC_OFFER(wgpuComputePassEncoderEnd);
    BC_OFFER(wgpuRenderBundleEncoderFinish);
#endif

    /* The first stable headers lack these, and no macro came with them. This one came later. */
#if defined(WGPU_TEXTURE_BINDING_VIEW_DIMENSION_INIT) && (defined(BC_WEBGPU_DAWN) || defined(WGPU_H_))
    BC_OFFER(wgpuRenderPassEncoderSetImmediates);
    BC_OFFER(wgpuComputePassEncoderSetImmediates);
    BC_OFFER(wgpuRenderBundleEncoderSetImmediates);
#endif
    return NULL;
}

#undef BC_ADDRESS
#undef BC_OFFER
#undef BC_OFFER_COUNTING
#endif // WGPU_SKIP_DECLARATIONS

#endif // BINDCACHE_WEBGPU_INLINE_H
