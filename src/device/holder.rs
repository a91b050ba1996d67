//! The device: a backend, and the objects that the cache holds on it.

use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::Mutex;

use super::attached::Attached;
use super::backend::{Backend, BindGroupEntry, Limits, Loader};
use super::object::{Detail, Holder, Object, ObjectKind, WeakObject};
use crate::base::{Log, Result};
use crate::webgpu::{Offers, Raw, bc_backend_type, bc_power_preference};

/// A backend, and the objects that the cache holds on it.
pub(crate) struct Device {
    pub backend: Box<dyn Backend>,
    pub limits: Limits,
    pub log: Arc<Log>,
    /// Every live [`Object`] by its address. A B-tree grows without stopping to rehash.
    objects: Mutex<BTreeMap<Raw, WeakObject>>,
}

impl Device {
    pub fn new(backend: Box<dyn Backend>, log: Arc<Log>) -> Arc<Self> {
        Arc::new(Self { limits: backend.limits(), backend, log, objects: Mutex::default() })
    }

    /// Takes a reference to the engine's device. Without a loader, its functions are looked up among
    /// the process's own symbols. They must be those of the library that made the device.
    pub unsafe fn attach(device: Raw, loader: Option<Loader>, log: Arc<Log>) -> Result<Arc<Self>> {
        // SAFETY: the caller vouches for the device and the loader.
        let backend = unsafe { Attached::new(device, loader, log.clone()) }?;
        Ok(Self::new(Box::new(backend), log))
    }

    /// Opens the built-in device. Only `BC_BACKEND_TYPE_NULL` gives wgpu's `noop` backend.
    #[cfg(feature = "builtin")]
    pub fn open(
        backend: bc_backend_type,
        power: bc_power_preference,
        log: Arc<Log>,
    ) -> Result<Arc<Self>> {
        Ok(Self::new(Box::new(super::builtin::Builtin::open(backend, power)?), log))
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

    /// The object at this address, if the cache holds it.
    pub fn find(&self, raw: Raw) -> Option<Object> {
        self.objects.lock().get(&raw)?.upgrade()
    }

    /// Takes a reference to an object that someone else holds.
    pub fn hold(self: &Arc<Self>, kind: ObjectKind, raw: Raw) -> Result<Object> {
        if let Some(object) = self.find(raw) {
            return object.expect_kind(kind).map(|()| object);
        }
        let detail = match kind {
            ObjectKind::Buffer => {
                let (size, usage) = self.backend.buffer_size_and_usage(raw)?;
                Detail::Buffer { size, usage }
            }
            _ => Detail::None,
        };
        self.backend.add_ref(kind, raw)?;
        Ok(self.own(kind, raw, detail))
    }

    /// Takes over a reference that the backend has just returned.
    pub fn own(self: &Arc<Self>, kind: ObjectKind, raw: Raw, detail: Detail) -> Object {
        let mut objects = self.objects.lock();
        // Dawn answers equal descriptors with one object, so this may be one that we hold.
        if let Some(held) = objects.get(&raw).and_then(|held| held.upgrade()) {
            drop(objects);
            self.backend.release(kind, raw);
            return held;
        }
        let object = Object::new(raw, kind, detail, self.clone());
        objects.insert(raw, object.downgrade());
        object
    }

    /// About how many bytes the held objects take on our side.
    pub fn memory(&self) -> usize {
        // Two counts in the `Arc`, and a key and a value in a B-tree node that is half full.
        self.objects.lock().len() * (Object::BYTES + 6 * size_of::<usize>())
    }
}

impl Holder for Device {
    fn offers(&self) -> &Offers {
        Device::offers(self)
    }

    fn let_go(&self, kind: ObjectKind, raw: Raw) {
        let mut objects = self.objects.lock();
        // Another thread may have held the address anew since our count reached zero.
        if objects.get(&raw).is_some_and(WeakObject::is_gone) {
            objects.remove(&raw);
        }
        drop(objects);
        self.backend.release(kind, raw);
    }
}
