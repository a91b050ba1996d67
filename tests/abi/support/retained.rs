//! Prefixes, retained bindings and replacement in short form, and a cheap source of many groups.

use std::ffi::{CStr, c_char};

use crate::abi::c::*;

use super::{Rig, entry, ok};

/// Text that a call returned.
#[track_caller]
pub fn text(text: *const c_char) -> String {
    unsafe { CStr::from_ptr(ok::<*mut c_char>(text.cast_mut())) }
        .to_str()
        .expect("text is UTF-8")
        .into()
}

impl Rig {
    #[track_caller]
    pub fn prefix(&self, layout: bc_layout, leading: &[bc_resource]) -> bc_layout {
        ok(unsafe { bc_get_prefix(self.cache, layout, leading.as_ptr(), leading.len()) })
    }

    #[track_caller]
    /// Borrows the group of a descriptor that has 16 bytes of a buffer at binding 0.
    pub fn described_group(
        &self,
        layout: WGPUBindGroupLayout,
        buffer: WGPUBuffer,
    ) -> WGPUBindGroup {
        let entry = bc_bind_group_entry { buffer, size: 16, ..Default::default() };
        let descriptor = bc_bind_group_descriptor {
            layout,
            entry_count: 1,
            entries: &entry,
            ..Default::default()
        };
        ok(unsafe { bc_get_described_bind_group(self.cache, &descriptor) })
    }

    pub fn binding(&self, layout: bc_layout, resources: &[bc_resource]) -> bc_binding {
        ok(unsafe { bc_create_binding(self.cache, layout, resources.as_ptr(), resources.len()) })
    }

    pub fn try_group_of(&self, binding: bc_binding) -> WGPUBindGroup {
        unsafe { bc_binding_group(self.cache, binding) }
    }

    #[track_caller]
    pub fn group_of(&self, binding: bc_binding) -> WGPUBindGroup {
        ok(self.try_group_of(binding))
    }

    #[track_caller]
    pub fn set_slot(&self, binding: bc_binding, slot: u32, resource: bc_resource) {
        ok(unsafe { bc_binding_set(self.cache, binding, slot, resource) });
    }

    /// Puts the view behind `new` behind `old` too, and releases `new`.
    #[track_caller]
    pub fn swap_view(&self, old: bc_resource, new: bc_resource) {
        ok(unsafe { bc_replace_texture_view(self.cache, old, self.object(new)) });
        self.release(new);
    }

    /// Ends several frames, and returns the counters of the last.
    pub fn end_frames(&self, count: usize) -> bc_cache_stats {
        (0..count).map(|_| self.end_frame()).reduce(|_, last| last).expect("at least one frame")
    }
}

/// Any number of different groups, each of one uniform range.
pub struct Crowd<'a> {
    rig: &'a Rig,
    pub layout: bc_layout,
    pub buffer: bc_resource,
    pub ranges: Vec<bc_resource>,
}

impl<'a> Crowd<'a> {
    pub fn new(rig: &'a Rig, size: usize) -> Self {
        let buffer = rig.buffer(256 * size as u64, BC_BUFFER_USAGE_UNIFORM);
        let ranges = (0..size as u64).map(|i| rig.range(buffer, 256 * i, 16)).collect();
        Self { rig, layout: rig.layout(&[entry::uniform(0)]), buffer, ranges }
    }

    pub fn try_get(&self, member: usize) -> WGPUBindGroup {
        self.rig.try_get(self.layout, &[self.ranges[member]])
    }

    #[track_caller]
    pub fn get(&self, member: usize) -> WGPUBindGroup {
        ok(self.try_get(member))
    }

    /// Looks these members up and ends the frame.
    #[track_caller]
    pub fn frame(&self, members: impl IntoIterator<Item = usize>) -> bc_cache_stats {
        for member in members {
            self.get(member);
        }
        self.rig.end_frame()
    }
}
