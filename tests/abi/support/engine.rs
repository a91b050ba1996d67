//! The engine's side of a `webgpu.h` device: what a program does without bindcache.

use std::ffi::{CString, c_char};
use std::ptr;

use crate::abi::c::*;
use crate::device::Translated;

use super::generations::in_dialect;
use super::{Ptr, string_view};

/// Calls any function by name: `unsafe { wgpu!(engine, wgpuBufferGetSize(buffer) -> u64) }`.
/// The arguments' types are the signature, so give each number its suffix.
macro_rules! wgpu {
    (@infer $argument:expr) => { _ };
    ($engine:expr, $name:ident($($argument:expr),* $(,)?) $(-> $result:ty)?) => {
        std::mem::transmute::<
            $crate::abi::support::Ptr,
            unsafe extern "C" fn($($crate::abi::support::wgpu!(@infer $argument)),*) $(-> $result)?,
        >($engine.function(stringify!($name)))($($argument),*)
    };
}
pub(crate) use wgpu;

/// The kinds of object, named as in `webgpu.h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Device,
    Queue,
    Buffer,
    Texture,
    TextureView,
    Sampler,
    BindGroup,
    BindGroupLayout,
    PipelineLayout,
    ShaderModule,
    RenderPipeline,
    ComputePipeline,
    CommandEncoder,
    CommandBuffer,
    RenderPassEncoder,
    ComputePassEncoder,
    RenderBundleEncoder,
    RenderBundle,
}

/// What `bc_attach` takes. Each object made here is the caller's to [`release`](Self::release).
pub struct Engine {
    pub device: Ptr,
    pub loader: unsafe extern "C" fn(*const c_char, Ptr) -> Ptr,
    pub userdata: Ptr,
}

// Both wgpu-native and the stand-in may be called from any thread.
unsafe impl Send for Engine {}
unsafe impl Sync for Engine {}

impl Engine {
    pub fn function(&self, name: &str) -> Ptr {
        let c_name = CString::new(name).unwrap();
        let function = unsafe { (self.loader)(c_name.as_ptr(), self.userdata) };
        assert!(!function.is_null(), "the device has no function {name}");
        function
    }

    /// Calls `wgpuDeviceCreate{kind}`.
    pub fn create<Descriptor: Translated>(&self, kind: Kind, descriptor: &Descriptor) -> Ptr {
        let function = self.function(&format!("wgpuDeviceCreate{kind:?}"));
        let create: extern "C" fn(Ptr, *const Descriptor) -> Ptr =
            unsafe { std::mem::transmute(function) };
        let is_2025 =
            unsafe { (self.loader)(c"wgpuHasInstanceFeature".as_ptr(), self.userdata) }.is_null();
        unsafe { in_dialect(is_2025, descriptor, |descriptor| create(self.device, descriptor)) }
            .expect("the library's header can say this")
    }

    pub fn release(&self, kind: Kind, object: Ptr) {
        let function = self.function(&format!("wgpu{kind:?}Release"));
        let release: extern "C" fn(Ptr) = unsafe { std::mem::transmute(function) };
        release(object);
    }

    pub fn buffer(&self, size: u64, usage: bc_buffer_usage) -> Ptr {
        self.create(Kind::Buffer, &bc_buffer_descriptor { size, usage, ..Default::default() })
    }

    /// A view of a new 1x1 RGBA texture, which only the view keeps alive.
    pub fn texture_view(&self) -> Ptr {
        let descriptor = bc_texture_descriptor {
            usage: BC_TEXTURE_USAGE_TEXTURE_BINDING,
            dimension: BC_TEXTURE_DIMENSION_2D,
            size: bc_extent_3d { width: 1, height: 1, depth_or_array_layers: 1 },
            format: BC_TEXTURE_FORMAT_RGBA8_UNORM,
            mip_level_count: 1,
            sample_count: 1,
            ..Default::default()
        };
        let texture = self.create(Kind::Texture, &descriptor);
        let view = unsafe { wgpu!(self, wgpuTextureCreateView(texture, ptr::null::<()>()) -> Ptr) };
        self.release(Kind::Texture, texture);
        view
    }

    pub fn sampler(&self) -> Ptr {
        let descriptor =
            bc_sampler_descriptor { lod_max_clamp: 32.0, max_anisotropy: 1, ..Default::default() };
        self.create(Kind::Sampler, &descriptor)
    }

    pub fn layout(&self, entries: &[bc_bind_group_layout_entry]) -> Ptr {
        let descriptor = bc_bind_group_layout_descriptor {
            entry_count: entries.len(),
            entries: entries.as_ptr(),
            ..Default::default()
        };
        self.create(Kind::BindGroupLayout, &descriptor)
    }

    pub fn bind_group(&self, layout: Ptr, entries: &[bc_bind_group_entry]) -> Ptr {
        let descriptor = bc_bind_group_descriptor {
            layout,
            entry_count: entries.len(),
            entries: entries.as_ptr(),
            ..Default::default()
        };
        self.create(Kind::BindGroup, &descriptor)
    }

    pub fn shader_module(&self, wgsl: &str) -> Ptr {
        let chain = bc_chained_struct { next: ptr::null(), stype: BC_STYPE_SHADER_SOURCE_WGSL };
        let source = bc_shader_source_wgsl { chain, code: string_view(wgsl) };
        let descriptor = bc_shader_module_descriptor {
            next_in_chain: (&raw const source).cast(),
            ..Default::default()
        };
        self.create(Kind::ShaderModule, &descriptor)
    }
}
