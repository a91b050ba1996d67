//! The methods of the inventory that answer questions about it.

mod last_use;
pub mod origins;
mod records;
mod slices;
pub mod templates;
