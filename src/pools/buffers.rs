//! Buffer pools: many allocations in one buffer, which grows.
//!
//! The buffer is a resource and each allocation a range of it, so growth is a replacement that every
//! group follows. A released allocation keeps its bytes while its frame is in flight, because a
//! draw that is not yet submitted may read them.

use std::ops::Range;
use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};

use super::limits::MAX_POOLS;
use super::space::Space;
use crate::base::{Handle, Kind, Result, Settings, ensure};
use crate::device::{COPY_ALIGNMENT, Device, Limits, Object};
use crate::frames::{Clock, Resting, Table, Writes};
use crate::groups::{Groups, Owner};
use crate::webgpu::*;

const POOL: &[Kind] = &[Kind::BufferPool];
const LABEL: &str = "bindcache buffer pool";
const DEFAULT_CAPACITY: u64 = 32 << 20;
const MESH_USAGE: bc_buffer_usage =
    BC_BUFFER_USAGE_VERTEX | BC_BUFFER_USAGE_INDEX | BC_BUFFER_USAGE_STORAGE;
const COPY_USAGE: bc_buffer_usage = BC_BUFFER_USAGE_COPY_SRC | BC_BUFFER_USAGE_COPY_DST;

/// What a pool is asked to be. Zero means the default.
#[derive(Clone, Copy)]
pub(crate) struct PoolOptions {
    pub usage: bc_buffer_usage,
    pub alignment: u32,
    pub capacity: u64,
    pub max_capacity: u64,
}

/// A pool at one moment.
pub(crate) struct PoolFacts {
    pub capacity: u64,
    pub allocations: u32,
    pub growths: u64,
    /// The bytes that are taken, in ascending order.
    pub taken: Vec<Range<u64>>,
}

impl PoolFacts {
    pub fn used(&self) -> u64 {
        self.taken.iter().map(|block| block.end - block.start).sum()
    }

    pub fn largest_free(&self) -> u64 {
        let starts = [0].into_iter().chain(self.taken.iter().map(|block| block.end));
        let ends = self.taken.iter().map(|block| block.start).chain([self.capacity]);
        starts.zip(ends).map(|(start, end)| end - start).fold(0, u64::max)
    }
}

/// A number of bytes that may not be passed, and what sets it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bound(u64, &'static str);

impl Bound {
    fn check(self, what: &str, bytes: u64) -> Result {
        let Self(max, name) = self;
        ensure!(bytes <= max, BC_ERROR_LIMIT, "{what} of {bytes} bytes is over {name} of {max}");
        Ok(())
    }
}

struct Pool {
    buffer: Object,
    /// The resource of the whole buffer.
    whole: Handle,
    space: Space,
    max_capacity: Bound,
    max_allocation: Bound,
    /// The offsets of released allocations.
    resting: Resting<u64>,
    allocations: u32,
    growths: u64,
}

pub(crate) struct BufferPools {
    device: Arc<Device>,
    clock: Arc<Clock>,
    writes: Arc<Writes>,
    pools: Mutex<Table<Pool>>,
}

impl BufferPools {
    pub fn new(
        device: Arc<Device>,
        clock: &Arc<Clock>,
        writes: Arc<Writes>,
        settings: &Settings,
    ) -> Self {
        let pools = Mutex::new(Table::new(settings, clock, MAX_POOLS));
        Self { device, clock: clock.clone(), writes, pools }
    }

    pub fn create(&self, groups: &Groups, options: PoolOptions) -> Result<Handle> {
        let (limits, usage) = (&self.device.limits, read_usage(options.usage)?);
        let alignment = match options.alignment {
            0 => binding_alignment(limits, usage),
            alignment => alignment.into(),
        };
        check_multiple("an alignment", alignment)?;
        check_multiple("a capacity", options.capacity)?;
        check_multiple("a max_capacity", options.max_capacity)?;
        let space = Space::new(alignment);
        let (max_capacity, max_allocation) = bounds(limits, usage, &space, options.max_capacity);
        let size = match options.capacity {
            0 => DEFAULT_CAPACITY.min(max_capacity.0),
            capacity => capacity,
        };
        max_capacity.check("a capacity", size)?;

        let buffer = self.writes.create_buffer(LABEL, &BufferForm { size, usage })?;
        let mut pools = self.pools.lock();
        pools.check_space(Kind::BufferPool, 1)?;
        let whole = groups.lock().register(buffer.clone(), Owner::Cache, LABEL)?;
        self.writes.moves.add_movable(&buffer);
        let pool = Pool {
            whole,
            buffer,
            space,
            max_capacity,
            max_allocation,
            resting: Resting::default(),
            allocations: 0,
            growths: 0,
        };
        pools.insert(Kind::BufferPool, pool)
    }

    /// A new allocation, and the bytes of padding after it. It may submit.
    pub fn allocate(&self, groups: &Groups, handle: Handle, size: u64) -> Result<(Handle, u64)> {
        let mut pools = self.pools.lock();
        let taken = pools.get_mut(handle, POOL)?.take(size);
        let offset = taken.map_err(|error| error.at(pools.name(handle)))?;
        let grown = self.grow_to_hold(&mut pools, groups, handle, offset + size);
        let pool = pools.get_mut(handle, POOL)?;
        match grown.and_then(|()| groups.lock().allocation(pool.whole, offset, size)) {
            Ok(allocation) => {
                pool.allocations += 1;
                Ok((allocation, pool.space.padding(size)))
            }
            Err(error) => {
                pool.space.give_back(offset);
                Err(error.at(pools.name(handle)))
            }
        }
    }

    /// The copy is submitted at once, not queued: the new buffer is handed out from now on, and a
    /// later copy would overwrite what the engine writes to it.
    ///
    /// The lock is let go meanwhile, so another thread or a callback may grow the pool first.
    fn grow_to_hold(
        &self,
        pools: &mut MutexGuard<Table<Pool>>,
        groups: &Groups,
        handle: Handle,
        end: u64,
    ) -> Result {
        while let Some(form) = pools.get(handle, POOL)?.larger_form(end)? {
            let old = pools[handle.index()].buffer.clone();
            self.writes.moves.check_can_move(&old)?;
            let larger = MutexGuard::unlocked(pools, || {
                let larger = self.writes.create_buffer(LABEL, &form)?;
                self.writes.move_buffer(&old, &larger).map(|()| larger)
            })?;
            let moves = &self.writes.moves;
            let Some(pool) = pools.get_mut(handle, POOL).ok().filter(|pool| pool.buffer == old)
            else {
                moves.abandon(&larger);
                continue;
            };
            moves.add_movable(&larger);
            groups
                .lock()
                .replace(pool.whole, larger.clone())
                .inspect_err(|_| moves.abandon(&larger))?;
            moves.publish(&larger);
            (pool.buffer, pool.growths) = (larger, pool.growths + 1);
        }
        Ok(())
    }

    /// The bytes of padding after `end`, if that is the end of an allocation.
    pub fn padding_after(&self, groups: &Groups, resource: Handle, end: u64) -> u64 {
        if resource.kind() != Some(Kind::Allocation) {
            return 0;
        }
        let (pools, groups) = (self.pools.lock(), groups.lock());
        let slice = groups.slice(resource).ok().filter(|slice| slice.size == end);
        slice.map_or(0, |slice| pools[owner(&pools, slice.buffer)].space.padding(end))
    }

    /// Ends an allocation, or a pool with all of its allocations.
    pub fn release(&self, groups: &Groups, handle: Handle) -> Result {
        let (mut pools, mut groups) = (self.pools.lock(), groups.lock());
        if handle.is(Kind::BufferPool) {
            let pool = pools.remove(handle, POOL)?;
            self.writes.moves.remove_movable(&pool.buffer);
            return groups.release(pool.whole);
        }
        let slice = groups.slice(handle)?;
        let pool = owner(&pools, slice.buffer);
        pools[pool].resting.push(&self.clock, slice.offset);
        pools[pool].allocations -= 1;
        groups.release(handle)
    }

    /// Frees the bytes that no frame in flight can read.
    pub fn reclaim(&self) {
        for pool in self.pools.lock().values_mut() {
            for offset in pool.resting.take_landed(&self.clock) {
                pool.space.give_back(offset);
                self.clock.note_reuse();
            }
        }
    }

    /// The resource of a pool's whole buffer.
    pub fn whole(&self, handle: Handle) -> Result<Handle> {
        Ok(self.pools.lock().get(handle, POOL)?.whole)
    }

    /// Labels a pool, and its buffer alike.
    pub fn set_label(&self, groups: &Groups, handle: Handle, label: &str) -> Result {
        let mut pools = self.pools.lock();
        groups.lock().set_label(pools.get(handle, POOL)?.whole, label)?;
        pools.set_label(handle, label);
        Ok(())
    }

    pub fn facts(&self, handle: Handle) -> Result<PoolFacts> {
        self.pools.lock().get(handle, POOL).map(Pool::facts)
    }

    /// Every pool, with its label.
    pub fn census(&self) -> Vec<(Handle, String, PoolFacts)> {
        let pools = self.pools.lock();
        pools
            .iter()
            .map(|(handle, pool)| (handle, pools.label(handle).into(), pool.facts()))
            .collect()
    }

    pub fn names(&self) -> Vec<String> {
        self.pools.lock().names()
    }
}

/// The index of the pool behind an allocation's buffer.
fn owner(pools: &Table<Pool>, buffer: &Object) -> u32 {
    let found = pools.iter().find(|(_, pool)| pool.buffer == *buffer);
    found.expect("an allocation ends with its pool").0.index()
}

impl Pool {
    /// The offset of a new block, which may lie past the buffer's end.
    fn take(&mut self, size: u64) -> Result<u64> {
        ensure!(size > 0, BC_ERROR_INVALID_ARGUMENT, "an allocation's size cannot be 0");
        self.max_allocation.check("an allocation", size)?;
        check_multiple("a size", size)?;
        Ok(self.space.take(size))
    }

    /// The buffer that the pool needs to reach `end`, unless it does already.
    fn larger_form(&self, end: u64) -> Result<Option<BufferForm>> {
        let (mut size, usage) = self.buffer.size_and_usage();
        if end <= size {
            return Ok(None);
        }
        self.max_capacity.check("no free range fits, and a capacity", end)?;
        while size < end {
            size = self.max_capacity.0.min(2 * size);
        }
        Ok(Some(BufferForm { size, usage }))
    }

    fn facts(&self) -> PoolFacts {
        let Self { allocations, growths, .. } = *self;
        let capacity = self.buffer.size_and_usage().0;
        // The last block's padding may lie past the end, and so may a block that waits for a growth.
        let taken = self.space.blocks().filter(|block| block.start < capacity);
        let taken = taken.map(|block| block.start..block.end.min(capacity));
        PoolFacts { capacity, allocations, growths, taken: taken.collect() }
    }
}

fn read_usage(usage: bc_buffer_usage) -> Result<bc_buffer_usage> {
    ensure!(
        read_buffer_usage(usage)? & (BC_BUFFER_USAGE_MAP_READ | BC_BUFFER_USAGE_MAP_WRITE) == 0,
        BC_ERROR_INVALID_ARGUMENT,
        "a pool cannot be mapped, but its usage is {usage:#x}"
    );
    Ok(COPY_USAGE | if usage == 0 { MESH_USAGE } else { usage })
}

fn check_multiple(what: &str, bytes: u64) -> Result {
    ensure!(
        bytes.is_multiple_of(COPY_ALIGNMENT),
        BC_ERROR_INVALID_ARGUMENT,
        "expected {what} that is a multiple of {COPY_ALIGNMENT}, got {bytes}"
    );
    Ok(())
}

/// The alignment at which an allocation can be bound in each way that the usage allows.
fn binding_alignment(limits: &Limits, usage: bc_buffer_usage) -> u64 {
    let needs = [
        (BC_BUFFER_USAGE_UNIFORM, limits.min_uniform_buffer_offset_alignment),
        (BC_BUFFER_USAGE_STORAGE, limits.min_storage_buffer_offset_alignment),
    ];
    let needs = needs.into_iter().filter(|(flag, _)| usage & flag != 0);
    needs.map(|(_, alignment)| alignment.into()).fold(COPY_ALIGNMENT, u64::max)
}

/// The bounds of a pool's capacity and of one allocation.
fn bounds(limits: &Limits, usage: bc_buffer_usage, space: &Space, asked: u64) -> (Bound, Bound) {
    let mut capacity = Bound(limits.max_buffer_size, "the device's maxBufferSize")
        .min(Bound(space.reach(), "the allocator's reach"));
    if usage & BC_BUFFER_USAGE_STORAGE != 0 {
        let max = limits.max_storage_buffer_binding_size;
        capacity = capacity.min(Bound(max, "the device's maxStorageBufferBindingSize"));
    }
    if asked != 0 {
        capacity = capacity.min(Bound(asked, "the pool's max_capacity"));
    }
    capacity.0 -= capacity.0 % COPY_ALIGNMENT;
    let uniform =
        Bound(limits.max_uniform_buffer_binding_size, "the device's maxUniformBufferBindingSize");
    let is_only_uniform = usage == COPY_USAGE | BC_BUFFER_USAGE_UNIFORM;
    (capacity, if is_only_uniform { capacity.min(uniform) } else { capacity })
}
