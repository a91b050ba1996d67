//! The methods of the inventory that change it.
//!
//! A file calls only into those after it here: `frame_end`, `misses`, `windows`, `layouts`,
//! `resources`, `bounds`, `eviction`, `retirement`, `bindings`, `notes`.

mod bindings;
mod bounds;
mod eviction;
mod frame_end;
mod layouts;
pub mod misses;
mod notes;
mod resources;
mod retirement;
mod windows;
