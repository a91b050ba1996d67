//! How long cached objects, and what their keys name, stay alive.

use super::*;

fn stand_in_with_samplers(max_samplers: u32) -> Rig {
    Rig::stand_in(bc_config { max_samplers, ..Default::default() })
}

#[test]
fn the_budget_is_applied_at_the_frames_end_to_the_longest_unused() {
    let rig = &stand_in_with_samplers(2);
    let alive = |samplers: [Ptr; 4]| samplers.map(|it| rig.as_stand_in().is_alive(it));
    let samplers = [0, 1, 2, 3].map(|number| ok(numbered_sampler(rig, number)));
    rig.end_frame();
    assert_eq!(alive(samplers), [true; 4], "what a frame used outlasts its end");

    assert_eq!(numbered_sampler(rig, 0), samplers[0]);
    rig.end_frame();
    assert_eq!(alive(samplers), [true, false, false, true]);
    let counted = counters(rig, BC_OBJECT_KIND_SAMPLER);
    assert_eq!(
        (counted.live, counted.total_created, counted.total_hits, counted.total_evicted),
        (2, 4, 1, 2)
    );
}

#[test]
fn pipelines_and_modules_do_not_idle_out() {
    on_every_device_with(bc_config { max_idle_frames: 1, ..Default::default() }, |rig| {
        let request =
            || ok(Render::new(ok(request_module(rig, SHADER)), ptr::null_mut()).request(rig));
        let pipeline = request();
        (0..300).for_each(|_| _ = rig.end_frame());
        assert_eq!(request(), pipeline);
        assert_eq!(counters(rig, BC_OBJECT_KIND_RENDER_PIPELINE).total_created, 1);
    });
}

#[test]
fn an_engine_that_never_forgets_holds_no_more_than_the_budget() {
    let rig = &Rig::stand_in(bc_config { max_pipelines: 8, ..Default::default() });
    let (device, mut memory) = (rig.as_stand_in(), Vec::new());
    for _ in 0..500 {
        let module = device.shader_module(SHADER);
        let pipeline = ok(request_compute(rig, module, |_| {}));
        ok(unsafe { bc_get_pipeline_group_layout(rig.cache, pipeline, 0) });
        device.release(Kind::ShaderModule, module);
        memory.push(rig.end_frame().memory_bytes);
    }
    let kinds = [Kind::ShaderModule, Kind::ComputePipeline, Kind::BindGroupLayout];
    assert_eq!(kinds.map(|kind| device.live(kind)), [8; 3]);
    assert!(memory[499] < memory[250] + 2048, "{} grew to {}", memory[250], memory[499]);
}

#[test]
fn a_runaway_without_frame_ends_is_an_error() {
    let rig = &stand_in_with_samplers(1);
    (0..16_384).for_each(|number| _ = ok(numbered_sampler(rig, number)));
    assert_refused(numbered_sampler(rig, 20_000), BC_ERROR_LIMIT, "bc_end_frame");
    ok(numbered_sampler(rig, 7));
    rig.end_frame();
    rig.end_frame();
    ok(numbered_sampler(rig, 20_000));
}

#[test]
fn a_module_at_a_reused_address_does_not_hit_the_old_pipeline() {
    let rig =
        &Rig::on_stand_in(StandIn::with(|it| it.reuse_addresses = true), bc_config::default());
    let device = rig.as_stand_in();
    let old = device.shader_module("old");
    ok(request_compute(rig, old, |_| {}));
    device.release(Kind::ShaderModule, old);
    assert_eq!(device.references(old), 1, "the key holds the module");

    forget(rig, old);
    rig.end_frame();
    let new = [device.shader_module("new"), device.shader_module("new")];
    assert!(new.contains(&old), "the address is free again");
    ok(request_compute(rig, old, |_| {}));
    assert_eq!(device.created(Kind::ComputePipeline), 2);
    new.into_iter().for_each(|module| device.release(Kind::ShaderModule, module));
}

#[test]
fn forgetting_a_layout_drops_all_that_is_built_on_it_at_the_frames_end() {
    let rig = &Rig::stand_in(bc_config::default());
    let (device, module) = (rig.as_stand_in(), ok(request_module(rig, SHADER)));
    let buffer = uniform_buffer(rig);
    let build = |binding| {
        let layout = ok(request_layout(rig, &[entry::uniform(binding)]));
        let pipeline_layout = ok(request_pipeline_layout(rig, &[layout]));
        let render = ok(Render::new(module, pipeline_layout).request(rig));
        let compute = ok(request_compute(rig, module, |it| it.layout = pipeline_layout));
        [
            layout,
            pipeline_layout,
            render,
            compute,
            ok(request_group(rig, layout, &[bind_buffer(binding, buffer)])),
        ]
    };
    let (forgotten, spared) = (build(0), build(1));
    forget(rig, forgotten[0]);
    assert!(forgotten.iter().all(|&it| device.references(it) > 0), "they were borrowed");
    assert!(build(0).iter().all(|it| !forgotten.contains(it)), "hits stop at once");
    rig.end_frame();
    assert_eq!(forgotten.map(|it| device.is_alive(it)), [false; 5]);
    assert_eq!(build(1), spared);
    assert_eq!(counters(rig, BC_OBJECT_KIND_RENDER_PIPELINE).total_forgotten, 1);
    assert_eq!(counters(rig, BC_OBJECT_KIND_SHADER_MODULE).total_forgotten, 0);
}

#[test]
fn forgetting_a_module_drops_its_pipelines_and_the_groups_of_their_derived_layouts_only() {
    on_every_device(|rig| {
        let (module, entries) =
            (ok(request_module(rig, SHADER)), [bind_buffer(0, uniform_buffer(rig))]);
        let explicit = ok(request_layout(rig, &[entry::uniform(0)]));
        let groups =
            [ptr::null_mut(), ok(request_pipeline_layout(rig, &[explicit]))].map(|layout| {
                let pipeline = ok(request_compute(rig, module, |it| it.layout = layout));
                let layout = ok(unsafe { bc_get_pipeline_group_layout(rig.cache, pipeline, 0) });
                ok(request_group(rig, layout, &entries))
            });
        forget(rig, module);
        assert_eq!(rig.end_frame().live_bind_groups, 1);
        assert_eq!(counters(rig, BC_OBJECT_KIND_COMPUTE_PIPELINE).live, 0);
        assert_eq!(request_group(rig, explicit, &entries), groups[1]);
    });
}

#[test]
fn forgetting_what_the_cache_does_not_hold_touches_nothing() {
    on_every_device(|rig| {
        let sampler = ok(numbered_sampler(rig, 0));
        forget(rig, ptr::without_provenance_mut(0x10));
        assert_refused(
            unsafe { bc_forget(rig.cache, ptr::null_mut()) },
            BC_ERROR_INVALID_ARGUMENT,
            "NULL",
        );
        assert_eq!(numbered_sampler(rig, 0), sampler);
    });
}

#[test]
fn a_kept_object_outlasts_being_forgotten() {
    on_every_device(|rig| {
        let module = ok(request_module(rig, SHADER));
        let kept = ok(unsafe { bc_keep(rig.cache, module) });
        forget(rig, module);
        rig.end_frame();
        rig.end_frame();
        ok(request_compute(rig, module, |_| {}));
        rig.release(kept);
    });
}

#[test]
fn the_built_in_device_frees_what_is_forgotten_and_refuses_its_handle() {
    let rig = &Rig::builtin(bc_config::default());
    let live = || {
        let counted = unsafe { hooks::wgpu_device(rig.cache) }.get_internal_counters().hal;
        counted.compute_pipelines.read()
    };
    let (before, module) = (live(), ok(request_module(rig, SHADER)));
    ok(request_compute(rig, module, |_| {}));
    assert_eq!(live(), before + 1);
    forget(rig, module);
    rig.end_frame();
    assert_eq!(live(), before);
    assert_refused(request_compute(rig, module, |_| {}), BC_ERROR_RELEASED, "shader module");
}

#[test]
fn the_holders_of_a_module_are_its_entry_and_its_pipelines() {
    on_every_device(|rig| {
        let module = ok(request_module(rig, "@compute @workgroup_size(1) fn cs() {}"));
        let pipeline = ok(request_compute(rig, module, |_| {}));
        let expected = [
            format!("the cached shader module {module:p}"),
            format!("the cached compute pipeline {pipeline:p}"),
        ];
        let holders = text(unsafe { bc_get_object_holders(rig.cache, module) });
        assert!(holders.lines().eq(&expected), "{holders}");
    });
}

#[test]
fn an_uncached_pipeline_goes_although_its_layout_was_asked_for() {
    let (rig, link) = (&Rig::stand_in(bc_config::default()), unknown_link());
    let module = ok(request_module(rig, "@compute @workgroup_size(1) fn cs() {}"));
    let pipeline = ok(request_compute(rig, module, |it| it.next_in_chain = &link));
    ok(unsafe { bc_get_pipeline_group_layout(rig.cache, pipeline, 0) });
    rig.end_frame();
    assert!(!rig.as_stand_in().is_alive(pipeline));
}

#[test]
fn forgetting_a_pipeline_leaves_the_groups_of_the_engine_s_own_layout() {
    let rig = &Rig::native(bc_config::default());
    let layout = rig.engine().layout(&[entry::uniform(0)]);
    let module = ok(request_module(rig, "@compute @workgroup_size(1) fn cs() {}"));
    let pipeline_layout = ok(request_pipeline_layout(rig, &[layout]));
    let pipeline = ok(request_compute(rig, module, |it| it.layout = pipeline_layout));
    ok(unsafe { bc_get_pipeline_group_layout(rig.cache, pipeline, 0) });
    ok(request_group(rig, layout, &[bind_buffer(0, uniform_buffer(rig))]));
    forget(rig, pipeline);
    assert_eq!(rig.end_frame().live_bind_groups, 1);
    rig.engine().release(Kind::BindGroupLayout, layout);
}

#[test]
fn a_derived_layout_lasts_with_its_pipeline_whatever_the_budget_of_layouts() {
    let rig = &Rig::stand_in(bc_config { max_layouts: 1, ..Default::default() });
    let pipeline = ok(request_compute(rig, ok(request_module(rig, SHADER)), |_| {}));
    let layouts =
        || [0, 1].map(|it| ok(unsafe { bc_get_pipeline_group_layout(rig.cache, pipeline, it) }));
    let first = layouts();
    (0..3).for_each(|_| _ = rig.end_frame());
    assert_eq!(layouts(), first);
}
