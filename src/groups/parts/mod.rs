//! The plain data that the inventory is made of. None of it knows the inventory.

pub mod candidates;
pub mod counters;
pub mod links;
pub mod load;
pub mod records;
pub mod windows;
