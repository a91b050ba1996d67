//! That the hash spreads the regular keys that scenes have. It needs no model, only the source.

use std::collections::HashMap;

use super::index::{Class, Key};

/// A handle as the cache makes them: a kind and a cache in the top bits, an index in the bottom.
fn handle(kind: u64, index: u64) -> u64 {
    kind << 59 | 1 << 45 | index
}

/// The share of the keys that a first guess would miss, in a table of 4,096 buckets.
fn crowding(keys: impl Iterator<Item = (u64, Vec<u64>)>) -> f64 {
    let mut buckets = HashMap::<u64, Vec<u64>>::new();
    let (mut all, mut missed) = (0.0, 0.0);
    for (layout, words) in keys {
        let hash = Key { class: Class::Group, layout, words: &words }.hash().0;
        let (tags, tag) = (buckets.entry(hash % 4096).or_default(), hash >> 56);
        missed += f64::from(tags.len() >= 6 || tags.contains(&tag));
        all += 1.0;
        tags.push(tag);
    }
    missed / all
}

#[test]
fn every_material_on_every_mesh_is_spread_over_the_buckets() {
    // Random hashes would miss about 1.2%.
    for len in 1..=5 {
        for (first, second) in (0..=len).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let keys = (0..10_000).map(|group| {
                let mut words: Vec<_> = (0..len).map(|at| handle(4, 1 + at as u64)).collect();
                words.insert(0, handle(5, 0));
                words[first] += 100 + group % 100;
                words[second] += 200 + group / 100;
                (words.remove(0), words)
            });
            let crowding = crowding(keys);
            assert!(crowding < 0.04, "{crowding} for words {first} and {second} of {len}");
        }
    }
}
