//! The keys that do not fit in their entries.
//!
//! On the heap each would lie between the driver's allocations for two groups, on a page of its own.
//! Here they are packed, in places that start on a cache line and have a power of two of them.

use std::ptr::NonNull;

pub(super) const LINE_WORDS: usize = 8;
const CHUNK_LINES: usize = 256;

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([u64; LINE_WORDS]);

#[derive(Default)]
pub(super) struct LongKeys {
    chunks: Vec<NonNull<[Line]>>,
    /// The free places, by the logarithm of their number of lines.
    free: Vec<Vec<NonNull<u64>>>,
    bytes: usize,
}

// SAFETY: it owns its chunks, as a `Vec<Box<[Line]>>` would.
unsafe impl Send for LongKeys {}

fn size_class(words: usize) -> usize {
    words.div_ceil(LINE_WORDS).next_power_of_two().ilog2() as usize
}

impl LongKeys {
    /// A copy of the words, which stays as it is until [`LongKeys::remove`].
    pub fn add(&mut self, words: &[u64]) -> NonNull<u64> {
        let class = size_class(words.len());
        self.free.resize(self.free.len().max(class + 1), Vec::new());
        if self.free[class].is_empty() {
            let (step, lines) = (1 << class, CHUNK_LINES.max(1 << class));
            let chunk = NonNull::from(Vec::leak(vec![Line([0; LINE_WORDS]); lines]));
            // SAFETY: each of these lines is in the chunk.
            let place = |line| unsafe { chunk.cast::<Line>().add(line) }.cast();
            self.free[class].extend((0..lines).step_by(step).rev().map(place));
            self.chunks.push(chunk);
            self.bytes += lines * size_of::<Line>();
        }
        let place = self.free[class].pop().expect("a chunk has a place");
        // SAFETY: a place of this class is large enough, and no one believes what is in a free one.
        unsafe { place.copy_from_nonoverlapping(NonNull::from(words).cast(), words.len()) };
        place
    }

    /// # Safety
    /// These are all the words of one [`LongKeys::add`], and are removed only once.
    pub unsafe fn remove(&mut self, words: *mut [u64]) {
        self.free[size_class(words.len())].extend(NonNull::new(words.cast()));
    }

    pub fn memory(&self) -> usize {
        self.bytes
    }
}

impl Drop for LongKeys {
    fn drop(&mut self) {
        // SAFETY: `add` leaked each chunk from a vector that had no spare capacity.
        self.chunks.iter().for_each(|chunk| drop(unsafe { Box::from_raw(chunk.as_ptr()) }));
    }
}
