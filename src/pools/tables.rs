//! Texture tables: one bind group with one binding array, for all the textures of a scene.
//!
//! A slot holds a handle, not a reference. A change only marks the group as stale, and the next
//! request builds one from what the handles stand for then.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;

use super::limits::MAX_POOLS;
use super::placeholders::Placeholders;
use super::slots::Slots;
use crate::base::{BC_ERROR_REJECTED, Handle, Kind, Result, Settings, ensure};
use crate::device::{
    BindGroupEntry, BindingResource, Detail, Device, Limits, Object, ObjectKind, Raw,
};
use crate::frames::{Charge, Clock, Table};
use crate::groups::{Groups, Source, Watches};
use crate::webgpu::*;

const TABLE: &[Kind] = &[Kind::TextureTable];
const VIEW: &[Kind] = &[Kind::TextureView];
const LABEL: &str = "bindcache texture table";
const DEFAULT_CAPACITY: u32 = 256;
const MAX_CAPACITY: u32 = 131_072;
/// A table's old group counts against the hard limit as one group for this many slots.
const SLOTS_PER_GROUP: u32 = 64;

/// The most slots that a table can have on this device, or 0 if it can have no table.
pub(crate) fn max_table(limits: &Limits) -> u32 {
    limits
        .check_binding_arrays()
        .map_or(0, |()| limits.max_binding_array_elements.min(MAX_CAPACITY))
}

/// What a table is asked to be. Zero means the default.
#[derive(Clone, Copy)]
pub(crate) struct TableOptions {
    pub dimension: bc_texture_view_dimension,
    pub capacity: u32,
    pub max_capacity: u32,
}

/// A table's group with the layout that it fits. They are taken together, because another thread
/// may grow the table at any moment. Both objects are borrowed for the frame.
#[derive(Clone, Copy)]
pub(crate) struct TableGroup {
    pub group: Raw,
    pub layout: Raw,
    /// The layout's one entry. Its `array_size` is the table's capacity.
    pub entry: LayoutEntry,
}

/// A table at one moment.
pub(crate) struct TableFacts {
    pub capacity: u32,
    pub rebuilds: u64,
    /// The indices that are taken, in ascending order.
    pub taken: Vec<u32>,
}

struct TextureTable {
    dimension: bc_texture_view_dimension,
    slots: Slots,
    /// The layout of the last group, and its entry.
    layout: Option<(Object, LayoutEntry)>,
    /// With its share of the bindings that the device allows.
    group: Option<(Object, Charge)>,
    is_stale: bool,
    rebuilds: u64,
    /// The last frame in which the group was asked for.
    last_used: u64,
}

pub(crate) struct TextureTables {
    device: Arc<Device>,
    clock: Arc<Clock>,
    watches: Arc<Watches>,
    tables: Mutex<Table<TextureTable>>,
    version: AtomicU64,
}

impl TextureTables {
    pub fn new(
        device: Arc<Device>,
        clock: &Arc<Clock>,
        watches: Arc<Watches>,
        settings: &Settings,
    ) -> Self {
        Self {
            device,
            watches,
            clock: clock.clone(),
            tables: Mutex::new(Table::new(settings, clock, MAX_POOLS)),
            version: AtomicU64::new(0),
        }
    }

    /// While this stays the same, so does every table's group. It takes no lock.
    pub fn version(&self) -> u64 {
        self.version.load(Relaxed)
    }

    /// Call it with the lock held, so that whoever sees the new version sees the change.
    fn count_change(&self) {
        self.version.fetch_add(1, Relaxed);
    }

    /// Notes a change that the table's group does not show, and tells the bundles that have it.
    fn outdate(&self, table: &mut TextureTable, is_changed: bool) {
        if is_changed && !std::mem::replace(&mut table.is_stale, true) {
            let replayed = table.source().map_or(0, |group| self.watches.changed(group));
            table.last_used = table.last_used.max(replayed);
        }
    }

    pub fn create(&self, options: TableOptions) -> Result<Handle> {
        self.device.limits.check_binding_arrays().map_err(|error| {
            error.reworded(format_args!(
                "{error}, which a texture table needs; texture batches (bc_get_texture_batch) work \
                 on every device"
            ))
        })?;
        let or = |value, default| if value == 0 { default } else { value };
        let dimension = or(options.dimension, BC_TEXTURE_VIEW_DIMENSION_2D);
        ensure!(
            matches!(dimension, BC_TEXTURE_VIEW_DIMENSION_2D | BC_TEXTURE_VIEW_DIMENSION_CUBE),
            BC_ERROR_INVALID_ARGUMENT,
            "expected a table of 2D or of cube views, got view dimension {dimension}"
        );
        let max = max_table(&self.device.limits).min(or(options.max_capacity, u32::MAX));
        let capacity = or(options.capacity, DEFAULT_CAPACITY.min(max));
        ensure!(
            capacity <= max,
            BC_ERROR_LIMIT,
            "the device and max_capacity allow a table of {max} slots, not {capacity}"
        );
        let table = TextureTable {
            dimension,
            slots: Slots::new(capacity, max),
            layout: None,
            group: None,
            is_stale: true,
            rebuilds: 0,
            last_used: 0,
        };
        self.tables.lock().insert(Kind::TextureTable, table)
    }

    /// Acts on a table, and names it in any error.
    fn with<T>(
        &self,
        handle: Handle,
        act: impl FnOnce(&mut TextureTable) -> Result<T>,
    ) -> Result<T> {
        let mut tables = self.tables.lock();
        act(tables.get_mut(handle, TABLE)?).map_err(|error| error.at(tables.name(handle)))
    }

    /// Takes a slot for a view, or for one that is still to come.
    pub fn add(&self, groups: &Groups, handle: Handle, view: Option<Handle>) -> Result<u32> {
        self.with(handle, |table| {
            table.check_view(groups, view)?;
            self.count_change();
            let capacity = table.slots.capacity();
            let index = table.slots.take(&self.clock)?;
            let is_changed = table.slots.set(index, view)? || table.slots.capacity() != capacity;
            self.outdate(table, is_changed);
            Ok(index)
        })
    }

    pub fn set(&self, groups: &Groups, handle: Handle, index: u32, view: Option<Handle>) -> Result {
        self.with(handle, |table| {
            table.check_view(groups, view)?;
            self.count_change();
            table.slots.set(index, view).map(|is_changed| self.outdate(table, is_changed))
        })
    }

    pub fn remove(&self, handle: Handle, index: u32) -> Result {
        self.with(handle, |table| {
            self.count_change();
            table.slots.remove(&self.clock, index).map(|had_view| self.outdate(table, had_view))
        })
    }

    /// The table's group as it is now, built if anything has changed. This is a lookup.
    pub fn group(
        &self,
        groups: &Groups,
        placeholders: &Placeholders,
        handle: Handle,
    ) -> Result<TableGroup> {
        self.with(handle, |table| {
            table.last_used = groups.frame();
            if table.is_stale {
                let placeholder = placeholders.view(table.dimension)?;
                table.rebuild(&self.device, &self.clock, groups, placeholder)?;
            }
            let built = table.group.as_ref().zip(table.layout.as_ref());
            let ((group, _), (layout, entry)) =
                built.expect("a table that is not stale has a group");
            Ok(TableGroup { group: group.raw(), layout: layout.raw(), entry: *entry })
        })
    }

    /// The one entry of the layout that the table's group would have now.
    pub fn entry(&self, handle: Handle) -> Result<LayoutEntry> {
        self.with(handle, |table| Ok(table.entry(table.slots.capacity())))
    }

    /// To be called after a view was replaced or released.
    pub fn view_changed(&self, view: Handle) {
        for table in self.tables.lock().values_mut() {
            self.count_change();
            self.outdate(table, table.slots.holds(view));
        }
    }

    pub fn release(&self, handle: Handle) -> Result {
        let mut tables = self.tables.lock();
        let mut table = tables.remove(handle, TABLE)?;
        self.count_change();
        self.outdate(&mut table, true);
        self.clock.hold((table.group, table.layout));
        Ok(())
    }

    /// Lets go of the stale groups, which may hold views that were released.
    pub fn drop_stale_groups(&self) {
        for table in self.tables.lock().values_mut() {
            // So that a program's next bind asks for the group, and that counts as a use.
            self.count_change();
            if let Some(group) = table.group.take_if(|_| table.is_stale) {
                self.clock.hold_since(table.last_used, group);
            }
        }
    }

    pub fn set_label(&self, handle: Handle, label: &str) -> Result {
        let mut tables = self.tables.lock();
        tables.get(handle, TABLE)?;
        tables.set_label(handle, label);
        Ok(())
    }

    /// The last frame in which the group of a table with this view was asked for or replayed, or 0.
    pub fn last_used(&self, view: Handle) -> u64 {
        let tables = self.tables.lock();
        let holding = tables.iter().filter(|(_, table)| table.slots.holds(view));
        let replayed =
            |table: &TextureTable| table.source().map_or(0, |it| self.watches.last_used(it));
        holding.map(|(_, table)| table.last_used.max(replayed(table))).fold(0, u64::max)
    }

    /// Each slot that has this view, in words.
    pub fn slots_holding(&self, view: Handle) -> Vec<String> {
        let tables = &*self.tables.lock();
        let slots = tables.iter().flat_map(|(handle, table)| {
            let slots = table.slots.taken().filter(|&(_, held)| held == Some(view));
            slots.map(move |(index, _)| format!("slot {index} of {}", tables.name(handle)))
        });
        slots.collect()
    }

    pub fn facts(&self, handle: Handle) -> Result<TableFacts> {
        self.with(handle, |table| Ok(table.facts()))
    }

    /// Every table, with its label.
    pub fn census(&self) -> Vec<(Handle, String, TableFacts)> {
        let tables = self.tables.lock();
        let all = tables.iter();
        all.map(|(handle, table)| (handle, tables.label(handle).into(), table.facts())).collect()
    }

    pub fn names(&self) -> Vec<String> {
        self.tables.lock().names()
    }
}

impl TextureTable {
    fn source(&self) -> Option<Source> {
        self.group.as_ref().map(|(group, _)| Source::Group(group.raw()))
    }

    fn entry(&self, array_size: u32) -> LayoutEntry {
        LayoutEntry {
            binding: 0,
            visibility: BC_SHADER_STAGE_VERTEX | BC_SHADER_STAGE_FRAGMENT | BC_SHADER_STAGE_COMPUTE,
            ty: BindingType::Texture {
                sample_type: BC_TEXTURE_SAMPLE_TYPE_FLOAT,
                dimension: self.dimension,
                multisampled: false,
            },
            array_size,
        }
    }

    /// Checks what is known without the device, which for a view of the engine's is only its kind.
    fn check_view(&self, groups: &Groups, view: Option<Handle>) -> Result {
        let Some(view) = view else { return Ok(()) };
        let groups = groups.lock();
        let Some((texture, form)) = groups.object(view, VIEW)?.viewed() else { return Ok(()) };
        let TextureForm { usage, sample_count, .. } = *texture.texture_form()?;
        let shape = if self.dimension == BC_TEXTURE_VIEW_DIMENSION_CUBE { "cube" } else { "2D" };
        ensure!(
            form.dimension == self.dimension
                && sample_count == 1
                && usage & BC_TEXTURE_USAGE_TEXTURE_BINDING != 0,
            BC_ERROR_LAYOUT_MISMATCH,
            "expected a {shape} view with one sample and the usage TEXTURE_BINDING, but {} has view \
             dimension {}, sample count {sample_count} and usage {usage:#x}",
            groups.name(view),
            form.dimension
        );
        Ok(())
    }

    /// The view in each slot that has one. A released one counts as none.
    fn views(&self, groups: &Groups) -> Vec<(u32, Handle, Object)> {
        let groups = groups.lock();
        let views = self.slots.taken().filter_map(|(index, view)| {
            Some((index, view?, groups.object(view?, VIEW).ok()?.clone()))
        });
        views.collect()
    }

    fn rebuild(
        &mut self,
        device: &Arc<Device>,
        clock: &Clock,
        groups: &Groups,
        placeholder: &Object,
    ) -> Result {
        let (entry, views) = (self.entry(self.slots.capacity()), self.views(groups));
        let old = self.group.as_ref().and(self.layout.as_ref());
        let weight = old.map_or(0, |(_, old)| old.array_size.div_ceil(SLOTS_PER_GROUP));
        let charges = groups.lock().charge(weight as usize, entry.array_size as usize);
        let (old_weight, bindings) = charges.map_err(|error| {
            error.at("each use after a change leaves an old group until the frame ends")
        })?;
        let layout = match &self.layout {
            Some((layout, last)) if *last == entry => layout.clone(),
            _ => device.create_bind_group_layout(LABEL, &[entry])?,
        };
        let mut elements = vec![placeholder.raw(); entry.array_size as usize];
        for (index, _, view) in &views {
            elements[*index as usize] = view.raw();
        }
        let group = create_group(device, &layout, elements).or_else(|error| {
            if error.status() == BC_ERROR_REJECTED {
                self.find_misfit(device, groups, &views)?;
            }
            Err(error)
        })?;
        let old = (self.group.replace((group, bindings)), self.layout.replace((layout, entry)));
        clock.hold((old, old_weight));
        self.is_stale = false;
        self.rebuilds += 1;
        Ok(())
    }

    /// Fails for the first view that the device rejects alone. Its message on a whole array names none.
    fn find_misfit(
        &self,
        device: &Arc<Device>,
        groups: &Groups,
        views: &[(u32, Handle, Object)],
    ) -> Result {
        let layout = device.create_bind_group_layout(LABEL, &[self.entry(1)])?;
        views.iter().try_for_each(|(index, handle, view)| {
            create_group(device, &layout, vec![view.raw()]).map(drop).map_err(|error| {
                error.at(format_args!("slot {index}, {}", groups.lock().name(*handle)))
            })
        })
    }

    fn facts(&self) -> TableFacts {
        let taken = self.slots.taken().map(|(index, _)| index).collect();
        TableFacts { capacity: self.slots.capacity(), rebuilds: self.rebuilds, taken }
    }
}

fn create_group(device: &Arc<Device>, layout: &Object, views: Vec<Raw>) -> Result<Object> {
    let resource = BindingResource::Array(ObjectKind::TextureView, views);
    let group = device.create_bind_group(
        LABEL,
        layout.raw(),
        &[BindGroupEntry { binding: 0, resource }],
    )?;
    Ok(device.own(ObjectKind::BindGroup, group, Detail::None))
}
