//! Lookups. A hit cannot fail or panic, so it is tried before the guard and pays nothing for it.

use super::guard::{make, status};
use super::opaque::bc_cache;
use super::pointers::{MAX_ROWS, handles, handles_if_valid, output_array, required};
use super::resources::{bc_layout, bc_resource};
use crate::base::{Handle, Result, bc_status, ensure};
use crate::device::Raw;
use crate::groups::{End, Guess, Lane, MAX_BINDINGS, Reader, Start, group_key};
use crate::webgpu::*;

const RESOURCES: &str = "the array of resources";

/// The bind group of a layout (or prefix) and these resources, one for each binding, in ascending
/// order of binding number. If the cache does not have the group (a miss), it makes it.
///
/// Call this for every draw. A hit takes no lock and allocates nothing.
///
/// Array: `resources[count]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_bind_group(
    cache: *mut bc_cache,
    layout: bc_layout,
    resources: *const bc_resource,
    count: usize,
) -> WGPUBindGroup {
    // The commonest lengths get code of their own. Each step ends by jumping to the next, so the
    // first, which answers nearly every call, saves no registers for the others.
    match count {
        3 => guess::<3>(cache, layout, resources),
        _ => guess_other(cache, layout, resources, count),
    }
}

#[inline(never)]
unsafe extern "C" fn guess_other(
    cache: *const bc_cache,
    layout: bc_layout,
    resources: *const bc_resource,
    count: usize,
) -> WGPUBindGroup {
    match count {
        1 => guess::<1>(cache, layout, resources),
        2 => guess::<2>(cache, layout, resources),
        4 => guess::<4>(cache, layout, resources),
        _ => find(cache, layout, resources, count),
    }
}

#[inline(always)]
unsafe fn guess<const COUNT: usize>(
    cache: *const bc_cache,
    layout: bc_layout,
    resources: *const bc_resource,
) -> WGPUBindGroup {
    let (Some(whole), Some(handles)) = (cache.as_ref(), handles_if_valid(resources, COUNT, COUNT))
    else {
        return missed(cache, layout, resources, COUNT);
    };
    let handles = &*handles.as_ptr().cast();
    match whole.cache.groups.solo_lane() {
        Some(lane) => guess_in::<COUNT, true>(whole, layout, handles, lane),
        None => guess_among_threads::<COUNT>(whole, layout, handles),
    }
}

#[inline(never)]
unsafe extern "C" fn guess_among_threads<const COUNT: usize>(
    cache: &bc_cache,
    layout: bc_layout,
    resources: &[Handle; COUNT],
) -> WGPUBindGroup {
    match cache.cache.groups.home_lane() {
        Some(lane) => guess_in::<COUNT, false>(cache, layout, resources, lane),
        None => find(cache, layout, resources.as_ptr().cast(), COUNT),
    }
}

#[inline(always)]
unsafe fn guess_in<const COUNT: usize, const SOLO: bool>(
    cache: &bc_cache,
    layout: bc_layout,
    resources: &[Handle; COUNT],
    lane: &Lane,
) -> WGPUBindGroup {
    let reader = cache.cache.groups.reader(lane).solo_if(SOLO);
    match reader.start(COUNT) {
        Start::Follow(guess) => take(cache, layout, resources, reader, guess),
        Start::Pause(end) => match reader.by_resource(group_key(Handle(layout), resources)) {
            Some(hint) => take(cache, layout, resources, reader, end.guess(hint)),
            None => guess_by_hash::<COUNT, SOLO>(cache, layout, resources, lane, end),
        },
        Start::Search => search(cache, layout, resources.as_ptr(), lane, COUNT),
    }
}

#[inline(never)]
unsafe extern "C" fn guess_by_hash<const COUNT: usize, const SOLO: bool>(
    cache: &bc_cache,
    layout: bc_layout,
    resources: &[Handle; COUNT],
    lane: &Lane,
    end: End,
) -> WGPUBindGroup {
    let reader = cache.cache.groups.reader(lane).solo_if(SOLO);
    let guess = end.guess(reader.by_hash(group_key(Handle(layout), resources).hash()));
    take(cache, layout, resources, reader, guess)
}

#[inline(always)]
unsafe fn take(
    cache: &bc_cache,
    layout: bc_layout,
    resources: &[Handle],
    reader: Reader,
    guess: Guess,
) -> WGPUBindGroup {
    match reader.take_if_right(guess, group_key(Handle(layout), resources)) {
        Some(group) => group as WGPUBindGroup,
        None => search(cache, layout, resources.as_ptr(), reader.lane, resources.len()),
    }
}

#[inline(never)]
unsafe extern "C" fn search(
    cache: &bc_cache,
    layout: bc_layout,
    resources: *const Handle,
    lane: &Lane,
    count: usize,
) -> WGPUBindGroup {
    let key = group_key(Handle(layout), std::slice::from_raw_parts(resources, count));
    match cache.cache.groups.reader(lane).search(key) {
        Some(group) => group as WGPUBindGroup,
        None => missed(cache, layout, resources.cast(), count),
    }
}

#[inline(never)]
unsafe extern "C" fn find(
    cache: *const bc_cache,
    layout: bc_layout,
    resources: *const bc_resource,
    count: usize,
) -> WGPUBindGroup {
    if let Some(cache) = cache.as_ref()
        && let Some(resources) = handles_if_valid(resources, count, MAX_BINDINGS)
        && let Some(group) = cache.cache.groups.find(Handle(layout), resources)
    {
        return group.as_ptr();
    }
    missed(cache, layout, resources, count)
}

#[cold]
#[inline(never)]
unsafe extern "C" fn missed(
    cache: *const bc_cache,
    layout: bc_layout,
    resources: *const bc_resource,
    count: usize,
) -> WGPUBindGroup {
    make(cache, |cache| {
        let resources = handles(resources, count, MAX_BINDINGS, RESOURCES)?;
        cache.groups.get_missed(Handle(layout), resources).map(Raw::as_ptr)
    })
}

/// `bc_get_bind_group` for up to 16,777,216 groups of one layout. `resources` has a row of
/// `per_group` handles for each, and `out` gets the group of each row.
///
/// A bad row gets NULL and the others still get their groups; the error names the first bad row.
///
/// Array: `resources[per_group * groups]`
/// Array: `out[groups]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_bind_groups(
    cache: *mut bc_cache,
    layout: bc_layout,
    resources: *const bc_resource,
    per_group: usize,
    groups: usize,
    out: *mut WGPUBindGroup,
) -> bc_status {
    status(cache, |cache| {
        ensure!(
            per_group <= MAX_BINDINGS,
            BC_ERROR_LIMIT,
            "a group can have {MAX_BINDINGS} resources, not {per_group}"
        );
        let out = output_groups(out, groups)?;
        let resources = handles(
            resources,
            per_group.saturating_mul(groups),
            isize::MAX as usize / 8,
            RESOURCES,
        )?;
        cache.groups.get_all(Handle(layout), resources, per_group, out)
    })
}

/// The array that a batch fills. `None` has the bits of a null handle.
pub(super) unsafe fn output_groups<'a>(
    out: *mut WGPUBindGroup,
    count: usize,
) -> Result<&'a mut [Option<Raw>]> {
    output_array(out.cast(), count, MAX_ROWS, "the array for the groups")
}

/// Fills the first `count` bindings of a layout (or prefix) with `leading`, and returns a prefix: a
/// handle that serves as a layout for the remaining bindings. Keep it, and each draw passes only
/// the resources that are its own. This is a lookup. With a `count` of 0 the result is `layout`.
///
/// Equal prefixes have one handle. It lasts until it, its layout or one of its resources is
/// released, which also ends the prefixes and groups built on it. Reach a group by one route only:
/// the same resources with and without a prefix make two groups.
///
/// Array: `leading[count]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_prefix(
    cache: *mut bc_cache,
    layout: bc_layout,
    leading: *const bc_resource,
    count: usize,
) -> bc_layout {
    if let Some(cache) = cache.as_ref()
        && let Some(leading) = handles_if_valid(leading, count, MAX_BINDINGS)
        && let Some(prefix) = cache.cache.groups.find_prefix(Handle(layout), leading)
    {
        return prefix.0;
    }
    make(cache, |cache| {
        cache
            .groups
            .get_missed_prefix(Handle(layout), handles(leading, count, MAX_BINDINGS, RESOURCES)?)
    })
    .0
}

/// The bind group of a descriptor, which may name objects that were never registered. The label and
/// the order of the entries do not matter. `bindcache_webgpu.h` has it as `bc_request_bind_group`.
///
/// This is a lookup. A hit takes no lock, and with up to 64 entries allocates nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_described_bind_group(
    cache: *mut bc_cache,
    descriptor: *const bc_bind_group_descriptor,
) -> WGPUBindGroup {
    if let Some((cache, descriptor, layout)) = described(cache, descriptor)
        && let Some(entries) = PlainEntries::of(descriptor)
        && let Some(group) = cache.cache.groups.guess_described(layout, entries)
    {
        return group as WGPUBindGroup;
    }
    find_described(cache, descriptor)
}

#[inline(never)]
unsafe extern "C" fn find_described(
    cache: *const bc_cache,
    descriptor: *const bc_bind_group_descriptor,
) -> WGPUBindGroup {
    let mut key = BindGroupKey::new();
    if let Some((cache, descriptor, layout)) = described(cache, descriptor)
        && key.read(descriptor).is_ok()
        && let Some(group) = cache.cache.groups.find_described(layout, key.words())
    {
        return group.as_ptr();
    }
    make(cache, |cache| {
        cache.missed_described_group(required(descriptor, "the descriptor")?).map(Raw::as_ptr)
    })
}

#[inline(always)]
unsafe fn described<'a>(
    cache: *const bc_cache,
    descriptor: *const bc_bind_group_descriptor,
) -> Option<(&'a bc_cache, &'a bc_bind_group_descriptor, Raw)> {
    let descriptor = Some(descriptor).filter(|descriptor| descriptor.is_aligned())?.as_ref()?;
    Some((cache.as_ref()?, descriptor, Raw::new(descriptor.layout)?))
}

/// cbindgen:ignore
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_request_bind_group(
    cache: *mut bc_cache,
    descriptor: *const bc_bind_group_descriptor,
) -> WGPUBindGroup {
    bc_get_described_bind_group(cache, descriptor)
}
