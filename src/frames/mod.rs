//! The one clock, which says what may be freed or reused when, and the one way to write to the
//! device.

mod clock;
mod moves;
mod queue;
mod quota;
mod table;
mod writes;
mod zeroing;

pub(crate) use clock::{Clock, Resting};
pub(crate) use moves::{Access, Claims, Lease, Moves};
pub(crate) use queue::{Data, Destination};
pub(crate) use quota::{Charge, Quota};
pub(crate) use table::Table;
pub(crate) use writes::Writes;
