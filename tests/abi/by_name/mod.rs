//! Reflection, programs and binding by name. Each object of the test shaders is one pixel of a row.

mod arrays;
mod arrays_apart;
mod binding;
mod frames;
mod pipelines;
mod reflection;
mod reload;
mod sharing;
mod tables;
mod uniforms;

use std::ffi::{CString, c_char};
use std::ptr;

use crate::abi::c::*;
use serde_json::Value;

use crate::abi::support::*;

const WIDTH: usize = 16;

/// A shader that colours the pixel whose number is the draw's instance index.
fn shader(declarations: &str, color: &str) -> String {
    format!(
        "{declarations}
@vertex fn vs(@builtin(instance_index) i: u32) -> @builtin(position) vec4f {{
    return vec4((f32(i) + 0.5) / {WIDTH} * 2 - 1, 0, 0, 1);
}}
@fragment fn fs() -> @location(0) vec4f {{ return {color}; }}"
    )
}

/// The shader of most tests.
fn tinted() -> String {
    shader(
        "struct Tint { color: vec4f } @group(0) @binding(0) var<uniform> tint: Tint;",
        "tint.color",
    )
}

fn c(text: &str) -> CString {
    CString::new(text).unwrap()
}

fn vec4(color: Rgba) -> [f32; 4] {
    color.map(|channel| f32::from(channel) / 255.0)
}

#[track_caller]
fn json(returned: *const c_char) -> Value {
    serde_json::from_str(&text(returned)).unwrap()
}

/// A rig with the calls for binding by name, and a row of pixels to draw to.
struct Stage<'a> {
    rig: &'a Rig,
    cache: *mut bc_cache,
    target: bc_resource,
}

// Any thread may call a cache.
unsafe impl Sync for Stage<'_> {}

fn on_real_stages(mut test: impl FnMut(&Stage)) {
    on_real_devices(|rig| test(&Stage::new(rig)));
}

impl<'a> Stage<'a> {
    fn new(rig: &'a Rig) -> Self {
        let target = rig.blank_texture(WIDTH as u32, BC_TEXTURE_USAGE_RENDER_ATTACHMENT);
        Self { rig, cache: rig.cache, target }
    }

    fn buffer(&self, usage: bc_buffer_usage, data: [f32; 4]) -> bc_resource {
        let buffer = self.rig.buffer(16, usage);
        self.rig.write(buffer, 0, data.map(f32::to_le_bytes).as_flattened());
        buffer
    }

    fn try_program(&self, wgsl: &str) -> bc_program {
        unsafe {
            bc_create_program(self.cache, wgsl.as_ptr().cast(), wgsl.len(), c"test.wgsl".as_ptr())
        }
    }

    /// The program, and a pipeline that draws points with it.
    #[track_caller]
    fn program(&self, wgsl: &str) -> (bc_program, bc_pipeline) {
        let program = ok(self.try_program(wgsl));
        (program, self.pipeline(program))
    }

    #[track_caller]
    fn pipeline(&self, program: bc_program) -> bc_pipeline {
        self.pipeline_with(program, bc_vertex_state::default())
    }

    #[track_caller]
    fn pipeline_with(&self, program: bc_program, vertex: bc_vertex_state) -> bc_pipeline {
        let target = bc_color_target_state {
            format: BC_TEXTURE_FORMAT_RGBA8_UNORM,
            write_mask: BC_COLOR_WRITE_MASK_ALL,
            ..Default::default()
        };
        let fragment =
            bc_fragment_state { target_count: 1, targets: &target, ..Default::default() };
        let mut descriptor =
            bc_render_pipeline_descriptor { vertex, fragment: &fragment, ..Default::default() };
        descriptor.primitive.topology = BC_PRIMITIVE_TOPOLOGY_POINT_LIST;
        ok(unsafe { bc_create_program_render_pipeline(self.cache, program, &descriptor) })
    }

    fn try_reload(&self, program: bc_program, wgsl: &str) -> bc_status {
        unsafe { bc_program_reload(self.cache, program, wgsl.as_ptr().cast(), wgsl.len()) }
    }

    fn try_override(&self, program: bc_program, name: &str, flags: bc_override) -> bc_status {
        unsafe { bc_program_override(self.cache, program, c(name).as_ptr(), flags) }
    }

    fn try_alias(&self, program: bc_program, name: &str, alias: &str) -> bc_status {
        unsafe { bc_program_alias(self.cache, program, c(name).as_ptr(), c(alias).as_ptr()) }
    }

    #[track_caller]
    fn index(&self, program: bc_program, name: &str) -> u32 {
        let mut index = u32::MAX;
        ok(unsafe { bc_program_group_index(self.cache, program, c(name).as_ptr(), &mut index) });
        index
    }

    #[track_caller]
    fn layout(&self, program: bc_program, name: &str) -> bc_layout {
        ok(unsafe { bc_program_group_layout(self.cache, program, c(name).as_ptr()) })
    }

    fn try_name(&self, program: bc_program, name: &str, reuse: bc_reuse) -> bc_name {
        unsafe { bc_get_name(self.cache, program, c(name).as_ptr(), reuse) }
    }

    #[track_caller]
    fn per_object(&self, program: bc_program, name: &str) -> bc_name {
        ok(self.try_name(program, name, BC_REUSE_PER_OBJECT))
    }

    fn try_bytes(&self, name: bc_name, instance: u64, data: &[f32]) -> bc_status {
        unsafe {
            bc_provide_bytes(self.cache, name, instance, data.as_ptr().cast(), size_of_val(data))
        }
    }

    #[track_caller]
    fn color(&self, name: bc_name, instance: u64, color: Rgba) {
        ok(self.try_bytes(name, instance, &vec4(color)));
    }

    #[track_caller]
    fn colors(&self, name: bc_name, instances: &[u64], color: impl Fn(u64) -> Rgba) {
        let data: Vec<_> = instances.iter().map(|&instance| vec4(color(instance))).collect();
        let (ids, count) = (instances.as_ptr(), instances.len());
        ok(unsafe {
            bc_provide_bytes_list(self.cache, name, ids, count, data.as_ptr().cast(), 16)
        });
    }

    fn try_resource(&self, name: bc_name, instance: u64, resource: bc_resource) -> bc_status {
        unsafe { bc_provide_resource(self.cache, name, instance, resource) }
    }

    #[track_caller]
    fn remove_objects(&self, objects: &[u64]) {
        ok(unsafe {
            bc_remove_instances(self.cache, BC_REUSE_PER_OBJECT, objects.as_ptr(), objects.len())
        });
    }

    fn pass(&self) -> Pass<'_> {
        let size = size_of::<bc_render_targets>() as u32;
        let mut targets = bc_render_targets { size, ..Default::default() };
        targets.colors[0] = self.target;
        Pass {
            stage: self,
            handle: ok(unsafe { bc_begin_render_pass(self.cache, &targets) }),
            drawn: 0,
        }
    }

    /// The colour of each object, drawn with camera 0 and material 0.
    #[track_caller]
    fn draw(&self, pipeline: bc_pipeline, objects: &[u64]) -> Vec<Rgba> {
        let mut pass = self.pass();
        for &object in objects {
            pass.draw(pipeline, [0, 0, object]);
        }
        pass.pixels()
    }

    /// What binding the object in a pass of its own returns.
    fn try_bind(&self, pipeline: bc_pipeline, object: u64) -> bc_status {
        let pass = self.pass();
        let status = pass.try_bind(pipeline, [0, 0, object]);
        self.rig.release(pass.handle);
        status
    }
}

struct Pass<'a> {
    stage: &'a Stage<'a>,
    handle: bc_pass,
    drawn: usize,
}

impl Pass<'_> {
    fn try_bind(&self, program: u64, [camera, material, object]: [u64; 3]) -> bc_status {
        unsafe { bc_pass_bind(self.stage.cache, self.handle, program, camera, material, object) }
    }

    /// Draws the next pixel.
    #[track_caller]
    fn draw(&mut self, program: u64, instances: [u64; 3]) {
        ok(self.try_bind(program, instances));
        ok(unsafe { bc_pass_draw(self.stage.cache, self.handle, 1, 1, 0, self.drawn as u32) });
        self.drawn += 1;
    }

    /// Submits, and returns the pixels that were drawn.
    #[track_caller]
    fn pixels(self) -> Vec<Rgba> {
        ok(unsafe { bc_pass_submit(self.stage.cache, self.handle) });
        self.stage.rig.pixels(self.stage.target, WIDTH)[..self.drawn].into()
    }
}
