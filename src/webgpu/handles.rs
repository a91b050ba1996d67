//! The object handles of `webgpu.h`. The header declares each as a pointer to its own struct.

use std::ffi::c_void;

pub type WGPUDevice = *mut c_void;
pub type WGPUBuffer = *mut c_void;
pub type WGPUTexture = *mut c_void;
pub type WGPUTextureView = *mut c_void;
pub type WGPUSampler = *mut c_void;
pub type WGPUBindGroup = *mut c_void;
pub type WGPUBindGroupLayout = *mut c_void;
pub type WGPUPipelineLayout = *mut c_void;
pub type WGPUShaderModule = *mut c_void;
pub type WGPURenderPipeline = *mut c_void;
pub type WGPUComputePipeline = *mut c_void;
pub type WGPURenderPassEncoder = *mut c_void;
pub type WGPUComputePassEncoder = *mut c_void;
pub type WGPURenderBundleEncoder = *mut c_void;
