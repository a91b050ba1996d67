//! Names: providing data for the variables of programs, and binding it.

use std::ffi::{c_char, c_void};

use super::draw_rows::{Rows, bc_draw};
use super::guard::{make, status};
use super::opaque::bc_cache;
use super::passes::{bc_pass, record};
use super::pointers::{MAX_ROWS, array, bytes};
use super::programs::{bc_program, spelling};
use super::resources::bc_resource;
use crate::base::{Handle, bc_status, ensure};
use crate::binder::{Instances, ObjectList, bc_reuse};
use crate::device::{ObjectKind, Raw};
use crate::webgpu::WGPUBindGroup;

/// Data under a name, with one value for each instance. It feeds every variable, in any program of
/// the cache, that has this name, a struct of this name or this alias.
pub type bc_name = u64;

/// The name that feeds a variable of a program, made at the first call. `name` is the variable's
/// own, its struct's or an alias; an unknown or ambiguous one is an error that lists the
/// candidates.
///
/// Every call for that variable gives the same handle, and must pass the same `reuse`. The name
/// outlives the program. A single `bc_release` ends it, with all its values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_name(
    cache: *mut bc_cache,
    program: bc_program,
    name: *const c_char,
    reuse: bc_reuse,
) -> bc_name {
    make(cache, |cache| cache.by_name()?.write().name(Handle(program), spelling(name)?, reuse)).0
}

/// Gives a uniform or an immediate its bytes for one instance, until they are provided again.
/// `size` is the variable's size in the shader, padding included. If the bytes have changed, the
/// next `bc_flush` uploads them. Draws that were already bound in a frame in flight keep the old
/// ones.
///
/// It also feeds an object array: a read-only storage array of run-time length whose name is
/// `BC_REUSE_PER_OBJECT`. Each object then gets one element, and `size` is the array's stride.
///
/// Array: `data[size]`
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
///
/// Array: `instances[count]`
/// Array: `data[count * size]`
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

/// Gives a variable its resource for one instance: a buffer, a range, a pool allocation, a texture
/// view or a sampler. A binding array takes a `bc_texture_table`. Draws follow the resource's
/// replacement, and fail after its release.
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

/// Provides a ready bind group, for one instance, in place of the whole group that holds the name's
/// variable. Its layout must equal `bc_program_group_layout`, and it is set with dynamic offsets of
/// 0.
///
/// If the cache made the group from handles, draws follow the replacement of those, and fail after
/// their release. Any other group stays as it is, and the cache holds a reference to it.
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

/// Removes the values of these cameras, materials or objects from every name with that `reuse`.
/// Their space is used again once this frame is no longer in flight. An instance that has no values
/// is no error.
///
/// Array: `instances[count]`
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

/// Sets the groups that a draw of this camera, material and object needs, unless the pass has them.
/// `program` may be a `bc_pipeline`, which is then set too; otherwise set the pipeline first.
///
/// It fails if a variable is used and has no value. For a `bc_pipeline` only its own entry points
/// count, and for a program all of them. An object array (see `bc_provide_bytes`) then holds only
/// this object, so draw one instance, from instance 0.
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

/// `bc_pass_bind` and a draw for each of `count` objects. `materials` has an ID for each, or is
/// NULL for material 0. `draws` has a draw for each, or a single one for all; leave their pipelines
/// and groups NULL. It stops at the first bad row; those before it are encoded.
///
/// This is fastest if the program has an object array (see `bc_provide_bytes`), which the shader
/// indexes with `instance_index`. No group is then set for an object, and neighbouring rows with
/// the same material and draw become one instanced draw. A row cannot ask for instances of its own.
///
/// Array: `materials[count]`
/// Array: `objects[count]`
/// Array: `draws[draw_count]`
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
