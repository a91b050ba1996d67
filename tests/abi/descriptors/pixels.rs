//! What a descriptor says reaches the object: a cached pipeline draws as the engine's own would.

use std::collections::HashSet;

use super::*;

const SIDE: u32 = 16;

/// Three overlapping triangles at three depths. The second faces away.
#[rustfmt::skip]
const VERTICES: [f32; 36] = [
    -0.9, -0.9, 0.5, 0.0,    0.9, -0.9, 0.5, 0.0,    0.0,  0.9, 0.5, 0.0,
    -0.9,  0.8, 0.2, 0.0,    0.9,  0.8, 0.8, 0.0,    0.0, -0.8, 0.5, 0.0,
    -0.6, -0.6, 0.5, 0.0,    0.6, -0.6, 0.5, 0.0,    0.6,  0.6, 0.5, 0.0,
];

struct Scene<'a> {
    rig: &'a Rig,
    base: Render,
    group: Ptr,
    vertices: bc_resource,
    targets: bc_render_targets,
}

impl<'a> Scene<'a> {
    fn new(rig: &'a Rig) -> Self {
        let texture = |format, usage| {
            let size = bc_extent_3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 };
            let usage = usage | BC_TEXTURE_USAGE_RENDER_ATTACHMENT;
            let descriptor = bc_texture_descriptor { usage, size, format, ..Default::default() };
            ok(unsafe { bc_create_texture(rig.cache, &descriptor) })
        };
        let mut targets = bc_render_targets {
            size: size_of::<bc_render_targets>() as u32,
            depth: texture(BC_TEXTURE_FORMAT_DEPTH24_PLUS_STENCIL8, 0),
            clear_color: [0.2, 0.4, 0.7, 0.35],
            ..Default::default()
        };
        targets.colors[0] = texture(BC_TEXTURE_FORMAT_RGBA8_UNORM, BC_TEXTURE_USAGE_COPY_SRC);
        let layout = ok(request_layout(rig, &[entry::uniform(0)]));
        Self {
            rig,
            base: Render::new(
                ok(request_module(rig, SHADER)),
                ok(request_pipeline_layout(rig, &[layout])),
            ),
            group: ok(request_group(rig, layout, &[bind_buffer(0, uniform_buffer(rig))])),
            vertices: filled_buffer(rig, BC_BUFFER_USAGE_VERTEX, &VERTICES),
            targets,
        }
    }

    fn submit(&self, pipeline: Ptr, group: Ptr) -> bc_status {
        let cache = self.rig.cache;
        unsafe {
            let pass = ok(bc_begin_render_pass(cache, &self.targets));
            ok(bc_pass_set_pipeline(cache, pass, pipeline));
            ok(bc_pass_set_bind_group(cache, pass, 0, group, ptr::null(), 0));
            (0..2).for_each(|slot| {
                _ = ok(bc_pass_set_vertex_buffer(cache, pass, slot, self.vertices))
            });
            ok(bc_pass_draw(cache, pass, 9, 1, 0, 0));
            bc_pass_submit(cache, pass)
        }
    }

    #[track_caller]
    fn draw(&self, pipeline: Ptr) -> Vec<u8> {
        ok(self.submit(pipeline, self.group));
        let mut pixels = vec![0; (4 * SIDE * SIDE) as usize];
        let (out, size) = (pixels.as_mut_ptr().cast(), pixels.len());
        ok(unsafe { bc_read_texture(self.rig.cache, self.targets.colors[0], out, size) });
        pixels
    }
}

type Variant = (String, Box<dyn Fn(&mut Render)>);

fn variants() -> Vec<Variant> {
    let mut all: Vec<Variant> = Vec::new();
    macro_rules! vary {
        ($it:ident, $value:ident: $($values:expr => $change:expr;)+) => {$(
            for $value in $values {
                let name = format!("{} with {:?}", stringify!($change), $value);
                all.push((name, Box::new(move |$it: &mut Render| $change)));
            }
        )+};
    }
    /// Adds up what is drawn, so that the picture shows how many fragments passed.
    fn counting(it: &mut Render) -> &mut bc_depth_stencil_state {
        (it.blend().color.dst_factor, it.fragment_constants[0].value) = (BC_BLEND_FACTOR_ONE, 0.2);
        it.depth()
    }
    let face = |compare, fail_op, pass_op| bc_stencil_face_state {
        compare,
        fail_op,
        depth_fail_op: 0,
        pass_op,
    };
    let (equal, increment) = (BC_COMPARE_FUNCTION_EQUAL, BC_STENCIL_OPERATION_INCREMENT_CLAMP);
    vary! { it, value:
        [0.5] => it.fragment_constants[0].value = value;
        [0.3] => it.vertex_constants[0].value = value;
        [BC_COLOR_WRITE_MASK_RED, BC_COLOR_WRITE_MASK_ALPHA] => it.targets[0].0.write_mask = value;
        1..=BC_BLEND_FACTOR_ONE_MINUS_CONSTANT - 2 => it.blend().color.src_factor = value;
        [BC_BLEND_FACTOR_SRC_ALPHA] => it.blend().alpha.dst_factor = value;
        1..=BC_BLEND_OPERATION_MAX => it.blend().color = bc_blend_component { operation: value, src_factor: 2, dst_factor: 2 };
        1..=BC_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP => it.top.primitive.topology = value;
        [BC_CULL_MODE_FRONT, BC_CULL_MODE_BACK] => it.top.primitive.cull_mode = value;
        [BC_FRONT_FACE_CW] => (it.top.primitive.front_face, it.top.primitive.cull_mode) = (value, BC_CULL_MODE_BACK);
        1..=BC_COMPARE_FUNCTION_ALWAYS => counting(it).depth_compare = value;
        [-1e4] => (counting(it).depth_compare, it.depth().depth_bias_slope_scale) = (BC_COMPARE_FUNCTION_LESS, value);
        1..=BC_STENCIL_OPERATION_DECREMENT_WRAP => counting(it).stencil_front = face(equal, 0, value);
        [0] => (counting(it).stencil_front, it.depth().stencil_write_mask) = (face(equal, 0, increment), value);
        [BC_COMPARE_FUNCTION_NEVER] => counting(it).stencil_back = face(value, increment, 0);
        [0] => it.top.multisample.mask = value;
        [4] => (it.attribute().format, it.attribute().offset) = (BC_VERTEX_FORMAT_FLOAT32X2, value);
        [12] => (it.attribute().format, it.buffers[0].0.array_stride) = (BC_VERTEX_FORMAT_FLOAT32X3, value);
        [BC_VERTEX_STEP_MODE_INSTANCE] => it.buffers[0].0.step_mode = value;
    }
    all
}

#[test]
fn a_cached_pipeline_draws_what_the_engines_own_does_on_both_devices() {
    let (native, builtin) = (Rig::native(bc_config::default()), Rig::builtin(bc_config::default()));
    let scenes = [Scene::new(&native), Scene::new(&builtin)];
    let mut pictures = HashSet::new();
    for (name, change) in variants() {
        let own = scenes[0].base.changed(&change);
        let own = own
            .with_descriptor(|descriptor| native.engine().create(Kind::RenderPipeline, descriptor));
        let expected = scenes[0].draw(own);
        native.engine().release(Kind::RenderPipeline, own);
        for scene in &scenes {
            let drawn = scene.draw(ok(scene.base.changed(&change).request(scene.rig)));
            assert!(drawn == expected, "{name}, attached: {}", scene.rig.is_attached());
        }
        pictures.insert(expected);
    }
    assert!(pictures.len() > 30, "only {} pictures differ", pictures.len());
}

#[test]
fn unused_vertex_slots_and_groups_work_though_wgpu_native_aborts_on_them() {
    on_real_devices(|rig| {
        let scene = Scene::new(rig);
        let [used, hole] = [ok(request_layout(rig, &[entry::uniform(0)])), ptr::null_mut()];
        let with_holes = scene.base.changed(|it| {
            it.buffers.insert(0, Default::default());
            it.top.layout = ok(request_pipeline_layout(rig, &[used, hole]));
        });
        assert!(scene.draw(ok(with_holes.request(rig))) == scene.draw(ok(scene.base.request(rig))));
    });
}

#[test]
fn groups_of_derived_layouts_are_not_shared_but_those_of_an_explicit_one_are() {
    on_real_devices(|rig| {
        let (scene, entries) = (Scene::new(rig), [bind_buffer(0, uniform_buffer(rig))]);
        let twin_module = ok(request_module(rig, &format!("{SHADER} ")));
        let twins = |layout| {
            [scene.base.top.vertex.module, twin_module].map(|module| {
                let pipeline = ok(Render::new(module, layout).request(rig));
                let layout = ok(unsafe { bc_get_pipeline_group_layout(rig.cache, pipeline, 0) });
                assert_eq!(unsafe { bc_get_pipeline_group_layout(rig.cache, pipeline, 0) }, layout);
                (pipeline, ok(request_group(rig, layout, &entries)))
            })
        };
        let [(a, group_a), (b, group_b)] = twins(ptr::null_mut());
        assert_ne!(group_a, group_b);
        ok(scene.submit(a, group_a));
        ok(scene.submit(b, group_b));
        assert_refused(scene.submit(a, group_b), BC_ERROR_REJECTED, "not compatible");

        let [(a, group_a), (b, group_b)] = twins(scene.base.top.layout);
        assert!(a != b && group_a == group_b);
        ok(scene.submit(b, group_a));
    });
}

#[test]
fn a_forgotten_pipeline_draws_until_the_frame_ends() {
    on_real_devices(|rig| {
        let scene = Scene::new(rig);
        let pipeline = ok(scene.base.request(rig));
        let before = scene.draw(pipeline);
        let centre = 4 * (SIDE * SIDE + SIDE) as usize / 2;
        assert_eq!(before[centre + 1], 153, "0.6 of green");
        forget(rig, scene.base.top.vertex.module);
        assert!(scene.draw(pipeline) == before);
    });
}

#[test]
fn a_spirv_module_makes_a_pipeline() {
    let main = u32::from_le_bytes(*b"main");
    #[rustfmt::skip]
    let words = [
        0x0723_0203, 0x0001_0000, 0, 5, 0,
        2 << 16 | 17, 1,                // OpCapability Shader
        3 << 16 | 14, 0, 1,             // OpMemoryModel Logical GLSL450
        5 << 16 | 15, 5, 1, main, 0,    // OpEntryPoint GLCompute %1 "main"
        6 << 16 | 16, 1, 17, 1, 1, 1,   // OpExecutionMode %1 LocalSize 1 1 1
        2 << 16 | 19, 2,                // %2 = OpTypeVoid
        3 << 16 | 33, 3, 2,             // %3 = OpTypeFunction %2
        5 << 16 | 54, 2, 1, 0, 3,       // %1 = OpFunction %2 None %3
        2 << 16 | 248, 4,               // %4 = OpLabel
        1 << 16 | 253,                  // OpReturn
        1 << 16 | 56,                   // OpFunctionEnd
    ];
    on_real_devices(|rig| {
        let module = ok(request_spirv(rig, &words));
        ok(request_compute(rig, module, |it| it.compute.entry_point = string_view("main")));
        let copy = words;
        assert_eq!(request_spirv(rig, &copy), module);
    });
}
