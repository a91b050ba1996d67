//! The steps that ask for groups, in each way that there is.

use super::reference::{Cached, Key};
use super::*;
use crate::abi::support::stand_in::Bound;

impl Run {
    /// Resources for a layout's open bindings; now and then one too few.
    fn pick_resources(&mut self, layout: u64) -> Vec<u64> {
        let open =
            self.reference.template(layout).map_or(Vec::new(), |template| template.2.to_vec());
        let count = open.len().saturating_sub((self.random.u8(..40) == 0).into());
        open[..count].iter().map(|&kind| self.pick(Use::Resource(kind))).collect()
    }

    /// Holds the answer to a request against the reference, and notes the use.
    pub fn check(&mut self, group: Ptr, key: Key, expected: Option<Group>) {
        agree(group, expected.is_some());
        let Some(expected) = expected else { return };
        assert_eq!(self.rig.as_stand_in().group(group), expected);
        self.borrowed.push((group, expected));
        self.lookups += 1;
        match self.reference.groups.iter_mut().find(|cached| cached.key == key) {
            Some(cached) => {
                assert_eq!(group, cached.group, "{key:?} should have been a hit");
                cached.last_used = self.frame;
            }
            None => {
                self.created += 1;
                self.reference.groups.push(Cached { key, group, last_used: self.frame });
            }
        }
    }

    fn check_request(&mut self, group: Ptr, request: Vec<u64>) {
        self.check(
            group,
            Key::Handles(request.clone()),
            self.reference.expected(request[0], &request[1..]),
        );
        self.requests[0].push(request);
    }

    pub fn look_up(&mut self) {
        let layout = self.pick(Use::Layout);
        let resources = self.pick_resources(layout);
        self.check_request(
            self.rig.try_get(layout, &resources),
            [vec![layout], resources].concat(),
        );
    }

    /// Follows the thread's history into entries that may be gone or reused by now.
    pub fn repeat_last_frame(&mut self) {
        for request in self.requests[1].clone().into_iter().take(60) {
            if self.random.u8(..8) != 0 {
                self.check_request(self.rig.try_get(request[0], &request[1..]), request);
            }
        }
    }

    pub fn look_up_batch(&mut self) {
        let layout = self.pick(Use::Layout);
        let mut rows: Vec<_> = (0..5).map(|_| self.pick_resources(layout)).collect();
        let width = rows[0].len();
        rows.retain(|row| row.len() == width);
        let mut groups = vec![std::ptr::dangling_mut(); rows.len()];
        let status = unsafe {
            bc_get_bind_groups(
                self.rig.cache,
                layout,
                rows.concat().as_ptr(),
                width,
                rows.len(),
                groups.as_mut_ptr(),
            )
        };
        agree(status, groups.iter().all(|group| !group.is_null()));
        for (group, row) in groups.into_iter().zip(rows) {
            self.check_request(group, [vec![layout], row].concat());
        }
    }

    pub fn take_prefix(&mut self) {
        let parent = self.pick(Use::Layout);
        let mut added = self.pick_resources(parent);
        added.truncate(self.random.usize(1..4));
        let prefix = unsafe { bc_get_prefix(self.rig.cache, parent, added.as_ptr(), added.len()) };
        if agree(prefix, self.reference.are_live(&added) && self.reference.are_live(&[parent])) {
            match added.len() {
                0 => assert_eq!(prefix, parent),
                _ => self.add_shared(Use::Layout, prefix, Thing::Prefix { parent, added }),
            }
        }
    }

    pub fn describe(&mut self) {
        let Some(request) = self.random.choice(&self.requests[0]) else { return };
        let Some(expected) = self.reference.expected(request[0], &request[1..]) else { return };
        let entry = |&(binding, ref bound): &(u32, Bound)| {
            let empty = bc_bind_group_entry { binding, ..Default::default() };
            match *bound {
                Bound::Buffer { buffer, offset, size } => {
                    bc_bind_group_entry { buffer, offset, size, ..empty }
                }
                Bound::Sampler(sampler) => bc_bind_group_entry { sampler, ..empty },
                Bound::TextureView(texture_view) => bc_bind_group_entry { texture_view, ..empty },
                Bound::Array(..) => unreachable!("the reference has no arrays"),
            }
        };
        let mut entries: Vec<_> = expected.entries.iter().map(entry).collect();
        self.random.shuffle(&mut entries);
        let descriptor = bc_bind_group_descriptor {
            layout: expected.layout,
            entry_count: entries.len(),
            entries: entries.as_ptr(),
            ..Default::default()
        };
        let group = unsafe { bc_request_bind_group(self.rig.cache, &descriptor) };
        self.check(
            group,
            Key::Described(expected.layout, expected.entries.clone()),
            Some(expected),
        );
    }

    pub fn forget(&mut self) {
        let objects: Vec<_> = self.borrowed.iter().flat_map(|(_, held)| held.objects()).collect();
        if let Some(object) = self.random.choice(objects) {
            ok(unsafe { bc_forget(self.rig.cache, object) });
            self.reference.forget(object);
        }
    }

    pub fn make_binding(&mut self) {
        let layout = self.pick(Use::Layout);
        let resources = self.pick_resources(layout);
        let binding = unsafe {
            bc_create_binding(self.rig.cache, layout, resources.as_ptr(), resources.len())
        };
        let fits = self.reference.template(layout).is_some_and(|it| it.2.len() == resources.len());
        if agree(binding, fits && self.reference.are_live(&resources)) {
            self.add(Use::Binding, binding, Thing::Binding { layout, resources });
        }
    }

    pub fn change_binding(&mut self) {
        if self.random.u8(..10) == 0 {
            ok(unsafe { bc_dirty_bindings(self.rig.cache) });
        }
        let (binding, slot) = (self.pick(Use::Binding), self.random.usize(..4));
        let kind = match self.reference.things.get(&binding) {
            Some(Thing::Binding { layout, .. }) => {
                self.reference.template(*layout).and_then(|it| it.2.get(slot).copied())
            }
            _ => None,
        };
        let resource = self.pick(Use::Resource(kind.unwrap_or(Kind::Sampler)));
        let status = unsafe { bc_binding_set(self.rig.cache, binding, slot as u32, resource) };
        if agree(status, kind.is_some() && self.reference.are_live(&[resource]))
            && let Some(Thing::Binding { resources, .. }) = self.reference.things.get_mut(&binding)
        {
            resources[slot] = resource;
        }
    }

    pub fn use_binding(&mut self) {
        let binding = self.pick(Use::Binding);
        let group = self.rig.try_group_of(binding);
        match self.reference.things.get(&binding) {
            Some(Thing::Binding { layout, resources }) => {
                self.check_request(group, [&[*layout], &resources[..]].concat())
            }
            _ => _ = agree(group, false),
        }
    }
}
