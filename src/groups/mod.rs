//! Bind groups: what they are made of, where they are found, and when they go.
//!
//! A hit reads only the lock-free index (see `index/hit.rs`). Everything else is the [`Inventory`],
//! behind one lock. What leaves the cache is *retired*: hits on it stop at once, and it is released
//! once its frame has landed, because the engine may have borrowed it until then.
//!
//! From the top down:
//!
//! | in | is |
//! |---|---|
//! | `lookup.rs` | [`Groups`], and the ways to ask it for a group |
//! | `change/` | all that changes the inventory: misses, new handles, releases, eviction |
//! | `explain/` | the journal of misses, and what `inspect` may see |
//! | `query/` | questions about the inventory: names, slices, fit, last use |
//! | `inventory.rs`, `parts/` | the inventory, and the plain data that it is made of |
//! | `watches.rs` | which recorded bundles a change ends |
//! | `keys.rs`, `index/`, `machine.rs` | the index, its keys, and what it needs of the system |

mod change;
pub(crate) mod explain;
mod index;
mod inventory;
mod keys;
mod lookup;
mod machine;
mod parts;
mod query;
mod watches;

pub(crate) use index::{End, Guess, Lane, Reader, Start};
pub(crate) use inventory::Inventory;
pub(crate) use keys::group_key;
pub(crate) use lookup::Groups;
pub(crate) use parts::records::{BUFFERS, LAYOUTS, MAX_BINDINGS, Owner, RESOURCES};
pub(crate) use parts::windows::{Window, WindowShape};
pub(crate) use query::origins::Origin;
pub(crate) use watches::{Source, Watch, Watches};
