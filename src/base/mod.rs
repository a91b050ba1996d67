//! What every room shares: errors, handles, the log and the settings.

mod error;
mod handle;
mod log;
/// cbindgen:ignore
#[cfg(windows)]
mod resident;
mod settings;

pub use error::*;
pub(crate) use handle::{CacheId, Handle, Kind};
pub use log::*;
pub(crate) use settings::Settings;
