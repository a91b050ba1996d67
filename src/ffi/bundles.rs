//! Bundles: lists of draws that are recorded once, and again only where something changes.

use std::ffi::c_char;

use super::bindings::bc_binding;
use super::guard::{make, status};
use super::opaque::bc_cache;
use super::passes::bc_pass;
use super::pointers::{self, GrowingRows, MAX_ROWS, array, growing, read_growing};
use super::programs::bc_program;
use super::resources::bc_resource;
use crate::base::{Handle, Result, bc_status};
use crate::binder::{Draw, MAX_BUNDLE_ROWS, Row, RowGroups, read_attachments};
use crate::cache::Cache;
use crate::device::{ObjectKind, Raw};
use crate::webgpu::*;

/// A list of draws by handles. The cache keeps it as WebGPU render bundles, in chunks of 256 rows,
/// and records a chunk again when anything in it has changed, so it is never stale.
pub type bc_bundle = u64;

/// The attachments of the passes that a bundle is executed on, and of its rows' pipelines.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_bundle_config {
    /// `sizeof(bc_bundle_config)`.
    pub size: u32,
    /// The format of the colour target in each slot. By default a slot has no target.
    pub color_formats: [bc_texture_format; 8],
    /// By default there is no depth or stencil target.
    pub depth_stencil_format: bc_texture_format,
    /// 1 by default.
    pub sample_count: u32,
    /// Not 0: no row writes depth, so the pass's depth may be read-only.
    pub depth_read_only: u32,
    /// Not 0: no row writes stencil, so the pass's stencil may be read-only.
    pub stencil_read_only: u32,
    /// May be NULL.
    pub label: *const c_char,
}

growing!(bc_bundle_config, label);

/// One draw of a bundle. It takes nothing over from the pass or from the row before it, so it names
/// all that its pipeline needs. Its groups come either from `bindings` or from `program`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_bundle_row {
    /// `sizeof(bc_bundle_row)`. In a list, the first row's `size` is the stride of the whole array.
    pub size: u32,
    /// The number of vertices, or of indices. A row with none draws nothing and needs nothing.
    pub count: u32,
    /// The number of instances, where 0 means 1.
    pub instance_count: u32,
    /// The first vertex, or the first index.
    pub first: u32,
    /// Added to each index.
    pub base_vertex: i32,
    /// The number of the first instance.
    pub first_instance: u32,
    /// The format of the indices. By default the draw is not indexed.
    pub index_format: bc_index_format,
    /// How many of `offsets` each of `bindings` takes.
    pub offset_counts: [u8; 4],
    /// The dynamic offsets of group 0, then those of group 1, and so on.
    pub offsets: [u32; 8],
    /// A buffer, a range or a pool allocation.
    pub index_buffer: bc_resource,
    /// For each slot, a buffer, a range or a pool allocation.
    pub vertex_buffers: [bc_resource; 4],
    /// For each group index, a retained binding or a texture table.
    pub bindings: [bc_binding; 4],
    /// A program or a `bc_pipeline`, whose groups are set as by `bc_pass_bind`.
    pub program: bc_program,
    /// With `program`: the camera's ID.
    pub camera: u64,
    /// With `program`: the material's ID.
    pub material: u64,
    /// With `program`: the object's ID.
    pub object: u64,
    /// The pipeline, which the row holds a reference to. NULL if `program` is a `bc_pipeline`.
    pub pipeline: WGPURenderPipeline,
}

growing!(bc_bundle_row, index_buffer);

/// Makes a bundle with no rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_bundle(
    cache: *mut bc_cache,
    config: *const bc_bundle_config,
) -> bc_bundle {
    make(cache, |cache| {
        let config = read_growing(config)?;
        let attachments = read_attachments(
            cache.device.offers(),
            &config.color_formats,
            config.depth_stencil_format,
            config.sample_count,
            [config.depth_read_only != 0, config.stencil_read_only != 0],
        )?;
        cache.bundles.create(&pointers::label(config.label)?, attachments)
    })
    .0
}

fn read_row(cache: &Cache, row: bc_bundle_row) -> Result<Row> {
    let instances = [row.camera, row.material, row.object];
    let hold = |pipeline| cache.device.hold(ObjectKind::RenderPipeline, pipeline);
    Ok(Row {
        draw: Draw {
            pipeline: None,
            groups: [None; 4],
            offset_counts: row.offset_counts,
            offsets: row.offsets,
            vertex_buffers: row.vertex_buffers.map(Handle),
            index_buffer: Handle(row.index_buffer),
            index_format: row.index_format,
            count: row.count,
            instance_count: row.instance_count.max(1),
            first: row.first,
            base_vertex: row.base_vertex,
            first_instance: row.first_instance,
        },
        pipeline: Raw::new(row.pipeline).map(hold).transpose()?,
        groups: RowGroups::new(row.bindings.map(Handle), Handle(row.program), instances)?,
        is_hidden: false,
    })
}

/// Replaces `count` rows from `first_row` on, and adds those that go past the end. To append, pass
/// the present number of rows as `first_row`; a larger one is an error.
///
/// A hidden row stays hidden, and a row that is set to what it already is needs no new recording.
/// All bundles together can have 2,097,152 rows.
///
/// Array: `rows[count]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_bundle_set_rows(
    cache: *mut bc_cache,
    bundle: bc_bundle,
    first_row: u32,
    rows: *const bc_bundle_row,
    count: usize,
) -> bc_status {
    status(cache, |cache| {
        let rows = GrowingRows::new(rows, count, MAX_BUNDLE_ROWS)?;
        let rows = rows.iter();
        cache.bundles.set_rows(
            Handle(bundle),
            first_row as usize,
            rows.map(|row| read_row(cache, row?)),
        )
    })
}

/// Shows the rows with these numbers if `shown` is not 0, and otherwise hides them. A hidden row
/// keeps its place, but draws nothing and uses nothing, so what it names may be released.
///
/// Array: `numbers[count]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_bundle_show(
    cache: *mut bc_cache,
    bundle: bc_bundle,
    numbers: *const u32,
    count: usize,
    shown: u32,
) -> bc_status {
    status(cache, |cache| {
        let numbers = array(numbers, count, MAX_ROWS, "the array of numbers")?;
        cache.bundles.show(Handle(bundle), numbers, shown != 0)
    })
}

/// Removes every row from `first_row` on, if there are any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_bundle_truncate(
    cache: *mut bc_cache,
    bundle: bc_bundle,
    first_row: u32,
) -> bc_status {
    status(cache, |cache| cache.bundles.truncate(Handle(bundle), first_row as usize))
}

/// Draws a bundle's rows, in order, on a render pass of the engine's or of the cache's own. All
/// that the rows use counts as used. If a row is bad, the error names it and no row is drawn.
/// Afterwards no pipeline, group or buffer is set on the pass; you need not call
/// `bc_pass_invalidate`.
///
/// Unlike a draw bound with `bc_pass_bind`, a row does not keep the bytes that its names have now.
/// It shows those that were flushed last before the pass is submitted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_execute_bundle(
    cache: *mut bc_cache,
    pass: bc_pass,
    bundle: bc_bundle,
) -> bc_status {
    status(cache, |cache| {
        cache.bundles.execute(cache.recorder(), &cache.passes, Handle(pass), Handle(bundle))
    })
}
