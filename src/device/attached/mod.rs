//! The engine's own device, called through the function pointers of its WebGPU library.
//!
//! Every call into that library is sound for the same reasons: [`Link`] holds a reference to the
//! device, each [`Raw`] is alive and of the right kind by the contract of [`Backend`], and a
//! descriptor points only into values that outlive the call.

mod blanks;
mod bundle;
mod creation;
mod crossings;
mod deferral;
mod descriptors;
pub(crate) mod dialect;
mod gaps;
mod limits;
mod link;
mod pass;
mod process;
mod procs;
mod queue;
mod replies;
mod scopes;
pub(crate) mod structs;
mod turns;
mod verbatim;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use self::dialect::{Dialect, of_2024};
use self::gaps::Blanks;
use self::link::Link;
use self::procs::{Owned, Procs};
use self::turns::Scopes;
use super::backend::{Adapter, Backend, BindGroupEntry, Limits, Loader, Verbatim};
use super::commands::{Attachments, Command};
use super::encoder::{Encoder, EncoderKind, RenderTargets};
use super::object::ObjectKind;
use super::region::{Rows, TextureRegion};
use crate::base::{Log, Result};
use crate::webgpu::*;

pub(crate) use self::dialect::of_2025::Translated;

pub(super) struct Attached {
    link: Arc<Link>,
    limits: Limits,
}

impl Attached {
    /// See `Device::attach`.
    pub unsafe fn new(device: Raw, loader: Option<Loader>, log: Arc<Log>) -> Result<Self> {
        let find = match loader {
            Some(loader) => loader,
            None => &process::loader()?,
        };
        let dialect = Dialect::of(find)?;
        // SAFETY: the caller vouches for the loader.
        let procs = unsafe { Procs::load(find, dialect) };
        // SAFETY: the function takes nothing, and has been the same in every version.
        let version = procs.wgpuGetVersion.get().map_or(0, |version| unsafe { version() });
        dialect.check_version(version)?;
        procs.check_required()?;
        let add_ref = procs.wgpuDeviceAddRef.get()?;
        // SAFETY: the caller vouches for the device.
        let device = unsafe {
            Owned::new(&procs.wgpuDeviceRelease, || {
                add_ref(device);
                Some(device)
            })
        }?;
        let offers = Offers {
            generation: dialect.generation(),
            capabilities: 0,
            numbering: None,
            native_values: [None; 3],
        };
        let (blanks, scopes) = (Blanks::default(), Scopes::new(device.raw));
        let mut link = Link { procs, dialect, version, offers, blanks, scopes, device, log };
        link.calibrate_probe()?;
        link.learn_offers();
        Ok(Self { limits: link.read_limits()?, link: Arc::new(link) })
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
        self.link.hold(kind, object).map(|held| _ = held.into_raw())
    }

    fn release(&self, kind: ObjectKind, object: Raw) {
        use ObjectKind::*;
        if matches!(kind, PipelineLayout | RenderPipeline | ComputePipeline) {
            self.link.blanks.forget(object);
        }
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
            let usage = match self.link.dialect {
                Dialect::Of2024 => {
                    procs.wgpuBufferGetUsage.get_as::<of_2024::BufferGetUsage>()?(buffer).into()
                }
                _ => procs.wgpuBufferGetUsage.get()?(buffer),
            };
            Ok((procs.wgpuBufferGetSize.get()?(buffer), usage))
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

    fn create_buffer(&self, label: &str, form: &BufferForm, is_zeroed: bool) -> Result<Raw> {
        self.link.create_buffer(label, form, is_zeroed)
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

    fn clear_buffer(&self, buffer: Raw, size: u64) -> Result {
        self.link.clear_buffer(buffer, size)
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
