//! The built-in device: the `wgpu` crate behind the handles of `webgpu.h`.

mod bundle;
mod enums;
mod gpu;
mod handles;
mod open;
mod pass;
mod pipelines;

use std::num::NonZeroU32;
use std::sync::Arc;

use smallvec::SmallVec;

use self::gpu::Gpu;
use self::handles::{Slots, Stored};
use super::backend::{Adapter, Backend, BindGroupEntry, BindingResource, Limits, Verbatim};
use super::commands::{Attachments, Command};
use super::encoder::{Encoder, EncoderKind, RenderTargets};
use super::object::ObjectKind;
use super::region::{Rows, TextureRegion};
use crate::base::{BC_ERROR_REJECTED, Result, ensure, fail};
use crate::webgpu::*;

pub(super) struct Builtin(Arc<Gpu>);

impl Builtin {
    pub fn open(backend: bc_backend_type, power: bc_power_preference) -> Result<Self> {
        let (device, queue) = open::open(backend, power)?;
        Ok(Self(Arc::new(Gpu::new(device, queue))))
    }
}

/// What a `wgpu` binding resource borrows.
enum Bound<'a> {
    One(wgpu::BindingResource<'a>),
    Buffers(Vec<wgpu::BufferBinding<'a>>),
    Samplers(Vec<&'a wgpu::Sampler>),
    TextureViews(Vec<&'a wgpu::TextureView>),
}

impl<'a> Bound<'a> {
    fn new(slots: &'a Slots, resource: &BindingResource) -> Result<Self> {
        fn all<'a, T: Stored>(slots: &'a Slots, handles: &[Raw]) -> Result<Vec<&'a T>> {
            handles.iter().map(|&handle| slots.get(handle)).collect()
        }
        Ok(match *resource {
            BindingResource::Buffer { buffer, offset, size } => {
                let size = wgpu::BufferSize::new(size).filter(|_| size != BC_WHOLE_SIZE);
                let binding = wgpu::BufferBinding { buffer: slots.get(buffer)?, offset, size };
                Self::One(wgpu::BindingResource::Buffer(binding))
            }
            BindingResource::Sampler(raw) => {
                Self::One(wgpu::BindingResource::Sampler(slots.get(raw)?))
            }
            BindingResource::TextureView(raw) => {
                Self::One(wgpu::BindingResource::TextureView(slots.get(raw)?))
            }
            BindingResource::Array(ObjectKind::Buffer, ref raws) => {
                let buffers = all(slots, raws)?.into_iter();
                Self::Buffers(buffers.map(wgpu::Buffer::as_entire_buffer_binding).collect())
            }
            BindingResource::Array(ObjectKind::Sampler, ref raws) => {
                Self::Samplers(all(slots, raws)?)
            }
            BindingResource::Array(_, ref raws) => Self::TextureViews(all(slots, raws)?),
        })
    }

    fn resource(&self) -> wgpu::BindingResource<'_> {
        match self {
            Self::One(resource) => resource.clone(),
            Self::Buffers(buffers) => wgpu::BindingResource::BufferArray(buffers),
            Self::Samplers(samplers) => wgpu::BindingResource::SamplerArray(samplers),
            Self::TextureViews(views) => wgpu::BindingResource::TextureViewArray(views),
        }
    }
}

/// `wgpu` panics on an array whose feature the device lacks.
fn check_array(device: &wgpu::Device, entry: &BindGroupEntry) -> Result {
    let feature = match entry.resource {
        BindingResource::Array(ObjectKind::Buffer, _) => wgpu::Features::BUFFER_BINDING_ARRAY,
        BindingResource::Array(..) => wgpu::Features::TEXTURE_BINDING_ARRAY,
        _ => return Ok(()),
    };
    ensure!(
        device.features().contains(feature),
        BC_ERROR_UNSUPPORTED,
        "binding {} is an array, but the device lacks the feature {feature}",
        entry.binding
    );
    Ok(())
}

impl Backend for Builtin {
    fn limits(&self) -> Limits {
        open::limits(&self.0.device)
    }

    fn adapter(&self) -> Adapter {
        open::adapter(&self.0.device)
    }

    fn foreign_errors(&self) -> u64 {
        0
    }

    fn add_ref(&self, kind: ObjectKind, object: Raw) -> Result {
        self.0.handles.add_ref(kind, object)
    }

    fn release(&self, _: ObjectKind, object: Raw) {
        self.0.handles.release(object);
    }

    fn buffer_size_and_usage(&self, buffer: Raw) -> Result<(u64, bc_buffer_usage)> {
        let buffer: wgpu::Buffer = self.0.handles.get(buffer)?;
        Ok((buffer.size(), buffer.usage().buffer_usages_webgpu.bits().into()))
    }

    fn create_bind_group(
        &self,
        label: &str,
        layout: Raw,
        entries: &[BindGroupEntry],
    ) -> Result<Raw> {
        entries.iter().try_for_each(|entry| check_array(&self.0.device, entry))?;
        let group = {
            let slots = self.0.handles.read();
            let bound = entries.iter().map(|entry| Bound::new(&slots, &entry.resource));
            let bound = bound.collect::<Result<SmallVec<[_; 8]>>>()?;
            let entries = entries.iter().zip(&bound).map(|(entry, bound)| wgpu::BindGroupEntry {
                binding: entry.binding,
                resource: bound.resource(),
            });
            let entries: SmallVec<[_; 8]> = entries.collect();
            let layout = slots.get(layout)?;
            let descriptor =
                wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries };
            self.0.checked(|| self.0.device.create_bind_group(&descriptor))?
        };
        self.0.handles.insert(group)
    }

    fn create_bind_group_layout(&self, label: &str, entries: &[LayoutEntry]) -> Result<Raw> {
        let entries = entries.iter().map(|entry| wgpu::BindGroupLayoutEntry {
            binding: entry.binding,
            visibility: enums::shader_stages(entry.visibility),
            ty: enums::binding_type(entry.ty),
            count: NonZeroU32::new(entry.array_size),
        });
        let entries: Vec<_> = entries.collect();
        let descriptor = wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries };
        self.0.create(|device| device.create_bind_group_layout(&descriptor))
    }

    fn create_pipeline_layout(&self, label: &str, form: &PipelineLayoutForm) -> Result<Raw> {
        let groups = form.groups.iter().map(|&group| self.0.handles.get_optional(group));
        let groups = groups.collect::<Result<Vec<_>>>()?;
        let descriptor = wgpu::PipelineLayoutDescriptor {
            label: Some(label),
            bind_group_layouts: &groups.iter().map(Option::as_ref).collect::<Vec<_>>(),
            immediate_size: form.immediate_size,
        };
        self.0.create(|device| device.create_pipeline_layout(&descriptor))
    }

    fn create_shader_module(&self, label: &str, form: &ShaderForm) -> Result<Raw> {
        let source = match form {
            ShaderForm::Wgsl(text) => wgpu::ShaderSource::Wgsl(text.into()),
            ShaderForm::SpirV(words) => wgpu::ShaderSource::SpirV(words.into()),
            ShaderForm::Glsl { .. } => fail!(BC_ERROR_UNSUPPORTED, "only wgpu-native takes GLSL"),
        };
        let descriptor = wgpu::ShaderModuleDescriptor { label: Some(label), source };
        let mut module = None;
        let made =
            self.0.create(|device| module.insert(device.create_shader_module(descriptor)).clone());
        // `wgpu` leaves the compiler's message out of the error, and gives it only this way.
        made.map_err(|mut error| {
            let info = module.map(|module| pollster::block_on(module.get_compilation_info()));
            let messages = info.iter().flat_map(|info| &info.messages);
            let lines: Vec<_> = messages.map(|message| message.message.trim()).collect();
            if error.status() == BC_ERROR_REJECTED && !lines.is_empty() {
                error = error.reworded(format_args!("{}", lines.join("\n")));
            }
            error
        })
    }

    fn create_render_pipeline(&self, label: &str, form: &RenderPipelineForm) -> Result<Raw> {
        self.0.create_render_pipeline(label, form)
    }

    fn create_compute_pipeline(&self, label: &str, form: &ComputePipelineForm) -> Result<Raw> {
        self.0.create_compute_pipeline(label, form)
    }

    fn create_sampler(&self, label: &str, form: &SamplerForm) -> Result<Raw> {
        let [address_mode_u, address_mode_v, address_mode_w] =
            form.address_modes.map(enums::address_mode);
        let descriptor = wgpu::SamplerDescriptor {
            label: Some(label),
            address_mode_u,
            address_mode_v,
            address_mode_w,
            mag_filter: enums::filter(form.mag_filter),
            min_filter: enums::filter(form.min_filter),
            mipmap_filter: enums::mipmap_filter(form.mipmap_filter),
            lod_min_clamp: form.lod_min_clamp.f32(),
            lod_max_clamp: form.lod_max_clamp.f32(),
            compare: enums::optional(form.compare, enums::compare),
            anisotropy_clamp: form.max_anisotropy,
            border_color: enums::optional(form.border_color, enums::border_color),
        };
        self.0.create(|device| device.create_sampler(&descriptor))
    }

    fn create_buffer(&self, label: &str, form: &BufferForm, is_zeroed: bool) -> Result<Raw> {
        let descriptor = wgpu::BufferDescriptor {
            label: Some(label),
            size: form.size,
            usage: enums::buffer_usage(form.usage),
            mapped_at_creation: is_zeroed,
        };
        let buffer = self.0.checked(|| self.0.device.create_buffer(&descriptor))?;
        if is_zeroed {
            self.0.checked(|| buffer.unmap())?;
        }
        self.0.handles.insert(buffer)
    }

    fn create_texture(&self, label: &str, form: &TextureForm) -> Result<Raw> {
        let view_formats: Vec<_> =
            form.view_formats.iter().copied().map(enums::texture_format).collect();
        let descriptor = wgpu::TextureDescriptor {
            label: Some(label),
            size: extent(form.size),
            mip_level_count: form.mip_level_count,
            sample_count: form.sample_count,
            dimension: enums::texture_dimension(form.dimension),
            format: enums::texture_format(form.format),
            usage: enums::texture_usage(form.usage),
            view_formats: &view_formats,
            texture_binding_view_dimension: enums::optional(
                form.binding_dimension,
                enums::view_dimension,
            ),
        };
        self.0.create(|device| device.create_texture(&descriptor))
    }

    fn create_texture_view(&self, label: &str, texture: Raw, form: &ViewForm) -> Result<Raw> {
        let texture: wgpu::Texture = self.0.handles.get(texture)?;
        let [r, g, b, a] = form.swizzle.map(enums::swizzle);
        let descriptor = wgpu::TextureViewDescriptor {
            label: Some(label),
            format: enums::optional(form.format, enums::texture_format),
            dimension: Some(enums::view_dimension(form.dimension)),
            usage: (form.usage != 0).then(|| enums::texture_usage(form.usage)),
            aspect: enums::aspect(form.aspect),
            base_mip_level: form.base_mip_level,
            mip_level_count: Some(form.mip_level_count),
            base_array_layer: form.base_array_layer,
            array_layer_count: Some(form.array_layer_count),
            swizzle: wgpu::wgt::TextureComponentSwizzle { r, g, b, a },
        };
        self.0.create(|_| texture.create_view(&descriptor))
    }

    fn create_render_bundle(
        &self,
        label: &str,
        attachments: &Attachments,
        commands: &[Command],
    ) -> Result<Raw> {
        bundle::create(&self.0, label, attachments, commands)
    }

    unsafe fn create_verbatim(&self, _: &str, _: Verbatim) -> Result<Raw> {
        fail!(
            BC_ERROR_UNSUPPORTED,
            "the descriptor has a chain that the built-in device does not know"
        )
    }

    fn pipeline_group_layout(&self, kind: ObjectKind, pipeline: Raw, group: u32) -> Result<Raw> {
        if kind == ObjectKind::RenderPipeline {
            let pipeline: wgpu::RenderPipeline = self.0.handles.get(pipeline)?;
            self.0.create(|_| pipeline.get_bind_group_layout(group))
        } else {
            let pipeline: wgpu::ComputePipeline = self.0.handles.get(pipeline)?;
            self.0.create(|_| pipeline.get_bind_group_layout(group))
        }
    }

    fn write_buffer(&self, buffer: Raw, offset: u64, data: &[u8]) -> Result {
        let buffer = self.0.handles.get(buffer)?;
        self.0.checked(|| self.0.queue.write_buffer(&buffer, offset, data))
    }

    fn write_texture(
        &self,
        texture: Raw,
        region: &TextureRegion,
        rows: Rows,
        data: &[u8],
    ) -> Result {
        let texture = self.0.handles.get(texture)?;
        let (to, size) = (texture_info(&texture, region), extent(region.size));
        self.0.checked(|| self.0.queue.write_texture(to, data, buffer_layout(rows), size))
    }

    fn copy_buffer_to_buffer(&self, from: (Raw, u64), to: (Raw, u64), size: u64) -> Result {
        let (source, destination) = (self.0.handles.get(from.0)?, self.0.handles.get(to.0)?);
        self.0.submit(|| {
            let mut encoder = self.0.create_encoder("bindcache copy");
            encoder.copy_buffer_to_buffer(&source, from.1, &destination, to.1, size);
            encoder
        })
    }

    fn copy_texture_to_buffer(
        &self,
        from: Raw,
        region: &TextureRegion,
        to: Raw,
        rows: Rows,
    ) -> Result {
        let (texture, buffer) = (self.0.handles.get(from)?, self.0.handles.get(to)?);
        let to = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout: buffer_layout(rows) };
        self.0.submit(|| {
            let mut encoder = self.0.create_encoder("bindcache copy");
            encoder.copy_texture_to_buffer(texture_info(&texture, region), to, extent(region.size));
            encoder
        })
    }

    fn clear_buffer(&self, buffer: Raw, size: u64) -> Result {
        let buffer = self.0.handles.get(buffer)?;
        self.0.submit(|| {
            let mut encoder = self.0.create_encoder("bindcache copy");
            encoder.clear_buffer(&buffer, 0, Some(size));
            encoder
        })
    }

    fn map_buffer(&self, buffer: Raw, size: usize, read: &mut dyn FnMut(&[u8])) -> Result {
        self.0.map(&self.0.handles.get(buffer)?, size as u64, read)
    }

    fn begin_render_pass(&self, label: &str, targets: &RenderTargets) -> Result<Box<dyn Encoder>> {
        pass::begin_render(&self.0, label, targets)
    }

    fn begin_compute_pass(&self, label: &str) -> Result<Box<dyn Encoder>> {
        pass::begin_compute(&self.0, label)
    }

    fn wrap_encoder(&self, kind: EncoderKind, _: Raw) -> Result<Box<dyn Encoder>> {
        fail!(
            BC_ERROR_UNSUPPORTED,
            "only an attached cache can record into an engine's {}",
            kind.name()
        )
    }

    #[cfg(test)]
    fn wgpu(&self) -> Option<&wgpu::Device> {
        Some(&self.0.device)
    }
}

fn extent([width, height, depth_or_array_layers]: [u32; 3]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers }
}

fn texture_info<'a>(
    texture: &'a wgpu::Texture,
    region: &TextureRegion,
) -> wgpu::TexelCopyTextureInfo<'a> {
    let TextureRegion { mip_level, origin: [x, y, z], .. } = *region;
    let origin = wgpu::Origin3d { x, y, z };
    wgpu::TexelCopyTextureInfo { texture, mip_level, origin, aspect: wgpu::TextureAspect::All }
}

fn buffer_layout(Rows { pitch, per_layer }: Rows) -> wgpu::TexelCopyBufferLayout {
    wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(pitch),
        rows_per_image: Some(per_layer),
    }
}
