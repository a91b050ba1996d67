//! Bundles. Each row draws one point: the pixel whose number is its first instance.

mod by_name;
mod changes;
mod refusals;
mod upkeep;

use std::ptr;

use crate::abi::c::*;
use crate::abi::support::*;

/// Three chunks, of which the last is not full.
const WIDTH: usize = 600;
const CHUNK: usize = 256;
const CLEAR: Rgba = [0; 4];

/// `color` is an expression of the vertex stage, which also has these `inputs`.
fn shader(declarations: &str, inputs: &str, color: &str) -> String {
    format!(
        "{declarations}
        struct Point {{ @builtin(position) at: vec4f, @location(0) color: vec4f }}
        @vertex fn vs(@builtin(instance_index) i: u32, {inputs}) -> Point {{
            return Point(vec4((f32(i) + 0.5) / {WIDTH} * 2 - 1, 0, 0.5, 1), {color});
        }}
        @fragment fn fs(point: Point) -> @location(0) vec4f {{ return point.color; }}"
    )
}

/// Makes a pipeline draw points, and take a colour from vertex buffer 0 if `has_vertices`.
fn draw_points(descriptor: &mut bc_render_pipeline_descriptor, has_vertices: bool) {
    const ATTRIBUTE: &bc_vertex_attribute = &bc_vertex_attribute {
        next_in_chain: ptr::null(),
        format: BC_VERTEX_FORMAT_UNORM8X4,
        offset: 0,
        shader_location: 0,
    };
    const LAYOUT: &bc_vertex_buffer_layout = &bc_vertex_buffer_layout {
        next_in_chain: ptr::null(),
        step_mode: BC_VERTEX_STEP_MODE_VERTEX,
        array_stride: 4,
        attribute_count: 1,
        attributes: ATTRIBUTE,
    };
    descriptor.primitive.topology = BC_PRIMITIVE_TOPOLOGY_POINT_LIST;
    (descriptor.vertex.buffer_count, descriptor.vertex.buffers) = (has_vertices.into(), LAYOUT);
}

/// Pipelines for rows of retained bindings.
struct Scene<'a> {
    rig: &'a Rig,
    /// Of one texture.
    layout: bc_layout,
    /// Shows the texture of group 0.
    textured: WGPURenderPipeline,
    /// Shows the vertex.
    colored: WGPURenderPipeline,
}

fn on_real_scenes(test: impl FnMut(&Scene)) {
    on_real_scenes_with(bc_config::default(), test);
}

fn on_real_scenes_with(config: bc_config, mut test: impl FnMut(&Scene)) {
    on_real_devices_with(config, |rig| test(&Scene::new(rig)));
}

impl<'a> Scene<'a> {
    fn new(rig: &'a Rig) -> Self {
        let mut texture = entry::texture(0);
        texture.visibility = BC_SHADER_STAGE_VERTEX;
        let layout = rig.layout(&[texture]);
        let picture = "@group(0) @binding(0) var picture: texture_2d<f32>;";
        let textured = shader(picture, "", "textureLoad(picture, vec2u(), 0)");
        let textured = rig.pipeline_with(&textured, &[layout], |it| draw_points(it, false));
        let colored = shader("", "@location(0) color: vec4f", "color");
        let colored = rig.pipeline_with(&colored, &[], |it| draw_points(it, true));
        for pipeline in [textured, colored] {
            ok(unsafe { bc_keep(rig.cache, pipeline) });
        }
        Self { rig, layout, textured, colored }
    }

    /// A new texture, and a binding of it.
    fn material(&self, color: Rgba) -> (bc_resource, bc_binding) {
        let texture = self.rig.texture(color);
        (texture, self.rig.binding(self.layout, &[texture]))
    }

    fn textured(&self, pixel: usize, binding: bc_binding) -> bc_bundle_row {
        bc_bundle_row { pipeline: self.textured, bindings: [binding, 0, 0, 0], ..point(pixel) }
    }

    fn colored(&self, pixel: usize, vertices: bc_resource) -> bc_bundle_row {
        let vertex_buffers = [vertices, 0, 0, 0];
        bc_bundle_row { pipeline: self.colored, vertex_buffers, ..point(pixel) }
    }

    /// A bundle with a red, a green and a blue chunk, and each chunk's material.
    fn flag(&self) -> (bc_bundle, [(bc_resource, bc_binding); 3]) {
        let materials = [RED, GREEN, BLUE].map(|color| self.material(color));
        let rows = (0..WIDTH).map(|pixel| self.textured(pixel, materials[pixel / CHUNK].1));
        (self.rig.bundle(&rows.collect::<Vec<_>>()), materials)
    }
}

fn point(pixel: usize) -> bc_bundle_row {
    bc_bundle_row { count: 1, first_instance: pixel as u32, ..empty_row() }
}

/// The picture in which each chunk has one colour.
fn stripes(colors: [Rgba; 3]) -> Vec<Rgba> {
    (0..WIDTH).map(|pixel| colors[pixel / CHUNK]).collect()
}

/// The picture that begins with these colours.
fn picture(colors: &[Rgba]) -> Vec<Rgba> {
    (0..WIDTH).map(|pixel| colors.get(pixel).copied().unwrap_or(CLEAR)).collect()
}

impl Rig {
    #[track_caller]
    fn draw_bundle(&self, bundle: bc_bundle) -> Vec<Rgba> {
        let strip = self.strip(WIDTH);
        ok(self.try_execute(strip.pass, bundle));
        strip.finish()
    }

    /// Draws a frame. It must give this picture, and record so many chunks.
    #[track_caller]
    fn expect_frame(&self, bundle: bc_bundle, expected: &[Rgba], recorded: u64) -> bc_cache_stats {
        let drawn = self.draw_bundle(bundle);
        if let Some(at) = (0..WIDTH).find(|&at| drawn[at] != expected[at]) {
            panic!("pixel {at} is {:?}, expected {:?}", drawn[at], expected[at]);
        }
        let stats = self.end_frame();
        assert_eq!(stats.frame_chunks_recorded, recorded, "chunks recorded");
        stats
    }

    /// The execution fails in this way, and draws nothing.
    #[track_caller]
    fn expect_refusal(&self, bundle: bc_bundle, status: bc_status, texts: &[&str]) {
        let strip = self.strip(WIDTH);
        assert_refused(self.try_execute(strip.pass, bundle), status, "");
        texts.iter().for_each(|text| assert_fails(status, text));
        assert_eq!(strip.finish(), picture(&[]));
        self.end_frame();
    }
}
