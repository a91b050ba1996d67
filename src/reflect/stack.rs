//! A stack for compilers. They recurse, and the caller may be a job or a fibre with a few kilobytes.

use std::{panic, thread};

use crate::base::{Result, error};

/// The name of the threads that compile. A panic on one is passed on to its caller.
pub(crate) const COMPILER_THREAD: &str = "bindcache shader";

pub(crate) const LEAST_STACK_BYTES: usize = 4 << 20;

/// Several times what a compiler takes for a source of this shape. `depth` is its longest chain of
/// operators and brackets.
pub(super) fn stack_bytes(length: usize, depth: u32, declarations: u32) -> usize {
    LEAST_STACK_BYTES
        + 32 * length
        + (64 << 10) * depth as usize
        + (4 << 10) * declarations as usize
}

/// Runs a shader compiler, ours or the device's, on a stack of `bytes`, and waits for it.
pub(crate) fn with_compiler_stack<T: Send>(
    bytes: usize,
    compile: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    thread::scope(|scope| {
        let builder = thread::Builder::new().name(COMPILER_THREAD.into());
        let compiler = builder.stack_size(bytes).spawn_scoped(scope, compile);
        let compiler = compiler.map_err(|cause| {
            error!(BC_ERROR_OUT_OF_MEMORY, "no thread to compile the shader on: {cause}")
        })?;
        compiler.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}
