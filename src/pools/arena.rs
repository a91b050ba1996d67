//! The uniform arena: small blocks of bytes in a few large buffers, told apart by dynamic offsets.
//!
//! A freed block rests while its frame is in flight, since a draw may still read it. The arena grows
//! by adding pages and never moves a block. Each page holds blocks of one size, so that one buffer
//! range, and with it one bind group, serves the whole page.
//!
//! The blocks that render bundles read are *pinned*, and have pages of their own. A bundle of the
//! engine's can be replayed for ever, and we never hear of its end. So a page that one has seen is
//! *exposed*: no block of it is given out again, and it goes when all are freed.

use std::mem;
use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use hashbrown::HashMap;

use super::spare::Spare;
use crate::base::{Handle, Result, ensure, error};
use crate::device::Object;
use crate::frames::{Clock, Data, Destination, Resting, Writes};
use crate::groups::{Groups, Owner};
use crate::webgpu::*;

const LABEL: &str = "bindcache uniform arena";
/// The bytes in the first pages of a class, which a long list skips. Later ones are like the last.
const PAGE_BYTES: [usize; 4] = [64 << 10, 256 << 10, 1 << 20, 4 << 20];
/// One pinned block keeps its whole page, so these pages stay small.
const PINNED_PAGE_BYTES: [usize; 2] = [64 << 10, 256 << 10];
const MAX_BYTES: usize = 1 << 30;
const MAX_BLOCKS_OF_A_PAGE: usize = 1 << 16;
/// Uploading this many unchanged bytes costs less than a second write.
const MERGED_GAP_BYTES: usize = 4096;

/// What the blocks of a page have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct BlockClass {
    pub size: u32,
    pub is_pinned: bool,
}

impl BlockClass {
    /// The size of a storage binding is a multiple of 4.
    fn bound_size(self) -> u64 {
        self.size.next_multiple_of(4).into()
    }
}

/// A page's number plus 1 in the upper half, and the block's place there in the lower.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Block(NonZeroU32);

impl Block {
    fn new(page: u32, index: u32) -> Self {
        // A page has at least half of the bytes that it is meant to have.
        const { assert!(2 * MAX_BYTES / PAGE_BYTES[0] < u16::MAX as usize) };
        Self(NonZeroU32::new((page + 1) << 16 | index).expect("the upper half is not 0"))
    }

    #[inline(always)]
    fn page(self) -> usize {
        (self.0.get() >> 16) as usize - 1
    }

    #[inline(always)]
    fn index(self) -> usize {
        usize::from(self.0.get() as u16)
    }
}

pub(crate) struct Arena {
    clock: Arc<Clock>,
    writes: Arc<Writes>,
    pages: Vec<Option<Page>>,
    /// The pages of each class. The first with a free block is used, so the last ones drain.
    classes: HashMap<BlockClass, Vec<u32>>,
    resting: Resting<Block>,
    bytes: usize,
}

struct Page {
    class: BlockClass,
    buffer: Object,
    handle: Handle,
    /// The first block, to be bound with a dynamic offset.
    window: Handle,
    /// Each block's own buffer range, once a binding without a dynamic offset has needed it.
    ranges: Box<[AtomicU64]>,
    stride: usize,
    /// What the buffer will hold after the next flush.
    bytes: Mirror,
    /// For each block, whether the next flush must upload it.
    changed: Box<[bool]>,
    any_changed: bool,
    free: Vec<u32>,
    /// How many blocks are taken or resting.
    taken: usize,
    emptied_in: u64,
    is_exposed: AtomicBool,
}

/// A page's bytes on the host. A flush borrows them, so that it copies nothing.
enum Mirror {
    Own(Vec<u8>),
    Lent(Arc<Vec<u8>>),
}

impl Mirror {
    #[inline]
    fn get(&self) -> &[u8] {
        match self {
            Self::Own(bytes) => bytes,
            Self::Lent(bytes) => bytes,
        }
    }

    /// Makes a copy only if another thread's flush is reading the bytes at this moment.
    #[inline]
    fn get_mut(&mut self) -> &mut [u8] {
        if let Self::Lent(bytes) = self {
            *self = Self::Own(Arc::unwrap_or_clone(mem::take(bytes)));
        }
        let Self::Own(bytes) = self else { unreachable!("they were just taken back") };
        bytes
    }

    fn lend(&mut self) -> Arc<Vec<u8>> {
        let bytes = match self {
            Self::Own(bytes) => Arc::new(mem::take(bytes)),
            Self::Lent(bytes) => bytes.clone(),
        };
        *self = Self::Lent(bytes.clone());
        bytes
    }
}

impl Arena {
    pub fn new(clock: Arc<Clock>, writes: Arc<Writes>) -> Self {
        let (pages, classes, resting) = Default::default();
        Self { clock, writes, pages, classes, resting, bytes: 0 }
    }

    /// Adds pages until `count` blocks of this class are free.
    pub fn reserve(&mut self, groups: &Groups, class: BlockClass, count: usize) -> Result {
        let limits = &self.writes.device.limits;
        let alignment = limits
            .min_uniform_buffer_offset_alignment
            .max(limits.min_storage_buffer_offset_alignment);
        let stride = class.size.next_multiple_of(alignment) as usize;
        let sizes: &[usize] = if class.is_pinned { &PINNED_PAGE_BYTES } else { &PAGE_BYTES };
        let own = self.classes.entry(class).or_default();
        let pages = own.iter().filter_map(|&page| self.pages[page as usize].as_ref());
        let mut free: usize = pages.map(|page| page.free.len()).sum();
        while free < count {
            // Changing pages between two draws costs the device more than changing offsets.
            let last = sizes.len() - 1;
            let is_long = (count - free) * stride > sizes[last - 1];
            let size = sizes[if is_long { last } else { own.len().min(last) }];
            let blocks = (size / stride).clamp(1, MAX_BLOCKS_OF_A_PAGE);
            ensure!(
                self.bytes + blocks.max(count - free) * stride <= MAX_BYTES,
                BC_ERROR_LIMIT,
                "the uniform arena is full at {MAX_BYTES} bytes; remove instances that are gone, \
                 and call bc_end_frame once a frame. If instances come and go in render bundles of \
                 your own, reuse their IDs, or use a bc_bundle"
            );
            let page = Page::new(&self.writes, groups, class, stride, blocks)?;
            let at = self.pages.iter().position(Option::is_none).unwrap_or(self.pages.len());
            self.pages.resize_with(self.pages.len().max(at + 1), || None);
            self.pages[at] = Some(page);
            own.push(at as u32);
            self.bytes += blocks * stride;
            free += blocks;
        }
        Ok(())
    }

    /// Takes a block that [`Arena::reserve`] has provided for, and fills it.
    pub fn allocate(&mut self, class: BlockClass, data: &[u8]) -> Block {
        let block = self.classes[&class].iter().find_map(|&page| {
            let found = self.pages[page as usize].as_mut()?;
            let index = found.free.pop()?;
            found.taken += 1;
            Some(Block::new(page, index))
        });
        let block = block.expect("a block was reserved");
        self.write(block, data);
        // Even zeros are uploaded: wgpu-native does not clear what a dynamic offset reaches.
        let page = self.page_mut(block);
        (page.changed[block.index()], page.any_changed) = (true, true);
        block
    }

    /// Fills a block with data of its size. Only a change is uploaded, and it says if there was one.
    #[inline]
    pub fn write(&mut self, block: Block, data: &[u8]) -> bool {
        let page = self.page_mut(block);
        let span = page.span(block);
        let is_changed = page.bytes.get()[span.clone()] != *data;
        if is_changed {
            page.bytes.get_mut()[span].copy_from_slice(data);
            page.changed[block.index()] = true;
            page.any_changed = true;
        }
        is_changed
    }

    #[inline]
    pub fn read(&self, block: Block) -> &[u8] {
        let page = self.page(block);
        &page.bytes.get()[page.span(block)]
    }

    pub fn free(&mut self, block: Block) {
        self.resting.push(&self.clock, block);
    }

    /// Says that a bundle of the engine's has the block.
    pub fn expose(&self, block: Block) {
        self.page(block).is_exposed.store(true, Relaxed);
    }

    /// The resource and the dynamic offset at which a draw finds the block.
    #[inline]
    pub fn window(&self, block: Block) -> (Handle, u32) {
        let page = self.page(block);
        (page.window, page.span(block).start as u32)
    }

    /// The block as a range of its own, for a binding without a dynamic offset.
    pub fn range(&self, groups: &Groups, block: Block) -> Result<Handle> {
        let page = self.page(block);
        let range = &page.ranges[block.index()];
        if range.load(Relaxed) == 0 {
            let (offset, size) = (page.span(block).start as u64, page.class.bound_size());
            range.store(groups.lock().buffer_range(page.handle, offset, size)?.0, Relaxed);
        }
        Ok(Handle(range.load(Relaxed)))
    }

    /// Queues what has changed.
    pub fn queue_changes(&mut self) {
        let changed = self.pages.iter_mut().flatten().filter(|page| page.any_changed);
        changed.for_each(|page| page.queue_changes(&self.writes));
    }

    /// Frees the blocks that no frame in flight can read, and the pages that are no longer needed.
    pub fn reclaim(&mut self, groups: &Groups, spare: Spare) {
        let frame = self.clock.frame();
        for block in self.resting.take_landed(&self.clock) {
            let page = self.pages[block.page()].as_mut().expect("a block has a page");
            page.free.extend((!*page.is_exposed.get_mut()).then_some(block.index() as u32));
            (page.taken, page.emptied_in) = (page.taken - 1, frame);
            self.clock.note_reuse();
        }
        let is_spent = |page: &mut Page| {
            page.taken == 0 && (page.free.is_empty() || spare.goes(page.emptied_in, frame))
        };
        self.classes.retain(|_, own| {
            own.retain(|&at| {
                let Some(page) = self.pages[at as usize].take_if(is_spent) else { return true };
                self.bytes -= page.bytes.get().len();
                _ = groups.lock().release(page.handle);
                false
            });
            !own.is_empty()
        });
    }

    /// The bytes of all pages, which is as much on the host as on the device.
    pub fn capacity(&self) -> usize {
        self.bytes
    }

    #[inline(always)]
    fn page(&self, block: Block) -> &Page {
        self.pages[block.page()].as_ref().expect("a block has a page")
    }

    #[inline]
    fn page_mut(&mut self, block: Block) -> &mut Page {
        self.pages[block.page()].as_mut().expect("a block has a page")
    }
}

impl Page {
    fn new(
        writes: &Writes,
        groups: &Groups,
        class: BlockClass,
        stride: usize,
        blocks: usize,
    ) -> Result<Self> {
        // A block can also be an object array of one element.
        let has_storage = writes.device.limits.max_storage_buffer_binding_size > 0;
        let storage = if has_storage { BC_BUFFER_USAGE_STORAGE } else { 0 };
        let (size, usage) =
            (blocks * stride, BC_BUFFER_USAGE_UNIFORM | BC_BUFFER_USAGE_COPY_DST | storage);
        let bytes = bytemuck::try_zeroed_vec(size).map_err(|()| {
            error!(BC_ERROR_OUT_OF_MEMORY, "there is no memory for {size} more bytes of uniforms")
        })?;
        let buffer =
            writes.create_buffer_under_lock(LABEL, &BufferForm { size: size as u64, usage })?;
        let emptied_in = groups.frame();
        let mut groups = groups.lock();
        let handle = groups.register(buffer.clone(), Owner::Cache, LABEL)?;
        let window = groups.buffer_range(handle, 0, class.bound_size());
        Ok(Self {
            class,
            buffer,
            handle,
            window: window.inspect_err(|_| _ = groups.release(handle))?,
            ranges: bytemuck::zeroed_slice_box(blocks),
            stride,
            bytes: Mirror::Own(bytes),
            changed: vec![false; blocks].into(),
            any_changed: false,
            free: (0..blocks as u32).rev().collect(),
            taken: 0,
            emptied_in,
            is_exposed: false.into(),
        })
    }

    #[inline]
    fn span(&self, block: Block) -> Range<usize> {
        let start = block.index() * self.stride;
        start..start + self.class.size as usize
    }

    fn queue_changes(&mut self, writes: &Writes) {
        let (bytes, size) = (self.bytes.lend(), self.class.size as usize);
        let changed = (0..self.changed.len()).filter(|&block| self.changed[block]);
        let mut starts = changed.map(|block| block * self.stride).peekable();
        while let Some(start) = starts.next() {
            let mut end = start + size;
            while let Some(next) = starts.next_if(|&next| next - end <= MERGED_GAP_BYTES) {
                end = next + size;
            }
            let (buffer, offset) = (self.buffer.clone(), start as u64);
            let data = Data::Lent(bytes.clone(), start..end.next_multiple_of(4));
            writes.queue(Destination::Buffer { buffer, offset, padding: 0 }, data);
        }
        self.changed.fill(false);
        self.any_changed = false;
    }
}
