//! Programs: WGSL with its layouts, pipelines and hot reload.
//! Without the `reflect` feature no program can be made.

use std::ffi::{c_char, c_void};

use super::guard::{make, make_alone, status, text};
use super::opaque::bc_cache;
use super::pointers::{array, growing, label, output, required, string, write_growing};
use super::resources::bc_layout;
use crate::base::{BC_LOG_LEVEL_WARNING, Handle, Log, Result, bc_status, error};
use crate::binder::PipelineForm;
use crate::device::Raw;
use crate::reflect::{MAX_FILE_BYTES, bc_override, describe};
use crate::webgpu::*;

const MAX_NAME_BYTES: usize = 1024;
const MAX_PATH_BYTES: usize = 32 << 10;

/// A WGSL shader with the layouts that reflection finds in it. The handle stays through reloads.
pub type bc_program = u64;
/// A render or compute pipeline that follows its program's reloads, and ends with the program.
pub type bc_pipeline = u64;

/// Where a member of a variable lies, in bytes.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct bc_member_info {
    /// `sizeof(bc_member_info)`. Set it before the call.
    pub size: u32,
    /// From the start of the variable.
    pub offset: u64,
    /// Its size, without the padding after it.
    pub bytes: u64,
}
growing!(bc_member_info, offset, padded);

unsafe fn source<'a>(first: *const c_char, length: usize) -> Result<&'a [u8]> {
    match length {
        usize::MAX => string(first, MAX_FILE_BYTES, "the source"),
        _ => array(first.cast(), length, MAX_FILE_BYTES, "the source"),
    }
}

/// What errors call a source that is not a file.
unsafe fn source_label(first: *const c_char) -> Result<String> {
    label(first).map(|label| if label.is_empty() { "wgsl".into() } else { label.into() })
}

unsafe fn utf_8<'a>(first: *const c_char, max: usize, what: &str) -> Result<&'a str> {
    str::from_utf8(string(first, max, what)?)
        .map_err(|cause| error!(BC_ERROR_INVALID_ARGUMENT, "{what} is not UTF-8: {cause}"))
}

pub(super) unsafe fn spelling<'a>(first: *const c_char) -> Result<&'a str> {
    utf_8(first, MAX_NAME_BYTES, "the name")
}

/// The groups, types and entry points of a shader, as JSON. The arguments are those of
/// `bc_create_program`. It needs no cache and no device, so it refuses only a source that it cannot
/// read or that no device would take.
///
/// Array: `wgsl[length]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_reflect(
    wgsl: *const c_char,
    length: usize,
    label: *const c_char,
) -> *const c_char {
    make_alone(|| describe(&source_label(label)?, source(wgsl, length)?).map(text))
}

/// Makes a program from `length` bytes of WGSL, or from a C string if `length` is `BC_STRLEN`. The
/// bytes may be UTF-8, UTF-16, UTF-32 or Windows-1252, up to 1 MiB as UTF-8.
///
/// The device decides whether the source is valid. An error in it is reported as
/// `label:line:column: message`.
///
/// Array: `wgsl[length]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_program(
    cache: *mut bc_cache,
    wgsl: *const c_char,
    length: usize,
    label: *const c_char,
) -> bc_program {
    make(cache, |cache| {
        cache.by_name()?.create(cache.rooms(), &source_label(label)?, source(wgsl, length)?)
    })
    .0
}

/// `bc_create_program` for a file, which `bc_program_refresh` can then watch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_program_from_file(
    cache: *mut bc_cache,
    path: *const c_char,
) -> bc_program {
    make(cache, |cache| {
        cache.by_name()?.create_from_file(cache.rooms(), utf_8(path, MAX_PATH_BYTES, "the path")?)
    })
    .0
}

/// Gives a program new source. Its pipelines are rebuilt, and names, aliases, overrides and
/// provided data stay. If the source or any pipeline fails, the program goes on as it was.
///
/// Array: `wgsl[length]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_program_reload(
    cache: *mut bc_cache,
    program: bc_program,
    wgsl: *const c_char,
    length: usize,
) -> bc_status {
    status(cache, |cache| {
        cache.by_name()?.reload(cache.rooms(), Handle(program), source(wgsl, length)?)
    })
}

/// Reads the program's file, and reloads if its contents have changed. Contents that fail to load
/// give an error once, not at every call. On success `reloaded`, which may be NULL, gets 1 or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_program_refresh(
    cache: *mut bc_cache,
    program: bc_program,
    reloaded: *mut u32,
) -> bc_status {
    status(cache, |cache| {
        let reloaded = if reloaded.is_null() { &mut 0 } else { output(reloaded, "reloaded")? };
        cache
            .by_name()?
            .refresh(cache.rooms(), Handle(program))
            .map(|changed| *reloaded = changed.into())
    })
}

/// Lets `alias` stand, in this program, for the variable that `name` finds. Use it where shaders
/// call the same data by different names, or different data by one name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_program_alias(
    cache: *mut bc_cache,
    program: bc_program,
    name: *const c_char,
    alias: *const c_char,
) -> bc_status {
    status(cache, |cache| {
        cache.by_name()?.add_alias(Handle(program), spelling(name)?, spelling(alias)?)
    })
}

/// Corrects the layout that reflection inferred for a variable, and rebuilds the program as a
/// reload does. `flags` replace the variable's earlier overrides, so 0 removes them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_program_override(
    cache: *mut bc_cache,
    program: bc_program,
    name: *const c_char,
    flags: bc_override,
) -> bc_status {
    status(cache, |cache| {
        cache.by_name()?.set_override(cache.rooms(), Handle(program), spelling(name)?, flags)
    })
}

/// Sets `index` to the index at which the group that holds a variable is set on a pass. That is the
/// shader's own number, unless the shader has a group above 3: then all are renumbered from 0.
/// `program` may be a `bc_pipeline`, as in `bc_program_group_layout`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_program_group_index(
    cache: *mut bc_cache,
    program: bc_program,
    name: *const c_char,
    index: *mut u32,
) -> bc_status {
    status(cache, |cache| {
        let index = output(index, "the index")?;
        cache
            .by_name()?
            .read()
            .group(Handle(program), spelling(name)?)
            .map(|group| *index = group.0)
    })
}

/// The layout of the group that holds a variable, for `bc_get_bind_group`. It needs no release: it
/// lasts until the program ends, or a reload or an override changes that group.
///
/// `program` may be a `bc_pipeline`. It must be one if no single layout serves all entry points of
/// the file, as when two of them give one binding different types.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_program_group_layout(
    cache: *mut bc_cache,
    program: bc_program,
    name: *const c_char,
) -> bc_layout {
    make(cache, |cache| cache.by_name()?.read().group(Handle(program), spelling(name)?)?.1).0
}

/// The program's shader module, for a pipeline that the engine makes itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_program_module(
    cache: *mut bc_cache,
    program: bc_program,
) -> WGPUShaderModule {
    make(cache, |cache| cache.by_name()?.read().module(Handle(program)).map(Raw::as_ptr))
}

/// The program's pipeline layout, for a pipeline that the engine makes itself. `program` may be a
/// `bc_pipeline`, as in `bc_program_group_layout`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_program_pipeline_layout(
    cache: *mut bc_cache,
    program: bc_program,
) -> WGPUPipelineLayout {
    make(cache, |cache| cache.by_name()?.read().pipeline_layout(Handle(program)).map(Raw::as_ptr))
}

/// What `bc_reflect` gives, for the program as it is now, with its aliases and overrides.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_program_json(
    cache: *mut bc_cache,
    program: bc_program,
) -> *const c_char {
    make(cache, |cache| cache.by_name()?.read().json(Handle(program)).map(text))
}

/// Tells where a member of a buffer or an immediate lies on this device, so that you need not work
/// out WGSL's padding. Set the `size` of `member` first. Ask again after a reload.
///
/// The path is a name, followed by members and indices: `scene.lights[2].color`. The name alone
/// gives the whole variable. An array of run-time length counts as one element.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_program_member(
    cache: *mut bc_cache,
    program: bc_program,
    member_path: *const c_char,
    member: *mut bc_member_info,
) -> bc_status {
    status(cache, |cache| {
        let path = utf_8(member_path, MAX_PATH_BYTES, "the member's path")?;
        let (offset, bytes) = cache.by_name()?.read().member(Handle(program), path)?;
        write_growing(member, bc_member_info { offset, bytes, ..Default::default() })
    })
}

/// Makes a render pipeline of a program. It binds only what its own entry points use. Leave the
/// descriptor's layout and modules NULL: they are ignored, and a module gets a warning in the log.
/// A chain that bindcache does not know is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_program_render_pipeline(
    cache: *mut bc_cache,
    program: bc_program,
    descriptor: *const bc_render_pipeline_descriptor,
) -> bc_pipeline {
    bc_create_split_render_pipeline(cache, program, program, descriptor)
}

/// `bc_create_program_render_pipeline` for stages in separate files. Its layout is the union of
/// theirs, and a binding on which they disagree is an error that names both places. It follows a
/// reload of either program, and ends with either.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_split_render_pipeline(
    cache: *mut bc_cache,
    vertex_program: bc_program,
    fragment_program: bc_program,
    descriptor: *const bc_render_pipeline_descriptor,
) -> bc_pipeline {
    make(cache, |cache| {
        let mut descriptor = *required(descriptor, "the descriptor")?;
        let label = read_label(descriptor.label)?;
        let fragment = read_optional(descriptor.fragment, "fragment states")?;
        let modules = [Some(descriptor.vertex.module), fragment.map(|state| state.module)];
        warn_of_modules(&cache.device.log, &label, modules.into_iter().flatten());
        let programs = [vertex_program, fragment_program].map(Handle);
        cache.by_name()?.create_pipeline(cache.rooms(), programs, &label, |module| {
            let module = module.as_ptr();
            let fragment = fragment.map(|&state| bc_fragment_state { module, ..state });
            descriptor.vertex.module = module;
            descriptor.fragment = fragment.as_ref().map_or(std::ptr::null(), |state| state);
            Ok(PipelineForm::Render(
                read_render_pipeline(&descriptor, cache.device.offers())?.known()?.into(),
            ))
        })
    })
    .0
}

/// `bc_create_program_render_pipeline` for a compute pipeline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_program_compute_pipeline(
    cache: *mut bc_cache,
    program: bc_program,
    descriptor: *const bc_compute_pipeline_descriptor,
) -> bc_pipeline {
    make(cache, |cache| {
        let mut descriptor = *required(descriptor, "the descriptor")?;
        let label = read_label(descriptor.label)?;
        warn_of_modules(&cache.device.log, &label, [descriptor.compute.module]);
        cache.by_name()?.create_pipeline(cache.rooms(), [Handle(program); 2], &label, |module| {
            descriptor.compute.module = module.as_ptr();
            Ok(PipelineForm::Compute(
                read_compute_pipeline(&descriptor, cache.device.offers())?.known()?.into(),
            ))
        })
    })
    .0
}

fn warn_of_modules(log: &Log, label: &str, modules: impl IntoIterator<Item = WGPUShaderModule>) {
    if modules.into_iter().any(|module| !module.is_null()) {
        let message = format!(
            "the descriptor of pipeline {label:?} has a shader module, which is ignored for the \
             program's own; bc_create_split_render_pipeline takes stages from separate files"
        );
        log.push(BC_LOG_LEVEL_WARNING, message);
    }
}

/// The `WGPURenderPipeline` or `WGPUComputePipeline` that is behind the handle now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pipeline_object(
    cache: *mut bc_cache,
    pipeline: bc_pipeline,
) -> *mut c_void {
    make(cache, |cache| Ok(cache.by_name()?.read().pipeline(Handle(pipeline))?.raw().as_ptr()))
}
