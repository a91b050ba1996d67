//! The steps that write: uniforms and uploads, with frames that are submitted late or never, and
//! with the engine's callbacks inside the cache's submissions.

use super::*;
use crate::abi::support::stand_in::{Bound, Command, with_callback};

const SHADER: &str = "
    @group(0) @binding(3) var<uniform> tint: vec4u;
    @fragment fn fs() -> @location(0) vec4u { return tint; }";
/// The same name as an object array.
const ARRAY_SHADER: &str = "
    @group(0) @binding(3) var<storage> tint: array<vec4f>;
    @vertex fn vs(@builtin(instance_index) i: u32) -> @builtin(position) vec4f { return tint[i]; }";

/// Bytes that an encoded draw will read when it is submitted.
struct Read {
    frame: u64,
    buffer: Ptr,
    offset: usize,
    expected: [u8; 16],
}

#[derive(Default)]
pub struct Writes {
    /// Only some runs have one, since the reference does not count its groups.
    program: Option<(bc_program, bc_name)>,
    array_program: bc_program,
    tints: BTreeMap<u64, [u8; 16]>,
    unsubmitted: Vec<Read>,
    /// The first bytes of each allocation that was uploaded to.
    uploaded: BTreeMap<bc_resource, [u8; 16]>,
    is_in_callback: bool,
    pub callbacks: usize,
}

impl Writes {
    pub fn new(rig: &Rig, binds_by_name: bool) -> Self {
        let program = binds_by_name.then(|| unsafe {
            let (source, label) = (SHADER.as_ptr().cast(), std::ptr::null());
            let program = bc_create_program(rig.cache, source, SHADER.len(), label);
            (program, ok(bc_get_name(rig.cache, program, c"tint".as_ptr(), BC_REUSE_PER_OBJECT)))
        });
        let (source, length) = (ARRAY_SHADER.as_ptr().cast(), ARRAY_SHADER.len());
        let array_program = program.map_or(0, |_| {
            ok(unsafe { bc_create_program(rig.cache, source, length, std::ptr::null()) })
        });
        Self { program, array_program, ..Self::default() }
    }
}

impl Run {
    /// Makes a call. If that submits, the engine's callback takes a few steps of its own inside it.
    pub fn with_callbacks<T>(&mut self, call: impl FnOnce(*mut bc_cache) -> T) -> T {
        let cache = self.rig.cache;
        if self.writes.is_in_callback {
            return call(cache);
        }
        let callback = || {
            (self.writes.is_in_callback, self.writes.callbacks) = (true, self.writes.callbacks + 1);
            for _ in 0..4 {
                let (_, step) = self.random.choice(&STEPS[..STEPS.len() - 1]).unwrap();
                step(self);
            }
            self.writes.is_in_callback = false;
        };
        with_callback(callback, || call(cache)).0
    }

    fn some_bytes(&mut self) -> [u8; 16] {
        self.random.u128(..).to_le_bytes()
    }

    pub fn provide_tint(&mut self) {
        let Some((_, name)) = self.writes.program else { return };
        let (cache, object, tint) = (self.rig.cache, self.random.u64(..4), self.some_bytes());
        if self.random.u8(..4) == 0 {
            ok(unsafe { bc_remove_instances(cache, BC_REUSE_PER_OBJECT, &object, 1) });
            self.writes.tints.remove(&object);
        } else {
            ok(unsafe { bc_provide_bytes(cache, name, object, tint.as_ptr().cast(), 16) });
            self.writes.tints.insert(object, tint);
        }
    }

    pub fn draw_tint(&mut self) {
        let Some((program, _)) = self.writes.program else { return };
        let (cache, object, device) =
            (self.rig.cache, self.random.u64(..4), self.rig.as_stand_in());
        let encoder = device.pass(Kind::RenderPassEncoder);
        let pass = ok(unsafe { bc_wrap_render_pass(cache, encoder) });
        device.take_commands();
        let expected = self.writes.tints.get(&object).copied();
        if agree(unsafe { bc_pass_bind(cache, pass, program, 0, 0, object) }, expected.is_some())
            && let [Command::SetBindGroup { group, offsets, .. }] = &device.take_commands()[..]
            && let [(3, Bound::Buffer { buffer, .. })] = device.group(*group).entries[..]
        {
            let (frame, offset, expected) = (self.frame, offsets[0] as usize, expected.unwrap());
            self.writes.unsubmitted.push(Read { frame, buffer, offset, expected });
        } else {
            assert_eq!(expected, None, "the bind did not set one group of one buffer");
        }
        self.rig.release(pass);
        device.release(Kind::RenderPassEncoder, encoder);
    }

    /// Draws a list, and finds each row's bytes as a shader would.
    pub fn draw_array(&mut self) {
        let Some(_) = self.writes.program else { return };
        let objects: Vec<_> = (0..self.random.usize(1..6)).map(|_| self.random.u64(..4)).collect();
        let size = size_of::<bc_draw>() as u32;
        let draw =
            |_| bc_draw { size, count: 3, first: self.random.u32(..2), ..Default::default() };
        let draws: Vec<_> = objects.iter().map(draw).collect();
        let (cache, device, count) = (self.rig.cache, self.rig.as_stand_in(), objects.len());
        let encoder = device.pass(Kind::RenderPassEncoder);
        let pass = ok(unsafe { bc_wrap_render_pass(cache, encoder) });
        device.take_commands();
        let (program, none) = (self.writes.array_program, std::ptr::null());
        let tints: Vec<_> = objects.iter().map_while(|it| self.writes.tints.get(it)).collect();
        let status = unsafe {
            bc_pass_draw_objects(
                cache,
                pass,
                program,
                0,
                none,
                objects.as_ptr(),
                count,
                draws.as_ptr(),
                count,
            )
        };
        agree(status, tints.len() == count);

        let (mut rows, mut bound) = (tints.iter().zip(&draws), None);
        for command in device.take_commands() {
            match (command, &bound) {
                (Command::SetBindGroup { group, .. }, _) => {
                    bound = device.group(group).entries.pop()
                }
                (
                    Command::Draw([3, instances, mesh, first]),
                    &Some((3, Bound::Buffer { buffer, .. })),
                ) => {
                    for instance in first..first + instances {
                        let (&&expected, draw) = rows.next().expect("a row for each instance");
                        assert_eq!(mesh, draw.first);
                        let (frame, offset) = (self.frame, 16 * instance as usize);
                        self.writes.unsubmitted.push(Read { frame, buffer, offset, expected });
                    }
                }
                (other, _) => panic!("got {other:?}"),
            }
        }
        assert!(rows.next().is_none(), "a row was not drawn");
        self.rig.release(pass);
        device.release(Kind::RenderPassEncoder, encoder);
    }

    pub fn upload(&mut self) {
        let (buffer, data) = (self.pick(Use::Resource(Kind::Buffer)), self.some_bytes());
        let whole_pool = self.rooms.whole_pool;
        let thing = self.reference.things.get(&buffer);
        if !matches!(thing, Some(&Thing::Range { parent, .. }) if parent == whole_pool) {
            return;
        }
        // Before the call, since a callback inside it comes after the write.
        self.writes.uploaded.insert(buffer, data);
        let write = if self.random.bool() { bc_upload_buffer } else { bc_write_buffer };
        ok(self
            .with_callbacks(|cache| unsafe { write(cache, buffer, 0, data.as_ptr().cast(), 16) }));
    }

    /// Checks what the device would read if the engine submitted now. Many frames go without.
    pub fn submit(&mut self) {
        let callbacks = self.writes.callbacks;
        ok(self.with_callbacks(|cache| unsafe { bc_flush(cache) }));
        if self.writes.callbacks > callbacks {
            // What the callback wrote came after the flush.
            return;
        }
        let device = self.rig.as_stand_in();
        let bytes_at = |buffer, offset: usize| device.bytes(buffer)[offset..][..16].to_vec();
        let in_flight = u64::from(self.config.frames_in_flight);
        self.writes.unsubmitted.retain(|read| read.frame + in_flight > self.frame);
        for Read { buffer, offset, expected, .. } in &self.writes.unsubmitted {
            assert_eq!(bytes_at(*buffer, *offset), expected);
        }
        for (&allocation, expected) in &self.writes.uploaded {
            if let Some(Bound::Buffer { buffer, offset, .. }) = self.reference.bound(allocation) {
                assert_eq!(bytes_at(buffer, offset as usize), expected);
            }
        }
    }
}
