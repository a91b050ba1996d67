//! Asks an attached device what it can do.

use super::dialect::{Dialect, of_2024};
use super::link::Link;
use super::structs::*;
use crate::base::{Result, ensure};
use crate::device::backend::Limits;
use crate::device::object::ObjectKind;
use crate::webgpu::*;

const VERSION_29: u32 = u32::from_be_bytes([29, 0, 0, 0]);
/// The first release that is known to have the current numbering.
const VERSION_RENUMBERED: u32 = u32::from_be_bytes([29, 0, 1, 1]);

const DEFAULT_MAX_COLOR_ATTACHMENTS: u32 = 8;

const NATIVE_CAPABILITIES: [(bc_capability, u32); 5] = [
    (BC_CAPABILITY_BORDER_COLORS, FEATURE_ADDRESS_MODE_CLAMP_TO_BORDER),
    (BC_CAPABILITY_BORDER_COLORS, FEATURE_ADDRESS_MODE_CLAMP_TO_ZERO),
    (BC_CAPABILITY_POLYGON_LINES, FEATURE_POLYGON_MODE_LINE),
    (BC_CAPABILITY_POLYGON_POINTS, FEATURE_POLYGON_MODE_POINT),
    (BC_CAPABILITY_CONSERVATIVE_RASTER, FEATURE_CONSERVATIVE_RASTERIZATION),
];

/// Each is taken by a wgpu-native whose device has the feature.
const NATIVE_VALUES: [(u32, (&str, u32)); 3] = [
    (FEATURE_ADDRESS_MODE_CLAMP_TO_BORDER, (AN_ADDRESS_MODE, BC_ADDRESS_MODE_CLAMP_TO_BORDER)),
    (FEATURE_TEXTURE_FORMAT_NV12, (A_TEXTURE_FORMAT, TEXTURE_FORMAT_NV12)),
    (FEATURE_TEXTURE_FORMAT_P010, (A_TEXTURE_FORMAT, TEXTURE_FORMAT_P010)),
];

impl Link {
    fn has_feature(&self, feature: u32) -> bool {
        let ask = self.procs.wgpuDeviceHasFeature.get();
        // SAFETY: see the parent module.
        ask.is_ok_and(|ask| unsafe { ask(self.device.raw, feature) } != 0)
    }

    /// Only wgpu-native is asked about a feature of its own.
    fn has_native_feature(&self, feature: u32) -> bool {
        self.offers.numbering.is_some() && self.has_feature(feature)
    }

    /// Fills in `self.offers`, which until now offers nothing.
    pub fn learn_offers(&mut self) {
        if self.dialect.has_only_handles() {
            return;
        }
        let numbering = self.find_numbering();
        self.offers.numbering = numbering;
        let is_stable = self.dialect == Dialect::Stable;
        let polls = self.procs.wgpuDevicePoll.exists() || self.procs.wgpuDeviceTick.exists();
        let general = [
            (BC_CAPABILITY_CREATION, true),
            (BC_CAPABILITY_READ_BACK, polls),
            (BC_CAPABILITY_GLSL, numbering.is_some()),
            (BC_CAPABILITY_EXTERNAL_TEXTURES, self.is_dawn()),
            (
                BC_CAPABILITY_SWIZZLES,
                is_stable && self.has_feature(FEATURE_TEXTURE_COMPONENT_SWIZZLE),
            ),
            (BC_CAPABILITY_NEWER_VALUES, self.is_dawn() && self.validates()),
        ];
        let native =
            NATIVE_CAPABILITIES.map(|(it, feature)| (it, self.has_native_feature(feature)));
        let offered = general.into_iter().chain(native).filter(|&(_, has)| has);
        self.offers.capabilities = offered.fold(0, |all, (capability, _)| all | capability);
        self.offers.native_values =
            NATIVE_VALUES.map(|(feature, value)| self.has_native_feature(feature).then_some(value));
    }

    /// A bind group with a wrongly numbered array aborts wgpu-native, but in a layout it passes over
    /// such a chain. So where the version does not tell, the numbering is the one under which it
    /// rejects a layout with an array that is far too long.
    fn find_numbering(&self) -> Option<Numbering> {
        match self.version {
            _ if self.is_dawn() => None,
            _ if self.dialect == Dialect::Of2025 => Some(Numbering::Early),
            VERSION_29 => Some(Numbering::Early),
            VERSION_RENUMBERED.. => Some(Numbering::Current),
            _ => {
                let likely_first = match self.procs.wgpuRenderPassEncoderSetImmediates.exists() {
                    true => [Numbering::Current, Numbering::Early],
                    false => [Numbering::Early, Numbering::Current],
                };
                likely_first.into_iter().find(|&numbering| self.rejects_array(numbering, 1 << 30))
            }
        }
    }

    /// Whether wgpu-native, and no other library, rejects a layout with this many textures in an array.
    fn rejects_array(&self, numbering: Numbering, array_size: u32) -> bool {
        let ty = BindingType::Texture {
            sample_type: BC_TEXTURE_SAMPLE_TYPE_FLOAT,
            dimension: BC_TEXTURE_VIEW_DIMENSION_2D,
            multisampled: false,
        };
        let entry =
            LayoutEntry { binding: 0, visibility: BC_SHADER_STAGE_FRAGMENT, ty, array_size };
        match self.create_numbered_layout("bindcache probe", &[entry], Some(numbering)) {
            Ok(layout) => self.own(ObjectKind::BindGroupLayout, layout).is_err(),
            Err(error) => error.to_string().contains("In wgpuDeviceCreateBindGroupLayout"),
        }
    }

    pub fn read_limits(&self) -> Result<Limits> {
        let numbering = self.offers.numbering;
        let mut native = NativeLimits::default();
        let mut limits = DeviceLimits::default();
        if numbering.is_some() || self.dialect == Dialect::Of2024 {
            native.chain.stype =
                numbering.map_or(of_2024::STYPE_SUPPORTED_LIMITS_EXTRAS, |_| STYPE_NATIVE_LIMITS);
            limits.next_in_chain = &raw mut native;
        }
        // SAFETY: see the parent module.
        let status = unsafe { self.procs.wgpuDeviceGetLimits.get()?(self.device.raw, &mut limits) };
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

        let first =
            if numbering == Some(Numbering::Current) { 0 } else { EARLY_NATIVE_LIMITS_START };
        let texture_binding_arrays = self.has_native_feature(FEATURE_TEXTURE_BINDING_ARRAY);
        // Up to wgpu-native 24, the elements of an array count as sampled textures.
        let counts_as_sampled = self.dialect == Dialect::Of2025
            && texture_binding_arrays
            && !self.rejects_array(Numbering::Early, 1);
        Ok(Limits {
            offers: self.offers,
            shares_objects: self.is_dawn(),
            overlooks_dynamic_offsets: !self.is_dawn(),
            zeroes_late: !self.is_dawn(),
            clears_buffers: self.procs.wgpuCommandEncoderClearBuffer.exists(),
            max_bind_groups: limits.max_bind_groups,
            max_sampled_textures_per_shader_stage: limits.max_sampled_textures_per_shader_stage,
            max_samplers_per_shader_stage: limits.max_samplers_per_shader_stage,
            max_uniform_buffer_binding_size: limits.max_uniform_buffer_binding_size,
            max_storage_buffer_binding_size: limits.max_storage_buffer_binding_size,
            min_uniform_buffer_offset_alignment: alignments[0],
            min_storage_buffer_offset_alignment: alignments[1],
            max_buffer_size: limits.max_buffer_size,
            max_vertex_buffers: limits.max_vertex_buffers,
            // Older limits have it in another place, and wgpu-native 24 leaves it at 0.
            max_color_attachments: match limits.max_color_attachments {
                given @ 1.. if !self.dialect.has_only_handles() => given,
                _ => DEFAULT_MAX_COLOR_ATTACHMENTS,
            },
            max_texture_dimension_1d: limits.max_texture_dimension_1d,
            max_texture_dimension_2d: limits.max_texture_dimension_2d,
            max_texture_dimension_3d: limits.max_texture_dimension_3d,
            max_texture_array_layers: limits.max_texture_array_layers,
            texture_binding_arrays,
            max_binding_array_elements: match counts_as_sampled {
                true => limits.max_sampled_textures_per_shader_stage,
                false => native.values[first + 1],
            },
            max_non_sampler_bindings: native.values[first],
        })
    }

    /// The `SetImmediates` of wgpu-native 29.0.0.0 takes its arguments in another order.
    pub fn has_standard_immediates(&self) -> bool {
        self.procs.wgpuRenderPassEncoderSetImmediates.exists()
            && self.offers.numbering != Some(Numbering::Early)
    }
}
