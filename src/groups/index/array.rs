//! An array that the writer lengthens while readers use it.
//!
//! It lies in reserved address space, so as a rule it grows in place. When that is used up it moves
//! to a larger block. The old block lasts as long as the array, since a reader may still be in it.

use std::io;
use std::sync::OnceLock;

use bytemuck::Zeroable;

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
    first_block: Block<T>,
}

struct Block<T> {
    space: Reserved<T>,
    /// How many items the array had when it left this block, and where it went.
    next: OnceLock<(usize, Box<Block<T>>)>,
}

impl<T: Item> Array<T> {
    /// An array of one zeroed item, which can have `capacity` before it moves.
    pub fn new(capacity: usize) -> io::Result<Self> {
        let space = Reserved::<T>::new(capacity.next_power_of_two())?;
        let first = AtomicPtr::new(space.commit(1)?.as_ptr().cast_mut());
        let first_block = Block { space, next: OnceLock::new() };
        Ok(Self { first, mask: AtomicUsize::new(0), first_block })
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

    /// The item at `position`, and its copies in the blocks that were left, which a reader may have
    /// written to since.
    pub fn versions_of(&self, position: usize) -> impl Iterator<Item = &T> {
        let old = self.left().filter(move |&(_, len)| position < len);
        // SAFETY: the array had this many items while it was in the block.
        let old = old.map(move |(space, _)| unsafe { &*space.first().add(position) });
        old.chain(self.items().get(position))
    }

    pub fn capacity(&self) -> usize {
        self.block().space.capacity()
    }

    /// Makes the array at least this long. Only the writer may.
    pub fn grow_to(&self, len: usize) -> io::Result<()> {
        let (old, len) = (self.items(), len.next_power_of_two());
        if len <= old.len() {
            return Ok(());
        }
        let block = self.block();
        if len <= block.space.capacity() {
            block.space.commit(len)?;
        } else {
            let next = Box::new(Block { space: Reserved::<T>::new(len)?, next: OnceLock::new() });
            next.space.commit(len)?.iter().zip(old).for_each(|(item, old)| item.copy_from(old));
            let (_, next) = block.next.get_or_init(|| (old.len(), next));
            self.first.store(next.space.first(), Release);
            old.iter().for_each(T::abandon);
        }
        self.mask.store(len - 1, Release);
        Ok(())
    }

    /// Lets the system have the memory of the first `len` items, which may then read as zeroed.
    pub fn discard(&self, len: usize) {
        self.block().space.discard(len.min(self.items().len()));
    }

    /// The bytes of the first `used` items, and of the blocks that were left.
    pub fn memory(&self, used: usize) -> usize {
        (used + self.left().map(|(_, len)| len).sum::<usize>()) * size_of::<T>()
    }

    fn blocks(&self) -> impl Iterator<Item = &Block<T>> {
        std::iter::successors(Some(&self.first_block), |block| Some(&block.next.get()?.1))
    }

    /// The block in use.
    fn block(&self) -> &Block<T> {
        self.blocks().last().unwrap_or(&self.first_block)
    }

    /// The other blocks, each with its number of items.
    fn left(&self) -> impl Iterator<Item = (&Reserved<T>, usize)> {
        self.blocks().map_while(|block| Some((&block.space, block.next.get()?.0)))
    }
}
