//! Getting groups onto a pass: passes that skip redundant calls, draw lists, bundles, and binding by name.

mod bundles;
mod draws;
mod pass;
mod programs;
mod tracker;

pub(crate) use bundles::{
    BundleCensus, BundleFacts, Bundles, Churn, MAX_BUNDLE_ROWS, Recorder, Row, RowGroups,
    read_attachments,
};
pub(crate) use draws::{Draw, DrawRows, buffer_span, encode_draws};
pub(crate) use pass::Passes;
pub use programs::*;
pub(crate) use tracker::{DrawRange, MAX_DYNAMIC_OFFSETS, Tracker};
