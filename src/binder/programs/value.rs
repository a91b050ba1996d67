//! What the engine provides for a name and an instance.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::bytes::Bytes;
use super::table::ProvidedTable;
use crate::base::Handle;
use crate::device::Object;
use crate::groups::{Origin, Window};

/// Two fill a cache line.
#[repr(align(32))]
pub(super) enum Value {
    Bytes(Bytes),
    /// Bytes that only lists have read lately. They are packed with the name's others, and are in
    /// no buffer of their own.
    Element,
    /// A range also has its window, once a binding with a dynamic offset has asked for one.
    Resource(Handle, OnceCell<Arc<Window>>),
    Table(Box<ProvidedTable>),
    Ready(Box<Ready>),
}

impl Value {
    pub fn is_ready(&self) -> bool {
        matches!(self, Self::Ready(_))
    }

    /// Whether it stands for its variable's whole group.
    pub fn is_group(&self) -> bool {
        matches!(self, Self::Table(_) | Self::Ready(_))
    }
}

const _: () = assert!(size_of::<Value>() == 32);

/// A bind group that stands for the whole group of the name's variable.
pub(super) struct Ready {
    pub group: ReadyGroup,
    /// The layouts that it can have been made for. WebGPU cannot be asked which it was.
    pub layouts: Vec<Handle>,
}

pub(super) enum ReadyGroup {
    /// Looked up at each bind, so that it is never stale.
    Cached(Origin),
    Held(Object),
}
