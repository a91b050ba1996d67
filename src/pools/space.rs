//! Which bytes of a buffer pool are taken.
//!
//! The allocator manages far more bytes than any buffer has, and takes from that long tail only when
//! no hole fits. So growth moves no block, and free ranges join across the old end.

use std::ops::Range;

use hashbrown::HashMap;
use offset_allocator::ext::min_allocator_size;
use offset_allocator::{Allocation, Allocator};

/// The most units in a pool. The tail beyond them is larger than any hole or request.
const MAX_UNITS: u64 = 1 << 30;
const FIRST_NODES: u32 = 4096;

pub(super) struct Space {
    /// The bytes in the allocator's unit, which is the pool's alignment.
    unit: u64,
    allocator: Allocator,
    /// How many blocks and holes the allocator can keep track of.
    nodes: u32,
    /// Each block by its first unit.
    blocks: HashMap<u32, Allocation>,
}

impl Space {
    pub fn new(unit: u64) -> Self {
        let allocator = Allocator::with_max_allocs(u32::MAX, FIRST_NODES);
        Self { unit, allocator, nodes: FIRST_NODES, blocks: HashMap::new() }
    }

    /// The largest size and capacity that can be managed.
    pub fn reach(&self) -> u64 {
        MAX_UNITS * self.unit
    }

    /// The bytes that are left over in the block that holds `size`.
    pub fn padding(&self, size: u64) -> u64 {
        u64::from(self.units(size)) * self.unit - size
    }

    /// A block fills its size class, at a cost of up to an eighth, because the allocator would
    /// otherwise pass over its hole for a request of the same size.
    fn units(&self, size: u64) -> u32 {
        min_allocator_size(size.div_ceil(self.unit) as u32)
    }

    /// The offset of a new block, which may lie past the pool's end. `size` is within the reach.
    pub fn take(&mut self, size: u64) -> u64 {
        let units = self.units(size);
        let block = self.allocator.allocate(units).unwrap_or_else(|| {
            self.add_nodes();
            allocate(units, &mut self.allocator)
        });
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
        for block in self.sorted_blocks() {
            if block.start > end {
                holes.push(allocate(block.start - end, &mut larger));
            }
            self.blocks.insert(block.start, allocate(block.end - block.start, &mut larger));
            end = block.end;
        }
        holes.into_iter().for_each(|hole| larger.free(hole));
        self.allocator = larger;
    }

    fn sorted_blocks(&self) -> Vec<Range<u32>> {
        let units = |block: &Allocation| self.allocator.allocation_size(*block);
        let mut blocks: Vec<_> =
            self.blocks.iter().map(|(&at, block)| at..at + units(block)).collect();
        blocks.sort_unstable_by_key(|block| block.start);
        blocks
    }

    /// The bytes of each block, in ascending order.
    pub fn blocks(&self) -> impl Iterator<Item = Range<u64>> {
        let bytes = |units| u64::from(units) * self.unit;
        self.sorted_blocks().into_iter().map(move |block| bytes(block.start)..bytes(block.end))
    }
}

fn allocate(units: u32, allocator: &mut Allocator) -> Allocation {
    allocator.allocate(units).expect("the tail is long enough, and there are nodes to spare")
}
