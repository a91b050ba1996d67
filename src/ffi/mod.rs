//! The C exports: each checks its pointers, catches panics, sets the error, and has no logic.
//!
//! They share one safety contract, which the header's opening comment states: a pointer that is not
//! null leads to as many valid items as the call is told, a WebGPU object is alive and of this
//! cache's device, and lookups do not overlap `bc_end_frame`. Every unsafe operation in this folder
//! rests on that alone, so it is not repeated at each.
//!
//! Doc comments here become the header's, and `outline/bindcache.h.in` gives each export its place in
//! it. A comment's `Array:` line tells the generators of the bindings which pointers are arrays.

#![allow(unsafe_op_in_unsafe_fn)]

mod batches;
mod bindings;
mod bundles;
mod cache;
mod draw_rows;
mod errors;
pub(crate) mod guard;
mod inspect;
mod lookup;
mod names;
mod objects;
mod offscreen;
mod opaque;
mod passes;
mod pointers;
mod pools;
mod programs;
mod resources;
mod stats;
mod tables;
mod uploads;

pub use batches::*;
pub use bindings::*;
pub use bundles::*;
pub use cache::*;
pub use draw_rows::*;
pub use errors::*;
pub use inspect::*;
pub use lookup::*;
pub use names::*;
pub use objects::*;
pub use offscreen::*;
pub use opaque::*;
pub use passes::*;
pub use pools::*;
pub use programs::*;
pub use resources::*;
pub use stats::*;
pub use tables::*;
pub use uploads::*;
