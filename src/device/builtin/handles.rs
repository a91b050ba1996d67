//! Stands `wgpu` objects behind handles that look like the pointers of `webgpu.h`.
//!
//! A handle is only ever a key. The process never gives the same one twice, so one that is stale,
//! of another device or made up is an error rather than a crash.

use std::num::NonZeroUsize;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use hashbrown::HashMap;
use parking_lot::RwLock;

use crate::base::{Error, Result, error};
use crate::device::object::ObjectKind;
use crate::webgpu::Raw;

/// Handles are as far apart as aligned objects would be, and above any small integer.
const STEP: usize = 8;
const FIRST: usize = 1 << (usize::BITS / 2 + 8);
static NEXT: AtomicUsize = AtomicUsize::new(FIRST);

/// A `wgpu` type that can be behind a handle.
pub trait Stored: Clone + Into<Any> {
    const KIND: ObjectKind;
    fn from_any(object: &Any) -> Option<&Self>;
}

macro_rules! stored {
    ($($kind:ident),*) => {
        pub enum Any {
            $($kind(wgpu::$kind),)*
        }

        impl Any {
            fn kind(&self) -> ObjectKind {
                match self {
                    $(Self::$kind(_) => ObjectKind::$kind,)*
                }
            }
        }

        $(impl From<wgpu::$kind> for Any {
            fn from(object: wgpu::$kind) -> Self {
                Self::$kind(object)
            }
        }

        impl Stored for wgpu::$kind {
            const KIND: ObjectKind = ObjectKind::$kind;

            fn from_any(object: &Any) -> Option<&Self> {
                if let Any::$kind(object) = object { Some(object) } else { None }
            }
        })*
    };
}

stored!(
    Buffer,
    Texture,
    TextureView,
    Sampler,
    BindGroup,
    BindGroupLayout,
    PipelineLayout,
    ShaderModule,
    RenderPipeline,
    ComputePipeline,
    RenderBundle
);

#[derive(Default)]
pub struct Handles(RwLock<Slots>);

#[derive(Default)]
pub struct Slots(HashMap<Raw, Slot>);

struct Slot {
    references: usize,
    object: Any,
}

impl Slots {
    pub fn get<T: Stored>(&self, handle: Raw) -> Result<&T> {
        let object = self.0.get(&handle).map(|slot| &slot.object);
        object.and_then(T::from_any).ok_or_else(|| refusal(T::KIND, handle, object))
    }
}

#[cold]
fn refusal(expected: ObjectKind, handle: Raw, found: Option<&Any>) -> Error {
    let (expected, address) = (expected.name(), handle.as_ptr());
    match found {
        Some(found) => {
            error!(BC_ERROR_WRONG_KIND, "expected a {expected}, got a {}", found.kind().name())
        }
        None if (FIRST..NEXT.load(Relaxed)).contains(&address.addr()) => error!(
            BC_ERROR_RELEASED,
            "the {expected} {address:p} was released, or belongs to another cache"
        ),
        None => error!(
            BC_ERROR_INVALID_HANDLE,
            "expected a {expected} of the built-in device, got {address:p}"
        ),
    }
}

impl Handles {
    /// Returns the first reference to a new object.
    pub fn insert(&self, object: impl Stored) -> Result<Raw> {
        let address = NEXT.try_update(Relaxed, Relaxed, |next| next.checked_add(STEP));
        let handle = address.ok().and_then(NonZeroUsize::new).map(Raw);
        let handle = handle.ok_or_else(|| error!(BC_ERROR_LIMIT, "every handle is spent"))?;
        self.0.write().0.insert(handle, Slot { references: 1, object: object.into() });
        Ok(handle)
    }

    /// Lends the objects, for a short time: no object is made or released meanwhile.
    pub fn read(&self) -> impl std::ops::Deref<Target = Slots> {
        self.0.read()
    }

    pub fn get<T: Stored>(&self, handle: Raw) -> Result<T> {
        self.read().get(handle).cloned()
    }

    pub fn get_optional<T: Stored>(&self, handle: Option<Raw>) -> Result<Option<T>> {
        handle.map(|handle| self.get(handle)).transpose()
    }

    pub fn add_ref(&self, kind: ObjectKind, handle: Raw) -> Result {
        match self.0.write().0.get_mut(&handle) {
            Some(slot) if slot.object.kind() == kind => slot.references += 1,
            slot => return Err(refusal(kind, handle, slot.map(|slot| &slot.object))),
        }
        Ok(())
    }

    pub fn release(&self, handle: Raw) {
        let mut slots = self.0.write();
        let Some(slot) = slots.0.get_mut(&handle) else { return };
        slot.references -= 1;
        if slot.references == 0 {
            let last = slots.0.remove(&handle);
            // The driver may take a while over it, and other threads are drawing.
            drop(slots);
            drop(last);
        }
    }
}
