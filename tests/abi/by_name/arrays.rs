//! Object arrays: one element for each object, found by `instance_index`.

use super::*;
use crate::abi::support::stand_in::Command;

/// Each object says which pixel it is. Its colour is added to its material's and its mesh's.
fn arrayed(declarations: &str, pixel: &str, color: &str) -> String {
    format!(
        "{declarations}
@group(1) @binding(0) var<uniform> glaze: vec4f;
struct Point {{ @builtin(position) at: vec4f, @location(0) color: vec4f }}
@vertex fn vs(@builtin(instance_index) i: u32, @builtin(vertex_index) mesh: u32) -> Point {{
    let color = {color} + glaze + vec4f(0, 0, f32(mesh) / 255, 0);
    return Point(vec4(({pixel} + 0.5) / {WIDTH} * 2 - 1, 0, 0, 1), color);
}}
@fragment fn fs(point: Point) -> @location(0) vec4f {{ return point.color; }}"
    )
}

const OBJECTS: &str = "struct Object { color: vec4f, pixel: vec4f }
    @group(0) @binding(0) var<storage> objects: array<Object>;";

fn plain() -> String {
    arrayed(OBJECTS, "objects[i].pixel.x", "objects[i].color")
}

struct Scene<'a> {
    stage: &'a Stage<'a>,
    program: bc_program,
    pipeline: bc_pipeline,
    objects: bc_name,
}

/// An object, its material and its mesh.
type Row = (u64, u64, u32);

fn draw(first: u32) -> bc_draw {
    bc_draw { size: size_of::<bc_draw>() as u32, count: 1, first, ..Default::default() }
}

fn red(level: u8) -> Rgba {
    [level, 0, 0, 255]
}

impl<'a> Scene<'a> {
    /// Material `n` adds `n` to green.
    fn new(stage: &'a Stage, wgsl: &str) -> Self {
        let (program, pipeline) = stage.program(wgsl);
        let glaze = ok(stage.try_name(program, "glaze", BC_REUSE_PER_MATERIAL));
        stage.colors(glaze, &[0, 1, 2], |material| [0, material as u8, 0, 0]);
        Self { stage, program, pipeline, objects: stage.per_object(program, "objects") }
    }

    #[track_caller]
    fn put(&self, object: u64, pixel: usize, color: Rgba) {
        ok(self.stage.try_bytes(
            self.objects,
            object,
            [vec4(color), [pixel as f32; 4]].as_flattened(),
        ));
    }

    fn try_draws(&self, pass: &Pass, rows: &[Row], draws: &[bc_draw]) -> bc_status {
        let (objects, materials): (Vec<_>, Vec<_>) = rows.iter().map(|row| (row.0, row.1)).unzip();
        let (cache, count) = (self.stage.cache, rows.len());
        let (materials, objects, first) = (materials.as_ptr(), objects.as_ptr(), draws.as_ptr());
        unsafe {
            bc_pass_draw_objects(
                cache,
                pass.handle,
                self.pipeline,
                0,
                materials,
                objects,
                count,
                first,
                draws.len(),
            )
        }
    }

    fn try_list(&self, pass: &Pass, rows: &[Row]) -> bc_status {
        self.try_draws(pass, rows, &Vec::from_iter(rows.iter().map(|row| draw(row.2))))
    }

    /// The first pixels that the rows draw, and the draws asked for and issued.
    #[track_caller]
    fn show(&self, rows: &[Row], pixels: usize) -> (Vec<Rgba>, [u64; 2]) {
        let pass = Pass { drawn: pixels, ..self.stage.pass() };
        ok(self.try_list(&pass, rows));
        let (pixels, stats) = (pass.pixels(), self.stage.rig.end_frame());
        (pixels, [stats.frame_draws_asked, stats.frame_draws_issued])
    }

    #[track_caller]
    fn show_objects(&self, objects: &[u64], pixels: usize) -> (Vec<Rgba>, [u64; 2]) {
        self.show(&Vec::from_iter(objects.iter().map(|&object| (object, 0, 0))), pixels)
    }
}

#[test]
fn neighbours_with_one_mesh_and_material_merge_and_keep_their_order() {
    on_real_stages(|stage| {
        let scene = Scene::new(stage, &plain());
        let ids = [7, u64::MAX, 0, 1 << 40, 3, 5000];
        // The first two meet on one pixel, where the later one must win.
        (0..).zip(ids).for_each(|(n, id)| scene.put(id, n.max(1) - 1, red(n as u8)));
        let [a, b, c, d, e, f] = ids;
        let rows = [(a, 0, 0), (b, 0, 0), (c, 0, 0), (d, 1, 0), (e, 1, 9), (f, 1, 9)];
        let expected = [red(1), red(2), [3, 1, 0, 255], [4, 1, 9, 255], [5, 1, 9, 255]];
        for _frame in 0..3 {
            assert_eq!(scene.show(&rows, 5), (expected.into(), [6, 3]));
        }
        assert_eq!(scene.show_objects(&[b, a], 1), (vec![red(0)], [2, 1]));
        assert_eq!(stage.rig.stats().total_created, 2, "one group of objects, and one of glazes");
    });
}

#[test]
fn no_group_is_set_for_an_object_and_rows_that_leave_the_state_alone_merge() {
    let rig = Rig::stand_in(Default::default());
    let stage = Stage::new(&rig);
    let (scene, vertices) = (Scene::new(&stage, &plain()), rig.buffer(16, BC_BUFFER_USAGE_VERTEX));
    let rows = Vec::from_iter((0..500).map(|object| (object, 0, 0)));
    rows.iter().for_each(|row| scene.put(row.0, 0, RED));
    let mut draws = vec![draw(0); 500];
    draws[0].vertex_buffers[0] = vertices;
    draws[7].vertex_buffers[0] = vertices;
    draws[300].vertex_buffers[0] = rig.range(vertices, 4, 4);
    ok(scene.try_draws(&stage.pass(), &rows, &draws));
    let commands = rig.as_stand_in().take_commands();
    let sets = commands.iter().filter(|it| matches!(it, Command::SetBindGroup { .. }));
    let issued = commands.iter().filter(|it| matches!(it, Command::Draw(_))).cloned();
    assert_eq!(sets.count(), 2);
    assert_eq!(Vec::from_iter(issued), [[1, 300, 0, 0], [1, 200, 0, 300]].map(Command::Draw));
}

#[test]
fn a_draw_keeps_its_element_in_several_passes_and_frames_in_flight() {
    on_real_devices_with(bc_config { frames_in_flight: 2, ..Default::default() }, |rig| {
        let stages = [(); 4].map(|()| Stage::new(rig));
        let scene = Scene::new(&stages[0], &plain());
        let mut waiting = std::collections::VecDeque::new();
        for n in 0..40 {
            let pass = Pass { drawn: 2, ..stages[n % 4].pass() };
            for pixel in 0..2 {
                scene.put(9, pixel, red(2 * n as u8 + pixel as u8));
                ok(scene.try_list(&pass, &[(9, 0, 0)]));
            }
            scene.stage.remove_objects(&[9]);
            waiting.push_back((n as u8, pass));
            // Two passes a frame, and each frame is submitted after the next is recorded.
            if waiting.len() == 4 {
                for (n, pass) in waiting.drain(..2) {
                    assert_eq!(pass.pixels(), [red(2 * n), red(2 * n + 1)]);
                }
                rig.end_frame();
            }
        }
    });
}

#[test]
fn several_arrays_share_the_index() {
    on_real_stages(|stage| {
        let arrays = "struct Colors { all: array<vec4f> }
            @group(0) @binding(0) var<storage, read> objects: Colors;
            @group(2) @binding(3) var<storage> pixels: array<f32>;";
        let scene = Scene::new(stage, &arrayed(arrays, "pixels[i]", "objects.all[i]"));
        let pixels = stage.per_object(scene.program, "pixels");
        stage.colors(scene.objects, &[0, 1, 2, 3], |object| red(object as u8));
        [2, 1, 0]
            .into_iter()
            .for_each(|it| _ = ok(stage.try_bytes(pixels, it, &[2.0 - it as f32])));
        assert_eq!(scene.show_objects(&[1, 0, 2], 3), ([2, 1, 0].map(red).into(), [3, 1]));
        let refused = scene.try_list(&stage.pass(), &[(0, 0, 0), (3, 0, 0)]);
        assert_refused(
            refused,
            BC_ERROR_NOT_FOUND,
            "draw 1: test.wgsl: `pixels` needs \"pixels\" for object 3",
        );
    });
}

#[test]
fn a_list_beyond_one_storage_binding_is_drawn_whole() {
    let device = Native::with(|_, limits, _| limits.max_storage_buffer_binding_size = 4 * 32);
    let rig = Rig::on_native(device, Default::default());
    let stage = Stage::new(&rig);
    let (scene, objects) = (Scene::new(&stage, &plain()), Vec::from_iter((0..15).rev()));
    objects.iter().for_each(|&object| scene.put(object, object as usize, red(object as u8)));
    for _frame in 0..2 {
        assert_eq!(scene.show_objects(&objects, 15), ((0..15).map(red).collect(), [15, 4]));
    }
}

#[test]
fn one_object_is_bound_at_instance_zero_and_other_instances_are_refused() {
    on_real_stages(|stage| {
        let scene = Scene::new(stage, &plain());
        let draw_alone = |pass: &Pass, instances, first| {
            ok(pass.try_bind(scene.pipeline, [0, 0, 4]));
            unsafe { bc_pass_draw(stage.cache, pass.handle, 1, instances, 0, first) }
        };
        for frame in 0..8 {
            let pass = Pass { drawn: 3, ..stage.pass() };
            for pixel in 0..3 {
                scene.put(4, pixel, red(frame + pixel as u8));
                match (frame % 4, pixel) {
                    (0, 0 | 2) => ok(draw_alone(&pass, 1, 0)),
                    _ => ok(scene.try_list(&pass, &[(4, 0, 0)])),
                };
            }
            assert_eq!(pass.pixels(), [0, 1, 2].map(|pixel| red(frame + pixel)));
            stage.rig.end_frame();
        }
        let (pass, invalid) = (stage.pass(), BC_ERROR_INVALID_ARGUMENT);
        assert_refused(draw_alone(&pass, 2, 0), invalid, "asks for 2 instances from 0 on");
        assert_refused(draw_alone(&pass, 1, 3), invalid, "asks for 1 instances from 3 on");
        let own = [draw(0), bc_draw { instance_count: 2, ..draw(0) }];
        assert_refused(
            scene.try_draws(&pass, &[(4, 0, 0); 2], &own),
            invalid,
            "draw 1: with an object array",
        );
    });
}

#[test]
fn other_instances_are_refused_also_if_the_pipeline_is_set_after_the_bind() {
    on_real_stages(|stage| {
        let (scene, pass) = (Scene::new(stage, &plain()), stage.pass());
        let draw_two_with = |pipeline| unsafe {
            let pipeline = bc_pipeline_object(stage.cache, pipeline);
            ok(bc_pass_set_pipeline(stage.cache, pass.handle, pipeline));
            bc_pass_draw(stage.cache, pass.handle, 1, 2, 0, 0)
        };
        scene.put(4, 0, RED);
        ok(pass.try_bind(scene.program, [0, 0, 4]));
        assert_refused(draw_two_with(scene.pipeline), BC_ERROR_INVALID_ARGUMENT, "2 instances");
        ok(draw_two_with(stage.program(&shader("", "vec4f(1)")).1));
    });
}

#[test]
fn an_object_that_is_given_a_buffer_keeps_its_own_instances() {
    on_real_stages(|stage| {
        let scene = Scene::new(stage, &plain());
        let two = [vec4(GREEN), [1.0; 4], vec4(BLUE), [2.0; 4]];
        let buffer = stage.rig.buffer(64, BC_BUFFER_USAGE_STORAGE);
        stage.rig.write(buffer, 0, bytemuck::cast_slice(&two));
        ok(stage.try_resource(scene.objects, 1, buffer));
        [0, 3, 4].into_iter().for_each(|object| scene.put(object, object as usize, RED));
        let pass = Pass { drawn: 5, ..stage.pass() };
        let draws = [draw(0), bc_draw { instance_count: 2, ..draw(0) }, draw(0), draw(0)];
        ok(scene.try_draws(&pass, &[0, 1, 3, 4].map(|object| (object, 0, 0)), &draws));
        assert_eq!(pass.pixels(), [RED, GREEN, BLUE, RED, RED]);
    });
}

#[test]
fn rows_do_not_merge_if_the_objects_have_more_than_their_elements() {
    on_real_stages(|stage| {
        let both = format!("{OBJECTS} @group(0) @binding(1) var<uniform> extra: vec4f;");
        let scene =
            Scene::new(stage, &arrayed(&both, "objects[i].pixel.x", "objects[i].color + extra"));
        stage.colors(stage.per_object(scene.program, "extra"), &[0, 1], |it| [10 << it, 0, 0, 0]);
        (0..2).for_each(|object| scene.put(object, object as usize, red(1)));
        assert_eq!(scene.show_objects(&[1, 0], 2), (vec![red(11), red(21)], [2, 2]));
    });
}

#[test]
fn elements_follow_a_reload_to_another_stride_a_uniform_and_back() {
    on_real_stages(|stage| {
        let scene = Scene::new(stage, &plain());
        (0..3).for_each(|object| scene.put(object, object as usize, [object as u8, 0, 0, 255]));
        let expected = Vec::from_iter((0..3).map(red));
        let reload = |declaration: &str, pixel: &str, color| {
            let declaration = format!(
                "struct Object {{ color: vec4f, pixel: vec4f }} @group(0) @binding(0) {declaration};"
            );
            let mut wgsl = arrayed(&declaration, pixel, color);
            if !pixel.contains("[i]") {
                wgsl = wgsl.replace("@builtin(instance_index) i: u32, ", "");
            }
            ok(stage.try_reload(scene.program, &wgsl));
        };
        reload("var<storage> objects: array<vec4f>", "objects[i].r * 255", "objects[i]");
        assert_eq!(scene.show_objects(&[2, 0, 1], 3), (expected.clone(), [3, 1]));
        reload("var<uniform> objects: Object", "objects.pixel.x", "objects.color");
        assert_eq!(scene.show_objects(&[2, 0, 1], 3), (expected.clone(), [3, 3]));
        reload("var<storage> objects: array<Object>", "objects[0].pixel.x", "objects[0].color");
        assert_eq!(scene.show_objects(&[2, 0, 1], 3).0, expected, "it never reads its index");

        reload(
            "var<storage> objects: array<array<Object, 2>>",
            "objects[i][1].pixel.x",
            "objects[i][1].color",
        );
        let refused = scene.try_list(&stage.pass(), &[(0, 0, 0)]);
        assert_refused(
            refused,
            BC_ERROR_LAYOUT_MISMATCH,
            "takes 64 bytes, but 32 bytes were provided",
        );
        for frame in 0..4 {
            for object in 0..3 {
                let data = [[0.0; 4], [0.0; 4], vec4(red(frame)), [object as f32; 4]];
                ok(stage.try_bytes(scene.objects, object, data.as_flattened()));
            }
            assert_eq!(scene.show_objects(&[2, 0, 1], 3), (vec![red(frame); 3], [3, 1]));
        }
    });
}

#[test]
fn removing_objects_leaves_the_others_elements_and_memory_levels_off() {
    let rig = Rig::native(Default::default());
    let stage = Stage::new(&rig);
    let (scene, mut memory) = (Scene::new(&stage, &plain()), Vec::new());
    for frame in 0..60 {
        let made = Vec::from_iter(frame * 300..(frame + 1) * 300);
        made.iter().for_each(|&object| scene.put(object, object as usize % 3, red(object as u8)));
        stage.remove_objects(&Vec::from_iter(made.iter().copied().filter(|it| it % 100 != 0)));
        let kept = [made[0], made[100], made[200]];
        assert_eq!(scene.show_objects(&kept, 3).0, kept.map(|object| red(object as u8)));
        stage.remove_objects(&kept);
        assert_refused(stage.try_bind(scene.pipeline, made[0]), BC_ERROR_NOT_FOUND, "not provided");
        memory.push(rig.stats().memory_bytes);
    }
    assert_eq!(memory[59], memory[40]);
}

#[test]
fn only_a_read_only_array_of_a_per_object_name_takes_elements() {
    let rig = Rig::noop(Default::default());
    let stage = Stage::new(&rig);
    let program = ok(stage.try_program(
        "@group(0) @binding(0) var<storage> lights: array<vec4f>;
         @group(0) @binding(1) var<storage, read_write> sums: array<vec4f>;
         @group(0) @binding(2) var<storage> objects: array<vec3f>;
         @compute @workgroup_size(1) fn cs() { sums[0] = lights[0] + objects[0].x; }",
    ));
    let (lights, mismatch) =
        (ok(stage.try_name(program, "lights", BC_REUSE_GLOBAL)), BC_ERROR_LAYOUT_MISMATCH);
    for name in [lights, stage.per_object(program, "sums")] {
        assert_refused(
            stage.try_bytes(name, 0, &[0.0; 4]),
            mismatch,
            "takes a resource, not bytes",
        );
    }
    let objects = stage.per_object(program, "objects");
    assert_refused(stage.try_bytes(objects, 0, &[0.0; 3]), mismatch, "takes 16 bytes, got 12");
}
