//! The stand-in's error scopes and injected faults.

use std::collections::HashMap;
use std::mem;
use std::thread::{self, ThreadId};

use crate::abi::c::bc_string_view;

use super::{Kind, Ptr, State, enter};
use crate::abi::support::string_view;
use crate::abi::support::webgpu::{CallbackInfo, SUCCESS};

/// `WGPUErrorType`. The `WGPUErrorFilter` that catches each is one less.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorType {
    Validation = 2,
    OutOfMemory = 3,
    Internal = 4,
}

pub type Error = (ErrorType, String);

/// Makes calls fail. Those that can are the creation of anything with a descriptor of its own
/// (not encoders and passes), and mapping a buffer.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    /// How many such calls succeed first.
    pub after: usize,
    /// Whether all later ones fail too.
    pub lasting: bool,
    pub error: ErrorType,
}

impl Fault {
    pub const MESSAGE: &str = "injected fault";

    pub fn once(after: usize, error: ErrorType) -> Option<Self> {
        Some(Self { after, lasting: false, error })
    }

    pub fn lasting(after: usize, error: ErrorType) -> Option<Self> {
        Some(Self { after, lasting: true, error })
    }
}

struct Scope {
    filter: u32,
    error: Option<Error>,
}

#[derive(Default)]
pub struct Errors {
    scopes: HashMap<Option<ThreadId>, Vec<Scope>>,
    pub uncaptured: Vec<String>,
    pub late: Vec<Answer>,
    pub fallible_calls: usize,
}

impl Errors {
    pub fn open_scopes(&self) -> usize {
        self.scopes.values().map(Vec::len).sum()
    }
}

/// What a popped scope has to tell.
pub struct Answer {
    to: CallbackInfo,
    error: Option<Error>,
}

impl Answer {
    pub fn deliver(&self) {
        const NO_ERROR: u32 = 1;
        let (error, message) = self.error.as_ref().map_or((NO_ERROR, ""), |e| (e.0 as u32, &e.1));
        let callback: extern "C" fn(u32, u32, bc_string_view, Ptr, Ptr) =
            unsafe { mem::transmute(self.to.callback) };
        callback(SUCCESS, error, string_view(message), self.to.userdata[0], self.to.userdata[1]);
    }
}

impl State {
    fn scopes(&mut self) -> &mut Vec<Scope> {
        let thread = self.behaviour.like_dawn.then(|| thread::current().id());
        self.errors.scopes.entry(thread).or_default()
    }

    /// Gives an error to the innermost scope that catches its type, which keeps only its first.
    pub fn raise(&mut self, error: Error) {
        if self.behaviour.lost && self.behaviour.like_dawn {
            return;
        }
        match self.scopes().iter_mut().rfind(|scope| scope.filter + 1 == error.0 as u32) {
            Some(scope) => _ = scope.error.get_or_insert(error),
            None => self.errors.uncaptured.push(error.1),
        }
    }

    /// The error that any call meets on a lost device, in wgpu-native's words.
    pub fn loss(&self) -> Option<Error> {
        self.behaviour.lost.then(|| (ErrorType::Validation, "Parent device is lost".into()))
    }

    /// Counts a call that can fail, and says whether it is to.
    pub fn injected_fault(&mut self) -> Option<ErrorType> {
        self.errors.fallible_calls += 1;
        if let Some(message) = self.behaviour.foreign_error.take() {
            self.raise((ErrorType::Validation, message.into()));
        }
        let fault = self.behaviour.fault.as_mut()?;
        if fault.after > 0 {
            fault.after -= 1;
            return None;
        }
        let error = fault.error;
        self.behaviour.fault.take_if(|fault| !fault.lasting);
        Some(error)
    }
}

pub extern "C" fn push_scope(device: Ptr, filter: u32) {
    let mut state = enter("wgpuDevicePushErrorScope", Kind::Device, device);
    if filter + 1 == ErrorType::Internal as u32 && !state.behaviour.like_dawn {
        state.violation("wgpuDevicePushErrorScope", "the filter Internal aborts wgpu-native");
    }
    state.scopes().push(Scope { filter, error: None });
}

pub extern "C" fn pop_scope(device: Ptr, to: CallbackInfo) -> u64 {
    let mut state = enter("wgpuDevicePopErrorScope", Kind::Device, device);
    let Some(scope) = state.scopes().pop() else {
        state.violation("wgpuDevicePopErrorScope", "no scope is open");
        return 0;
    };
    let answer = Answer { to, error: scope.error };
    if state.behaviour.late_callbacks {
        state.errors.late.push(answer);
    } else {
        drop(state);
        answer.deliver();
    }
    0
}
