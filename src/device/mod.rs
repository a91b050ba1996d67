//! The one seam to the GPU.

mod attached;
mod backend;
#[cfg(feature = "builtin")]
mod builtin;
#[allow(dead_code, reason = "the binder's bundles come next")]
mod bundle;
mod create;
mod encoder;
mod object;
mod transfer;

use std::collections::BTreeMap;
use std::ffi::{CStr, c_void};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

pub(crate) use attached::Translated;
#[cfg(test)]
pub(crate) use attached::{dialect, structs};
use backend::device_lost;
pub(crate) use backend::{
    Adapter, Backend, BindGroupEntry, BindingResource, Limits, Rows, Verbatim,
};
pub(crate) use bundle::{Attachments, Command};
pub(crate) use encoder::*;
pub(crate) use object::{Detail, Object, ObjectKind};
pub(crate) use transfer::*;

use crate::base::{Log, Result};
pub(crate) use crate::webgpu::Raw;
use crate::webgpu::{Offers, bc_backend_type, bc_power_preference};

/// Gives the address of the `webgpu.h` function of this name, or null.
pub(crate) type Loader<'a> = &'a dyn Fn(&CStr) -> *mut c_void;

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

    /// Takes a reference to the engine's device. Without a loader, its functions are looked up among
    /// the process's own symbols. They must be those of the library that made the device.
    pub unsafe fn attach(device: Raw, loader: Option<Loader>, log: Arc<Log>) -> Result<Arc<Self>> {
        // SAFETY: the caller vouches for the device and the loader.
        let backend = unsafe { attached::Attached::new(device, loader, log.clone()) }?;
        Ok(Self::new(Box::new(backend), log))
    }

    /// Opens the built-in device. Only `BC_BACKEND_TYPE_NULL` gives wgpu's `noop` backend.
    #[cfg(feature = "builtin")]
    pub fn open(
        backend: bc_backend_type,
        power: bc_power_preference,
        log: Arc<Log>,
    ) -> Result<Arc<Self>> {
        Ok(Self::new(Box::new(builtin::Builtin::open(backend, power)?), log))
    }

    #[cfg(not(feature = "builtin"))]
    pub fn open(_: bc_backend_type, _: bc_power_preference, _: Arc<Log>) -> Result<Arc<Self>> {
        crate::base::fail!(
            BC_ERROR_UNSUPPORTED,
            "this build has no built-in device; use bc_attach, or build with the feature `builtin`"
        )
    }

    pub fn offers(&self) -> &Offers {
        &self.limits.offers
    }

    pub fn foreign_errors(&self) -> u64 {
        self.backend.foreign_errors()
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
