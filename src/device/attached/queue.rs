//! Writes, copies, submissions and mapping on an attached device.

use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{ptr, slice};

use super::crossings::UnderWay;
use super::link::Link;
use super::procs::Owned;
use super::replies::Replies;
use super::scopes::{ANY_ENCODER, Work};
use super::structs::*;
use crate::base::{Result, ensure, fail};
use crate::device::object::ObjectKind;
use crate::device::region::{COPY_ALIGNMENT, Rows, TextureRegion};
use crate::webgpu::*;

/// How long a read-back waits for a queue that cannot be waited on, and how often it looks.
const MAP_PATIENCE: Duration = Duration::from_secs(60);
const MAP_INTERVAL: Duration = Duration::from_micros(200);

/// A write of more bytes than this keeps no other thread waiting.
const SMALL_WRITE: usize = 64 << 10;

/// How much of a write is made.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Start,
    All,
}

impl Link {
    fn queue(&self) -> Result<Owned> {
        let get = self.procs.wgpuDeviceGetQueue.get()?;
        // SAFETY: see the parent module.
        unsafe { Owned::new(&self.procs.wgpuQueueRelease, || get(self.device.raw)) }
    }

    pub fn write_buffer(self: &Arc<Self>, buffer: Raw, offset: u64, data: &[u8]) -> Result {
        let Some(outer) = self.outer_call().filter(|outer| outer.has_waiting()) else {
            return self.write_buffer_now(buffer, offset, data);
        };
        let (buffer, data) = (self.hold(ObjectKind::Buffer, buffer)?, data.to_vec());
        outer.defer(self, move |link| link.write_buffer_now(buffer.get(), offset, &data));
        Ok(())
    }

    fn write_buffer_now(&self, buffer: Raw, offset: u64, data: &[u8]) -> Result {
        let (with, queue) = (&self.procs.wgpuQueueWriteBuffer, self.queue()?);
        let function = with.get()?;
        let under_way = self.scopes.turns.writes.begin(buffer, offset..offset + data.len() as u64);
        self.write(with.name, data.len(), under_way, |extent| {
            let size = if extent == Extent::All { data.len() } else { COPY_ALIGNMENT as usize };
            // SAFETY: see the parent module.
            unsafe { function(queue.raw, buffer, offset, data.as_ptr(), size) }
        })
    }

    pub fn write_texture(
        self: &Arc<Self>,
        texture: Raw,
        &region: &TextureRegion,
        rows: Rows,
        data: &[u8],
    ) -> Result {
        let Some(outer) = self.outer_call().filter(|outer| outer.has_waiting()) else {
            return self.write_texture_now(texture, &region, rows, data);
        };
        let (texture, data) = (self.hold(ObjectKind::Texture, texture)?, data.to_vec());
        outer.defer(self, move |link| link.write_texture_now(texture.get(), &region, rows, &data));
        Ok(())
    }

    fn write_texture_now(
        &self,
        texture: Raw,
        region: &TextureRegion,
        rows: Rows,
        data: &[u8],
    ) -> Result {
        let (with, queue) = (&self.procs.wgpuQueueWriteTexture, self.queue()?);
        let (to, layout) = (texture_info(texture, region), buffer_layout(rows));
        let function = with.get()?;
        let first_row = [region.size[0], region.size[1] / rows.per_layer, 1];
        let under_way = self.scopes.turns.writes.begin(texture, 0..u64::MAX);
        self.write(with.name, data.len(), under_way, |extent| {
            let size = if extent == Extent::All { &region.size } else { &first_row };
            // SAFETY: see the parent module.
            unsafe { function(queue.raw, &to, data.as_ptr(), data.len(), &layout, size) }
        })
    }

    /// If other threads leave a large write in doubt, writing its start again tells whether the
    /// device takes it: the range was checked, so all else that can be wrong is the target. If
    /// another write has gone to the same bytes that would mix the two, so all is written again.
    fn write(
        &self,
        function: &'static str,
        bytes: usize,
        under_way: UnderWay,
        write: impl Fn(Extent),
    ) -> Result {
        let call = |extent| {
            write(extent);
            Ok(())
        };
        if bytes <= SMALL_WRITE {
            return self.checked(Work::Short, function, || call(Extent::All));
        }
        let takes_start = || self.checked(Work::Short, function, || call(Extent::Start)).is_ok();
        let is_valid = |_: &()| under_way.is_alone_and(takes_start);
        self.checked_with_proof(Work::LargeWrite, function, || call(Extent::All), is_valid)
    }

    pub fn copy_buffer_to_buffer(
        self: &Arc<Self>,
        from: (Raw, u64),
        to: (Raw, u64),
        size: u64,
    ) -> Result {
        let copy = self.procs.wgpuCommandEncoderCopyBufferToBuffer.get()?;
        // SAFETY: see the parent module.
        self.submit_copy(|encoder| unsafe { copy(encoder, from.0, from.1, to.0, to.1, size) })
    }

    pub fn copy_texture_to_buffer(
        self: &Arc<Self>,
        from: Raw,
        region: &TextureRegion,
        to: Raw,
        rows: Rows,
    ) -> Result {
        let copy = self.procs.wgpuCommandEncoderCopyTextureToBuffer.get()?;
        let from = texture_info(from, region);
        let to = TexelCopyBufferInfo { layout: buffer_layout(rows), buffer: to };
        // SAFETY: see the parent module.
        self.submit_copy(|encoder| unsafe { copy(encoder, &from, &to, &region.size) })
    }

    pub fn clear_buffer(self: &Arc<Self>, buffer: Raw, size: u64) -> Result {
        let clear = self.procs.wgpuCommandEncoderClearBuffer.get()?;
        // SAFETY: see the parent module.
        self.submit_copy(|encoder| unsafe { clear(encoder, buffer, 0, size) })
    }

    fn submit_copy(self: &Arc<Self>, record: impl Fn(Raw)) -> Result {
        let commands = self.checked(Work::Short, ANY_ENCODER, || {
            let encoder = self.create_encoder("bindcache copy")?;
            record(encoder.raw);
            self.finish(&encoder)
        })?;
        self.submit(commands)
    }

    pub fn create_encoder(&self, label: &str) -> Result<Owned> {
        let create = self.procs.wgpuDeviceCreateCommandEncoder.get()?;
        let descriptor = LabelDescriptor { label: bc_string_view::of(label), ..Default::default() };
        let release = &self.procs.wgpuCommandEncoderRelease;
        // SAFETY: see the parent module.
        unsafe { Owned::new(release, || create(self.device.raw, &descriptor)) }
    }

    pub fn finish(&self, encoder: &Owned) -> Result<Owned> {
        let finish = self.procs.wgpuCommandEncoderFinish.get()?;
        // SAFETY: see the parent module.
        unsafe {
            Owned::new(&self.procs.wgpuCommandBufferRelease, || finish(encoder.raw, ptr::null()))
        }
    }

    /// Submits commands that were finished without an error: wgpu-native aborts on any others.
    pub fn submit(self: &Arc<Self>, commands: Owned) -> Result {
        let Some(outer) = self.outer_call() else {
            return self.running_callbacks(|| self.submit_now(&commands));
        };
        outer.defer(self, move |link| link.submit_now(&commands));
        Ok(())
    }

    fn submit_now(&self, commands: &Owned) -> Result {
        let (with, queue) = (&self.procs.wgpuQueueSubmit, self.queue()?);
        let call = || {
            // SAFETY: see the parent module.
            unsafe { with.get()?(queue.raw, 1, &commands.raw) };
            Ok(())
        };
        // wgpu-native reports nothing of a submission, so a scope could only catch others' errors.
        if self.is_wgpu_native() { call() } else { self.checked(Work::Submission, with.name, call) }
    }

    pub fn map_buffer(&self, buffer: Raw, size: usize, read: &mut dyn FnMut(&[u8])) -> Result {
        ensure!(
            self.offers.has(BC_CAPABILITY_READ_BACK),
            BC_ERROR_INCOMPATIBLE,
            "a read-back needs the function wgpuDevicePoll of wgpu-native or wgpuDeviceTick of Dawn, \
             and the loader gave neither"
        );
        ensure!(
            self.outer_call().is_none(),
            BC_ERROR_INVALID_STATE,
            "Dawn cannot wait for its queue inside a callback that runs spontaneously; to read back \
             there, give the callback the mode WGPUCallbackMode_AllowProcessEvents"
        );
        let map = &self.procs.wgpuBufferMapAsync;
        let range = self.procs.wgpuBufferGetConstMappedRange.get()?;
        let unmap = self.procs.wgpuBufferUnmap.get()?;
        let (replies, start) = (Arc::<Replies>::default(), Instant::now());
        self.checked(Work::Once, map.name, || {
            // SAFETY: see the parent module.
            Ok(unsafe { map.get()?(buffer, MAP_MODE_READ, 0, size, replies.for_mapping()) })
        })?;
        let failure = loop {
            self.running_callbacks(|| self.poll());
            if let Some(reply) = replies.wait(1, MAP_INTERVAL) {
                break reply;
            }
            ensure!(
                start.elapsed() < MAP_PATIENCE,
                BC_ERROR_DEVICE_LOST,
                "the queue did not finish within {MAP_PATIENCE:?}"
            );
        };
        if let Some(failure) = failure {
            // The likeliest cause is a lost device, which an empty scope may find out.
            self.checked(Work::Once, map.name, || Ok(()))?;
            fail!(BC_ERROR_REJECTED, "the read-back failed: {}", failure.message);
        }
        // SAFETY: the range is mapped, and stays so until after `read` has returned.
        unsafe {
            let bytes = range(buffer, 0, size);
            ensure!(!bytes.is_null(), BC_ERROR_REJECTED, "the read-back could not be mapped");
            read(slice::from_raw_parts(bytes, size));
            unmap(buffer);
        }
        Ok(())
    }

    /// Lets the device call back. `webgpu.h` has a way to do so only for those with the instance.
    fn poll(&self) {
        // SAFETY: see the parent module.
        unsafe {
            if let Ok(poll) = self.procs.wgpuDevicePoll.get() {
                poll(self.device.raw, 1, ptr::null());
            } else if let Ok(tick) = self.procs.wgpuDeviceTick.get() {
                tick(self.device.raw);
            }
        }
    }
}

fn texture_info(texture: Raw, region: &TextureRegion) -> TexelCopyTextureInfo {
    let TextureRegion { mip_level, origin, .. } = *region;
    TexelCopyTextureInfo { texture, mip_level, origin, aspect: BC_TEXTURE_ASPECT_ALL }
}

fn buffer_layout(rows: Rows) -> TexelCopyBufferLayout {
    TexelCopyBufferLayout { offset: 0, bytes_per_row: rows.pitch, rows_per_image: rows.per_layer }
}
