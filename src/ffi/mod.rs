//! The C exports: each checks its pointers, catches panics, sets the error, and has no logic.
//!
//! They share one safety contract, which the header's opening comment states: a pointer that is not
//! null leads to as many valid items as the call is told, a WebGPU object is alive and of this
//! cache's device, and lookups do not overlap `bc_end_frame`. Every unsafe operation in this folder
//! rests on that alone, so it is not repeated at each.

#![allow(unsafe_op_in_unsafe_fn)]

// The header lists the exports in this order, which is the order of integration.
mod cache;

mod resources;

mod lookup;

mod bindings;

mod objects;

mod batches;

mod offscreen;

mod uploads;

mod pools;

mod tables;

mod draw_rows;

mod passes;

mod programs;

mod names;

mod bundles;

mod stats;

mod inspect;

mod errors;

pub(crate) mod guard;
mod pointers;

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
pub use passes::*;
pub use pools::*;
pub use programs::*;
pub use resources::*;
pub use stats::*;
pub use tables::*;
pub use uploads::*;
