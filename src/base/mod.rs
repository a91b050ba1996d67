//! What every room shares: errors, handles, the log and the settings.

pub(crate) mod error;
mod handle;
#[cfg(test)]
pub(crate) mod hardships;
mod log;
/// cbindgen:ignore
#[cfg(windows)]
mod resident;
mod settings;

pub use error::*;
pub(crate) use handle::{CacheId, Handle, Kind};
pub use log::*;
pub(crate) use settings::Settings;
