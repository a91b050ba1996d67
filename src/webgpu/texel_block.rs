//! What the texture formats are made of.

use super::formats::*;
use super::offers::{A_TEXTURE_FORMAT, Offers};
use crate::base::Result;

impl Offers {
    /// A texture format that is not `UNDEFINED`, and that cannot abort the library.
    #[inline]
    pub fn read_format(&self, format: bc_texture_format) -> Result<bc_texture_format> {
        self.read_enum(format, 1..=BC_TEXTURE_FORMAT_ASTC_12X12_UNORM_SRGB, A_TEXTURE_FORMAT)
    }
}

pub(crate) fn has_depth(format: bc_texture_format) -> bool {
    matches!(format, BC_TEXTURE_FORMAT_DEPTH16_UNORM..=BC_TEXTURE_FORMAT_DEPTH32_FLOAT_STENCIL8)
}

pub(crate) fn has_stencil(format: bc_texture_format) -> bool {
    matches!(
        format,
        BC_TEXTURE_FORMAT_STENCIL8
            | BC_TEXTURE_FORMAT_DEPTH24_PLUS_STENCIL8
            | BC_TEXTURE_FORMAT_DEPTH32_FLOAT_STENCIL8
    )
}

/// The unit in which a format is copied: one texel, or a block of them if it is compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TexelBlock {
    pub width: u32,
    pub height: u32,
    pub bytes: u32,
}

impl TexelBlock {
    /// `None` for a format whose texels have no defined bytes, or that has two aspects.
    pub fn of(format: bc_texture_format) -> Option<Self> {
        #[rustfmt::skip]
        const ASTC: [(u32, u32); 14] = [
            (4, 4), (5, 4), (5, 5), (6, 5), (6, 6), (8, 5), (8, 6),
            (8, 8), (10, 5), (10, 6), (10, 8), (10, 10), (12, 10), (12, 12),
        ];
        let (texel, block) = ((1, 1), (4, 4));
        let ((width, height), bytes) = match format {
            BC_TEXTURE_FORMAT_R8_UNORM..=BC_TEXTURE_FORMAT_R8_SINT => (texel, 1),
            BC_TEXTURE_FORMAT_R16_UNORM..=BC_TEXTURE_FORMAT_RG8_SINT => (texel, 2),
            BC_TEXTURE_FORMAT_R32_FLOAT..=BC_TEXTURE_FORMAT_RGB9E5_UFLOAT => (texel, 4),
            BC_TEXTURE_FORMAT_RG32_FLOAT..=BC_TEXTURE_FORMAT_RGBA16_FLOAT => (texel, 8),
            BC_TEXTURE_FORMAT_RGBA32_FLOAT..=BC_TEXTURE_FORMAT_RGBA32_SINT => (texel, 16),
            BC_TEXTURE_FORMAT_STENCIL8 => (texel, 1),
            BC_TEXTURE_FORMAT_DEPTH16_UNORM => (texel, 2),
            BC_TEXTURE_FORMAT_DEPTH32_FLOAT => (texel, 4),
            BC_TEXTURE_FORMAT_BC1_RGBA_UNORM..=BC_TEXTURE_FORMAT_BC1_RGBA_UNORM_SRGB
            | BC_TEXTURE_FORMAT_BC4_R_UNORM..=BC_TEXTURE_FORMAT_BC4_R_SNORM
            | BC_TEXTURE_FORMAT_ETC2_RGB8_UNORM..=BC_TEXTURE_FORMAT_ETC2_RGB8A1_UNORM_SRGB
            | BC_TEXTURE_FORMAT_EAC_R11_UNORM..=BC_TEXTURE_FORMAT_EAC_R11_SNORM => (block, 8),
            BC_TEXTURE_FORMAT_BC2_RGBA_UNORM..=BC_TEXTURE_FORMAT_EAC_RG11_SNORM => (block, 16),
            BC_TEXTURE_FORMAT_ASTC_4X4_UNORM..=BC_TEXTURE_FORMAT_ASTC_12X12_UNORM_SRGB => {
                (ASTC[(format - BC_TEXTURE_FORMAT_ASTC_4X4_UNORM) as usize / 2], 16)
            }
            _ => return None,
        };
        Some(Self { width, height, bytes })
    }
}
