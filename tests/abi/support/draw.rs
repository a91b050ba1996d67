//! Making resources and drawing through the cache's own calls, the same on every device.

use std::ptr;

use crate::abi::c::*;

use super::{Rig, entry, ok, string_view};

pub type Rgba = [u8; 4];
pub const RED: Rgba = [255, 0, 0, 255];
pub const GREEN: Rgba = [0, 255, 0, 255];
pub const BLUE: Rgba = [0, 0, 255, 255];
pub const WHITE: Rgba = [255; 4];

/// A vertex stage `vs` whose three vertices cover the target.
pub const COVER: &str = "
    @vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
        return vec4f(f32(i % 2) * 4 - 1, f32(i / 2) * 4 - 1, 0.5, 1);
    }";

/// A colour as a `vec4f`.
pub fn floats(color: Rgba) -> Vec<u8> {
    color.iter().flat_map(|&channel| (f32::from(channel) / 255.0).to_le_bytes()).collect()
}

impl Rig {
    /// A buffer that can also be written and read.
    #[track_caller]
    pub fn buffer(&self, size: u64, usage: bc_buffer_usage) -> bc_resource {
        let usage = usage | BC_BUFFER_USAGE_COPY_DST | BC_BUFFER_USAGE_COPY_SRC;
        let descriptor = bc_buffer_descriptor { size, usage, ..Default::default() };
        ok(unsafe { bc_create_buffer(self.cache, &descriptor) })
    }

    #[track_caller]
    pub fn write(&self, buffer: bc_resource, offset: u64, bytes: &[u8]) {
        ok(unsafe {
            bc_write_buffer(self.cache, buffer, offset, bytes.as_ptr().cast(), bytes.len())
        });
    }

    #[track_caller]
    pub fn read(&self, buffer: bc_resource, offset: u64, size: usize) -> Vec<u8> {
        let mut bytes = vec![0; size];
        ok(unsafe { bc_read_buffer(self.cache, buffer, offset, bytes.as_mut_ptr().cast(), size) });
        bytes
    }

    /// A uniform buffer with one of these colours every 256 bytes.
    #[track_caller]
    pub fn tints(&self, colors: &[Rgba]) -> bc_resource {
        let buffer = self.buffer(256 * colors.len() as u64, BC_BUFFER_USAGE_UNIFORM);
        (0..).zip(colors).for_each(|(i, &color)| self.write(buffer, 256 * i, &floats(color)));
        buffer
    }

    /// An RGBA texture of one row, which can also be written and read.
    #[track_caller]
    pub fn blank_texture(&self, width: u32, usage: bc_texture_usage) -> bc_resource {
        let descriptor = bc_texture_descriptor {
            usage: usage | BC_TEXTURE_USAGE_COPY_DST | BC_TEXTURE_USAGE_COPY_SRC,
            size: bc_extent_3d { width, height: 1, depth_or_array_layers: 1 },
            format: BC_TEXTURE_FORMAT_RGBA8_UNORM,
            ..Default::default()
        };
        ok(unsafe { bc_create_texture(self.cache, &descriptor) })
    }

    /// One texel to sample.
    #[track_caller]
    pub fn texture(&self, color: Rgba) -> bc_resource {
        let texture = self.blank_texture(1, BC_TEXTURE_USAGE_TEXTURE_BINDING);
        ok(unsafe { bc_write_texture(self.cache, texture, 0, color.as_ptr().cast(), 4) });
        texture
    }

    #[track_caller]
    pub fn pixels(&self, texture: bc_resource, count: usize) -> Vec<Rgba> {
        let mut pixels = vec![[0; 4]; count];
        ok(unsafe { bc_read_texture(self.cache, texture, pixels.as_mut_ptr().cast(), 4 * count) });
        pixels
    }

    #[track_caller]
    pub fn sampler(&self) -> bc_resource {
        ok(unsafe { bc_create_sampler(self.cache, &bc_sampler_descriptor::default()) })
    }

    #[track_caller]
    pub fn module(&self, wgsl: &str) -> WGPUShaderModule {
        let chain = bc_chained_struct { next: ptr::null(), stype: BC_STYPE_SHADER_SOURCE_WGSL };
        let source = bc_shader_source_wgsl { chain, code: string_view(wgsl) };
        let next_in_chain = (&raw const source).cast();
        let descriptor = bc_shader_module_descriptor { next_in_chain, ..Default::default() };
        ok(unsafe { bc_get_shader_module(self.cache, &descriptor) })
    }

    #[track_caller]
    pub fn pipeline_layout(&self, layouts: &[bc_layout]) -> WGPUPipelineLayout {
        let object = |&layout| ok(unsafe { bc_layout_object(self.cache, layout) });
        let objects: Vec<_> = layouts.iter().map(object).collect();
        let descriptor = bc_pipeline_layout_descriptor {
            bind_group_layout_count: objects.len(),
            bind_group_layouts: objects.as_ptr(),
            ..Default::default()
        };
        ok(unsafe { bc_get_pipeline_layout(self.cache, &descriptor) })
    }

    /// The pipeline of a shader's `vs` and `fs`, with one RGBA target.
    #[track_caller]
    pub fn pipeline(&self, wgsl: &str, layouts: &[bc_layout]) -> WGPURenderPipeline {
        self.pipeline_with(wgsl, layouts, |_| {})
    }

    #[track_caller]
    pub fn pipeline_with(
        &self,
        wgsl: &str,
        layouts: &[bc_layout],
        change: impl FnOnce(&mut bc_render_pipeline_descriptor),
    ) -> WGPURenderPipeline {
        let module = self.module(wgsl);
        let (format, write_mask) = (BC_TEXTURE_FORMAT_RGBA8_UNORM, BC_COLOR_WRITE_MASK_ALL);
        let target = bc_color_target_state { format, write_mask, ..Default::default() };
        let fragment = bc_fragment_state {
            module,
            entry_point: string_view("fs"),
            target_count: 1,
            targets: &target,
            ..Default::default()
        };
        let mut descriptor = bc_render_pipeline_descriptor {
            layout: self.pipeline_layout(layouts),
            vertex: bc_vertex_state {
                module,
                entry_point: string_view("vs"),
                ..Default::default()
            },
            multisample: bc_multisample_state { count: 1, mask: !0, ..Default::default() },
            fragment: &fragment,
            ..Default::default()
        };
        change(&mut descriptor);
        ok(unsafe { bc_get_render_pipeline(self.cache, &descriptor) })
    }

    /// Begins a pass on a new target of one row, cleared to zeros.
    #[track_caller]
    pub fn strip(&self, width: usize) -> Strip<'_> {
        let target = self.blank_texture(width as u32, BC_TEXTURE_USAGE_RENDER_ATTACHMENT);
        let mut targets =
            bc_render_targets { size: size_of::<bc_render_targets>() as u32, ..Default::default() };
        targets.colors[0] = target;
        Strip {
            rig: self,
            pass: ok(unsafe { bc_begin_render_pass(self.cache, &targets) }),
            target,
            width,
        }
    }
}

/// A pass in which each draw can paint a pixel of its own.
pub struct Strip<'a> {
    rig: &'a Rig,
    pub pass: bc_pass,
    target: bc_resource,
    width: usize,
}

impl Strip<'_> {
    #[track_caller]
    pub fn set_pipeline(&self, pipeline: WGPURenderPipeline) {
        ok(unsafe { bc_pass_set_pipeline(self.rig.cache, self.pass, pipeline) });
    }

    #[track_caller]
    pub fn set_group(&self, index: u32, group: WGPUBindGroup, offsets: &[u32]) {
        let (cache, count) = (self.rig.cache, offsets.len());
        ok(unsafe {
            bc_pass_set_bind_group(cache, self.pass, index, group, offsets.as_ptr(), count)
        });
    }

    /// Draws [`COVER`]'s triangle to one pixel.
    #[track_caller]
    pub fn paint(&self, pixel: usize) {
        ok(unsafe { bc_pass_set_scissor(self.rig.cache, self.pass, pixel as u32, 0, 1, 1) });
        ok(unsafe { bc_pass_draw(self.rig.cache, self.pass, 3, 1, 0, 0) });
    }

    /// Submits the pass and returns its pixels.
    #[track_caller]
    pub fn finish(self) -> Vec<Rgba> {
        ok(unsafe { bc_pass_submit(self.rig.cache, self.pass) });
        let pixels = self.rig.pixels(self.target, self.width);
        self.rig.release(self.target);
        pixels
    }
}

/// A layout of a tint, a texture and a sampler, and a way to see what a group of it holds.
pub struct Material<'a> {
    rig: &'a Rig,
    pub layout: bc_layout,
    pub white: bc_resource,
    pub sampler: bc_resource,
}

impl<'a> Material<'a> {
    pub fn new(rig: &'a Rig) -> Self {
        let layout = rig.layout(&[entry::uniform(0), entry::texture(1), entry::sampler(2)]);
        rig.label(layout, "material");
        Self { rig, layout, white: rig.tints(&[WHITE]), sampler: rig.sampler() }
    }

    /// The resources that show a texture as it is.
    pub fn of(&self, texture: bc_resource) -> [bc_resource; 3] {
        [self.white, texture, self.sampler]
    }

    #[track_caller]
    pub fn group(&self, texture: bc_resource) -> WGPUBindGroup {
        self.rig.get(self.layout, &self.of(texture))
    }

    /// Draws the tint times the texel.
    pub fn pipeline(&self) -> WGPURenderPipeline {
        let wgsl = "
            @group(0) @binding(0) var<uniform> tint: vec4f;
            @group(0) @binding(1) var picture: texture_2d<f32>;
            @group(0) @binding(2) var nearest: sampler;
            @fragment fn fs() -> @location(0) vec4f {
                return tint * textureSample(picture, nearest, vec2f(0.5));
            }";
        self.rig.pipeline(&format!("{COVER}{wgsl}"), &[self.layout])
    }

    /// The colour that each group draws.
    #[track_caller]
    pub fn shows(&self, groups: &[WGPUBindGroup]) -> Vec<Rgba> {
        let strip = self.rig.strip(groups.len());
        strip.set_pipeline(self.pipeline());
        for (pixel, &group) in groups.iter().enumerate() {
            strip.set_group(0, group, &[]);
            strip.paint(pixel);
        }
        strip.finish()
    }
}
