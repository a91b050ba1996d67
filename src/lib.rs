//! A WebGPU bind group cache behind a C ABI.
//!
//! `include/bindcache.h` is the only public interface. The exports are visible to Rust so that the
//! tests can call them, and are not a Rust API. `docs/architecture.md` is the map of this crate.

// C items carry their C names in Rust, so that one search finds a name everywhere.
#![allow(non_camel_case_types, clippy::upper_case_acronyms)]

mod base;
mod binder;
mod cache;
mod device;
mod ffi;
mod groups;
#[doc(hidden)]
pub mod hooks;
mod inspect;
mod objects;
mod offscreen;
mod pools;
mod webgpu;

#[doc(hidden)]
pub use {base::*, ffi::*, webgpu::*};
