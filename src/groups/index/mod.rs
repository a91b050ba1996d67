//! The index from keys to values, which any number of threads read without a lock.
//!
//! An `Entry` does not change while it is published, and its slot is reused only after a frame end,
//! which a reader notices. The buckets and each thread's history only *suggest* entries: a reader
//! compares the whole key before it believes either, so a stale suggestion costs time and is never
//! wrong. Nothing that a reader can reach is freed before the index is. `hit.rs` is the readers'
//! side and `writer.rs` the side behind the lock.
//!
//! The index takes its memory and atomics from `groups/machine.rs`, which the model check replaces.

mod array;
mod bucket;
mod entry;
mod hit;
mod lane;
mod long_keys;
mod shared;
mod stamps;
mod writer;

pub(crate) use entry::{Class, EntryId, Key, KeyHash};
pub(crate) use hit::{End, Guess, Reader, Start};
pub(crate) use lane::{Lane, Tally};
pub(crate) use shared::Index;
pub(crate) use writer::Writer;
