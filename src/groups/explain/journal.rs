//! The record of why lookups missed. It exists only while the engine asks for it, is written only
//! on a miss or a retirement, and every part of it is bounded.
//!
//! Keys are remembered by their hashes. A collision can misname a reason, never a group.

use std::collections::{BTreeMap, VecDeque};

use super::forgetful::{Forgetful, hash, within_bound};
use super::newcomers::{Age, Newcomers, Suspect};
use super::symptoms::{Evidence, Sighting, Subject, Symptom, Symptoms};
use crate::base::{Handle, Kind, Settings};
use crate::webgpu::BC_WHOLE_SIZE;

/// How many misses are kept in full.
const RECENT_MISSES: usize = 1024;
/// For this many frames after an object was released, a new one is likely to get its address.
const FRAMES_OF_DOUBT: u64 = 2;

/// Why a group left that can be asked for again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Idle,
    OverBudget,
    Replaced,
}

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    FirstUse,
    /// The cache had this group until `frame`.
    Departed {
        exit: Exit,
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
            Self::Departed { exit: Exit::Idle, .. } => 1,
            Self::Departed { exit: Exit::OverBudget, .. } => 2,
            Self::Departed { exit: Exit::Replaced, .. } => 3,
            Self::Differs { .. } => 4,
        }
    }
}

pub(crate) struct Miss {
    pub frame: u64,
    pub layout: String,
    pub reason: Reason,
}

/// The layout or a resource of a group that was just made.
#[derive(Clone, Copy)]
pub(super) struct Member {
    /// For a range, the record of its buffer.
    pub record: Handle,
    pub identity: u64,
    /// Whether the record was made in this frame.
    pub is_fresh: bool,
}

/// One binding of such a group.
pub(super) struct Filled {
    pub binding: u32,
    pub member: Member,
    /// What identifies the object, and for a buffer the offset and size.
    pub content: (u64, u64, u64),
}

/// Such a group, whichever way it was asked for.
pub(super) struct Made<'a> {
    pub frame: u64,
    /// The hash of its key.
    pub key: u64,
    pub layout: Member,
    pub layout_name: String,
    pub filled: &'a [Filled],
    /// How messages name a record.
    pub name: &'a dyn Fn(Handle) -> String,
}

pub(super) struct Departure {
    pub exit: Exit,
    pub frame: u64,
    pub last_used: u64,
}

#[derive(Default)]
pub(crate) struct Journal {
    pub recent: VecDeque<Miss>,
    /// By the layout's name: its misses of each class.
    pub totals: BTreeMap<String, [u64; Reason::CLASSES.len()]>,
    symptoms: Symptoms,
    pub(super) newcomers: Newcomers,
    pub(super) departed: Forgetful<Departure>,
    /// By the hash of a group with one binding left out: what that binding had.
    near_matches: Forgetful<(Handle, (u64, u64, u64))>,
}

impl Journal {
    pub fn evidence(&self) -> impl Iterator<Item = (Symptom, &Evidence)> {
        self.symptoms.iter()
    }

    pub(super) fn note_miss(&mut self, made: Made, settings: &Settings) {
        let Made { frame, ref layout_name, .. } = made;
        let departure = self.departed.take(made.key);
        let seen = Sighting {
            layout: layout_name.clone(),
            is_described: made.layout.record.is(Kind::Described),
            absence: departure.as_ref().map_or(0, |left| frame - left.last_used),
            ..Sighting::default()
        };
        let has_new_member = self.watch_members(&made, &seen, settings);
        let near_match = self.near_match(&made);
        let mut note = |symptom, seen| {
            self.symptoms.note(Subject::Layout(layout_name.clone()), symptom, frame, seen)
        };
        // A new object makes a new group, whatever had its address before.
        let reason = match (departure.filter(|_| !has_new_member), near_match) {
            (Some(Departure { exit, frame: left_in, .. }), _) => {
                let is_clear = frame - left_in <= settings.max_idle_frames.into();
                match exit {
                    Exit::Idle => note(Symptom::BackAfterIdle, Sighting { is_clear, ..seen }),
                    Exit::OverBudget => {
                        note(Symptom::BackAfterBudget, Sighting { is_clear, ..seen })
                    }
                    Exit::Replaced => {}
                }
                Reason::Departed { exit, frame: left_in }
            }
            (None, Some((reason, record))) => {
                if let Reason::Differs { binding, only_in_offset: true, .. } = reason {
                    let seen = Sighting { resource: (made.name)(record), is_clear: true, ..seen };
                    note(Symptom::OnlyOffsetVaries { binding }, Sighting { absence: 0, ..seen });
                }
                reason
            }
            (None, None) => Reason::FirstUse,
        };
        if let Some(totals) = within_bound(&mut self.totals, layout_name.clone()) {
            totals[reason.class()] += 1;
        }
        if self.recent.len() == RECENT_MISSES {
            self.recent.pop_front();
        }
        self.recent.push_back(Miss { frame, layout: made.layout_name, reason });
    }

    /// Watches the members that may be new, and says whether one surely is.
    fn watch_members(&mut self, made: &Made, seen: &Sighting, settings: &Settings) -> bool {
        let lately =
            made.frame.saturating_sub(FRAMES_OF_DOUBT + u64::from(settings.frames_in_flight));
        let resources = made.filled.iter().map(|filled| (Some(filled.binding), filled.member));
        let (mut subject, mut has_new_member) = (None, false);
        for (binding, member) in [(None, made.layout)].into_iter().chain(resources) {
            let Member { record, identity, is_fresh } = member;
            let age = if is_fresh { self.newcomers.meet(identity, lately) } else { Age::Old };
            if age == Age::Old {
                continue;
            }
            has_new_member |= age == Age::New;
            let subject = subject.get_or_insert_with(|| match binding {
                None => Subject::NewLayouts(shape(made.filled)),
                Some(_) => Subject::Layout(made.layout_name.clone()),
            });
            let absence = if age == Age::Doubtful { seen.absence } else { 0 };
            self.newcomers.watch(Suspect {
                identity,
                record,
                frame: made.frame,
                subject: subject.clone(),
                symptom: Symptom::MadeAnew { binding },
                seen: Sighting { resource: (made.name)(record), absence, ..seen.clone() },
                is_excused: false,
            });
        }
        has_new_member
    }

    /// Finds a recent group that differs in one binding, best of all in its offset alone.
    fn near_match(&mut self, made: &Made) -> Option<(Reason, Handle)> {
        let part = |filled: &Filled| hash((filled.binding, filled.content));
        let whole = made.filled.iter().map(part).fold(0, u64::wrapping_add);
        let differences = made.filled.iter().filter_map(|now| {
            let others = hash((made.layout.record, now.binding, whole.wrapping_sub(part(now))));
            let (record, content) =
                self.near_matches.replace(others, (now.member.record, now.content))?;
            let only_in_offset = (content.0, content.2) == (now.content.0, now.content.2)
                && record == now.member.record;
            (content != now.content).then_some((only_in_offset, now, record, content))
        });
        let (only_in_offset, now, record, content) = differences.max_by_key(|found| found.0)?;
        let describe = |record, (_, offset, size)| match ((made.name)(record), size) {
            (name, 0) => name,
            (name, BC_WHOLE_SIZE) => format!("{name} from offset {offset}"),
            (name, _) => format!("{size} bytes of {name} at offset {offset}"),
        };
        let (was, is) = (describe(record, content), describe(now.member.record, now.content));
        Some((Reason::Differs { binding: now.binding, only_in_offset, was, is }, now.member.record))
    }

    /// The engine has released or forgotten an object.
    pub(super) fn note_end(&mut self, identity: u64, frame: u64) {
        if let Some(Suspect { subject, symptom, seen, .. }) = self.newcomers.end(identity) {
            self.symptoms.note(subject, symptom, frame, Sighting { is_clear: true, ..seen });
        }
    }

    /// `has_lasted` is asked about each suspect whose time is up.
    pub(super) fn end_frame(
        &mut self,
        frame: u64,
        had_lookups: bool,
        settings: &Settings,
        has_lasted: impl Fn(&Suspect) -> bool,
    ) {
        while let Some(suspect) = self.newcomers.take_due(frame) {
            if !suspect.is_excused && !has_lasted(&suspect) {
                self.symptoms.note(suspect.subject, suspect.symptom, frame, suspect.seen);
            }
        }
        let memory = 4 * u64::from(settings.max_idle_frames).max(15);
        self.symptoms.end_frame(frame, had_lookups, memory);
    }

    pub fn memory(&self) -> usize {
        self.departed.memory()
            + self.newcomers.memory()
            + self.near_matches.memory()
            + self.recent.capacity() * size_of::<Miss>()
    }
}

/// The same for groups that have the same bindings, with buffers at the same ones.
fn shape(filled: &[Filled]) -> u64 {
    filled.iter().fold(0, |shape, each| hash((shape, each.binding, each.content.2 != 0)))
}
