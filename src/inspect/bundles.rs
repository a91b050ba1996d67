//! The advice on bundles.

use crate::base::Kind;
use crate::binder::{BundleCensus, BundleFacts, Churn};
use crate::groups::Source;

/// What to tell of each bundle that all of the last `least` frames have recorded, and how many
/// frames in a row have.
pub(super) fn restless_bundles(
    BundleCensus { live, passing: (name, passing) }: &BundleCensus,
    frames_ended: u64,
    least: u64,
) -> impl Iterator<Item = (String, u64)> {
    let is_restless =
        move |churn: &Churn| churn.frames >= least && churn.last_frame >= frames_ended;
    let changing = live.iter().filter_map(move |BundleFacts { handle, label, chunks, .. }| {
        let mut restless = chunks.iter().filter(|(_, churn)| is_restless(churn));
        let (rows, churn) = restless.next()?;
        let text = format!(
            "In every frame, {} records {} of its {} chunks again. For rows {} to {} that is \
             because {}. Move the draws that change so often to a draw list, or next to each other.",
            handle.named(label),
            1 + restless.count(),
            chunks.len(),
            rows.start,
            rows.end - 1,
            cause(churn.cause),
        );
        Some((text, churn.frames))
    });
    changing.chain(is_restless(passing).then(|| {
        let text = format!(
            "In every frame a bundle is made, recorded and released, lately {name}. Keep it and \
             change its rows, or use a draw list."
        );
        (text, passing.frames)
    }))
}

fn cause(source: Option<Source>) -> &'static str {
    match source {
        None => "one of them is changed, hidden or shown",
        Some(Source::Group(_)) => {
            "a resource in one of their groups is replaced, or a table changes"
        }
        Some(Source::Value(..)) => "a name is given another value for one of their instances",
        Some(Source::Handle(handle)) => match handle.kind() {
            Some(Kind::Binding) => "one of their bindings is given another resource",
            Some(Kind::Program | Kind::Pipeline) => "their program changes",
            _ => "one of their resources is replaced",
        },
    }
}
