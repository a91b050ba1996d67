//! The seam: attaching, opening, and telling what a device's errors mean.

mod attaching;
mod errors;
mod long_calls;
mod loss;
