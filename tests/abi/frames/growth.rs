//! A pool that grows while a pass that is not yet submitted writes to it.

use crate::abi::c::*;
use crate::abi::support::*;

const INCREMENT: &str = "
    @group(0) @binding(0) var<storage, read_write> count: u32;
    @compute @workgroup_size(1) fn cs() { count += 1; }";

fn storage_layout(rig: &Rig, r#type: bc_buffer_binding_type) -> bc_layout {
    let mut storage = entry::uniform(0);
    storage.buffer.r#type = r#type;
    rig.layout(&[storage])
}

/// A full pool with one counter in it, and a kernel that increments that.
struct Counter<'a> {
    rig: &'a Rig,
    pool: bc_buffer_pool,
    count: bc_resource,
    layout: bc_layout,
}

impl<'a> Counter<'a> {
    fn new(rig: &'a Rig) -> Self {
        let pool = rig.pool(BC_BUFFER_USAGE_STORAGE, 256, 256);
        let layout = storage_layout(rig, BC_BUFFER_BINDING_TYPE_STORAGE);
        Self { rig, pool, count: rig.allocate(pool, &[0; 4]), layout }
    }

    fn group(&self) -> WGPUBindGroup {
        self.rig.get(self.layout, &[self.count])
    }

    fn described_group(&self) -> WGPUBindGroup {
        let entry = bc_bind_group_entry {
            buffer: self.rig.object(self.count),
            size: 4,
            ..Default::default()
        };
        let descriptor = bc_bind_group_descriptor {
            layout: unsafe { bc_layout_object(self.rig.cache, self.layout) },
            entry_count: 1,
            entries: &entry,
            ..Default::default()
        };
        ok(unsafe { bc_request_bind_group(self.rig.cache, &descriptor) })
    }

    fn pass(&self) -> bc_pass {
        let Rig { cache, .. } = *self.rig;
        let layout = self.rig.pipeline_layout(&[self.layout]);
        let mut descriptor = bc_compute_pipeline_descriptor { layout, ..Default::default() };
        descriptor.compute.module = self.rig.module(INCREMENT);
        let pass = ok(unsafe { bc_begin_compute_pass(cache) });
        ok(unsafe {
            bc_pass_set_pipeline(cache, pass, bc_get_compute_pipeline(cache, &descriptor))
        });
        pass
    }

    fn try_increment(&self, pass: bc_pass, group: WGPUBindGroup) -> bc_status {
        let cache = self.rig.cache;
        match unsafe { bc_pass_set_bind_group(cache, pass, 0, group, std::ptr::null(), 0) } {
            BC_OK => unsafe { bc_pass_dispatch(cache, pass, 1, 1, 1) },
            failure => failure,
        }
    }

    fn submit(&self, pass: bc_pass) -> u8 {
        ok(unsafe { bc_pass_submit(self.rig.cache, pass) });
        self.rig.read(self.count, 0, 4)[0]
    }
}

#[test]
fn a_pool_does_not_grow_under_an_open_pass_that_writes_to_it() {
    on_real_devices(|rig| {
        for group in [Counter::group, Counter::described_group] {
            let counter = Counter::new(rig);
            let pass = counter.pass();
            ok(counter.try_increment(pass, group(&counter)));
            let refused = rig.try_reserve(counter.pool, 4);
            assert_refused(refused, BC_ERROR_INVALID_STATE, "an open pass writes to it");
            assert_eq!(rig.pool_stats(counter.pool).used, 256);
            assert_eq!(counter.submit(pass), 1);

            ok(rig.try_reserve(counter.pool, 4));
            let pass = counter.pass();
            ok(counter.try_increment(pass, group(&counter)));
            assert_eq!(counter.submit(pass), 2);
        }
    });
}

#[test]
fn a_group_from_before_a_growth_cannot_be_written_through() {
    on_real_devices(|rig| {
        let counter = Counter::new(rig);
        let (pass, stale) = (counter.pass(), counter.group());
        ok(rig.try_reserve(counter.pool, 4));
        let refused = counter.try_increment(pass, stale);
        assert_refused(refused, BC_ERROR_INVALID_STATE, "ask for the group again");
        ok(counter.try_increment(pass, counter.group()));
        assert_eq!(counter.submit(pass), 1);
    });
}

#[test]
fn a_pool_grows_under_a_pass_that_only_reads_it_or_was_discarded() {
    on_real_devices(|rig| {
        let counter = Counter::new(rig);
        let (reading, discarded) = (counter.pass(), counter.pass());
        let read_only = storage_layout(rig, BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE);
        let group = rig.get(read_only, &[counter.count]);
        ok(unsafe { bc_pass_set_bind_group(rig.cache, reading, 0, group, std::ptr::null(), 0) });
        ok(counter.try_increment(discarded, counter.group()));
        rig.release(discarded);
        ok(rig.try_reserve(counter.pool, 4));
        assert_eq!(rig.pool_stats(counter.pool).growths, 1);
    });
}

#[test]
fn a_group_from_before_a_growth_shows_what_was_written_before_its_submit() {
    const SHOW: &str = "
        @group(0) @binding(0) var<storage> count: u32;
        @fragment fn fs() -> @location(0) vec4f { return vec4f(f32(count) / 255); }";
    on_real_devices(|rig| {
        let read_only = storage_layout(rig, BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE);
        let show = |group| {
            let strip = rig.strip(1);
            strip.set_pipeline(rig.pipeline(&format!("{COVER}{SHOW}"), &[read_only]));
            strip.set_group(0, group, &[]);
            strip.paint(0);
            strip
        };
        for (growths, begins_early) in [(1, true), (2, true), (1, false), (2, false)] {
            let counter = Counter::new(rig);
            let stale = rig.get(read_only, &[counter.count]);
            let early = begins_early.then(|| show(stale));
            (0..growths).for_each(|_| _ = ok(rig.try_reserve(counter.pool, 256)));
            assert_eq!(rig.pool_stats(counter.pool).growths, growths);
            let pass = counter.pass();
            ok(counter.try_increment(pass, counter.group()));
            let refused = counter.try_increment(pass, stale);
            assert_refused(refused, BC_ERROR_INVALID_STATE, "would not show what this pass writes");
            assert_eq!(counter.submit(pass), 1);
            assert_eq!(early.unwrap_or_else(|| show(stale)).finish(), [[1; 4]]);
        }
    });
}

#[test]
fn a_kept_group_is_still_known_to_write_after_the_cache_has_dropped_its_own() {
    on_real_devices(|rig| {
        let counter = Counter::new(rig);
        let group = counter.group();
        let kept = ok(unsafe { bc_keep(rig.cache, group.cast()) });
        (0..130).for_each(|_| _ = rig.end_frame());
        assert_eq!(rig.stats().live_bind_groups, 0);
        let pass = counter.pass();
        ok(counter.try_increment(pass, group));
        assert_refused(rig.try_reserve(counter.pool, 4), BC_ERROR_INVALID_STATE, "an open pass");
        assert_eq!(counter.submit(pass), 1);

        ok(rig.try_reserve(counter.pool, 4));
        (0..3).for_each(|_| _ = rig.end_frame());
        let refused = counter.try_increment(counter.pass(), group);
        assert_refused(refused, BC_ERROR_INVALID_STATE, "ask for the group again");
        rig.release(kept);
    });
}

#[test]
fn a_layout_of_the_cache_tells_whether_a_described_group_writes() {
    on_real_devices(|rig| {
        let writing = Counter::new(rig);
        let strip = rig.strip(1);
        strip.set_group(0, writing.described_group(), &[]);
        assert_refused(rig.try_reserve(writing.pool, 4), BC_ERROR_INVALID_STATE, "an open pass");

        let layout = storage_layout(rig, BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE);
        let reading = Counter { layout, ..Counter::new(rig) };
        let (pass, group) = (writing.pass(), reading.described_group());
        ok(unsafe { bc_pass_set_bind_group(rig.cache, pass, 0, group, std::ptr::null(), 0) });
        ok(rig.try_reserve(reading.pool, 4));
    });
}
