//! The bounded maps that the records of misses are made of.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};

use foldhash::quality::FixedState;
use hashbrown::HashMap;

/// A [`Forgetful`] map has at least this many of its latest keys.
const REMEMBERED: usize = 1 << 16;
/// The most layouts that have totals, and the most symptoms that have evidence.
const MAX_SUBJECTS: usize = 1024;

/// A map from hashes that forgets its older half when it is full.
pub(super) struct Forgetful<V>([HashMap<u64, V>; 2]);

impl<V> Default for Forgetful<V> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<V> Forgetful<V> {
    pub fn take(&mut self, hash: u64) -> Option<V> {
        self.0.iter_mut().find_map(|half| half.remove(&hash))
    }

    pub fn replace(&mut self, hash: u64, value: V) -> Option<V> {
        let old = self.take(hash);
        if self.0[0].len() == REMEMBERED {
            self.0.swap(0, 1);
            self.0[0].clear();
        }
        self.0[0].insert(hash, value);
        old
    }

    pub fn memory(&self) -> usize {
        self.0.iter().map(HashMap::allocation_size).sum()
    }
}

pub(super) fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

/// The value at a key, unless that would make the map too large.
pub(super) fn within_bound<K: Ord, V: Default>(map: &mut BTreeMap<K, V>, key: K) -> Option<&mut V> {
    (map.len() < MAX_SUBJECTS || map.contains_key(&key)).then(|| map.entry(key).or_default())
}
