//! The keys of the index, and the WebGPU objects that their words stand for.

use smallvec::SmallVec;

use super::index::{Class, Key};
use crate::base::Handle;
use crate::device::{BindGroupEntry, BindingResource, ObjectKind, Raw};
use crate::webgpu::{Bound, bound_entries};

#[inline(always)]
pub(super) fn key(class: Class, layout: Handle, resources: &[Handle]) -> Key<'_> {
    Key { class, layout: layout.0, words: Handle::words(resources) }
}

#[inline(always)]
pub(crate) fn group_key(layout: Handle, resources: &[Handle]) -> Key<'_> {
    key(Class::Group, layout, resources)
}

#[inline(always)]
pub(super) fn described_key(layout: Raw, words: &[u64]) -> Key<'_> {
    Key { class: Class::Described, layout: layout.word(), words }
}

/// The WebGPU handle that a word of the index stands for.
pub(super) fn raw_of(value: u64) -> Raw {
    Raw::from_word(value).expect("no null handle gets into the index")
}

/// What the device is given: the key itself, read back, so that the two cannot differ.
pub(super) fn entries_of(words: &[u64]) -> SmallVec<[BindGroupEntry; 8]> {
    let array = |kind, words: &[u64]| {
        BindingResource::Array(kind, words.iter().copied().map(raw_of).collect())
    };
    let entries = bound_entries(words).map(|(binding, bound, words)| {
        let resource = match bound {
            Bound::Buffer => BindingResource::Buffer {
                buffer: raw_of(words[0]),
                offset: words[1],
                size: words[2],
            },
            Bound::Sampler => BindingResource::Sampler(raw_of(words[0])),
            Bound::TextureView => BindingResource::TextureView(raw_of(words[0])),
            Bound::Buffers => array(ObjectKind::Buffer, words),
            Bound::Samplers => array(ObjectKind::Sampler, words),
            Bound::TextureViews => array(ObjectKind::TextureView, words),
        };
        BindGroupEntry { binding, resource }
    });
    entries.collect()
}

/// The objects that a binding holds.
pub(super) fn objects_of(resource: &BindingResource) -> (ObjectKind, &[Raw]) {
    use std::slice::from_ref;
    match resource {
        BindingResource::Buffer { buffer, .. } => (ObjectKind::Buffer, from_ref(buffer)),
        BindingResource::Sampler(sampler) => (ObjectKind::Sampler, from_ref(sampler)),
        BindingResource::TextureView(view) => (ObjectKind::TextureView, from_ref(view)),
        BindingResource::Array(kind, objects) => (*kind, objects),
    }
}
