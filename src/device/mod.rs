//! The one seam to the GPU.

mod backend;
mod object;

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

pub(crate) use backend::{Backend, BindGroupEntry, BindingResource, Limits};
pub(crate) use object::{Detail, Object, ObjectKind, Raw};

use crate::base::{Log, Result};

/// A backend, and the objects that the cache holds on it.
pub(crate) struct Device {
    pub backend: Box<dyn Backend>,
    pub limits: Limits,
    pub log: Arc<Log>,
    /// Every live [`Object`] by its address. A B-tree grows without stopping to rehash.
    objects: Mutex<BTreeMap<Raw, Weak<object::Shared>>>,
}

impl Device {
    pub fn new(backend: Box<dyn Backend>, log: Arc<Log>) -> Arc<Self> {
        Arc::new(Self { limits: backend.limits(), backend, log, objects: Mutex::default() })
    }

    /// Makes a bind group and returns its one reference. There are too many groups for each to be
    /// an [`Object`], so the caller releases it.
    pub fn create_bind_group(
        &self,
        label: &str,
        layout: Raw,
        entries: &[BindGroupEntry],
    ) -> Result<Raw> {
        self.backend.create_bind_group(label, layout, entries)
    }
}
