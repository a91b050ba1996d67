//! Texture tables.

use super::guard::{make, status};
use super::opaque::bc_cache;
use super::pointers::{growing, optional_output, output, read_growing_or_default, write_growing};
use super::resources::bc_resource;
use crate::base::{Handle, bc_status};
use crate::pools::{TableFacts, TableOptions};
use crate::webgpu::{WGPUBindGroup, WGPUBindGroupLayout, bc_texture_view_dimension};

/// Texture views at dense indices, behind one bind group. The group has one binding, number 0, for
/// all stages: a `binding_array` of `texture_2d<f32>` or of `texture_cube<f32>`.
pub type bc_texture_table = u64;

/// What a texture table holds.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_table_config {
    /// `sizeof(bc_table_config)`.
    pub size: u32,
    /// 2D, which is the default, or cube.
    pub dimension: bc_texture_view_dimension,
    /// The slots that it starts with. 256 by default.
    pub capacity: u32,
    /// It does not grow past this, nor past `bc_device_info.max_texture_table`.
    pub max_capacity: u32,
}

growing!(bc_table_config);

/// A texture table's counters.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_table_stats {
    /// `sizeof(bc_table_stats)`.
    pub size: u32,
    /// The length of the binding array.
    pub capacity: u32,
    /// The slots that were added and not removed.
    pub used: u64,
    /// How often the group was built. If this rises by more than one a frame, ask for the group once
    /// a frame and share it.
    pub rebuilds: u64,
}

growing!(bc_table_stats, used);

fn view_or_none(view: bc_resource) -> Option<Handle> {
    (view != 0).then_some(Handle(view))
}

/// Makes a texture table. `config` may be NULL. It fails on a device without binding arrays, where
/// `bc_device_info.max_texture_table` is 0; texture batches work there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_texture_table(
    cache: *mut bc_cache,
    config: *const bc_table_config,
) -> bc_texture_table {
    make(cache, |cache| {
        let bc_table_config { dimension, capacity, max_capacity, .. } =
            read_growing_or_default(config)?;
        cache.tables.create(TableOptions { dimension, capacity, max_capacity })
    })
    .0
}

/// Puts a filterable texture view in the lowest free slot, and sets `index`. A full table doubles.
///
/// `view` may be 0, to have an index for a texture that is still loading. The slot follows the
/// view's replacement. It shows white while it has no view, or after its view is released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_texture_table_add(
    cache: *mut bc_cache,
    table: bc_texture_table,
    view: bc_resource,
    index: *mut u32,
) -> bc_status {
    status(cache, |cache| {
        let index = output(index, "the place for the index")?;
        cache.tables.add(&cache.groups, Handle(table), view_or_none(view)).map(|new| *index = new)
    })
}

/// Puts another view, or 0 for none, in a slot that was added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_texture_table_set(
    cache: *mut bc_cache,
    table: bc_texture_table,
    index: u32,
    view: bc_resource,
) -> bc_status {
    status(cache, |cache| cache.tables.set(&cache.groups, Handle(table), index, view_or_none(view)))
}

/// Frees a slot. Its index is given out again once this frame is no longer in flight. The view is
/// not released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_texture_table_remove(
    cache: *mut bc_cache,
    table: bc_texture_table,
    index: u32,
) -> bc_status {
    status(cache, |cache| cache.tables.remove(Handle(table), index))
}

/// The table's bind group, which shows the slots as they are now. It is built anew if anything has
/// changed. This is a lookup, but it takes a lock, so ask once for each frame or pass.
///
/// `capacity` gets the length of the group's binding array, and `layout` its layout, which is
/// borrowed. Either may be NULL. They change only when the table grows; then make your pipelines
/// again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_texture_table_group(
    cache: *mut bc_cache,
    table: bc_texture_table,
    capacity: *mut u32,
    layout: *mut WGPUBindGroupLayout,
) -> WGPUBindGroup {
    make(cache, |cache| {
        let capacity = optional_output(capacity, "the place for the capacity")?;
        let layout = optional_output(layout, "the place for the layout")?;
        let found = cache.tables.group(&cache.groups, &cache.placeholders, Handle(table))?;
        capacity.into_iter().for_each(|capacity| *capacity = found.entry.array_size);
        layout.into_iter().for_each(|layout| *layout = found.layout.as_ptr());
        Ok(found.group.as_ptr())
    })
}

/// Reads a table's counters into `stats`, whose `size` must be set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_texture_table_stats(
    cache: *const bc_cache,
    table: bc_texture_table,
    stats: *mut bc_table_stats,
) -> bc_status {
    status(cache, |cache| {
        let TableFacts { capacity, rebuilds, taken } = cache.tables.facts(Handle(table))?;
        write_growing(
            stats,
            bc_table_stats { size: 0, capacity, used: taken.len() as u64, rebuilds },
        )
    })
}
