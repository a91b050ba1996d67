//! The one way to write to the device: uploads, direct writes and the uniform arena all come here.
//!
//! Any thread queues a write, and a flush hands the writes to the device in order. A write may go
//! early, but never late and never out of order. The device keeps its own copy of each until the
//! next submission, and we cannot see the engine's. So those bytes count against the budget too,
//! until an empty submission of ours frees them.
//!
//! A submission runs the engine's callbacks, and they may call the cache. So no lock is held across
//! a call to the device, and the caller of a method that may submit holds none either. The one wait
//! is a flush's for an earlier write that another thread is handing over.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::{Condvar, Mutex, MutexGuard};

use super::moves::{Claims, Moves};
use super::queue::{Data, Destination, MAX_SMALL_WRITE, Queue, Write};
use crate::base::{
    BC_ERROR_DEVICE_LOST, BC_LOG_LEVEL_WARNING, Error, Result, Settings, thread_identity,
};
use crate::device::{Device, Object};

/// About what a device keeps for each write beside its bytes.
const DEVICE_COST: u64 = 1024;
/// A frame end has the device free its copies when they pass this, or half of the budget. So other
/// calls, which may be inside the engine's callbacks, seldom find the budget spent and submit.
const MAX_UNSUBMITTED: u64 = 32 << 20;
/// A larger upload is written at once. Another thread's flush would have to wait for it, and freeing
/// its copy would stall every thread that maps memory meanwhile.
const MAX_QUEUED_WRITE: usize = 16 << 20;

pub(crate) struct Writes {
    pub device: Arc<Device>,
    pub moves: Arc<Moves>,
    budget: u64,
    /// The cost of the writes that are being copied, are queued or are being handed over.
    staged: AtomicU64,
    /// The cost of the writes that the device has been handed since our last submission.
    unsubmitted: AtomicU64,
    line: Mutex<Line>,
    write_arrived: Condvar,
}

#[derive(Default)]
struct Line {
    queue: Queue,
    /// The thread that is handing a write over, and that write's number.
    courier: Option<(usize, u64)>,
    /// The first queued write that failed and that no one has been told of.
    failure: Option<Error>,
}

impl Writes {
    pub fn new(device: Arc<Device>, settings: &Settings) -> Self {
        Self {
            device,
            moves: Arc::default(),
            budget: settings.max_staging_bytes,
            staged: 0.into(),
            unsubmitted: 0.into(),
            line: Mutex::default(),
            write_arrived: Condvar::new(),
        }
    }

    /// Queues a copy of the data, or writes it at once if there is no budget for one. It may submit.
    pub fn upload(&self, to: Destination, data: &[u8]) -> Result {
        let padding =
            if let Destination::Buffer { padding, .. } = to { padding } else { to.row_padding() };
        let cost = (data.len() + size_of::<Write>()) as u64 + padding;
        let available = self.budget.saturating_sub(self.unsubmitted.load(Relaxed));
        let reserve = |staged: u64| staged.checked_add(cost).filter(|&sum| sum <= available);
        if data.len() > MAX_QUEUED_WRITE
            || self.staged.try_update(Relaxed, Relaxed, reserve).is_err()
        {
            return self.write(&to, data);
        }
        if data.len() > MAX_SMALL_WRITE || !self.line_for(&to).queue.try_merge(&to, data, cost) {
            let data =
                Data::copy_of(data).inspect_err(|_| _ = self.staged.fetch_sub(cost, Relaxed))?;
            self.line_for(&to).queue.push(Write { to, data, cost });
        }
        Ok(())
    }

    /// Queues bytes that a room has bounded itself. It never calls the device, so a lock may be held.
    pub fn queue(&self, to: Destination, data: Data) {
        let cost = if let Data::Own(bytes) = &data { bytes.len() as u64 } else { 0 };
        self.staged.fetch_add(cost, Relaxed);
        let queue = &mut self.line_for(&to).queue;
        if data.len() > MAX_SMALL_WRITE || !queue.try_merge(&to, &data, cost) {
            queue.push(Write { to, data, cost });
        }
    }

    fn line_for(&self, to: &Destination) -> MutexGuard<'_, Line> {
        let mut line = self.line.lock();
        // Writes to the old and to the new buffer go to the same bytes, but would be merged apart.
        if matches!(to, Destination::Buffer { buffer, .. } if self.moves.has_moved(buffer)) {
            line.queue.stop_merging();
        }
        line
    }

    /// Writes at once, after all that is queued. It may submit.
    pub fn write(&self, to: &Destination, data: &[u8]) -> Result {
        self.deliver();
        let written = self.write_first(to, data);
        self.keep_to_budget();
        written
    }

    /// Writes to an object that no other write can have reached. It never submits.
    pub fn write_first(&self, to: &Destination, data: &[u8]) -> Result {
        match to {
            Destination::Buffer { buffer, offset, .. } => {
                self.moves.for_each_copy(buffer, &|copy| {
                    let fits =
                        copy.size_and_usage().0.saturating_sub(*offset).min(data.len() as u64);
                    self.hand_over(&data[..fits as usize], 0, |data| {
                        self.device.write_buffer(copy, *offset, data)
                    })
                })
            }
            Destination::Texture { texture, region, row_pitch } => {
                self.hand_over(data, to.row_padding(), |data| {
                    self.device.write_texture(texture, region, *row_pitch, data)
                })
            }
        }
    }

    fn hand_over(&self, data: &[u8], padding: u64, write: impl FnOnce(&[u8]) -> Result) -> Result {
        if !data.is_empty() {
            write(data)?;
            self.count_unsubmitted(data.len() as u64 + padding);
        }
        Ok(())
    }

    /// Notes bytes that the device keeps until the next submission.
    pub(super) fn count_unsubmitted(&self, bytes: u64) {
        self.unsubmitted.fetch_add(bytes + DEVICE_COST, Relaxed);
    }

    /// It may submit.
    pub(super) fn keep_to_budget(&self) {
        self.relieve_device(self.budget);
    }

    /// Hands over every queued write, and reports the first that has failed since the last report.
    /// It may submit.
    pub fn flush(&self) -> Result {
        self.flush_within(self.budget)
    }

    /// [`Writes::flush`] for a frame end.
    pub fn flush_and_relieve(&self) -> Result {
        self.flush_within(MAX_UNSUBMITTED.min(self.budget / 2))
    }

    fn flush_within(&self, most_unsubmitted: u64) -> Result {
        self.moves.note_flush();
        self.deliver();
        self.relieve_device(most_unsubmitted);
        self.line.lock().failure.take().map_or(Ok(()), |error| Err(error.at("a queued upload")))
    }

    /// Returns when the device has every write that was queued before the call. It never submits.
    pub fn deliver(&self) {
        let (this_thread, mut line) = (thread_identity(), self.line.lock());
        let end = line.queue.numbers().end;
        loop {
            let outer = line.courier;
            match outer {
                Some((thread, number)) if thread != this_thread && number < end => {
                    self.write_arrived.wait(&mut line);
                }
                // If the courier is this thread, a callback inside its write has called the cache.
                _ if line.queue.numbers().start < end => {
                    line.courier = outer.or(Some((this_thread, line.queue.numbers().start)));
                    let write = line.queue.pop().expect("the queue has that number");
                    let failure = MutexGuard::unlocked(&mut line, || self.deliver_one(write));
                    line.courier = outer;
                    line.failure = line.failure.take().or(failure);
                    self.write_arrived.notify_all();
                }
                _ => return,
            }
        }
    }

    /// Returns a failure that the engine should hear of.
    fn deliver_one(&self, Write { to, data, cost }: Write) -> Option<Error> {
        let error = self.write_first(&to, &data).err();
        drop(data);
        self.staged.fetch_sub(cost, Relaxed);
        let is_released = matches!(&to, Destination::Buffer { buffer, .. } if !buffer.has_handle());
        match error {
            Some(error) if is_released && error.status() != BC_ERROR_DEVICE_LOST => {
                let message = format!("an upload to a released buffer was dropped: {error}");
                self.device.log.push(BC_LOG_LEVEL_WARNING, message);
                None
            }
            error => error,
        }
    }

    /// Submits nothing, so that the device frees its copies of writes, if they are more than this.
    fn relieve_device(&self, most_unsubmitted: u64) {
        if self.unsubmitted.load(Relaxed) > most_unsubmitted {
            let empty = || self.device.backend.begin_compute_pass("bindcache uploads")?.submit();
            let failure = self.submitting(empty).err();
            let mut line = self.line.lock();
            line.failure = line.failure.take().or(failure);
        }
    }

    /// Runs a call that submits if it succeeds.
    pub fn submitting(&self, submit: impl FnOnce() -> Result) -> Result {
        let freed = self.unsubmitted.swap(0, Relaxed);
        submit().inspect_err(|_| _ = self.unsubmitted.fetch_add(freed, Relaxed))
    }

    /// Submits a copy of a buffer into a larger one. Writes to either reach both, for as long as
    /// anything holds the old one or until [`Moves::abandon`].
    pub fn move_buffer(&self, old: &Object, new: &Object) -> Result {
        self.moves.begin(old, new)?;
        if self.moves.is_in_doubt(old) {
            let message = "a pool has grown after a wrapped pass wrote to it, with no bc_flush in \
                between; unless that pass was submitted, what it writes is lost. Allocate before \
                you record it, or give the pool a larger capacity";
            self.device.log.push(BC_LOG_LEVEL_WARNING, message.into());
        }
        // Or a queued write could overtake one that the engine makes to the new buffer itself.
        self.deliver();
        let size = old.size_and_usage().0;
        self.submitting(|| self.device.copy_buffer_to_buffer((old, 0), (new, 0), size))
            .inspect_err(|_| self.moves.abandon(new))
    }

    /// Brings what shaders have written to the old buffers that a pass may have. It may submit.
    pub fn copy_back(&self, claims: &Claims) -> Result {
        self.moves.diverged(claims).iter().try_for_each(|(new, old)| {
            let size = old.size_and_usage().0;
            self.submitting(|| self.device.copy_buffer_to_buffer((new, 0), (old, 0), size))
        })
    }

    /// The bytes that queued writes take from the budget.
    pub fn staged_bytes(&self) -> u64 {
        self.staged.load(Relaxed)
    }
}
