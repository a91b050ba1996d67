//! Tells a recording when something that it was made from changes.
//!
//! A render bundle is replayed without a lookup, so nothing in it would notice a replaced texture,
//! and nothing in it would count as used. Instead each room reports its changes here, which ends
//! the recordings that they concern, and asks here when a thing was last replayed. A replay only
//! stamps its own [`Watch`].
//!
//! Make a change first and report it afterwards, or do both under one lock. The locks here are
//! taken after those of any room.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::*};

use hashbrown::HashSet;
use parking_lot::Mutex;

use crate::base::Handle;
use crate::device::{Object, Raw};

/// In place of a watch's number: the last use by watches that have ended.
const ENDED: u64 = 0;

/// Something that a recording can be made from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Source {
    Group(Raw),
    /// A resource, a retained binding, a program or a pipeline.
    Handle(Handle),
    /// What a name holds for an instance. New bytes are a change only where they were copied.
    Value(Handle, u64),
}

#[derive(Default)]
pub(crate) struct Watches {
    /// Whether there has ever been a watch, so that a cache without bundles never takes the lock.
    is_in_use: AtomicBool,
    changes: AtomicU64,
    ledger: Mutex<Ledger>,
}

#[derive(Default)]
struct Ledger {
    /// By source, and then by the number of the watch.
    watchers: BTreeMap<(Source, u64), Arc<Mutex<Watched>>>,
    /// The watches whose sources are not known yet, each with all that has changed since it began.
    unfinished: Vec<(u64, Vec<Source>)>,
    last_number: u64,
}

#[derive(Default)]
struct Watched {
    /// It goes with the first change, since it holds all that it was made from.
    recording: Option<Object>,
    changed: Option<Source>,
    last_used: u64,
}

/// A recording, for as long as none of its sources changes.
pub(crate) struct Watch {
    watches: Arc<Watches>,
    number: u64,
    sources: Box<[Source]>,
    watched: Arc<Mutex<Watched>>,
}

fn keys_of(source: Source) -> RangeInclusive<(Source, u64)> {
    (source, 0)..=(source, u64::MAX)
}

impl Watches {
    /// Call it before reading anything that goes into the recording.
    pub fn begin(self: &Arc<Self>) -> Watch {
        self.is_in_use.store(true, Relaxed);
        let mut ledger = self.ledger.lock();
        ledger.last_number += 1;
        let number = ledger.last_number;
        ledger.unfinished.push((number, Vec::new()));
        Watch { watches: self.clone(), number, sources: Box::default(), watched: Arc::default() }
    }

    #[inline]
    fn is_in_use(&self) -> bool {
        self.is_in_use.load(Relaxed)
    }

    /// Ends the recordings that were made from this, and returns [`Watches::last_used`], which it
    /// then forgets.
    #[inline]
    pub fn changed(&self, source: Source) -> u64 {
        self.changes.fetch_add(1, Release);
        if self.is_in_use() { self.end_recordings(source) } else { 0 }
    }

    /// How many changes there have been. While that stays the same, so does all that was bound.
    #[inline]
    pub fn changes(&self) -> u64 {
        self.changes.load(Acquire)
    }

    fn end_recordings(&self, source: Source) -> u64 {
        let mut ledger = self.ledger.lock();
        ledger.unfinished.iter_mut().for_each(|(_, changes)| changes.push(source));
        let (mut last_used, mut ended) = (0, Vec::new());
        while let Some((&key, _)) = ledger.watchers.range(keys_of(source)).next() {
            let watched = ledger.watchers.remove(&key).expect("it was just there");
            let mut watched = watched.lock();
            last_used = last_used.max(watched.last_used);
            watched.changed.get_or_insert(source);
            ended.extend(watched.recording.take());
        }
        drop(ledger);
        last_used
    }

    /// The last frame in which a recording that was made from this was used, or 0.
    pub fn last_used(&self, source: Source) -> u64 {
        if !self.is_in_use() {
            return 0;
        }
        let ledger = self.ledger.lock();
        let watchers = ledger.watchers.range(keys_of(source));
        watchers.map(|(_, watched)| watched.lock().last_used).fold(0, u64::max)
    }

    /// How many sources are watched. One counts once for each of its watches.
    pub fn len(&self) -> usize {
        self.ledger.lock().watchers.len()
    }

    /// About how many bytes of host memory the watches take.
    pub fn memory(&self) -> usize {
        // A B-tree's nodes are a little over half full, and the watch lists its sources too.
        let each = 2 * size_of::<((Source, u64), usize)>() + size_of::<Source>();
        self.len() * each
    }
}

impl Ledger {
    /// What has changed since the watch began, unless it is finished already.
    fn finish(&mut self, number: u64) -> Option<Vec<Source>> {
        let at = self.unfinished.iter().position(|&(other, _)| other == number)?;
        Some(self.unfinished.swap_remove(at).1)
    }
}

impl Watch {
    /// Takes the recording and all that it was made from. It counts as used in this frame.
    pub fn finish(&mut self, recording: &Object, sources: HashSet<Source>, frame: u64) {
        let mut ledger = self.watches.ledger.lock();
        let changes = ledger.finish(self.number).unwrap_or_default();
        let changed = changes.into_iter().find(|source| sources.contains(source));
        let recording = changed.is_none().then(|| recording.clone());
        *self.watched.lock() = Watched { recording, changed, last_used: frame };
        if changed.is_none() {
            for &source in &sources {
                ledger.watchers.insert((source, self.number), self.watched.clone());
            }
            self.sources = sources.into_iter().collect();
        }
    }

    /// The recording, unless a source has changed. Its sources then count as used in this frame.
    pub fn take_turn(&self, frame: u64) -> Option<Object> {
        let mut watched = self.watched.lock();
        let recording = watched.recording.clone()?;
        watched.last_used = watched.last_used.max(frame);
        Some(recording)
    }

    /// The source that changed first.
    pub fn changed(&self) -> Option<Source> {
        self.watched.lock().changed
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let mut ledger = self.watches.ledger.lock();
        ledger.finish(self.number);
        let last_used = self.watched.lock().last_used;
        let stamp = Arc::new(Mutex::new(Watched { last_used, ..Default::default() }));
        for &source in &self.sources {
            let is_unchanged = ledger.watchers.remove(&(source, self.number)).is_some();
            // The use is remembered until the source goes. No one asks when a value was used.
            if is_unchanged && !matches!(source, Source::Value(..)) {
                let known = ledger.watchers.get(&(source, ENDED));
                if known.is_none_or(|known| known.lock().last_used < last_used) {
                    ledger.watchers.insert((source, ENDED), stamp.clone());
                }
            }
        }
    }
}
