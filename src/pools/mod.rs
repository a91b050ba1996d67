//! Ways to need fewer bind groups: many resources behind one.

mod arena;
mod batches;
mod buffers;
mod delivery;
mod placeholders;
mod queue;
mod slots;
mod space;
mod tables;
mod uploads;

pub(crate) use arena::{Arena, Block};
pub(crate) use batches::{batch_entries, batch_group, batch_wgsl, max_batch};
pub(crate) use buffers::{BufferPools, PoolOptions};
pub(crate) use placeholders::{Placeholders, nearest_sampler};
pub(crate) use tables::{TableFacts, TableGroup, TableOptions, TextureTables, max_table};
pub(crate) use uploads::Uploads;

/// The most buffer pools, and the most texture tables, that can be live at once.
const MAX_POOLS: usize = 1024;
