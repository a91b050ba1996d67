//! WGSL reflection: from a file's bytes to the layouts that its shaders need.
//!
//! `decode` makes clean text, `limits` refuses what would exhaust a compiler, `variables` reads
//! naga's module, `infer` settles what the declarations leave open, and `renumber` rewrites group
//! numbers. Only `model`, `infer` and `json` exist without the `reflect` feature.

#[cfg(feature = "reflect")]
mod decode;
#[cfg(feature = "reflect")]
mod dialect;
mod infer;
mod json;
#[cfg(feature = "reflect")]
mod limits;
mod model;
#[cfg(feature = "reflect")]
mod parse;
#[cfg(feature = "reflect")]
mod renumber;
#[cfg(feature = "reflect")]
mod tokens;
#[cfg(feature = "reflect")]
mod variables;

use std::{panic, thread};

pub(crate) use model::{Group, Place, Reflection, Variable};

use crate::base::{Error, Result, error};

/// The longest source, in bytes of UTF-8.
pub(crate) const MAX_SOURCE_BYTES: usize = 1 << 20;
/// The longest file that can decode to so much: UTF-32, with a byte-order mark and CRLF.
pub(crate) const MAX_FILE_BYTES: usize = 8 * MAX_SOURCE_BYTES + 4;

/// What wgpu 31 wants before a `binding_array`. It shares the first line, so no line moves.
pub(crate) const ARRAY_DIRECTIVE: &str = "enable wgpu_binding_array; ";

/// The name of the threads that compile. A panic on one is passed on to its caller.
pub(crate) const COMPILER_THREAD: &str = "bindcache shader";
/// Several times what any source within the limits takes. Only the pages in use are backed.
const COMPILER_STACK_BYTES: usize = 128 << 20;

/// Reflects a shader as it was saved. Errors begin `file:line:column`.
#[cfg(feature = "reflect")]
pub(crate) fn reflect(file: &str, bytes: &[u8]) -> Result<Reflection> {
    let text = decode::decode(bytes).map_err(|error| error.at(file))?;
    let text = dialect::without_array_directive(&text);
    // Nothing of the cache is touched here, so a fault in naga need not break it.
    with_compiler_stack(|| {
        panic::catch_unwind(|| parse::Source { file, text: &text }.reflect()).unwrap_or_else(|_| {
            Err(error!(BC_ERROR_SHADER, "{file}: the WGSL parser broke down on this source"))
        })
    })
}

#[cfg(not(feature = "reflect"))]
pub(crate) fn reflect(_file: &str, _bytes: &[u8]) -> Result<Reflection> {
    Err(not_built())
}

/// What every call says in a build without the `reflect` feature.
pub(crate) fn not_built() -> Error {
    error!(BC_ERROR_UNSUPPORTED, "this library was built without the `reflect` feature")
}

/// Refuses text that is nested too deeply for a compiler, without parsing it.
#[cfg(feature = "reflect")]
pub(super) fn check_nesting(file: &str, text: &str) -> Result {
    limits::check_text(&parse::Source { file, text })
}

/// Runs a shader compiler, ours or the device's, and waits for it. Compilers recurse, and the
/// caller may be a job or a fibre with a few kilobytes of stack.
pub(crate) fn with_compiler_stack<T: Send>(
    compile: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    thread::scope(|scope| {
        let builder = thread::Builder::new().name(COMPILER_THREAD.into());
        let compiler = builder.stack_size(COMPILER_STACK_BYTES).spawn_scoped(scope, compile);
        let compiler = compiler.map_err(|cause| {
            error!(BC_ERROR_OUT_OF_MEMORY, "no thread to compile the shader on: {cause}")
        })?;
        compiler.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}
