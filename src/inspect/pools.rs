//! Buffer pools and texture tables, as the dump shows them.

use std::ops::Range;

use serde_json::Value;

use super::json::{id, object};
use crate::cache::Cache;

/// The most slices in the map of a pool.
const MAX_SLICES: u64 = 512;

pub(super) fn pools(cache: &Cache) -> Value {
    let buffers = cache.pools.census().into_iter().map(|(handle, label, facts)| {
        object!({
            "kind": "buffer",
            "id": id(handle),
            "label": label,
            "capacity": facts.capacity,
            "used": facts.used(),
            "largest_free": facts.largest_free(),
            "growths": facts.growths,
            "allocations": facts.allocations,
            "map": map(facts.capacity, facts.taken.into_iter()),
        })
    });
    let tables = cache.tables.census().into_iter().map(|(handle, label, facts)| {
        let slots = facts.taken.iter().map(|&index| u64::from(index)..u64::from(index) + 1);
        object!({
            "kind": "texture_table",
            "id": id(handle),
            "label": label,
            "capacity": facts.capacity,
            "used": facts.taken.len(),
            "rebuilds": facts.rebuilds,
            "map": map(facts.capacity.into(), slots),
        })
    });
    buffers.chain(tables).collect()
}

/// The fraction that is taken of each equal slice of `capacity`, to three decimals.
fn map(capacity: u64, taken: impl Iterator<Item = Range<u64>>) -> Vec<f64> {
    // Positions are multiplied by the number of slices, so that each slice is `capacity` long.
    let slices = capacity.min(MAX_SLICES);
    let mut filled = vec![0; slices as usize];
    for range in taken {
        let (start, end) = (range.start * slices, range.end * slices);
        for slice in start / capacity..end.div_ceil(capacity) {
            filled[slice as usize] += end.min((slice + 1) * capacity) - start.max(slice * capacity);
        }
    }
    filled.into_iter().map(|part| (1000 * part).div_ceil(capacity) as f64 / 1000.0).collect()
}
