//! What the tests share: the devices, and a rig that puts a cache on one.

mod bundles;
mod draw;
mod engine;
pub mod generations;
mod native;
mod outcome;
mod pools;
mod retained;
mod rig;
pub mod stand_in;
pub mod webgpu;

use std::path::{Path, PathBuf};

pub use bundles::*;
pub use draw::*;
pub(crate) use engine::wgpu;
pub use engine::{Engine, Kind};
pub use native::{Native, NativeLibrary};
pub use outcome::*;
pub use retained::*;
pub use rig::*;
pub use stand_in::StandIn;
pub use webgpu::{Ptr, string_view};

/// A path from the top of the checkout.
pub fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A folder that `scripts/fetch` fills.
pub fn fetched(name: &str) -> PathBuf {
    let folder = in_checkout("target/deps").join(name);
    assert!(folder.is_dir(), "{name} is missing: run the tests with `scripts/with-device`");
    folder
}

/// The seeds of a randomised test: `usual` of them, or `$SEEDS` of them, or just `$SEED`.
pub fn seeds(first: u64, usual: u64) -> std::ops::Range<u64> {
    let number = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().expect("a number"));
    match number("SEED") {
        Some(seed) => seed..seed + 1,
        None => first..first + number("SEEDS").unwrap_or(usual),
    }
}
