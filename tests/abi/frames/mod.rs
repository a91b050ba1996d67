//! An engine's frame around the cache: frames in flight, callbacks, hidden memory, and writes.

mod callbacks;
mod first_use;
mod growth;
mod in_flight;
mod memory;
mod writes;
