//! A `webgpu.h` that draws nothing, but counts every reference and fails on request.
//!
//! Each [`StandIn`] is independent of the others. Dropping it fails the test if an object was
//! misused, a reference was not returned, or an error reached the engine unexpectedly.

mod commands;
mod creation;
mod errors;
mod functions;
mod objects;

use std::collections::{BTreeMap, HashMap};
use std::ops::Deref;
use std::time::Duration;
use std::{mem, ptr, thread};

use parking_lot::{Condvar, Mutex, MutexGuard, RwLock};

pub use commands::{Command, with_callback};
pub use creation::{Bound, Group};
pub use errors::{ErrorType, Fault};

use super::webgpu::Limits;
use super::{Engine, Kind, Ptr};
use objects::{Contents, Objects};

/// How the device behaves. Change it at any time with [`StandIn::set`].
#[derive(Default)]
pub struct Behaviour {
    pub limits: Limits,
    /// `Some(limit)` offers binding arrays, with that many elements a stage.
    pub binding_array_elements: Option<u32>,
    /// A new object gets the address that was freed last.
    pub reuse_addresses: bool,
    /// With this many bind groups alive, the next is refused as out of memory.
    pub max_live_groups: Option<usize>,
    pub fault: Option<Fault>,
    /// Error scopes answer only in [`StandIn::deliver_late_callbacks`].
    pub late_callbacks: bool,
    /// Follows Dawn where it differs from wgpu-native: in its functions, in having error scopes for
    /// each thread and internal errors, and in reporting no error once lost. Set it before attaching.
    pub like_dawn: bool,
    /// Another thread's validation error, raised once, during the next call that can fail.
    pub foreign_error: Option<&'static str>,
    /// Creation gives invalid objects, and writing and mapping fail.
    pub lost: bool,
    /// Functions that the loader does not find.
    pub omitted: Vec<&'static str>,
}

#[derive(Default)]
struct State {
    behaviour: Behaviour,
    objects: Objects,
    errors: errors::Errors,
    calls: HashMap<&'static str, usize>,
    /// What every pass was told, in order.
    commands: Vec<Command>,
    executed_bundles: Vec<Vec<Command>>,
    /// The next creation of this kind waits.
    block_next: Option<Kind>,
    blocked: bool,
}

// The pointers in the state are handles and callbacks, which belong to no thread.
unsafe impl Send for State {}

struct Instance {
    state: Mutex<State>,
    blocked_changed: Condvar,
}

/// The functions of `webgpu.h` have no context, so each handle carries its instance's index here.
static INSTANCES: RwLock<Vec<&'static Instance>> = RwLock::new(Vec::new());

impl Instance {
    fn of(handle: Ptr) -> &'static Self {
        let instance = INSTANCES.read().get(objects::instance_index(handle)).copied();
        instance.unwrap_or_else(|| panic!("{handle:?} is no handle of a stand-in device"))
    }
}

pub struct StandIn {
    engine: Engine,
    instance: &'static Instance,
}

impl StandIn {
    pub fn new() -> Self {
        Self::with(|_| {})
    }

    pub fn with(change: impl FnOnce(&mut Behaviour)) -> Self {
        let mut state = State::default();
        change(&mut state.behaviour);
        let mut instances = INSTANCES.write();
        state.objects = Objects::new(instances.len());
        let device = state.add(Kind::Device, Contents::None);
        let instance = Instance { state: Mutex::new(state), blocked_changed: Condvar::new() };
        let instance = &*Box::leak(Box::new(instance));
        instances.push(instance);
        Self { engine: Engine { device, loader: functions::load, userdata: device }, instance }
    }

    fn state(&self) -> MutexGuard<'static, State> {
        self.instance.state.lock()
    }

    pub fn set(&self, change: impl FnOnce(&mut Behaviour)) {
        change(&mut self.state().behaviour);
    }

    /// How many objects of a kind are alive, also those that only another object holds.
    pub fn live(&self, kind: Kind) -> usize {
        self.state().objects.live(kind)
    }

    /// How many valid objects of a kind were ever made.
    pub fn created(&self, kind: Kind) -> usize {
        self.state().objects.created(kind)
    }

    /// The references that callers hold to an object; 0 once it is released.
    pub fn references(&self, object: Ptr) -> usize {
        self.state().objects.get(object).map_or(0, |object| object.references)
    }

    /// Whether a caller or another object still holds this one.
    pub fn is_alive(&self, object: Ptr) -> bool {
        self.state().objects.get(object).is_some()
    }

    /// How often a function was called, by its full name.
    pub fn calls(&self, function: &str) -> usize {
        assert!(functions::find(function).is_some(), "the stand-in has no function {function}");
        self.state().calls.get(function).copied().unwrap_or(0)
    }

    /// How many calls that can fail there were; a [`Fault`] counts the same ones.
    pub fn fallible_calls(&self) -> usize {
        self.state().errors.fallible_calls
    }

    #[track_caller]
    fn read<T>(&self, handle: Ptr, read: impl FnOnce(&objects::Object) -> Option<T>) -> T {
        let state = self.state();
        let object = state.objects.get(handle).filter(|object| object.references > 0);
        let object = object.expect("the object has not been released");
        assert!(object.valid, "the {:?} is invalid: its creation failed", object.kind);
        read(object).expect("the object is of the right kind")
    }

    /// What a bind group holds. Fails unless it is a valid group that someone still references.
    #[track_caller]
    pub fn group(&self, group: Ptr) -> Group {
        self.read(group, |object| match &object.contents {
            Contents::Group(group) => Some(group.clone()),
            _ => None,
        })
    }

    #[track_caller]
    pub fn bytes(&self, buffer: Ptr) -> Vec<u8> {
        self.read(buffer, |object| match &object.contents {
            Contents::Buffer { bytes, .. } => Some(bytes.clone()),
            _ => None,
        })
    }

    #[track_caller]
    pub fn label(&self, object: Ptr) -> String {
        self.read(object, |object| Some(object.label.clone()))
    }

    /// A render pass, compute pass or render bundle encoder of the engine's, for it to release.
    pub fn pass(&self, kind: Kind) -> Ptr {
        self.state().add(kind, Contents::None)
    }

    /// Takes what the passes were told since the last time.
    pub fn take_commands(&self) -> Vec<Command> {
        mem::take(&mut self.state().commands)
    }

    /// Takes the commands of each render bundle that was executed since the last time.
    pub fn take_executed_bundles(&self) -> Vec<Vec<Command>> {
        mem::take(&mut self.state().executed_bundles)
    }

    /// Takes the errors that no error scope caught.
    pub fn take_errors(&self) -> Vec<String> {
        mem::take(&mut self.state().errors.uncaptured)
    }

    /// Takes the record of misuse: use after release, over-release, an object of the wrong kind.
    pub fn take_violations(&self) -> Vec<String> {
        mem::take(&mut self.state().objects.violations)
    }

    /// Runs the callbacks that [`Behaviour::late_callbacks`] held back, and returns their number.
    pub fn deliver_late_callbacks(&self) -> usize {
        let answers = mem::take(&mut self.state().errors.late);
        answers.iter().for_each(errors::Answer::deliver);
        answers.len()
    }

    /// Makes the next creation of a kind wait inside the device until the result is dropped.
    pub fn block_next(&self, kind: Kind) -> Block {
        self.state().block_next = Some(kind);
        Block(self.instance)
    }
}

pub struct Block(&'static Instance);

impl Block {
    /// Returns once a thread is waiting in the creation.
    pub fn wait_until_reached(&self) {
        let mut state = self.0.state.lock();
        let patience = Duration::from_secs(60);
        self.0.blocked_changed.wait_while_for(&mut state, |state| !state.blocked, patience);
        assert!(state.blocked, "no thread began the creation");
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        let mut state = self.0.state.lock();
        (state.block_next, state.blocked) = (None, false);
        self.0.blocked_changed.notify_all();
    }
}

impl Deref for StandIn {
    type Target = Engine;

    fn deref(&self) -> &Engine {
        &self.engine
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        if thread::panicking() {
            return;
        }
        self.deliver_late_callbacks();
        self.state().release("the engine", Kind::Device, self.device);
        let state = mem::take(&mut *self.state());
        let mut leaked = BTreeMap::<Kind, usize>::new();
        for object in state.objects.all().filter(|object| object.references > 0) {
            *leaked.entry(object.kind).or_default() += object.references;
        }
        let (violations, errors) = (&state.objects.violations, &state.errors.uncaptured);
        assert!(violations.is_empty(), "the device was misused: {violations:#?}");
        assert!(leaked.is_empty(), "references were not returned: {leaked:?}");
        assert!(errors.is_empty(), "errors reached the engine: {errors:#?}");
        assert_eq!(state.errors.open_scopes(), 0, "error scopes were left open");
    }
}

/// Counts a call of `function` on `this`, and locks its device.
fn count(function: &'static str, this: Ptr) -> MutexGuard<'static, State> {
    let mut state = Instance::of(this).state.lock();
    *state.calls.entry(function).or_default() += 1;
    state
}

/// As [`count`], and checks that `this` may be used as a `kind`.
fn enter(function: &'static str, kind: Kind, this: Ptr) -> MutexGuard<'static, State> {
    let mut state = count(function, this);
    state.check(function, kind, this);
    state
}

/// The handle that a function gives when it cannot give an object.
const NULL: Ptr = ptr::null_mut();
