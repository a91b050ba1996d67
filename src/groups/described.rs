//! Groups asked for by descriptor. Their keys hold addresses, so each object that they name is held
//! by a record for as long as any such group is live, and its address cannot be reused meanwhile.

use smallvec::SmallVec;

use super::index::{Class, EntryId, Key, KeyHash, Way};
use super::lookup::raw_of;
use super::records::{Content, Owner};
use super::retirement::Cause;
use super::{Groups, State};
use crate::base::{Kind, Result};
use crate::device::{BindGroupEntry, BindingResource, Object, ObjectKind, Raw};
use crate::webgpu::{Bound, PlainEntries, bound_entries};

impl Groups {
    /// The group of a layout and entries, if it is the first guess. They are compared as they lie
    /// in the descriptor, so no key is built.
    #[inline(always)]
    pub fn guess_described(&self, layout: Raw, entries: PlainEntries) -> Option<u64> {
        let (lane, words) = (self.home_lane()?, entries.likely_words());
        let reader = self.reader(lane);
        let hint = if let Way::History(lag) = lane.way() {
            reader.guess_by_history(lag, words)
        } else {
            let mut hash = KeyHash::new(layout.word());
            entries.for_each(|words| hash.add(words))?;
            reader.guess_by_hash(words, hash)
        };
        reader.take_if_words(hint, Class::Described, layout.word(), |key| entries.are(key))
    }

    /// The group of a layout and the words of a `BindGroupKey`, if the cache has it.
    pub fn find_described(&self, layout: Raw, words: &[u64]) -> Option<Raw> {
        self.index.find(key(layout, words)).and_then(Raw::from_word)
    }

    /// The same group, made if need be.
    pub fn get_described(&self, layout: Raw, words: &[u64], label: &str) -> Result<Raw> {
        let (key, mut state) = (key(layout, words), self.lock());
        let id = match state.writer.locate(key) {
            Some(id) => id,
            None => state.add_described(key, label)?,
        };
        Ok(raw_of(self.index.take_missed(id, Class::Described)))
    }
}

#[inline(always)]
fn key(layout: Raw, words: &[u64]) -> Key<'_> {
    Key { class: Class::Described, layout: layout.word(), words }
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

impl State {
    /// Retires every group whose descriptor named this object.
    pub fn forget(&mut self, object: Raw) {
        if let Some(&record) = self.described.get(&object) {
            self.retire_users(record, Cause::Released);
        }
        self.journal_end(object.word());
    }

    /// [`State::forget`], but the groups go at once, and what only they held has landed.
    ///
    /// No lookup may be running, since their slots are free for the next miss.
    pub fn forget_now(&mut self, object: Raw) {
        while let Some(&record) = self.described.get(&object) {
            let id = *self.links.users(record).last().expect("only a group keeps such a record");
            self.unlist_group(id, Cause::Released, false);
            self.release_group(id, self.writer.value(id));
            self.writer.free(id);
        }
        self.journal_end(object.word());
    }

    pub(super) fn add_described(&mut self, key: Key, label: &str) -> Result<EntryId> {
        let (layout, entries) = (raw_of(key.layout), entries_of(key.words));
        let mut objects: SmallVec<[Object; 8]> = SmallVec::new();
        objects.push(
            self.device
                .hold(ObjectKind::BindGroupLayout, layout)
                .map_err(|e| e.at("the layout"))?,
        );
        for BindGroupEntry { binding, resource } in &entries {
            let (kind, raws) = objects_of(resource);
            for &raw in raws {
                let object = self.device.hold(kind, raw);
                objects.push(object.map_err(|error| error.at(format_args!("binding {binding}")))?);
            }
        }
        self.records.check_room(Kind::Described, objects.len())?;

        let group = self.create_group(label, layout, &entries)?;
        let id = self.writer.insert(key, group.word());
        self.enrol_group(id, &entries, None);
        self.put_on_probation(id);
        let mut records: SmallVec<[u32; 8]> =
            objects.into_iter().map(|object| self.record_for(object)).collect();
        self.links.link(id, &mut records);
        self.journal_miss(key, &[], &entries);
        Ok(id)
    }

    fn record_for(&mut self, object: Object) -> u32 {
        let raw = object.raw();
        self.described.get(&raw).copied().unwrap_or_else(|| {
            let content = Content::Object(object.clone(), Owner::Cache);
            let record = self.add_record(Kind::Described, content).expect("it was checked").index();
            self.change_holders(&object, |state| _ = state.described.insert(raw, record));
            record
        })
    }
}
