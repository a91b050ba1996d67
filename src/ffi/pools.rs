//! Buffer pools.

use std::ffi::c_void;

use super::guard::{make, status};
use super::opaque::bc_cache;
use super::pointers::{bytes, growing, read_growing_or_default, write_growing};
use super::resources::bc_resource;
use crate::base::{Handle, bc_status};
use crate::pools::PoolOptions;
use crate::webgpu::bc_buffer_usage;

/// One large buffer that holds many allocations, and grows.
pub type bc_buffer_pool = u64;

/// What a buffer pool is for. Every size is a multiple of 4.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_pool_config {
    /// `sizeof(bc_pool_config)`.
    pub size: u32,
    /// Each allocation's offset is a multiple of this. By default it is what the device needs to
    /// bind an allocation under `usage`. A vertex stride makes each offset a whole base vertex.
    pub alignment: u32,
    /// `VERTEX | INDEX | STORAGE` by default. `COPY_SRC` and `COPY_DST` are always added.
    pub usage: bc_buffer_usage,
    /// The bytes that it starts with. 32 MiB by default.
    pub capacity: u64,
    /// It does not grow past this, nor past the device's largest buffer or, with the usage
    /// `STORAGE`, its largest storage binding. Set it to `capacity`, and the pool never moves to
    /// another buffer.
    pub max_capacity: u64,
}

growing!(bc_pool_config, usage);

/// A buffer pool's counters.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_pool_stats {
    /// `sizeof(bc_pool_stats)`.
    pub size: u32,
    /// The live allocations.
    pub allocations: u32,
    /// The bytes in the buffer.
    pub capacity: u64,
    /// The bytes that allocations take, with their padding. A released allocation counts until its
    /// frame is no longer in flight.
    pub used: u64,
    /// The longest run of free bytes. Far below `capacity - used`, the pool is fragmented: give
    /// short-lived data a pool of its own.
    pub largest_free: u64,
    /// How often it has grown. Each growth copies the buffer; a larger first `capacity` saves that.
    pub growths: u64,
}

growing!(bc_pool_stats, capacity);

/// Makes a buffer pool. `config` may be NULL. Releasing the pool ends all its allocations. It may
/// submit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_buffer_pool(
    cache: *mut bc_cache,
    config: *const bc_pool_config,
) -> bc_buffer_pool {
    make(cache, |cache| {
        let bc_pool_config { alignment, usage, capacity, max_capacity, .. } =
            read_growing_or_default(config)?;
        cache.pools.create(&cache.groups, PoolOptions { usage, alignment, capacity, max_capacity })
    })
    .0
}

/// Allocates `size` bytes, a multiple of 4, and queues `data` for them as `bc_upload_buffer` does.
/// If `data` is NULL they hold whatever was there. `bc_resource_slice` tells where they are. After
/// `bc_release` they are used again once that frame is no longer in flight.
///
/// A full pool moves to a larger buffer. Offsets and bytes stay, every group follows, and draws
/// that are already encoded stay right, later uploads included.
///
/// What a shader wrote to the old buffer after the move would be lost, so the call fails if it
/// needs a move while an open `bc_pass` can write to the pool. The cache cannot see commands that
/// you encode yourself: if those write to the pool, set its `max_capacity` to its `capacity`.
///
/// Array: `data[size]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_buffer_pool_allocate(
    cache: *mut bc_cache,
    pool: bc_buffer_pool,
    data: *const c_void,
    size: usize,
) -> bc_resource {
    make(cache, |cache| {
        let data = (!data.is_null()).then(|| bytes(data, size)).transpose()?;
        cache.allocate(Handle(pool), size as u64, data)
    })
    .0
}

/// The resource of a pool's whole buffer, to bind as one storage, vertex or index buffer. It is the
/// same handle for the life of the pool, follows its growth, and cannot be released or replaced.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_buffer_pool_buffer(
    cache: *mut bc_cache,
    pool: bc_buffer_pool,
) -> bc_resource {
    make(cache, |cache| cache.pools.whole(Handle(pool))).0
}

/// Reads a pool's counters into `stats`, whose `size` must be set. It visits every allocation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_buffer_pool_stats(
    cache: *const bc_cache,
    pool: bc_buffer_pool,
    stats: *mut bc_pool_stats,
) -> bc_status {
    status(cache, |cache| {
        let facts = cache.pools.facts(Handle(pool))?;
        write_growing(
            stats,
            bc_pool_stats {
                size: 0,
                allocations: facts.allocations,
                capacity: facts.capacity,
                used: facts.used(),
                largest_free: facts.largest_free(),
                growths: facts.growths,
            },
        )
    })
}
