//! The patterns in the misses that an engine can cure, and the evidence for each.

use std::collections::BTreeMap;

use super::forgetful::within_bound;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Symptom {
    /// The binding, or else the layout itself, was an object that was not used again.
    MadeAnew {
        binding: Option<u32>,
    },
    OnlyOffsetVaries {
        binding: u32,
    },
    BackAfterIdle,
    BackAfterBudget,
}

/// What evidence is gathered under.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Subject {
    Layout(String),
    /// All layouts that were new and had bindings of these numbers and kinds, as a hash.
    NewLayouts(u64),
}

/// One miss that shows a symptom.
#[derive(Clone, Default)]
pub(crate) struct Sighting {
    /// The layout and the resource concerned, by name.
    pub layout: String,
    pub resource: String,
    /// Whether the symptom leaves no doubt: the engine ended the object, or the group was back soon.
    pub is_clear: bool,
    /// Whether the group was known only by addresses, which new objects can get again.
    pub is_described: bool,
    /// The frames between the group's last use and its return, or 0.
    pub absence: u64,
}

#[derive(Default)]
pub(crate) struct Evidence {
    pub latest: Sighting,
    /// In how many misses and frames it was seen, and in how many of them clearly.
    pub misses: u64,
    pub frames: u64,
    pub clear_misses: u64,
    pub clear_frames: u64,
    pub longest_absence: u64,
    last_frame: u64,
    last_clear_frame: u64,
    /// The frames with lookups since it was first seen, and since it was last seen.
    age: u64,
    silence: u64,
}

impl Evidence {
    /// Whether it has shown lately, going by how often it did so before.
    pub fn goes_on(&self) -> bool {
        // An allocator that has once given an address out again at once does so in bursts.
        let slack = if self.longest_absence > 0 { 64 } else { 2 };
        self.silence <= slack + 2 * (self.age - self.silence) / self.frames
    }
}

#[derive(Default)]
pub(super) struct Symptoms(BTreeMap<(Subject, Symptom), Evidence>);

impl Symptoms {
    pub fn note(&mut self, subject: Subject, symptom: Symptom, frame: u64, seen: Sighting) {
        let Some(evidence) = within_bound(&mut self.0, (subject, symptom)) else { return };
        let is_first_in = |last: &mut u64| u64::from(std::mem::replace(last, frame) != frame);
        evidence.misses += 1;
        evidence.frames += is_first_in(&mut evidence.last_frame);
        if seen.is_clear {
            evidence.clear_misses += 1;
            evidence.clear_frames += is_first_in(&mut evidence.last_clear_frame);
        }
        evidence.longest_absence = evidence.longest_absence.max(seen.absence);
        (evidence.latest, evidence.silence) = (seen, 0);
    }

    /// Drops what has not shown for `memory` frames. Groups that take long to return get longer.
    pub fn end_frame(&mut self, frame: u64, had_lookups: bool, memory: u64) {
        self.0.retain(|_, evidence| {
            evidence.age += u64::from(had_lookups);
            evidence.silence += u64::from(had_lookups);
            frame - evidence.last_frame <= memory.max(2 * evidence.longest_absence)
        });
    }

    pub fn iter(&self) -> impl Iterator<Item = (Symptom, &Evidence)> {
        self.0.iter().map(|((_, symptom), evidence)| (*symptom, evidence))
    }
}
