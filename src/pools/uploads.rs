//! The one queue of deferred writes.
//!
//! Any thread stages a write, and a flush hands the writes to the device in order. A write may go
//! early, but never late and never out of order. So whoever finds the staging budget spent flushes
//! it, and no one waits for a flush that may never come.
//!
//! Staging and flushing may take the lock of the groups, so neither is done while holding it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::{Mutex, MutexGuard, RwLock, RwLockWriteGuard};

use super::delivery::Delivery;
use super::queue::{Destination, MAX_SMALL_WRITE, Queue, Write};
use crate::base::{Result, Settings};
use crate::device::{Device, Object, TextureRegion, check_texture_write};

/// The locks are listed in the order in which they are taken.
pub(crate) struct Uploads {
    budget: u64,
    /// The bytes of the writes that are being copied, are queued or are being delivered.
    staged: AtomicU64,
    delivery: Mutex<Delivery>,
    /// A wait group: each thread that is copying into staging memory holds it shared.
    copying: RwLock<()>,
    queue: Mutex<Queue>,
}

impl Uploads {
    pub fn new(device: Arc<Device>, settings: &Settings) -> Self {
        Self {
            budget: settings.max_staging_bytes,
            staged: AtomicU64::new(0),
            delivery: Mutex::new(Delivery::new(device)),
            copying: RwLock::new(()),
            queue: Mutex::default(),
        }
    }

    /// Queues a write to a buffer. `locate` checks it, and gives the buffer and the offset; no pool
    /// moves between that and the write's entry into the queue. The `padding` after the data belongs
    /// to no one, so a merged write may cover it.
    pub fn write_buffer(
        &self,
        data: &[u8],
        padding: u64,
        locate: impl FnOnce() -> Result<(Object, u64)>,
    ) -> Result {
        self.stage(data, padding, || {
            let (buffer, offset) = locate()?;
            Ok(Destination::Buffer { buffer, offset, padding })
        })
    }

    /// Queues a write to a texture. A `row_pitch` of 0 means no gaps.
    pub fn write_texture(
        &self,
        texture: Object,
        region: TextureRegion,
        row_pitch: u32,
        data: &[u8],
    ) -> Result {
        let (_, size) =
            check_texture_write(texture.texture_form()?, &region, row_pitch, data.len())?;
        self.stage(&data[..size], 0, || Ok(Destination::Texture { texture, region, row_pitch }))
    }

    fn stage(
        &self,
        data: &[u8],
        padding: u64,
        destination: impl FnOnce() -> Result<Destination>,
    ) -> Result {
        let cost = (data.len() + size_of::<Write>()) as u64 + padding;
        if cost > self.budget {
            let mut delivery = self.drained();
            delivery.write(&destination()?, data)?;
            delivery.submit();
            return Ok(());
        }
        let _copying = loop {
            let copying = self.copying.read();
            if self.reserve(cost) {
                break copying;
            }
            drop(copying);
            self.drained().submit();
        };
        let to = destination().inspect_err(|_| _ = self.staged.fetch_sub(cost, Relaxed))?;
        if data.len() <= MAX_SMALL_WRITE {
            self.queue.lock().push_small(to, data);
        } else {
            let write = Write { to, data: data.into() };
            self.queue.lock().push(write);
        }
        Ok(())
    }

    fn reserve(&self, cost: u64) -> bool {
        let add = |staged: u64| (cost <= self.budget - staged).then(|| staged + cost);
        self.staged.try_update(Relaxed, Relaxed, add).is_ok()
    }

    /// Delivers every queued write, and reports the first that has failed since the last report.
    pub fn flush(&self) -> Result {
        self.drained().take_failure()
    }

    /// Flushes, and stops mirroring: what was encoded against an outgrown buffer is submitted.
    pub fn end_frame(&self) -> Result {
        let mut delivery = self.drained();
        delivery.forget_moves();
        delivery.take_failure()
    }

    /// Delivers every queued write, and gives the way to write after them. No buffer moves meanwhile.
    pub fn drained(&self) -> MutexGuard<'_, Delivery> {
        let mut delivery = self.delivery.lock();
        let (writes, bytes) = self.take(&self.copying.write());
        self.deliver(&mut delivery, writes, bytes);
        delivery
    }

    /// The queued writes and their bytes, which with no copy or delivery under way are all there are.
    fn take(&self, _no_copies: &RwLockWriteGuard<()>) -> (Vec<Write>, u64) {
        (self.queue.lock().take(), self.staged_bytes())
    }

    fn deliver(&self, delivery: &mut Delivery, writes: Vec<Write>, bytes: u64) {
        delivery.write_all(writes);
        self.staged.fetch_sub(bytes, Relaxed);
    }

    /// Copies a buffer into a larger one, between the writes that were located before `switch` and
    /// those located after. Until the frame ends, the later ones reach both buffers.
    pub fn move_buffer(
        &self,
        old: &Object,
        new: &Object,
        switch: impl FnOnce() -> Result,
    ) -> Result {
        let mut delivery = self.delivery.lock();
        let no_copies = self.copying.write();
        let (writes, bytes) = self.take(&no_copies);
        self.deliver(&mut delivery, writes, bytes);
        delivery.move_buffer(old, new, switch)
    }

    /// The bytes that queued writes take from the budget.
    pub fn staged_bytes(&self) -> u64 {
        self.staged.load(Relaxed)
    }
}
