//! Binding by name.
//!
//! A *program* is a shader with the layouts that reflection finds in it. A *name* holds a *value*
//! for each *instance*, and feeds every variable that is spelled like it, in any program. A *plan*
//! says what a program or one of its pipelines binds, and from which names. A draw follows a plan,
//! and turns the values of each group into a key of the bind group index (`binder.rs`).
//!
//! Draws share the lock on the `Registry`. Compiling happens outside it.

mod bind;
mod binder;
mod build;
mod bytes;
mod edit;
mod gather;
mod linking;
mod lists;
mod name;
mod pipeline;
mod placeholder;
mod plan;
mod program;
mod provide;
mod queries;
mod recipe;
mod recordings;
mod registry;
mod reuse;
mod rooms;
mod source_file;
mod sources;
mod table;
mod value;
mod values;

pub(crate) use lists::ObjectList;
pub(crate) use pipeline::PipelineForm;
pub(crate) use registry::Programs;
pub(crate) use reuse::Instances;
pub use reuse::{
    BC_REUSE_GLOBAL, BC_REUSE_PER_FRAME, BC_REUSE_PER_MATERIAL, BC_REUSE_PER_OBJECT, bc_reuse,
};
pub(crate) use rooms::Rooms;
