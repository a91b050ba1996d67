//! Names: providing data for the variables of programs, and binding it.

use std::ffi::{c_char, c_void};

use super::draw_rows::Rows;
use super::guard::{make, status};
use super::passes::record;
use super::pointers::{MAX_ROWS, array, bytes};
use super::programs::spelling;
use super::{bc_cache, bc_draw, bc_pass, bc_program, bc_resource};
use crate::base::{Handle, bc_status, ensure};
use crate::binder::{Instances, ObjectList, bc_reuse};
use crate::device::{ObjectKind, Raw};
use crate::webgpu::WGPUBindGroup;

/// Data under a name, with one value for each instance. It feeds every variable, in any program of
/// the cache, that has this name, a struct of this name or this alias.
pub type bc_name = u64;

/// The name that feeds a variable of a program, made at the first call. `name` is the variable's
/// own, its struct's or an alias; an unknown or ambiguous one is an error that lists the
/// candidates. Every call for that variable gives the same handle and needs the same `reuse`. The
/// name outlives the program; one `bc_release` ends it with all its values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_name(
    cache: *mut bc_cache,
    program: bc_program,
    name: *const c_char,
    reuse: bc_reuse,
) -> bc_name {
    make(cache, |cache| cache.by_name()?.write().name(Handle(program), spelling(name)?, reuse)).0
}

/// Gives a uniform or an immediate its bytes for one instance, until they are provided again. `size`
/// is the reflected size. They are uploaded by the next `bc_flush` if they differ, and draws that are
/// already bound in a frame in flight keep the old ones.
///
/// A per-object name on a read-only storage array of run-time length, an object array, takes one
/// element for each object. `size` is then the array's stride.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_provide_bytes(
    cache: *mut bc_cache,
    name: bc_name,
    instance: u64,
    data: *const c_void,
    size: usize,
) -> bc_status {
    bc_provide_bytes_list(cache, name, &instance, 1, data, size)
}

/// `bc_provide_bytes` for `count` instances. `data` has `size` bytes for each, without gaps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_provide_bytes_list(
    cache: *mut bc_cache,
    name: bc_name,
    instances: *const u64,
    count: usize,
    data: *const c_void,
    size: usize,
) -> bc_status {
    status(cache, |cache| {
        let instances = array(instances, count, MAX_ROWS, "the array of instances")?;
        let data = bytes(data, count.saturating_mul(size))?;
        cache.by_name()?.write().provide_bytes(cache.rooms(), Handle(name), instances, data, size)
    })
}

/// Gives a variable a buffer, range, allocation, texture view or sampler for one instance, or a
/// binding array its texture table. Draws follow the resource's replacement, and fail after its
/// release.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_provide_resource(
    cache: *mut bc_cache,
    name: bc_name,
    instance: u64,
    resource: bc_resource,
) -> bc_status {
    status(cache, |cache| {
        cache.by_name()?.provide_resource(cache.rooms(), Handle(name), instance, Handle(resource))
    })
}

/// Gives the whole group that holds the name's variable a ready bind group for one instance. Its
/// layout must equal `bc_program_group_layout`, and its dynamic offsets are 0.
///
/// A group that the cache made from handles stands for them: draws follow their replacement, and
/// fail after their release. Any other group is held by a reference, and stays as it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_provide_group(
    cache: *mut bc_cache,
    name: bc_name,
    instance: u64,
    group: WGPUBindGroup,
) -> bc_status {
    status(cache, |cache| {
        let group =
            cache.device.hold(ObjectKind::BindGroup, Raw::required(group, "bind group")?)?;
        cache.by_name()?.write().provide_group(&cache.groups, Handle(name), instance, group)
    })
}

/// Removes these cameras, materials or objects from every name of that policy. Their space is
/// reused after the frame ends. An instance that has no values is no error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_remove_instances(
    cache: *mut bc_cache,
    reuse: bc_reuse,
    instances: *const u64,
    count: usize,
) -> bc_status {
    status(cache, |cache| {
        cache
            .by_name()?
            .write()
            .remove_instances(reuse, array(instances, count, MAX_ROWS, "the array of instances")?)
    })
}

/// Sets those groups of a program that differ from what the pass has, for a draw of these three
/// instances. `program` may be a `bc_pipeline`, which is then set too; otherwise set the pipeline
/// first. It is a lookup. A variable that is used and has no value is an error: for a pipeline that
/// means by its own entry points, and for a program by any.
/// An object array has this object alone, at instance 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_bind(
    cache: *mut bc_cache,
    pass: bc_pass,
    program: bc_program,
    camera: u64,
    material: u64,
    object: u64,
) -> bc_status {
    let instances = Instances { camera, material, object };
    record(cache, pass, |cache, tracker| {
        cache.by_name()?.bind(cache.rooms(), tracker, Handle(program), instances)
    })
}

/// `bc_pass_bind` and a draw for each of `count` objects. `materials` has one ID for each, or is
/// NULL for material 0. `draws` has one draw for each, or a `draw_count` of 1 for all; leave their
/// pipelines and groups NULL. It stops at the first bad draw; those before it are encoded.
///
/// With an object array, `instance_index` finds each row's object, no group is set for an object,
/// and neighbouring rows with the same material and draw become one instanced draw. A row then
/// cannot ask for instances of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_draw_objects(
    cache: *mut bc_cache,
    pass: bc_pass,
    program: bc_program,
    camera: u64,
    materials: *const u64,
    objects: *const u64,
    count: usize,
    draws: *const bc_draw,
    draw_count: usize,
) -> bc_status {
    record(cache, pass, |cache, tracker| {
        let objects = array(objects, count, MAX_ROWS, "the array of objects")?;
        let materials = array(
            materials,
            if materials.is_null() { 0 } else { count },
            MAX_ROWS,
            "the array of materials",
        )?;
        ensure!(
            draw_count == 1 || draw_count == count,
            BC_ERROR_INVALID_ARGUMENT,
            "expected 1 or {count} draws, got {draw_count}"
        );
        cache.by_name()?.draw(
            cache.rooms(),
            tracker,
            Handle(program),
            ObjectList { camera, materials, objects },
            &Rows::new(draws, draw_count)?,
        )
    })
}
