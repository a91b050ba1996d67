//! The canonical forms of render and compute pipelines.

use smallvec::SmallVec;

use super::descriptors::*;
use super::enums::*;
use super::extensions::{
    BC_POLYGON_MODE_FILL, BC_POLYGON_MODE_LINE, BC_POLYGON_MODE_POINT, bc_polygon_mode,
    bc_primitive_state_extras,
};
use super::formats::*;
use super::offers::{
    BC_CAPABILITY_CONSERVATIVE_RASTER, BC_CAPABILITY_POLYGON_LINES, BC_CAPABILITY_POLYGON_POINTS,
    Offers, read_enum,
};
use super::raw::Raw;
use super::read::{Chains, Float, Read, read_array, read_optional, read_text};
use super::texel_block::has_depth;
use crate::base::{Result, ensure, fail};

// Each is well above what any device allows.
const MAX_NAME_BYTES: usize = 1024;
const MAX_CONSTANTS: usize = 1024;
pub(crate) const MAX_VERTEX_BUFFERS: usize = 64;
pub(crate) const MAX_ATTRIBUTES: usize = 64;
pub(crate) const MAX_COLOR_TARGETS: usize = 16;

/// The name of an entry point or a constant. Short ones are not allocated.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(SmallVec<[u8; 32]>);

impl Name {
    pub fn new(name: &str) -> Self {
        Self(SmallVec::from_slice(name.as_bytes()))
    }

    pub fn as_str(&self) -> &str {
        std::str::from_utf8(&self.0).expect("a name is made from a str")
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stage {
    pub module: Raw,
    /// `None` is the module's only entry point for this stage.
    pub entry_point: Option<Name>,
    /// Sorted by name.
    pub constants: SmallVec<[(Name, Float); 2]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ComputePipelineForm {
    /// `None` derives the layout from the shader.
    pub layout: Option<Raw>,
    pub compute: Stage,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RenderPipelineForm {
    /// `None` derives the layout from the shaders.
    pub layout: Option<Raw>,
    pub vertex: Stage,
    pub buffers: SmallVec<[VertexBuffer; 4]>,
    /// The attributes of each buffer in turn, sorted by location within a buffer.
    pub attributes: SmallVec<[Attribute; 8]>,
    pub primitive: Primitive,
    pub depth_stencil: Option<DepthStencil>,
    pub multisample: Multisample,
    pub fragment: Option<Stage>,
    /// `None` is a slot without a target.
    pub targets: SmallVec<[Option<ColorTarget>; 4]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VertexBuffer {
    /// `UNDEFINED` is a slot without a buffer.
    pub step_mode: bc_vertex_step_mode,
    pub stride: u64,
    pub attribute_count: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Attribute {
    pub location: u32,
    pub format: bc_vertex_format,
    pub offset: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Primitive {
    pub topology: bc_primitive_topology,
    /// May be `UNDEFINED`.
    pub strip_index_format: bc_index_format,
    pub front_face: bc_front_face,
    pub cull_mode: bc_cull_mode,
    pub unclipped_depth: bool,
    pub polygon_mode: bc_polygon_mode,
    pub conservative: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DepthStencil {
    pub format: bc_texture_format,
    pub depth_write: bool,
    /// May be `UNDEFINED`.
    pub depth_compare: bc_compare_function,
    pub front: bc_stencil_face_state,
    pub back: bc_stencil_face_state,
    pub read_mask: u32,
    pub write_mask: u32,
    pub bias: i32,
    pub bias_slope_scale: Float,
    pub bias_clamp: Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Multisample {
    pub count: u32,
    pub mask: u32,
    pub alpha_to_coverage: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ColorTarget {
    pub format: bc_texture_format,
    pub blend: Option<bc_blend_state>,
    pub write_mask: bc_color_write_mask,
}

impl RenderPipelineForm {
    /// Each buffer with its share of `attributes`, which are `self.attributes` in another type.
    pub fn buffers_with<'a, T>(
        &'a self,
        mut attributes: &'a [T],
    ) -> impl Iterator<Item = (&'a VertexBuffer, &'a [T])> {
        self.buffers.iter().map(move |buffer| {
            let (own, rest) = attributes.split_at(buffer.attribute_count as usize);
            attributes = rest;
            (buffer, own)
        })
    }
}

pub(crate) unsafe fn read_compute_pipeline(
    descriptor: &bc_compute_pipeline_descriptor,
    _: &Offers,
) -> Result<Read<ComputePipelineForm>> {
    let mut chains = Chains::default();
    // SAFETY: the room's contract.
    let compute = unsafe {
        chains.skip(descriptor.next_in_chain)?;
        read_stage(&descriptor.compute, &mut chains).map_err(|error| error.at("compute"))?
    };
    chains.finish(ComputePipelineForm { layout: Raw::new(descriptor.layout), compute })
}

/// The fields that a vertex or fragment state has in common with a compute state.
macro_rules! stage_of {
    ($state:expr) => {
        &bc_compute_state {
            next_in_chain: $state.next_in_chain,
            module: $state.module,
            entry_point: $state.entry_point,
            constant_count: $state.constant_count,
            constants: $state.constants,
        }
    };
}

pub(crate) unsafe fn read_render_pipeline(
    descriptor: &bc_render_pipeline_descriptor,
    offers: &Offers,
) -> Result<Read<RenderPipelineForm>> {
    let mut chains = Chains::default();
    let bc_render_pipeline_descriptor { vertex, primitive, multisample, .. } = descriptor;
    // SAFETY: the room's contract.
    unsafe {
        chains.skip(descriptor.next_in_chain)?;
        let extras = chains.find(primitive.next_in_chain, BC_STYPE_PRIMITIVE_STATE_EXTRAS)?;
        chains.skip(multisample.next_in_chain)?;
        let mut form = RenderPipelineForm {
            layout: Raw::new(descriptor.layout),
            vertex: read_stage(stage_of!(vertex), &mut chains)
                .map_err(|error| error.at("vertex"))?,
            buffers: SmallVec::new(),
            attributes: SmallVec::new(),
            primitive: read_primitive(primitive, extras, offers)?,
            depth_stencil: None,
            multisample: read_multisample(multisample),
            fragment: None,
            targets: SmallVec::new(),
        };
        let buffers =
            read_array(vertex.buffers, vertex.buffer_count, MAX_VERTEX_BUFFERS, "buffers")?;
        for (slot, buffer) in buffers.iter().enumerate() {
            read_vertex_buffer(buffer, &mut form, &mut chains, offers)
                .map_err(|error| error.at(format_args!("vertex buffer {slot}")))?;
        }
        if let Some(state) = read_optional(descriptor.depth_stencil, "depth and stencil states")? {
            chains.skip(state.next_in_chain)?;
            form.depth_stencil =
                Some(read_depth_stencil(state, offers).map_err(|error| error.at("depthStencil"))?);
        }
        if let Some(state) = read_optional(descriptor.fragment, "fragment states")? {
            let stage = read_stage(stage_of!(state), &mut chains);
            form.fragment = Some(stage.map_err(|error| error.at("fragment"))?);
            let targets =
                read_array(state.targets, state.target_count, MAX_COLOR_TARGETS, "targets")?;
            for (slot, target) in targets.iter().enumerate() {
                let target = read_target(target, &mut chains, offers);
                form.targets.push(target.map_err(|error| error.at(format_args!("target {slot}")))?);
            }
        }
        chains.finish(form)
    }
}

unsafe fn read_stage(state: &bc_compute_state, chains: &mut Chains) -> Result<Stage> {
    let module = Raw::required(state.module, "shader module")?;
    let mut constants = SmallVec::<[(Name, Float); 2]>::new();
    // SAFETY: the room's contract.
    let entry_point = unsafe {
        chains.skip(state.next_in_chain)?;
        for constant in
            read_array(state.constants, state.constant_count, MAX_CONSTANTS, "constants")?
        {
            chains.skip(constant.next_in_chain)?;
            let key = read_text(constant.key, MAX_NAME_BYTES, "key of a constant")?.unwrap_or("");
            let value = Float::read(constant.value, "value");
            let value = value.map_err(|error| error.at(format_args!("constant {key:?}")))?;
            constants.push((Name::new(key), value));
        }
        read_text(state.entry_point, MAX_NAME_BYTES, "entry point")?
    };
    constants.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    if let Some(pair) = constants.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        fail!(BC_ERROR_INVALID_ARGUMENT, "constant {:?} is given twice", pair[0].0.as_str());
    }
    // No function has an empty name, so that can only mean the default too.
    let entry_point = entry_point.filter(|name| !name.is_empty()).map(Name::new);
    Ok(Stage { module, entry_point, constants })
}

unsafe fn read_vertex_buffer(
    buffer: &bc_vertex_buffer_layout,
    form: &mut RenderPipelineForm,
    chains: &mut Chains,
    offers: &Offers,
) -> Result {
    let first = form.attributes.len();
    // SAFETY: the room's contract.
    unsafe {
        chains.skip(buffer.next_in_chain)?;
        for attribute in
            read_array(buffer.attributes, buffer.attribute_count, MAX_ATTRIBUTES, "attributes")?
        {
            chains.skip(attribute.next_in_chain)?;
            let formats = 1..=BC_VERTEX_FORMAT_UNORM8X4_BGRA;
            ensure!(
                u32::try_from(attribute.offset).is_ok(),
                BC_ERROR_LIMIT,
                "an attribute's offset of {} is beyond any stride",
                attribute.offset
            );
            form.attributes.push(Attribute {
                location: attribute.shader_location,
                format: offers.read_enum(attribute.format, formats, "a vertex format")?,
                offset: attribute.offset,
            });
        }
    }
    form.attributes[first..].sort_unstable_by_key(|attribute| attribute.location);
    let default = match buffer.attribute_count {
        0 => BC_VERTEX_STEP_MODE_UNDEFINED,
        _ => BC_VERTEX_STEP_MODE_VERTEX,
    };
    let last = BC_VERTEX_STEP_MODE_INSTANCE;
    let step_mode = offers.read_enum_or(buffer.step_mode, default, last, "a step mode")?;
    form.buffers.push(VertexBuffer {
        step_mode,
        stride: if step_mode == BC_VERTEX_STEP_MODE_UNDEFINED { 0 } else { buffer.array_stride },
        attribute_count: buffer.attribute_count as u32,
    });
    Ok(())
}

fn read_primitive(
    state: &bc_primitive_state,
    extras: Option<&bc_primitive_state_extras>,
    offers: &Offers,
) -> Result<Primitive> {
    let bc_primitive_state_extras { polygon_mode, conservative, .. } =
        extras.copied().unwrap_or_default();
    match read_enum(polygon_mode, BC_POLYGON_MODE_FILL..=BC_POLYGON_MODE_POINT, "a polygon mode")? {
        BC_POLYGON_MODE_LINE => offers
            .require(BC_CAPABILITY_POLYGON_LINES, "the device lacks the feature PolygonModeLine")?,
        BC_POLYGON_MODE_POINT => offers.require(
            BC_CAPABILITY_POLYGON_POINTS,
            "the device lacks the feature PolygonModePoint",
        )?,
        _ => {}
    }
    if conservative != 0 {
        let lack = "the device lacks the feature ConservativeRasterization";
        offers.require(BC_CAPABILITY_CONSERVATIVE_RASTER, lack)?;
    }
    let (list, strip) = (BC_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, BC_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
    let index_formats = BC_INDEX_FORMAT_UNDEFINED..=BC_INDEX_FORMAT_UINT32;
    Ok(Primitive {
        topology: offers.read_enum_or(state.topology, list, strip, "a topology")?,
        strip_index_format: offers.read_enum(
            state.strip_index_format,
            index_formats,
            "an index format",
        )?,
        front_face: offers.read_enum_or(
            state.front_face,
            BC_FRONT_FACE_CCW,
            BC_FRONT_FACE_CW,
            "a front face",
        )?,
        cull_mode: offers.read_enum_or(
            state.cull_mode,
            BC_CULL_MODE_NONE,
            BC_CULL_MODE_BACK,
            "a cull mode",
        )?,
        unclipped_depth: state.unclipped_depth != 0,
        polygon_mode,
        conservative: conservative != 0,
    })
}

fn read_multisample(state: &bc_multisample_state) -> Multisample {
    // A zeroed state is the default one. With any count, a mask of 0 is meant as it is.
    let mask = if (state.count, state.mask) == (0, 0) { u32::MAX } else { state.mask };
    let alpha_to_coverage = state.alpha_to_coverage_enabled != 0;
    Multisample { count: state.count.max(1), mask, alpha_to_coverage }
}

fn read_depth_stencil(state: &bc_depth_stencil_state, offers: &Offers) -> Result<DepthStencil> {
    let formats = BC_TEXTURE_FORMAT_STENCIL8..=BC_TEXTURE_FORMAT_DEPTH32_FLOAT_STENCIL8;
    let format = offers.read_enum(state.format, formats, "a depth or stencil format")?;
    let booleans = BC_OPTIONAL_BOOL_FALSE..=BC_OPTIONAL_BOOL_UNDEFINED;
    let depth_write = match read_enum(state.depth_write_enabled, booleans, "depthWriteEnabled")? {
        BC_OPTIONAL_BOOL_UNDEFINED if has_depth(format) => {
            fail!(BC_ERROR_INVALID_ARGUMENT, "a depth format needs depthWriteEnabled true or false")
        }
        BC_OPTIONAL_BOOL_TRUE if format == BC_TEXTURE_FORMAT_STENCIL8 => {
            fail!(BC_ERROR_INVALID_ARGUMENT, "depthWriteEnabled is true for a format without depth")
        }
        value => value == BC_OPTIONAL_BOOL_TRUE,
    };
    Ok(DepthStencil {
        format,
        depth_write,
        depth_compare: offers.read_compare(state.depth_compare, BC_COMPARE_FUNCTION_UNDEFINED)?,
        front: read_stencil_face(&state.stencil_front, offers)?,
        back: read_stencil_face(&state.stencil_back, offers)?,
        read_mask: state.stencil_read_mask,
        write_mask: state.stencil_write_mask,
        bias: state.depth_bias,
        bias_slope_scale: Float::read(state.depth_bias_slope_scale, "depthBiasSlopeScale")?,
        bias_clamp: Float::read(state.depth_bias_clamp, "depthBiasClamp")?,
    })
}

fn read_stencil_face(
    face: &bc_stencil_face_state,
    offers: &Offers,
) -> Result<bc_stencil_face_state> {
    let (keep, last) = (BC_STENCIL_OPERATION_KEEP, BC_STENCIL_OPERATION_DECREMENT_WRAP);
    let operation = |value| offers.read_enum_or(value, keep, last, "a stencil operation");
    Ok(bc_stencil_face_state {
        compare: offers.read_compare(face.compare, BC_COMPARE_FUNCTION_ALWAYS)?,
        fail_op: operation(face.fail_op)?,
        depth_fail_op: operation(face.depth_fail_op)?,
        pass_op: operation(face.pass_op)?,
    })
}

unsafe fn read_target(
    target: &bc_color_target_state,
    chains: &mut Chains,
    offers: &Offers,
) -> Result<Option<ColorTarget>> {
    // SAFETY: the room's contract.
    let blend = unsafe {
        chains.skip(target.next_in_chain)?;
        read_optional(target.blend, "blend states")?
    };
    if target.format == BC_TEXTURE_FORMAT_UNDEFINED {
        return Ok(None);
    }
    let blend = match blend {
        Some(bc_blend_state { color, alpha }) => Some(bc_blend_state {
            color: read_blend(color, offers)?,
            alpha: read_blend(alpha, offers)?,
        }),
        None => None,
    };
    Ok(Some(ColorTarget {
        format: offers.read_format(target.format)?,
        blend,
        write_mask: offers.read_flags(target.write_mask, BC_COLOR_WRITE_MASK_ALL, "write mask")?,
    }))
}

fn read_blend(blend: &bc_blend_component, offers: &Offers) -> Result<bc_blend_component> {
    let last = BC_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA;
    let factor = |value, default| offers.read_enum_or(value, default, last, "a blend factor");
    let (add, max) = (BC_BLEND_OPERATION_ADD, BC_BLEND_OPERATION_MAX);
    Ok(bc_blend_component {
        operation: offers.read_enum_or(blend.operation, add, max, "a blend operation")?,
        src_factor: factor(blend.src_factor, BC_BLEND_FACTOR_ONE)?,
        dst_factor: factor(blend.dst_factor, BC_BLEND_FACTOR_ZERO)?,
    })
}
