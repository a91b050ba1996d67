//! How many groups and bindings the device holds for the cache.

use crate::device::{BindGroupEntry, BindingResource, ObjectKind};
use crate::frames::Quota;
use crate::groups::index::EntryId;

/// What is alive beside the number of the index's groups.
#[derive(Default)]
pub struct Load {
    /// By entry: its group's bindings, samplers apart.
    bindings_of: Vec<u32>,
    pub bindings: usize,
    /// The groups that are not in the index, and their bindings.
    pub loose_groups: Quota,
    pub loose_bindings: Quota,
}

impl Load {
    pub fn add(&mut self, id: EntryId, entries: &[BindGroupEntry]) {
        let (at, count) = (id as usize, non_sampler_bindings(entries));
        self.bindings_of.resize(self.bindings_of.len().max(at + 1), 0);
        self.bindings_of[at] = count as u32;
        self.bindings += count;
    }

    pub fn remove(&mut self, id: EntryId) {
        self.bindings -= self.bindings_of[id as usize] as usize;
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.bindings_of[..])
    }
}

pub fn non_sampler_bindings(entries: &[BindGroupEntry]) -> usize {
    let count = |entry: &BindGroupEntry| match &entry.resource {
        BindingResource::Sampler(_) | BindingResource::Array(ObjectKind::Sampler, _) => 0,
        BindingResource::Array(_, elements) => elements.len(),
        _ => 1,
    };
    entries.iter().map(count).sum()
}
