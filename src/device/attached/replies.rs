//! Collects what the device says through callbacks.
//!
//! Each callback owns a reference to its mailbox, so one that comes after we gave up is harmless.

use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::{Condvar, Mutex};

use super::dialect::of_2024;
use super::structs::*;
use crate::webgpu::{bc_string_view, read_lossy};

/// A device's message quotes source lines, and a shader may be one long line.
const MAX_MESSAGE_BYTES: usize = 16 << 10;

pub struct Failure {
    pub out_of_memory: bool,
    /// Only older libraries have a type of error for a lost device.
    pub is_loss: bool,
    pub message: String,
}

#[derive(Default)]
pub struct Replies {
    received: Mutex<(usize, Option<Failure>)>,
    arrived: Condvar,
}

impl Replies {
    pub fn for_error_scope(self: &Arc<Self>) -> CallbackInfo<PopCallback> {
        unsafe extern "C" fn popped(
            status: u32,
            error: u32,
            message: bc_string_view,
            replies: *mut c_void,
            _: *mut c_void,
        ) {
            let failed = status != STATUS_SUCCESS || error != ERROR_NONE;
            // SAFETY: the device calls back once, with our userdata and a valid message.
            unsafe { receive(replies, failed.then_some(message), error) }
        }
        self.info(popped)
    }

    /// The callback and its userdata.
    pub fn for_error_scope_of_2024(self: &Arc<Self>) -> (of_2024::ErrorCallback, *mut c_void) {
        unsafe extern "C" fn popped(error: u32, message: *const c_char, replies: *mut c_void) {
            let error = error + of_2024::ENUM_SHIFT;
            let message = bc_string_view { data: message, length: usize::MAX };
            // SAFETY: the device calls back once, with our userdata and a valid message.
            unsafe { receive(replies, (error != ERROR_NONE).then_some(message), error) }
        }
        (popped, self.info(()).userdata1)
    }

    pub fn for_mapping(self: &Arc<Self>) -> CallbackInfo<MapCallback> {
        unsafe extern "C" fn mapped(
            status: u32,
            message: bc_string_view,
            replies: *mut c_void,
            _: *mut c_void,
        ) {
            // SAFETY: the device calls back once, with our userdata and a valid message.
            unsafe { receive(replies, (status != STATUS_SUCCESS).then_some(message), ERROR_NONE) }
        }
        self.info(mapped)
    }

    fn info<F>(self: &Arc<Self>, callback: F) -> CallbackInfo<F> {
        CallbackInfo {
            next_in_chain: ptr::null(),
            mode: CALLBACK_MODE_ALLOW_SPONTANEOUS,
            callback,
            userdata1: Arc::into_raw(self.clone()).cast_mut().cast(),
            userdata2: ptr::null_mut(),
        }
    }

    /// The first failure among `count` replies, or `None` if they do not all come in time.
    pub fn wait(&self, count: usize, patience: Duration) -> Option<Option<Failure>> {
        let mut received = self.received.lock();
        if received.0 < count {
            self.arrived.wait_while_for(&mut received, |received| received.0 < count, patience);
        }
        (received.0 >= count).then(|| std::mem::take(&mut *received).1)
    }
}

/// `replies` is the userdata of [`Replies::info`], and is given up here.
unsafe fn receive(replies: *mut c_void, failure: Option<bc_string_view>, error: u32) {
    // SAFETY: the caller's contract.
    let replies = unsafe { Arc::from_raw(replies.cast::<Replies>()) };
    let failure = failure.map(|message| {
        // SAFETY: the message is valid during the callback.
        let message = unsafe { read_lossy(message, MAX_MESSAGE_BYTES, "message") };
        Failure {
            out_of_memory: error == ERROR_OUT_OF_MEMORY,
            is_loss: error == of_2024::ERROR_DEVICE_LOST + of_2024::ENUM_SHIFT,
            message: message.unwrap_or_default().trim_end().into(),
        }
    });
    let mut received = replies.received.lock();
    *received = (received.0 + 1, received.1.take().or(failure));
    replies.arrived.notify_one();
}
