//! The stand-in's objects and their reference counts.

use std::collections::HashMap;
use std::ptr;

use super::commands::{BufferCopy, Command};
use super::{Group, Kind, Ptr, State};

pub enum Contents {
    None,
    Buffer {
        usage: u64,
        bytes: Vec<u8>,
    },
    Group(Group),
    /// Of a command encoder or buffer: what submitting it does.
    Copies(Vec<BufferCopy>),
    /// Of a render bundle or its encoder.
    Commands(Vec<Command>),
}

pub struct Object {
    pub kind: Kind,
    pub label: String,
    pub contents: Contents,
    /// False if its creation failed.
    pub valid: bool,
    /// Held by callers. At 0 the handle may not be used, though other objects may hold it.
    pub references: usize,
    holders: usize,
    held: Vec<Ptr>,
}

/// A handle is a number that looks like an address: the instance above these bits, then a serial.
const SERIAL_BITS: u32 = 32;

pub fn instance_index(handle: Ptr) -> usize {
    (handle.addr() >> SERIAL_BITS).wrapping_sub(1)
}

#[derive(Default)]
pub struct Objects {
    by_handle: HashMap<Ptr, Object>,
    next_address: usize,
    freed: Vec<Ptr>,
    live: HashMap<Kind, usize>,
    created: HashMap<Kind, usize>,
    pub violations: Vec<String>,
}

impl Objects {
    pub fn new(instance_index: usize) -> Self {
        Self { next_address: (instance_index + 1) << SERIAL_BITS, ..Self::default() }
    }

    pub fn get(&self, handle: Ptr) -> Option<&Object> {
        self.by_handle.get(&handle)
    }

    pub fn get_mut(&mut self, handle: Ptr) -> Option<&mut Object> {
        self.by_handle.get_mut(&handle)
    }

    pub fn all(&self) -> impl Iterator<Item = &Object> {
        self.by_handle.values()
    }

    pub fn live(&self, kind: Kind) -> usize {
        self.live.get(&kind).copied().unwrap_or(0)
    }

    pub fn created(&self, kind: Kind) -> usize {
        self.created.get(&kind).copied().unwrap_or(0)
    }
}

impl State {
    /// A valid object with one reference.
    pub fn add(&mut self, kind: Kind, contents: Contents) -> Ptr {
        self.insert(kind, String::new(), contents, true)
    }

    pub fn insert(&mut self, kind: Kind, label: String, contents: Contents, valid: bool) -> Ptr {
        let objects = &mut self.objects;
        let handle = objects.freed.pop().unwrap_or_else(|| {
            objects.next_address += 16;
            ptr::without_provenance_mut(objects.next_address)
        });
        let object =
            Object { kind, label, contents, valid, references: 1, holders: 0, held: Vec::new() };
        objects.by_handle.insert(handle, object);
        *objects.live.entry(kind).or_default() += 1;
        *objects.created.entry(kind).or_default() += usize::from(valid);
        handle
    }

    pub fn violation(&mut self, function: &str, what: impl std::fmt::Display) {
        self.objects.violations.push(format!("{function}: {what}"));
    }

    /// Whether the caller may pass this handle as a `kind`. If not, that is a violation.
    pub fn check(&mut self, function: &str, kind: Kind, handle: Ptr) -> bool {
        let problem = match self.objects.get(handle) {
            Some(object) if object.kind != kind => format!("a {:?}", object.kind),
            Some(object) if object.references > 0 => return true,
            _ if handle.is_null() => "NULL".into(),
            _ => "one that is released, or not this device's".into(),
        };
        self.violation(function, format!("expected a {kind:?}, got {problem} ({handle:?})"));
        false
    }

    pub fn is_valid(&self, handle: Ptr) -> bool {
        self.objects.get(handle).is_some_and(|object| object.valid)
    }

    /// Makes `holder` keep `handle` alive.
    pub fn hold(&mut self, holder: Ptr, handle: Ptr) {
        if let [Some(holder), Some(object)] =
            self.objects.by_handle.get_disjoint_mut([&holder, &handle])
        {
            holder.held.push(handle);
            object.holders += 1;
        }
    }

    pub fn add_ref(&mut self, function: &str, kind: Kind, handle: Ptr) {
        if self.check(function, kind, handle) {
            self.objects.get_mut(handle).unwrap().references += 1;
        }
    }

    pub fn release(&mut self, function: &str, kind: Kind, handle: Ptr) {
        if self.check(function, kind, handle) {
            self.objects.get_mut(handle).unwrap().references -= 1;
            self.free_if_unused(handle);
        }
    }

    fn free_if_unused(&mut self, handle: Ptr) {
        let object = &self.objects.by_handle[&handle];
        if object.references > 0 || object.holders > 0 {
            return;
        }
        let object = self.objects.by_handle.remove(&handle).unwrap();
        *self.objects.live.get_mut(&object.kind).unwrap() -= 1;
        for held in object.held {
            self.objects.get_mut(held).unwrap().holders -= 1;
            self.free_if_unused(held);
        }
        if self.behaviour.reuse_addresses {
            self.objects.freed.push(handle);
        }
    }

    /// The bytes of a buffer from `offset`, if they all lie within it.
    pub fn bytes(&mut self, buffer: Ptr, offset: u64, size: u64) -> Option<&mut [u8]> {
        match &mut self.objects.get_mut(buffer)?.contents {
            Contents::Buffer { bytes, .. } => {
                bytes.get_mut(offset as usize..)?.get_mut(..size as usize)
            }
            _ => None,
        }
    }

    pub fn size_and_usage(&self, buffer: Ptr) -> (u64, u64) {
        match self.objects.get(buffer).map(|object| &object.contents) {
            Some(Contents::Buffer { usage, bytes }) => (bytes.len() as u64, *usage),
            _ => (0, 0),
        }
    }
}
