//! The counters.

use std::sync::atomic::Ordering::Relaxed;

use super::guard::status;
use super::opaque::bc_cache;
use super::pointers::{growing, write_growing};
use crate::base::bc_status;

/// A cache's counters. Those that begin with `frame_` describe the last finished frame.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct bc_cache_stats {
    /// `sizeof(bc_cache_stats)`.
    pub size: u32,
    /// The groups that lookups can find now. If it only grows, resources are made anew each frame.
    pub live_bind_groups: u64,
    /// The groups made in the cache's whole life.
    pub total_created: u64,
    /// The groups made. In a steady scene it is 0; if it is not, `bc_explain_misses` tells why.
    pub frame_created: u64,
    /// The requests for a group that were answered, whether by a hit or by making it.
    pub frame_lookups: u64,
    /// The lookups that made no group.
    pub frame_hits: u64,
    /// The hits that a retained binding answered without a search.
    pub frame_fast_hits: u64,
    /// The groups evicted. If as many are made again, raise `max_idle_frames` or `max_bind_groups`.
    pub frame_evicted: u64,
    /// The groups that went because something in them was released, replaced or forgotten.
    pub frame_invalidated: u64,
    /// Hits divided by lookups, or 0 if there were none.
    pub frame_hit_rate: f64,
    /// The bind group set calls that passes made.
    pub frame_set_calls: u64,
    /// The bind group set calls that passes skipped as redundant. Sorting draws raises it.
    pub frame_set_calls_skipped: u64,
    /// The number of finished frames. The frame in progress is this plus 1.
    pub frames_ended: u64,
    /// The live resources, layouts, prefixes, bindings and kept objects. If it only grows, the
    /// engine does not release them.
    pub live_handles: u64,
    /// About how much host memory the cache's own tables take, without the device's objects.
    pub memory_bytes: u64,
    /// The device errors that other threads caused and that the cache caught in an error scope of
    /// its own. Each went to the log callback.
    pub foreign_errors: u64,
    /// The groups that were made but not cached, because their descriptor had an unknown chain.
    pub total_uncached: u64,
    /// The lookups in the cache's whole life, including those of the frame in progress.
    pub total_lookups: u64,
    /// Those of them that made no group.
    pub total_hits: u64,
    /// The buffers, views and samplers that have no handle, but that the cache holds because a
    /// descriptor named them. They stay alive even if you have released them; `bc_trim` drops them.
    pub objects_held_by_keys: u64,
    /// The size of the buffers among them. WebGPU cannot tell the size of a view's texture.
    pub buffer_bytes_held_by_keys: u64,
    /// The chunks of bundles that were executed without being recorded again.
    pub frame_chunks_replayed: u64,
    /// The chunks of bundles that were recorded. If it stays high, `bc_get_advice` tells why.
    pub frame_chunks_recorded: u64,
    /// The draws that passes were asked for, alone or as rows of a list. Bundles do not count.
    pub frame_draws_asked: u64,
    /// The draws that reached the device. It is lower than `frame_draws_asked` when
    /// `bc_pass_draw_objects` merges rows, which sorting by material and mesh helps.
    pub frame_draws_issued: u64,
}

growing!(bc_cache_stats, live_bind_groups, padded);

/// Reads the counters into `stats`, whose `size` must be set. It is cheap enough for every frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_stats(cache: *const bc_cache, stats: *mut bc_cache_stats) -> bc_status {
    status(cache, |cache| {
        let calls = cache.passes.calls();
        let programs_memory = cache.programs.read().memory();
        let (chunks, bundles_memory) = (cache.bundles.counts(), cache.bundles.memory());
        let groups = cache.groups.lock();
        let (counters, frame) = (groups.counters(), groups.counters().last);
        let total_lookups = groups.total_lookups();
        let current = bc_cache_stats {
            size: 0,
            live_bind_groups: counters.live as u64,
            total_created: counters.total_created,
            frame_created: frame.created,
            frame_lookups: frame.lookups,
            frame_hits: frame.hits(),
            frame_fast_hits: frame.fast_hits,
            frame_evicted: frame.evicted,
            frame_invalidated: frame.invalidated,
            frame_hit_rate: frame.hit_rate(),
            frame_set_calls: calls.sets_made,
            frame_set_calls_skipped: calls.sets_skipped,
            frames_ended: counters.frames_ended,
            live_handles: groups.handle_count() as u64,
            memory_bytes: (programs_memory
                + bundles_memory
                + groups.memory()
                + cache.objects.memory()
                + cache.device.memory()) as u64,
            foreign_errors: cache.device.foreign_errors(),
            total_uncached: cache.uncached_groups.load(Relaxed),
            total_lookups,
            total_hits: total_lookups.saturating_sub(counters.total_created),
            objects_held_by_keys: counters.held_by_keys.objects,
            buffer_bytes_held_by_keys: counters.held_by_keys.buffer_bytes,
            frame_chunks_replayed: chunks.replayed,
            frame_chunks_recorded: chunks.recorded,
            frame_draws_asked: calls.draws_issued + calls.draws_merged,
            frame_draws_issued: calls.draws_issued,
        };
        write_growing(stats, current)
    })
}
