//! What the library asks of the allocator, counted for each thread.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use crate::abi::c::*;

use crate::abi::support::*;

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

thread_local!(static LARGEST: Cell<usize> = const { Cell::new(usize::MAX) });

unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        if layout.size() > LARGEST.get() {
            return std::ptr::null_mut();
        }
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

pub fn without_memory_above<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    LARGEST.set(bytes);
    let result = work();
    LARGEST.set(usize::MAX);
    result
}

pub fn allocations_in(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

#[test]
fn no_kind_of_hit_allocates_even_on_a_new_thread() {
    let rig = Rig::stand_in(bc_config::default());
    let (crowd, sampler, texture) = (Crowd::new(&rig, 500), rig.sampler(), rig.texture(RED));
    let long = rig.layout(&(0..12).map(entry::sampler).collect::<Vec<_>>());
    let (binding, batch) = (
        rig.binding(long, &[sampler; 12]),
        ok(unsafe { bc_create_texture_batch_layout(rig.cache, 4) }),
    );
    let hits = || unsafe {
        (0..500).for_each(|member| _ = crowd.get(member));
        let mut out = [std::ptr::null_mut(); 500];
        ok(bc_get_bind_groups(
            rig.cache,
            crowd.layout,
            crowd.ranges.as_ptr(),
            1,
            500,
            out.as_mut_ptr(),
        ));
        rig.get(long, &[sampler; 12]);
        rig.get(rig.prefix(long, &[sampler; 11]), &[sampler]);
        rig.group_of(binding);
        ok(bc_get_texture_batch(rig.cache, batch, [texture, sampler].as_ptr(), 1));

        let (layout, sampler) = (bc_layout_object(rig.cache, long), rig.object(sampler));
        let entries: [_; 12] = std::array::from_fn(|i| bc_bind_group_entry {
            binding: 11 - i as u32,
            sampler,
            ..Default::default()
        });
        let descriptor = bc_bind_group_descriptor {
            layout,
            entry_count: 12,
            entries: entries.as_ptr(),
            ..Default::default()
        };
        ok(bc_request_bind_group(rig.cache, &descriptor));
    };
    assert!(allocations_in(hits) > 0, "misses allocate, and are counted");
    for _ in 0..4 {
        rig.end_frame();
        assert_eq!(allocations_in(hits), 0);
        std::thread::scope(|scope| _ = scope.spawn(|| assert_eq!(allocations_in(hits), 0)));
    }
}
