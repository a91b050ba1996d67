//! An array that the writer lengthens while readers use it.
//!
//! It lies in reserved address space, so as a rule it grows in place. When that is used up it moves
//! to a larger block. The old block lasts as long as the array, since a reader may still be in it.

use std::io;

use bytemuck::Zeroable;
use parking_lot::Mutex;

use crate::groups::machine::{AtomicPtr, AtomicU32, AtomicUsize, Ordering::*, Reserved};

pub(super) trait Item: Zeroable + Default {
    fn copy_from(&self, old: &Self);

    /// Makes an item in a block that was left useless to readers, since no change will reach it.
    fn abandon(&self) {}
}

impl Item for AtomicU32 {
    fn copy_from(&self, old: &Self) {
        self.store(old.load(Relaxed), Relaxed);
    }
}

pub(super) struct Array<T> {
    first: AtomicPtr<T>,
    /// The length, a power of two, less one. Storing it publishes `first`.
    mask: AtomicUsize,
    /// The block in use is last. Only the writer locks this.
    blocks: Mutex<Vec<Reserved<T>>>,
}

impl<T: Item> Array<T> {
    /// An array of one zeroed item, which can have `capacity` before it moves.
    pub fn new(capacity: usize) -> io::Result<Self> {
        let block = Reserved::<T>::new(capacity.next_power_of_two())?;
        let first = AtomicPtr::new(block.commit(1)?.as_ptr().cast_mut());
        Ok(Self { first, mask: AtomicUsize::new(0), blocks: Mutex::new(vec![block]) })
    }

    #[inline(always)]
    pub fn first(&self) -> *mut T {
        self.first.load(Acquire)
    }

    #[inline(always)]
    pub fn items(&self) -> &[T] {
        let len = self.mask.load(Acquire) + 1;
        // SAFETY: the block that was published with this length, and each later one, has as many.
        unsafe { std::slice::from_raw_parts(self.first(), len) }
    }

    /// The item at `position`, or some other item if the array is shorter.
    #[inline(always)]
    pub fn wrapping(&self, position: usize) -> &T {
        // SAFETY: the mask was published after the array had this length.
        unsafe { self.at(position & self.mask.load(Acquire)) }
    }

    /// # Safety
    /// The array's growth past `position` happened before this call.
    #[inline(always)]
    pub unsafe fn at(&self, position: usize) -> &T {
        // SAFETY: by the caller's promise this is the block that grew, or a later one.
        unsafe { &*self.first().add(position) }
    }

    pub fn capacity(&self) -> usize {
        self.blocks.lock().last().map_or(0, Reserved::capacity)
    }

    /// Makes the array at least this long.
    pub fn grow_to(&self, len: usize) -> io::Result<()> {
        let (old, len) = (self.items(), len.next_power_of_two());
        if len <= old.len() {
            return Ok(());
        }
        let mut blocks = self.blocks.lock();
        if let Some(block) = blocks.last().filter(|block| len <= block.capacity()) {
            block.commit(len)?;
        } else {
            let block = Reserved::<T>::new(len)?;
            let items = block.commit(len)?;
            items.iter().zip(old).for_each(|(item, old)| item.copy_from(old));
            self.first.store(items.as_ptr().cast_mut(), Release);
            old.iter().for_each(T::abandon);
            blocks.push(block);
        }
        self.mask.store(len - 1, Release);
        Ok(())
    }

    /// Lets the system have the memory of the first `len` items, which may then read as zeroed.
    pub fn discard(&self, len: usize) {
        self.blocks.lock().last().inspect(|block| block.discard(len.min(self.items().len())));
    }

    /// The bytes of the first `used` items, and of the blocks that were left.
    pub fn memory(&self, used: usize) -> usize {
        let left: usize = self.blocks.lock().iter().rev().skip(1).map(Reserved::capacity).sum();
        (used + left) * size_of::<T>()
    }
}
