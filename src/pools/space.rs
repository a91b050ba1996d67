//! Which bytes of a buffer pool are taken.
//!
//! The allocator manages far more room than any buffer has, and takes from that long tail only when
//! no hole fits. So growth moves no block, and free ranges join across the old end.

use std::collections::BTreeMap;
use std::ops::Range;

use offset_allocator::ext::min_allocator_size;
use offset_allocator::{Allocation, Allocator};

/// The most units in a pool. The tail beyond them is larger than any hole or request.
const MAX_UNITS: u64 = 1 << 30;
const FIRST_NODES: u32 = 1024;

pub(super) struct Space {
    /// The bytes in the allocator's unit, which is the pool's alignment.
    unit: u64,
    allocator: Allocator,
    /// How many blocks and holes the allocator has room for.
    nodes: u32,
    /// Each block by its first unit.
    blocks: BTreeMap<u32, Allocation>,
}

impl Space {
    pub fn new(unit: u64) -> Self {
        let allocator = Allocator::with_max_allocs(u32::MAX, FIRST_NODES);
        Self { unit, allocator, nodes: FIRST_NODES, blocks: BTreeMap::new() }
    }

    /// The largest size and capacity that can be managed.
    pub fn reach(&self) -> u64 {
        MAX_UNITS * self.unit
    }

    /// The bytes of the block that holds `size`. It fills its size class, at a cost of up to an
    /// eighth, because the allocator would otherwise pass over its hole for a request of equal size.
    pub fn block_size(&self, size: u64) -> u64 {
        u64::from(self.units(size)) * self.unit
    }

    fn units(&self, size: u64) -> u32 {
        min_allocator_size(size.div_ceil(self.unit) as u32)
    }

    /// The offset of a new block, which may lie past the pool's end. `size` is within the reach.
    pub fn take(&mut self, size: u64) -> u64 {
        // Each block may have a hole before it, and the allocator keeps some nodes in hand.
        if 2 * self.blocks.len() + 8 > self.nodes as usize {
            self.add_nodes();
        }
        let block = allocate(self.units(size), &mut self.allocator);
        self.blocks.insert(block.offset, block);
        u64::from(block.offset) * self.unit
    }

    pub fn give_back(&mut self, offset: u64) {
        let block = self.blocks.remove(&((offset / self.unit) as u32));
        self.allocator.free(block.expect("a block starts there"));
    }

    /// The allocator's number of nodes is fixed, so this lays the same blocks out in a larger one.
    fn add_nodes(&mut self) {
        self.nodes *= 4;
        let mut larger = Allocator::with_max_allocs(u32::MAX, self.nodes);
        let (mut holes, mut end) = (Vec::new(), 0);
        for (&start, block) in &mut self.blocks {
            if start > end {
                holes.push(allocate(start - end, &mut larger));
            }
            let units = self.allocator.allocation_size(*block);
            (*block, end) = (allocate(units, &mut larger), start + units);
        }
        holes.into_iter().for_each(|hole| larger.free(hole));
        self.allocator = larger;
    }

    /// The bytes of each block, in ascending order.
    pub fn blocks(&self) -> impl Iterator<Item = Range<u64>> {
        self.blocks.iter().map(|(&start, &block)| {
            let end = start + self.allocator.allocation_size(block);
            u64::from(start) * self.unit..u64::from(end) * self.unit
        })
    }
}

fn allocate(units: u32, allocator: &mut Allocator) -> Allocation {
    allocator.allocate(units).expect("the tail has room, and there are nodes to spare")
}
