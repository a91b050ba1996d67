//! The reason for a miss, in words.

use crate::base::{Result, error};
use crate::groups::explain::{Exit, Explanation, Reason};

/// The recorded misses, oldest first.
pub(crate) fn recent_misses(groups: &Explanation) -> Result<Vec<String>> {
    let journal = groups.journal().ok_or_else(|| {
        error!(
            BC_ERROR_INVALID_STATE,
            "misses are not being recorded; call bc_explain_misses first"
        )
    })?;
    let misses = journal.recent.iter();
    Ok(misses
        .map(|miss| format!("frame {}, {}: {}", miss.frame, miss.layout, explain(&miss.reason)))
        .collect())
}

pub(super) fn explain(reason: &Reason) -> String {
    match reason {
        Reason::FirstUse => "first use".into(),
        Reason::Departed { exit: Exit::Idle, frame } => {
            format!("evicted as idle in frame {frame}")
        }
        Reason::Departed { exit: Exit::OverBudget, frame } => {
            format!("evicted over budget in frame {frame}")
        }
        Reason::Departed { frame, .. } => format!("a resource was replaced in frame {frame}"),
        Reason::Differs { binding, was, is, .. } => {
            format!("differs from a recent group only in binding {binding}: {is}, not {was}")
        }
    }
}
