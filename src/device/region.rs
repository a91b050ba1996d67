//! What a write or a copy may cover: boxes of texels, and how their bytes lie in rows.

use crate::base::{Result, ensure, error};
use crate::webgpu::*;

/// Buffer offsets and sizes in a write or a copy are multiples of this.
pub(crate) const COPY_ALIGNMENT: u64 = 4;

/// How the rows of texel blocks lie in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rows {
    /// The bytes from the start of one row to the start of the next.
    pub pitch: u32,
    pub per_layer: u32,
}

/// A box of texels within one mip level. The third coordinate is the layer or the depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextureRegion {
    pub mip_level: u32,
    pub origin: [u32; 3],
    pub size: [u32; 3],
}

impl TextureRegion {
    /// All of one layer of a mip level, rounded up to whole texel blocks.
    pub fn layer(texture: &TextureForm, mip_level: u32, layer: u32) -> Result<Self> {
        let [width, height, _] = stored_size(texture, mip_level)?;
        Ok(Self { mip_level, origin: [0, 0, layer], size: [width, height, 1] })
    }

    /// The rows of this region with no gaps between them. Fails unless it lies in the texture.
    pub fn tight_rows(&self, texture: &TextureForm) -> Result<Rows> {
        let Self { mip_level, origin, size } = *self;
        let (block, whole) = (texel_block(texture)?, stored_size(texture, mip_level)?);
        ensure!(
            !size.contains(&0),
            BC_ERROR_INVALID_ARGUMENT,
            "a region of size {size:?} is empty"
        );
        ensure!(
            (0..3).all(|axis| size[axis] <= whole[axis].saturating_sub(origin[axis])),
            BC_ERROR_INVALID_ARGUMENT,
            "a region of size {size:?} at {origin:?} leaves mip level {mip_level}, of size {whole:?}"
        );
        let TexelBlock { width, height, bytes } = block;
        ensure!(
            [origin, size].iter().all(|[x, y, _]| x % width == 0 && y % height == 0),
            BC_ERROR_INVALID_ARGUMENT,
            "a region of size {size:?} at {origin:?} cuts the format's {width}x{height} blocks"
        );
        Ok(Rows { pitch: (size[0] / width).saturating_mul(bytes), per_layer: size[1] / height })
    }
}

fn texel_block(texture: &TextureForm) -> Result<TexelBlock> {
    let TextureForm { format, sample_count, .. } = *texture;
    ensure!(
        sample_count == 1,
        BC_ERROR_INVALID_ARGUMENT,
        "a multisampled texture cannot be copied"
    );
    TexelBlock::of(format)
        .ok_or_else(|| error!(BC_ERROR_UNSUPPORTED, "texture format {format} cannot be copied"))
}

/// The size of a mip level, rounded up to whole texel blocks.
fn stored_size(texture: &TextureForm, mip_level: u32) -> Result<[u32; 3]> {
    let count = texture.mip_level_count;
    ensure!(
        mip_level < count,
        BC_ERROR_INVALID_ARGUMENT,
        "expected a mip level below {count}, got {mip_level}"
    );
    let (block, [width, height, depth]) = (texel_block(texture)?, texture.mip_size(mip_level));
    Ok([width.next_multiple_of(block.width), height.next_multiple_of(block.height), depth])
}
