//! The `wgpu` device, and how its errors reach the call that caused them.
//!
//! `wgpu` reports an error on the failing thread before the call returns. So a handler that leaves
//! it in a thread-local does the work of an error scope, and costs a clean call nothing.

use std::cell::Cell;
use std::sync::Arc;

use super::handles::{Handles, Stored};
use crate::base::{Error, Result, error, fail};
use crate::device::backend::device_lost;
use crate::webgpu::Raw;

thread_local! {
    static FIRST_ERROR: Cell<Option<Error>> = const { Cell::new(None) };
}

pub struct Gpu {
    pub handles: Handles,
    pub queue: wgpu::Queue,
    pub device: wgpu::Device,
    /// The same device. Only this level tells of a loss at once, and can wait without a panic.
    core: Arc<wgpu_core::device::Device>,
}

impl Gpu {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        device.on_uncaptured_error(Arc::new(|cause| {
            let error = match cause {
                wgpu::Error::OutOfMemory { source } => {
                    error!(BC_ERROR_OUT_OF_MEMORY, "the device is out of memory: {source}")
                }
                other => error!(BC_ERROR_REJECTED, "{}", other.to_string().trim_end()),
            };
            // A thread that is ending has no call left to report to.
            let _ = FIRST_ERROR.try_with(|first| first.set(first.take().or(Some(error))));
        }));
        let core = device.as_core().expect("every native device is one of wgpu-core");
        Self { handles: Handles::default(), queue, device, core }
    }

    /// The result of `call`, unless it made the device report an error.
    pub fn checked<T>(&self, call: impl FnOnce() -> T) -> Result<T> {
        let take_error = || FIRST_ERROR.try_with(Cell::take).ok().flatten();
        // A discarded pass may have left one.
        take_error();
        let made = self.core.is_valid().then(call);
        match (made, take_error()) {
            (_, Some(error)) if self.core.is_valid() => Err(error),
            (Some(made), None) if self.core.is_valid() => Ok(made),
            _ => Err(device_lost()),
        }
    }

    pub fn create<T: Stored>(&self, create: impl FnOnce(&wgpu::Device) -> T) -> Result<Raw> {
        self.handles.insert(self.checked(|| create(&self.device))?)
    }

    pub fn create_encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    /// Submits what `record` returns, unless the device rejects it.
    pub fn submit(&self, record: impl FnOnce() -> wgpu::CommandEncoder) -> Result {
        let commands = self.checked(|| record().finish())?;
        self.checked(|| self.queue.submit([commands])).map(drop)
    }

    pub fn map(&self, buffer: &wgpu::Buffer, size: u64, read: &mut dyn FnMut(&[u8])) -> Result {
        let (sender, receiver) = std::sync::mpsc::channel();
        let on_mapped = move |outcome| drop(sender.send(outcome));
        self.checked(|| buffer.map_async(wgpu::MapMode::Read, ..size, on_mapped))?;
        if let Err(cause) =
            self.checked(|| self.core.poll(wgpu::wgt::PollType::wait_indefinitely()))?
        {
            fail!(BC_ERROR_DEVICE_LOST, "waiting for the queue failed: {cause}");
        }
        // Another thread's poll may be the one that calls back, a moment from now.
        let mapped = matches!(receiver.recv(), Ok(Ok(())));
        match buffer.get_mapped_range(..size) {
            Ok(bytes) if mapped => read(&bytes),
            _ => fail!(BC_ERROR_REJECTED, "the read-back could not be mapped"),
        }
        self.checked(|| buffer.unmap())
    }
}
