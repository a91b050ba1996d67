//! The way from a resource straight to its group, for a resource that only one group has.
//!
//! Most groups have such a resource: the object's own buffer range, or the material's own texture.
//! Readers see an array, by the dense index in the resource's handle, that has the one entry or 0.

use super::entry::Hint;
use super::{EntryId, Index, Key};

/// The low bits of a resource's handle, which are its dense index.
const INDEX_MASK: u64 = (1 << 23) - 1;
const ID_BITS: u32 = 24;
const MOST_COUNTED: u32 = u32::MAX >> ID_BITS;

/// For each resource, how many entries have it, above the exclusive or of their IDs. So when one is
/// left, that is its ID. A count that reaches its maximum stays there, which is only slower.
#[derive(Default)]
pub(super) struct SoleUsers(Vec<u32>);

impl SoleUsers {
    /// Notes that an entry with this key has come, or with a `change` of -1 gone.
    pub fn count(&mut self, index: &Index, key: Key, id: EntryId, change: i32) {
        for resource in key.resources().iter().map(|handle| (handle & INDEX_MASK) as usize) {
            self.0.resize(self.0.len().max(resource + 1), 0);
            let users = &mut self.0[resource];
            if *users >> ID_BITS < MOST_COUNTED {
                *users = users.wrapping_add_signed(change << ID_BITS) ^ (id % (1 << ID_BITS));
            }
            let sole_user = if *users >> ID_BITS == 1 { *users % (1 << ID_BITS) } else { 0 };
            // Without the memory, readers get a wrong suggestion and go by the hash.
            if index.sole_users.grow_to(resource + 1).is_ok() {
                Hint::of(sole_user).store(&index.sole_users.items()[resource]);
            }
        }
    }

    pub fn memory(&self, index: &Index) -> usize {
        size_of_val(&self.0[..]) + index.sole_users.memory(self.0.len())
    }
}
