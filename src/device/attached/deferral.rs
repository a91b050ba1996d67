//! Dawn runs the engine's spontaneous callbacks inside a submission or a tick, and deadlocks if one
//! of them submits or ticks. So what a callback has the cache submit waits until the outer call
//! returns, and every write after that waits behind it.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::ptr;
use std::sync::Arc;

use super::link::Link;
use crate::base::{BC_LOG_LEVEL_ERROR, Result};
use crate::webgpu::Raw;

type Job = (Arc<Link>, Box<dyn FnOnce(&Link) -> Result>);

/// A call of ours that may run callbacks, on the stack of the thread that makes it.
pub struct OuterCall {
    device: Raw,
    waiting: RefCell<VecDeque<Job>>,
    /// That of another device, in whose callback this one began.
    enclosing: *const OuterCall,
}

thread_local!(static INNERMOST: Cell<*const OuterCall> = const { Cell::new(ptr::null()) });

impl OuterCall {
    pub fn has_waiting(&self) -> bool {
        !self.waiting.borrow().is_empty()
    }

    pub fn defer(&self, link: &Arc<Link>, job: impl FnOnce(&Link) -> Result + 'static) {
        self.waiting.borrow_mut().push_back((link.clone(), Box::new(job)));
    }
}

impl Drop for OuterCall {
    fn drop(&mut self) {
        INNERMOST.set(self.enclosing);
    }
}

impl Link {
    /// The call on this device that the thread is inside of. It outlasts the caller's own call.
    pub fn outer_call(&self) -> Option<&OuterCall> {
        // SAFETY: each is further up this thread's stack, and leaves the list when it ends.
        let mut calls = unsafe {
            std::iter::successors(INNERMOST.get().as_ref(), |call| call.enclosing.as_ref())
        };
        calls.find(|call| call.device == self.device.raw)
    }

    /// Makes a call that may run callbacks, and then all that those have deferred.
    pub fn running_callbacks<T>(&self, call: impl FnOnce() -> T) -> T {
        if !self.is_dawn() {
            return call();
        }
        let (device, enclosing) = (self.device.raw, INNERMOST.get());
        let outer = OuterCall { device, waiting: RefCell::default(), enclosing };
        INNERMOST.set(&outer);
        let outcome = call();
        let next = || outer.waiting.borrow_mut().pop_front();
        while let Some((link, job)) = next() {
            if let Err(error) = job(&link) {
                let message =
                    format!("a write or submission from inside a callback failed: {error}");
                link.log.push(BC_LOG_LEVEL_ERROR, message);
            }
        }
        outcome
    }
}
