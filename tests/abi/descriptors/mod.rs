//! Objects that are cached by their descriptors.

mod bind_groups;
mod keys;
mod lifetimes;
mod pixels;
mod refusals;
mod threads;

use std::ptr;

use crate::abi::c::*;

use crate::abi::support::*;

pub const SHADER: &str = "
    override shade: f32 = 0.5;
    override lift: f32 = 0.0;
    @group(0) @binding(0) var<uniform> tint: vec4f;
    @vertex fn vs(@location(0) at: vec4f) -> @builtin(position) vec4f {
        return vec4f(at.x, at.y + lift, at.z, 1.0);
    }
    @fragment fn fs() -> @location(0) vec4f { return tint * shade; }
    @compute @workgroup_size(1) fn cs() { _ = tint; }
";

/// A chained struct that no implementation knows. wgpu-native passes over it.
pub fn unknown_link() -> bc_chained_struct {
    bc_chained_struct { next: ptr::null(), stype: 0x7000_0001 }
}

pub fn constant(key: &'static str, value: f64) -> bc_constant_entry {
    bc_constant_entry { next_in_chain: ptr::null(), key: string_view(key), value }
}

/// All the parts of a render pipeline's descriptor, which `with_descriptor` points at each other.
#[derive(Clone)]
pub struct Render {
    pub top: bc_render_pipeline_descriptor,
    pub buffers: Vec<(bc_vertex_buffer_layout, Vec<bc_vertex_attribute>)>,
    pub vertex_constants: Vec<bc_constant_entry>,
    pub depth: Option<bc_depth_stencil_state>,
    pub fragment: Option<bc_fragment_state>,
    pub fragment_constants: Vec<bc_constant_entry>,
    pub targets: Vec<(bc_color_target_state, Option<bc_blend_state>)>,
}

// The pointers are handles and static text.
unsafe impl Sync for Render {}

impl Render {
    /// A valid pipeline of [`SHADER`] that has every optional part.
    pub fn new(module: Ptr, layout: Ptr) -> Self {
        let mut top = bc_render_pipeline_descriptor { layout, ..Default::default() };
        (top.vertex.module, top.vertex.entry_point) = (module, string_view("vs"));
        (top.multisample.count, top.multisample.mask) = (1, u32::MAX);
        let buffer = bc_vertex_buffer_layout { array_stride: 16, ..Default::default() };
        let attribute =
            bc_vertex_attribute { format: BC_VERTEX_FORMAT_FLOAT32X4, ..Default::default() };
        let target = bc_color_target_state {
            format: BC_TEXTURE_FORMAT_RGBA8_UNORM,
            write_mask: BC_COLOR_WRITE_MASK_ALL,
            ..Default::default()
        };
        Self {
            top,
            buffers: vec![(buffer, vec![attribute])],
            vertex_constants: vec![constant("lift", 0.0)],
            depth: Some(bc_depth_stencil_state {
                format: BC_TEXTURE_FORMAT_DEPTH24_PLUS_STENCIL8,
                depth_write_enabled: BC_OPTIONAL_BOOL_TRUE,
                depth_compare: BC_COMPARE_FUNCTION_ALWAYS,
                stencil_read_mask: 0xff,
                stencil_write_mask: 0xff,
                ..Default::default()
            }),
            fragment: Some(bc_fragment_state {
                module,
                entry_point: string_view("fs"),
                ..Default::default()
            }),
            fragment_constants: vec![constant("shade", 1.0)],
            targets: vec![(target, Some(bc_blend_state::default()))],
        }
    }

    pub fn changed(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.clone();
        change(&mut copy);
        copy
    }

    pub fn depth(&mut self) -> &mut bc_depth_stencil_state {
        self.depth.as_mut().unwrap()
    }

    pub fn fragment(&mut self) -> &mut bc_fragment_state {
        self.fragment.as_mut().unwrap()
    }

    pub fn blend(&mut self) -> &mut bc_blend_state {
        self.targets[0].1.as_mut().unwrap()
    }

    pub fn attribute(&mut self) -> &mut bc_vertex_attribute {
        &mut self.buffers[0].1[0]
    }

    pub fn with_descriptor<T>(&self, call: impl FnOnce(&bc_render_pipeline_descriptor) -> T) -> T {
        fn address<T>(part: &Option<T>) -> *const T {
            part.as_ref().map_or(ptr::null(), ptr::from_ref)
        }
        let buffers = self.buffers.iter().map(|(buffer, attributes)| bc_vertex_buffer_layout {
            attribute_count: attributes.len(),
            attributes: attributes.as_ptr(),
            ..*buffer
        });
        let targets = self
            .targets
            .iter()
            .map(|(target, blend)| bc_color_target_state { blend: address(blend), ..*target });
        let (buffers, targets): (Vec<_>, Vec<_>) = (buffers.collect(), targets.collect());
        let fragment = self.fragment.map(|fragment| bc_fragment_state {
            constant_count: self.fragment_constants.len(),
            constants: self.fragment_constants.as_ptr(),
            target_count: targets.len(),
            targets: targets.as_ptr(),
            ..fragment
        });
        let vertex = bc_vertex_state {
            constant_count: self.vertex_constants.len(),
            constants: self.vertex_constants.as_ptr(),
            buffer_count: buffers.len(),
            buffers: buffers.as_ptr(),
            ..self.top.vertex
        };
        let (depth_stencil, fragment) = (address(&self.depth), address(&fragment));
        call(&bc_render_pipeline_descriptor { vertex, depth_stencil, fragment, ..self.top })
    }

    pub fn request(&self, rig: &Rig) -> Ptr {
        self.with_descriptor(|descriptor| unsafe {
            bc_request_render_pipeline(rig.cache, descriptor)
        })
    }
}

/// Each `request_*` returns what the call did, NULL too.
pub fn request_module(rig: &Rig, wgsl: &str) -> Ptr {
    let chain = bc_chained_struct { next: ptr::null(), stype: BC_STYPE_SHADER_SOURCE_WGSL };
    request_source(rig, &bc_shader_source_wgsl { chain, code: string_view(wgsl) })
}

pub fn request_spirv(rig: &Rig, words: &[u32]) -> Ptr {
    let chain = bc_chained_struct { next: ptr::null(), stype: BC_STYPE_SHADER_SOURCE_SPIRV };
    request_source(
        rig,
        &bc_shader_source_spirv { chain, code_size: words.len() as u32, code: words.as_ptr() },
    )
}

pub fn request_source<T>(rig: &Rig, source: &T) -> Ptr {
    let next_in_chain = ptr::from_ref(source).cast();
    let descriptor = bc_shader_module_descriptor { next_in_chain, label: string_view("shader") };
    unsafe { bc_request_shader_module(rig.cache, &descriptor) }
}

pub fn request_layout(rig: &Rig, entries: &[bc_bind_group_layout_entry]) -> Ptr {
    let descriptor = bc_bind_group_layout_descriptor {
        entry_count: entries.len(),
        entries: entries.as_ptr(),
        ..Default::default()
    };
    unsafe { bc_request_bind_group_layout(rig.cache, &descriptor) }
}

pub fn request_pipeline_layout(rig: &Rig, groups: &[Ptr]) -> Ptr {
    let descriptor = bc_pipeline_layout_descriptor {
        bind_group_layout_count: groups.len(),
        bind_group_layouts: groups.as_ptr(),
        ..Default::default()
    };
    unsafe { bc_request_pipeline_layout(rig.cache, &descriptor) }
}

pub fn request_sampler(rig: &Rig, change: impl FnOnce(&mut bc_sampler_descriptor)) -> Ptr {
    let mut descriptor = bc_sampler_descriptor::default();
    change(&mut descriptor);
    unsafe { bc_request_sampler(rig.cache, &descriptor) }
}

/// A sampler that differs from that of every other number.
pub fn numbered_sampler(rig: &Rig, number: u32) -> Ptr {
    request_sampler(rig, |sampler| sampler.lod_max_clamp = number as f32)
}

pub fn request_compute(
    rig: &Rig,
    module: Ptr,
    change: impl FnOnce(&mut bc_compute_pipeline_descriptor),
) -> Ptr {
    let mut descriptor = bc_compute_pipeline_descriptor::default();
    descriptor.compute.module = module;
    change(&mut descriptor);
    unsafe { bc_request_compute_pipeline(rig.cache, &descriptor) }
}

pub fn request_group(rig: &Rig, layout: Ptr, entries: &[bc_bind_group_entry]) -> Ptr {
    let descriptor = bc_bind_group_descriptor {
        layout,
        entry_count: entries.len(),
        entries: entries.as_ptr(),
        ..Default::default()
    };
    unsafe { bc_request_bind_group(rig.cache, &descriptor) }
}

pub fn bind_buffer(binding: u32, buffer: Ptr) -> bc_bind_group_entry {
    bc_bind_group_entry { binding, buffer, size: BC_WHOLE_SIZE, ..Default::default() }
}

#[track_caller]
pub fn filled_buffer(rig: &Rig, usage: bc_buffer_usage, values: &[f32]) -> bc_resource {
    let (size, usage) = (size_of_val(values), usage | BC_BUFFER_USAGE_COPY_DST);
    let descriptor = bc_buffer_descriptor { size: size as u64, usage, ..Default::default() };
    let buffer = ok(unsafe { bc_create_buffer(rig.cache, &descriptor) });
    ok(unsafe { bc_write_buffer(rig.cache, buffer, 0, values.as_ptr().cast(), size) });
    buffer
}

#[track_caller]
pub fn uniform_buffer(rig: &Rig) -> Ptr {
    rig.object(filled_buffer(rig, BC_BUFFER_USAGE_UNIFORM, &[0.9, 0.6, 0.3, 0.8]))
}

#[track_caller]
pub fn counters(rig: &Rig, kind: bc_object_kind) -> bc_object_counters {
    let size = size_of::<bc_object_counters>() as u32;
    let mut counters = bc_object_counters { size, ..Default::default() };
    ok(unsafe { bc_object_stats(rig.cache, kind, &mut counters) });
    counters
}

#[track_caller]
pub fn forget(rig: &Rig, object: Ptr) {
    ok(unsafe { bc_forget(rig.cache, object) });
}

/// Closures that each change one thing, with their source text to name them.
macro_rules! changes {
    ($it:ident: $type:ty => $($change:expr;)+) => {
        [$((stringify!($change), &(|$it: &mut $type| $change) as &dyn Fn(&mut $type)),)+]
    };
}
pub(crate) use changes;
