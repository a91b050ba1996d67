//! The engine's callbacks, which a device runs inside our submissions, call the cache.
//! `tests/frames/callbacks.c` does the same with the real callbacks of wgpu-native and Dawn.

use std::thread;

use crate::abi::c::*;
use crate::abi::support::stand_in::with_callback;
use crate::abi::support::*;

const VERTEX: bc_buffer_usage = BC_BUFFER_USAGE_VERTEX;

/// Takes every lock that the cache has.
fn call_everything(rig: &Rig, pool: bc_buffer_pool) {
    let mesh = rig.allocate(pool, &[7; 4096]);
    rig.upload(mesh, 0, &[8; 4]);
    rig.write(mesh, 4, &[9; 4]);
    assert_eq!(rig.read(mesh, 0, 12), [[8; 4], [9; 4], [7; 4]].concat());
    rig.release(mesh);
    Crowd::new(rig, 1).get(0);
    ok(unsafe { bc_pass_submit(rig.cache, bc_begin_compute_pass(rig.cache)) });
    ok(rig.try_flush());
    text(unsafe { bc_dump_json(rig.cache) });
}

#[test]
fn a_callback_may_call_anything_inside_each_call_that_submits() {
    let submitting: [fn(&Rig, bc_buffer_pool, bc_resource); 7] = [
        |rig, pool, _| _ = rig.allocate(pool, &[2; 1024]),
        |rig, _, buffer| (0..3).for_each(|_| rig.upload(buffer, 0, &[2; 4096])),
        |rig, _, buffer| rig.write(buffer, 0, &[2; 8192]),
        |rig, _, buffer| _ = rig.read(buffer, 0, 4),
        |rig, _, _| _ = ok(unsafe { bc_pass_submit(rig.cache, bc_begin_compute_pass(rig.cache)) }),
        |rig, _, buffer| _ = (rig.upload(buffer, 0, &[2; 7200]), ok(rig.try_flush())),
        |rig, _, buffer| _ = (rig.upload(buffer, 0, &[2; 6000]), rig.end_frame()),
    ];
    for (number, call) in submitting.into_iter().enumerate() {
        let rig = Rig::stand_in(bc_config { max_staging_bytes: 8192, ..Default::default() });
        let (pool, buffer) = (rig.pool(VERTEX, 4, 64), rig.buffer(8192, VERTEX));
        let first = rig.allocate(pool, &[1; 64]);
        let has_run = with_callback(|| call_everything(&rig, pool), || call(&rig, pool, buffer)).1;
        assert!(has_run, "call {number} did not submit");
        assert_eq!(rig.read(first, 0, 64), [1; 64]);
    }
}

#[test]
fn another_thread_may_call_anything_while_a_growth_is_being_submitted() {
    let rig = Rig::stand_in(bc_config::default());
    let pool = rig.pool(VERTEX, 4, 64);
    let first = rig.allocate(pool, &[1; 64]);
    let meanwhile = || {
        rig.write(first, 0, &[3; 4]);
        call_everything(&rig, pool);
        rig.upload(first, 4, &[4; 4]);
        rig.end_frame();
    };
    let wait_for_other_thread = || thread::scope(|scope| _ = scope.spawn(meanwhile));
    let (second, has_run) = with_callback(wait_for_other_thread, || rig.allocate(pool, &[2; 64]));
    assert!(has_run);
    assert_eq!(rig.read(first, 0, 12), [[3; 4], [4; 4], [1; 4]].concat());
    assert_eq!(rig.read(second, 0, 64), [2; 64]);
}

#[test]
fn a_write_between_a_growths_copy_and_its_switch_reaches_the_new_buffer() {
    let rig = Rig::stand_in(bc_config::default());
    let pool = rig.pool(VERTEX, 4, 8);
    let first = rig.allocate(pool, &[1; 8]);
    let write = || (rig.write(first, 0, &[3; 4]), rig.upload(first, 4, &[4; 4])).0;
    assert!(with_callback(write, || rig.allocate(pool, &[2; 8])).1);
    assert_eq!(rig.read(rig.pool_buffer(pool), 0, 16), [[3; 4], [4; 4], [2; 4], [2; 4]].concat());
    rig.end_frame();
    assert_eq!(rig.as_stand_in().live(Kind::Buffer), 1);
}

#[test]
fn a_pool_that_is_released_while_it_grows_leaves_nothing() {
    let rig = Rig::stand_in(bc_config::default());
    let pool = rig.pool(VERTEX, 4, 8);
    let (refused, _) = with_callback(|| rig.release(pool), || rig.try_reserve(pool, 64));
    assert_refused(refused, BC_ERROR_RELEASED, "buffer pool");
    rig.end_frame();
    assert_eq!(rig.as_stand_in().live(Kind::Buffer), 0);
}
