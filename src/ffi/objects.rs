//! Layouts, modules, samplers and pipelines, each cached by its descriptor.

use std::ffi::c_void;

use super::guard::{make, status};
use super::opaque::bc_cache;
use super::pointers::{growing, required, write_growing};
use crate::base::{Error, Result, bc_status};
use crate::cache::Cache;
use crate::device::{ObjectKind, Translated, Verbatim};
use crate::objects::Form;
use crate::webgpu::*;

/// A descriptor of an object that is cached by its form.
trait Descriptor: Translated {
    type Form: Form;
    const READ: unsafe fn(&Self, &Offers) -> Result<Read<Self::Form>>;
    fn verbatim(&self) -> Verbatim<'_>;
}

/// The object of a descriptor: the cached one of its form, or if the form cannot say all that the
/// descriptor does, a new one.
unsafe fn object_of<D: Descriptor>(cache: &Cache, descriptor: &D) -> Result<Raw> {
    let (objects, verbatim) = (&cache.objects, descriptor.verbatim());
    let label = read_label(verbatim.label())?;
    let read = D::READ(descriptor, cache.device.offers());
    let object = read.and_then(|Read { form, unknown_chain, .. }| match unknown_chain {
        None => objects.get(&label, &form),
        Some(stype) => objects
            .add_uncached(&label, &form, stype, || cache.device.create_verbatim(&label, verbatim))
            .map_err(|error| error.at(format_args!("chained sType {stype:#x}"))),
    });
    object.map(|object| object.raw()).map_err(|error| named::<D>(&label, error))
}

#[cold]
fn named<D: Descriptor>(label: &str, error: Error) -> Error {
    error.at(format_args!("{} {label:?}", D::Form::KIND.name()))
}

unsafe fn get<D: Descriptor>(cache: *mut bc_cache, descriptor: *const D) -> *mut c_void {
    make(cache, |cache| {
        cache.device.offers().check_creation()?;
        object_of(cache, required(descriptor, "the descriptor")?).map(Raw::as_ptr)
    })
}

/// As [`get`], for a descriptor of the header that the library implements.
unsafe fn request<D: Descriptor>(cache: *mut bc_cache, descriptor: *const D) -> *mut c_void {
    if cache.as_ref().is_none_or(|it| it.cache.device.offers().generation != BC_GENERATION_2025) {
        return get(cache, descriptor);
    }
    make(cache, |cache| {
        // Every descriptor begins as this one does.
        let label =
            required(descriptor.cast::<bc_shader_module_descriptor>(), "the descriptor")?.label;
        let mut object = None;
        let raised = D::raise(descriptor, &mut |stable| {
            object = Some(object_of(cache, &*stable));
            Ok(())
        });
        match raised {
            Ok(()) => object.expect("the descriptor was raised").map(Raw::as_ptr),
            Err(error) => Err(named::<D>(&read_label(label)?, error)),
        }
    })
}

/// The bind group layout of a descriptor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_bind_group_layout(
    cache: *mut bc_cache,
    descriptor: *const bc_bind_group_layout_descriptor,
) -> WGPUBindGroupLayout {
    get(cache, descriptor)
}

/// The pipeline layout of a descriptor. A NULL among its layouts is a group that is not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_pipeline_layout(
    cache: *mut bc_cache,
    descriptor: *const bc_pipeline_layout_descriptor,
) -> WGPUPipelineLayout {
    get(cache, descriptor)
}

/// The shader module of a descriptor whose chain has a `bc_shader_source_wgsl`, a
/// `bc_shader_source_spirv` or a `bc_shader_source_glsl`, of at most 16 MiB. A hit compares all of
/// the source.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_shader_module(
    cache: *mut bc_cache,
    descriptor: *const bc_shader_module_descriptor,
) -> WGPUShaderModule {
    get(cache, descriptor)
}

/// The sampler of a descriptor. A zeroed one gives a nearest, clamping sampler of mip level 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_sampler(
    cache: *mut bc_cache,
    descriptor: *const bc_sampler_descriptor,
) -> WGPUSampler {
    get(cache, descriptor)
}

/// The render pipeline of a descriptor. A zeroed `primitive` or `multisample` is the default one,
/// but a target's `write_mask` of 0 writes nothing, as in WebGPU.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_render_pipeline(
    cache: *mut bc_cache,
    descriptor: *const bc_render_pipeline_descriptor,
) -> WGPURenderPipeline {
    get(cache, descriptor)
}

/// The compute pipeline of a descriptor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_compute_pipeline(
    cache: *mut bc_cache,
    descriptor: *const bc_compute_pipeline_descriptor,
) -> WGPUComputePipeline {
    get(cache, descriptor)
}

/// The layout of a group of a render or compute pipeline that this cache returned. It is the same
/// object for as long as the pipeline is cached. If the pipeline has no explicit layout, groups
/// made with the result fit that pipeline alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_pipeline_group_layout(
    cache: *mut bc_cache,
    pipeline: *mut c_void,
    group: u32,
) -> WGPUBindGroupLayout {
    make(cache, |cache| {
        let layout =
            cache.objects.pipeline_group_layout(Raw::required(pipeline, "pipeline")?, group);
        Ok(layout?.raw().as_ptr())
    })
}

/// Drops a WebGPU object from the caches that go by descriptor. Every object and bind group that
/// was requested with it goes too, and in turn all that was requested with those. What was already
/// returned stays valid while its frame is in flight.
///
/// An object that the cache does not hold is no error, and is not touched. Handles are not
/// affected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_forget(cache: *mut bc_cache, webgpu_object: *mut c_void) -> bc_status {
    status(cache, |cache| Raw::required(webgpu_object, "object").map(|object| cache.forget(object)))
}

/// A kind of object that is cached by descriptor. Bind groups are counted by `bc_stats`.
pub type bc_object_kind = u32;
/// Those of `bc_get_bind_group_layout` and `bc_create_layout`.
pub const BC_OBJECT_KIND_BIND_GROUP_LAYOUT: bc_object_kind = 1;
/// Those of `bc_get_pipeline_layout`.
pub const BC_OBJECT_KIND_PIPELINE_LAYOUT: bc_object_kind = 2;
/// Those of `bc_get_shader_module`.
pub const BC_OBJECT_KIND_SHADER_MODULE: bc_object_kind = 3;
/// Those of `bc_get_sampler`.
pub const BC_OBJECT_KIND_SAMPLER: bc_object_kind = 4;
/// Those of `bc_get_render_pipeline`.
pub const BC_OBJECT_KIND_RENDER_PIPELINE: bc_object_kind = 5;
/// Those of `bc_get_compute_pipeline`.
pub const BC_OBJECT_KIND_COMPUTE_PIPELINE: bc_object_kind = 6;

/// The counters of one kind of object, since the cache was made.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct bc_object_counters {
    /// `sizeof(bc_object_counters)`.
    pub size: u32,
    /// The objects that requests can find now.
    pub live: u32,
    /// The requests that found one.
    pub total_hits: u64,
    /// The objects made and cached. If it only grows, some field differs in each request.
    pub total_created: u64,
    /// The objects that were made but not cached, because their descriptor had an unknown chain.
    pub total_uncached: u64,
    /// The objects evicted to meet the budget. If as many are made again, raise it in `bc_config`.
    pub total_evicted: u64,
    /// The objects dropped by `bc_forget`, or along with an object that was not cached.
    pub total_forgotten: u64,
}

growing!(bc_object_counters, total_hits);

/// Reads the counters of one kind of object into `counters`, whose `size` must be set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_object_stats(
    cache: *const bc_cache,
    kind: bc_object_kind,
    counters: *mut bc_object_counters,
) -> bc_status {
    use ObjectKind::*;
    let kinds =
        [BindGroupLayout, PipelineLayout, ShaderModule, Sampler, RenderPipeline, ComputePipeline];
    status(cache, |cache| {
        let kind = read_enum(kind, 1..=BC_OBJECT_KIND_COMPUTE_PIPELINE, "a bc_object_kind")?;
        let now = cache.objects.counters(kinds[kind as usize - 1])?;
        let now = bc_object_counters {
            size: 0,
            live: now.live as u32,
            total_hits: now.hits,
            total_created: now.created,
            total_uncached: now.uncached,
            total_evicted: now.evicted,
            total_forgotten: now.forgotten,
        };
        write_growing(counters, now)
    })
}

/// Exports the calls that `bindcache_webgpu.h` declares with the types of `webgpu.h`. cbindgen does
/// not look into macros, so these stay out of `bindcache.h`.
macro_rules! descriptors {
    ($($request:ident($descriptor:ty) = $read:ident -> $form:ty, $kind:ident;)*) => {$(
        impl Descriptor for $descriptor {
            type Form = $form;
            const READ: unsafe fn(&Self, &Offers) -> Result<Read<$form>> = $read;

            fn verbatim(&self) -> Verbatim<'_> {
                Verbatim::$kind(self)
            }
        }

        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $request(cache: *mut bc_cache, descriptor: *const $descriptor) -> *mut c_void {
            request(cache, descriptor)
        }
    )*};
}

descriptors! {
    bc_request_bind_group_layout(bc_bind_group_layout_descriptor) =
        read_layout_entries -> LayoutEntries, BindGroupLayout;
    bc_request_pipeline_layout(bc_pipeline_layout_descriptor) =
        read_pipeline_layout -> PipelineLayoutForm, PipelineLayout;
    bc_request_shader_module(bc_shader_module_descriptor) = read_shader -> ShaderForm, ShaderModule;
    bc_request_sampler(bc_sampler_descriptor) = read_sampler -> SamplerForm, Sampler;
    bc_request_render_pipeline(bc_render_pipeline_descriptor) =
        read_render_pipeline -> RenderPipelineForm, RenderPipeline;
    bc_request_compute_pipeline(bc_compute_pipeline_descriptor) =
        read_compute_pipeline -> ComputePipelineForm, ComputePipeline;
}

/// Fails unless the cache's library is of this generation. `bindcache_webgpu.h` calls it with that
/// of the program's `webgpu.h`.
/// cbindgen:ignore
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_check_generation(
    cache: *const bc_cache,
    header: bc_generation,
) -> bc_status {
    status(cache, |cache| cache.device.offers().check_header(header))
}
