//! Records: the resources, layouts and prefixes that groups are built on, and retained bindings.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::base::{Handle, Kind};
use crate::device::Object;
use crate::groups::index::EntryId;
use crate::webgpu::LayoutEntry;

/// The most bindings that a group can have.
pub const MAX_BINDINGS: usize = crate::webgpu::MAX_ENTRIES;
/// The kinds of handle that stand for bytes of a buffer.
pub const BUFFERS: &[Kind] = &[Kind::Buffer, Kind::BufferRange, Kind::Allocation];
/// The kinds of handle that are a `bc_resource`.
pub const RESOURCES: &[Kind] =
    &[Kind::Buffer, Kind::BufferRange, Kind::Allocation, Kind::TextureView, Kind::Sampler];
/// The kinds of handle that are a `bc_layout`.
pub const LAYOUTS: &[Kind] = &[Kind::Layout, Kind::Prefix];
/// The kind of a retained binding.
pub const BINDING: &[Kind] = &[Kind::Binding];

/// Who may release or replace a resource.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Engine,
    /// Another room, such as a pool that shows the engine its buffer.
    Cache,
}

pub struct Record {
    pub content: Content,
    pub made_in: u64,
    /// The last frame in which something now gone, and built on this, was used.
    pub last_used: u64,
    /// Whether the object must not be used, because the engine has destroyed it.
    pub is_suspended: bool,
}

pub enum Content {
    Object(Object, Owner),
    /// Part of the record at `parent`. The size may be `BC_WHOLE_SIZE`.
    Range {
        parent: u32,
        offset: u64,
        size: u64,
    },
    Layout(Box<Layout>),
    Prefix(Box<Prefix>),
}

pub struct Layout {
    pub object: Object,
    /// The binding numbers, ascending.
    pub bindings: Box<[u32]>,
    /// Known only for a layout that the cache made; WebGPU cannot be asked.
    pub entries: Option<Arc<[LayoutEntry]>>,
    /// A layout shared by content ends when each who asked for it has released it. The engine's
    /// count is apart from the cache's, so that no release of the engine's takes it from a program.
    pub owners: [u64; 2],
}

impl Layout {
    pub fn count_of(&mut self, owner: Owner) -> &mut u64 {
        &mut self.owners[owner as usize]
    }
}

/// A layout with its leading bindings filled.
pub struct Prefix {
    pub layout: Handle,
    /// All the leading resources, those of the prefixes above this one too.
    pub leading: Box<[Handle]>,
    pub entry: EntryId,
}

/// Files a range's record, by parent first so that a buffer's ranges are neighbours.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct RangeKey {
    parent: u32,
    /// Enough of the offset and size to tell most ranges apart. The record has the rest.
    digest: u32,
    pub record: u32,
}

impl RangeKey {
    pub fn new(parent: u32, offset: u64, size: u64, record: u32) -> Self {
        Self { parent, digest: offset as u32 ^ (size as u32).reverse_bits(), record }
    }
}

pub struct Binding {
    pub layout: Handle,
    pub resources: SmallVec<[Handle; 3]>,
    /// The entry that the shortcut leads to, or `None` while the binding is dirty.
    pub entry: Option<EntryId>,
}
