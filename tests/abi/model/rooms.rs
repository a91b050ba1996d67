//! The steps that reach the same resources from the other rooms: pools, tables, names, diagnostics.

use super::*;
use crate::abi::support::stand_in::{Bound, Command};

/// Its group 0 has a binding number that no layout of the reference has, so no group is shared.
const SHADER: &str = "
    @group(0) @binding(1) var albedo: texture_2d<f32>;
    @fragment fn fs() -> @location(0) vec4f { return textureLoad(albedo, vec2(0), 0); }";

pub struct Rooms {
    pool: bc_buffer_pool,
    pub whole_pool: bc_resource,
    table: bc_texture_table,
    /// The view at each index in use.
    slots: BTreeMap<u32, bc_resource>,
    /// Only some runs have one, since the reference does not count its groups.
    program: Option<(bc_program, bc_name)>,
    /// The view of each material.
    materials: BTreeMap<u64, bc_resource>,
}

impl Rooms {
    pub fn new(rig: &Rig, seed: u64) -> Self {
        let (size, usage) = (size_of::<bc_pool_config>() as u32, BUFFER_USAGE);
        let pool_config = bc_pool_config { size, usage, capacity: 1024, ..Default::default() };
        let size = size_of::<bc_table_config>() as u32;
        let table_config = bc_table_config { size, capacity: 2, ..Default::default() };
        unsafe {
            let pool = ok(bc_create_buffer_pool(rig.cache, &pool_config));
            let program = seed.is_multiple_of(3).then(|| {
                let program = bc_create_program(
                    rig.cache,
                    SHADER.as_ptr().cast(),
                    SHADER.len(),
                    std::ptr::null(),
                );
                (
                    program,
                    ok(bc_get_name(rig.cache, program, c"albedo".as_ptr(), BC_REUSE_PER_MATERIAL)),
                )
            });
            Self {
                pool,
                whole_pool: bc_buffer_pool_buffer(rig.cache, pool),
                table: ok(bc_create_texture_table(rig.cache, &table_config)),
                slots: BTreeMap::new(),
                program,
                materials: BTreeMap::new(),
            }
        }
    }

    pub fn binds_by_name(&self) -> bool {
        self.program.is_some()
    }
}

impl Run {
    fn slice(&self, resource: bc_resource) -> bc_buffer_slice {
        let mut slice =
            bc_buffer_slice { size: size_of::<bc_buffer_slice>() as u32, ..Default::default() };
        ok(unsafe { bc_resource_slice(self.rig.cache, resource, &mut slice) });
        slice
    }

    pub fn allocate(&mut self) {
        let (parent, size) = (self.rooms.whole_pool, 256 * self.random.u64(1..4));
        let pool = self.rooms.pool;
        let allocation = self.with_callbacks(|cache| unsafe {
            bc_buffer_pool_allocate(cache, pool, std::ptr::null(), size as usize)
        });
        let (offset, whole) = (self.slice(allocation).offset, self.slice(parent));
        for thing in self.reference.things.values() {
            if let &Thing::Range { parent: other, offset: start, size: length } = thing {
                assert!(other != parent || start + length <= offset || offset + size <= start);
            }
        }
        let buffer = Thing::Object { kind: Kind::Buffer, object: whole.buffer, size: whole.length };
        if self.reference.things.insert(parent, buffer.clone()) != Some(buffer) {
            self.reference.invalidate(parent);
        }
        self.add(Use::Resource(Kind::Buffer), allocation, Thing::Range { parent, offset, size });
    }

    pub fn change_table(&mut self) {
        let (cache, table, view) =
            (self.rig.cache, self.rooms.table, self.pick(Use::Resource(Kind::TextureView)));
        let (mut index, is_view) =
            (self.random.u32(..12), view == 0 || self.reference.are_live(&[view]));
        let (slots, is_used) =
            (&mut self.rooms.slots.clone(), self.rooms.slots.contains_key(&index));
        match self.random.u8(..3) {
            0 if agree(
                unsafe { bc_texture_table_add(cache, table, view, &mut index) },
                is_view,
            ) =>
            {
                assert_eq!(slots.insert(index, view), None);
            }
            1 if agree(
                unsafe { bc_texture_table_set(cache, table, index, view) },
                is_view && is_used,
            ) =>
            {
                slots.insert(index, view);
            }
            2 if agree(unsafe { bc_texture_table_remove(cache, table, index) }, is_used) => {
                _ = slots.remove(&index)
            }
            _ => {}
        }
        self.rooms.slots = std::mem::take(slots);
    }

    pub fn show_table(&mut self) {
        let (mut capacity, mut layout) = (0, std::ptr::null_mut());
        let group = ok(unsafe {
            bc_texture_table_group(self.rig.cache, self.rooms.table, &mut capacity, &mut layout)
        });
        let held = self.rig.as_stand_in().group(group);
        let views = held.objects();
        assert_eq!((held.layout, views.len()), (layout, capacity as usize));
        for (index, view) in (0..).zip(views) {
            match self.rooms.slots.get(&index).and_then(|&slot| self.reference.bound(slot)) {
                Some(expected) => assert_eq!(Bound::TextureView(view), expected),
                None => assert_eq!(self.rig.as_stand_in().label(view), "bindcache placeholder"),
            }
        }
        self.borrowed.push((group, held));
    }

    pub fn bind_by_name(&mut self) {
        let Some((program, name)) = self.rooms.program else { return };
        let (cache, material, view) =
            (self.rig.cache, self.random.u64(..4), self.pick(Use::Resource(Kind::TextureView)));
        if self.random.bool()
            && agree(
                unsafe { bc_provide_resource(cache, name, material, view) },
                self.reference.are_live(&[view]),
            )
        {
            self.rooms.materials.insert(material, view);
        }
        let device = self.rig.as_stand_in();
        let encoder = device.pass(Kind::RenderPassEncoder);
        let pass = ok(unsafe { bc_wrap_render_pass(cache, encoder) });
        device.take_commands();
        let expected =
            self.rooms.materials.get(&material).and_then(|&view| self.reference.bound(view));
        if agree(unsafe { bc_pass_bind(cache, pass, program, 0, material, 0) }, expected.is_some())
        {
            let [Command::SetBindGroup { group, .. }] = device.take_commands()[..] else {
                panic!("expected one set call")
            };
            assert_eq!(device.group(group).entries, [(1, expected.unwrap())]);
            self.borrowed.push((group, device.group(group)));
        }
        self.rig.release(pass);
        device.release(Kind::RenderPassEncoder, encoder);
    }

    pub fn inspect(&mut self) {
        let (cache, kind) = (self.rig.cache, self.pick_kind());
        ok(unsafe { bc_explain_misses(cache, self.random.u32(..4)) });
        let dump: serde_json::Value =
            serde_json::from_str(&text(unsafe { bc_dump_json(cache) })).unwrap();
        assert_eq!(dump["totals"]["frames_ended"], self.frame - 1);

        let resource = self.pick(Use::Resource(kind));
        let holders = unsafe { bc_get_holders(cache, resource) };
        if agree(holders.cast_mut(), self.reference.are_live(&[resource]))
            && !self.rooms.binds_by_name()
        {
            let holds = |cached: &&reference::Cached| matches!(&cached.key, reference::Key::Handles(handles) if handles.iter().any(|&it| self.reference.stands_on(it, resource)));
            let listed =
                text(holders).lines().filter(|line| line.starts_with("a group of")).count();
            assert_eq!(listed, self.reference.groups.iter().filter(holds).count().min(50));
        }
    }
}
