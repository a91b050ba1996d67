//! The steps that change and execute a bundle. Whatever the other steps have done since it was
//! recorded, each of its draws must have what the reference gives for that row now.

use super::reference::Key;
use super::*;
use crate::abi::support::stand_in::{Bound, Command, Group};

/// Its bindings have numbers that no layout of the reference has, so no group is shared.
const SHADER: &str = "
    @group(0) @binding(3) var paint: texture_2d<f32>;
    @group(1) @binding(3) var<uniform> stamp: vec4u;
    @fragment fn fs() -> @location(0) vec4f { return textureLoad(paint, stamp.xy, 0); }";
/// The rows in between draw nothing, so that a few rows lie in several chunks.
const SPACING: usize = 100;
const ROWS: usize = 8;
/// Those that no other step has.
const OBJECTS: std::ops::Range<u64> = 10..14;

#[derive(Clone, Copy)]
struct Row {
    /// 0 for the program.
    binding: bc_binding,
    material: u64,
    object: u64,
    vertices: bc_resource,
    is_hidden: bool,
}

pub struct Bundled {
    bundle: bc_bundle,
    pipeline: WGPURenderPipeline,
    program: bc_program,
    paint: bc_name,
    stamp: bc_name,
    rows: BTreeMap<usize, Row>,
    paints: BTreeMap<u64, bc_resource>,
    stamps: BTreeMap<u64, [u8; 16]>,
}

/// What the device had at a draw.
#[derive(Clone, Default)]
struct Drawn {
    groups: BTreeMap<u32, (Ptr, Vec<u32>)>,
    vertices: Option<Bound>,
}

impl Bundled {
    pub fn new(rig: &Rig) -> Self {
        let (cache, source) = (rig.cache, SHADER.as_ptr().cast());
        let program =
            ok(unsafe { bc_create_program(cache, source, SHADER.len(), std::ptr::null()) });
        let name = |name: &std::ffi::CStr, reuse| {
            ok(unsafe { bc_get_name(cache, program, name.as_ptr(), reuse) })
        };
        let pipeline = rig.pipeline(COVER, &[]);
        ok(unsafe { bc_keep(cache, pipeline) });
        Self {
            bundle: rig.bundle(&vec![empty_row(); ROWS * SPACING]),
            pipeline,
            program,
            paint: name(c"paint", BC_REUSE_PER_MATERIAL),
            stamp: name(c"stamp", BC_REUSE_PER_OBJECT),
            rows: BTreeMap::new(),
            paints: BTreeMap::new(),
            stamps: BTreeMap::new(),
        }
    }
}

impl Run {
    /// Runs a step if this run has a bundle.
    fn with_bundle(&mut self, step: fn(&mut Self, &mut Bundled)) {
        if let Some(mut bundled) = self.bundled.take() {
            step(self, &mut bundled);
            self.bundled = Some(bundled);
        }
    }

    pub fn change_row(&mut self) {
        self.with_bundle(|run, bundled| {
            let number = SPACING * run.random.usize(..ROWS);
            if let Some(row) = bundled.rows.get_mut(&number).filter(|_| run.random.bool()) {
                row.is_hidden = run.random.u8(..4) == 0;
                ok(run.rig.try_show(bundled.bundle, &[number as u32], !row.is_hidden));
                return;
            }
            let row = Row {
                binding: if run.random.bool() { run.pick(Use::Binding) } else { 0 },
                material: run.random.u64(..3),
                object: run.random.u64(OBJECTS),
                vertices: if run.random.bool() { run.pick(Use::Resource(Kind::Buffer)) } else { 0 },
                is_hidden: false,
            };
            let for_c = bc_bundle_row {
                count: 3,
                first_instance: number as u32,
                pipeline: bundled.pipeline,
                bindings: [row.binding, 0, 0, 0],
                program: if row.binding == 0 { bundled.program } else { 0 },
                material: row.material,
                object: row.object,
                vertex_buffers: [row.vertices, 0, 0, 0],
                ..empty_row()
            };
            ok(run.rig.try_set_rows(bundled.bundle, number, &[for_c]));
            ok(run.rig.try_show(bundled.bundle, &[number as u32], true));
            bundled.rows.insert(number, row);
        });
    }

    pub fn change_bundled_value(&mut self) {
        self.with_bundle(|run, bundled| {
            let (cache, material, object) =
                (run.rig.cache, run.random.u64(..3), run.random.u64(OBJECTS));
            match run.random.u8(..10) {
                0 => {
                    ok(unsafe { bc_remove_instances(cache, BC_REUSE_PER_OBJECT, &object, 1) });
                    bundled.stamps.remove(&object);
                }
                1..4 => {
                    let view = run.pick(Use::Resource(Kind::TextureView));
                    let status =
                        unsafe { bc_provide_resource(cache, bundled.paint, material, view) };
                    if agree(status, run.reference.are_live(&[view])) {
                        bundled.paints.insert(material, view);
                    }
                }
                _ => {
                    let bytes = run.random.u128(..).to_le_bytes();
                    let data = bytes.as_ptr().cast();
                    ok(unsafe { bc_provide_bytes(cache, bundled.stamp, object, data, 16) });
                    bundled.stamps.insert(object, bytes);
                }
            }
        });
    }

    pub fn execute_bundle(&mut self) {
        self.with_bundle(|run, bundled| {
            run.hide_bad_rows(bundled);
            let mut drawn = run.draws_of(bundled).expect("every bad row is hidden");
            ok(run.rig.try_flush());
            for (number, row) in bundled.rows.iter().filter(|(_, row)| !row.is_hidden) {
                run.check_draw(bundled, row, drawn.remove(number).expect("the row is drawn"));
            }
            assert!(drawn.is_empty(), "a hidden row was drawn");
            let recorded = run.rig.as_stand_in().created(Kind::RenderBundle);
            run.draws_of(bundled);
            assert_eq!(run.rig.as_stand_in().created(Kind::RenderBundle), recorded);
        });
    }

    /// The binding's layout and resources, and the group that they stand for now.
    fn request_of(&self, binding: bc_binding) -> Option<(Vec<u64>, Group)> {
        let Thing::Binding { layout, resources } = self.reference.things.get(&binding)? else {
            return None;
        };
        Some(([&[*layout], &resources[..]].concat(), self.reference.expected(*layout, resources)?))
    }

    /// Each execution must fail at the first bad row, until none is left.
    fn hide_bad_rows(&mut self, bundled: &mut Bundled) {
        for (number, row) in bundled.rows.clone().into_iter().filter(|(_, row)| !row.is_hidden) {
            let (request, paint) =
                (self.request_of(row.binding), bundled.paints.get(&row.material));
            let has_values = paint.is_some_and(|&view| self.reference.are_live(&[view]))
                && bundled.stamps.contains_key(&row.object);
            let has_groups = if row.binding == 0 { has_values } else { request.is_some() };
            if has_groups && (row.vertices == 0 || self.reference.bound(row.vertices).is_some()) {
                continue;
            }
            assert!(self.draws_of(bundled).is_none(), "row {number} is bad");
            assert!(last_error().contains(&format!("row {number}: ")), "{}", last_error());
            // Its group was looked up before its vertices were found missing.
            let key = request.map(|(request, _)| Key::Handles(request));
            let groups = self.reference.groups.iter_mut();
            groups
                .filter(|it| Some(&it.key) == key.as_ref())
                .for_each(|it| it.last_used = self.frame);
            ok(self.rig.try_show(bundled.bundle, &[number as u32], false));
            bundled.rows.insert(number, Row { is_hidden: true, ..row });
        }
    }

    /// Executes the bundle, and returns its draws by row, or `None` if that fails.
    fn draws_of(&self, bundled: &Bundled) -> Option<BTreeMap<usize, Drawn>> {
        let device = self.rig.as_stand_in();
        let encoder = device.pass(Kind::RenderPassEncoder);
        let pass = ok(unsafe { bc_wrap_render_pass(self.rig.cache, encoder) });
        let status = self.rig.try_execute(pass, bundled.bundle);
        self.rig.release(pass);
        device.release(Kind::RenderPassEncoder, encoder);
        let mut draws = BTreeMap::new();
        for commands in device.take_executed_bundles() {
            let mut state = Drawn::default();
            for command in commands {
                match command {
                    Command::SetBindGroup { index, group, offsets } => {
                        state.groups.insert(index, (group, offsets));
                    }
                    Command::SetVertexBuffer { buffer, offset, size, .. } => {
                        state.vertices = Some(Bound::Buffer { buffer, offset, size });
                    }
                    Command::Draw([.., row]) => _ = draws.insert(row as usize, state.clone()),
                    _ => {}
                }
            }
        }
        assert!(status == BC_OK || draws.is_empty(), "a failed execution drew");
        (status == BC_OK).then_some(draws)
    }

    fn check_draw(&mut self, bundled: &Bundled, row: &Row, drawn: Drawn) {
        if row.vertices != 0 {
            assert_eq!(drawn.vertices, self.reference.bound(row.vertices));
        }
        if let Some((request, expected)) = self.request_of(row.binding) {
            return self.check(drawn.groups[&0].0, Key::Handles(request), Some(expected));
        }
        let device = self.rig.as_stand_in();
        let paint = self.reference.bound(bundled.paints[&row.material]).unwrap();
        assert_eq!(device.group(drawn.groups[&0].0).entries, [(3, paint)]);
        let (group, offsets) = &drawn.groups[&1];
        let Bound::Buffer { buffer, offset, .. } = device.group(*group).entries[0].1 else {
            panic!("expected a buffer")
        };
        let bytes = &device.bytes(buffer)[offset as usize + offsets[0] as usize..][..16];
        assert_eq!(bytes, bundled.stamps[&row.object]);
    }
}
