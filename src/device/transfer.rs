//! Writes, copies and read-backs, checked before the device sees them.

use std::sync::Arc;

use super::holder::Device;
use super::object::{Object, ObjectKind};
use super::region::{COPY_ALIGNMENT, Rows, TextureRegion};
use crate::base::{Result, ensure};
use crate::webgpu::*;

/// The row pitch of a copy from a texture to a buffer is a multiple of this.
pub(crate) const PITCH_ALIGNMENT: u32 = 256;

/// Fails unless `size` bytes at `offset` are an aligned part of `capacity` bytes, and not none.
pub(crate) fn check_copy_range(capacity: u64, offset: u64, size: u64) -> Result {
    ensure!(size > 0, BC_ERROR_INVALID_ARGUMENT, "the size cannot be 0");
    ensure!(
        offset.is_multiple_of(COPY_ALIGNMENT) && size.is_multiple_of(COPY_ALIGNMENT),
        BC_ERROR_INVALID_ARGUMENT,
        "expected an offset and a size that are multiples of {COPY_ALIGNMENT}, got {offset} and {size}"
    );
    ensure!(
        size <= capacity.saturating_sub(offset),
        BC_ERROR_INVALID_ARGUMENT,
        "{size} bytes at offset {offset} go past the end, at {capacity}"
    );
    Ok(())
}

fn check_usage(usage: u64, needed: u64, name: &str) -> Result {
    ensure!(
        usage & needed != 0,
        BC_ERROR_INVALID_ARGUMENT,
        "expected usage {name}, got {usage:#x}"
    );
    Ok(())
}

fn check_buffer(buffer: &Object, offset: u64, size: u64, needed: u64, name: &str) -> Result {
    let is_buffer = buffer.kind() == ObjectKind::Buffer;
    ensure!(is_buffer, BC_ERROR_WRONG_KIND, "expected a buffer, got {buffer:?}");
    buffer.device().offers().check_creation()?;
    let (capacity, usage) = buffer.size_and_usage();
    check_usage(usage, needed, name)?;
    check_copy_range(capacity, offset, size)
}

/// Fails unless [`Device::write_buffer`] would take this write.
pub(crate) fn check_buffer_write(buffer: &Object, offset: u64, size: u64) -> Result {
    check_buffer(buffer, offset, size, BC_BUFFER_USAGE_COPY_DST, "COPY_DST")
}

/// Fails unless [`Device::write_texture`] would take this write. Returns how its rows lie, and how
/// many of the `data_size` bytes it reads. A `row_pitch` of 0 means no gaps.
pub(crate) fn check_texture_write(
    texture: &TextureForm,
    region: &TextureRegion,
    row_pitch: u32,
    data_size: usize,
) -> Result<(Rows, usize)> {
    check_usage(texture.usage, BC_TEXTURE_USAGE_COPY_DST, "COPY_DST")?;
    let Rows { pitch: row, per_layer } = region.tight_rows(texture)?;
    let pitch = if row_pitch == 0 { row } else { row_pitch };
    ensure!(
        (row..u32::MAX).contains(&pitch),
        BC_ERROR_INVALID_ARGUMENT,
        "expected a row pitch of at least {row} bytes, got {pitch}"
    );
    let count = u64::from(per_layer) * u64::from(region.size[2]);
    let needed = (count - 1).saturating_mul(pitch.into()).saturating_add(row.into());
    ensure!(
        needed <= data_size as u64,
        BC_ERROR_INVALID_ARGUMENT,
        "{count} rows at a pitch of {pitch} take {needed} bytes, got {data_size}"
    );
    Ok((Rows { pitch, per_layer }, needed as usize))
}

impl Device {
    pub fn write_buffer(&self, buffer: &Object, offset: u64, data: &[u8]) -> Result {
        check_buffer_write(buffer, offset, data.len() as u64)?;
        self.backend.write_buffer(buffer.raw(), offset, data)
    }

    /// A `row_pitch` of 0 means no gaps.
    pub fn write_texture(
        &self,
        texture: &Object,
        region: &TextureRegion,
        row_pitch: u32,
        data: &[u8],
    ) -> Result {
        let (rows, size) =
            check_texture_write(texture.texture_form()?, region, row_pitch, data.len())?;
        self.backend.write_texture(texture.raw(), region, rows, &data[..size])
    }

    /// Submits a copy between two buffers, each given with an offset. It follows earlier writes.
    pub fn copy_buffer_to_buffer(
        &self,
        from: (&Object, u64),
        to: (&Object, u64),
        size: u64,
    ) -> Result {
        check_buffer(from.0, from.1, size, BC_BUFFER_USAGE_COPY_SRC, "COPY_SRC")?;
        check_buffer_write(to.0, to.1, size)?;
        self.backend.copy_buffer_to_buffer((from.0.raw(), from.1), (to.0.raw(), to.1), size)
    }

    /// Waits for the queue, and fills `out` from `offset` on.
    pub fn read_buffer(self: &Arc<Self>, buffer: &Object, offset: u64, out: &mut [u8]) -> Result {
        let size = out.len() as u64;
        check_buffer(buffer, offset, size, BC_BUFFER_USAGE_COPY_SRC, "COPY_SRC")?;
        let staging = self.create_staging(size)?;
        self.backend.copy_buffer_to_buffer((buffer.raw(), offset), (staging.raw(), 0), size)?;
        self.backend.map_buffer(staging.raw(), out.len(), &mut |bytes| out.copy_from_slice(bytes))
    }

    /// Waits for the queue, and fills `out` with one layer of a mip level, in rows without gaps.
    pub fn read_texture(
        self: &Arc<Self>,
        texture: &Object,
        mip_level: u32,
        layer: u32,
        out: &mut [u8],
    ) -> Result {
        let form = texture.texture_form()?;
        check_usage(form.usage, BC_TEXTURE_USAGE_COPY_SRC, "COPY_SRC")?;
        let region = TextureRegion::layer(form, mip_level, layer)?;
        let tight = region.tight_rows(form)?;
        let (row, count) = (tight.pitch as usize, tight.per_layer as usize);
        ensure!(
            out.len() / row >= count,
            BC_ERROR_INVALID_ARGUMENT,
            "expected space for {count} rows of {row} bytes, got {} bytes",
            out.len()
        );
        let padded = Rows { pitch: tight.pitch.next_multiple_of(PITCH_ALIGNMENT), ..tight };
        let size = padded.pitch as usize * count;
        let staging = self.create_staging(size as u64)?;
        self.backend.copy_texture_to_buffer(texture.raw(), &region, staging.raw(), padded)?;
        self.backend.map_buffer(staging.raw(), size, &mut |bytes| {
            for (to, from) in out.chunks_mut(row).zip(bytes.chunks(padded.pitch as usize)) {
                to.copy_from_slice(&from[..row]);
            }
        })
    }

    fn create_staging(self: &Arc<Self>, size: u64) -> Result<Object> {
        let usage = BC_BUFFER_USAGE_MAP_READ | BC_BUFFER_USAGE_COPY_DST;
        self.create_buffer("bindcache read-back", &BufferForm { size, usage }, false)
    }
}
