//! Ways to need fewer bind groups: many resources behind one.

mod batches;
mod delivery;
mod placeholders;
mod uploads;

pub(crate) use batches::{batch_entries, batch_group, batch_wgsl, max_batch};
pub(crate) use placeholders::Placeholders;
pub(crate) use uploads::Uploads;
