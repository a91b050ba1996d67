//! What a tool with no WebGPU of its own needs: resources, their contents, and passes.

use std::array::from_fn;

use crate::base::{Handle, Kind, Result, ensure, error};
use crate::cache::Cache;
use crate::device::{
    Attachments, ColorAttachment, DepthAttachment, Object, RenderTargets, TextureRegion,
    check_buffer_write, check_copy_range, check_texture_write,
};
use crate::frames::Destination;
use crate::groups::Owner;
use crate::webgpu::{BufferForm, SamplerForm, TextureForm, ViewForm};

/// What a render pass draws to, by handle. A handle of 0 is none, and ends the colours.
pub(crate) struct Targets<'a> {
    pub colors: &'a [Handle],
    pub resolves: &'a [Handle],
    pub depth: Handle,
    pub clear_color: Option<[f64; 4]>,
    pub clear_depth: Option<f32>,
}

/// Whether a write waits for the next flush.
#[derive(Clone, Copy)]
pub(crate) enum Timing {
    Now,
    Queued,
}

/// Texels of a view's first mip level. The third coordinate counts from its first layer.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rectangle {
    pub origin: [u32; 3],
    /// A 0 stands for all the rest.
    pub size: [u32; 3],
}

impl Cache {
    pub fn create_buffer(&self, label: &str, form: &BufferForm) -> Result<Handle> {
        self.adopt(self.writes.create_buffer(label, form)?, label)
    }

    /// Makes a texture, and returns the view of all of it.
    pub fn create_texture(&self, label: &str, form: &TextureForm) -> Result<Handle> {
        let texture = self.writes.create_texture(label, form)?;
        self.create_view(label, &texture, &ViewForm::whole(form))
    }

    pub fn create_view(&self, label: &str, texture: &Object, form: &ViewForm) -> Result<Handle> {
        self.adopt(self.device.create_texture_view(label, texture, form)?, label)
    }

    pub fn create_sampler(&self, label: &str, form: &SamplerForm) -> Result<Handle> {
        self.adopt(self.device.create_sampler(label, form)?, label)
    }

    fn adopt(&self, object: Object, label: &str) -> Result<Handle> {
        self.groups.lock().register(object, Owner::Engine, label)
    }

    /// The texture and the part of it behind a view that the cache made.
    pub fn viewed(&self, view: Handle) -> Result<(Object, ViewForm)> {
        let groups = self.groups.lock();
        let viewed = groups.object(view, &[Kind::TextureView])?.viewed();
        viewed.map(|(texture, form)| (texture.clone(), *form)).ok_or_else(|| {
            let name = groups.name(view);
            error!(
                BC_ERROR_UNSUPPORTED,
                "{name} is the engine's, and WebGPU cannot tell its texture"
            )
        })
    }

    pub fn write_buffer(&self, resource: Handle, offset: u64, data: &[u8], when: Timing) -> Result {
        let end = offset.saturating_add(data.len() as u64);
        let padding = self.pools.padding_after(&self.groups, resource, end);
        let to = self.buffer_destination(resource, offset, data.len(), padding)?;
        self.about(resource, self.send(to, data, when))
    }

    /// Checks a write to a buffer, a range or an allocation.
    pub fn buffer_destination(
        &self,
        resource: Handle,
        offset: u64,
        size: usize,
        padding: u64,
    ) -> Result<Destination> {
        let (buffer, offset) = self.locate(resource, offset, size)?;
        self.about(resource, check_buffer_write(&buffer, offset, size as u64))?;
        Ok(Destination::Buffer { buffer, offset, padding })
    }

    fn send(&self, to: Destination, data: &[u8], when: Timing) -> Result {
        match when {
            Timing::Now => self.writes.write(&to, data),
            Timing::Queued => self.writes.upload(to, data),
        }
    }

    pub fn read_buffer(&self, resource: Handle, offset: u64, out: &mut [u8]) -> Result {
        self.writes.flush()?;
        let (buffer, offset) = self.locate(resource, offset, out.len())?;
        self.about(resource, self.device.read_buffer(&buffer, offset, out))
    }

    /// Bytes within a buffer, a range or an allocation, as a buffer and an offset.
    fn locate(&self, resource: Handle, offset: u64, size: usize) -> Result<(Object, u64)> {
        let groups = self.groups.lock();
        let slice = groups.slice(resource)?;
        check_copy_range(slice.size, offset, size as u64)
            .map_err(|error| error.at(groups.name(resource)))?;
        Ok((slice.buffer.clone(), slice.offset + offset))
    }

    pub fn write_texture(
        &self,
        view: Handle,
        part: Rectangle,
        row_pitch: u32,
        data: &[u8],
        when: Timing,
    ) -> Result {
        let (texture, form) = self.viewed(view)?;
        let write = || {
            let region = part.within(first_level(&texture, &form)?)?;
            let (_, size) =
                check_texture_write(texture.texture_form()?, &region, row_pitch, data.len())?;
            self.send(Destination::Texture { texture, region, row_pitch }, &data[..size], when)
        };
        self.about(view, write())
    }

    /// Reads the first mip level of a view, in rows without gaps.
    pub fn read_texture(&self, view: Handle, out: &mut [u8]) -> Result {
        let (texture, form) = self.viewed(view)?;
        self.writes.flush()?;
        let mut read = || {
            let region = first_level(&texture, &form)?;
            let rows = region.tight_rows(texture.texture_form()?)?;
            let (layer_size, layers) =
                (rows.pitch as usize * rows.per_layer as usize, region.size[2]);
            let needed = layer_size * layers as usize;
            ensure!(
                out.len() >= needed,
                BC_ERROR_INVALID_ARGUMENT,
                "expected room for {needed} bytes, got {}",
                out.len()
            );
            let mut layers = (region.origin[2]..).zip(out[..needed].chunks_mut(layer_size));
            layers.try_for_each(|(layer, out)| {
                self.device.read_texture(&texture, region.mip_level, layer, out)
            })
        };
        self.about(view, read())
    }

    /// Names a resource in an error that does not.
    fn about<T>(&self, resource: Handle, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at(self.groups.lock().name(resource)))
    }

    pub fn begin_render_pass(&self, label: &str, targets: Targets) -> Result<Handle> {
        let view =
            |handle| self.groups.lock().use_directly(handle, &[Kind::TextureView]).map(Object::raw);
        let optional = |handle| (handle != Handle(0)).then_some(handle);
        let mut attachments = RenderTargets::default();
        for (&color, &resolve) in targets.colors.iter().zip(targets.resolves) {
            let Some(color) = optional(color) else { break };
            let resolve = optional(resolve).map(view).transpose()?;
            attachments.colors.push(ColorAttachment {
                view: view(color)?,
                resolve,
                clear: targets.clear_color,
            });
        }
        if let Some(depth) = optional(targets.depth) {
            let format = self.viewed(depth)?.0.texture_form()?.format;
            attachments.depth =
                Some(DepthAttachment { view: view(depth)?, format, clear: targets.clear_depth });
        }
        let encoder = self.device.backend.begin_render_pass(label, &attachments)?;
        self.passes.open_render(encoder, self.formats_of(&attachments), label)
    }

    /// What a view of the engine's does not tell is 0.
    fn formats_of(&self, targets: &RenderTargets) -> Attachments {
        let mut sample_count = 0;
        let mut format_of = |view| {
            let view = self.device.find(view)?;
            let (texture, view) = view.viewed()?;
            let texture = texture.texture_form().ok()?;
            sample_count = texture.sample_count;
            Some(if view.format == 0 { texture.format } else { view.format })
        };
        let colors =
            targets.colors.iter().map(|color| format_of(color.view).unwrap_or(0)).collect();
        let depth_stencil = targets.depth.and_then(|depth| format_of(depth.view)).unwrap_or(0);
        Attachments {
            colors,
            depth_stencil,
            sample_count,
            depth_read_only: false,
            stencil_read_only: false,
        }
    }

    pub fn submit(&self, pass: Handle) -> Result {
        let flushed = self.flush();
        self.passes.submit(pass).and(flushed)
    }
}

impl Rectangle {
    fn within(self, whole: TextureRegion) -> Result<TextureRegion> {
        let Self { origin, size } = self;
        let rest = |axis: usize| whole.size[axis].saturating_sub(origin[axis]);
        ensure!(
            (0..3).all(|axis| size[axis].max(1) <= rest(axis)),
            BC_ERROR_INVALID_ARGUMENT,
            "a region of size {size:?} at {origin:?} leaves the view, of size {:?}",
            whole.size
        );
        Ok(TextureRegion {
            mip_level: whole.mip_level,
            origin: from_fn(|axis| whole.origin[axis] + origin[axis]),
            size: from_fn(|axis| if size[axis] == 0 { rest(axis) } else { size[axis] }),
        })
    }
}

/// A view's first mip level: its layers, or for a 3D texture the whole depth.
fn first_level(texture: &Object, view: &ViewForm) -> Result<TextureRegion> {
    let form = texture.texture_form()?;
    let mut region = TextureRegion::layer(form, view.base_mip_level, view.base_array_layer)?;
    let depth = form.mip_size(view.base_mip_level)[2];
    region.size[2] = if form.array_layers() > 1 { view.array_layer_count } else { depth };
    Ok(region)
}
