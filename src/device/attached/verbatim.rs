//! Passes on the descriptors that have a chain we do not know.
//!
//! Where a form is written out, we can avoid what aborts wgpu-native. Here we can only refuse it.

use super::link::Link;
use crate::base::{Result, ensure};
use crate::device::backend::Verbatim;
use crate::device::object::ObjectKind;
use crate::webgpu::*;

impl Link {
    /// See `Backend::create_verbatim`.
    pub unsafe fn create_verbatim(&self, label: &str, descriptor: Verbatim) -> Result<Raw> {
        self.offers.check_creation()?;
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
        let gaps = self.gaps_of_layout(match descriptor {
            Verbatim::RenderPipeline(pipeline) => Raw::new(pipeline.layout),
            Verbatim::ComputePipeline(pipeline) => Raw::new(pipeline.layout),
            _ => None,
        });
        self.with_gaps(gaps, || {
            relabel_and_create! {
                BindGroup => wgpuDeviceCreateBindGroup,
                BindGroupLayout => wgpuDeviceCreateBindGroupLayout,
                PipelineLayout => wgpuDeviceCreatePipelineLayout,
                ShaderModule => wgpuDeviceCreateShaderModule,
                Sampler => wgpuDeviceCreateSampler,
                RenderPipeline => wgpuDeviceCreateRenderPipeline,
                ComputePipeline => wgpuDeviceCreateComputePipeline,
            }
        })
    }

    unsafe fn check_for_wgpu_native(&self, descriptor: Verbatim) -> Result {
        let offers = &self.offers;
        // SAFETY: the caller vouches for the descriptor.
        let (numbering, aborts, cause) = unsafe {
            match descriptor {
                Verbatim::BindGroup(group) => {
                    let read = binds_known_resources(group)?;
                    (read.numbering, !read.form, "an entry that binds nothing it knows")
                }
                Verbatim::BindGroupLayout(layout) => {
                    let read = read_layout_entries(layout, offers)?;
                    let entries =
                        read_array(layout.entries, layout.entry_count, MAX_ENTRIES, "entries")?;
                    let aborts =
                        read.form.len() < entries.len() || entries.iter().any(lacks_dimension);
                    (
                        read.numbering,
                        aborts,
                        "an entry without a type that it knows, or without a view dimension",
                    )
                }
                Verbatim::PipelineLayout(layout) => {
                    let groups = read_pipeline_layout(layout, offers)?.form.groups;
                    (None, groups.contains(&None), "a NULL layout")
                }
                Verbatim::RenderPipeline(pipeline) => {
                    let read = read_render_pipeline(pipeline, offers)?;
                    self.check_vertex_formats(&read.form)?;
                    let mut modes = read.form.buffers.iter().map(|buffer| buffer.step_mode);
                    let aborts = modes.any(|mode| mode == BC_VERTEX_STEP_MODE_UNDEFINED);
                    (read.numbering, aborts, "an unused vertex slot")
                }
                Verbatim::ShaderModule(module) => {
                    let mut chains = Chains::default();
                    let source = chains.walk(module.next_in_chain, &SHADER_SOURCES)?;
                    (chains.numbering, source.is_null(), "a module without WGSL, SPIR-V or GLSL")
                }
                Verbatim::Sampler(_) | Verbatim::ComputePipeline(_) => return Ok(()),
            }
        };
        ensure!(!aborts, BC_ERROR_UNSUPPORTED, "wgpu-native cannot take {cause}");
        ensure!(
            numbering.is_none() || numbering == offers.numbering,
            BC_ERROR_INCOMPATIBLE,
            "beside a chain that bindcache does not know, those of wgpu.h must be numbered as this \
             wgpu-native numbers them; 29.0.1.1 changed the numbers"
        );
        Ok(())
    }
}

fn lacks_dimension(entry: &bc_bind_group_layout_entry) -> bool {
    let bc_bind_group_layout_entry { texture, storage_texture, .. } = entry;
    texture.sample_type != 0 && texture.view_dimension == BC_TEXTURE_VIEW_DIMENSION_UNDEFINED
        || storage_texture.access != 0
            && storage_texture.view_dimension == BC_TEXTURE_VIEW_DIMENSION_UNDEFINED
}

/// Whether each entry has a resource or an array of them. It also refuses a chain without an end.
unsafe fn binds_known_resources(group: &bc_bind_group_descriptor) -> Result<Read<bool>> {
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
    chains.finish(all_known)
}
