//! A WebGPU bind group cache behind a C ABI.
//!
//! `include/bindcache.h` is the only public interface. `docs/architecture.md` is the map.

// C items carry their C names in Rust, so that one search finds a name everywhere.
#![allow(non_camel_case_types, clippy::upper_case_acronyms)]

mod base;
mod binder;
mod cache;
mod device;
mod ffi;
mod frames;
mod groups;
#[cfg(test)]
mod hooks;
mod inspect;
mod objects;
mod offscreen;
mod pools;
mod reflect;
mod webgpu;

// What the header declares.
pub use {base::*, binder::*, ffi::*, reflect::overrides::*, webgpu::*};

// The tests of the C ABI are compiled into the crate, where they also reach the hooks.
#[cfg(test)]
#[path = "../tests/abi/mod.rs"]
mod abi;
