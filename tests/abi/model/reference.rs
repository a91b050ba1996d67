//! The cache as its manual describes it, written as plainly as possible: it scans for everything.

use std::collections::BTreeMap;

use crate::abi::c::BC_WHOLE_SIZE;

use crate::abi::support::stand_in::{Bound, Group};
use crate::abi::support::{Kind, Ptr};

#[derive(Clone, Debug, PartialEq)]
pub enum Thing {
    Object {
        kind: Kind,
        object: Ptr,
        size: u64,
    },
    Range {
        parent: u64,
        offset: u64,
        size: u64,
    },
    /// Slot `i` is binding `2i`.
    Layout {
        object: Ptr,
        slots: Vec<Kind>,
        owners: u32,
    },
    Prefix {
        parent: u64,
        added: Vec<u64>,
    },
    Binding {
        layout: u64,
        resources: Vec<u64>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Key {
    /// The layout or prefix, and then the resources.
    Handles(Vec<u64>),
    Described(Ptr, Vec<(u32, Bound)>),
}

#[derive(Debug)]
pub struct Cached {
    pub key: Key,
    pub group: Ptr,
    pub last_used: u64,
}

#[derive(Default)]
pub struct Reference {
    pub things: BTreeMap<u64, Thing>,
    pub groups: Vec<Cached>,
}

impl Reference {
    /// What binding this resource binds, if it is live and fits its buffer.
    pub fn bound(&self, resource: u64) -> Option<Bound> {
        match *self.things.get(&resource)? {
            Thing::Object { kind: Kind::Sampler, object, .. } => Some(Bound::Sampler(object)),
            Thing::Object { kind: Kind::TextureView, object, .. } => {
                Some(Bound::TextureView(object))
            }
            Thing::Object { object, size, .. } => {
                Some(Bound::Buffer { buffer: object, offset: 0, size })
            }
            Thing::Range { parent, offset, size } => self.range(parent, offset, size),
            _ => None,
        }
    }

    pub fn range(&self, parent: u64, offset: u64, size: u64) -> Option<Bound> {
        let Bound::Buffer { buffer, offset: start, size: whole } = self.bound(parent)? else {
            return None;
        };
        let rest = whole.checked_sub(offset).filter(|&rest| rest > 0)?;
        let size = if size == BC_WHOLE_SIZE { rest } else { size };
        (size <= rest).then_some(Bound::Buffer { buffer, offset: start + offset, size })
    }

    /// The WebGPU layout, the resources that are filled in, and the kinds that are still open.
    pub fn template(&self, layout: u64) -> Option<(Ptr, Vec<u64>, &[Kind])> {
        match self.things.get(&layout)? {
            Thing::Layout { object, slots, .. } => Some((*object, Vec::new(), slots)),
            Thing::Prefix { parent, added } => {
                let (object, leading, open) = self.template(*parent)?;
                Some((object, [&leading[..], added].concat(), &open[added.len()..]))
            }
            _ => None,
        }
    }

    /// What the group of a request must hold, or `None` if the request must fail.
    pub fn expected(&self, layout: u64, resources: &[u64]) -> Option<Group> {
        let (layout, leading, _) =
            self.template(layout).filter(|it| it.2.len() == resources.len())?;
        let all = (0..).step_by(2).zip(leading.iter().chain(resources));
        let entries = all.map(|(binding, &resource)| Some((binding, self.bound(resource)?)));
        Some(Group { layout, entries: entries.collect::<Option<_>>()? })
    }

    pub fn are_live(&self, handles: &[u64]) -> bool {
        handles.iter().all(|handle| self.things.contains_key(handle))
    }

    pub fn handle_of(&self, thing: &Thing) -> Option<u64> {
        self.things.iter().find(|(_, other)| *other == thing).map(|(&handle, _)| handle)
    }

    pub fn stands_on(&self, handle: u64, base: u64) -> bool {
        handle == base
            || match self.things.get(&handle) {
                Some(Thing::Range { parent, .. }) => self.stands_on(*parent, base),
                Some(Thing::Prefix { parent, added }) => {
                    added.iter().chain([parent]).any(|&it| self.stands_on(it, base))
                }
                _ => false,
            }
    }

    /// Drops the groups that hold a handle.
    pub fn invalidate(&mut self, base: u64) {
        let mut groups = std::mem::take(&mut self.groups);
        groups.retain(|cached| match &cached.key {
            Key::Handles(handles) => !handles.iter().any(|&handle| self.stands_on(handle, base)),
            Key::Described(..) => true,
        });
        self.groups = groups;
    }

    /// Says whether the handle was live.
    pub fn release(&mut self, handle: u64) -> bool {
        match self.things.get_mut(&handle) {
            None => return false,
            Some(Thing::Layout { owners, .. }) if *owners > 1 => *owners -= 1,
            Some(_) => {
                self.invalidate(handle);
                let ended: Vec<_> =
                    self.things.keys().copied().filter(|&it| self.stands_on(it, handle)).collect();
                self.things.retain(|it, _| !ended.contains(it));
            }
        }
        true
    }

    pub fn forget(&mut self, object: Ptr) {
        self.groups.retain(|cached| match &cached.key {
            Key::Described(layout, entries) => {
                !Group { layout: *layout, entries: entries.clone() }.objects().contains(&object)
            }
            Key::Handles(_) => true,
        });
    }
}
