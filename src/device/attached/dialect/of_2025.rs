//! Where the `webgpu.h` of wgpu-native 24 to 27 is not the stable one.
//!
//! An engine's descriptor is *raised* to the stable header before it is read, and every descriptor
//! is *lowered* before the library sees it. Chains are passed along as they are.

use std::ptr;

use smallvec::SmallVec;

use super::super::structs::*;
use crate::base::{Result, ensure, fail};
use crate::webgpu::*;

/// The formats that the stable header took in from `wgpu.h`, where they count from `FIRST_NATIVE`.
const ADOPTED: [bc_texture_format; 6] = [
    BC_TEXTURE_FORMAT_R16_UNORM,
    BC_TEXTURE_FORMAT_R16_SNORM,
    BC_TEXTURE_FORMAT_RG16_UNORM,
    BC_TEXTURE_FORMAT_RG16_SNORM,
    BC_TEXTURE_FORMAT_RGBA16_UNORM,
    BC_TEXTURE_FORMAT_RGBA16_SNORM,
];
const FIRST_NATIVE: u32 = 0x30001;
const LAST_FORMAT: bc_texture_format = BC_TEXTURE_FORMAT_ASTC_12X12_UNORM_SRGB;
pub const STEP_MODE_NOT_USED: u32 = 0;
/// After that value, the other step modes are this much higher.
pub const STEP_MODE_SHIFT: u32 = 1;

pub const VERSION_27: u32 = u32::from_be_bytes([27, 0, 0, 0]);
/// The header has these, but releases before 27 abort on them.
pub const NARROW_VERTEX_FORMATS: [bc_vertex_format; 9] = [
    BC_VERTEX_FORMAT_UINT8,
    BC_VERTEX_FORMAT_SINT8,
    BC_VERTEX_FORMAT_UNORM8,
    BC_VERTEX_FORMAT_SNORM8,
    BC_VERTEX_FORMAT_UINT16,
    BC_VERTEX_FORMAT_SINT16,
    BC_VERTEX_FORMAT_UNORM16,
    BC_VERTEX_FORMAT_SNORM16,
    BC_VERTEX_FORMAT_FLOAT16,
];

pub fn lower_format(format: bc_texture_format) -> u32 {
    match ADOPTED.binary_search(&format) {
        Ok(index) => FIRST_NATIVE + index as u32,
        Err(before) if format <= LAST_FORMAT => format - before as u32,
        Err(_) => format,
    }
}

pub fn raise_format(format: u32) -> Result<bc_texture_format> {
    if let Some(index) = format.checked_sub(FIRST_NATIVE) {
        return Ok(ADOPTED.get(index as usize).copied().unwrap_or(format));
    }
    let format = read_enum(format, 0..=lower_format(LAST_FORMAT), A_TEXTURE_FORMAT)?;
    Ok(ADOPTED.iter().fold(format, |format, &adopted| format + u32::from(format >= adopted)))
}

#[repr(C)]
pub struct BindGroupLayoutEntry {
    pub next_in_chain: *const bc_chained_struct,
    pub binding: u32,
    pub visibility: bc_shader_stage,
    pub buffer: bc_buffer_binding_layout,
    pub sampler: bc_sampler_binding_layout,
    pub texture: bc_texture_binding_layout,
    pub storage_texture: bc_storage_texture_binding_layout,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineLayoutDescriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: bc_string_view,
    pub bind_group_layout_count: usize,
    pub bind_group_layouts: *const WGPUBindGroupLayout,
}

#[repr(C)]
pub struct VertexAttribute {
    pub format: bc_vertex_format,
    pub offset: u64,
    pub shader_location: u32,
}

#[repr(C)]
pub struct VertexBufferLayout {
    pub step_mode: u32,
    pub array_stride: u64,
    pub attribute_count: usize,
    pub attributes: *const VertexAttribute,
}

/// What is done with a rewritten descriptor, which lasts only for that call.
pub type Then<'a, D> = &'a mut dyn FnMut(*const D) -> Result;

/// A descriptor of the stable header, and what this one has in its place: by default the same.
/// Both methods need every pointer to lead to what the header in question says.
pub trait Translated: Sized {
    /// `old` is neither null nor misaligned.
    unsafe fn raise(old: *const Self, then: Then<Self>) -> Result {
        then(old)
    }

    unsafe fn lower(&self, then: Then<Self>) -> Result {
        then(self)
    }
}

impl Translated for bc_bind_group_descriptor {}
impl Translated for bc_buffer_descriptor {}
impl Translated for bc_compute_pipeline_descriptor {}
impl Translated for bc_sampler_descriptor {}
impl Translated for bc_shader_module_descriptor {}
impl Translated for LabelDescriptor {}

impl Translated for bc_bind_group_layout_descriptor {
    unsafe fn raise(old: *const Self, then: Then<Self>) -> Result {
        // SAFETY: the trait's contract; only the entries differ.
        let (top, old) = unsafe {
            let entries = (*old).entries.cast::<BindGroupLayoutEntry>();
            (*old, read_array(entries, (*old).entry_count, MAX_ENTRIES, "entries")?)
        };
        let mut entries = SmallVec::<[_; 8]>::new();
        for &BindGroupLayoutEntry {
            next_in_chain,
            binding,
            visibility,
            buffer,
            sampler,
            texture,
            mut storage_texture,
        } in old
        {
            if storage_texture.access != 0 {
                let format = raise_format(storage_texture.format);
                storage_texture.format =
                    format.map_err(|error| error.at(format_args!("binding {binding}")))?;
            }
            entries.push(bc_bind_group_layout_entry {
                next_in_chain,
                binding,
                visibility,
                binding_array_size: 0,
                buffer,
                sampler,
                texture,
                storage_texture,
            });
        }
        then(&Self { entries: array(&entries), ..top })
    }

    unsafe fn lower(&self, then: Then<Self>) -> Result {
        let mut entries = Vec::new();
        // SAFETY: the trait's contract.
        for entry in unsafe { read_array(self.entries, self.entry_count, MAX_ENTRIES, "entries") }?
        {
            let bc_bind_group_layout_entry {
                next_in_chain,
                binding,
                visibility,
                buffer,
                sampler,
                texture,
                mut storage_texture,
                ..
            } = *entry;
            ensure!(
                entry.binding_array_size <= 1 || !next_in_chain.is_null(),
                BC_ERROR_UNSUPPORTED,
                "binding {binding}: wgpu-native takes the size of an array only from its own chain"
            );
            storage_texture.format = lower_format(storage_texture.format);
            entries.push(BindGroupLayoutEntry {
                next_in_chain,
                binding,
                visibility,
                buffer,
                sampler,
                texture,
                storage_texture,
            });
        }
        then(&Self { entries: array(&entries).cast(), ..*self })
    }
}

impl Translated for bc_pipeline_layout_descriptor {
    unsafe fn raise(old: *const Self, then: Then<Self>) -> Result {
        // SAFETY: the trait's contract.
        let PipelineLayoutDescriptor {
            next_in_chain,
            label,
            bind_group_layout_count,
            bind_group_layouts,
        } = unsafe { *old.cast() };
        then(&Self {
            next_in_chain,
            label,
            bind_group_layout_count,
            bind_group_layouts,
            immediate_size: 0,
        })
    }

    unsafe fn lower(&self, then: Then<Self>) -> Result {
        ensure!(
            self.immediate_size == 0,
            BC_ERROR_UNSUPPORTED,
            "immediates need a newer library: wgpu-native 29 or later"
        );
        then(self)
    }
}

impl Translated for bc_render_pipeline_descriptor {
    unsafe fn raise(old: *const Self, then: Then<Self>) -> Result {
        // SAFETY: the trait's contract; of the structs, only buffers and attributes differ.
        unsafe {
            let mut top = *old;
            let old = top.vertex.buffers.cast::<VertexBufferLayout>();
            let old = read_array(old, top.vertex.buffer_count, MAX_VERTEX_BUFFERS, "buffers")?;
            let mut attributes = SmallVec::<[_; 8]>::new();
            for buffer in old {
                let own = read_array(
                    buffer.attributes,
                    buffer.attribute_count,
                    MAX_ATTRIBUTES,
                    "attributes",
                )?;
                attributes.extend(own.iter().map(
                    |&VertexAttribute { format, offset, shader_location }| bc_vertex_attribute {
                        next_in_chain: ptr::null(),
                        format,
                        offset,
                        shader_location,
                    },
                ));
            }
            let (mut buffers, mut rest) = (SmallVec::<[_; 4]>::new(), &attributes[..]);
            for &VertexBufferLayout { step_mode, array_stride, attribute_count, .. } in old {
                let step_mode = step_mode.saturating_sub(STEP_MODE_SHIFT);
                buffers.push(bc_vertex_buffer_layout {
                    next_in_chain: ptr::null(),
                    step_mode,
                    array_stride,
                    attribute_count,
                    attributes: array(rest),
                });
                rest = &rest[attribute_count..];
            }
            top.vertex.buffers = array(&buffers);
            with_formats(top, raise_format, then)
        }
    }

    unsafe fn lower(&self, then: Then<Self>) -> Result {
        let mut top = *self;
        // SAFETY: the trait's contract.
        unsafe {
            let new = read_array(
                top.vertex.buffers,
                top.vertex.buffer_count,
                MAX_VERTEX_BUFFERS,
                "buffers",
            )?;
            let (mut buffers, mut kept) = (Vec::new(), Vec::new());
            for buffer in new {
                let bc_vertex_buffer_layout { step_mode, array_stride, attribute_count, .. } =
                    *buffer;
                let own =
                    read_array(buffer.attributes, attribute_count, MAX_ATTRIBUTES, "attributes")?;
                if !buffer.next_in_chain.is_null()
                    || own.iter().any(|it| !it.next_in_chain.is_null())
                {
                    fail!(
                        BC_ERROR_UNSUPPORTED,
                        "a chain on a vertex buffer or attribute needs wgpu-native 29 or later"
                    );
                }
                let own = own.iter().map(
                    |&bc_vertex_attribute { format, offset, shader_location, .. }| {
                        VertexAttribute { format, offset, shader_location }
                    },
                );
                let own: Vec<_> = own.collect();
                let step_mode = match (step_mode, attribute_count) {
                    (BC_VERTEX_STEP_MODE_UNDEFINED, 0) => STEP_MODE_NOT_USED,
                    // These releases abort on a mode that is left undefined.
                    _ => step_mode.max(BC_VERTEX_STEP_MODE_VERTEX).saturating_add(STEP_MODE_SHIFT),
                };
                buffers.push(VertexBufferLayout {
                    step_mode,
                    array_stride,
                    attribute_count,
                    attributes: array(&own),
                });
                kept.push(own);
            }
            top.vertex.buffers = array(&buffers).cast();
            with_formats(top, |format| Ok(lower_format(format)), then)
        }
    }
}

/// Renumbers the formats of a pipeline's targets, whose structs both headers lay out alike.
unsafe fn with_formats(
    top: bc_render_pipeline_descriptor,
    renumber: fn(u32) -> Result<u32>,
    then: Then<bc_render_pipeline_descriptor>,
) -> Result {
    let mut targets = SmallVec::<[_; 4]>::new();
    // SAFETY: the contract of `Translated`.
    let (mut depth, mut fragment) = unsafe {
        let fragment = read_optional(top.fragment, "fragment states")?.copied();
        if let Some(state) = fragment {
            targets.extend_from_slice(read_array(
                state.targets,
                state.target_count,
                MAX_COLOR_TARGETS,
                "targets",
            )?);
        }
        (read_optional(top.depth_stencil, "depth and stencil states")?.copied(), fragment)
    };
    let colors = targets.iter_mut().map(|target| &mut target.format);
    for format in colors.chain(depth.as_mut().map(|depth| &mut depth.format)) {
        *format = renumber(*format)?;
    }
    if let Some(fragment) = &mut fragment {
        fragment.targets = array(&targets);
    }
    then(&bc_render_pipeline_descriptor {
        depth_stencil: optional(&depth),
        fragment: optional(&fragment),
        ..top
    })
}

// No engine hands us the rest in this header's layout, so they are only ever lowered.

unsafe fn lower_formats(first: *const bc_texture_format, count: usize) -> Result<Vec<u32>> {
    // SAFETY: the contract of `Translated`.
    let formats = unsafe { read_array(first, count, usize::MAX, "formats") }?;
    Ok(formats.iter().copied().map(lower_format).collect())
}

impl Translated for bc_texture_descriptor {
    unsafe fn lower(&self, then: Then<Self>) -> Result {
        // SAFETY: the trait's contract.
        let views = unsafe { lower_formats(self.view_formats, self.view_format_count) }?;
        then(&Self { format: lower_format(self.format), view_formats: array(&views), ..*self })
    }
}

impl Translated for bc_texture_view_descriptor {
    unsafe fn lower(&self, then: Then<Self>) -> Result {
        then(&Self { format: lower_format(self.format), ..*self })
    }
}

impl Translated for RenderBundleEncoderDescriptor {
    unsafe fn lower(&self, then: Then<Self>) -> Result {
        // SAFETY: the trait's contract.
        let colors = unsafe { lower_formats(self.color_formats, self.color_format_count) }?;
        let depth_stencil_format = lower_format(self.depth_stencil_format);
        then(&Self { color_formats: array(&colors), depth_stencil_format, ..*self })
    }
}

/// The depth attachment is the stable one from this offset on: it has no chain.
pub const DEPTH_ATTACHMENT_START: usize = std::mem::offset_of!(PassDepthStencilAttachment, view);

impl Translated for RenderPassDescriptor {
    unsafe fn lower(&self, then: Then<Self>) -> Result {
        let depth = self.depth_stencil_attachment;
        let start = if depth.is_null() { 0 } else { DEPTH_ATTACHMENT_START };
        then(&Self { depth_stencil_attachment: depth.wrapping_byte_add(start), ..*self })
    }
}
