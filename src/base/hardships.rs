//! Settings that only the tests can choose.

use std::cell::Cell;

use super::handle::Handle;
use super::settings::Settings;

/// How the caches that this thread makes next differ from real ones.
#[derive(Clone, Copy, Default)]
pub struct Hardships {
    /// Every key has the same hash.
    pub constant_hash: bool,
    /// Every handle's slot has only a few generations left.
    pub late_generations: bool,
}

thread_local!(static HARDSHIPS: Cell<Hardships> = Cell::default());

pub fn set_hardships(hardships: Hardships) {
    HARDSHIPS.set(hardships);
}

pub(crate) fn apply_hardships(settings: Settings) -> Settings {
    let Hardships { constant_hash, late_generations } = HARDSHIPS.get();
    let first_generation = if late_generations { Handle::MAX_GENERATION - 2 } else { 0 };
    Settings { constant_hash, first_generation, ..settings }
}
