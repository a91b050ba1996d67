//! The uniform arena: small blocks of bytes in a few large buffers, told apart by dynamic offsets.
//!
//! A freed block rests until the frame ends, since a draw may still read it. The arena grows by
//! adding pages and never moves a block. Each page holds blocks of one size, so that one buffer
//! range, and with it one bind group, serves the whole page.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;

use crate::base::{Handle, Result, ensure};
use crate::device::{Device, Object};
use crate::groups::{Groups, Owner};
use crate::webgpu::{BC_BUFFER_USAGE_COPY_DST, BC_BUFFER_USAGE_UNIFORM, BufferForm};

const LABEL: &str = "bindcache uniform arena";
/// The bytes in the first pages of a size. Later ones are like the last.
const PAGE_BYTES: [usize; 4] = [64 << 10, 256 << 10, 1 << 20, 4 << 20];
const MAX_BYTES: usize = 1 << 30;
/// Uploading this many unchanged bytes costs less than a second write.
const MERGED_GAP_BYTES: usize = 4096;
/// An empty page waits this long for new blocks before it goes.
const IDLE_FRAMES: u32 = 120;

#[derive(Clone, Copy)]
pub(crate) struct Block {
    /// The first `size` bytes of the page, to bind with `offset` as the dynamic offset.
    pub window: Handle,
    pub offset: u32,
    pub size: u32,
    page: u32,
}

#[derive(Default)]
pub(crate) struct Arena {
    /// The pages of each block size. The first with room is used, so the last ones drain.
    pages: HashMap<u32, Vec<Page>>,
    resting: Vec<Block>,
    bytes: usize,
}

struct Page {
    buffer: Object,
    handle: Handle,
    window: Handle,
    stride: usize,
    /// What the buffer will hold after the next flush.
    bytes: Box<[u8]>,
    /// For each block, whether the next flush must upload it.
    changed: Box<[bool]>,
    any_changed: bool,
    free: Vec<u32>,
    idle_frames: u32,
}

impl Arena {
    /// Adds pages until `count` blocks of this size are free.
    pub fn reserve(
        &mut self,
        device: &Arc<Device>,
        groups: &Groups,
        size: u32,
        count: usize,
    ) -> Result {
        let stride =
            size.next_multiple_of(device.limits.min_uniform_buffer_offset_alignment) as usize;
        let pages = self.pages.entry(size).or_default();
        let mut free: usize = pages.iter().map(|page| page.free.len()).sum();
        while free < count {
            let blocks = (PAGE_BYTES[pages.len().min(PAGE_BYTES.len() - 1)] / stride).max(1);
            ensure!(
                self.bytes + blocks.max(count - free) * stride <= MAX_BYTES,
                BC_ERROR_LIMIT,
                "the uniform arena is full at {MAX_BYTES} bytes; remove instances that are gone, \
                 and call bc_end_frame once a frame"
            );
            pages.push(Page::new(device, groups, size, stride, blocks)?);
            self.bytes += blocks * stride;
            free += blocks;
        }
        Ok(())
    }

    /// Takes a block that [`Arena::reserve`] has made room for, and fills it.
    pub fn allocate(&mut self, data: &[u8]) -> Block {
        let size = data.len() as u32;
        let pages = self.pages.get_mut(&size).into_iter().flatten();
        let block = pages.zip(0..).find_map(|(page, index)| {
            Some(Block { offset: page.free.pop()?, window: page.window, size, page: index })
        });
        let block = block.expect("room was reserved");
        self.write(block, data);
        block
    }

    /// Fills a block with data of its size. Only a change is uploaded.
    pub fn write(&mut self, block: Block, data: &[u8]) {
        let page = self.page_mut(block);
        let bytes = &mut page.bytes[block.range()];
        if bytes != data {
            bytes.copy_from_slice(data);
            page.changed[block.offset as usize / page.stride] = true;
            page.any_changed = true;
        }
    }

    pub fn read(&self, block: Block) -> &[u8] {
        &self.page(block).bytes[block.range()]
    }

    pub fn free(&mut self, block: Block) {
        self.resting.push(block);
    }

    /// The block as a range of its own, for a binding without a dynamic offset.
    pub fn range(&self, groups: &Groups, block: Block) -> Result<Handle> {
        groups.lock().buffer_range(self.page(block).handle, block.offset.into(), block.size.into())
    }

    /// Uploads what has changed, straight from the pages' own copies.
    pub fn flush(&mut self, device: &Device) -> Result {
        for (&size, pages) in &mut self.pages {
            for page in pages.iter_mut().filter(|page| page.any_changed) {
                page.flush(device, size as usize)?;
            }
        }
        Ok(())
    }

    pub fn end_frame(&mut self, groups: &Groups) {
        while let Some(block) = self.resting.pop() {
            self.page_mut(block).free.push(block.offset);
        }
        self.pages.retain(|_, pages| {
            for page in pages.iter_mut() {
                let is_empty = page.free.len() == page.changed.len();
                page.idle_frames = if is_empty { page.idle_frames.saturating_add(1) } else { 0 };
            }
            while let Some(page) = pages.pop_if(|page| page.idle_frames > IDLE_FRAMES) {
                self.bytes -= page.bytes.len();
                _ = groups.lock().release(page.handle);
            }
            !pages.is_empty()
        });
    }

    /// The bytes of all pages, which is as much on the host as on the device.
    pub fn capacity(&self) -> usize {
        self.bytes
    }

    fn page(&self, block: Block) -> &Page {
        &self.pages[&block.size][block.page as usize]
    }

    fn page_mut(&mut self, block: Block) -> &mut Page {
        &mut self.pages.get_mut(&block.size).expect("a block has a page")[block.page as usize]
    }
}

impl Block {
    fn range(self) -> Range<usize> {
        self.offset as usize..(self.offset + self.size) as usize
    }
}

impl Page {
    fn new(
        device: &Arc<Device>,
        groups: &Groups,
        size: u32,
        stride: usize,
        blocks: usize,
    ) -> Result<Self> {
        let usage = BC_BUFFER_USAGE_UNIFORM | BC_BUFFER_USAGE_COPY_DST;
        let buffer =
            device.create_buffer(LABEL, &BufferForm { size: (blocks * stride) as u64, usage })?;
        let mut groups = groups.lock();
        let handle = groups.register(buffer.clone(), Owner::Cache, LABEL)?;
        let window = groups.buffer_range(handle, 0, size.into());
        Ok(Self {
            buffer,
            handle,
            window: window.inspect_err(|_| _ = groups.release(handle))?,
            stride,
            // A new buffer holds zeros too.
            bytes: vec![0; blocks * stride].into(),
            changed: vec![false; blocks].into(),
            any_changed: false,
            free: (0..blocks).rev().map(|block| (block * stride) as u32).collect(),
            idle_frames: 0,
        })
    }

    fn flush(&mut self, device: &Device, size: usize) -> Result {
        let changed = (0..self.changed.len()).filter(|&block| self.changed[block]);
        let mut starts = changed.map(|block| block * self.stride).peekable();
        while let Some(start) = starts.next() {
            let mut end = start + size;
            while let Some(next) = starts.next_if(|&next| next - end <= MERGED_GAP_BYTES) {
                end = next + size;
            }
            device.write_buffer(
                &self.buffer,
                start as u64,
                &self.bytes[start..end.next_multiple_of(4)],
            )?;
        }
        self.changed.fill(false);
        self.any_changed = false;
        Ok(())
    }
}
