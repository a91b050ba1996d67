//! The bytes of one instance, and the blocks of the arena that show them.
//!
//! A draw keeps the bytes that it was bound with, while a render bundle shows the latest. So the two
//! never share a block, and each kind of block is made when it is first needed.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::thread_identity;
use crate::frames::Clock;
use crate::pools::{Arena, Block, BlockClass};

/// It has at least one of the two blocks, and they hold the same.
pub(super) struct Bytes {
    pub size: u32,
    /// For draws. It does not change while `drawn_in` is in flight.
    loose: Option<Block>,
    /// For bundles. It is rewritten in place.
    pinned: Option<Block>,
    /// Tells the thread that last rewrote the pinned block from others.
    writer: u32,
    /// The last frame in which a draw was given the loose block.
    drawn_in: AtomicU64,
}

impl Bytes {
    /// Takes a block, which the caller has reserved.
    pub fn new(data: &[u8], is_pinned: bool, arena: &mut Arena) -> Self {
        let size = data.len() as u32;
        let block = Some(arena.allocate(BlockClass { size, is_pinned }, data));
        let (loose, pinned) = if is_pinned { (None, block) } else { (block, None) };
        Self { size, loose, pinned, writer: 0, drawn_in: 0.into() }
    }

    /// Whether no bundle has it, and neither a frame in flight nor the one before has bound it.
    pub fn is_unused(&self, clock: &Clock) -> bool {
        self.pinned.is_none() && self.drawn_in.load(Relaxed) + 1 < clock.oldest_in_flight()
    }

    #[inline]
    pub fn block(&self, is_pinned: bool) -> Option<Block> {
        if is_pinned { self.pinned } else { self.loose }
    }

    pub fn read<'a>(&self, arena: &'a Arena) -> &'a [u8] {
        arena.read(self.loose.or(self.pinned).expect("one block is there"))
    }

    #[inline]
    pub fn is_drawn_in(&self, frame: u64) -> bool {
        self.drawn_in.load(Relaxed) >= frame
    }

    /// The block for a draw of this frame, or for a bundle. Threads that overlap pass the same frame.
    #[inline]
    pub fn bind(&self, is_pinned: bool, frame: u64) -> Option<Block> {
        // Written once a frame, so threads that share a camera do not fight over its cache line.
        if !is_pinned && !self.is_drawn_in(frame) {
            self.drawn_in.store(frame, Relaxed);
        }
        self.block(is_pinned)
    }

    /// Makes a block if it is missing. The caller has reserved it, and `data` is what the other holds.
    pub fn place(&mut self, is_pinned: bool, data: &[u8], arena: &mut Arena, clock: &Clock) {
        let block = if is_pinned { &mut self.pinned } else { &mut self.loose };
        block
            .get_or_insert_with(|| arena.allocate(BlockClass { size: self.size, is_pinned }, data));
        self.bind(is_pinned, clock.frame());
    }

    /// Whether taking `data` takes a new loose block.
    #[inline]
    pub fn needs_block(&self, data: &[u8], arena: &Arena, clock: &Clock) -> bool {
        let would_change_a_draw =
            |block| clock.is_in_flight(self.drawn_in.load(Relaxed)) && arena.read(block) != data;
        self.size as usize != data.len() || self.loose.is_some_and(would_change_a_draw)
    }

    /// Takes data of the same size. The caller has reserved what [`Bytes::needs_block`] asked for.
    #[inline]
    pub fn rewrite(&mut self, data: &[u8], arena: &mut Arena, clock: &Clock) {
        let last_landed = clock.oldest_in_flight() - 1;
        if let Some(pinned) = self.pinned {
            if arena.write(pinned, data) {
                self.writer = thread_identity() as u32;
            }
            // Bytes that only bundles show are not uploaded twice.
            if let Some(unused) = self.loose.take_if(|_| *self.drawn_in.get_mut() < last_landed) {
                arena.free(unused);
            }
        }
        let Some(loose) = self.loose else { return };
        if self.needs_block(data, arena, clock) {
            self.loose =
                Some(arena.allocate(BlockClass { size: self.size, is_pinned: false }, data));
            self.drawn_in = last_landed.into();
            arena.free(loose);
        } else {
            let is_changed = arena.write(loose, data);
            if is_changed && *self.drawn_in.get_mut() > 0 {
                clock.note_reuse();
            }
        }
    }

    pub fn was_rewritten_by_this_thread(&self) -> bool {
        self.writer == thread_identity() as u32
    }

    /// Leaves `earlier` in the pinned block for good, and takes another, which the caller has reserved.
    pub fn leave_behind(&mut self, earlier: &[u8], arena: &mut Arena) {
        let (data, class) =
            (self.read(arena).to_vec(), BlockClass { size: self.size, is_pinned: true });
        if let Some(old) = self.pinned.replace(arena.allocate(class, &data)) {
            arena.write(old, earlier);
            arena.free(old);
        }
    }

    pub fn free(self, arena: &mut Arena) {
        self.loose.into_iter().chain(self.pinned).for_each(|block| arena.free(block));
    }
}
