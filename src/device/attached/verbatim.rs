//! Passes on the descriptors that have a chain we do not know.
//!
//! Where a form is written out, we can avoid what aborts wgpu-native. Here we can only refuse it.

use super::Link;
use super::structs::{GlslSource, STYPE_SHADER_SOURCE_GLSL};
use crate::base::{Result, ensure};
use crate::device::{ObjectKind, Verbatim};
use crate::webgpu::*;

impl Link {
    /// See [`Backend::create_verbatim`](crate::device::Backend::create_verbatim).
    pub unsafe fn create_verbatim(&self, label: &str, descriptor: Verbatim) -> Result<Raw> {
        if !self.is_dawn() {
            // SAFETY: the caller vouches for the descriptor.
            unsafe { self.check_for_wgpu_native(descriptor) }?;
        }
        // The label is replaced because wgpu-native trusts it to be UTF-8.
        macro_rules! relabel_and_create {
            ($($kind:ident => $function:ident,)*) => {
                match descriptor {
                    $(Verbatim::$kind(&(mut descriptor)) => {
                        descriptor.label = bc_string_view::of(label);
                        self.create(ObjectKind::$kind, &self.procs.$function, &descriptor)
                    })*
                }
            };
        }
        relabel_and_create! {
            BindGroup => wgpuDeviceCreateBindGroup,
            BindGroupLayout => wgpuDeviceCreateBindGroupLayout,
            PipelineLayout => wgpuDeviceCreatePipelineLayout,
            ShaderModule => wgpuDeviceCreateShaderModule,
            Sampler => wgpuDeviceCreateSampler,
            RenderPipeline => wgpuDeviceCreateRenderPipeline,
            ComputePipeline => wgpuDeviceCreateComputePipeline,
        }
    }

    unsafe fn check_for_wgpu_native(&self, descriptor: Verbatim) -> Result {
        // SAFETY: the caller vouches for the descriptor.
        let (aborts, cause) = unsafe {
            match descriptor {
                Verbatim::BindGroup(group) => {
                    (!binds_known_resources(group)?, "an entry that binds nothing it knows")
                }
                Verbatim::BindGroupLayout(layout) => {
                    let typed = read_layout_entries(layout)?.form.len();
                    let entries =
                        read_array(layout.entries, layout.entry_count, MAX_ENTRIES, "entries")?;
                    let aborts = typed < entries.len() || entries.iter().any(lacks_dimension);
                    (aborts, "an entry without a type that it knows, or without a view dimension")
                }
                Verbatim::PipelineLayout(layout) => {
                    (read_pipeline_layout(layout)?.form.groups.contains(&None), "a NULL layout")
                }
                Verbatim::RenderPipeline(pipeline) => {
                    let form = read_render_pipeline(pipeline)?.form;
                    self.check_vertex_formats(&form)?;
                    let mut modes = form.buffers.iter().map(|buffer| buffer.step_mode);
                    (
                        modes.any(|mode| mode == BC_VERTEX_STEP_MODE_UNDEFINED),
                        "an unused vertex slot",
                    )
                }
                Verbatim::ShaderModule(module) => {
                    let languages = [
                        BC_STYPE_SHADER_SOURCE_WGSL,
                        BC_STYPE_SHADER_SOURCE_SPIRV,
                        STYPE_SHADER_SOURCE_GLSL,
                    ];
                    let source = Chains::default().walk(module.next_in_chain, &languages)?;
                    match Chains::default().find(module.next_in_chain, STYPE_SHADER_SOURCE_GLSL)? {
                        Some(glsl) => {
                            (!is_whole(glsl)?, "GLSL without one stage, or with NULL text")
                        }
                        None => (source.is_null(), "a module without WGSL, SPIR-V or GLSL"),
                    }
                }
                Verbatim::Sampler(_) | Verbatim::ComputePipeline(_) => return Ok(()),
            }
        };
        ensure!(!aborts, BC_ERROR_UNSUPPORTED, "wgpu-native cannot take {cause}");
        Ok(())
    }
}

unsafe fn is_whole(glsl: &GlslSource) -> Result<bool> {
    let stages = [BC_SHADER_STAGE_VERTEX, BC_SHADER_STAGE_FRAGMENT, BC_SHADER_STAGE_COMPUTE];
    let mut is_whole = stages.contains(&glsl.stage);
    // SAFETY: the caller vouches for the source.
    unsafe {
        let defines = read_array(glsl.defines, glsl.define_count as usize, 1 << 16, "defines")?;
        for &text in defines.as_flattened().iter().chain([&glsl.code]) {
            is_whole &= read_text(text, MAX_SHADER_BYTES, "GLSL")?.is_some();
        }
    }
    Ok(is_whole)
}

fn lacks_dimension(entry: &bc_bind_group_layout_entry) -> bool {
    let bc_bind_group_layout_entry { texture, storage_texture, .. } = entry;
    texture.sample_type != 0 && texture.view_dimension == BC_TEXTURE_VIEW_DIMENSION_UNDEFINED
        || storage_texture.access != 0
            && storage_texture.view_dimension == BC_TEXTURE_VIEW_DIMENSION_UNDEFINED
}

/// Whether each entry has a resource or an array of them. It also refuses a chain without an end.
unsafe fn binds_known_resources(group: &bc_bind_group_descriptor) -> Result<bool> {
    let (mut chains, mut all_known) = (Chains::default(), true);
    // SAFETY: the caller vouches for the descriptor.
    unsafe {
        chains.skip(group.next_in_chain)?;
        for entry in read_array(group.entries, group.entry_count, usize::MAX, "entries")? {
            let arrays = chains.walk(entry.next_in_chain, &[BC_STYPE_BIND_GROUP_ENTRY_EXTRAS])?;
            let single = [entry.buffer, entry.sampler, entry.texture_view].map(Raw::new);
            all_known &= !arrays.is_null() || single != [None; 3];
        }
    }
    Ok(all_known)
}
