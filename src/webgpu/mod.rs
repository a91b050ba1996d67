//! The structs and enums of `webgpu.h` that cross the seam, and their canonical forms.
//!
//! A *form* is what a descriptor means: owned, checked, with every default resolved and without its
//! label. It is both the key of a cached object and all that a backend makes the object from.

mod bind_group_key;
mod descriptors;
mod enums;
mod extensions;
mod formats;
mod handles;
mod layout_form;
mod offers;
mod pipeline_form;
mod raw;
mod read;
mod resource_form;
mod shader_form;
mod texel_block;

pub(crate) use bind_group_key::*;
pub use descriptors::*;
pub use enums::*;
pub use extensions::*;
pub use formats::*;
pub use handles::*;
pub(crate) use layout_form::*;
pub use offers::*;
pub(crate) use pipeline_form::*;
pub(crate) use raw::Raw;
pub(crate) use read::*;
pub(crate) use resource_form::*;
pub(crate) use shader_form::*;
pub(crate) use texel_block::*;
