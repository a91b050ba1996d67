//! Handles: 64-bit IDs that say what they are, whose they are and whether they are still current.

use std::fmt;

use bytemuck::TransparentWrapper;
use hashbrown::HashSet;
use once_cell::sync::Lazy;
use parking_lot::Mutex;

use super::error::{Result, ensure, fail};

const INDEX_BITS: u32 = 23;
const GENERATION_BITS: u32 = 22;
const CACHE_BITS: u32 = 14;
const CACHE_SHIFT: u32 = INDEX_BITS + GENERATION_BITS;
const KIND_SHIFT: u32 = CACHE_SHIFT + CACHE_BITS;

/// What a handle stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Buffer = 1,
    BufferRange,
    TextureView,
    Sampler,
    Layout,
    Prefix,
    Binding,
    /// An object that a descriptor named by its address. Never given out.
    Described,
    KeptObject,
    Pass,
    Program,
    Pipeline,
    Name,
    BufferPool,
    Allocation,
    TextureTable,
    Bundle,
}

impl Kind {
    /// Every kind in the order of its tag, with the word that messages use for it.
    const NAMES: [(Self, &str); 17] = [
        (Self::Buffer, "buffer"),
        (Self::BufferRange, "buffer range"),
        (Self::TextureView, "texture view"),
        (Self::Sampler, "sampler"),
        (Self::Layout, "layout"),
        (Self::Prefix, "prefix"),
        (Self::Binding, "retained binding"),
        (Self::Described, "WebGPU object"),
        (Self::KeptObject, "kept object"),
        (Self::Pass, "pass"),
        (Self::Program, "program"),
        (Self::Pipeline, "pipeline"),
        (Self::Name, "name"),
        (Self::BufferPool, "buffer pool"),
        (Self::Allocation, "pool allocation"),
        (Self::TextureTable, "texture table"),
        (Self::Bundle, "bundle"),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize - 1].1
    }
}

/// From the top bit down: kind, cache, generation, dense index. No kind is 0, so no handle is.
#[derive(
    Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::TransparentWrapper,
)]
#[repr(transparent)]
pub(crate) struct Handle(pub u64);

impl Handle {
    pub const MAX_INDEX: u32 = (1 << INDEX_BITS) - 1;
    pub const MAX_GENERATION: u32 = (1 << GENERATION_BITS) - 1;

    pub fn new(kind: Kind, cache: u16, generation: u32, index: u32) -> Self {
        Self(
            (kind as u64) << KIND_SHIFT
                | u64::from(cache) << CACHE_SHIFT
                | u64::from(generation) << INDEX_BITS
                | u64::from(index),
        )
    }

    #[inline(always)]
    pub fn slice(words: &[u64]) -> &[Self] {
        Self::wrap_slice(words)
    }

    #[inline(always)]
    pub fn words(handles: &[Self]) -> &[u64] {
        Self::peel_slice(handles)
    }

    pub fn kind(self) -> Option<Kind> {
        let tag = (self.0 >> KIND_SHIFT) as usize;
        Some(Kind::NAMES.get(tag.checked_sub(1)?)?.0)
    }

    pub fn is(self, kind: Kind) -> bool {
        self.0 >> KIND_SHIFT == kind as u64
    }

    pub fn cache(self) -> u16 {
        (self.0 >> CACHE_SHIFT) as u16 & ((1 << CACHE_BITS) - 1)
    }

    pub fn generation(self) -> u32 {
        (self.0 >> INDEX_BITS) as u32 & Self::MAX_GENERATION
    }

    pub fn index(self) -> u32 {
        self.0 as u32 & Self::MAX_INDEX
    }

    /// Checks all that the bits alone can tell: a handle, of this cache, of one of these kinds.
    pub fn check(self, cache: u16, kinds: &[Kind]) -> Result<Kind> {
        let expected = || {
            let names: Vec<_> = kinds.iter().map(|kind| kind.name()).collect();
            names.join(" or ")
        };
        let Some(kind) = self.kind() else {
            fail!(BC_ERROR_INVALID_HANDLE, "expected a {}, got {self}", expected());
        };
        ensure!(self.cache() == cache, BC_ERROR_WRONG_CACHE, "{self} belongs to another cache");
        ensure!(
            kinds.contains(&kind),
            BC_ERROR_WRONG_KIND,
            "expected a {}, got {self}",
            expected()
        );
        Ok(kind)
    }

    /// How messages name the handle: by its label if it has one.
    pub fn named(self, label: &str) -> String {
        match self.kind() {
            Some(kind) if !label.is_empty() => format!("{} {label:?}", kind.name()),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Handle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.kind() {
            Some(kind) => write!(f, "{} {:#x}", kind.name(), self.0),
            None => write!(f, "{:#x}, which is not a handle", self.0),
        }
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The number that a cache stamps on its handles. No two live caches share one, and numbers are
/// handed out in rotation so that a destroyed cache's handles stay foreign for as long as possible.
pub(crate) struct CacheId(u16);

#[derive(Default)]
struct CacheIds {
    last: u16,
    live: HashSet<u16>,
}

static CACHE_IDS: Lazy<Mutex<CacheIds>> = Lazy::new(Mutex::default);

impl CacheId {
    pub fn new() -> Result<Self> {
        let count: u16 = 1 << CACHE_BITS;
        let mut ids = CACHE_IDS.lock();
        ensure!(
            ids.live.len() < usize::from(count),
            BC_ERROR_LIMIT,
            "{count} caches are alive already"
        );
        loop {
            let id = (ids.last + 1) % count;
            ids.last = id;
            if ids.live.insert(id) {
                return Ok(Self(id));
            }
        }
    }

    pub fn get(&self) -> u16 {
        self.0
    }
}

impl Drop for CacheId {
    fn drop(&mut self) {
        CACHE_IDS.lock().live.remove(&self.0);
    }
}
