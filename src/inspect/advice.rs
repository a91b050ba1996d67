//! From the patterns in the misses to a sentence that says what to change.

use super::bundles::restless_bundles;
use crate::base::{Settings, sort_short};
use crate::binder::BundleFacts;
use crate::groups::{Evidence, State, Symptom};

/// A pattern must show in this many frames, so that loading a scene is not taken for a mistake.
const FRAMES_OF_EVIDENCE: u64 = 4;
/// Groups can idle out and return only once in `max_idle_frames`, so fewer frames must do.
const FRAMES_OF_IDLE_EVIDENCE: u64 = 2;

pub(crate) struct Advice {
    /// A name for the kind of advice, which programs can rely on.
    pub code: &'static str,
    pub text: String,
    /// The misses that it is drawn from.
    pub misses: u64,
}

/// All that applies, with what causes the most misses first.
pub(crate) fn advice(groups: &State, bundles: &[BundleFacts], settings: &Settings) -> Vec<Advice> {
    let evidence = groups.journal().map(|journal| &journal.evidence);
    let established: Vec<_> = evidence
        .into_iter()
        .flatten()
        .filter(|((_, symptom), evidence)| {
            let is_idle = *symptom == Symptom::BackAfterIdle;
            evidence.frames >= if is_idle { FRAMES_OF_IDLE_EVIDENCE } else { FRAMES_OF_EVIDENCE }
        })
        .collect();
    // A new object often has a dead one's address, and then looks like a group that came back.
    let is_explained = |layout: &str, symptom| {
        matches!(symptom, Symptom::BackAfterIdle | Symptom::BackAfterBudget)
            && established.iter().any(|((other, symptom), _)| {
                other == layout && matches!(symptom, Symptom::MadeAnew { .. })
            })
    };
    let mut advice: Vec<_> = established
        .iter()
        .filter(|((layout, symptom), _)| !is_explained(layout, *symptom))
        .map(|((layout, symptom), evidence)| cure(layout, *symptom, evidence, settings))
        .collect();

    let counters = groups.counters();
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
    sort_short(&mut advice, |a, b| a.misses > b.misses);
    advice
}

fn cure(layout: &str, symptom: Symptom, evidence: &Evidence, settings: &Settings) -> Advice {
    let Evidence { misses, resource, longest_absence, .. } = evidence;
    let (code, text) = match symptom {
        Symptom::MadeAnew { binding } => (
            "made-anew",
            format!(
                "Binding {binding} of {layout} gets a resource that is made anew each frame, \
                 lately {resource}. Make it once and keep it."
            ),
        ),
        Symptom::OnlyOffsetVaries { binding } => (
            "use-dynamic-offset",
            format!(
                "Groups of {layout} differ only in the offset of binding {binding}, in {resource}. \
                 Give that binding a dynamic offset, and one group will serve them all."
            ),
        ),
        Symptom::BackAfterIdle => (
            "raise-idle-frames",
            format!(
                "Groups of {layout} come back just after they idle out, up to {longest_absence} \
                 frames after their last use. Raise max_idle_frames from {} to at least \
                 {longest_absence}.",
                settings.max_idle_frames
            ),
        ),
        Symptom::BackAfterBudget => (
            "raise-budget",
            format!(
                "Groups of {layout} are evicted and soon made again: the budget is below the \
                 working set. Raise max_bind_groups from {}.",
                settings.max_bind_groups
            ),
        ),
    };
    Advice { code, text, misses: *misses }
}
