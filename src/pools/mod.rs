//! Ways to need fewer bind groups: many resources behind one.

mod batches;
mod placeholders;

pub(crate) use batches::{batch_entries, batch_group, batch_wgsl, max_batch};
pub(crate) use placeholders::Placeholders;
