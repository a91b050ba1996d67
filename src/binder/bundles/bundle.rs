//! One bundle: its rows, in chunks that are recorded one by one.

use std::ops::Range;
use std::sync::Arc;

use super::record::Replay;
use super::row::Row;
use crate::device::{Attachments, Raw};
use crate::groups::{Source, Watch};

/// A smaller chunk is recorded sooner, but each costs a replay as much as several draws.
pub(crate) const CHUNK_ROWS: usize = 256;

pub(super) struct Bundle {
    pub attachments: Attachments,
    /// Each but the last is full.
    chunks: Vec<Chunk>,
    /// By chunk. It outlasts the chunk, since a bundle may be emptied and filled in every frame.
    churn: Vec<Churn>,
    pub made_in: u64,
}

#[derive(Default)]
struct Chunk {
    /// Shared with a thread that records them, so a change meanwhile makes a new list.
    rows: Arc<Vec<Row>>,
    /// False only if none of the rows is drawn.
    may_draw: bool,
    /// `None` until the rows, as they are now, have been recorded.
    recorded: Option<Recorded>,
}

pub(super) struct Recorded {
    pub watch: Watch,
    pub writers: Box<[Raw]>,
}

/// How often a chunk has lately been recorded.
#[derive(Clone, Copy, Default)]
pub(crate) struct Churn {
    /// How many frames in a row have recorded it, and the last of them.
    pub frames: u64,
    pub last_frame: u64,
    /// What made the last recording necessary, or `None` for a change of the rows.
    pub cause: Option<Source>,
}

impl Churn {
    pub(super) fn note(&mut self, frame: u64, cause: Option<Source>) {
        let frames = match frame.saturating_sub(self.last_frame) {
            0 => self.frames,
            1 => self.frames + 1,
            _ => 1,
        };
        *self = Self { frames, last_frame: frame, cause };
    }
}

/// What executing a bundle has to do for one chunk.
pub(super) enum Step {
    Replay(Replay),
    Record { chunk: usize, rows: Arc<Vec<Row>> },
}

impl Bundle {
    pub fn new(attachments: Attachments, made_in: u64) -> Self {
        Self { attachments, chunks: Vec::new(), churn: Vec::new(), made_in }
    }

    pub fn len(&self) -> usize {
        self.chunks.last().map_or(0, |last| (self.chunks.len() - 1) * CHUNK_ROWS + last.rows.len())
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.chunks.iter().flat_map(|chunk| chunk.rows.iter())
    }

    /// Replaces the row with this number, which stays hidden or shown, or adds it at the end.
    pub fn set_row(&mut self, number: usize, mut row: Row) {
        if number / CHUNK_ROWS == self.chunks.len() {
            self.chunks.push(Chunk::default());
            self.churn.resize(self.churn.len().max(self.chunks.len()), Churn::default());
        }
        let (chunk, at) = (&mut self.chunks[number / CHUNK_ROWS], number % CHUNK_ROWS);
        let Some(old) = chunk.rows.get(at) else {
            return chunk.change(row.is_drawn(), |rows| rows.push(row));
        };
        row.is_hidden = old.is_hidden;
        if *old != row {
            chunk.change(old.is_drawn() || row.is_drawn(), |rows| rows[at] = row);
        }
    }

    pub fn show(&mut self, number: usize, is_shown: bool) {
        let (chunk, at) = (&mut self.chunks[number / CHUNK_ROWS], number % CHUNK_ROWS);
        if chunk.rows[at].is_hidden == is_shown {
            chunk.change(chunk.rows[at].draw.count > 0, |rows| rows[at].is_hidden = !is_shown);
        }
    }

    pub fn truncate(&mut self, count: usize) {
        self.chunks.truncate(count.div_ceil(CHUNK_ROWS));
        let kept = count - self.chunks.len().saturating_sub(1) * CHUNK_ROWS;
        if let Some(last) = self.chunks.last_mut().filter(|last| last.rows.len() > kept) {
            last.change(last.rows[kept..].iter().any(Row::is_drawn), |rows| rows.truncate(kept));
        }
    }

    /// A step for each chunk that draws something. It goes through the rows only of a changed one.
    pub fn steps(&mut self, frame: u64) -> Vec<Step> {
        let steps = self.chunks.iter_mut().enumerate().filter_map(|(number, chunk)| {
            if let Some(Recorded { watch, writers }) = &chunk.recorded
                && let Some(bundle) = watch.take_turn(frame)
            {
                return Some(Step::Replay(Replay { bundle, writers: writers.clone() }));
            }
            chunk.may_draw = chunk.may_draw && chunk.rows.iter().any(Row::is_drawn);
            chunk.may_draw.then(|| Step::Record { chunk: number, rows: chunk.rows.clone() })
        });
        steps.collect()
    }

    /// Keeps a recording for later frames, unless its rows have changed in the meantime.
    pub fn keep(&mut self, number: usize, rows: &Arc<Vec<Row>>, recorded: Recorded, frame: u64) {
        if let Some(chunk) = self.chunks.get_mut(number).filter(|it| Arc::ptr_eq(&it.rows, rows)) {
            let cause = chunk.recorded.replace(recorded).and_then(|old| old.watch.changed());
            self.churn[number].note(frame, cause);
        }
    }

    /// The rows of each chunk, and how often it has been recorded.
    pub fn churn(&self) -> impl Iterator<Item = (Range<usize>, Churn)> {
        let firsts = (0..).step_by(CHUNK_ROWS);
        let rows = firsts.zip(&self.chunks).map(|(first, chunk)| first..first + chunk.rows.len());
        rows.zip(self.churn.iter().copied())
    }

    pub fn memory(&self) -> usize {
        let rows: usize = self.chunks.iter().map(|chunk| chunk.rows.capacity()).sum();
        rows * size_of::<Row>() + self.churn.len() * size_of::<(Chunk, Churn)>()
    }
}

impl Chunk {
    fn change(&mut self, shows: bool, change: impl FnOnce(&mut Vec<Row>)) {
        change(Arc::make_mut(&mut self.rows));
        if shows {
            // Whether anything is left to draw is found out at the next execution.
            (self.recorded, self.may_draw) = (None, true);
        }
    }
}
