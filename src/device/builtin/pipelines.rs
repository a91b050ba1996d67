//! Makes `wgpu` pipelines from their canonical forms.

use super::enums;
use super::gpu::Gpu;
use crate::base::Result;
use crate::webgpu::*;

/// What a `wgpu` stage borrows.
struct StageParts<'a> {
    module: wgpu::ShaderModule,
    entry_point: Option<&'a str>,
    constants: Vec<(&'a str, f64)>,
}

impl StageParts<'_> {
    fn options(&self) -> wgpu::PipelineCompilationOptions<'_> {
        wgpu::PipelineCompilationOptions { constants: &self.constants, ..Default::default() }
    }
}

impl Gpu {
    fn stage<'a>(&self, stage: &'a Stage) -> Result<StageParts<'a>> {
        Ok(StageParts {
            module: self.handles.get(stage.module)?,
            entry_point: stage.entry_point.as_ref().map(Name::as_str),
            constants: stage
                .constants
                .iter()
                .map(|(name, value)| (name.as_str(), value.f64()))
                .collect(),
        })
    }

    pub fn create_compute_pipeline(&self, label: &str, form: &ComputePipelineForm) -> Result<Raw> {
        let (layout, stage) = (self.handles.get_optional(form.layout)?, self.stage(&form.compute)?);
        let descriptor = wgpu::ComputePipelineDescriptor {
            label: Some(label),
            layout: layout.as_ref(),
            module: &stage.module,
            entry_point: stage.entry_point,
            compilation_options: stage.options(),
            cache: None,
        };
        self.create(|device| device.create_compute_pipeline(&descriptor))
    }

    pub fn create_render_pipeline(&self, label: &str, form: &RenderPipelineForm) -> Result<Raw> {
        let (layout, vertex) = (self.handles.get_optional(form.layout)?, self.stage(&form.vertex)?);
        let fragment = form.fragment.as_ref().map(|stage| self.stage(stage)).transpose()?;
        let attributes = form.attributes.iter().map(|attribute| wgpu::VertexAttribute {
            format: enums::vertex_format(attribute.format),
            offset: attribute.offset,
            shader_location: attribute.location,
        });
        let attributes: Vec<_> = attributes.collect();
        let buffers = form.buffers_with(&attributes).map(|(buffer, attributes)| {
            let step_mode = enums::optional(buffer.step_mode, enums::step_mode)?;
            Some(wgpu::VertexBufferLayout { array_stride: buffer.stride, step_mode, attributes })
        });
        let buffers: Vec<_> = buffers.collect();
        let targets: Vec<_> = form.targets.iter().map(|slot| slot.map(target)).collect();
        let descriptor = wgpu::RenderPipelineDescriptor {
            label: Some(label),
            layout: layout.as_ref(),
            vertex: wgpu::VertexState {
                module: &vertex.module,
                entry_point: vertex.entry_point,
                compilation_options: vertex.options(),
                buffers: &buffers,
            },
            primitive: primitive(form.primitive),
            depth_stencil: form.depth_stencil.map(depth_stencil),
            multisample: wgpu::MultisampleState {
                count: form.multisample.count,
                mask: form.multisample.mask.into(),
                alpha_to_coverage_enabled: form.multisample.alpha_to_coverage,
            },
            fragment: fragment.as_ref().map(|stage| wgpu::FragmentState {
                module: &stage.module,
                entry_point: stage.entry_point,
                compilation_options: stage.options(),
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        };
        self.create(|device| device.create_render_pipeline(&descriptor))
    }
}

fn primitive(state: Primitive) -> wgpu::PrimitiveState {
    wgpu::PrimitiveState {
        topology: enums::topology(state.topology),
        strip_index_format: enums::optional(state.strip_index_format, enums::index_format),
        front_face: enums::front_face(state.front_face),
        cull_mode: match state.cull_mode {
            BC_CULL_MODE_FRONT => Some(wgpu::Face::Front),
            BC_CULL_MODE_BACK => Some(wgpu::Face::Back),
            _ => None,
        },
        unclipped_depth: state.unclipped_depth,
        polygon_mode: match state.polygon_mode {
            BC_POLYGON_MODE_LINE => wgpu::PolygonMode::Line,
            BC_POLYGON_MODE_POINT => wgpu::PolygonMode::Point,
            _ => wgpu::PolygonMode::Fill,
        },
        conservative: state.conservative,
    }
}

fn depth_stencil(state: DepthStencil) -> wgpu::DepthStencilState {
    let face = |face: bc_stencil_face_state| wgpu::StencilFaceState {
        compare: enums::compare(face.compare),
        fail_op: enums::stencil_operation(face.fail_op),
        depth_fail_op: enums::stencil_operation(face.depth_fail_op),
        pass_op: enums::stencil_operation(face.pass_op),
    };
    wgpu::DepthStencilState {
        format: enums::texture_format(state.format),
        depth_write_enabled: Some(state.depth_write),
        depth_compare: enums::optional(state.depth_compare, enums::compare),
        stencil: wgpu::StencilState {
            front: face(state.front),
            back: face(state.back),
            read_mask: state.read_mask,
            write_mask: state.write_mask,
        },
        bias: wgpu::DepthBiasState {
            constant: state.bias,
            slope_scale: state.bias_slope_scale.f32(),
            clamp: state.bias_clamp.f32(),
        },
    }
}

fn target(target: ColorTarget) -> wgpu::ColorTargetState {
    let component = |blend: bc_blend_component| wgpu::BlendComponent {
        src_factor: enums::blend_factor(blend.src_factor),
        dst_factor: enums::blend_factor(blend.dst_factor),
        operation: enums::blend_operation(blend.operation),
    };
    wgpu::ColorTargetState {
        format: enums::texture_format(target.format),
        blend: target.blend.map(|blend| wgpu::BlendState {
            color: component(blend.color),
            alpha: component(blend.alpha),
        }),
        write_mask: wgpu::ColorWrites::from_bits_truncate(target.write_mask as u32),
    }
}
