//! Making the group or the prefix that a lookup did not find.
//!
//! The key of a descriptor holds addresses. So each object that it names is held by a record for as
//! long as any such group is live, and its address cannot be reused meanwhile.

use smallvec::SmallVec;

use crate::base::{BC_ERROR_OUT_OF_MEMORY, Error, Handle, Kind, Result, ensure, error};
use crate::device::{BindGroupEntry, Detail, Object, ObjectKind, Raw};
use crate::frames::Access;
use crate::groups::index::{Class, EntryId, Key};
use crate::groups::inventory::Inventory;
use crate::groups::keys::{entries_of, key, objects_of, raw_of};
use crate::groups::parts::load::non_sampler_bindings;
use crate::groups::parts::records::{BINDING, Content, Owner, Prefix};
use crate::webgpu::LayoutEntry;

/// The most prefixes that can be live at once.
const MAX_PREFIXES: usize = 1 << 20;

pub(in crate::groups) fn no_memory(cause: std::io::Error) -> Error {
    error!(BC_ERROR_OUT_OF_MEMORY, "could not get memory for the index: {cause}")
}

impl Inventory {
    /// Searches again, since another thread may have had the same miss.
    pub(in crate::groups) fn find_or_add(&mut self, key: Key) -> Result<EntryId> {
        match self.writer.locate(key) {
            Some(id) => Ok(id),
            None if key.class == Class::Prefix => self.add_prefix(key),
            None => self.add_group(key, Handle::slice(key.words)),
        }
    }

    /// Gives a retained binding a shortcut to its group, which is made if need be.
    pub(in crate::groups) fn refresh_binding(&mut self, handle: Handle) -> Result<EntryId> {
        let binding = self.bindings.get(handle, BINDING)?;
        let (layout, resources) = (binding.layout, binding.resources.clone());
        let id = self.find_or_add(key(Class::Group, layout, &resources));
        let id = id.map_err(|error| error.at(self.name(handle)))?;
        self.writer.set_shortcut(handle.index(), handle.0, id).map_err(no_memory)?;
        self.bindings[handle.index()].entry = Some(id);
        self.shortcuts.insert((id, handle.index()));
        Ok(id)
    }

    /// `resources` are those of the key, and any padding.
    pub(in crate::groups) fn add_group(
        &mut self,
        key: Key,
        resources: &[Handle],
    ) -> Result<EntryId> {
        let handle = Handle(key.layout);
        let template = self.template(handle)?;
        let entries = template.entries(resources)?;
        let (layout, declared) = (template.layout.object.raw(), template.layout.entries.clone());
        let label = self.records.label(template.layout_handle).to_owned();
        let group = self.create_group(&label, layout, &entries);
        let template = self.template(handle)?;
        let group = group.map_err(|error| error.at(template.describe(resources)))?;
        self.journal_miss(key, resources, &entries);
        let id = self.add_entry(key, group.word());
        self.enrol_group(id, layout, &entries, declared.as_deref());
        Ok(id)
    }

    fn add_prefix(&mut self, key: Key) -> Result<EntryId> {
        let (parent, resources) = (Handle(key.layout), Handle::slice(key.words));
        let template = self.template(parent)?;
        if resources.len() > template.open().len() {
            return Err(template.wrong_count(resources.len()));
        }
        template.check_resources(resources)?;
        ensure!(
            self.prefix_count < MAX_PREFIXES,
            BC_ERROR_LIMIT,
            "{MAX_PREFIXES} prefixes are live; release those that are no longer used"
        );
        let leading = [template.leading, resources].concat().into();
        let prefix = Prefix { layout: template.layout_handle, leading, entry: 0 };
        self.writer.make_space().map_err(no_memory)?;
        let handle = self.add_record(Kind::Prefix, Content::Prefix(Box::new(prefix)))?;
        let entry = self.add_entry(key, handle.0);
        if let Content::Prefix(prefix) = &mut self.records[handle.index()].content {
            prefix.entry = entry;
        }
        self.prefix_count += 1;
        Ok(entry)
    }

    /// Publishes a key that is made of handles, and links it to them.
    fn add_entry(&mut self, key: Key, value: u64) -> EntryId {
        let id = self.writer.insert(key, value);
        let mut records =
            SmallVec::<[u32; 16]>::from_elem(Handle(key.layout).index(), key.words.len() + 1);
        for (record, &word) in records.iter_mut().zip(key.words) {
            *record = Handle(word).index();
        }
        self.links.link(id, &mut records);
        records.iter().for_each(|&record| self.writer.set_users(record, self.links.users(record)));
        id
    }

    pub(in crate::groups) fn add_described(&mut self, key: Key, label: &str) -> Result<EntryId> {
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
        self.records.check_space(Kind::Described, objects.len())?;

        let group = self.create_group(label, layout, &entries)?;
        let id = self.writer.insert(key, group.word());
        self.enrol_group(id, layout, &entries, None);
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
            self.change_holders(&object, |inventory| _ = inventory.described.insert(raw, record));
            record
        })
    }

    /// Tells all that keeps track of groups of a new one. `declared` are its layout's entries, if
    /// they are known, in the order of `entries`.
    fn enrol_group(
        &mut self,
        id: EntryId,
        layout: Raw,
        entries: &[BindGroupEntry],
        declared: Option<&[LayoutEntry]>,
    ) {
        self.note_origin(id);
        self.load.add(id, entries);
        let access = |at: usize| {
            let is_written =
                declared.map(|declared| declared[at].is_written_buffer()).or_else(|| {
                    match self.device.find(layout)?.detail() {
                        Detail::Layout(written) => Some(written.contains(&entries[at].binding)),
                        _ => None,
                    }
                });
            is_written.map_or(Access::Unknown, |it| if it { Access::Writes } else { Access::Reads })
        };
        let all = entries.iter().map(|entry| objects_of(&entry.resource)).enumerate();
        let buffers = all.filter(|(_, (kind, _))| *kind == ObjectKind::Buffer);
        let buffers =
            buffers.flat_map(|(at, (_, raws))| raws.iter().map(move |&raw| (raw, access(at))));
        self.moves.add_group(raw_of(self.writer.value(id)), buffers);
    }

    /// Has the device make a group, giving up idle ones first if it is at a limit.
    fn create_group(
        &mut self,
        label: &str,
        layout: Raw,
        entries: &[BindGroupEntry],
    ) -> Result<Raw> {
        self.check_limits(1, non_sampler_bindings(entries))?;
        self.writer.make_space().map_err(no_memory)?;
        loop {
            match self.device.create_bind_group(label, layout, entries) {
                Err(error)
                    if error.status() == BC_ERROR_OUT_OF_MEMORY && self.evict_in_mid_frame() => {}
                result => return result.inspect(|_| self.counters.count_creation()),
            }
        }
    }
}
