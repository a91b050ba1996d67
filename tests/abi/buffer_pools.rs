//! Buffer pools: allocation, growth and limits.

use std::thread;

use crate::abi::c::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::abi::support::stand_in::{ErrorType, Fault};
use crate::abi::support::*;

const VERTEX: bc_buffer_usage = BC_BUFFER_USAGE_VERTEX;
const UNIFORM: bc_buffer_usage = BC_BUFFER_USAGE_UNIFORM;

/// Allocations, capacity, used, largest free range and growths.
fn counters(rig: &Rig, pool: bc_buffer_pool) -> [u64; 5] {
    let stats = rig.pool_stats(pool);
    [stats.allocations.into(), stats.capacity, stats.used, stats.largest_free, stats.growths]
}

#[test]
fn a_default_pool_has_32_mib_and_aligns_allocations_for_binding() {
    let rig = Rig::stand_in(bc_config::default());
    let pool = ok(unsafe { bc_create_buffer_pool(rig.cache, std::ptr::null()) });
    assert_eq!([(); 2].map(|()| rig.offset_of(rig.allocate(pool, &[1; 4]))), [0, 256]);
    assert_eq!(counters(&rig, pool), [2, 32 << 20, 512, (32 << 20) - 512, 0]);
}

#[test]
fn an_alignment_may_be_a_vertex_stride() {
    on_every_device(|rig| {
        let pool = rig.pool(VERTEX, 20, 64);
        let offsets = [40, 4, 60, 20].map(|size| rig.offset_of(ok(rig.try_reserve(pool, size))));
        assert_eq!(offsets, [0, 40, 60, 120]);
    });
}

#[test]
fn freed_space_is_reused_only_after_the_frame_ends() {
    on_every_device(|rig| {
        let pool = rig.pool(VERTEX, 4, 4096);
        let [first, _] = [(); 2].map(|()| ok(rig.try_reserve(pool, 1000)));
        rig.release(first);
        assert_refused(rig.try_release(first), BC_ERROR_RELEASED, "pool allocation");
        assert_eq!(rig.offset_of(ok(rig.try_reserve(pool, 1000))), 2048);
        rig.end_frame();
        assert_eq!(counters(rig, pool), [2, 4096, 2048, 1024, 0]);
        assert_eq!(rig.offset_of(ok(rig.try_reserve(pool, 1000))), 0);
    });
}

#[test]
fn free_space_joins_across_a_growth() {
    let rig = Rig::stand_in(bc_config::default());
    let pool = rig.pool(VERTEX, 4, 1024);
    [(); 2].map(|()| ok(rig.try_reserve(pool, 1024))).into_iter().for_each(|it| rig.release(it));
    rig.end_frame();
    ok(rig.try_reserve(pool, 2048));
    assert_eq!(counters(&rig, pool), [1, 2048, 2048, 0, 1]);
}

#[test]
fn thousands_of_allocations_among_holes_never_overlap_and_all_come_back() {
    let rig = Rig::stand_in(bc_config::default());
    let (pool, mut live) = (rig.pool(VERTEX, 4, 1024), Vec::new());
    let data = |i: usize| (i as u32).to_le_bytes().repeat(1 + i % 23);
    for i in 0..9000 {
        live.push((i, rig.allocate(pool, &data(i))));
        if i % 3 == 2 {
            rig.release(live.swap_remove(i * 7 % live.len()).1);
        }
        if i % 100 == 0 {
            rig.end_frame();
        }
    }
    for (i, allocation) in live {
        assert_eq!(rig.read(allocation, 0, data(i).len()), data(i));
        rig.release(allocation);
    }
    rig.end_frame();
    let [allocations, capacity, used, largest_free, growths] = counters(&rig, pool);
    assert_eq!([allocations, used, largest_free], [0, 0, capacity]);
    ok(rig.try_reserve(pool, capacity as usize));
    assert_eq!(rig.pool_stats(pool).growths, growths);
}

#[test]
fn growth_keeps_offsets_and_bytes_and_groups_use_the_new_buffer() {
    on_real_devices(|rig| {
        let (material, white) = (Material::new(rig), rig.texture(WHITE));
        let group = |tint| rig.get(material.layout, &[tint, white, material.sampler]);
        let pool = rig.pool(UNIFORM, 256, 512);
        let [kept, rewritten] = [RED, RED].map(|color| rig.allocate(pool, &floats(color)));
        let (old_group, old_buffer) = (group(kept), rig.object(kept));

        let added = rig.allocate(pool, &floats(BLUE));
        rig.upload(rewritten, 0, &floats(GREEN));
        let all = [kept, rewritten, added];
        assert_eq!(all.map(|it| rig.offset_of(it)), [0, 256, 512]);
        assert!(group(kept) != old_group && rig.object(kept) != old_buffer);
        for _frame in 0..2 {
            assert_eq!(material.shows(&all.map(group)), [RED, GREEN, BLUE]);
            rig.end_frame();
        }
    });
}

#[test]
fn draws_encoded_before_a_growth_see_the_writes_made_before_and_after_it() {
    on_real_devices(|rig| {
        let (material, white) = (Material::new(rig), rig.texture(WHITE));
        let (pool, strip) = (rig.pool(UNIFORM, 256, 768), rig.strip(9));
        let tints = [(); 3].map(|()| rig.allocate(pool, &floats(RED)));
        strip.set_pipeline(material.pipeline());
        for buffer in 0..3 {
            for (i, tint) in tints.into_iter().enumerate() {
                strip.set_group(0, rig.get(material.layout, &[tint, white, material.sampler]), &[]);
                strip.paint(3 * buffer + i);
            }
            ok(rig.try_reserve(pool, rig.pool_stats(pool).capacity as usize));
        }
        assert_eq!(rig.pool_stats(pool).growths, 3);
        rig.write(tints[1], 0, &floats(GREEN));
        rig.upload(tints[2], 0, &floats(BLUE));
        assert_eq!(strip.finish(), [RED, GREEN, BLUE].repeat(3));
    });
}

#[test]
fn growth_does_not_overwrite_what_the_engine_writes_after_it() {
    let rig = Rig::native(bc_config::default());
    let pool = rig.pool(VERTEX, 4, 8);
    let first = rig.allocate(pool, &[1; 8]);
    rig.allocate(pool, &[2; 8]);
    let (engine, data) = (rig.engine(), [3_u8; 4]);
    unsafe {
        let queue = wgpu!(engine, wgpuDeviceGetQueue(engine.device) -> Ptr);
        wgpu!(engine, wgpuQueueWriteBuffer(queue, rig.object(first), 0_u64, &data, 4_usize));
        engine.release(Kind::Queue, queue);
    }
    assert_eq!(rig.read(rig.pool_buffer(pool), 0, 16), [[3; 4], [1; 4], [2; 4], [2; 4]].concat());
}

#[test]
fn the_whole_pool_binds_as_one_storage_buffer_and_follows_growth() {
    on_real_devices(|rig| {
        let mut storage = entry::uniform(0);
        storage.buffer.r#type = BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE;
        let (layout, pool) = (rig.layout(&[storage]), rig.pool(BC_BUFFER_USAGE_STORAGE, 16, 16));
        let wgsl = "
            @group(0) @binding(0) var<storage> colors: array<vec4f>;
            @fragment fn fs(@builtin(position) at: vec4f) -> @location(0) vec4f {
                return colors[u32(at.x)];
            }";
        let (whole, colors) = (rig.pool_buffer(pool), [RED, GREEN, BLUE]);
        for (i, color) in colors.into_iter().enumerate() {
            rig.allocate(pool, &floats(color));
            let strip = rig.strip(i + 1);
            strip.set_pipeline(rig.pipeline(&format!("{COVER}{wgsl}"), &[layout]));
            strip.set_group(0, rig.get(layout, &[whole]), &[]);
            (0..=i).for_each(|pixel| strip.paint(pixel));
            assert_eq!(strip.finish(), colors[..=i]);
        }
        assert_refused(rig.try_release(whole), BC_ERROR_INVALID_STATE, "managed by the cache");
    });
}

#[test]
fn an_outgrown_buffer_and_a_released_pool_go_at_the_frames_end() {
    let rig = Rig::stand_in(bc_config::default());
    let (device, pool) = (rig.as_stand_in(), rig.pool(VERTEX, 4, 4));
    let allocations = [(); 3].map(|()| rig.allocate(pool, &[1; 4]));
    assert_eq!(device.live(Kind::Buffer), 3);
    rig.end_frame();
    assert_eq!(device.live(Kind::Buffer), 1);
    rig.upload(allocations[0], 0, &[2; 4]);
    rig.release(pool);
    assert_refused(rig.try_release(allocations[0]), BC_ERROR_RELEASED, "pool allocation");
    assert_refused(rig.try_reserve(pool, 4), BC_ERROR_RELEASED, "buffer pool");
    rig.end_frame();
    assert_eq!(device.live(Kind::Buffer), 0);
}

#[test]
fn a_request_past_a_device_limit_is_refused_and_changes_nothing() {
    let native = Native::with(|_, limits, _| {
        (limits.max_storage_buffer_binding_size, limits.max_buffer_size) = (1 << 20, 2 << 20);
        limits.max_uniform_buffer_binding_size = 1 << 14;
    });
    let rig = Rig::on_native(native, bc_config::default());
    for (usage, max, name) in [
        (BC_BUFFER_USAGE_STORAGE, 1 << 20, "maxStorageBufferBindingSize"),
        (UNIFORM, 1 << 14, "maxUniformBufferBindingSize"),
        (VERTEX, 2 << 20, "maxBufferSize"),
    ] {
        let pool = rig.pool(usage, 0, 1024);
        assert_refused(rig.try_reserve(pool, max + 8), BC_ERROR_LIMIT, name);
        assert_refused(rig.try_reserve(pool, usize::MAX - 3), BC_ERROR_LIMIT, name);
        assert_eq!(counters(&rig, pool), [0, 1024, 0, 1024, 0]);
        assert_eq!(rig.offset_of(ok(rig.try_reserve(pool, max))), 0);
    }
}

#[test]
fn a_pool_grows_to_its_max_capacity_and_no_further() {
    on_every_device(|rig| {
        let config = bc_pool_config { alignment: 4, capacity: 64, ..Default::default() };
        let pool = ok(rig.try_pool(bc_pool_config { max_capacity: 96, ..config }));
        rig.label(pool, "meshes");
        rig.allocate(pool, &[1; 64]);
        let text = "\"meshes\": no free range fits, and a capacity of 100 bytes is over the pool's";
        assert_refused(rig.try_reserve(pool, 36), BC_ERROR_LIMIT, text);
        assert_eq!(rig.offset_of(ok(rig.try_reserve(pool, 32))), 64);
        assert_eq!(counters(rig, pool), [2, 96, 96, 0, 1]);
    });
}

#[test]
fn a_growth_that_the_device_refuses_leaves_the_pool_as_it_was() {
    let rig = Rig::stand_in(bc_config::default());
    let pool = rig.pool(VERTEX, 4, 8);
    let first = rig.allocate(pool, &[1; 8]);
    let fault = Fault { after: 0, lasting: true, error: ErrorType::OutOfMemory };
    rig.as_stand_in().set(|device| device.fault = Some(fault));
    assert_refused(rig.try_reserve(pool, 8), BC_ERROR_OUT_OF_MEMORY, Fault::MESSAGE);
    rig.as_stand_in().set(|device| device.fault = None);
    assert_eq!(counters(&rig, pool), [1, 8, 8, 0, 0]);
    assert_eq!(rig.offset_of(rig.allocate(pool, &[2; 8])), 8);
    assert_eq!(rig.read(first, 0, 8), [1; 8]);
}

#[test]
fn bad_sizes_and_configs_are_refused() {
    on_every_device(|rig| {
        let invalid = |made: u64, text| assert_refused(made, BC_ERROR_INVALID_ARGUMENT, text);
        let none = bc_pool_config::default();
        invalid(rig.try_pool(bc_pool_config { alignment: 6, ..none }), "multiple of 4, got 6");
        invalid(rig.try_pool(bc_pool_config { capacity: 10, ..none }), "multiple of 4, got 10");
        invalid(rig.try_pool(bc_pool_config { usage: BC_BUFFER_USAGE_MAP_READ, ..none }), "mapped");
        invalid(rig.try_pool(bc_pool_config { usage: 1 << 40, ..none }), "buffer usage");
        let huge = bc_pool_config { capacity: 1 << 60, ..none };
        assert_refused(rig.try_pool(huge), BC_ERROR_LIMIT, "a capacity of");

        let pool = rig.pool(VERTEX, 4, 16);
        invalid(rig.try_reserve(pool, 0), "cannot be 0");
        invalid(rig.try_reserve(pool, 6), "multiple of 4, got 6");
        let [first, second] = [1, 2].map(|value| rig.allocate(pool, &[value; 8]));
        let past_the_end = rig.try_upload(first, 4, &[3; 8]);
        assert_refused(past_the_end, BC_ERROR_INVALID_ARGUMENT, "past the end, at 8");
        assert_eq!(rig.read(second, 0, 8), [2; 8]);
        assert_eq!(counters(rig, pool), [2, 16, 16, 0, 0]);
    });
}

#[test]
fn loaders_allocate_upload_and_release_while_frames_end() {
    on_every_device_with(bc_config { max_staging_bytes: 1 << 14, ..Default::default() }, |rig| {
        let pool = rig.pool(VERTEX, 4, 64);
        let load = |loader: u8| {
            let meshes = (0..1000_u16).map(|i| {
                let data = [loader, 1, i as u8, (i >> 8) as u8].repeat(1 + usize::from(i) % 20);
                rig.release(rig.allocate(pool, &[0xff; 24]));
                let mesh = rig.allocate(pool, &vec![0xee; data.len()]);
                rig.upload(mesh, 0, &data);
                (mesh, data)
            });
            meshes.collect::<Vec<_>>()
        };
        let meshes = thread::scope(|scope| {
            let loaders = [1, 2, 3].map(|loader| scope.spawn(move || load(loader)));
            while !loaders.iter().all(|loader| loader.is_finished()) {
                rig.end_frame();
                thread::yield_now();
            }
            loaders.map(|loader| loader.join().unwrap()).concat()
        });
        let bytes = rig.read(rig.pool_buffer(pool), 0, rig.pool_stats(pool).capacity as usize);
        for (mesh, data) in meshes {
            assert_eq!(bytes[rig.offset_of(mesh) as usize..][..data.len()], data);
        }
    });
}

/// Sizes and offsets count words, and `which` picks among the live allocations.
#[derive(Clone, Debug)]
enum Step {
    Allocate { words: usize },
    Write { which: usize, at: usize, words: usize, is_direct: bool },
    Release { which: usize },
    Flush,
    EndFrame,
}

fn step() -> impl Strategy<Value = Step> {
    let write = (0..64_usize, 0..80_usize, 1..80_usize, proptest::bool::weighted(0.2));
    prop_oneof![
        6 => (1..80_usize).prop_map(|words| Step::Allocate { words }),
        6 => write.prop_map(|(which, at, words, is_direct)| Step::Write { which, at, words, is_direct }),
        3 => (0..64_usize).prop_map(|which| Step::Release { which }),
        1 => Just(Step::Flush),
        1 => Just(Step::EndFrame),
    ]
}

/// Runs the steps on a pool and on an array, where a byte that no allocation owns is `None`.
fn follow_the_model(rig: &Rig, alignment: u32, steps: &[Step]) {
    let pool = rig.pool(VERTEX, alignment, 64);
    let (mut model, mut live, mut resting) = (Vec::<Option<u8>>::new(), Vec::new(), Vec::new());
    let compare = |model: &[Option<u8>]| {
        let bytes = rig.read(rig.pool_buffer(pool), 0, model.len().max(4));
        let wrong = bytes.iter().zip(model).position(|(&byte, it)| it.is_some_and(|it| it != byte));
        assert_eq!(wrong, None, "the pool differs from the model at this offset");
    };
    for (value, step) in (1..).zip(steps) {
        match *step {
            Step::Allocate { words } => {
                let allocation = rig.allocate(pool, &vec![value; 4 * words]);
                let start = rig.offset_of(allocation) as usize;
                let bytes = start..start + 4 * words;
                model.resize(model.len().max(bytes.end), None);
                assert_eq!(start % alignment as usize, 0);
                assert!(model[bytes.clone()].iter().all(Option::is_none), "{bytes:?} are taken");
                model[bytes.clone()].fill(Some(value));
                live.push((allocation, bytes));
            }
            Step::Write { which, at, words, is_direct } if !live.is_empty() => {
                let (allocation, bytes) = &live[which % live.len()];
                let at = 4 * at % bytes.len();
                let data = vec![value; (4 * words).min(bytes.len() - at)];
                let write = if is_direct { Rig::write } else { Rig::upload };
                write(rig, *allocation, at as u64, &data);
                model[bytes.start + at..][..data.len()].fill(Some(value));
            }
            Step::Release { which } if !live.is_empty() => {
                let (allocation, bytes) = live.swap_remove(which % live.len());
                rig.release(allocation);
                resting.push(bytes);
            }
            Step::EndFrame => {
                compare(&model);
                rig.end_frame();
                resting.drain(..).for_each(|bytes| model[bytes].fill(None));
            }
            _ => _ = ok(rig.try_flush()),
        }
    }
    compare(&model);
    assert_eq!(rig.pool_stats(pool).allocations as usize, live.len());
    rig.release(pool);
}

#[test]
fn a_pool_holds_what_a_byte_array_would() {
    on_every_device_with(bc_config { max_staging_bytes: 2048, ..Default::default() }, |rig| {
        let (rng_seed, failure_persistence) = (RngSeed::Fixed(6), None);
        let config = Config { cases: 40, rng_seed, failure_persistence, ..Config::default() };
        let alignments = proptest::sample::select(vec![4_u32, 12, 256]);
        proptest!(config, |(alignment in alignments, steps in prop::collection::vec(step(), 1..200))| {
            follow_the_model(rig, alignment, &steps);
        });
    });
}
