//! What every room shares: errors, handles, the log and the settings.

pub(crate) mod error;
mod handle;
#[cfg(test)]
pub(crate) mod hardships;
mod log;
mod processor;
/// cbindgen:ignore
#[cfg(windows)]
mod resident;
mod settings;

pub use error::*;
pub(crate) use handle::{CacheId, Handle, Kind};
pub use log::*;
pub(crate) use processor::{prefetch, thread_identity};
pub(crate) use settings::Settings;
