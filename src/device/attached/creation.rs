//! Making an object, and finding out whether it is valid.

use super::dialect::of_2025::Translated;
use super::link::Link;
use super::procs::{Create, Owned};
use super::scopes::Work;
use crate::base::Result;
use crate::device::object::ObjectKind;
use crate::webgpu::*;

impl Link {
    /// Makes a valid object of `kind`. `descriptor` points only to values that are still alive.
    pub fn create_from<D: Translated>(
        &self,
        parent: Raw,
        kind: ObjectKind,
        with: &Create<D>,
        descriptor: &D,
    ) -> Result<Raw> {
        self.lowered(descriptor, |lowered| self.create_lowered(parent, kind, with, lowered))
    }

    pub fn create_lowered<D>(
        &self,
        parent: Raw,
        kind: ObjectKind,
        with: &Create<D>,
        descriptor: *const D,
    ) -> Result<Raw> {
        use ObjectKind::*;
        let work = match kind {
            ShaderModule | RenderPipeline | ComputePipeline => Work::Compilation,
            _ => Work::Short,
        };
        let (create, (_, release)) = (with.get()?, self.procs.references(kind));
        // SAFETY: see `mod.rs`.
        let call = || unsafe { Owned::new(release, || create(parent, descriptor)) };
        // A pipeline compiles for so long that another thread's errors might spoil every attempt.
        // But only a valid one has layouts, and asking for one is a short call.
        let is_valid = |made: &Owned| {
            matches!(kind, RenderPipeline | ComputePipeline)
                && self.group_layout(kind, made.raw, 0).is_ok()
        };
        self.checked_with_proof(work, with.name, call, is_valid).map(Owned::into_raw)
    }

    pub fn group_layout(&self, kind: ObjectKind, pipeline: Raw, group: u32) -> Result<Owned> {
        let procs = &self.procs;
        let with = match kind {
            ObjectKind::RenderPipeline => &procs.wgpuRenderPipelineGetBindGroupLayout,
            _ => &procs.wgpuComputePipelineGetBindGroupLayout,
        };
        let get = with.get()?;
        // SAFETY: see `mod.rs`.
        let call =
            || unsafe { Owned::new(&procs.wgpuBindGroupLayoutRelease, || get(pipeline, group)) };
        self.checked(Work::Short, with.name, call)
    }

    pub fn create<D: Translated>(
        &self,
        kind: ObjectKind,
        with: &Create<D>,
        descriptor: &D,
    ) -> Result<Raw> {
        self.create_from(self.device.raw, kind, with, descriptor)
    }
}
