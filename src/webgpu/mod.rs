//! The structs and enums of `webgpu.h` that cross the seam, and their canonical forms.

mod descriptors;
mod enums;
mod formats;
mod handles;
mod layout_entry;

pub use descriptors::*;
pub use enums::*;
pub use formats::*;
pub use handles::*;
pub(crate) use layout_entry::{BindingType, LayoutEntry};
