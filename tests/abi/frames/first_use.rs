//! A write from one thread while another submits the first commands that use its target.
//!
//! wgpu zeroes the bytes that no one has written when a submission first uses them. It picks them
//! early in that submission, and puts the writes that have arrived since in front of the zeroing.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use crate::abi::c::*;
use crate::abi::support::*;

const ROUNDS: usize = 150;
const PLACES: usize = 256;

/// Calls `write` for one place after another while `first_use` runs. Returns how many it reached.
fn write_during(first_use: impl FnOnce(), write: impl Fn(usize) + Sync) -> usize {
    let (written, is_over) = (AtomicUsize::new(0), AtomicBool::new(false));
    std::thread::scope(|threads| {
        let writer = threads.spawn(|| {
            for place in (0..PLACES).take_while(|_| !is_over.load(SeqCst)) {
                write(place);
                written.store(place + 1, SeqCst);
            }
        });
        while written.load(SeqCst) == 0 && !writer.is_finished() {
            std::thread::yield_now();
        }
        first_use();
        is_over.store(true, SeqCst);
    });
    written.into_inner()
}

fn assert_no_write_is_lost(rig: &Rig, buffer: bc_resource) {
    let first_use = || drop(rig.read(buffer, 0, 4 * PLACES));
    let count = write_during(first_use, |place| rig.write(buffer, 4 * place as u64, &WHITE));
    assert_eq!(rig.read(buffer, 0, 4 * count), WHITE.repeat(count));
}

#[test]
fn a_new_buffer_keeps_what_is_written_during_its_first_use() {
    on_real_devices(|rig| {
        // Each is zeroed in another way.
        let sizes = [4 * PLACES as u64, 4 * PLACES as u64 + 1, 5 << 20];
        for size in sizes.into_iter().cycle().take(ROUNDS) {
            let buffer = rig.buffer(size, BC_BUFFER_USAGE_VERTEX);
            assert_no_write_is_lost(rig, buffer);
            rig.release(buffer);
            rig.end_frame();
        }
    });
}

#[test]
fn a_new_or_grown_pool_keeps_what_is_written_during_its_first_use() {
    on_real_devices(|rig| {
        for capacity in [4 * PLACES as u64, 4].into_iter().cycle().take(ROUNDS) {
            let pool = rig.pool(BC_BUFFER_USAGE_VERTEX, 4, capacity);
            assert_no_write_is_lost(rig, ok(rig.try_reserve(pool, 4 * PLACES)));
            rig.release(pool);
            rig.end_frame();
        }
    });
}

#[test]
fn a_new_texture_keeps_what_is_written_during_its_first_use() {
    on_real_devices(|rig| {
        let elsewhere = rig.buffer(4, BC_BUFFER_USAGE_VERTEX);
        for round in 0..ROUNDS {
            let texture = rig.blank_texture(1, BC_TEXTURE_USAGE_TEXTURE_BINDING);
            // The texture's one write comes at another moment in each round.
            let turn = 1 + round % 16;
            let write = |place| match place == turn {
                true => {
                    _ = ok(unsafe {
                        bc_write_texture(rig.cache, texture, 0, [255u8; 4].as_ptr().cast(), 4)
                    })
                }
                false => rig.write(elsewhere, 0, &WHITE),
            };
            let count = write_during(|| drop(rig.pixels(texture, 1)), write);
            assert_eq!(rig.pixels(texture, 1), [if count > turn { WHITE } else { [0; 4] }]);
            rig.release(texture);
            rig.end_frame();
        }
    });
}

#[test]
fn a_buffer_too_small_for_a_write_is_made_all_the_same() {
    on_real_devices(|rig| {
        (1..4).for_each(|size| rig.release(rig.buffer(size, BC_BUFFER_USAGE_VERTEX)))
    });
}
