//! The steps that make, change and end handles.

use super::*;

fn layout_entry(binding: u32, kind: Kind) -> bc_bind_group_layout_entry {
    match kind {
        Kind::Buffer => entry::uniform(binding),
        Kind::TextureView => entry::texture(binding),
        _ => entry::sampler(binding),
    }
}

impl Run {
    /// Has the engine make an object, passes it to `call`, and lets it go.
    fn with_new_object<T>(&mut self, kind: Kind, call: impl FnOnce(Ptr) -> T) -> (T, Thing) {
        let (engine, size) = (self.rig.engine(), 256 * self.random.u64(1..5));
        let object = match kind {
            Kind::Buffer => engine.buffer(size, BUFFER_USAGE),
            Kind::TextureView => engine.texture_view(),
            _ => engine.sampler(),
        };
        let result = call(object);
        engine.release(kind, object);
        (result, Thing::Object { kind, object, size })
    }

    pub fn register(&mut self) {
        let (cache, kind) = (self.rig.cache, self.pick_kind());
        let register = match kind {
            Kind::Buffer => bc_register_buffer,
            Kind::TextureView => bc_register_texture_view,
            _ => bc_register_sampler,
        };
        let (handle, thing) =
            self.with_new_object(kind, |object| unsafe { register(cache, object) });
        self.add(Use::Resource(kind), handle, thing);
    }

    pub fn replace(&mut self) {
        let (cache, kind) = (self.rig.cache, self.pick_kind());
        let replace = match kind {
            Kind::Buffer => bc_replace_buffer,
            Kind::TextureView => bc_replace_texture_view,
            _ => bc_replace_sampler,
        };
        let handle = self.pick(Use::Resource(kind));
        let (status, thing) =
            self.with_new_object(kind, |object| unsafe { replace(cache, handle, object) });
        if agree(status, matches!(self.reference.things.get(&handle), Some(Thing::Object { .. }))) {
            self.reference.invalidate(handle);
            self.reference.things.insert(handle, thing);
        }
    }

    pub fn cut_range(&mut self) {
        let parent = self.pick(Use::Resource(Kind::Buffer));
        let (offset, size) =
            (256 * self.random.u64(..3), self.random.choice([16, 256, BC_WHOLE_SIZE]).unwrap());
        let range = unsafe { bc_buffer_range(self.rig.cache, parent, offset, size) };
        let can_be_cut = match self.reference.things.get(&parent) {
            Some(&Thing::Range { parent, .. }) => parent == self.rooms.whole_pool,
            other => other.is_some(),
        };
        if agree(range, can_be_cut && self.reference.range(parent, offset, size).is_some()) {
            self.add_shared(
                Use::Resource(Kind::Buffer),
                range,
                Thing::Range { parent, offset, size },
            );
        }
    }

    pub fn make_layout(&mut self) {
        let slots: Vec<_> = (0..self.random.usize(..7)).map(|_| self.pick_kind()).collect();
        let bindings: Vec<_> = (0..).step_by(2).take(slots.len()).collect();
        let entries: Vec<_> = bindings
            .iter()
            .zip(&slots)
            .map(|(&binding, &kind)| layout_entry(binding, kind))
            .collect();
        let handle = if self.random.bool() {
            self.rig.layout(&entries)
        } else {
            let object = self.rig.engine().layout(&entries);
            let handle = unsafe {
                bc_import_layout(self.rig.cache, object, bindings.as_ptr(), bindings.len())
            };
            self.rig.engine().release(Kind::BindGroupLayout, object);
            handle
        };
        if let Some(Thing::Layout { slots: shared, owners, .. }) =
            self.reference.things.get_mut(&handle)
        {
            assert_eq!(*shared, slots);
            *owners += 1;
        } else {
            let object = ok(unsafe { bc_layout_object(self.rig.cache, handle) });
            self.add(Use::Layout, handle, Thing::Layout { object, slots, owners: 1 });
        }
    }

    pub fn release(&mut self) {
        let resource = Use::Resource(self.pick_kind());
        let wanted = self.random.choice([resource, resource, resource, Use::Layout, Use::Binding]);
        let handle = self.pick(wanted.unwrap());
        agree(self.rig.try_release(handle), self.reference.release(handle));
    }
}
