//! Random sequences of calls, held against a naive reference. The stand-in device shows what each
//! group holds, and fails the test if anything is used after its release or never returned.
//!
//! `SEEDS=5000 make test-model` runs more of them; `SEED=n` repeats one.

mod bundles;
mod frames;
mod lookups;
mod reference;
mod resources;
mod rooms;
mod writes;

use std::collections::{BTreeMap, VecDeque};

use crate::abi::c::hooks::{Hardships, set_hardships};
use crate::abi::c::*;
use fastrand::Rng;

use crate::abi::support::stand_in::Group;
use crate::abi::support::*;
use reference::{Reference, Thing};

/// Any buffer can be a binding, or the vertices of a bundle's row.
const BUFFER_USAGE: bc_buffer_usage = BC_BUFFER_USAGE_UNIFORM | BC_BUFFER_USAGE_VERTEX;
const CALLS: usize = 1500;

struct Run {
    rig: Rig,
    config: bc_config,
    random: Rng,
    reference: Reference,
    /// Every handle ever made, released or not, by what it can be used as.
    made: BTreeMap<Use, Vec<u64>>,
    frame: u64,
    /// This frame's requests by handle, and the last frame's.
    requests: [Vec<Vec<u64>>; 2],
    /// What this frame has borrowed, with what it held then.
    borrowed: Vec<(Ptr, Group)>,
    /// The same for the earlier frames in flight.
    borrowed_earlier: VecDeque<Vec<(Ptr, Group)>>,
    lookups: u64,
    created: u64,
    rooms: rooms::Rooms,
    writes: writes::Writes,
    /// Only some runs have one, since the reference does not count its lookups.
    bundled: Option<bundles::Bundled>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Resource(Kind),
    Layout,
    Binding,
}

/// Each kind of call, with how often it is made. A callback may make all but the last.
#[allow(clippy::type_complexity)]
const STEPS: &[(usize, fn(&mut Run))] = &[
    (8, Run::register),
    (4, Run::cut_range),
    (2, Run::make_layout),
    (4, Run::replace),
    (7, Run::release),
    (5, Run::take_prefix),
    (16, Run::look_up),
    (4, Run::repeat_last_frame),
    (3, Run::look_up_batch),
    (4, Run::describe),
    (1, Run::forget),
    (3, Run::make_binding),
    (4, Run::change_binding),
    (10, Run::use_binding),
    (3, Run::allocate),
    (3, Run::change_table),
    (2, Run::show_table),
    (3, Run::bind_by_name),
    (4, Run::provide_tint),
    (2, Run::draw_tint),
    (3, Run::draw_array),
    (6, Run::upload),
    (3, Run::submit),
    (5, Run::change_row),
    (5, Run::change_bundled_value),
    (5, Run::execute_bundle),
    (1, Run::inspect),
    (6, Run::end_frame),
];

impl Run {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let (max_bind_groups, max_idle_frames) = (random.u32(1..40), random.u32(1..12));
        let frames_in_flight = random.choice([1, 1, 2, 3]).unwrap();
        let config = bc_config {
            frames_in_flight,
            // The reference can tell which groups the budget took only if they go at once.
            max_bind_groups: if frames_in_flight == 1 { max_bind_groups } else { 10_000 },
            max_idle_frames,
            max_staging_bytes: 4096,
            ..Default::default()
        };
        let device = StandIn::with(|device| {
            device.reuse_addresses = true;
            device.binding_array_elements = Some(1024);
        });
        let rig = Rig::on_stand_in(device, config);
        let rooms = rooms::Rooms::new(&rig, seed);
        Self {
            writes: writes::Writes::new(&rig, rooms.binds_by_name()),
            bundled: rooms.binds_by_name().then(|| bundles::Bundled::new(&rig)),
            rooms,
            rig,
            config,
            random,
            reference: Reference::default(),
            made: BTreeMap::new(),
            frame: 1,
            requests: Default::default(),
            borrowed: Vec::new(),
            borrowed_earlier: VecDeque::new(),
            lookups: 0,
            created: 0,
        }
    }

    /// Mostly a live handle, now and then any that was ever made, and 0 if there is none.
    fn pick(&mut self, wanted: Use) -> u64 {
        let any = self.random.u8(..25) == 0;
        let made = self.made.get(&wanted).into_iter().flatten().copied();
        let choices: Vec<_> =
            made.filter(|&handle| any || self.reference.are_live(&[handle])).collect();
        self.random.choice(choices).unwrap_or(0)
    }

    fn pick_kind(&mut self) -> Kind {
        self.random.choice([Kind::Buffer, Kind::TextureView, Kind::Sampler]).unwrap()
    }

    /// Notes a handle that must be new.
    fn add(&mut self, usable_as: Use, handle: u64, thing: Thing) {
        assert!(
            !self.made.values().flatten().any(|&old| old == ok(handle)),
            "{handle:#x} came twice"
        );
        self.made.entry(usable_as).or_default().push(handle);
        self.reference.things.insert(handle, thing);
    }

    /// Notes a handle that is shared by content.
    fn add_shared(&mut self, usable_as: Use, handle: u64, thing: Thing) {
        match self.reference.handle_of(&thing) {
            Some(known) => assert_eq!(handle, known),
            None => self.add(usable_as, handle, thing),
        }
    }
}

/// Checks that a call succeeded if and only if it should have, and says which.
#[track_caller]
fn agree(outcome: impl Outcome, should_succeed: bool) -> bool {
    assert_eq!(outcome.succeeded(), should_succeed, "the last error is: {}", last_error());
    assert_ne!(bc_last_status(), BC_ERROR_INTERNAL, "{}", last_error());
    should_succeed
}

fn run_seeds(hardships: Hardships, first: u64) {
    set_hardships(hardships);
    let steps: Vec<_> = STEPS.iter().flat_map(|&(weight, step)| vec![step; weight]).collect();
    let (mut created, mut callbacks) = (0, 0);
    for seed in seeds(first, 12) {
        println!("SEED={seed}");
        let mut run = Run::new(seed);
        for _ in 0..CALLS {
            run.random.choice(&steps).unwrap()(&mut run);
        }
        created += run.end_frame_and_count();
        callbacks += run.writes.callbacks;
    }
    assert!(created > 50, "the sequences hardly made a group");
    assert!(callbacks > 0, "no callback ran");
}

#[test]
fn the_cache_agrees_with_the_reference() {
    run_seeds(Hardships::default(), 0);
}

#[test]
fn the_cache_agrees_with_the_reference_when_every_key_collides() {
    run_seeds(Hardships { constant_hash: true, ..Default::default() }, 1_000_000);
}

#[test]
fn the_cache_agrees_with_the_reference_when_generations_run_out() {
    run_seeds(Hardships { late_generations: true, ..Default::default() }, 2_000_000);
}
