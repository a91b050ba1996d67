//! The functions of the engine's WebGPU library, each looked up once.
//!
//! wgpu-native exports some functions only to abort in them: `wgpuGetProcAddress`, every
//! `SetLabel`, the asynchronous pipeline calls, `wgpuShaderModuleGetCompilationInfo`,
//! `wgpuInstanceWaitAny`, `wgpuDeviceGetLostFuture`, `wgpuDeviceGetAdapterInfo` and
//! `wgpuBufferGetMapState`. None of them may be added here.

use std::ffi::c_void;

use super::dialect::Dialect;
use super::structs::*;
use crate::base::{Error, Result, error};
use crate::device::backend::Loader;
use crate::device::object::ObjectKind;
use crate::webgpu::*;

/// A function that the library may lack.
#[derive(Clone, Copy)]
pub struct Proc<F> {
    pub name: &'static str,
    function: Option<F>,
    /// Whether it is absent because the library's dialect cannot call it.
    is_too_new: bool,
}

impl<F: Copy> Proc<F> {
    #[inline]
    pub fn get(&self) -> Result<F> {
        self.function.ok_or_else(|| missing(self.name, self.is_too_new))
    }

    /// The function under the signature that an older header gives it, which `G` must be.
    pub unsafe fn get_as<G>(&self) -> Result<G> {
        // SAFETY: the caller's contract; both are function pointers.
        Ok(unsafe { std::mem::transmute_copy(&self.get()?) })
    }

    pub fn exists(&self) -> bool {
        self.function.is_some()
    }
}

#[cold]
fn missing(name: &str, is_too_new: bool) -> Error {
    if is_too_new {
        return needs_newer_library();
    }
    error!(BC_ERROR_INCOMPATIBLE, "the WebGPU library has no function {name}")
}

/// A function that takes only an object, such as any `AddRef` or `Release`.
pub type Unary = Proc<unsafe extern "C" fn(Raw)>;
/// A function that makes an object from a parent and a descriptor.
pub type Create<D> = Proc<unsafe extern "C" fn(Raw, *const D) -> Option<Raw>>;

macro_rules! procs {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        #[allow(non_snake_case)]
        pub struct Procs {
            $(pub $name: Proc<unsafe extern "C" fn($($argument),*) $(-> $result)?>,)*
        }

        impl Procs {
            /// `loader` must give each name null, or the function that `webgpu.h` declares for it.
            pub unsafe fn load(loader: Loader, dialect: Dialect) -> Self {
                Self { $($name: {
                    let address = dialect.function(loader, stringify!($name));
                    // SAFETY: the caller's contract, and a null address becomes `None`.
                    let function = unsafe { std::mem::transmute_copy(&address.unwrap_or_default()) };
                    Proc { name: stringify!($name), function, is_too_new: address.is_none() }
                },)* }
            }
        }
    };
}

procs! {
    // Only wgpu-native has these two, and only Dawn the third.
    wgpuGetVersion() -> u32;
    wgpuDevicePoll(Raw, u32, *const u64) -> u32;
    wgpuDeviceTick(Raw);

    wgpuDeviceAddRef(Raw);
    wgpuDeviceRelease(Raw);
    wgpuDeviceGetLimits(Raw, *mut DeviceLimits) -> u32;
    wgpuDeviceHasFeature(Raw, u32) -> u32;
    wgpuDeviceGetQueue(Raw) -> Option<Raw>;
    wgpuDevicePushErrorScope(Raw, u32);
    wgpuDevicePopErrorScope(Raw, CallbackInfo<PopCallback>) -> Future;

    wgpuDeviceCreateBindGroup(Raw, *const bc_bind_group_descriptor) -> Option<Raw>;
    wgpuDeviceCreateBindGroupLayout(Raw, *const bc_bind_group_layout_descriptor) -> Option<Raw>;
    wgpuDeviceCreatePipelineLayout(Raw, *const bc_pipeline_layout_descriptor) -> Option<Raw>;
    wgpuDeviceCreateShaderModule(Raw, *const bc_shader_module_descriptor) -> Option<Raw>;
    wgpuDeviceCreateRenderPipeline(Raw, *const bc_render_pipeline_descriptor) -> Option<Raw>;
    wgpuDeviceCreateComputePipeline(Raw, *const bc_compute_pipeline_descriptor) -> Option<Raw>;
    wgpuDeviceCreateSampler(Raw, *const bc_sampler_descriptor) -> Option<Raw>;
    wgpuDeviceCreateBuffer(Raw, *const bc_buffer_descriptor) -> Option<Raw>;
    wgpuDeviceCreateTexture(Raw, *const bc_texture_descriptor) -> Option<Raw>;
    wgpuDeviceCreateCommandEncoder(Raw, *const LabelDescriptor) -> Option<Raw>;
    wgpuDeviceCreateRenderBundleEncoder(Raw, *const RenderBundleEncoderDescriptor) -> Option<Raw>;
    wgpuTextureCreateView(Raw, *const bc_texture_view_descriptor) -> Option<Raw>;
    wgpuRenderPipelineGetBindGroupLayout(Raw, u32) -> Option<Raw>;
    wgpuComputePipelineGetBindGroupLayout(Raw, u32) -> Option<Raw>;

    wgpuBufferAddRef(Raw);
    wgpuBufferRelease(Raw);
    wgpuTextureAddRef(Raw);
    wgpuTextureRelease(Raw);
    wgpuTextureViewAddRef(Raw);
    wgpuTextureViewRelease(Raw);
    wgpuSamplerAddRef(Raw);
    wgpuSamplerRelease(Raw);
    wgpuBindGroupAddRef(Raw);
    wgpuBindGroupRelease(Raw);
    wgpuBindGroupLayoutAddRef(Raw);
    wgpuBindGroupLayoutRelease(Raw);
    wgpuPipelineLayoutAddRef(Raw);
    wgpuPipelineLayoutRelease(Raw);
    wgpuShaderModuleAddRef(Raw);
    wgpuShaderModuleRelease(Raw);
    wgpuRenderPipelineAddRef(Raw);
    wgpuRenderPipelineRelease(Raw);
    wgpuComputePipelineAddRef(Raw);
    wgpuComputePipelineRelease(Raw);
    wgpuRenderBundleAddRef(Raw);
    wgpuRenderBundleRelease(Raw);

    wgpuBufferGetSize(Raw) -> u64;
    wgpuBufferGetUsage(Raw) -> bc_buffer_usage;
    wgpuBufferMapAsync(Raw, u64, usize, usize, CallbackInfo<MapCallback>) -> Future;
    wgpuBufferGetConstMappedRange(Raw, usize, usize) -> *const u8;
    wgpuBufferUnmap(Raw);

    wgpuQueueWriteBuffer(Raw, Raw, u64, *const u8, usize);
    wgpuQueueWriteTexture(
        Raw,
        *const TexelCopyTextureInfo,
        *const u8,
        usize,
        *const TexelCopyBufferLayout,
        *const [u32; 3]
    );
    wgpuQueueSubmit(Raw, usize, *const Raw);
    wgpuQueueRelease(Raw);

    wgpuCommandEncoderBeginRenderPass(Raw, *const RenderPassDescriptor) -> Option<Raw>;
    wgpuCommandEncoderBeginComputePass(Raw, *const LabelDescriptor) -> Option<Raw>;
    wgpuCommandEncoderClearBuffer(Raw, Raw, u64, u64);
    wgpuCommandEncoderCopyBufferToBuffer(Raw, Raw, u64, Raw, u64, u64);
    wgpuCommandEncoderCopyTextureToBuffer(
        Raw,
        *const TexelCopyTextureInfo,
        *const TexelCopyBufferInfo,
        *const [u32; 3]
    );
    wgpuCommandEncoderFinish(Raw, *const c_void) -> Option<Raw>;
    wgpuCommandEncoderRelease(Raw);
    wgpuCommandBufferRelease(Raw);

    wgpuRenderPassEncoderSetPipeline(Raw, Raw);
    wgpuRenderPassEncoderSetBindGroup(Raw, u32, Option<Raw>, usize, *const u32);
    wgpuRenderPassEncoderSetVertexBuffer(Raw, u32, Raw, u64, u64);
    wgpuRenderPassEncoderSetIndexBuffer(Raw, Raw, bc_index_format, u64, u64);
    wgpuRenderPassEncoderSetViewport(Raw, f32, f32, f32, f32, f32, f32);
    wgpuRenderPassEncoderSetScissorRect(Raw, u32, u32, u32, u32);
    wgpuRenderPassEncoderDraw(Raw, u32, u32, u32, u32);
    wgpuRenderPassEncoderDrawIndexed(Raw, u32, u32, u32, i32, u32);
    wgpuRenderPassEncoderSetBlendConstant(Raw, *const [f64; 4]);
    wgpuRenderPassEncoderExecuteBundles(Raw, usize, *const Raw);
    wgpuRenderPassEncoderEnd(Raw);
    wgpuRenderPassEncoderSetImmediates(Raw, u32, *const u8, usize);
    wgpuRenderPassEncoderAddRef(Raw);
    wgpuRenderPassEncoderRelease(Raw);

    wgpuComputePassEncoderSetPipeline(Raw, Raw);
    wgpuComputePassEncoderSetBindGroup(Raw, u32, Option<Raw>, usize, *const u32);
    wgpuComputePassEncoderDispatchWorkgroups(Raw, u32, u32, u32);
    wgpuComputePassEncoderEnd(Raw);
    wgpuComputePassEncoderSetImmediates(Raw, u32, *const u8, usize);
    wgpuComputePassEncoderAddRef(Raw);
    wgpuComputePassEncoderRelease(Raw);

    wgpuRenderBundleEncoderSetPipeline(Raw, Raw);
    wgpuRenderBundleEncoderSetBindGroup(Raw, u32, Option<Raw>, usize, *const u32);
    wgpuRenderBundleEncoderSetVertexBuffer(Raw, u32, Raw, u64, u64);
    wgpuRenderBundleEncoderSetIndexBuffer(Raw, Raw, bc_index_format, u64, u64);
    wgpuRenderBundleEncoderDraw(Raw, u32, u32, u32, u32);
    wgpuRenderBundleEncoderDrawIndexed(Raw, u32, u32, u32, i32, u32);
    wgpuRenderBundleEncoderFinish(Raw, *const LabelDescriptor) -> Option<Raw>;
    wgpuRenderBundleEncoderSetImmediates(Raw, u32, *const u8, usize);
    wgpuRenderBundleEncoderAddRef(Raw);
    wgpuRenderBundleEncoderRelease(Raw);
}

impl Procs {
    /// The `AddRef` and the `Release` of a kind of object.
    pub fn references(&self, kind: ObjectKind) -> (&Unary, &Unary) {
        use ObjectKind::*;
        match kind {
            Buffer => (&self.wgpuBufferAddRef, &self.wgpuBufferRelease),
            Texture => (&self.wgpuTextureAddRef, &self.wgpuTextureRelease),
            TextureView => (&self.wgpuTextureViewAddRef, &self.wgpuTextureViewRelease),
            Sampler => (&self.wgpuSamplerAddRef, &self.wgpuSamplerRelease),
            BindGroup => (&self.wgpuBindGroupAddRef, &self.wgpuBindGroupRelease),
            BindGroupLayout => (&self.wgpuBindGroupLayoutAddRef, &self.wgpuBindGroupLayoutRelease),
            PipelineLayout => (&self.wgpuPipelineLayoutAddRef, &self.wgpuPipelineLayoutRelease),
            ShaderModule => (&self.wgpuShaderModuleAddRef, &self.wgpuShaderModuleRelease),
            RenderPipeline => (&self.wgpuRenderPipelineAddRef, &self.wgpuRenderPipelineRelease),
            ComputePipeline => (&self.wgpuComputePipelineAddRef, &self.wgpuComputePipelineRelease),
            RenderBundle => (&self.wgpuRenderBundleAddRef, &self.wgpuRenderBundleRelease),
        }
    }

    /// Fails unless the library has the functions that every bind group cache needs.
    pub fn check_required(&self) -> Result {
        self.wgpuDeviceAddRef.get()?;
        self.wgpuDeviceRelease.get()?;
        self.wgpuDeviceGetLimits.get()?;
        self.wgpuDevicePushErrorScope.get()?;
        self.wgpuDevicePopErrorScope.get()?;
        self.wgpuDeviceCreateBindGroup.get()?;
        self.wgpuBindGroupRelease.get()?;
        self.wgpuBufferGetSize.get()?;
        self.wgpuBufferGetUsage.get()?;
        use ObjectKind::*;
        for kind in [Buffer, TextureView, Sampler, BindGroupLayout] {
            let (add_ref, release) = self.references(kind);
            add_ref.get()?;
            release.get()?;
        }
        Ok(())
    }
}

/// One reference to an object of any kind, released when dropped.
pub struct Owned {
    pub raw: Raw,
    release: unsafe extern "C" fn(Raw),
}

impl Owned {
    /// Takes over the reference that `make` returns. Without `release`, nothing is made.
    /// `release` must be the function for the kind of object that `make` returns.
    pub unsafe fn new(release: &Unary, make: impl FnOnce() -> Option<Raw>) -> Result<Self> {
        let release = release.get()?;
        // A device answers a bad descriptor with an invalid object, and null only for this.
        let raw =
            make().ok_or_else(|| error!(BC_ERROR_OUT_OF_MEMORY, "the device returned NULL"))?;
        Ok(Self { raw, release })
    }

    /// As `raw`, but a closure that calls this takes the whole reference along.
    pub fn get(&self) -> Raw {
        self.raw
    }

    pub fn into_raw(self) -> Raw {
        std::mem::ManuallyDrop::new(self).raw
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: we own this reference, and `new` paired it with the function for its kind.
        unsafe { (self.release)(self.raw) }
    }
}
