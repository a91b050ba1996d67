//! Explaining the cache.

use std::ffi::{c_char, c_void};

use super::guard::{make, status, text};
use super::opaque::bc_cache;
use crate::base::{Handle, bc_status};
use crate::device::Raw;
use crate::inspect::{self, lines};

/// If `enabled` is not 0, starts recording why lookups miss, for `bc_get_misses` and
/// `bc_get_advice`. Otherwise it stops, and drops the record. It is off at first, and then costs
/// nothing. When on it slows misses, never hits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_explain_misses(cache: *mut bc_cache, enabled: u32) -> bc_status {
    status(cache, |cache| {
        cache.groups.lock().explain_misses(enabled != 0);
        Ok(())
    })
}

/// The last 1,024 misses since `bc_explain_misses`, oldest first, a line each with its reason.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_misses(cache: *const bc_cache) -> *const c_char {
    make(cache, |cache| inspect::recent_misses(&cache.groups.explain()).map(lines).map(text))
}

/// What to change in the engine so that it misses less, a line each, or "" if all is well.
/// Most advice needs `bc_explain_misses` to have been on for a few frames.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_advice(cache: *const bc_cache) -> *const c_char {
    make(cache, |cache| {
        let (bundles, chains) = (cache.bundles.census(), cache.objects.unknown_chains());
        let advice = inspect::advice(&cache.groups.explain(), &bundles, &chains, &cache.settings);
        Ok(text(lines(advice.into_iter().map(|advice| advice.text))))
    })
}

/// Lists the ranges, prefixes, bindings, groups and tables that are built on the handle of a
/// resource, a layout or a prefix, a line each. It is slow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_holders(cache: *const bc_cache, handle: u64) -> *const c_char {
    make(cache, |cache| inspect::holders_of_handle(cache, Handle(handle)).map(lines).map(text))
}

/// Lists all in the cache that keeps a WebGPU object alive, a line each. It gives "" if nothing
/// will once the frames in flight have ended. It is slow. The address is only compared, so the
/// object need not be alive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_object_holders(
    cache: *const bc_cache,
    object: *mut c_void,
) -> *const c_char {
    make(cache, |cache| {
        Ok(text(lines(inspect::holders_of_object(cache, Raw::required(object, "object")?))))
    })
}

/// A snapshot of the cache as JSON, for `python -m bindcache report` or a tool of your own.
/// It is slow, and misses wait for it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_dump_json(cache: *const bc_cache) -> *const c_char {
    make(cache, |cache| Ok(text(inspect::dump_json(cache))))
}
