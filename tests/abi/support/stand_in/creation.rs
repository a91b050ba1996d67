//! The stand-in's `Create` functions.

use crate::abi::c::*;

use super::errors::Error;
use super::objects::Contents;
use super::{ErrorType, Fault, Instance, Kind, Ptr, State, enter};
use crate::abi::support::webgpu::{read_array, read_text};

/// What a bind group was made of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub layout: Ptr,
    /// With its binding number, in ascending order.
    pub entries: Vec<(u32, Bound)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bound {
    /// `WGPU_WHOLE_SIZE` is resolved to the number of bytes.
    Buffer {
        buffer: Ptr,
        offset: u64,
        size: u64,
    },
    Sampler(Ptr),
    TextureView(Ptr),
    Array(Kind, Vec<Ptr>),
}

impl Group {
    /// Every resource, in binding order.
    pub fn objects(&self) -> Vec<Ptr> {
        self.uses().map(|(_, object)| object).collect()
    }

    fn uses(&self) -> impl Iterator<Item = (Kind, Ptr)> {
        self.entries.iter().flat_map(|(_, bound)| match *bound {
            Bound::Buffer { buffer, .. } => vec![(Kind::Buffer, buffer)],
            Bound::Sampler(sampler) => vec![(Kind::Sampler, sampler)],
            Bound::TextureView(view) => vec![(Kind::TextureView, view)],
            Bound::Array(kind, ref objects) => objects.iter().map(|&it| (kind, it)).collect(),
        })
    }
}

/// What a descriptor asks for.
struct Request {
    contents: Contents,
    /// The objects that the new one keeps alive.
    uses: Vec<(Kind, Ptr)>,
    /// Why a real device would refuse it.
    refusal: Option<Error>,
}

fn using(uses: impl IntoIterator<Item = (Kind, Ptr)>) -> Request {
    Request { contents: Contents::None, uses: uses.into_iter().collect(), refusal: None }
}

fn invalid_if(condition: bool, why: &str) -> Option<Error> {
    condition.then(|| (ErrorType::Validation, why.into()))
}

/// Makes an object on `parent`. As in WebGPU, a failure gives a handle too, to an invalid object.
fn create(
    function: &'static str,
    (parent_kind, parent): (Kind, Ptr),
    kind: Kind,
    label: bc_string_view,
    read: impl FnOnce(&mut State) -> Request,
) -> Ptr {
    let mut state = enter(function, parent_kind, parent);
    if state.block_next.take_if(|blocked| *blocked == kind).is_some() {
        let changed = &Instance::of(parent).blocked_changed;
        state.blocked = true;
        changed.notify_all();
        changed.wait_while(&mut state, |state| state.blocked);
    }

    let Request { contents, uses, mut refusal } = read(&mut state);
    for &(kind, object) in &uses {
        let usable = state.check(function, kind, object) && state.is_valid(object);
        refusal = refusal.or(invalid_if(!usable, "it uses an invalid object"));
    }
    let fault = state.injected_fault().map(|error| (error, Fault::MESSAGE.into()));
    let refusal = state.loss().or(fault).or(refusal);
    let valid = refusal.is_none();
    let label = unsafe { read_text(label) };
    if let Some((error, why)) = refusal {
        // The wording follows wgpu-native's, which names the call and the label.
        state.raise((error, format!("In {function}, label = '{label}'\n  {why}")));
    }
    let handle = state.insert(kind, label, contents, valid);
    uses.iter().filter(|_| valid).for_each(|&(_, object)| state.hold(handle, object));
    handle
}

/// Declares the `wgpuDeviceCreate*` functions, each by how it reads its descriptor.
macro_rules! on_device {
    ($($name:ident($kind:ident, $descriptor:ident: $type:ty, $state:pat) $read:block)+) => {$(
        pub extern "C" fn $name(device: Ptr, $descriptor: &$type) -> Ptr {
            let function = concat!("wgpuDeviceCreate", stringify!($kind));
            create(function, (Kind::Device, device), Kind::$kind, $descriptor.label, |$state| $read)
        }
    )+};
}

on_device! {
    buffer(Buffer, descriptor: bc_buffer_descriptor, state) {
        let too_large = descriptor.size > state.behaviour.limits.max_buffer_size;
        let bytes = vec![0; if too_large { 0 } else { descriptor.size as usize }];
        Request {
            contents: Contents::Buffer { usage: descriptor.usage, bytes },
            refusal: invalid_if(too_large, "the size is over the device's limit"),
            ..using([])
        }
    }
    texture(Texture, descriptor: bc_texture_descriptor, _) { using([]) }
    sampler(Sampler, descriptor: bc_sampler_descriptor, _) {
        let refusal = invalid_if(descriptor.lod_min_clamp < 0.0, "the level of detail is negative");
        Request { refusal, ..using([]) }
    }
    bind_group_layout(BindGroupLayout, descriptor: bc_bind_group_layout_descriptor, _) { using([]) }
    shader_module(ShaderModule, descriptor: bc_shader_module_descriptor, _) { using([]) }
    bind_group(BindGroup, descriptor: bc_bind_group_descriptor, state) {
        read_bind_group(state, descriptor)
    }
    pipeline_layout(PipelineLayout, descriptor: bc_pipeline_layout_descriptor, _) {
        let count = descriptor.bind_group_layout_count;
        let layouts = unsafe { read_array(descriptor.bind_group_layouts, count) };
        using(layouts.iter().map(|&layout| (Kind::BindGroupLayout, layout)))
    }
    render_pipeline(RenderPipeline, descriptor: bc_render_pipeline_descriptor, _) {
        let fragment = unsafe { descriptor.fragment.as_ref() }.map(|stage| stage.module);
        read_pipeline(descriptor.layout, [descriptor.vertex.module].into_iter().chain(fragment))
    }
    compute_pipeline(ComputePipeline, descriptor: bc_compute_pipeline_descriptor, _) {
        read_pipeline(descriptor.layout, [descriptor.compute.module].into_iter())
    }
}

pub extern "C" fn view(texture: Ptr, descriptor: Option<&bc_texture_view_descriptor>) -> Ptr {
    let label = descriptor.map(|descriptor| descriptor.label).unwrap_or_default();
    let parent = (Kind::Texture, texture);
    create("wgpuTextureCreateView", parent, Kind::TextureView, label, |_| using([parent]))
}

pub extern "C" fn layout_of_render_pipeline(pipeline: Ptr, _index: u32) -> Ptr {
    let (function, parent) = ("wgpuRenderPipelineGetBindGroupLayout", Kind::RenderPipeline);
    layout_of_pipeline(function, (parent, pipeline))
}

pub extern "C" fn layout_of_compute_pipeline(pipeline: Ptr, _index: u32) -> Ptr {
    let (function, parent) = ("wgpuComputePipelineGetBindGroupLayout", Kind::ComputePipeline);
    layout_of_pipeline(function, (parent, pipeline))
}

fn layout_of_pipeline(function: &'static str, parent: (Kind, Ptr)) -> Ptr {
    create(function, parent, Kind::BindGroupLayout, Default::default(), |state| Request {
        refusal: invalid_if(!state.is_valid(parent.1), "the pipeline is invalid"),
        ..using([])
    })
}

fn read_pipeline(layout: Ptr, modules: impl Iterator<Item = Ptr>) -> Request {
    let layout = (!layout.is_null()).then_some((Kind::PipelineLayout, layout));
    using(modules.map(|module| (Kind::ShaderModule, module)).chain(layout))
}

fn read_bind_group(state: &mut State, descriptor: &bc_bind_group_descriptor) -> Request {
    let entries = unsafe { read_array(descriptor.entries, descriptor.entry_count) };
    let mut entries: Vec<_> =
        entries.iter().map(|it| (it.binding, read_entry(state, it))).collect();
    entries.sort_by_key(|entry| entry.0);

    let mut refusal = None;
    for (_, bound) in &entries {
        refusal = refusal.or(match *bound {
            Bound::Buffer { buffer, offset, size } => invalid_if(
                state.bytes(buffer, offset, size).is_none(),
                "a range is outside its buffer",
            ),
            Bound::Array(_, ref objects) => invalid_if(
                objects.len() > state.behaviour.binding_array_elements.unwrap_or(0) as usize,
                "a binding array is over the device's limit",
            ),
            _ => None,
        });
    }
    let live = state.objects.live(Kind::BindGroup);
    if state.behaviour.max_live_groups.is_some_and(|most| live >= most) {
        refusal = Some((ErrorType::OutOfMemory, "not enough memory left".into()));
    }

    let group = Group { layout: descriptor.layout, entries };
    let uses = group.uses().chain([(Kind::BindGroupLayout, group.layout)]).collect();
    Request { contents: Contents::Group(group), uses, refusal }
}

fn read_entry(state: &mut State, entry: &bc_bind_group_entry) -> Bound {
    let mut bound = Vec::new();
    if !entry.buffer.is_null() {
        let rest = state.size_and_usage(entry.buffer).0.saturating_sub(entry.offset);
        let size = if entry.size == BC_WHOLE_SIZE { rest } else { entry.size };
        if entry.size == 0 {
            state.violation("wgpuDeviceCreateBindGroup", "a size of 0 aborts wgpu-native");
        }
        bound.push(Bound::Buffer { buffer: entry.buffer, offset: entry.offset, size });
    }
    bound.extend((!entry.sampler.is_null()).then_some(Bound::Sampler(entry.sampler)));
    bound.extend((!entry.texture_view.is_null()).then_some(Bound::TextureView(entry.texture_view)));

    let mut link = entry.next_in_chain;
    while let Some(chain) = unsafe { link.as_ref() } {
        if chain.stype == BC_STYPE_BIND_GROUP_ENTRY_EXTRAS {
            let extras = unsafe { &*link.cast::<bc_bind_group_entry_extras>() };
            for (kind, first, count) in [
                (Kind::Buffer, extras.buffers, extras.buffer_count),
                (Kind::Sampler, extras.samplers, extras.sampler_count),
                (Kind::TextureView, extras.texture_views, extras.texture_view_count),
            ] {
                let objects = unsafe { read_array(first, count) };
                bound.extend((count > 0).then(|| Bound::Array(kind, objects.to_vec())));
            }
        }
        link = chain.next;
    }

    if bound.len() != 1 {
        let problem = format!("binding {} has {} resources", entry.binding, bound.len());
        state.violation("wgpuDeviceCreateBindGroup", problem);
    }
    bound.pop().unwrap_or(Bound::Array(Kind::Buffer, Vec::new()))
}
