//! From the patterns in the misses to a sentence that says what to change.
//!
//! Where the cache cannot tell two causes apart, the sentence says what it saw and names both.

use super::bundles::restless_bundles;
use super::misses::explain;
use crate::base::Settings;
use crate::binder::BundleCensus;
use crate::groups::explain::{Evidence, Explanation, FrameCounters, Reason, Sighting, Symptom};
use crate::objects::UnknownChain;

/// A pattern must show in this many frames, so that loading a scene is not taken for a mistake.
const FRAMES_OF_EVIDENCE: u64 = 4;
/// Groups can idle out and return only once in `max_idle_frames`, so fewer frames must do.
const FRAMES_OF_IDLE_EVIDENCE: u64 = 2;
/// Fewer misses than this say nothing about a hit rate.
const MISSES_OF_EVIDENCE: u64 = 10;
/// A hit rate of at most this many percent is low.
const LOW_HIT_RATE: u64 = 60;
const MAX_ADVICE: usize = 16;

pub(crate) struct Advice {
    /// A name for the kind of advice, which programs can rely on.
    pub code: &'static str,
    pub text: String,
    /// The misses that it is drawn from.
    pub misses: u64,
}

/// All that applies, with what causes the most misses first.
pub(crate) fn advice(
    groups: &Explanation,
    bundles: &BundleCensus,
    chains: &[UnknownChain],
    settings: &Settings,
) -> Vec<Advice> {
    let low = low_hit_rate(groups);
    let evidence = groups.journal().into_iter().flat_map(|journal| journal.evidence());
    let established: Vec<_> = evidence
        .filter(|&(symptom, evidence)| is_established(symptom, evidence, low.is_some()))
        .collect();
    // A new object often has a dead one's address, and then looks like a group that came back.
    let is_explained = |symptom, evidence: &Evidence| {
        matches!(symptom, Symptom::BackAfterIdle | Symptom::BackAfterBudget)
            && evidence.latest.is_described
            && established.iter().any(|&(symptom, other)| {
                let Symptom::MadeAnew { binding } = symptom else { return false };
                let is_same_layout = other.latest.layout == evidence.latest.layout;
                (is_same_layout || binding.is_none()) && 4 * other.misses >= evidence.misses
            })
    };
    let mut advice: Vec<_> = established
        .iter()
        .filter(|(symptom, evidence)| !is_explained(*symptom, evidence))
        .map(|&(symptom, evidence)| cure(symptom, evidence, settings))
        .collect();
    let counters = groups.counters();
    advice.extend(chains.iter().filter_map(|chain| unknown_chain(chain, counters.frames_ended)));
    if advice.is_empty() {
        advice.extend(low.map(|low| unexplained(groups, low)));
    }

    if counters.frames_ended == 0 && counters.total_created > 0 {
        let text = "No frame has been ended, so nothing is ever evicted or released. Call \
                    bc_end_frame once a frame, after submitting.";
        advice.push(Advice {
            code: "no-frame-ended",
            text: text.into(),
            misses: counters.total_created,
        });
    }
    let restless = restless_bundles(bundles, counters.frames_ended, FRAMES_OF_EVIDENCE);
    let code = "bundle-recorded-each-frame";
    advice.extend(restless.map(|(text, misses)| Advice { code, text, misses }));
    advice.sort_by_key(|advice| std::cmp::Reverse(advice.misses));
    advice.truncate(MAX_ADVICE);
    advice
}

fn unknown_chain(chain: &UnknownChain, frames_ended: u64) -> Option<Advice> {
    let UnknownChain { kind, ref latest, objects, frames } = *chain;
    let goes_on = latest.frame + FRAMES_OF_EVIDENCE >= frames_ended;
    (frames >= FRAMES_OF_EVIDENCE && goes_on).then(|| Advice {
        code: "unknown-chain",
        text: format!(
            "A {} is made anew for each request, lately {:?}, because its descriptor has a chain \
             that the cache does not know (sType {:#x}). All that is built on it is made anew too. \
             Request it once and hold it with bc_keep.",
            kind.name(),
            latest.label,
            latest.stype
        ),
        misses: objects,
    })
}

/// The sums of the latest frames that had lookups, if their hit rate is low and no loading
/// accounts for that.
fn low_hit_rate(groups: &Explanation) -> Option<FrameCounters> {
    let is_low = |frame: &FrameCounters| {
        frame.created >= MISSES_OF_EVIDENCE && 100 * frame.hits() <= LOW_HIT_RATE * frame.lookups
    };
    let now = groups.frame_so_far();
    let frames: Vec<_> = groups.busy_frames().chain((now.lookups > 0).then_some(now)).collect();
    let (mut sums, mut missing_frames, mut gone) = (FrameCounters::default(), 0, 0);
    for frame in &frames {
        sums.lookups += frame.lookups;
        sums.created += frame.created;
        missing_frames += u64::from(frame.created > 0);
        gone += frame.evicted + frame.invalidated;
    }
    // Loading takes a few frames and is then over, and what it made stays.
    let goes_on = frames[frames.len() * 3 / 4..].iter().any(|frame| frame.created > 0);
    let is_loading =
        missing_frames < FRAMES_OF_EVIDENCE && !is_low(&now) && 2 * gone < sums.created;
    (is_low(&sums) && goes_on && !is_loading).then_some(sums)
}

fn is_established(symptom: Symptom, evidence: &Evidence, is_hit_rate_low: bool) -> bool {
    let frames = match symptom {
        Symptom::BackAfterIdle => FRAMES_OF_IDLE_EVIDENCE,
        _ => FRAMES_OF_EVIDENCE,
    };
    evidence.clear_frames >= frames
        || match symptom {
            // Lasting objects that come round slowly seem new too, but only in their first round.
            Symptom::MadeAnew { .. } => {
                (evidence.frames >= frames && evidence.goes_on())
                    || (is_hit_rate_low && evidence.clear_misses >= MISSES_OF_EVIDENCE)
            }
            // A return after a long time is worth a word only if the hit rate suffers.
            _ => is_hit_rate_low && evidence.frames >= frames,
        }
}

fn cure(symptom: Symptom, evidence: &Evidence, settings: &Settings) -> Advice {
    let Evidence { misses, longest_absence: absence, .. } = *evidence;
    let Sighting { layout, resource, is_described, .. } = &evidence.latest;
    let or_new = match is_described {
        true => {
            " Or else new objects get the addresses of old ones: then make them once and keep them."
        }
        false => "",
    };
    let (code, text) = match symptom {
        Symptom::MadeAnew { binding } => {
            let (who, lately) = match binding {
                Some(binding) => {
                    (format!("Binding {binding} of {layout} gets a resource"), resource)
                }
                None => ("Groups are asked for with a layout".into(), layout),
            };
            let text = if 2 * evidence.clear_misses >= misses {
                format!(
                    "{who} that is made anew again and again, lately {lately}. Make it once and keep it."
                )
            } else {
                let frames =
                    if absence > 0 { format!(" to at least {absence}") } else { String::new() };
                format!(
                    "{who} that is new to the cache and not used again soon, lately {lately}. If it \
                     is made anew each time, make it once and keep it. If it lasts and its groups \
                     idle out before it comes round, set max_idle_frames{frames}."
                )
            };
            ("made-anew", text)
        }
        Symptom::OnlyOffsetVaries { binding } => (
            "use-dynamic-offset",
            format!(
                "Groups of {layout} differ only in the offset of binding {binding}, in {resource}. \
                 Give that binding a dynamic offset, and one group will serve them all."
            ),
        ),
        Symptom::BackAfterIdle => {
            let change = match settings.max_idle_frames {
                now if settings.has_short_grace && absence <= now.into() => format!(
                    "Set max_idle_frames, to at least {absence}: by default a group that was \
                     hardly used goes sooner."
                ),
                now => format!("Raise max_idle_frames from {now} to at least {absence}."),
            };
            let text = format!(
                "Groups of {layout} come back after they idle out, up to {absence} frames after \
                 their last use. {change}{or_new}"
            );
            ("raise-idle-frames", text)
        }
        Symptom::BackAfterBudget => (
            "raise-budget",
            format!(
                "Groups of {layout} are evicted and then made again: the budget is below the \
                 working set. Raise max_bind_groups from {}.{or_new}",
                settings.max_bind_groups
            ),
        ),
    };
    Advice { code, text, misses }
}

/// What the cache sees of a low hit rate that no pattern accounts for.
fn unexplained(groups: &Explanation, sums: FrameCounters) -> Advice {
    let latest = groups.journal().into_iter().flat_map(|journal| journal.recent.iter().rev());
    let mut classes = [(0, None); Reason::CLASSES.len()];
    for miss in latest.take(sums.created as usize) {
        let (count, example) = &mut classes[miss.reason.class()];
        *count += 1;
        example.get_or_insert(miss);
    }
    let why = match classes.into_iter().max_by_key(|&(count, _)| count) {
        Some((_, Some(miss))) => format!(
            "The most common kind of miss is like this one of {}: {}. bc_get_misses has the rest.",
            miss.layout,
            explain(&miss.reason)
        ),
        _ => "Call bc_explain_misses, run some frames and ask again to learn why.".into(),
    };
    let text =
        format!("Only {} of the last {} lookups were hits. {why}", sums.hits(), sums.lookups);
    Advice { code: "low-hit-rate", text, misses: sums.created }
}
