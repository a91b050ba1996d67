/* See stdint.h. */
typedef int WGPUBindGroupDescriptor, WGPUBindGroupLayoutDescriptor, WGPUPipelineLayoutDescriptor,
    WGPUShaderModuleDescriptor, WGPUSamplerDescriptor, WGPURenderPipelineDescriptor,
    WGPUComputePipelineDescriptor;
/* That file has no exports, and needs the real webgpu.h. */
#define BINDCACHE_WEBGPU_INLINE_H
