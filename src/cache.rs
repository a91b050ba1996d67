//! One cache: the rooms, joined. What concerns more than one room is decided here.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::{CacheId, Handle, Kind, Result, Settings, error};
use crate::binder::{Bundles, Passes, Programs, Recorder, Rooms};
use crate::device::{Detail, Device, Object, ObjectKind, Raw, Verbatim};
use crate::frames::{Clock, Writes};
use crate::groups::{Groups, Inventory, Owner};
use crate::objects::Objects;
use crate::pools::{BufferPools, Placeholders, Sheets, Spare, TextureTables};
use crate::reflect;
use crate::webgpu::{
    BindGroupKey, LayoutEntries, LayoutEntry, Unkeyed, bc_bind_group_descriptor, read_label,
};

/// The rooms are listed from the top down, which is also the order of their locks and of their end.
pub(crate) struct Cache {
    pub passes: Passes,
    pub bundles: Bundles,
    pub programs: Programs,
    pub sheets: Sheets,
    pub tables: TextureTables,
    pub pools: BufferPools,
    pub placeholders: Placeholders,
    pub objects: Objects,
    pub groups: Groups,
    /// The bind groups made for one frame, because their descriptor had an unknown chain.
    pub uncached_groups: AtomicU64,
    pub writes: Arc<Writes>,
    pub clock: Arc<Clock>,
    pub device: Arc<Device>,
    pub settings: Settings,
    _id: CacheId,
}

impl Cache {
    pub fn new(device: Arc<Device>, settings: Settings) -> Result<Self> {
        let id = CacheId::new()?;
        let settings = Settings { cache_id: id.get(), ..settings };
        let clock = Arc::new(Clock::new(settings.frames_in_flight));
        let writes = Arc::new(Writes::new(device.clone(), &settings));
        let groups = Groups::new(device.clone(), &clock, writes.moves.clone(), &settings)?;
        Ok(Self {
            passes: Passes::new(device.clone(), &clock, writes.clone(), &settings),
            bundles: Bundles::new(device.clone(), &clock, &settings),
            programs: Programs::new(&clock, writes.clone(), groups.watches.clone(), &settings),
            sheets: Sheets::new(device.clone(), &clock, writes.clone()),
            tables: TextureTables::new(device.clone(), &clock, groups.watches.clone(), &settings),
            pools: BufferPools::new(device.clone(), &clock, writes.clone(), &settings),
            placeholders: Placeholders::new(device.clone(), writes.clone()),
            objects: Objects::new(device.clone(), &clock, &settings),
            uncached_groups: AtomicU64::new(0),
            groups,
            writes,
            clock,
            device,
            settings,
            _id: id,
        })
    }

    /// Evicts, advances the clock, and frees what no frame in flight can have.
    pub fn end_frame(&self) -> Result {
        self.programs.write().queue_changes();
        let flushed = self.writes.flush_and_relieve();
        self.forget_groups_of(self.objects.forget_uncached());
        self.objects.evict();
        self.bundles.end_frame();
        let open_passes = self.passes.end_frame();
        self.groups.lock().end_frame(&open_passes);
        self.reclaim(Spare::Waits);
        flushed
    }

    /// Drops every group that no frame in flight has used, what only such groups hold, and the
    /// buffers of ours that are empty.
    pub fn trim(&self) {
        self.groups.lock().trim();
        self.reclaim(Spare::Goes);
    }

    fn reclaim(&self, spare: Spare) {
        self.programs.write().reclaim(&self.groups, spare);
        self.sheets.reclaim(&self.groups, spare);
        self.tables.drop_stale_groups();
        self.pools.reclaim();
        self.clock.release_landed();
        self.writes.moves.forget_finished(&self.clock);
    }

    pub fn release(&self, handle: Handle) -> Result {
        match self.kind_of(handle)? {
            Kind::Pass => self.passes.release(handle),
            Kind::Bundle => self.bundles.release(handle),
            Kind::Program | Kind::Pipeline | Kind::Name => {
                self.by_name()?.release(&self.groups, handle)
            }
            Kind::BufferPool | Kind::Allocation => self.pools.release(&self.groups, handle),
            Kind::TextureTable => self.tables.release(handle),
            _ => self.change(handle, |groups| groups.release(handle)),
        }
    }

    /// Releases or replaces a handle of the engine's, and tells the tables that may show it.
    fn change(&self, handle: Handle, act: impl FnOnce(&mut Inventory) -> Result) -> Result {
        let mut groups = self.groups.lock();
        groups.check_engine_owns(handle)?;
        let view = |groups: &Inventory| {
            let is_view = handle.is(Kind::TextureView);
            is_view.then(|| groups.object(handle, &[Kind::TextureView]).map(Object::raw).ok())
        };
        let before = view(&groups);
        act(&mut groups)?;
        let is_changed = view(&groups) != before;
        drop(groups);
        if is_changed {
            self.tables.view_changed(handle);
        }
        Ok(())
    }

    pub fn set_label(&self, handle: Handle, label: &str) -> Result {
        match self.kind_of(handle)? {
            Kind::Pass => self.passes.set_label(handle, label),
            Kind::Bundle => self.bundles.set_label(handle, label),
            Kind::Program | Kind::Pipeline | Kind::Name => {
                self.by_name()?.write().set_label(handle, label)
            }
            Kind::BufferPool => self.pools.set_label(&self.groups, handle, label),
            Kind::TextureTable => self.tables.set_label(handle, label),
            _ => self.groups.lock().set_label(handle, label),
        }
    }

    /// Makes every deferred write, the uniform arena's too.
    pub fn flush(&self) -> Result {
        self.programs.write().queue_changes();
        self.writes.flush()
    }

    /// Hands over what is still queued, before the cache goes. Nothing is submitted, so no callback
    /// runs, and no one is left to hear of a failure.
    pub fn deliver_last_writes(&self) {
        self.programs.write().queue_changes();
        self.writes.deliver();
    }

    /// The programs, for a call that binds by name.
    #[inline]
    pub fn by_name(&self) -> Result<&Programs> {
        if cfg!(feature = "reflect") { Ok(&self.programs) } else { Err(reflect::not_built()) }
    }

    pub fn rooms(&self) -> Rooms<'_> {
        Rooms {
            sheets: &self.sheets,
            tables: &self.tables,
            placeholders: &self.placeholders,
            objects: &self.objects,
            groups: &self.groups,
            device: &self.device,
        }
    }

    pub fn recorder(&self) -> Recorder<'_> {
        Recorder { programs: &self.programs, rooms: self.rooms(), moves: &self.writes.moves }
    }

    fn kind_of(&self, handle: Handle) -> Result<Kind> {
        let kind = handle.kind();
        let kind = kind.ok_or_else(|| error!(BC_ERROR_INVALID_HANDLE, "got {handle}"))?;
        handle.check(self.settings.cache_id, &[kind])
    }

    pub fn register(&self, kind: ObjectKind, object: Raw) -> Result<Handle> {
        let object = self.device.hold(kind, object)?;
        self.groups.lock().register(object, Owner::Engine, "")
    }

    pub fn replace(&self, resource: Handle, kind: ObjectKind, object: Raw) -> Result {
        let object = self.device.hold(kind, object)?;
        self.change(resource, |groups| groups.replace(resource, object))
    }

    pub fn suspend(&self, resource: Handle) -> Result {
        self.change(resource, |groups| groups.suspend(resource))
    }

    /// The last frame in which this resource was used, in a table's group too.
    pub fn last_used(&self, resource: Handle) -> Result<u64> {
        let in_groups = self.groups.lock().last_used(resource)?;
        Ok(in_groups.max(self.tables.last_used(resource)))
    }

    /// The resources that no group and no table has used in this frame or the `frames` before it.
    pub fn idle_resources(&self, frames: u64) -> Vec<Handle> {
        let mut idle: Vec<_> = self.groups.lock().idle_resources(frames).collect();
        idle.retain(|&resource| self.tables.last_used(resource) + frames < self.clock.frame());
        idle
    }

    /// Allocates from a buffer pool, and queues the data if there is any.
    pub fn allocate(&self, pool: Handle, size: u64, data: Option<&[u8]>) -> Result<Handle> {
        let (allocation, padding) = self.pools.allocate(&self.groups, pool, size)?;
        let Some(data) = data else { return Ok(allocation) };
        let to = self.buffer_destination(allocation, 0, data.len(), padding);
        let queued = to.and_then(|to| self.writes.upload(to, data));
        queued.map(|()| allocation).inspect_err(|_| _ = self.release(allocation))
    }

    /// The handle that all layouts with these entries share.
    pub fn create_layout(&self, entries: &[LayoutEntry], label: &str) -> Result<Handle> {
        let object = self.objects.get(label, &LayoutEntries::from_slice(entries))?;
        self.groups.lock().share_layout(object, entries, Owner::Engine, label)
    }

    /// The group of a descriptor that was not a hit.
    ///
    /// # Safety
    /// The descriptor's pointers lead to what `webgpu.h` says.
    pub unsafe fn missed_described_group(
        &self,
        descriptor: &bc_bind_group_descriptor,
    ) -> Result<Raw> {
        self.device.offers().check_creation()?;
        let mut key = BindGroupKey::new();
        // SAFETY: the caller vouches for the descriptor.
        let (label, read) = unsafe { (read_label(descriptor.label)?, key.read(descriptor)) };
        let group = Raw::required(descriptor.layout, "layout").and_then(|layout| match read {
            Ok(()) => self.groups.get_described(layout, key.words(), &label),
            Err(Unkeyed::UnknownChain) => {
                let charges = self.groups.lock().charge(1, descriptor.entry_count)?;
                // SAFETY: as above, and reading the key has checked all but the chain.
                let group = unsafe {
                    self.device.create_verbatim(&label, Verbatim::BindGroup(descriptor))
                }?;
                let raw = group.raw();
                self.clock.hold((group, charges));
                self.uncached_groups.fetch_add(1, Relaxed);
                Ok(raw)
            }
            Err(unkeyed) => Err(unkeyed.into()),
        });
        group.map_err(|error| error.at(format_args!("bind group {label:?}")))
    }

    /// Drops an object, and all that was requested with it, from the caches that go by descriptor.
    pub fn forget(&self, object: Raw) {
        self.forget_groups_of(self.objects.forget(object));
    }

    fn forget_groups_of(&self, gone: impl IntoIterator<Item = Raw>) {
        let mut groups = self.groups.lock();
        gone.into_iter().for_each(|object| groups.forget(object));
    }

    /// [`Cache::forget`], but the bind groups go at once. No lookup may be running.
    pub fn forget_now(&self, object: Raw) {
        let gone = self.objects.forget(object);
        let mut groups = self.groups.lock();
        gone.into_iter().for_each(|object| groups.forget_now(object));
        drop(groups);
        self.passes.forget_what_is_set();
        self.clock.release_landed();
    }

    /// Holds a borrowed object for as long as the handle lives.
    pub fn keep(&self, raw: Raw) -> Result<Handle> {
        let mut groups = self.groups.lock();
        let object = match self.device.find(raw) {
            Some(object) => object,
            None if let Some(contents) = groups.contents_of(raw) => {
                self.device.backend.add_ref(ObjectKind::BindGroup, raw)?;
                self.device.own(ObjectKind::BindGroup, raw, Detail::BindGroup(contents))
            }
            None => {
                let address = raw.as_ptr();
                return Err(error!(
                    BC_ERROR_NOT_FOUND,
                    "the cache holds no object at {address:p}; keep an object in the frame in \
                     which the cache returned it"
                ));
            }
        };
        groups.keep(object)
    }
}
