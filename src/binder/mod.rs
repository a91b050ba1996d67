//! Getting groups onto a pass: passes that skip redundant calls, draw lists, and binding by name.

mod draws;
mod pass;
mod programs;
mod tracker;

pub(crate) use draws::{Draw, buffer_span, encode_draws};
pub(crate) use pass::Passes;
pub use programs::*;
pub(crate) use tracker::{MAX_DYNAMIC_OFFSETS, Tracker};
