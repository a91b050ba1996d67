//! The stand-in's queue, encoders and passes. Buffers hold real bytes; textures hold none.

use std::cell::Cell;
use std::mem;

use crate::abi::c::bc_string_view;

use super::objects::Contents;
use super::{ErrorType, Fault, Kind, NULL, Ptr, State, enter};
use crate::abi::support::webgpu::*;

/// A call on a pass or a bundle encoder.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    SetPipeline(Ptr),
    SetBindGroup {
        index: u32,
        group: Ptr,
        offsets: Vec<u32>,
    },
    SetVertexBuffer {
        slot: u32,
        buffer: Ptr,
        offset: u64,
        size: u64,
    },
    SetIndexBuffer {
        buffer: Ptr,
        format: u32,
        offset: u64,
        size: u64,
    },
    /// This and the next four have the arguments in the order of `webgpu.h`.
    SetViewport([f32; 6]),
    SetScissorRect([u32; 4]),
    Draw([u32; 4]),
    DrawIndexed([u32; 5]),
    Dispatch([u32; 3]),
    ExecuteBundles(usize),
    End,
}

/// A copy between buffers, which happens when it is submitted.
pub struct BufferCopy {
    from: (Ptr, u64),
    to: (Ptr, u64),
    size: u64,
}

impl State {
    /// Makes an encoder keep an object alive. An invalid one would make a real submit fail.
    fn encode_use(&mut self, function: &str, encoder: Ptr, kind: Kind, object: Ptr) {
        if self.check(function, kind, object) {
            if !self.is_valid(object) && !self.behaviour.lost {
                self.violation(function, format!("the {kind:?} is invalid: its creation failed"));
            }
            self.hold(encoder, object);
        }
    }

    fn recorded(&mut self, bundle: Ptr) -> Option<&mut Vec<Command>> {
        match &mut self.objects.get_mut(bundle)?.contents {
            Contents::Commands(commands) => Some(commands),
            _ => None,
        }
    }

    fn copies(&mut self, encoder: Ptr) -> Option<&mut Vec<BufferCopy>> {
        match &mut self.objects.get_mut(encoder)?.contents {
            Contents::Copies(copies) => Some(copies),
            _ => None,
        }
    }

    fn write(&mut self, function: &str, (buffer, offset): (Ptr, u64), data: &[u8]) {
        if let Some((error, why)) = self.loss() {
            return self.raise((error, format!("In {function}\n  {why}")));
        }
        let size = data.len() as u64;
        let aligned = offset.is_multiple_of(4) && size.is_multiple_of(4);
        match self.bytes(buffer, offset, size).filter(|_| aligned) {
            Some(bytes) => bytes.copy_from_slice(data),
            None => self.raise((
                ErrorType::Validation,
                format!("In {function}\n  {size} bytes at {offset} are misaligned or out of range"),
            )),
        }
    }
}

pub fn record(function: &'static str, kind: Kind, pass: Ptr, command: Command) {
    let mut state = enter(function, kind, pass);
    let used = match command {
        Command::SetPipeline(it) if kind == Kind::ComputePassEncoder => {
            Some((Kind::ComputePipeline, it))
        }
        Command::SetPipeline(it) => Some((Kind::RenderPipeline, it)),
        Command::SetBindGroup { group, .. } if group != NULL => Some((Kind::BindGroup, group)),
        Command::SetVertexBuffer { buffer, .. } | Command::SetIndexBuffer { buffer, .. } => {
            Some((Kind::Buffer, buffer))
        }
        _ => None,
    };
    if let Some((kind, object)) = used {
        state.encode_use(function, pass, kind, object);
    }
    if let Some(recorded) = state.recorded(pass) {
        recorded.push(command.clone());
    }
    state.commands.push(command);
}

pub extern "C" fn create_bundle_encoder(device: Ptr, _descriptor: Ptr) -> Ptr {
    let mut state = enter("wgpuDeviceCreateRenderBundleEncoder", Kind::Device, device);
    state.add(Kind::RenderBundleEncoder, Contents::Commands(Vec::new()))
}

pub extern "C" fn finish_bundle(encoder: Ptr, _descriptor: Ptr) -> Ptr {
    let mut state = enter("wgpuRenderBundleEncoderFinish", Kind::RenderBundleEncoder, encoder);
    let commands = state.recorded(encoder).map(mem::take).unwrap_or_default();
    let bundle = state.add(Kind::RenderBundle, Contents::Commands(commands));
    state.hold(bundle, encoder);
    bundle
}

pub extern "C" fn execute_bundles(pass: Ptr, count: usize, bundles: *const Ptr) {
    let function = "wgpuRenderPassEncoderExecuteBundles";
    let mut state = enter(function, Kind::RenderPassEncoder, pass);
    for &bundle in unsafe { read_array(bundles, count) } {
        state.encode_use(function, pass, Kind::RenderBundle, bundle);
        let commands = state.recorded(bundle).cloned();
        state.executed_bundles.extend(commands);
    }
    state.commands.push(Command::ExecuteBundles(count));
}

pub extern "C" fn get_queue(device: Ptr) -> Ptr {
    enter("wgpuDeviceGetQueue", Kind::Device, device).add(Kind::Queue, Contents::None)
}

pub extern "C" fn create_encoder(device: Ptr, _descriptor: Ptr) -> Ptr {
    let mut state = enter("wgpuDeviceCreateCommandEncoder", Kind::Device, device);
    state.add(Kind::CommandEncoder, Contents::Copies(Vec::new()))
}

pub fn begin_pass(function: &'static str, kind: Kind, encoder: Ptr) -> Ptr {
    let mut state = enter(function, Kind::CommandEncoder, encoder);
    let pass = state.add(kind, Contents::None);
    state.hold(encoder, pass);
    pass
}

pub extern "C" fn copy_buffer(
    encoder: Ptr,
    from: Ptr,
    from_offset: u64,
    to: Ptr,
    to_offset: u64,
    size: u64,
) {
    let function = "wgpuCommandEncoderCopyBufferToBuffer";
    let mut state = enter(function, Kind::CommandEncoder, encoder);
    state.encode_use(function, encoder, Kind::Buffer, from);
    state.encode_use(function, encoder, Kind::Buffer, to);
    if let Some(copies) = state.copies(encoder) {
        copies.push(BufferCopy { from: (from, from_offset), to: (to, to_offset), size });
    }
}

/// The cache clears only new buffers, and those of the stand-in begin as zeros.
pub extern "C" fn clear_buffer(encoder: Ptr, buffer: Ptr, _offset: u64, _size: u64) {
    let function = "wgpuCommandEncoderClearBuffer";
    enter(function, Kind::CommandEncoder, encoder).encode_use(
        function,
        encoder,
        Kind::Buffer,
        buffer,
    );
}

pub fn copy_texels(
    function: &'static str,
    encoder: Ptr,
    texture: &TexelCopyTextureInfo,
    buffer: &TexelCopyBufferInfo,
) {
    let mut state = enter(function, Kind::CommandEncoder, encoder);
    state.encode_use(function, encoder, Kind::Texture, texture.texture);
    state.encode_use(function, encoder, Kind::Buffer, buffer.buffer);
}

pub extern "C" fn finish(encoder: Ptr, _descriptor: Ptr) -> Ptr {
    let mut state = enter("wgpuCommandEncoderFinish", Kind::CommandEncoder, encoder);
    if let Some((error, why)) = state.loss() {
        state.raise((error, format!("In wgpuCommandEncoderFinish\n  {why}")));
    }
    let copies = state.copies(encoder).map(mem::take).unwrap_or_default();
    let commands = state.add(Kind::CommandBuffer, Contents::Copies(copies));
    state.hold(commands, encoder);
    commands
}

pub extern "C" fn submit(queue: Ptr, count: usize, command_buffers: *const Ptr) {
    let function = "wgpuQueueSubmit";
    let mut state = enter(function, Kind::Queue, queue);
    for &commands in unsafe { read_array(command_buffers, count) } {
        state.check(function, Kind::CommandBuffer, commands);
        for copy in state.copies(commands).map(mem::take).unwrap_or_default() {
            match state.bytes(copy.from.0, copy.from.1, copy.size).map(|bytes| bytes.to_vec()) {
                Some(data) => state.write(function, copy.to, &data),
                None => state.violation(function, "a copy reads outside its buffer"),
            }
        }
    }
    drop(state);
    CALLBACK.take().into_iter().for_each(|callback| callback());
}

thread_local!(static CALLBACK: Cell<Option<Box<dyn FnOnce()>>> = const { Cell::new(None) });

/// Runs `call`, and `callback` inside the first submission that it makes, as a real device runs the
/// engine's. Also says whether there was one.
pub fn with_callback<T>(callback: impl FnOnce(), call: impl FnOnce() -> T) -> (T, bool) {
    let callback: Box<dyn FnOnce() + '_> = Box::new(callback);
    // It is taken out again before what it borrows can end.
    CALLBACK.set(Some(unsafe { mem::transmute::<Box<dyn FnOnce()>, Box<dyn FnOnce()>>(callback) }));
    (call(), CALLBACK.take().is_none())
}

pub extern "C" fn write_buffer(queue: Ptr, buffer: Ptr, offset: u64, data: *const u8, size: usize) {
    let function = "wgpuQueueWriteBuffer";
    let mut state = enter(function, Kind::Queue, queue);
    if state.check(function, Kind::Buffer, buffer) {
        state.write(function, (buffer, offset), unsafe { read_array(data, size) });
    }
}

pub extern "C" fn write_texture(
    queue: Ptr,
    to: &TexelCopyTextureInfo,
    _data: Ptr,
    _size: usize,
    _layout: Ptr,
    _extent: Ptr,
) {
    let function = "wgpuQueueWriteTexture";
    enter(function, Kind::Queue, queue).check(function, Kind::Texture, to.texture);
}

pub extern "C" fn map(
    buffer: Ptr,
    _mode: u64,
    _offset: usize,
    _size: usize,
    to: CallbackInfo,
) -> u64 {
    const ERROR: u32 = 3;
    const ABORTED: u32 = 4;
    let mut state = enter("wgpuBufferMapAsync", Kind::Buffer, buffer);
    let (status, message) = match state.injected_fault() {
        _ if state.behaviour.lost => (ABORTED, "the device is lost"),
        Some(_) => (ERROR, Fault::MESSAGE),
        None if !state.is_valid(buffer) => (ERROR, "the buffer is invalid"),
        None => (SUCCESS, ""),
    };
    drop(state);
    let callback: extern "C" fn(u32, bc_string_view, Ptr, Ptr) =
        unsafe { mem::transmute(to.callback) };
    callback(status, string_view(message), to.userdata[0], to.userdata[1]);
    0
}

pub fn mapped_range(function: &'static str, buffer: Ptr, offset: usize, size: usize) -> Ptr {
    let mut state = enter(function, Kind::Buffer, buffer);
    let size = if size == usize::MAX { 0 } else { size as u64 };
    state.bytes(buffer, offset as u64, size).map_or(NULL, |bytes| bytes.as_mut_ptr().cast())
}
