//! Explains the cache: why lookups missed, what to change, and what holds an object.

mod advice;
mod bundles;
mod dump;
mod holders;
mod json;
mod misses;
mod pools;

pub(crate) use advice::advice;
pub(crate) use dump::dump_json;
pub(crate) use holders::{holders_of_handle, holders_of_object, log_unreleased};
pub(crate) use misses::recent_misses;

/// Each item on a line of its own.
pub(crate) fn lines(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().map(|item| item + "\n").collect()
}
