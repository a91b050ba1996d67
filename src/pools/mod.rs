//! Ways to need fewer bind groups: many resources behind one.

mod arena;
mod batches;
mod buffers;
mod limits;
mod placeholders;
mod sheets;
mod slots;
mod space;
mod spare;
mod tables;

pub(crate) use arena::{Arena, Block, BlockClass};
pub(crate) use batches::{batch_entries, batch_group, batch_wgsl, max_batch};
pub(crate) use buffers::{BufferPools, PoolOptions};
pub(crate) use placeholders::{Placeholders, nearest_sampler};
pub(crate) use sheets::{PerArray, Sheets};
pub(crate) use spare::Spare;
pub(crate) use tables::{TableFacts, TableGroup, TableOptions, TextureTables, max_table};
