//! What stands in a slot that has no texture. Each is made on first use and lasts with the cache.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use crate::base::{Handle, Result};
use crate::device::{Device, Object, TextureRegion};
use crate::frames::{Destination, Writes};
use crate::groups::{Groups, Owner};
use crate::webgpu::*;

const LABEL: &str = "bindcache placeholder";
const WHITE: [u8; 4] = [255; 4];

pub(crate) struct Placeholders {
    device: Arc<Device>,
    writes: Arc<Writes>,
    flat: OnceCell<Object>,
    cube: OnceCell<Object>,
    pair: OnceCell<[Handle; 2]>,
}

impl Placeholders {
    pub fn new(device: Arc<Device>, writes: Arc<Writes>) -> Self {
        Self { device, writes, flat: OnceCell::new(), cube: OnceCell::new(), pair: OnceCell::new() }
    }

    /// A view of one white texel, or for a cube of one on each face.
    pub fn view(&self, dimension: bc_texture_view_dimension) -> Result<&Object> {
        let (made, layers) = match dimension {
            BC_TEXTURE_VIEW_DIMENSION_CUBE => (&self.cube, 6),
            _ => (&self.flat, 1),
        };
        made.get_or_try_init(|| {
            let form = TextureForm {
                usage: BC_TEXTURE_USAGE_TEXTURE_BINDING | BC_TEXTURE_USAGE_COPY_DST,
                dimension: BC_TEXTURE_DIMENSION_2D,
                size: [1, 1, layers],
                format: BC_TEXTURE_FORMAT_RGBA8_UNORM,
                mip_level_count: 1,
                sample_count: 1,
                view_formats: Default::default(),
                binding_dimension: BC_TEXTURE_VIEW_DIMENSION_UNDEFINED,
            };
            let texture = self.device.create_texture(LABEL, &form)?;
            let region = TextureRegion { mip_level: 0, origin: [0; 3], size: form.size };
            let to = Destination::Texture { texture: texture.clone(), region, row_pitch: 0 };
            self.writes.write_first(&to, &WHITE.repeat(layers as usize))?;
            let view = ViewForm { dimension, ..ViewForm::whole(&form) };
            self.device.create_texture_view(LABEL, &texture, &view)
        })
    }

    /// The flat view and a sampler, as resources.
    pub fn pair(&self, groups: &Groups) -> Result<[Handle; 2]> {
        let made = self.pair.get_or_try_init(|| {
            let view = self.view(BC_TEXTURE_VIEW_DIMENSION_2D)?.clone();
            let sampler = self.device.create_sampler(LABEL, &nearest_sampler()?)?;
            let mut groups = groups.lock();
            let view = groups.register(view, Owner::Cache, LABEL)?;
            let sampler = groups.register(sampler, Owner::Cache, LABEL);
            Ok([view, sampler.inspect_err(|_| _ = groups.release(view))?])
        });
        made.copied()
    }
}

pub(crate) fn nearest_sampler() -> Result<SamplerForm> {
    Ok(SamplerForm {
        address_modes: [BC_ADDRESS_MODE_CLAMP_TO_EDGE; 3],
        mag_filter: BC_FILTER_MODE_NEAREST,
        min_filter: BC_FILTER_MODE_NEAREST,
        mipmap_filter: BC_MIPMAP_FILTER_MODE_NEAREST,
        lod_min_clamp: Float::read(0, "clamp")?,
        lod_max_clamp: Float::read(32, "clamp")?,
        compare: BC_COMPARE_FUNCTION_UNDEFINED,
        max_anisotropy: 1,
        border_color: BC_SAMPLER_BORDER_COLOR_UNDEFINED,
    })
}
