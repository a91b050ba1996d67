//! Finds out whether a call failed, when only an error scope can tell.
//!
//! wgpu-native has one stack of scopes for all threads, and a scope keeps only its first error. So:
//!
//! - A short call holds the stack's lock from push to pop.
//! - A long call holds that lock only to push and to pop. Short scopes therefore nest inside its own
//!   and never wait for it. But one of them may catch its error, and two long calls may pop each
//!   other's scopes. Either casts doubt on its success, which must then be proved or repeated.
//! - An error is ours if it names no other function and comes again when the call is repeated.
//!   Any other is the engine's, from another thread: it is logged, and the call is repeated.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use parking_lot::MutexGuard;

use super::dialect::{Dialect, of_2024};
use super::link::Link;
use super::procs::Owned;
use super::replies::Failure;
use super::structs::*;
use super::turns::Stack;
use crate::base::{BC_LOG_LEVEL_ERROR, Error, Result, ensure, error, fail};
use crate::device::backend::device_lost;
use crate::webgpu::bc_sampler_descriptor;

/// How long a late callback is waited for. wgpu-native and Dawn call back before the pop returns.
const PATIENCE: Duration = Duration::from_millis(500);
/// How often a call is made before other threads' errors are taken to have no end.
const MAX_ATTEMPTS: usize = 32;
/// How long a device is taken to be alive, in short calls, after it was last seen to be.
const PROBE_INTERVAL: Duration = Duration::from_millis(2);

/// Stands for all the functions that make an encoder or record into one.
pub const ANY_ENCODER: &str = "Encoder";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Work {
    Short,
    /// A long call. Compilations take turns, since most can prove nothing of their result.
    Compilation,
    /// A long call that copies much.
    LargeWrite,
    /// A long call that may run the engine's callbacks, and cannot be repeated.
    Submission,
    /// A short call that cannot be repeated, so any error at all fails it.
    Once,
}

impl Work {
    fn is_long(self) -> bool {
        !matches!(self, Self::Short | Self::Once)
    }

    fn is_repeatable(self) -> bool {
        !matches!(self, Self::Submission | Self::Once)
    }
}

enum Verdict {
    Clean,
    Failed(Failure),
    /// The error of this call may have gone to another scope, or this scope got another's.
    InDoubt,
}

impl Link {
    /// Makes `call` inside error scopes. It calls `function`, or [`ANY_ENCODER`] function.
    pub fn checked<T>(
        &self,
        work: Work,
        function: &'static str,
        call: impl FnMut() -> Result<T>,
    ) -> Result<T> {
        self.checked_with_proof(work, function, call, |_| false)
    }

    /// As [`Self::checked`], but a result in doubt is taken if `is_valid` can vouch for it.
    pub fn checked_with_proof<T>(
        &self,
        work: Work,
        function: &'static str,
        mut call: impl FnMut() -> Result<T>,
        is_valid: impl Fn(&T) -> bool,
    ) -> Result<T> {
        self.check_not_lost()?;
        let _turn = (work == Work::Compilation).then(|| self.scopes.turns.compiler.lock());
        // An error that may be ours, until the next attempt tells.
        let mut suspect: Option<Failure> = None;
        for attempt in 0..if work.is_repeatable() { MAX_ATTEMPTS } else { 1 } {
            // A long call that was left in doubt twice keeps short calls out the next time.
            let mut made = None;
            let verdict = self.attempt(work, function, attempt >= 2, || made = Some(call()))?;
            let made = made.expect("there was an attempt");
            match verdict {
                Verdict::Clean => {}
                Verdict::InDoubt if made.as_ref().is_ok_and(&is_valid) => {}
                Verdict::InDoubt => continue,
                Verdict::Failed(failure) if failure.out_of_memory => {
                    fail!(
                        BC_ERROR_OUT_OF_MEMORY,
                        "the device is out of memory: {}",
                        failure.message
                    )
                }
                Verdict::Failed(failure) => {
                    let repeats = |earlier: &Failure| earlier.message == failure.message;
                    if !work.is_repeatable() || suspect.as_ref().is_some_and(repeats) {
                        ensure!(
                            !says_unknown_value(&failure.message),
                            BC_ERROR_INVALID_ARGUMENT,
                            "{}",
                            failure.message
                        );
                        fail!(BC_ERROR_REJECTED, "{}", failure.message);
                    }
                    suspect.replace(failure).inspect(|foreign| self.log_foreign(foreign));
                    continue;
                }
            }
            suspect.inspect(|foreign| self.log_foreign(foreign));
            return made;
        }
        fail!(BC_ERROR_REJECTED, "device errors of another thread hid whether the call succeeded")
    }

    fn attempt(
        &self,
        work: Work,
        function: &'static str,
        exclusive: bool,
        call: impl FnOnce(),
    ) -> Result<Verdict> {
        // Only a compilation can give an internal error, and wgpu-native aborts on that filter.
        let filters: &[u32] = match work {
            Work::Compilation if self.is_dawn() => {
                &[FILTER_INTERNAL, FILTER_OUT_OF_MEMORY, FILTER_VALIDATION]
            }
            _ => &[FILTER_OUT_OF_MEMORY, FILTER_VALIDATION],
        };
        let mut stack = self.scopes.turns.stack.lock();
        self.push(filters)?;
        let in_doubt = if work.is_long() && !exclusive {
            // Dawn has a stack for each thread, and only Dawn reports errors of a submission.
            run_unlocked(&mut stack, function, call) && !self.is_dawn() && work.is_repeatable()
        } else {
            call();
            false
        };
        let Some(failure) = self.pop(&mut stack, filters.len())? else {
            self.probe_for_loss(&mut stack, work)?;
            return Ok(if in_doubt { Verdict::InDoubt } else { Verdict::Clean });
        };
        stack.disturbances += 1;
        if failure.is_loss || says_lost(&failure.message) {
            return Err(self.lose());
        }
        let Some(other) =
            named_function(&failure.message).filter(|name| !is_call_of(name, function))
        else {
            return Ok(Verdict::Failed(failure));
        };
        // Our own long call will meet its error again, unless that was a passing lack of memory.
        let is_ours =
            (work.is_long() || stack.long_calls > 0) && stack.long_functions.contains(&other);
        if !is_ours || failure.out_of_memory {
            self.log_foreign(&failure);
        }
        Ok(Verdict::InDoubt)
    }

    fn push(&self, filters: &[u32]) -> Result {
        let push = self.procs.wgpuDevicePushErrorScope.get()?;
        let shift = if self.dialect == Dialect::Of2024 { of_2024::ENUM_SHIFT } else { 0 };
        for &filter in filters {
            // SAFETY: we hold a reference to the device.
            unsafe { push(self.device.raw, filter - shift) };
        }
        Ok(())
    }

    fn pop(&self, stack: &mut Stack, count: usize) -> Result<Option<Failure>> {
        let (pop, device) = (&self.procs.wgpuDevicePopErrorScope, self.device.raw);
        for _ in 0..count {
            // SAFETY: we hold a reference to the device, and pushed this many scopes.
            unsafe {
                if self.dialect == Dialect::Of2024 {
                    let (callback, userdata) = stack.replies.for_error_scope_of_2024();
                    pop.get_as::<of_2024::PopErrorScope>()?(device, callback, userdata);
                } else {
                    pop.get()?(device, stack.replies.for_error_scope());
                }
            }
        }
        stack.replies.wait(count, PATIENCE).ok_or_else(|| {
            // The late replies must not be taken for those of the next call.
            stack.replies = Arc::default();
            stack.disturbances += 1;
            error!(
                BC_ERROR_INCOMPATIBLE,
                "wgpuDevicePopErrorScope did not call back within {PATIENCE:?}, so the result of \
                 the call is unknown; bindcache needs WGPUCallbackMode_AllowSpontaneous"
            )
        })
    }

    /// Except on wgpu-native, a lost device reports no errors at all. So make one, and listen.
    fn probe_for_loss(&self, stack: &mut Stack, work: Work) -> Result {
        let is_due = |last: Instant| {
            stack.probe_works && (work != Work::Short || last.elapsed() > PROBE_INTERVAL)
        };
        if self.is_wgpu_native() || !stack.last_probe.is_none_or(is_due) {
            return Ok(());
        }
        let Ok(create) = self.procs.wgpuDeviceCreateSampler.get() else { return Ok(()) };
        let invalid = bc_sampler_descriptor { lod_min_clamp: -1.0, ..Default::default() };
        self.push(&[FILTER_VALIDATION])?;
        // SAFETY: we hold a reference to the device, and the descriptor has no pointers.
        drop(unsafe {
            Owned::new(&self.procs.wgpuSamplerRelease, || create(self.device.raw, &invalid))
        });
        let reported = self.pop(stack, 1)?.is_some();
        // With Dawn's toggle `skip_validation` the very first probe, at attach, goes unreported.
        match stack.last_probe.replace(Instant::now()) {
            None => stack.probe_works = reported,
            Some(_) if !reported => return Err(self.lose()),
            Some(_) => {}
        }
        Ok(())
    }

    /// Learns whether [`Self::probe_for_loss`] can tell anything on this device.
    pub fn calibrate_probe(&self) -> Result {
        self.probe_for_loss(&mut self.scopes.turns.stack.lock(), Work::Once)
    }

    /// Whether a Dawn device reports errors, which it does unless it is told to skip validation.
    pub fn validates(&self) -> bool {
        self.scopes.turns.stack.lock().probe_works
    }

    fn check_not_lost(&self) -> Result {
        if self.scopes.lost.load(Relaxed) { Err(device_lost()) } else { Ok(()) }
    }

    fn lose(&self) -> Error {
        self.scopes.lost.store(true, Relaxed);
        device_lost()
    }

    fn log_foreign(&self, failure: &Failure) {
        self.scopes.foreign_errors.fetch_add(1, Relaxed);
        let message = format!("a device error of another thread: {}", failure.message);
        self.log.push(BC_LOG_LEVEL_ERROR, message);
    }
}

/// Makes a long call without the lock, and tells whether anything disturbed the stack meanwhile.
fn run_unlocked(
    stack: &mut MutexGuard<Stack>,
    function: &'static str,
    call: impl FnOnce(),
) -> bool {
    if stack.long_calls == 0 {
        stack.long_functions.clear();
    }
    if !stack.long_functions.contains(&function) {
        stack.long_functions.push(function);
    }
    stack.long_calls += 1;
    stack.disturbances += 1;
    let before = stack.disturbances;
    MutexGuard::unlocked(stack, call);
    let is_disturbed = stack.disturbances != before;
    stack.long_calls -= 1;
    stack.disturbances += 1;
    is_disturbed
}

/// The function that wgpu-native blames: its messages have a line `In wgpuSomething`.
fn named_function(message: &str) -> Option<&str> {
    let mut blamed = message.lines().filter_map(|line| line.trim_start().strip_prefix("In "));
    let line = blamed.find(|line| {
        line.strip_prefix("wgpu").is_some_and(|it| it.starts_with(char::is_uppercase))
    })?;
    line.split(|letter: char| !letter.is_ascii_alphanumeric()).next()
}

fn is_call_of(name: &str, function: &str) -> bool {
    name == function || function == ANY_ENCODER && name.contains(ANY_ENCODER)
}

/// wgpu-native reports a lost device as a validation error with this last line. A label or a line
/// of a shader is quoted or numbered, so it cannot pass for that line.
fn says_lost(message: &str) -> bool {
    message.lines().last().is_some_and(|line| line.trim() == "Parent device is lost")
}

/// Dawn's words for a value that it does not know either. It gets the status that our readers give.
fn says_unknown_value(message: &str) -> bool {
    let first = message.lines().next().unwrap_or_default();
    first.starts_with("Value ") && first.contains(" is invalid for WGPU")
}
