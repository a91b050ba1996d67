//! The tests of the C ABI, with a module for each topic.
//!
//! Run them with `scripts/with-device cargo test --lib FILTER`.

// Tests call the C ABI as a C program does; its one safety contract is in the header.
#![allow(clippy::undocumented_unsafe_blocks)]

mod support;

/// What the header declares, and the hooks.
mod c {
    pub(crate) use crate::{
        BC_REUSE_GLOBAL, BC_REUSE_PER_FRAME, BC_REUSE_PER_MATERIAL, BC_REUSE_PER_OBJECT, bc_reuse,
        reflect::overrides::*,
    };
    pub(crate) use crate::{base::*, ffi::*, hooks, webgpu::*};
    // It hides the library's private type of that name.
    #[allow(unused_imports)]
    pub use super::support::Kind;
    // These hide the exports, and write their descriptors as the library under test wants them.
    pub use super::support::generations::{
        bc_request_bind_group_layout, bc_request_render_pipeline,
    };
}

mod allocations;
mod batches;
mod bounds;
mod buffer_pools;
mod bundles;
mod by_name;
mod descriptors;
mod devices;
mod ending;
mod faults;
mod frames;
mod fuzz;
mod harness;
mod header;
mod index;
mod inspect;
mod keys;
mod lifetimes;
mod model;
mod offscreen;
mod passes;
mod pool_diagnostics;
mod refusals;
mod retained;
mod texture_tables;
mod threads;
mod uploads;
