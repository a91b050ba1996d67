//! The record of why lookups missed. It exists only while the engine asks for it, is written only
//! on a miss or a retirement, and every part of it is bounded.
//!
//! Keys are remembered by their hashes. A collision can misname a reason, never a group.

use std::collections::{BTreeMap, VecDeque};
use std::hash::{BuildHasher, Hash};

use foldhash::quality::FixedState;
use hashbrown::HashMap;

use super::State;
use super::described::objects_of;
use super::index::{EntryId, Key};
use super::retirement::Cause;
use crate::base::Handle;
use crate::device::{BindGroupEntry, BindingResource};
use crate::webgpu::BC_WHOLE_SIZE;

/// How many misses are kept in full.
const RECENT_MISSES: usize = 1024;
/// At least this many departed groups are remembered, and this many near matches.
const REMEMBERED: usize = 1 << 16;
/// The most layouts that have totals, and the most symptoms that have evidence.
const MAX_SUBJECTS: usize = 1024;
/// How many of a frame's new resources are watched to see whether they are ever used again.
const WATCHED_PER_FRAME: usize = 64;
/// How many frames they are watched for.
const WATCHED_FRAMES: u64 = 2;

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    FirstUse,
    /// The cache had this group until `frame`.
    Departed {
        cause: Cause,
        frame: u64,
    },
    /// A recent group of the layout was the same but for one binding.
    Differs {
        binding: u32,
        only_in_offset: bool,
        was: String,
        is: String,
    },
}

impl Reason {
    /// The name of each class of reason, in the order of [`Reason::class`].
    pub const CLASSES: [&str; 5] =
        ["first_use", "evicted_idle", "evicted_over_budget", "replaced", "differs"];

    pub fn class(&self) -> usize {
        match self {
            Self::FirstUse => 0,
            Self::Departed { cause: Cause::Idle, .. } => 1,
            Self::Departed { cause: Cause::OverBudget, .. } => 2,
            Self::Departed { cause: Cause::Replaced | Cause::Released, .. } => 3,
            Self::Differs { .. } => 4,
        }
    }
}

pub(crate) struct Miss {
    pub frame: u64,
    pub layout: String,
    pub reason: Reason,
}

/// A pattern of misses that an engine can cure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Symptom {
    /// The binding got a resource that was made for one frame and not used again.
    MadeAnew {
        binding: u32,
    },
    OnlyOffsetVaries {
        binding: u32,
    },
    BackAfterIdle,
    BackAfterBudget,
}

#[derive(Default)]
pub(crate) struct Evidence {
    pub misses: u64,
    /// In how many frames it was seen, and the last of them.
    pub frames: u64,
    pub last_frame: u64,
    /// The latest resource concerned, by name.
    pub resource: String,
    /// The most frames between a group's last use and its return.
    pub longest_absence: u64,
}

/// One binding of a group that was just made, whichever way it was asked for.
pub(super) struct Filled {
    binding: u32,
    /// The record of the object; for a range, that of its buffer.
    record: Handle,
    /// What identifies the object, and for a buffer the offset and size.
    content: (u64, u64, u64),
}

impl Filled {
    pub fn new((entry, record): (&BindGroupEntry, Handle)) -> Self {
        let content = match entry.resource {
            BindingResource::Buffer { buffer, offset, size } => (buffer.word(), offset, size),
            ref other => (hash(objects_of(other).1), 0, 0),
        };
        Self { binding: entry.binding, record, content }
    }
}

struct Departure {
    cause: Cause,
    frame: u64,
    last_used: u64,
}

struct Watched {
    frame: u64,
    layout: String,
    binding: u32,
    record: Handle,
    name: String,
}

#[derive(Default)]
pub(crate) struct Journal {
    pub recent: VecDeque<Miss>,
    /// By the layout's name: its misses of each class.
    pub totals: BTreeMap<String, [u64; Reason::CLASSES.len()]>,
    /// By the layout's name and the symptom.
    pub evidence: BTreeMap<(String, Symptom), Evidence>,
    departed: Forgetful<Departure>,
    /// By the hash of a group with one binding left out: what that binding had.
    near_matches: Forgetful<(Handle, (u64, u64, u64))>,
    watched: VecDeque<Watched>,
}

/// A map from hashes that forgets its older half when it is full.
struct Forgetful<V>([HashMap<u64, V>; 2]);

impl<V> Default for Forgetful<V> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<V> Forgetful<V> {
    fn take(&mut self, hash: u64) -> Option<V> {
        self.0.iter_mut().find_map(|half| half.remove(&hash))
    }

    fn replace(&mut self, hash: u64, value: V) -> Option<V> {
        let old = self.take(hash);
        if self.0[0].len() == REMEMBERED {
            self.0.swap(0, 1);
            self.0[0].clear();
        }
        self.0[0].insert(hash, value);
        old
    }

    fn memory(&self) -> usize {
        self.0.iter().map(HashMap::allocation_size).sum()
    }
}

fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

fn hash_of_key(key: Key) -> u64 {
    hash((key.class as u8, key.layout, key.words))
}

/// The value at a key, unless that would make the map too large.
fn within_bound<K: Ord, V: Default>(map: &mut BTreeMap<K, V>, key: K) -> Option<&mut V> {
    (map.len() < MAX_SUBJECTS || map.contains_key(&key)).then(|| map.entry(key).or_default())
}

impl Journal {
    fn note(&mut self, layout: &str, symptom: Symptom, frame: u64, resource: String, absence: u64) {
        if let Some(evidence) = within_bound(&mut self.evidence, (layout.into(), symptom)) {
            evidence.misses += 1;
            evidence.frames += u64::from(evidence.last_frame != frame);
            evidence.last_frame = frame;
            evidence.resource = resource;
            evidence.longest_absence = evidence.longest_absence.max(absence);
        }
    }

    pub(super) fn memory(&self) -> usize {
        self.departed.memory()
            + self.near_matches.memory()
            + self.recent.capacity() * size_of::<Miss>()
    }
}

impl State {
    /// Starts the record, or discards it.
    pub fn explain_misses(&mut self, enabled: bool) {
        self.journal = enabled.then(|| self.journal.take().unwrap_or_default());
    }

    pub fn journal(&self) -> Option<&Journal> {
        self.journal.as_deref()
    }

    /// Called before a group is retired.
    pub(super) fn journal_departure(&mut self, id: EntryId, cause: Cause) {
        let (frame, last_used) = (self.frame(), self.group_last_used(id));
        // A group with a released handle cannot be asked for again.
        if let Some(journal) = self.journal.as_mut().filter(|_| cause != Cause::Released) {
            let key = hash_of_key(self.writer.key(id).borrow());
            journal.departed.replace(key, Departure { cause, frame, last_used });
        }
    }

    /// Called after a group is made, if there is a journal.
    pub(super) fn journal_miss(
        &mut self,
        key: Key,
        layout: Handle,
        name: String,
        filled: &[Filled],
    ) {
        let Some(mut journal) = self.journal.take() else { return };
        let frame = self.frame();
        let near_match = self.near_match(&mut journal, layout, filled);
        let reason = match (journal.departed.take(hash_of_key(key)), near_match) {
            (Some(Departure { cause, frame: left_in, last_used }), _) => {
                let symptom = match cause {
                    Cause::Idle => Some(Symptom::BackAfterIdle),
                    Cause::OverBudget => Some(Symptom::BackAfterBudget),
                    Cause::Replaced | Cause::Released => None,
                };
                let is_soon = frame - left_in <= self.settings.max_idle_frames.into();
                if let Some(symptom) = symptom.filter(|_| is_soon) {
                    journal.note(&name, symptom, frame, String::new(), frame - last_used);
                }
                Reason::Departed { cause, frame: left_in }
            }
            (None, Some((reason, record))) => {
                if let Reason::Differs { binding, only_in_offset: true, .. } = reason {
                    journal.note(
                        &name,
                        Symptom::OnlyOffsetVaries { binding },
                        frame,
                        self.name(record),
                        0,
                    );
                }
                reason
            }
            (None, None) => Reason::FirstUse,
        };
        self.watch_new_resources(&mut journal, &name, filled);
        if let Some(totals) = within_bound(&mut journal.totals, name.clone()) {
            totals[reason.class()] += 1;
        }
        if journal.recent.len() == RECENT_MISSES {
            journal.recent.pop_front();
        }
        journal.recent.push_back(Miss { frame, layout: name, reason });
        self.journal = Some(journal);
    }

    /// Finds a recent group that differs in one binding, best of all in its offset alone.
    fn near_match(
        &self,
        journal: &mut Journal,
        layout: Handle,
        filled: &[Filled],
    ) -> Option<(Reason, Handle)> {
        let part = |filled: &Filled| hash((filled.binding, filled.content));
        let whole = filled.iter().map(part).fold(0, u64::wrapping_add);
        let differences = filled.iter().filter_map(|now| {
            let others = hash((layout, now.binding, whole.wrapping_sub(part(now))));
            let (record, content) =
                journal.near_matches.replace(others, (now.record, now.content))?;
            let only_in_offset = (content.0, content.2) == (now.content.0, now.content.2);
            (content != now.content).then_some((only_in_offset, now, record, content))
        });
        let (only_in_offset, now, record, content) = differences.max_by_key(|found| found.0)?;
        let describe = |record, (_, offset, size)| match size {
            0 => self.name(record),
            BC_WHOLE_SIZE => format!("{} from offset {offset}", self.name(record)),
            _ => format!("{size} bytes of {} at offset {offset}", self.name(record)),
        };
        let (was, is) = (describe(record, content), describe(now.record, now.content));
        Some((Reason::Differs { binding: now.binding, only_in_offset, was, is }, now.record))
    }

    fn watch_new_resources(&self, journal: &mut Journal, layout: &str, filled: &[Filled]) {
        let frame = self.frame();
        for &Filled { binding, record, .. } in filled {
            let this_frame =
                || journal.watched.iter().rev().take_while(|watched| watched.frame == frame);
            if self.records[record.index()].made_in == frame
                && this_frame().count() < WATCHED_PER_FRAME
                && this_frame().all(|watched| watched.record != record)
            {
                let (layout, name) = (layout.into(), self.name(record));
                journal.watched.push_back(Watched { frame, layout, binding, record, name });
            }
        }
    }

    /// Judges the resources that have been watched for long enough, and drops old evidence.
    pub(super) fn journal_frame_end(&mut self) {
        let Some(mut journal) = self.journal.take() else { return };
        let frame = self.frame();
        while let Some(watched) =
            journal.watched.pop_front_if(|watched| watched.frame + WATCHED_FRAMES <= frame)
        {
            let Watched { frame: made_in, layout, binding, record, name } = watched;
            if !self.records.contains(record)
                || self.uses_of(record.index()).all(|used| used <= made_in)
            {
                journal.note(&layout, Symptom::MadeAnew { binding }, frame, name, 0);
            }
        }
        let memory = 4 * u64::from(self.settings.max_idle_frames).max(15);
        journal.evidence.retain(|_, evidence| frame - evidence.last_frame <= memory);
        self.journal = Some(journal);
    }
}
