//! The JSON snapshot. `docs/dump-format.md` describes it, and users keep these files: add fields
//! freely, but raise the version and keep reading the old one if a field goes or changes meaning.

use serde_json::{Map, Value};

use super::advice::advice;
use super::json::{id, object};
use super::{misses, pools};
use crate::base::Kind;
use crate::binder::BundleFacts;
use crate::cache::Cache;
use crate::groups::explain::{Explanation, Journal, Reason};

const VERSION: u32 = 1;

pub(crate) fn dump_json(cache: &Cache) -> String {
    let settings = &cache.settings;
    let pools = pools::pools(cache);
    let (bundles, chains) = (cache.bundles.census(), cache.objects.unknown_chains());
    let groups = cache.groups.explain();
    let counters = groups.counters();
    let advice = advice(&groups, &bundles, &chains, settings).into_iter();
    let advice = advice
        .map(|advice| object!({"code": advice.code, "text": advice.text, "misses": advice.misses}));
    let (layouts, prefixes) = layouts_and_prefixes(&groups);
    let dump = object!({
        "format": "bindcache-dump",
        "version": VERSION,
        "library": env!("CARGO_PKG_VERSION"),
        "config": object!({
            "max_bind_groups": settings.max_bind_groups,
            "max_idle_frames": settings.max_idle_frames,
            "bind_group_limit": settings.bind_group_limit,
            "max_pipelines": settings.max_pipelines,
            "max_shader_modules": settings.max_shader_modules,
            "max_layouts": settings.max_layouts,
            "max_samplers": settings.max_samplers,
            "max_staging_bytes": settings.max_staging_bytes,
        }),
        "totals": object!({
            "frames_ended": counters.frames_ended,
            "live_bind_groups": counters.live,
            "described_bind_groups": groups.described_group_count(),
            "total_created": counters.total_created,
            "live_handles": groups.handle_count(),
            "memory_bytes": groups.memory() + cache.device.memory(),
            "staged_bytes": cache.writes.staged_bytes(),
            "foreign_errors": cache.device.foreign_errors(),
        }),
        "advice": advice.collect::<Value>(),
        "frames": frames(&groups),
        "layouts": layouts,
        "prefixes": prefixes,
        "resources": resources(&groups),
        "pools": pools,
        "bundles": bundles.live.iter().map(bundle).collect::<Value>(),
        "misses": groups.journal().map(misses),
    });
    drop(groups);
    dump.to_string()
}

fn bundle(BundleFacts { handle, label, hidden_rows, chunks }: &BundleFacts) -> Value {
    object!({
        "id": id(*handle),
        "label": label.as_str(),
        "rows": chunks.last().map_or(0, |(rows, _)| rows.end),
        "hidden_rows": *hidden_rows,
        "chunks": chunks.len(),
        "last_recorded": chunks.iter().map(|(_, churn)| churn.last_frame).fold(0, u64::max),
    })
}

fn frames(groups: &Explanation) -> Value {
    let frames = groups.recent_frames().map(|frame| {
        object!({
            "frame": frame.number,
            "lookups": frame.lookups,
            "hits": frame.hits(),
            "fast_hits": frame.fast_hits,
            "created": frame.created,
            "evicted": frame.evicted,
            "invalidated": frame.invalidated,
            "live_bind_groups": frame.live,
        })
    });
    frames.collect()
}

fn layouts_and_prefixes(groups: &Explanation) -> (Vec<Value>, Vec<Value>) {
    let (mut layouts, mut prefixes) = (Vec::new(), Vec::new());
    for facts in groups.layout_facts() {
        let mut layout = object!({
            "id": id(facts.handle),
            "label": groups.label(facts.handle),
            "bindings": facts.bindings,
            "groups": facts.groups,
        });
        match facts.parent {
            None => layouts.push(layout),
            Some(parent) => {
                layout["parent"] = id(parent);
                layout["resources"] = facts.resources.into_iter().map(id).collect();
                prefixes.push(layout);
            }
        }
    }
    (layouts, prefixes)
}

fn resources(groups: &Explanation) -> Value {
    let resources = groups.resource_facts().map(|facts| {
        object!({
            "id": id(facts.handle),
            "kind": facts.handle.kind().map(Kind::name),
            "label": groups.label(facts.handle),
            "size": facts.size,
            "ranges": facts.ranges,
            "groups": facts.groups,
            "last_used": facts.last_used,
        })
    });
    resources.collect()
}

fn misses(journal: &Journal) -> Value {
    let by_layout = journal.totals.iter().map(|(layout, counts)| {
        let counts = Reason::CLASSES.iter().zip(counts);
        let reasons: Map<_, _> =
            counts.map(|(&class, &count)| (class.into(), count.into())).collect();
        object!({"layout": &**layout, "reasons": reasons})
    });
    let recent = journal.recent.iter().map(|miss| {
        object!({
            "frame": miss.frame,
            "layout": &*miss.layout,
            "reason": Reason::CLASSES[miss.reason.class()],
            "text": misses::explain(&miss.reason),
        })
    });
    object!({"by_layout": by_layout.collect::<Value>(), "recent": recent.collect::<Value>()})
}
