//! What is known of a device's stack of error scopes. `scopes.rs` says how it is shared.

use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Weak};
use std::time::Instant;

use parking_lot::Mutex;

use super::crossings::Crossings;
use super::replies::Replies;
use crate::webgpu::Raw;

pub struct Scopes {
    pub turns: Arc<Turns>,
    pub lost: AtomicBool,
    pub foreign_errors: AtomicU64,
}

/// The stack is the device's, so all the caches on a device take turns at it.
#[derive(Default)]
pub struct Turns {
    pub stack: Mutex<Stack>,
    pub compiler: Mutex<()>,
    /// Locked before the stack is.
    pub writes: Crossings,
}

impl Scopes {
    pub fn new(device: Raw) -> Self {
        static BY_DEVICE: Mutex<Vec<(Raw, Weak<Turns>)>> = Mutex::new(Vec::new());
        let mut all = BY_DEVICE.lock();
        let mut of_device = all.iter().filter(|(known, _)| *known == device);
        let turns = of_device.find_map(|(_, turns)| turns.upgrade()).unwrap_or_default();
        all.retain(|(known, turns)| *known != device && turns.strong_count() > 0);
        all.push((device, Arc::downgrade(&turns)));
        Self { turns, lost: false.into(), foreign_errors: 0.into() }
    }
}

#[derive(Default)]
pub struct Stack {
    pub replies: Arc<Replies>,
    /// How many long calls have scopes open.
    pub long_calls: usize,
    /// The functions of the long calls whose errors those scopes may hold.
    pub long_functions: Vec<&'static str>,
    /// Counts all that casts doubt on a long call that is under way.
    pub disturbances: u64,
    pub last_probe: Option<Instant>,
    pub probe_works: bool,
}
