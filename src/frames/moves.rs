//! Buffers that move into larger ones, as a pool's does when it grows.
//!
//! From before the copy is submitted, each write goes to the old buffer first and to the new one
//! afterwards. Whether the copy comes before, between or after the two, both end up right, so no
//! writer waits for it. Draws that were encoded with the old buffer stay right too.
//!
//! What a shader writes cannot be sent to both. So a pass that may write to a buffer takes a
//! [`Lease`] on it, and a buffer is never leased and moving at once. What it writes to a new buffer
//! is copied back for a pass that may have the old one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hashbrown::{HashMap, HashSet};
use parking_lot::RwLock;
use smallvec::SmallVec;

use super::clock::Clock;
use crate::base::{Result, ensure};
use crate::device::{EncoderKind, Object, Raw};
use crate::webgpu::BC_BUFFER_USAGE_STORAGE;

/// What a bind group lets shaders do with a buffer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Reads,
    Writes,
    /// It would write, but the buffer's move is over.
    WritesInVain,
    /// The layout is the engine's, and WebGPU cannot be asked. Only a compute pass is suspected.
    Unknown,
}

#[derive(Default)]
pub(crate) struct Moves {
    /// Whether a group has ever let shaders write to a movable buffer. Without that or a move a pass
    /// needs no claim, so most programs never take the lock for one.
    has_writers: AtomicBool,
    /// Whether any move is under way.
    has_moves: AtomicBool,
    has_movable_storage: AtomicBool,
    ledger: RwLock<Ledger>,
}

#[derive(Default)]
struct Ledger {
    /// The storage buffers that may move.
    movable: HashSet<Raw>,
    /// Oldest first. Threads that race to move a buffer each have one.
    moves: Vec<Move>,
    /// How many have had their new buffer handed out.
    published: u64,
    /// The groups that have a movable buffer.
    groups: HashMap<Raw, SmallVec<[(Raw, Access); 2]>>,
    /// Those of them that have left the cache, while the engine may still keep them.
    kept: Vec<Object>,
    leases: HashMap<Raw, usize>,
    /// The buffers that a pass of the engine's has written to since the last flush.
    in_doubt: HashSet<Raw>,
}

struct Move {
    old: Object,
    new: Object,
    /// Counted by `published`, and until then above all others.
    number: u64,
    /// Whether a shader may have written to the new buffer, or to one that it has moved to.
    has_diverged: bool,
}

/// What one pass needs of the buffers that may move.
pub(crate) struct Claims {
    pub leases: Vec<Lease>,
    /// It may have the old buffer of each move from this number on.
    first_move: u64,
}

/// Keeps a buffer from moving.
pub(crate) struct Lease(Arc<Moves>, Raw);

impl Lease {
    /// Ends the lease of a pass that the engine submits, which the cache cannot see.
    pub fn end_unseen(self) {
        self.0.ledger.write().in_doubt.insert(self.1);
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let leases = &mut self.0.ledger.write().leases;
        leases.entry(self.1).and_replace_entry_with(|_, count| (count > 1).then(|| count - 1));
    }
}

impl Moves {
    /// Announces a buffer that may move, before any group has it.
    pub fn add_movable(&self, buffer: &Object) {
        if buffer.size_and_usage().1 & BC_BUFFER_USAGE_STORAGE != 0 {
            self.ledger.write().movable.insert(buffer.raw());
            self.has_movable_storage.store(true, Relaxed);
        }
    }

    pub fn remove_movable(&self, buffer: &Object) {
        self.ledger.write().movable.remove(&buffer.raw());
    }

    /// Notes a new group with its buffers.
    pub fn add_group(&self, group: Raw, buffers: impl Iterator<Item = (Raw, Access)>) {
        if self.has_movable_storage.load(Relaxed) {
            let mut ledger = self.ledger.write();
            let movable = buffers.filter(|(buffer, _)| ledger.movable.contains(buffer));
            let movable: SmallVec<[_; 2]> = movable.collect();
            if !movable.is_empty() {
                self.has_writers.fetch_or(movable.iter().any(|it| it.1 != Access::Reads), Relaxed);
                ledger.groups.insert(group, movable);
            }
        }
    }

    /// `find_kept` gives the group if the engine has kept it.
    pub fn remove_group(&self, group: Raw, find_kept: impl FnOnce() -> Option<Object>) {
        if self.has_movable_storage.load(Relaxed) {
            let Ledger { groups, kept, .. } = &mut *self.ledger.write();
            match groups.contains_key(&group).then(find_kept).flatten() {
                Some(group) => kept.push(group),
                None => _ = groups.remove(&group),
            }
        }
    }

    /// The claims of a pass that begins now.
    pub fn no_claims(&self) -> Claims {
        Claims { leases: Vec::new(), first_move: self.ledger.read().published }
    }

    /// Adds to a pass's claims those that it needs to have this group set.
    #[inline(always)]
    pub fn claim(self: &Arc<Self>, group: Raw, by: EncoderKind, claims: &mut Claims) -> Result {
        if self.has_writers.load(Relaxed) || self.has_moves.load(Relaxed) {
            return self.claim_buffers(group, by, claims);
        }
        Ok(())
    }

    #[inline(never)]
    fn claim_buffers(self: &Arc<Self>, group: Raw, by: EncoderKind, claims: &mut Claims) -> Result {
        let buffers = self.ledger.read().groups.get(&group).cloned().unwrap_or_default();
        for (buffer, access) in buffers {
            if access == Access::Reads
                || access == Access::Unknown && by != EncoderKind::ComputePass
            {
                self.ledger.read().claim_reading(buffer, claims)?;
            } else if !claims.has_lease(buffer) {
                let mut ledger = self.ledger.write();
                ensure!(
                    access != Access::WritesInVain && ledger.moves_of(buffer).next().is_none(),
                    BC_ERROR_INVALID_STATE,
                    "the group has a buffer that its pool has outgrown, so what a shader writes \
                     through it would be lost; ask for the group again"
                );
                *ledger.leases.entry(buffer).or_default() += 1;
                ledger.note_divergence(buffer);
                claims.leases.push(Lease(self.clone(), buffer));
            }
        }
        Ok(())
    }

    /// Fails if [`Moves::begin`] would.
    pub fn check_can_move(&self, buffer: &Object) -> Result {
        self.ledger.read().check_can_move(buffer)
    }

    /// From now on, writes to either buffer reach both.
    pub(super) fn begin(&self, old: &Object, new: &Object) -> Result {
        let mut ledger = self.ledger.write();
        ledger.check_can_move(old)?;
        self.has_moves.store(true, Relaxed);
        let (old, new) = (old.clone(), new.clone());
        ledger.moves.push(Move { old, new, number: u64::MAX, has_diverged: false });
        Ok(())
    }

    /// Says that the new buffer of a move is now handed out in place of the old one.
    pub fn publish(&self, new: &Object) {
        let Ledger { moves, published, .. } = &mut *self.ledger.write();
        moves.iter_mut().filter(|it| it.new == *new).for_each(|it| it.number = *published);
        *published += 1;
    }

    /// The new and the old buffer of each diverged move that concerns a pass, newest first.
    pub(super) fn diverged(&self, claims: &Claims) -> Vec<(Object, Object)> {
        let (ledger, first) = (self.ledger.read(), claims.first_move);
        let diverged = ledger.moves.iter().rev().filter(|it| it.number >= first && it.has_diverged);
        diverged.map(|it| (it.new.clone(), it.old.clone())).collect()
    }

    /// Whether a pass of the engine's that writes to the buffer may still be waiting for its submit.
    pub(super) fn is_in_doubt(&self, buffer: &Object) -> bool {
        self.ledger.read().in_doubt.contains(&buffer.raw())
    }

    /// A flush is the only sign of the engine's submits.
    pub(super) fn note_flush(&self) {
        if self.has_writers.load(Relaxed) {
            self.ledger.write().in_doubt.clear();
        }
    }

    /// Gives up a move, when its new buffer will not be used after all.
    pub fn abandon(&self, new: &Object) {
        self.remove_movable(new);
        self.ledger.write().moves.retain(|it| it.new != *new);
    }

    /// Ends the moves whose old buffer nothing else holds: no frame in flight, and no write. Also
    /// lets go of the kept groups that the engine has released.
    pub fn forget_finished(&self, clock: &Clock) {
        loop {
            let mut ledger = self.ledger.write();
            let Some(at) = ledger.moves.iter().position(|it| it.old.is_last()) else { break };
            let finished = ledger.moves.remove(at);
            ledger.movable.remove(&finished.old.raw());
            let uses = ledger.groups.values_mut().flatten();
            let writes = uses.filter(|it| **it == (finished.old.raw(), Access::Writes));
            writes.for_each(|it| it.1 = Access::WritesInVain);
            drop(ledger);
            clock.note_reuse();
        }
        let mut ledger = self.ledger.write();
        self.has_moves.store(!ledger.moves.is_empty(), Relaxed);
        let released: Vec<_> = ledger.kept.extract_if(.., |group| group.is_last()).collect();
        released.iter().for_each(|group| _ = ledger.groups.remove(&group.raw()));
        drop(ledger);
    }

    pub(super) fn has_moved(&self, buffer: &Object) -> bool {
        self.ledger.read().moves_of(buffer.raw()).next().is_some()
    }

    /// Calls `write` for a buffer and all that it has moved from or to, each before its successors.
    pub(super) fn for_each_copy(
        &self,
        buffer: &Object,
        write: &impl Fn(&Object) -> Result,
    ) -> Result {
        let ledger = self.ledger.read();
        let moved_from =
            |new: &&Object| ledger.moves.iter().find(|it| it.new == **new).map(|it| &it.old);
        let first =
            std::iter::successors(Some(buffer), moved_from).last().unwrap_or(buffer).clone();
        drop(ledger);
        self.for_each_successor(&first, write)
    }

    fn for_each_successor(&self, buffer: &Object, write: &impl Fn(&Object) -> Result) -> Result {
        write(buffer)?;
        // Only now, since a move that begins after this look has the write in its copy.
        let successors: Vec<_> =
            self.ledger.read().moves_of(buffer.raw()).map(|it| it.new.clone()).collect();
        successors.iter().try_for_each(|successor| self.for_each_successor(successor, write))
    }
}

impl Claims {
    fn has_lease(&self, buffer: Raw) -> bool {
        self.leases.iter().any(|lease| lease.1 == buffer)
    }
}

impl Ledger {
    fn moves_of(&self, old: Raw) -> impl Iterator<Item = &Move> {
        self.moves.iter().filter(move |it| it.old.raw() == old)
    }

    fn check_can_move(&self, buffer: &Object) -> Result {
        ensure!(
            !self.leases.contains_key(&buffer.raw()),
            BC_ERROR_INVALID_STATE,
            "the pool must grow, but an open pass writes to it, or may, and those writes would be lost; \
             allocate before the pass begins or after its submit has returned, or give the pool a \
             larger capacity"
        );
        Ok(())
    }

    fn claim_reading(&self, buffer: Raw, claims: &mut Claims) -> Result {
        self.moves_of(buffer).try_for_each(|it| {
            ensure!(
                !claims.has_lease(it.new.raw()),
                BC_ERROR_INVALID_STATE,
                "the group has a buffer that its pool has outgrown, so it would not show what this \
                 pass writes to the pool; ask for the group again"
            );
            claims.first_move = claims.first_move.min(it.number);
            self.claim_reading(it.new.raw(), claims)
        })
    }

    fn note_divergence(&mut self, mut buffer: Raw) {
        while let Some(it) = self.moves.iter_mut().find(|it| it.new.raw() == buffer) {
            (it.has_diverged, buffer) = (true, it.old.raw());
        }
    }
}
