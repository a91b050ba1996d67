//! The engine's device and its library's functions. The other files here add the calls on them.

use std::sync::Arc;

use super::dialect::Dialect;
use super::dialect::of_2025::Translated;
use super::gaps::Blanks;
use super::procs::{Owned, Procs};
use super::turns::Scopes;
use crate::base::{Log, Result};
use crate::device::object::ObjectKind;
use crate::webgpu::*;

/// What the backend shares with its passes.
pub struct Link {
    pub procs: Procs,
    pub dialect: Dialect,
    /// What `wgpuGetVersion` gave, or 0.
    pub version: u32,
    pub offers: Offers,
    pub blanks: Blanks,
    /// Ends before the reference to the device does, after which its address may be another's.
    pub scopes: Scopes,
    pub device: Owned,
    pub log: Arc<Log>,
}

impl Link {
    pub fn is_wgpu_native(&self) -> bool {
        self.procs.wgpuGetVersion.exists()
    }

    /// A loader may know neither library's own functions. Then whatever suits both is done.
    pub fn is_dawn(&self) -> bool {
        self.procs.wgpuDeviceTick.exists() && !self.is_wgpu_native()
    }

    /// Takes a new reference to an object.
    pub fn hold(&self, kind: ObjectKind, object: Raw) -> Result<Owned> {
        let (add_ref, release) = self.procs.references(kind);
        let add_ref = add_ref.get()?;
        // SAFETY: see `mod.rs`; those are the functions of the kind.
        unsafe {
            Owned::new(release, || {
                add_ref(object);
                Some(object)
            })
        }
    }

    /// Takes over a reference that a creation has just returned.
    pub fn own(&self, kind: ObjectKind, object: Raw) -> Result<Owned> {
        // SAFETY: that is the `Release` of the kind.
        unsafe { Owned::new(self.procs.references(kind).1, || Some(object)) }
    }

    /// Makes `call` with a descriptor as the library lays it out. `descriptor` points only to values
    /// that are still alive.
    pub fn lowered<D: Translated, T>(
        &self,
        descriptor: &D,
        mut call: impl FnMut(*const D) -> Result<T>,
    ) -> Result<T> {
        if self.dialect != Dialect::Of2025 {
            return call(descriptor);
        }
        let mut made = None;
        // SAFETY: see `mod.rs`.
        unsafe { descriptor.lower(&mut |old| call(old).map(|it| made = Some(it))) }?;
        Ok(made.expect("the call was made"))
    }
}
