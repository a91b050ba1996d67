//! The seam: attaching, opening, and telling what a device's errors mean.

mod attaching;
mod blanks;
mod chains;
mod errors;
mod generations;
mod long_calls;
mod loss;
mod mirrors;
