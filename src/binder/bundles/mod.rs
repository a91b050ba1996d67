//! Bundles: lists of draws by handles, which are kept as WebGPU render bundles and never go stale.
//!
//! The rows are cut into *chunks*, each with a render bundle of its own. A chunk's recording ends
//! when one of its rows changes, or when its watch (`groups/watches.rs`) hears that something it was
//! made from has. Executing a bundle records those chunks again, with no lock held.

mod attachments;
mod bundle;
mod record;
mod row;

use std::ops::Range;
use std::sync::Arc;

use parking_lot::Mutex;

pub(crate) use attachments::read_attachments;
pub(crate) use bundle::Churn;
pub(crate) use record::Recorder;
pub(crate) use row::{Row, RowGroups};

use super::pass::Passes;
use crate::base::{Error, Handle, Kind, Result, Settings, ensure};
use crate::device::{Attachments, Device};
use crate::frames::{Clock, Table};
use attachments::check_fit;
use bundle::{Bundle, CHUNK_ROWS, Recorded, Step};
use record::{Job, Replay};

const BUNDLE: &[Kind] = &[Kind::Bundle];
const MAX_BUNDLES: usize = 1 << 16;
/// Of all bundles together.
pub(crate) const MAX_BUNDLE_ROWS: usize = 1 << 21;

#[derive(Clone, Copy, Default)]
pub(crate) struct ChunkCounts {
    pub replayed: u64,
    pub recorded: u64,
}

/// A bundle at one moment.
pub(crate) struct BundleFacts {
    pub handle: Handle,
    pub label: String,
    pub hidden_rows: usize,
    pub chunks: Vec<(Range<usize>, Churn)>,
}

/// All bundles at one moment.
pub(crate) struct BundleCensus {
    pub live: Vec<BundleFacts>,
    /// The name of the last bundle that served one frame only, and how many frames had such a one.
    pub passing: (String, Churn),
}

pub(crate) struct Bundles {
    device: Arc<Device>,
    clock: Arc<Clock>,
    cache_id: u16,
    library: Mutex<Library>,
}

struct Library {
    bundles: Table<Bundle>,
    rows: usize,
    passing: (String, Churn),
    this_frame: ChunkCounts,
    last_frame: ChunkCounts,
}

impl Bundles {
    pub fn new(device: Arc<Device>, clock: &Arc<Clock>, settings: &Settings) -> Self {
        let (passing, this_frame, last_frame) = Default::default();
        let bundles = Table::new(settings, clock, MAX_BUNDLES);
        let library = Mutex::new(Library { bundles, rows: 0, passing, this_frame, last_frame });
        Self { device, clock: clock.clone(), cache_id: settings.cache_id, library }
    }

    pub fn create(&self, label: &str, attachments: Attachments) -> Result<Handle> {
        // So that the device refuses the formats now, and not at the first execution.
        self.device.begin_bundle(label, &attachments)?.finish()?;
        let bundles = &mut self.library.lock().bundles;
        let handle = bundles.insert(Kind::Bundle, Bundle::new(attachments, self.clock.frame()))?;
        bundles.set_label(handle, label);
        Ok(handle)
    }

    /// Acts on a bundle, and names it in any error. `act` is told how many more rows there can be.
    fn edit(&self, handle: Handle, act: impl FnOnce(&mut Bundle, usize) -> Result) -> Result {
        let Library { bundles, rows, .. } = &mut *self.library.lock();
        let bundle = bundles.get_mut(handle, BUNDLE)?;
        let before = bundle.len();
        let result = act(bundle, MAX_BUNDLE_ROWS - *rows);
        *rows = *rows + bundle.len() - before;
        result.map_err(|error| error.at(bundles.name(handle)))
    }

    /// Replaces the rows from `first` on, and adds those that go past the end.
    pub fn set_rows(
        &self,
        handle: Handle,
        first: usize,
        rows: impl Iterator<Item = Result<Row>>,
    ) -> Result {
        let checked = rows.enumerate().map(|(at, row)| {
            let row = row.and_then(|row| row.check(self.cache_id).map(|()| row));
            row.map_err(|error| error.at(format_args!("row {}", first.saturating_add(at))))
        });
        let checked: Result<Vec<_>> = checked.collect();
        self.edit(handle, |bundle, spare| {
            let len = bundle.len();
            ensure!(
                first <= len,
                BC_ERROR_INVALID_ARGUMENT,
                "it has {len} rows, so new ones cannot begin at row {first}"
            );
            let rows = checked?;
            ensure!(
                first + rows.len() <= len + spare,
                BC_ERROR_LIMIT,
                "all bundles together can have {MAX_BUNDLE_ROWS} rows"
            );
            (first..).zip(rows).for_each(|(number, row)| bundle.set_row(number, row));
            Ok(())
        })
    }

    pub fn show(&self, handle: Handle, rows: &[u32], is_shown: bool) -> Result {
        self.edit(handle, |bundle, _| {
            let len = bundle.len();
            for &row in rows {
                ensure!(
                    (row as usize) < len,
                    BC_ERROR_INVALID_ARGUMENT,
                    "it has {len} rows, so there is no row {row}"
                );
            }
            rows.iter().for_each(|&row| bundle.show(row as usize, is_shown));
            Ok(())
        })
    }

    /// Removes all but the first `count` rows.
    pub fn truncate(&self, handle: Handle, count: usize) -> Result {
        self.edit(handle, |bundle, _| {
            bundle.truncate(count.min(bundle.len()));
            Ok(())
        })
    }

    /// Executes all of a bundle on a pass or, if a row is bad, none of it.
    pub fn execute(
        &self,
        recorder: Recorder,
        passes: &Passes,
        pass: Handle,
        handle: Handle,
    ) -> Result {
        let frame = self.clock.frame();
        let mut library = self.library.lock();
        let label = library.bundles.label(handle).to_owned();
        let bundle = library.bundles.get_mut(handle, BUNDLE)?;
        let (attachments, steps) = (bundle.attachments.clone(), bundle.steps(frame));
        drop(library);
        let in_bundle = |error: Error| error.at(handle.named(&label));
        passes.with(pass, |tracker| {
            let targets = tracker.render_targets().map_err(in_bundle)?;
            targets.map_or(Ok(()), |targets| check_fit(&attachments, targets)).map_err(in_bundle)
        })?;

        let job = Job { recorder, attachments: &attachments, label: &label, frame };
        let replayed = steps.iter().filter(|step| matches!(step, Step::Replay(_))).count();
        let replays = steps.into_iter().map(|step| match step {
            Step::Replay(replay) => Ok(replay),
            Step::Record { chunk, rows } => self.record(&job, handle, chunk, &rows),
        });
        let replays = replays.collect::<Result<Vec<_>>>().map_err(in_bundle)?;

        let bundles: Vec<_> = replays.iter().map(|replay| replay.bundle.raw()).collect();
        let writers = replays.iter().flat_map(|replay| replay.writers.iter().copied());
        passes
            .with(pass, |tracker| tracker.execute_bundles(&bundles, writers).map_err(in_bundle))?;
        self.library.lock().this_frame.replayed += replayed as u64;
        Ok(())
    }

    fn record(
        &self,
        job: &Job,
        handle: Handle,
        chunk: usize,
        rows: &Arc<Vec<Row>>,
    ) -> Result<Replay> {
        let (replay, watch) = job.record(chunk * CHUNK_ROWS, rows)?;
        let mut library = self.library.lock();
        library.this_frame.recorded += 1;
        if let Ok(bundle) = library.bundles.get_mut(handle, BUNDLE) {
            bundle.keep(
                chunk,
                rows,
                Recorded { watch, writers: replay.writers.clone() },
                job.frame,
            );
        }
        Ok(replay)
    }

    pub fn release(&self, handle: Handle) -> Result {
        let mut library = self.library.lock();
        let bundle = library.bundles.remove_at_once(handle, BUNDLE)?;
        library.rows -= bundle.len();
        let frame = self.clock.frame();
        if bundle.made_in + 1 >= frame && bundle.churn().any(|(_, churn)| churn.frames > 0) {
            library.passing.0 = library.bundles.name(handle);
            library.passing.1.note(frame, None);
        }
        // The device may take a while over its recordings.
        drop(library);
        Ok(())
    }

    pub fn set_label(&self, handle: Handle, label: &str) -> Result {
        let bundles = &mut self.library.lock().bundles;
        bundles.get(handle, BUNDLE)?;
        bundles.set_label(handle, label);
        Ok(())
    }

    pub fn end_frame(&self) {
        let library = &mut *self.library.lock();
        library.last_frame = std::mem::take(&mut library.this_frame);
    }

    /// Those of the last finished frame.
    pub fn counts(&self) -> ChunkCounts {
        self.library.lock().last_frame
    }

    pub fn names(&self) -> Vec<String> {
        self.library.lock().bundles.names()
    }

    pub fn census(&self) -> BundleCensus {
        let Library { bundles, passing, .. } = &*self.library.lock();
        let facts = bundles.iter().map(|(handle, bundle)| BundleFacts {
            handle,
            label: bundles.label(handle).into(),
            hidden_rows: bundle.rows().filter(|row| row.is_hidden).count(),
            chunks: bundle.churn().collect(),
        });
        BundleCensus { live: facts.collect(), passing: passing.clone() }
    }

    /// Each row that passes the test, in words.
    pub fn rows_where(&self, test: &dyn Fn(&Row) -> bool) -> Vec<String> {
        let bundles = &self.library.lock().bundles;
        let rows = bundles.iter().flat_map(|(handle, bundle)| {
            let rows = bundle.rows().enumerate().filter(|(_, row)| test(row));
            rows.map(move |(number, _)| format!("row {number} of {}", bundles.name(handle)))
        });
        rows.collect()
    }

    /// About how many bytes of host memory the rows take.
    pub fn memory(&self) -> usize {
        let bundles = &self.library.lock().bundles;
        bundles.memory() + bundles.iter().map(|(_, bundle)| bundle.memory()).sum::<usize>()
    }
}
