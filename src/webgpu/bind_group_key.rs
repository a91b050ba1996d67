//! The canonical form of a bind group descriptor's entries: a row of words, which is both the key
//! in the index and what the group is made from.
//!
//! Each entry, in ascending order of binding, is a head word (what is bound, the binding, and the
//! length of an array) and then addresses; a single buffer adds its offset and size.

use std::ffi::c_void;

use smallvec::SmallVec;

use super::descriptors::{
    bc_bind_group_descriptor, bc_bind_group_entry, bc_bind_group_entry_extras,
};
use super::enums::{BC_STYPE_BIND_GROUP_ENTRY_EXTRAS, BC_WHOLE_SIZE};
use super::layout_form::{MAX_ARRAY_SIZE, MAX_ENTRIES};
use super::read::Chains;
use crate::base::{Error, error};

/// A key of up to this many entries stays on the stack.
const STACK_ENTRIES: usize = 64;

/// What an entry binds.
#[derive(Clone, Copy)]
pub(crate) enum Bound {
    Buffer,
    Sampler,
    TextureView,
    Buffers,
    Samplers,
    TextureViews,
}

/// Why a descriptor has no key. It is plain data, since the hit path may not allocate.
#[derive(Clone, Copy)]
pub(crate) enum Unkeyed {
    UnknownChain,
    TooManyEntries(usize),
    NullEntries,
    BadEntry(u32, &'static str),
}

impl From<Unkeyed> for Error {
    fn from(unkeyed: Unkeyed) -> Self {
        match unkeyed {
            Unkeyed::UnknownChain => {
                error!(BC_ERROR_UNSUPPORTED, "the descriptor has an unknown chain")
            }
            Unkeyed::TooManyEntries(count) => {
                error!(BC_ERROR_LIMIT, "a group can have {MAX_ENTRIES} entries, not {count}")
            }
            Unkeyed::NullEntries => {
                error!(BC_ERROR_INVALID_ARGUMENT, "the array of entries is NULL or misaligned")
            }
            Unkeyed::BadEntry(binding, fault) => {
                error!(BC_ERROR_INVALID_ARGUMENT, "binding {binding} {fault}")
            }
        }
    }
}

pub(crate) struct BindGroupKey {
    words: SmallVec<[u64; 4 * STACK_ENTRIES]>,
    has_unknown_chain: bool,
}

fn address(object: *mut c_void) -> u64 {
    object.expose_provenance() as u64
}

#[inline(always)]
fn is_usable<T>(array: *const T) -> bool {
    if array.is_null() || !array.is_aligned() {
        std::hint::cold_path();
        return false;
    }
    true
}

fn head(binding: u32, bound: Bound, array_len: usize) -> u64 {
    bound as u64 | u64::from(binding) << 3 | (array_len as u64) << 40
}

/// Gives `put` the words of an entry that binds one object.
#[inline(always)]
fn single_words<T>(
    entry: &bc_bind_group_entry,
    put: impl FnOnce(&[u64]) -> T,
) -> Result<T, Unkeyed> {
    let bad = |fault| Err(Unkeyed::BadEntry(entry.binding, fault));
    let head = |bound| head(entry.binding, bound, 0);
    match [entry.buffer, entry.sampler, entry.texture_view].map(address) {
        [0, 0, 0] => bad("has no buffer, sampler or texture view"),
        [0, 0, view] => Ok(put(&[head(Bound::TextureView), view])),
        [0, sampler, 0] => Ok(put(&[head(Bound::Sampler), sampler])),
        [_, 0, 0] if entry.size == 0 => {
            bad("has a size of 0; WGPU_WHOLE_SIZE binds all of a buffer")
        }
        [buffer, 0, 0] => Ok(put(&[head(Bound::Buffer), buffer, entry.offset, entry.size])),
        _ => bad("has more than one of a buffer, a sampler and a texture view"),
    }
}

/// A descriptor's entries, taken to be as nearly all are: in ascending order of binding, and without
/// chains. If they are not, they match no key.
#[derive(Clone, Copy)]
pub(crate) struct PlainEntries<'a>(&'a [bc_bind_group_entry]);

impl<'a> PlainEntries<'a> {
    /// # Safety
    /// The descriptor's pointers lead to what `webgpu.h` says.
    #[inline(always)]
    pub unsafe fn of(descriptor: &'a bc_bind_group_descriptor) -> Option<Self> {
        let (first, count) = (descriptor.entries, descriptor.entry_count);
        if !descriptor.next_in_chain.is_null() || !(1..=MAX_ENTRIES).contains(&count) {
            return None;
        }
        // SAFETY: the caller vouches for the array.
        is_usable(first).then(|| Self(unsafe { std::slice::from_raw_parts(first, count) }))
    }

    /// The length of their key if one of them is a buffer.
    #[inline(always)]
    pub fn likely_words(self) -> usize {
        2 * self.0.len() + 2
    }

    /// Gives `put` the words of their key, an entry's at a time, unless one of them is bad.
    #[inline(always)]
    pub fn for_each(self, mut put: impl FnMut(&[u64])) -> Option<()> {
        self.0.iter().try_for_each(|entry| single_words(entry, &mut put).ok())
    }

    /// Whether this is their key.
    #[inline(always)]
    pub fn are(self, mut key: &[u64]) -> bool {
        let mut comes_next = |words: &[u64]| {
            let next = key.split_off(..words.len());
            next.is_some_and(|next| next.iter().zip(words).all(|(a, b)| a == b))
        };
        let matches = |entry: &bc_bind_group_entry| {
            entry.next_in_chain.is_null() && single_words(entry, &mut comes_next).unwrap_or(false)
        };
        self.0.iter().all(matches) && key.is_empty()
    }
}

impl BindGroupKey {
    pub fn new() -> Self {
        Self { words: SmallVec::new(), has_unknown_chain: false }
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// Fills a new key. An unknown chain is reported last, so the rest has then been checked.
    ///
    /// # Safety
    /// The descriptor's pointers lead to what `webgpu.h` says.
    pub unsafe fn read(&mut self, descriptor: &bc_bind_group_descriptor) -> Result<(), Unkeyed> {
        let entries = match (descriptor.entries, descriptor.entry_count) {
            (_, 0) => &[],
            (_, count) if count > MAX_ENTRIES => return Err(Unkeyed::TooManyEntries(count)),
            (first, _) if !is_usable(first) => return Err(Unkeyed::NullEntries),
            // SAFETY: the caller vouches for the array.
            (first, count) => unsafe { std::slice::from_raw_parts(first, count) },
        };
        // SAFETY: the caller vouches for the chains.
        unsafe {
            if entries.is_sorted_by(|a, b| a.binding < b.binding) {
                for entry in entries {
                    self.push(entry)?;
                }
            } else {
                self.push_sorted(entries)?;
            }
        }
        let is_known = descriptor.next_in_chain.is_null() && !self.has_unknown_chain;
        if is_known { Ok(()) } else { Err(Unkeyed::UnknownChain) }
    }

    unsafe fn push_sorted(&mut self, entries: &[bc_bind_group_entry]) -> Result<(), Unkeyed> {
        let mut sorted: SmallVec<[_; STACK_ENTRIES]> = entries.iter().collect();
        sorted.sort_unstable_by_key(|entry: &&bc_bind_group_entry| entry.binding);
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0].binding == pair[1].binding) {
            return Err(Unkeyed::BadEntry(pair[0].binding, "is listed twice"));
        }
        // SAFETY: the caller vouches for the chains.
        sorted.iter().try_for_each(|entry| unsafe { self.push(entry) })
    }

    unsafe fn push(&mut self, entry: &bc_bind_group_entry) -> Result<(), Unkeyed> {
        if entry.next_in_chain.is_null() {
            return self.push_single(entry);
        }
        // SAFETY: the caller vouches for the chain.
        unsafe { self.push_chained(entry) }
    }

    fn push_single(&mut self, entry: &bc_bind_group_entry) -> Result<(), Unkeyed> {
        single_words(entry, |words| words.iter().for_each(|&word| self.words.push(word)))
    }

    /// wgpu-native's binding arrays are the one chain that is understood.
    unsafe fn push_chained(&mut self, entry: &bc_bind_group_entry) -> Result<(), Unkeyed> {
        let bad = |fault| Err(Unkeyed::BadEntry(entry.binding, fault));
        let has_single = [entry.buffer, entry.sampler, entry.texture_view].map(address) != [0; 3];
        let mut chains = Chains::default();
        // SAFETY: the caller vouches for the chain.
        let found = unsafe { chains.find(entry.next_in_chain, BC_STYPE_BIND_GROUP_ENTRY_EXTRAS) };
        self.has_unknown_chain |= chains.unknown.is_some();
        let extras: &bc_bind_group_entry_extras = match found {
            Ok(Some(extras)) => extras,
            // The unknown link may be what is bound, as with an external texture.
            Ok(None) => return if has_single { self.push_single(entry) } else { Ok(()) },
            Err(_) => return bad("has a chain that is misaligned or cyclic, or has two arrays"),
        };
        let (bound, first, len) =
            match (extras.buffer_count, extras.sampler_count, extras.texture_view_count) {
                (0, 0, 0) => return self.push_single(entry),
                _ if has_single => return bad("has both an array and a single resource"),
                (_, 0, 0)
                    if entry.offset != 0 || entry.size != 0 && entry.size != BC_WHOLE_SIZE =>
                {
                    // wgpu-native applies the range to each buffer, which our form cannot say.
                    self.has_unknown_chain = true;
                    (Bound::Buffers, extras.buffers, extras.buffer_count)
                }
                (len, 0, 0) => (Bound::Buffers, extras.buffers, len),
                (0, len, 0) => (Bound::Samplers, extras.samplers, len),
                (0, 0, len) => (Bound::TextureViews, extras.texture_views, len),
                _ => return bad("has arrays of more than one kind"),
            };
        if len > MAX_ARRAY_SIZE {
            return bad("has an array of more than 1,048,576 resources");
        }
        if !is_usable(first) {
            return bad("has an array that is NULL or misaligned");
        }
        // SAFETY: the caller vouches for the array.
        let objects = unsafe { std::slice::from_raw_parts(first, len) };
        if objects.iter().any(|object| object.is_null()) {
            return bad("has NULL in its array");
        }
        self.words.push(head(entry.binding, bound, len));
        self.words.extend(objects.iter().copied().map(address));
        Ok(())
    }
}

/// Reads a key back: each entry's binding, what it binds, and the words after its head.
pub(crate) fn bound_entries(mut words: &[u64]) -> impl Iterator<Item = (u32, Bound, &[u64])> {
    use Bound::*;
    std::iter::from_fn(move || {
        let head = *words.split_off_first()?;
        let bound =
            [Buffer, Sampler, TextureView, Buffers, Samplers, TextureViews][head as usize & 7];
        let len = match bound {
            Buffer => 3,
            Sampler | TextureView => 1,
            Buffers | Samplers | TextureViews => (head >> 40) as usize,
        };
        Some(((head >> 3) as u32, bound, words.split_off(..len)?))
    })
}
