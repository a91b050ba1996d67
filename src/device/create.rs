//! Makes [`Object`]s from canonical forms, after the checks that need the device's limits.

use std::sync::Arc;

use super::backend::Verbatim;
use super::holder::Device;
use super::object::{Detail, Object, ObjectKind};
use crate::base::{Result, ensure, fail};
use crate::webgpu::*;

/// `wgpu` panics on some arrays that are over the device's limit.
fn check_count(count: usize, max: u32, what: &str) -> Result {
    ensure!(count <= max as usize, BC_ERROR_LIMIT, "the device allows {max} {what}, got {count}");
    Ok(())
}

impl Device {
    /// A buffer that will be written to comes from `Writes`, which knows when it `is_zeroed`.
    pub fn create_buffer(
        self: &Arc<Self>,
        label: &str,
        form: &BufferForm,
        is_zeroed: bool,
    ) -> Result<Object> {
        let BufferForm { size, usage } = *form;
        let max = self.limits.max_buffer_size;
        ensure!(size > 0, BC_ERROR_INVALID_ARGUMENT, "a buffer's size cannot be 0");
        ensure!(usage != 0, BC_ERROR_INVALID_ARGUMENT, "a buffer needs a usage");
        ensure!(size <= max, BC_ERROR_LIMIT, "{size} bytes are over the maxBufferSize of {max}");
        let raw = self.backend.create_buffer(label, form, is_zeroed)?;
        Ok(self.own(ObjectKind::Buffer, raw, Detail::Buffer { size, usage }))
    }

    /// Fails unless the device's limits allow this texture.
    pub fn check_texture(&self, form: &TextureForm) -> Result {
        let limits = &self.limits;
        let side = limits.max_texture_dimension_2d;
        let max = match form.dimension {
            BC_TEXTURE_DIMENSION_1D => [limits.max_texture_dimension_1d, 1, 1],
            BC_TEXTURE_DIMENSION_2D => [side, side, limits.max_texture_array_layers],
            _ => [limits.max_texture_dimension_3d; 3],
        };
        let TextureForm { size, mip_level_count, .. } = *form;
        ensure!(
            !size.contains(&0),
            BC_ERROR_INVALID_ARGUMENT,
            "a texture of size {size:?} is empty"
        );
        ensure!(form.usage != 0, BC_ERROR_INVALID_ARGUMENT, "a texture needs a usage");
        ensure!(
            size.iter().zip(max).all(|(&size, max)| size <= max),
            BC_ERROR_LIMIT,
            "a texture of size {size:?} is over the device's limit of {max:?}"
        );
        let depth = if form.dimension == BC_TEXTURE_DIMENSION_3D { size[2] } else { 1 };
        let levels = size[0].max(size[1]).max(depth).ilog2() + 1;
        ensure!(
            mip_level_count <= levels,
            BC_ERROR_INVALID_ARGUMENT,
            "a texture of size {size:?} has at most {levels} mip levels, got {mip_level_count}"
        );
        Ok(())
    }

    pub fn create_texture(self: &Arc<Self>, label: &str, form: &TextureForm) -> Result<Object> {
        self.check_texture(form)?;
        let raw = self.backend.create_texture(label, form)?;
        Ok(self.own(ObjectKind::Texture, raw, Detail::Texture(Box::new(form.clone()))))
    }

    pub fn create_texture_view(
        self: &Arc<Self>,
        label: &str,
        texture: &Object,
        form: &ViewForm,
    ) -> Result<Object> {
        texture.texture_form()?;
        let raw = self.backend.create_texture_view(label, texture.raw(), form)?;
        let detail = Detail::TextureView { texture: texture.clone(), view: Box::new(*form) };
        Ok(self.own(ObjectKind::TextureView, raw, detail))
    }

    pub fn create_sampler(self: &Arc<Self>, label: &str, form: &SamplerForm) -> Result<Object> {
        let raw = self.backend.create_sampler(label, form)?;
        Ok(self.own(ObjectKind::Sampler, raw, Detail::None))
    }

    pub fn create_bind_group_layout(
        self: &Arc<Self>,
        label: &str,
        entries: &[LayoutEntry],
    ) -> Result<Object> {
        let raw = self.backend.create_bind_group_layout(label, entries)?;
        let written =
            entries.iter().filter(|entry| entry.is_written_buffer()).map(|entry| entry.binding);
        Ok(self.own(ObjectKind::BindGroupLayout, raw, Detail::Layout(written.collect())))
    }

    pub fn create_pipeline_layout(
        self: &Arc<Self>,
        label: &str,
        form: &PipelineLayoutForm,
    ) -> Result<Object> {
        check_count(form.groups.len(), self.limits.max_bind_groups, "bind group layouts")?;
        let hold = |&group| self.hold_optional(ObjectKind::BindGroupLayout, group);
        let groups = form.groups.iter().map(hold).collect::<Result<_>>()?;
        let raw = self.backend.create_pipeline_layout(label, form)?;
        Ok(self.own(ObjectKind::PipelineLayout, raw, Detail::PipelineLayout(groups)))
    }

    pub fn create_shader_module(
        self: &Arc<Self>,
        label: &str,
        form: &ShaderForm,
    ) -> Result<Object> {
        let raw = self.backend.create_shader_module(label, form)?;
        Ok(self.own(ObjectKind::ShaderModule, raw, Detail::None))
    }

    pub fn create_render_pipeline(
        self: &Arc<Self>,
        label: &str,
        form: &RenderPipelineForm,
    ) -> Result<Object> {
        check_count(form.buffers.len(), self.limits.max_vertex_buffers, "vertex buffers")?;
        check_count(form.targets.len(), self.limits.max_color_attachments, "targets")?;
        let layout = self.hold_optional(ObjectKind::PipelineLayout, form.layout)?;
        let raw = self.backend.create_render_pipeline(label, form)?;
        let steps_by_instance =
            form.buffers.iter().any(|buffer| buffer.step_mode == BC_VERTEX_STEP_MODE_INSTANCE);
        Ok(self.own(
            ObjectKind::RenderPipeline,
            raw,
            Detail::Pipeline { layout, steps_by_instance },
        ))
    }

    pub fn create_compute_pipeline(
        self: &Arc<Self>,
        label: &str,
        form: &ComputePipelineForm,
    ) -> Result<Object> {
        let layout = self.hold_optional(ObjectKind::PipelineLayout, form.layout)?;
        let raw = self.backend.create_compute_pipeline(label, form)?;
        let detail = Detail::Pipeline { layout, steps_by_instance: false };
        Ok(self.own(ObjectKind::ComputePipeline, raw, detail))
    }

    /// See [`Backend::create_verbatim`](super::backend::Backend::create_verbatim).
    pub unsafe fn create_verbatim(
        self: &Arc<Self>,
        label: &str,
        descriptor: Verbatim,
    ) -> Result<Object> {
        // SAFETY: the caller's contract is the backend's.
        let raw = unsafe { self.backend.create_verbatim(label, descriptor) }?;
        let kind = match descriptor {
            Verbatim::BindGroup(_) => ObjectKind::BindGroup,
            Verbatim::BindGroupLayout(_) => ObjectKind::BindGroupLayout,
            Verbatim::PipelineLayout(_) => ObjectKind::PipelineLayout,
            Verbatim::ShaderModule(_) => ObjectKind::ShaderModule,
            Verbatim::Sampler(_) => ObjectKind::Sampler,
            Verbatim::RenderPipeline(_) => ObjectKind::RenderPipeline,
            Verbatim::ComputePipeline(_) => ObjectKind::ComputePipeline,
        };
        Ok(self.own(kind, raw, Detail::None))
    }

    /// The layout of one of a pipeline's groups. A derived one may be a new object on each call.
    pub fn pipeline_group_layout(
        self: &Arc<Self>,
        pipeline: &Object,
        group: u32,
    ) -> Result<Object> {
        let kind = pipeline.kind();
        if !matches!(kind, ObjectKind::RenderPipeline | ObjectKind::ComputePipeline) {
            fail!(BC_ERROR_WRONG_KIND, "expected a pipeline, got {pipeline:?}");
        }
        let max = self.limits.max_bind_groups;
        ensure!(group < max, BC_ERROR_LIMIT, "expected a group below {max}, got {group}");
        if let Detail::Pipeline { layout: Some(layout), .. } = pipeline.detail()
            && let Detail::PipelineLayout(groups) = layout.detail()
            && let Some(Some(layout)) = groups.get(group as usize)
        {
            return Ok(layout.clone());
        }
        let raw = self.backend.pipeline_group_layout(kind, pipeline.raw(), group)?;
        let is_derived = matches!(pipeline.detail(), Detail::Pipeline { layout: None, .. });
        let detail = if is_derived { Detail::DerivedLayout } else { Detail::None };
        Ok(self.own(ObjectKind::BindGroupLayout, raw, detail))
    }

    fn hold_optional(
        self: &Arc<Self>,
        kind: ObjectKind,
        raw: Option<Raw>,
    ) -> Result<Option<Object>> {
        raw.map(|raw| self.hold(kind, raw)).transpose()
    }
}
