//! What keeps a resource or a WebGPU object alive.

use crate::base::{BC_LOG_LEVEL_INFO, Handle, Kind, Result};
use crate::binder::Row;
use crate::cache::Cache;
use crate::device::{Object, Raw};
use crate::groups::explain::Explanation;

/// The most holders of one sort that are named; the rest are counted.
const MAX_NAMED: usize = 50;

/// All that is built on a resource, a layout or a prefix.
pub(crate) fn holders_of_handle(cache: &Cache, handle: Handle) -> Result<Vec<String>> {
    let slots = table_slots(cache, handle);
    let rows = bundle_rows(cache, &|row| row.buffers().any(|buffer| buffer == handle));
    let groups = cache.groups.explain();
    groups.check_holdable(handle)?;
    Ok([built_on(&groups, handle), slots, rows].concat())
}

/// All that holds a reference to an object. The address is only compared, so it may be stale.
pub(crate) fn holders_of_object(cache: &Cache, object: Raw) -> Vec<String> {
    let mut holders = Vec::new();
    let groups = cache.groups.explain();
    let handles: Vec<_> = groups.records_holding(object).collect();
    for &handle in &handles {
        if handle.kind() != Some(Kind::Described) {
            holders.push(groups.name(handle));
        }
        // The groups that name it in a descriptor are found from each of its handles.
        let mut lines = built_on(&groups, handle);
        lines.retain(|line| !holders.contains(line));
        holders.extend(lines);
    }
    let kept: Vec<_> = groups.kept_groups_holding(object).map(|kept| groups.name(kept)).collect();
    holders.extend(abridge(kept.into_iter(), "kept groups"));
    drop(groups);
    holders.extend(handles.into_iter().flat_map(|handle| table_slots(cache, handle)));
    holders
        .extend(bundle_rows(cache, &|row| row.pipeline.as_ref().map(Object::raw) == Some(object)));
    holders.extend(abridge(cache.objects.holders(object).into_iter(), "cached objects"));
    if holders.is_empty() && cache.device.find(object).is_some() {
        holders.push("a program, a pool or another object, or else only this frame".into());
    }
    holders
}

fn bundle_rows(cache: &Cache, holds: &dyn Fn(&Row) -> bool) -> Vec<String> {
    abridge(cache.bundles.rows_where(holds).into_iter(), "rows")
}

fn table_slots(cache: &Cache, view: Handle) -> Vec<String> {
    abridge(cache.tables.slots_holding(view).into_iter(), "slots")
}

fn built_on(groups: &Explanation, handle: Handle) -> Vec<String> {
    let handles = groups.dependents(handle).into_iter().map(|handle| groups.name(handle));
    let described = groups.describe_groups_of(handle);
    let described = described.map(|(group, frame)| format!("{group}, last used in frame {frame}"));
    [abridge(handles, "handles"), abridge(described, "groups")].concat()
}

fn abridge(items: impl ExactSizeIterator<Item = String>, sort: &str) -> Vec<String> {
    let rest = items.len().saturating_sub(MAX_NAMED);
    items.take(MAX_NAMED).chain((rest > 0).then(|| format!("and {rest} more {sort}"))).collect()
}

/// Tells the log which handles were never released, if any. The cache is about to be destroyed.
pub(crate) fn log_unreleased(cache: &Cache) {
    let mut names = cache.passes.names();
    names.extend(cache.programs.read().program_names());
    names.extend(cache.bundles.names());
    names.extend(cache.tables.names());
    names.extend(cache.pools.names());
    let groups = cache.groups.explain();
    names.extend(groups.unreleased().map(|handle| groups.name(handle)));
    if !names.is_empty() {
        let names = abridge(names.into_iter(), "handles");
        cache.device.log.push(BC_LOG_LEVEL_INFO, format!("never released: {}", names.join(", ")));
    }
}
