//! The bookkeeping of explanations, and all that `inspect` sees of this room: an [`Explanation`].
//!
//! The rest of the room only reports what happens, through the calls in `events.rs`.

mod census;
mod events;
mod forgetful;
pub(super) mod journal;
mod newcomers;
mod symptoms;

pub(crate) use super::parts::counters::FrameCounters;
pub(crate) use census::Explanation;
pub(crate) use journal::{Exit, Journal, Reason};
pub(crate) use symptoms::{Evidence, Sighting, Symptom};
