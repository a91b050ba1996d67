//! New buffers and textures, zeroed before anyone has them.
//!
//! wgpu zeroes unwritten bytes when a submission first uses them. It picks them early in that
//! submission, and puts the writes that arrive meanwhile in front of the zeroing, which wipes them
//! out. We cannot keep writes and the engine's submissions apart, so we leave nothing unwritten.

use super::queue::Destination;
use super::writes::Writes;
use crate::base::Result;
use crate::device::{COPY_ALIGNMENT, Object, TextureRegion};
use crate::webgpu::*;

/// A larger buffer is worth a submission, to spare the device a copy of its zeros.
const MAX_MAPPED_BYTES: u64 = 4 << 20;

impl Writes {
    /// It may submit.
    pub fn create_buffer(&self, label: &str, form: &BufferForm) -> Result<Object> {
        if form.size <= MAX_MAPPED_BYTES
            || !self.device.limits.clears_buffers
            || !self.must_zero(form)
        {
            return self.create_buffer_under_lock(label, form).inspect(|_| self.keep_to_budget());
        }
        let buffer = self.device.create_buffer(label, form, false)?;
        let writable = form.size - form.size % COPY_ALIGNMENT;
        self.submitting(|| self.device.backend.clear_buffer(buffer.raw(), writable))?;
        Ok(buffer)
    }

    /// It never submits. The device keeps a copy of the zeros until the next submission.
    pub fn create_buffer_under_lock(&self, label: &str, form: &BufferForm) -> Result<Object> {
        let (must_zero, rest) = (self.must_zero(form), form.size % COPY_ALIGNMENT);
        let buffer = self.device.create_buffer(label, form, must_zero && rest == 0)?;
        if must_zero && rest == 0 {
            self.count_unsubmitted(form.size);
        } else if must_zero {
            let to = Destination::Buffer { buffer: buffer.clone(), offset: 0, padding: 0 };
            self.write_first(&to, &vec![0; (form.size - rest) as usize])?;
        }
        Ok(buffer)
    }

    fn must_zero(&self, form: &BufferForm) -> bool {
        let is_writable = form.usage & BC_BUFFER_USAGE_COPY_DST != 0 && form.size >= COPY_ALIGNMENT;
        self.device.limits.zeroes_late && is_writable
    }

    /// It may submit.
    pub fn create_texture(&self, label: &str, form: &TextureForm) -> Result<Object> {
        let texture = self.device.create_texture(label, form)?;
        let must_zero = self.device.limits.zeroes_late
            && form.usage & BC_TEXTURE_USAGE_COPY_DST != 0
            && form.sample_count == 1
            && !(has_depth(form.format) || has_stencil(form.format));
        let Some(block) = TexelBlock::of(form.format).filter(|_| must_zero) else {
            return Ok(texture);
        };
        // A write to a part of a layer has wgpu zero all of it.
        for mip_level in 0..form.mip_level_count {
            let [width, height, layers] = form.mip_size(mip_level);
            let size = [block.width, block.height, layers];
            let region = TextureRegion { mip_level, origin: [0; 3], size };
            let corners = vec![0; (block.bytes * layers) as usize];
            let to = Destination::Texture { texture: texture.clone(), region, row_pitch: 0 };
            self.write_first(&to, &corners)?;
            // The write keeps the texture alive until the next submission.
            let blocks = u64::from(width / block.width) * u64::from(height / block.height);
            self.count_unsubmitted(blocks * corners.len() as u64);
        }
        self.keep_to_budget();
        Ok(texture)
    }
}
