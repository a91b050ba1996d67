//! Eviction, the hard limit, and that nothing grows for ever.

use crate::abi::c::*;

use crate::abi::support::*;

fn config(max_bind_groups: u32, max_idle_frames: u32) -> bc_config {
    bc_config { max_bind_groups, max_idle_frames, ..Default::default() }
}

#[test]
fn a_group_goes_after_exactly_the_idle_frames() {
    on_every_device_with(config(0, 3), |rig| {
        let crowd = Crowd::new(rig, 2);
        crowd.frame([0, 1]);
        let frames = [(); 4].map(|()| crowd.frame([1]));
        assert_eq!(
            frames.map(|stats| (stats.live_bind_groups, stats.frame_evicted)),
            [(2, 0), (2, 0), (1, 1), (1, 0)]
        );
        assert_eq!(crowd.frame([0, 1]).frame_created, 1);
    });
}

#[test]
fn the_default_is_120_idle_frames() {
    let rig = Rig::stand_in(bc_config::default());
    Crowd::new(&rig, 1).frame([0]);
    assert_eq!((rig.end_frames(119).live_bind_groups, rig.end_frame().live_bind_groups), (1, 0));
}

#[test]
fn the_budget_evicts_the_oldest_first() {
    on_every_device_with(config(3, 0), |rig| {
        let crowd = Crowd::new(rig, 5);
        for member in [0, 1, 2, 0, 3, 2, 4] {
            crowd.frame([member]);
        }
        let stats = crowd.frame([2, 3, 4]);
        assert_eq!((stats.live_bind_groups, stats.frame_created, stats.total_created), (3, 0, 5));
    });
}

#[test]
fn a_scene_over_the_budget_does_not_thrash_and_goes_when_it_is_over() {
    let rig = Rig::stand_in(config(100, 0));
    let crowd = Crowd::new(&rig, 9000);
    for _ in 0..7 {
        let stats = crowd.frame(0..9000);
        assert_eq!((stats.live_bind_groups, stats.total_created), (9000, 9000));
    }
    assert_eq!(crowd.frame(0..10).live_bind_groups, 100);
    assert_eq!(rig.as_stand_in().live(Kind::BindGroup), 100);
}

#[test]
fn idle_eviction_is_spread_over_frames() {
    let rig = Rig::stand_in(config(0, 1));
    Crowd::new(&rig, 10_000).frame(0..10_000);
    let evicted: Vec<_> = (0..40).map(|_| rig.end_frame().frame_evicted).collect();
    assert_eq!((evicted.iter().max(), evicted.iter().sum()), (Some(&256), 10_000));
}

#[test]
fn a_program_that_ends_no_frame_meets_the_hard_limit() {
    on_every_device_with(bc_config { bind_group_limit: 10, ..Default::default() }, |rig| {
        let crowd = Crowd::new(rig, 11);
        let groups: Vec<_> = (0..10).map(|member| crowd.get(member)).collect();
        assert_refused(crowd.try_get(10), BC_ERROR_LIMIT, "call bc_end_frame");
        rig.release(crowd.ranges[0]);
        assert_refused(crowd.try_get(10), BC_ERROR_LIMIT, "limit of 10");
        assert_eq!(crowd.get(9), groups[9]);
        rig.end_frame();
        crowd.get(10);
    });
}

#[test]
fn the_default_hard_limit_comes_before_the_software_driver_gives_way() {
    let rig = Rig::noop(bc_config::default());
    let crowd = Crowd::new(&rig, 60_001);
    assert_eq!((0..).find(|&member| crowd.try_get(member).is_null()), Some(60_000));
    assert_fails(BC_ERROR_LIMIT, "bind_group_limit");
}

fn exhaustible() -> Rig {
    Rig::on_stand_in(
        StandIn::with(|device| device.max_live_groups = Some(2048)),
        bc_config::default(),
    )
}

#[test]
fn an_exhausted_driver_gets_idle_groups_back_but_none_that_is_borrowed() {
    let rig = exhaustible();
    let crowd = Crowd::new(&rig, 4096);
    crowd.frame(0..2048);
    let borrowed: Vec<_> = (0..48).chain(2048..4048).map(|member| crowd.get(member)).collect();
    assert_refused(crowd.try_get(4048), BC_ERROR_OUT_OF_MEMORY, "binding 0");
    assert!(borrowed.iter().all(|&group| rig.as_stand_in().references(group) == 1));
    rig.end_frame();
    crowd.get(4048);
}

#[test]
fn with_another_thread_looking_up_only_its_groups_stay() {
    let rig = exhaustible();
    let crowd = Crowd::new(&rig, 4096);
    crowd.frame(0..2048);
    let theirs = std::thread::scope(|scope| scope.spawn(|| crowd.get(0).addr()).join().unwrap());
    (2048..4095).for_each(|member| _ = crowd.get(member));
    assert_refused(crowd.try_get(4095), BC_ERROR_OUT_OF_MEMORY, "");
    assert_eq!(crowd.get(0).addr(), theirs);
}

#[test]
fn ranges_dealt_to_draws_in_a_new_order_each_frame_level_off() {
    let rig = Rig::noop(config(8000, 0));
    let (material, crowd) = (Material::new(&rig), Crowd::new(&rig, 5000));
    let textures: Vec<_> = (0..251).map(|_| rig.texture(RED)).collect();
    let frame = |frame: usize| {
        for draw in 0..5000 {
            let range = crowd.ranges[(draw + frame * 37) % 5000];
            rig.get(material.layout, &[range, textures[draw % 251], material.sampler]);
        }
        rig.end_frame()
    };
    let frames: Vec<_> = (0..16).map(frame).collect();
    assert!(
        frames[2..]
            .iter()
            .all(|stats| stats.live_bind_groups == 8000 && stats.frame_created > 4000)
    );
    assert!(frames[15].memory_bytes < frames[6].memory_bytes * 21 / 20);
}

#[test]
fn thousands_of_frames_of_churn_leave_nothing_behind() {
    let rig = Rig::stand_in(config(0, 2));
    let (device, material) = (rig.as_stand_in(), Material::new(&rig));
    let churn = |frames| {
        for frame in 0..frames {
            let (texture, tints) =
                (rig.engine_texture_view(), rig.engine_buffer(512, BC_BUFFER_USAGE_UNIFORM));
            let prefix = rig.prefix(material.layout, &[rig.range(tints, 256, 16)]);
            let binding = rig.binding(prefix, &[texture, material.sampler]);
            rig.group_of(binding);
            material.group(texture);
            rig.label(texture, "passing");
            rig.end_frames(1 + frame % 4);
            [texture, binding, tints].into_iter().for_each(|handle| rig.release(handle));
        }
        let stats = rig.end_frames(2);
        let objects =
            [Kind::BindGroup, Kind::Buffer, Kind::TextureView].map(|kind| device.live(kind));
        (stats.live_bind_groups, stats.live_handles, stats.memory_bytes, objects)
    };
    let warm = churn(200);
    assert_eq!((warm.0, warm.1, warm.3), (0, 3, [0, 1, 0]));
    assert_eq!(churn(2000), warm);
}
