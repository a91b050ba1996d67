//! Writes canonical forms back out as `webgpu.h` descriptors, and creates from them.

use std::ptr;

use super::blanks::{self};
use super::dialect::{Dialect, of_2024, of_2025};
use super::gaps::Gaps;
use super::link::Link;
use super::structs::{array, optional};
use crate::base::{Result, ensure};
use crate::device::backend::{BindGroupEntry, BindingResource};
use crate::device::object::ObjectKind;
use crate::webgpu::*;

fn link(stype: bc_stype) -> bc_chained_struct {
    bc_chained_struct { next: ptr::null(), stype }
}

impl Link {
    /// The head of a struct of `wgpu.h`, which `bindcache.h` tags `stype`.
    fn native_link(&self, stype: bc_stype) -> bc_chained_struct {
        link(self.offers.numbering.map_or(stype, |numbering| numbering.tag(stype)))
    }

    pub fn create_bind_group(
        &self,
        label: &str,
        layout: Raw,
        entries: &[BindGroupEntry],
    ) -> Result<Raw> {
        let chain = self.native_link(BC_STYPE_BIND_GROUP_ENTRY_EXTRAS);
        // Complete before anything points into it.
        let arrays: Vec<_> =
            entries.iter().filter_map(|entry| array_extras(chain, entry)).collect();
        if !arrays.is_empty() {
            self.offers.check_creation()?;
            ensure!(
                self.offers.numbering.is_some(),
                BC_ERROR_UNSUPPORTED,
                "binding arrays in wgpu-native's manner are not for Dawn"
            );
        }
        let mut arrays = arrays.iter();
        let entries = entries.iter().map(|entry| {
            let mut out = bc_bind_group_entry { binding: entry.binding, ..Default::default() };
            match entry.resource {
                BindingResource::Buffer { buffer, offset, size } => {
                    (out.buffer, out.offset, out.size) = (buffer.as_ptr(), offset, size);
                }
                BindingResource::Sampler(sampler) => out.sampler = sampler.as_ptr(),
                BindingResource::TextureView(view) => out.texture_view = view.as_ptr(),
                // The size stays 0, which in an array is wgpu-native's way to bind whole buffers.
                BindingResource::Array(..) => out.next_in_chain = optional_link(arrays.next()),
            }
            out
        });
        let entries: Vec<_> = entries.collect();
        let descriptor = bc_bind_group_descriptor {
            next_in_chain: ptr::null(),
            label: bc_string_view::of(label),
            layout: layout.as_ptr(),
            entry_count: entries.len(),
            entries: array(&entries),
        };
        let (kind, with) = (ObjectKind::BindGroup, &self.procs.wgpuDeviceCreateBindGroup);
        if self.dialect != Dialect::Of2024 {
            return self.create(kind, with, &descriptor);
        }
        of_2024::lower_bind_group(&descriptor, label, |old| {
            self.create_lowered(self.device.raw, kind, with, old.cast())
        })
    }

    pub fn create_bind_group_layout(&self, label: &str, entries: &[LayoutEntry]) -> Result<Raw> {
        self.create_numbered_layout(label, entries, self.offers.numbering)
    }

    pub fn create_numbered_layout(
        &self,
        label: &str,
        entries: &[LayoutEntry],
        numbering: Option<Numbering>,
    ) -> Result<Raw> {
        // wgpu-native ignores `bindingArraySize`, and takes the size from its own chain.
        let extras = entries.iter().map(|entry| {
            let chain = link(numbering?.tag(BC_STYPE_BIND_GROUP_LAYOUT_ENTRY_EXTRAS));
            (entry.array_size > 0)
                .then_some(bc_bind_group_layout_entry_extras { chain, count: entry.array_size })
        });
        let extras: Vec<_> = extras.collect();
        let external = link(BC_STYPE_EXTERNAL_TEXTURE_BINDING_LAYOUT);
        let entries =
            entries.iter().zip(&extras).map(|(entry, extras)| bc_bind_group_layout_entry {
                next_in_chain: match entry.ty {
                    BindingType::EXTERNAL_TEXTURE => &external,
                    _ => optional_link(extras.as_ref()),
                },
                ..layout_entry(entry)
            });
        let entries: Vec<_> = entries.collect();
        let descriptor = bc_bind_group_layout_descriptor {
            next_in_chain: ptr::null(),
            label: bc_string_view::of(label),
            entry_count: entries.len(),
            entries: array(&entries),
        };
        let with = &self.procs.wgpuDeviceCreateBindGroupLayout;
        self.create(ObjectKind::BindGroupLayout, with, &descriptor)
    }

    pub fn create_pipeline_layout(&self, label: &str, form: &PipelineLayoutForm) -> Result<Raw> {
        // wgpu-native aborts on a null layout. An empty one means the same.
        let empty = form.groups.contains(&None).then(|| self.empty_layout()).transpose()?;
        let empty = empty.as_ref().map(|empty| empty.raw);
        let groups: Vec<_> = form.groups.iter().map(|group| handle(group.or(empty))).collect();
        let chain = link(STYPE_PIPELINE_LAYOUT_EXTRAS);
        let immediates = ImmediateExtras { chain, immediate_data_size: form.immediate_size };
        let ranges = PushConstantExtras {
            chain,
            push_constant_range_count: form.push_constants.len(),
            push_constant_ranges: array(&form.push_constants),
        };
        let descriptor = bc_pipeline_layout_descriptor {
            next_in_chain: match self.offers.numbering {
                _ if !form.push_constants.is_empty() => optional_link(Some(&ranges)),
                Some(Numbering::Early) if form.immediate_size > 0 => {
                    optional_link(Some(&immediates))
                }
                _ => ptr::null(),
            },
            label: bc_string_view::of(label),
            bind_group_layout_count: groups.len(),
            bind_group_layouts: array(&groups),
            immediate_size: form.immediate_size,
        };
        let with = &self.procs.wgpuDeviceCreatePipelineLayout;
        let gaps = self.gaps_of_groups(&form.groups);
        self.with_gaps(gaps, || self.create(ObjectKind::PipelineLayout, with, &descriptor))
    }

    pub fn create_shader_module(&self, label: &str, form: &ShaderForm) -> Result<Raw> {
        let create = |next_in_chain| {
            let descriptor =
                bc_shader_module_descriptor { next_in_chain, label: bc_string_view::of(label) };
            self.create(
                ObjectKind::ShaderModule,
                &self.procs.wgpuDeviceCreateShaderModule,
                &descriptor,
            )
        };
        match form {
            ShaderForm::Wgsl(text) => create(optional_link(Some(&bc_shader_source_wgsl {
                chain: link(BC_STYPE_SHADER_SOURCE_WGSL),
                code: bc_string_view::of(text),
            }))),
            ShaderForm::SpirV(words) => create(optional_link(Some(&bc_shader_source_spirv {
                chain: link(BC_STYPE_SHADER_SOURCE_SPIRV),
                code_size: words.len() as u32,
                code: words.as_ptr(),
            }))),
            ShaderForm::Glsl { stage, code, defines } => {
                let defines = defines.iter().map(|(name, value)| bc_shader_define {
                    name: bc_string_view::of(name),
                    value: bc_string_view::of(value),
                });
                let defines: Vec<_> = defines.collect();
                create(optional_link(Some(&bc_shader_source_glsl {
                    chain: self.native_link(BC_STYPE_SHADER_SOURCE_GLSL),
                    stage: *stage,
                    code: bc_string_view::of(code),
                    define_count: defines.len() as u32,
                    defines: array(&defines),
                })))
            }
        }
    }

    pub fn create_compute_pipeline(&self, label: &str, form: &ComputePipelineForm) -> Result<Raw> {
        let constants = constants(&form.compute);
        let descriptor = bc_compute_pipeline_descriptor {
            next_in_chain: ptr::null(),
            label: bc_string_view::of(label),
            layout: handle(form.layout),
            compute: bc_compute_state {
                next_in_chain: ptr::null(),
                module: form.compute.module.as_ptr(),
                entry_point: entry_point(&form.compute),
                constant_count: constants.len(),
                constants: array(&constants),
            },
        };
        let with = &self.procs.wgpuDeviceCreateComputePipeline;
        let gaps = self.gaps_of_layout(form.layout);
        self.with_gaps(gaps, || self.create(ObjectKind::ComputePipeline, with, &descriptor))
    }

    pub fn check_vertex_formats(&self, form: &RenderPipelineForm) -> Result {
        let is_bgra = |attribute: &Attribute| attribute.format == BC_VERTEX_FORMAT_UNORM8X4_BGRA;
        ensure!(
            self.is_dawn() || !form.attributes.iter().any(is_bgra),
            BC_ERROR_UNSUPPORTED,
            "wgpu-native lacks the vertex format Unorm8x4BGRA"
        );
        let is_narrow =
            |attribute: &Attribute| of_2025::NARROW_VERTEX_FORMATS.contains(&attribute.format);
        ensure!(
            self.dialect != Dialect::Of2025
                || self.version >= of_2025::VERSION_27
                || !form.attributes.iter().any(is_narrow),
            BC_ERROR_UNSUPPORTED,
            "wgpu-native lacks the vertex formats of one 8-bit or 16-bit component before 27, and \
             this one tells no such version"
        );
        Ok(())
    }

    pub fn create_render_pipeline(&self, label: &str, form: &RenderPipelineForm) -> Result<Raw> {
        self.check_vertex_formats(form)?;
        let filled = (!self.is_dawn()).then(|| blanks::fill_slots(form));
        let (form, to_fill) = filled.as_ref().map_or((form, 0), |(form, slots)| (form, *slots));
        let attributes = form.attributes.iter().map(|attribute| bc_vertex_attribute {
            next_in_chain: ptr::null(),
            format: attribute.format,
            offset: attribute.offset,
            shader_location: attribute.location,
        });
        let attributes: Vec<_> = attributes.collect();
        let buffers =
            form.buffers_with(&attributes).map(|(buffer, attributes)| bc_vertex_buffer_layout {
                next_in_chain: ptr::null(),
                step_mode: buffer.step_mode,
                array_stride: buffer.stride,
                attribute_count: attributes.len(),
                attributes: array(attributes),
            });
        let buffers: Vec<_> = buffers.collect();
        let targets = form.targets.iter().map(|target| match target {
            Some(ColorTarget { format, blend, write_mask }) => bc_color_target_state {
                next_in_chain: ptr::null(),
                format: *format,
                blend: optional(blend),
                write_mask: *write_mask,
            },
            None => bc_color_target_state::default(),
        });
        let targets: Vec<_> = targets.collect();
        let vertex_constants = constants(&form.vertex);
        let fragment_constants = form.fragment.as_ref().map(constants).unwrap_or_default();
        let fragment = form.fragment.as_ref().map(|stage| bc_fragment_state {
            next_in_chain: ptr::null(),
            module: stage.module.as_ptr(),
            entry_point: entry_point(stage),
            constant_count: fragment_constants.len(),
            constants: array(&fragment_constants),
            target_count: targets.len(),
            targets: array(&targets),
        });
        let depth_stencil = form.depth_stencil.as_ref().map(depth_stencil);
        let RenderPipelineForm { primitive, multisample, .. } = form;
        let is_plain = primitive.polygon_mode == BC_POLYGON_MODE_FILL && !primitive.conservative;
        let extras = (!is_plain).then(|| bc_primitive_state_extras {
            chain: self.native_link(BC_STYPE_PRIMITIVE_STATE_EXTRAS),
            polygon_mode: primitive.polygon_mode,
            conservative: primitive.conservative.into(),
        });
        let descriptor = bc_render_pipeline_descriptor {
            next_in_chain: ptr::null(),
            label: bc_string_view::of(label),
            layout: handle(form.layout),
            vertex: bc_vertex_state {
                next_in_chain: ptr::null(),
                module: form.vertex.module.as_ptr(),
                entry_point: entry_point(&form.vertex),
                constant_count: vertex_constants.len(),
                constants: array(&vertex_constants),
                buffer_count: buffers.len(),
                buffers: array(&buffers),
            },
            primitive: bc_primitive_state {
                next_in_chain: optional_link(extras.as_ref()),
                topology: primitive.topology,
                strip_index_format: primitive.strip_index_format,
                front_face: primitive.front_face,
                cull_mode: primitive.cull_mode,
                unclipped_depth: primitive.unclipped_depth.into(),
            },
            depth_stencil: optional(&depth_stencil),
            multisample: bc_multisample_state {
                next_in_chain: ptr::null(),
                count: multisample.count,
                mask: multisample.mask,
                alpha_to_coverage_enabled: multisample.alpha_to_coverage.into(),
            },
            fragment: optional(&fragment),
        };
        let with = &self.procs.wgpuDeviceCreateRenderPipeline;
        let gaps = Gaps { vertex_slots: to_fill, ..self.gaps_of_layout(form.layout) };
        self.with_gaps(gaps, || self.create(ObjectKind::RenderPipeline, with, &descriptor))
    }

    pub fn create_sampler(&self, label: &str, form: &SamplerForm) -> Result<Raw> {
        let [address_mode_u, address_mode_v, address_mode_w] = form.address_modes;
        let border = (form.border_color != BC_SAMPLER_BORDER_COLOR_UNDEFINED).then(|| {
            bc_sampler_descriptor_extras {
                chain: link(BC_STYPE_SAMPLER_DESCRIPTOR_EXTRAS),
                sampler_border_color: form.border_color,
            }
        });
        let descriptor = bc_sampler_descriptor {
            next_in_chain: optional_link(border.as_ref()),
            label: bc_string_view::of(label),
            address_mode_u,
            address_mode_v,
            address_mode_w,
            mag_filter: form.mag_filter,
            min_filter: form.min_filter,
            mipmap_filter: form.mipmap_filter,
            lod_min_clamp: form.lod_min_clamp.f32(),
            lod_max_clamp: form.lod_max_clamp.f32(),
            compare: form.compare,
            max_anisotropy: form.max_anisotropy,
        };
        self.create(ObjectKind::Sampler, &self.procs.wgpuDeviceCreateSampler, &descriptor)
    }

    pub fn create_buffer(&self, label: &str, form: &BufferForm, is_zeroed: bool) -> Result<Raw> {
        let (label, BufferForm { size, usage }) = (bc_string_view::of(label), *form);
        // A loader need not have the function, unless its engine reads back.
        let unmap = self.procs.wgpuBufferUnmap.get().ok().filter(|_| is_zeroed);
        let mapped_at_creation = unmap.is_some().into();
        let descriptor =
            bc_buffer_descriptor { label, usage, size, mapped_at_creation, ..Default::default() };
        let buffer =
            self.create(ObjectKind::Buffer, &self.procs.wgpuDeviceCreateBuffer, &descriptor)?;
        if let Some(unmap) = unmap {
            // SAFETY: see the parent module.
            unsafe { unmap(buffer) };
        }
        Ok(buffer)
    }

    pub fn create_texture(&self, label: &str, form: &TextureForm) -> Result<Raw> {
        ensure!(
            form.usage & BC_TEXTURE_USAGE_TRANSIENT_ATTACHMENT == 0 || self.is_dawn(),
            BC_ERROR_UNSUPPORTED,
            "wgpu-native lacks the usage TRANSIENT_ATTACHMENT"
        );
        let [width, height, depth_or_array_layers] = form.size;
        // wgpu-native has no compatibility mode, and without that the dimension means nothing.
        let binding = (form.binding_dimension != 0 && self.offers.numbering.is_none()).then(|| {
            bc_texture_binding_view_dimension {
                chain: link(BC_STYPE_TEXTURE_BINDING_VIEW_DIMENSION),
                texture_binding_view_dimension: form.binding_dimension,
            }
        });
        let descriptor = bc_texture_descriptor {
            next_in_chain: optional_link(binding.as_ref()),
            label: bc_string_view::of(label),
            usage: form.usage,
            dimension: form.dimension,
            size: bc_extent_3d { width, height, depth_or_array_layers },
            format: form.format,
            mip_level_count: form.mip_level_count,
            sample_count: form.sample_count,
            view_format_count: form.view_formats.len(),
            view_formats: array(&form.view_formats),
        };
        self.create(ObjectKind::Texture, &self.procs.wgpuDeviceCreateTexture, &descriptor)
    }

    pub fn create_texture_view(&self, label: &str, texture: Raw, form: &ViewForm) -> Result<Raw> {
        let [r, g, b, a] = form.swizzle;
        let swizzle =
            (form.swizzle != NO_SWIZZLE).then(|| bc_texture_component_swizzle_descriptor {
                chain: link(BC_STYPE_TEXTURE_COMPONENT_SWIZZLE_DESCRIPTOR),
                swizzle: bc_texture_component_swizzle { r, g, b, a },
            });
        let descriptor = bc_texture_view_descriptor {
            next_in_chain: optional_link(swizzle.as_ref()),
            label: bc_string_view::of(label),
            format: form.format,
            dimension: form.dimension,
            base_mip_level: form.base_mip_level,
            mip_level_count: form.mip_level_count,
            base_array_layer: form.base_array_layer,
            array_layer_count: form.array_layer_count,
            aspect: form.aspect,
            usage: form.usage,
        };
        let with = &self.procs.wgpuTextureCreateView;
        self.create_from(texture, ObjectKind::TextureView, with, &descriptor)
    }
}

fn handle(object: Option<Raw>) -> *mut std::ffi::c_void {
    object.map_or(ptr::null_mut(), Raw::as_ptr)
}

/// A chain of one struct, which begins with a `bc_chained_struct`, or of none.
fn optional_link<T>(chained: Option<&T>) -> *const bc_chained_struct {
    chained.map_or(ptr::null(), |chained| ptr::from_ref(chained).cast())
}

fn array_extras(
    chain: bc_chained_struct,
    entry: &BindGroupEntry,
) -> Option<bc_bind_group_entry_extras> {
    let BindingResource::Array(kind, objects) = &entry.resource else { return None };
    let mut extras = bc_bind_group_entry_extras { chain, ..Default::default() };
    // A `Raw` is laid out as a handle.
    let array = (objects.as_ptr().cast(), objects.len());
    match kind {
        ObjectKind::Buffer => (extras.buffers, extras.buffer_count) = array,
        ObjectKind::Sampler => (extras.samplers, extras.sampler_count) = array,
        _ => (extras.texture_views, extras.texture_view_count) = array,
    }
    Some(extras)
}

fn layout_entry(entry: &LayoutEntry) -> bc_bind_group_layout_entry {
    let LayoutEntry { binding, visibility, ty, array_size: binding_array_size } = *entry;
    let mut out = bc_bind_group_layout_entry {
        binding,
        visibility,
        binding_array_size,
        ..Default::default()
    };
    match ty {
        BindingType::Buffer { ty, dynamic_offset, min_size } => {
            out.buffer.r#type = ty;
            out.buffer.has_dynamic_offset = dynamic_offset.into();
            out.buffer.min_binding_size = min_size;
        }
        BindingType::Sampler(ty) => out.sampler.r#type = ty,
        BindingType::EXTERNAL_TEXTURE => {}
        BindingType::Texture { sample_type, dimension, multisampled } => {
            out.texture.sample_type = sample_type;
            out.texture.view_dimension = dimension;
            out.texture.multisampled = multisampled.into();
        }
        BindingType::StorageTexture { access, format, dimension } => {
            out.storage_texture.access = access;
            out.storage_texture.format = format;
            out.storage_texture.view_dimension = dimension;
        }
    }
    out
}

fn entry_point(stage: &Stage) -> bc_string_view {
    stage
        .entry_point
        .as_ref()
        .map_or(bc_string_view::NULL, |name| bc_string_view::of(name.as_str()))
}

fn constants(stage: &Stage) -> Vec<bc_constant_entry> {
    let entries = stage.constants.iter().map(|(name, value)| bc_constant_entry {
        next_in_chain: ptr::null(),
        key: bc_string_view::of(name.as_str()),
        value: value.f64(),
    });
    entries.collect()
}

fn depth_stencil(state: &DepthStencil) -> bc_depth_stencil_state {
    bc_depth_stencil_state {
        next_in_chain: ptr::null(),
        format: state.format,
        depth_write_enabled: state.depth_write.into(),
        depth_compare: state.depth_compare,
        stencil_front: state.front,
        stencil_back: state.back,
        stencil_read_mask: state.read_mask,
        stencil_write_mask: state.write_mask,
        depth_bias: state.bias,
        depth_bias_slope_scale: state.bias_slope_scale.f32(),
        depth_bias_clamp: state.bias_clamp.f32(),
    }
}
