/* bindcache's calls that take the descriptors of webgpu.h.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Replace wgpuDeviceCreateThing(device, &descriptor) with bc_request_thing(cache, &descriptor),
 * drop the matching wgpuThingRelease, and call bc_end_frame once a frame.
 *
 * The rules at the top of bindcache.h hold here too. Above all, a result is borrowed: it is valid
 * while its frame is in flight, by default until the next bc_end_frame. So request it in each frame
 * or hold it with bc_keep. A failure gives NULL, never an invalid object. bc_forget drops all that
 * depends on one object.
 *
 * The descriptors are those of the webgpu.h that came with your library: the stable one, or that
 * of wgpu-native 24 to 27. BC_WEBGPU_GENERATION is its bc_generation. With a library of another
 * generation, or one of 2024, a request fails with BC_ERROR_INCOMPATIBLE.
 *
 * This file also defines bc_webgpu_loader, which gives the functions that your program is linked
 * to, statically or not:
 *
 *     bc_cache *cache = bc_attach(device, bc_webgpu_loader, NULL, NULL);
 *
 * If your webgpu.h is neither <webgpu/webgpu.h> nor <webgpu.h>, include it before this file, and
 * with it wgpu-native's wgpu.h.
 */
#ifndef BINDCACHE_WEBGPU_H
#define BINDCACHE_WEBGPU_H

#ifndef WEBGPU_H_
#ifdef __has_include
#if __has_include(<webgpu/webgpu.h>)
#include <webgpu/webgpu.h>
#endif
#endif
#endif
#ifndef WEBGPU_H_
#include <webgpu.h>
#endif

#include "bindcache.h"

#ifdef __cplusplus
extern "C" {
#endif

// Stands for wgpuDeviceCreateBindGroup. See bc_get_described_bind_group.
WGPUBindGroup bc_request_bind_group(bc_cache *cache, const WGPUBindGroupDescriptor *descriptor);

// Stands for wgpuDeviceCreateBindGroupLayout. See bc_get_bind_group_layout.
WGPUBindGroupLayout bc_request_bind_group_layout(bc_cache *cache,
                                                 const WGPUBindGroupLayoutDescriptor *descriptor);

// Stands for wgpuDeviceCreatePipelineLayout. See bc_get_pipeline_layout.
WGPUPipelineLayout bc_request_pipeline_layout(bc_cache *cache,
                                              const WGPUPipelineLayoutDescriptor *descriptor);

// Stands for wgpuDeviceCreateShaderModule. See bc_get_shader_module.
WGPUShaderModule bc_request_shader_module(bc_cache *cache,
                                          const WGPUShaderModuleDescriptor *descriptor);

// Stands for wgpuDeviceCreateSampler, but the descriptor may not be NULL. See bc_get_sampler.
WGPUSampler bc_request_sampler(bc_cache *cache, const WGPUSamplerDescriptor *descriptor);

// Stands for wgpuDeviceCreateRenderPipeline. See bc_get_render_pipeline.
WGPURenderPipeline bc_request_render_pipeline(bc_cache *cache,
                                              const WGPURenderPipelineDescriptor *descriptor);

// Stands for wgpuDeviceCreateComputePipeline. See bc_get_compute_pipeline.
WGPUComputePipeline bc_request_compute_pipeline(bc_cache *cache,
                                                const WGPUComputePipelineDescriptor *descriptor);

// Fails unless the cache's library is of this generation. The calls above make it for you; a
// binding that declares them itself can make it once, after bc_attach.
bc_status bc_check_generation(const bc_cache *cache, bc_generation generation);

#ifdef __cplusplus
} // extern "C"
#endif

#include "bindcache_webgpu_inline.h"

#endif // BINDCACHE_WEBGPU_H
