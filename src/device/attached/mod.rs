//! The engine's own device, called through the function pointers of its WebGPU library.
//!
//! Every call into that library is sound for the same reasons: [`Link`] holds a reference to the
//! device, each [`Raw`] is alive and of the right kind by the contract of [`Backend`], and a
//! descriptor points only into values that outlive the call.

mod bundle;
mod descriptors;
mod pass;
mod procs;
mod queue;
mod replies;
mod scopes;
mod structs;
mod verbatim;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use self::procs::{Create, Owned, Procs};
use self::scopes::{Scopes, Work};
use self::structs::*;
use super::*;
use crate::base::{Log, Result, ensure, fail};
use crate::webgpu::*;

pub(super) struct Attached {
    link: Arc<Link>,
    limits: Limits,
}

/// What the backend shares with its passes.
struct Link {
    procs: Procs,
    /// Ends before the reference to the device does, after which its address may be another's.
    scopes: Scopes,
    device: Owned,
    log: Arc<Log>,
}

impl Attached {
    /// See [`Device::attach`].
    pub unsafe fn new(device: Raw, loader: Option<Loader>, log: Arc<Log>) -> Result<Self> {
        // SAFETY: the caller vouches for the loader.
        let procs = unsafe { Procs::load(loader.unwrap_or(&procs::process_symbol)) };
        ensure!(
            loader.is_some() || procs.wgpuDeviceCreateBindGroup.exists(),
            BC_ERROR_INCOMPATIBLE,
            "the process exports no function wgpuDeviceCreateBindGroup; if its WebGPU library is \
             linked statically or loaded privately, pass a loader to bc_attach"
        );
        check_header(&procs)?;
        procs.check_required()?;
        let add_ref = procs.wgpuDeviceAddRef.get()?;
        // SAFETY: the caller vouches for the device.
        let device = unsafe {
            Owned::new(&procs.wgpuDeviceRelease, || {
                add_ref(device);
                Some(device)
            })
        }?;
        let link = Link { procs, scopes: Scopes::new(device.raw), device, log };
        link.calibrate_probe()?;
        Ok(Self { limits: link.read_limits()?, link: Arc::new(link) })
    }
}

/// Older headers lay descriptors out differently and number formats differently.
fn check_header(procs: &Procs) -> Result {
    // A loader that finds nothing at all is not a sign of age.
    if procs.wgpuHasInstanceFeature.exists() || !procs.wgpuDeviceCreateBindGroup.exists() {
        return Ok(());
    }
    // SAFETY: the function takes nothing, and has been the same in every version.
    let library = match procs.wgpuGetVersion.get().map(|version| unsafe { version() }.to_be_bytes())
    {
        Ok([major, minor, patch, _]) => format!("wgpu-native {major}.{minor}.{patch}"),
        Err(_) => "the WebGPU library".into(),
    };
    fail!(
        BC_ERROR_INCOMPATIBLE,
        "{library} has no function wgpuHasInstanceFeature, so it implements an older webgpu.h whose \
         structs and enums differ; update to wgpu-native 29 or later, or to a current Dawn"
    )
}

impl Link {
    fn is_wgpu_native(&self) -> bool {
        self.procs.wgpuGetVersion.exists()
    }

    /// A loader may know neither library's own functions. Then whatever suits both is done.
    fn is_dawn(&self) -> bool {
        self.procs.wgpuDeviceTick.exists() && !self.is_wgpu_native()
    }

    fn read_limits(&self) -> Result<Limits> {
        let device = self.device.raw;
        // Only wgpu-native is asked about a feature of its own.
        let ask = self.procs.wgpuDeviceHasFeature.get().ok().filter(|_| self.is_wgpu_native());
        // SAFETY: see the module.
        let has_arrays = ask.map(|ask| unsafe { ask(device, FEATURE_TEXTURE_BINDING_ARRAY) });
        let texture_binding_arrays = has_arrays.is_some_and(|has| has != 0);
        let mut native = NativeLimits::default();
        native.chain.stype = STYPE_NATIVE_LIMITS;
        let mut limits = DeviceLimits::default();
        if self.is_wgpu_native() {
            limits.next_in_chain = &raw mut native;
        }
        // SAFETY: see the module.
        let status = unsafe { self.procs.wgpuDeviceGetLimits.get()?(device, &mut limits) };
        ensure!(status == STATUS_SUCCESS, BC_ERROR_INCOMPATIBLE, "wgpuDeviceGetLimits failed");
        let alignments = [
            limits.min_uniform_buffer_offset_alignment,
            limits.min_storage_buffer_offset_alignment,
        ];
        ensure!(
            alignments.iter().all(|alignment| alignment.is_power_of_two()),
            BC_ERROR_INCOMPATIBLE,
            "wgpuDeviceGetLimits gave the offset alignments {alignments:?}; expected powers of two"
        );
        Ok(Limits {
            max_bind_groups: limits.max_bind_groups,
            max_sampled_textures_per_shader_stage: limits.max_sampled_textures_per_shader_stage,
            max_samplers_per_shader_stage: limits.max_samplers_per_shader_stage,
            max_uniform_buffer_binding_size: limits.max_uniform_buffer_binding_size,
            max_storage_buffer_binding_size: limits.max_storage_buffer_binding_size,
            min_uniform_buffer_offset_alignment: alignments[0],
            min_storage_buffer_offset_alignment: alignments[1],
            max_buffer_size: limits.max_buffer_size,
            max_vertex_buffers: limits.max_vertex_buffers,
            max_color_attachments: limits.max_color_attachments,
            max_texture_dimension_1d: limits.max_texture_dimension_1d,
            max_texture_dimension_2d: limits.max_texture_dimension_2d,
            max_texture_dimension_3d: limits.max_texture_dimension_3d,
            max_texture_array_layers: limits.max_texture_array_layers,
            texture_binding_arrays,
            max_binding_array_elements: native.max_binding_array_elements_per_shader_stage,
            max_non_sampler_bindings: native.max_non_sampler_bindings,
        })
    }

    /// Makes a valid object of `kind`. `descriptor` points only to values that are still alive.
    fn create_from<D>(
        &self,
        parent: Raw,
        kind: ObjectKind,
        with: &Create<D>,
        descriptor: &D,
    ) -> Result<Raw> {
        use ObjectKind::*;
        let work = match kind {
            ShaderModule | RenderPipeline | ComputePipeline => Work::Compilation,
            _ => Work::Short,
        };
        let (create, (_, release)) = (with.get()?, self.procs.references(kind));
        // SAFETY: see the module.
        let call = || unsafe { Owned::new(release, || create(parent, descriptor)) };
        // A pipeline compiles for so long that another thread's errors might spoil every attempt.
        // But only a valid one has layouts, and asking for one is a short call.
        let is_valid = |made: &Owned| {
            matches!(kind, RenderPipeline | ComputePipeline)
                && self.group_layout(kind, made.raw, 0).is_ok()
        };
        self.checked_with_proof(work, with.name, call, is_valid).map(Owned::into_raw)
    }

    fn group_layout(&self, kind: ObjectKind, pipeline: Raw, group: u32) -> Result<Owned> {
        let procs = &self.procs;
        let with = match kind {
            ObjectKind::RenderPipeline => &procs.wgpuRenderPipelineGetBindGroupLayout,
            _ => &procs.wgpuComputePipelineGetBindGroupLayout,
        };
        let get = with.get()?;
        // SAFETY: see the module.
        let call =
            || unsafe { Owned::new(&procs.wgpuBindGroupLayoutRelease, || get(pipeline, group)) };
        self.checked(Work::Short, with.name, call)
    }

    fn create<D>(&self, kind: ObjectKind, with: &Create<D>, descriptor: &D) -> Result<Raw> {
        self.create_from(self.device.raw, kind, with, descriptor)
    }
}

impl Backend for Attached {
    fn limits(&self) -> Limits {
        self.limits
    }

    fn adapter(&self) -> Adapter {
        Adapter::default()
    }

    fn foreign_errors(&self) -> u64 {
        self.link.scopes.foreign_errors.load(Relaxed)
    }

    fn add_ref(&self, kind: ObjectKind, object: Raw) -> Result {
        let (add_ref, release) = self.link.procs.references(kind);
        release.get()?;
        // SAFETY: see the module.
        unsafe { add_ref.get()?(object) };
        Ok(())
    }

    fn release(&self, kind: ObjectKind, object: Raw) {
        // No reference is taken without its `Release`, so there is always one.
        if let Ok(release) = self.link.procs.references(kind).1.get() {
            // SAFETY: see the module.
            unsafe { release(object) }
        }
    }

    fn buffer_size_and_usage(&self, buffer: Raw) -> Result<(u64, bc_buffer_usage)> {
        let procs = &self.link.procs;
        // SAFETY: see the module.
        unsafe {
            Ok((procs.wgpuBufferGetSize.get()?(buffer), procs.wgpuBufferGetUsage.get()?(buffer)))
        }
    }

    fn create_bind_group(
        &self,
        label: &str,
        layout: Raw,
        entries: &[BindGroupEntry],
    ) -> Result<Raw> {
        self.link.create_bind_group(label, layout, entries)
    }

    fn create_bind_group_layout(&self, label: &str, entries: &[LayoutEntry]) -> Result<Raw> {
        self.link.create_bind_group_layout(label, entries)
    }

    fn create_pipeline_layout(&self, label: &str, form: &PipelineLayoutForm) -> Result<Raw> {
        self.link.create_pipeline_layout(label, form)
    }

    fn create_shader_module(&self, label: &str, form: &ShaderForm) -> Result<Raw> {
        self.link.create_shader_module(label, form)
    }

    fn create_render_pipeline(&self, label: &str, form: &RenderPipelineForm) -> Result<Raw> {
        self.link.create_render_pipeline(label, form)
    }

    fn create_compute_pipeline(&self, label: &str, form: &ComputePipelineForm) -> Result<Raw> {
        self.link.create_compute_pipeline(label, form)
    }

    fn create_sampler(&self, label: &str, form: &SamplerForm) -> Result<Raw> {
        self.link.create_sampler(label, form)
    }

    fn create_buffer(&self, label: &str, form: &BufferForm) -> Result<Raw> {
        self.link.create_buffer(label, form)
    }

    fn create_texture(&self, label: &str, form: &TextureForm) -> Result<Raw> {
        self.link.create_texture(label, form)
    }

    fn create_texture_view(&self, label: &str, texture: Raw, form: &ViewForm) -> Result<Raw> {
        self.link.create_texture_view(label, texture, form)
    }

    fn create_render_bundle(
        &self,
        label: &str,
        attachments: &Attachments,
        commands: &[Command],
    ) -> Result<Raw> {
        bundle::create(&self.link, label, attachments, commands)
    }

    unsafe fn create_verbatim(&self, label: &str, descriptor: Verbatim) -> Result<Raw> {
        // SAFETY: the caller's contract is the link's.
        unsafe { self.link.create_verbatim(label, descriptor) }
    }

    fn pipeline_group_layout(&self, kind: ObjectKind, pipeline: Raw, group: u32) -> Result<Raw> {
        self.link.group_layout(kind, pipeline, group).map(Owned::into_raw)
    }

    fn write_buffer(&self, buffer: Raw, offset: u64, data: &[u8]) -> Result {
        self.link.write_buffer(buffer, offset, data)
    }

    fn write_texture(
        &self,
        texture: Raw,
        region: &TextureRegion,
        rows: Rows,
        data: &[u8],
    ) -> Result {
        self.link.write_texture(texture, region, rows, data)
    }

    fn copy_buffer_to_buffer(&self, from: (Raw, u64), to: (Raw, u64), size: u64) -> Result {
        self.link.copy_buffer_to_buffer(from, to, size)
    }

    fn copy_texture_to_buffer(
        &self,
        from: Raw,
        region: &TextureRegion,
        to: Raw,
        rows: Rows,
    ) -> Result {
        self.link.copy_texture_to_buffer(from, region, to, rows)
    }

    fn map_buffer(&self, buffer: Raw, size: usize, read: &mut dyn FnMut(&[u8])) -> Result {
        self.link.map_buffer(buffer, size, read)
    }

    fn begin_render_pass(&self, label: &str, targets: &RenderTargets) -> Result<Box<dyn Encoder>> {
        pass::begin_render(&self.link, label, targets)
    }

    fn begin_compute_pass(&self, label: &str) -> Result<Box<dyn Encoder>> {
        pass::begin_compute(&self.link, label)
    }

    fn wrap_encoder(&self, kind: EncoderKind, encoder: Raw) -> Result<Box<dyn Encoder>> {
        pass::wrap(&self.link, kind, encoder)
    }
}
