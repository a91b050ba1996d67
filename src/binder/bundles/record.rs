//! Turns the rows of a chunk into a WebGPU render bundle.

use std::sync::Arc;

use super::row::{Row, RowGroups, Slots};
use crate::base::{BC_ERROR_REJECTED, Handle, Kind, Result};
use crate::binder::draws::{Draw, DrawEncoder};
use crate::binder::programs::{Instances, Programs, Rooms};
use crate::binder::tracker::{Origins, Tracker};
use crate::device::{Attachments, Object, Raw};
use crate::frames::Moves;
use crate::groups::{Source, Watch};

/// What a pass executes.
pub(super) struct Replay {
    pub bundle: Object,
    /// The groups through which it may write to a pool, which then must not grow under the pass.
    pub writers: Box<[Raw]>,
}

/// All that recording needs. It takes each room's lock only for a moment.
#[derive(Clone, Copy)]
pub(crate) struct Recorder<'a> {
    pub programs: &'a Programs,
    pub rooms: Rooms<'a>,
    pub moves: &'a Arc<Moves>,
}

/// A [`Recorder`] at work on one bundle.
pub(super) struct Job<'a> {
    pub recorder: Recorder<'a>,
    pub attachments: &'a Attachments,
    pub label: &'a str,
    pub frame: u64,
}

/// A row with its number in the bundle.
type Numbered<'a> = (usize, &'a Row);

impl Job<'_> {
    /// Records the rows that are drawn. The first of all has the number `first`.
    pub fn record(&self, first: usize, rows: &[Row]) -> Result<(Replay, Watch)> {
        let drawn: Vec<_> = (first..).zip(rows).filter(|(_, row)| row.is_drawn()).collect();
        let mut watch = self.recorder.rooms.groups.watches.begin();
        let mut tracker = self.encode(&drawn)?;
        let Origins { sources, writers } = tracker.take_origins();
        let bundle = tracker.finish().or_else(|error| {
            // The device's message names no row.
            if error.status() == BC_ERROR_REJECTED {
                drawn.iter().try_for_each(|&row| self.try_alone(row))?;
            }
            Err(error)
        })?;
        self.check_nothing_is_inherited(&drawn)?;
        watch.finish(&bundle, sources, self.frame);
        Ok((Replay { bundle, writers: writers.into() }, watch))
    }

    fn encode(&self, rows: &[Numbered]) -> Result<Tracker> {
        let Recorder { rooms, moves, .. } = self.recorder;
        let encoder = rooms.device.begin_bundle(self.label, self.attachments)?;
        let mut tracker = Tracker::watched(encoder, rooms.device.clone(), moves.clone());
        let mut draws = DrawEncoder::new(rooms.groups);
        for &(number, row) in rows {
            let draw = self.bind(&mut tracker, row);
            let encoded = draw.and_then(|draw| draws.encode(&mut tracker, draw));
            encoded.map_err(|error| error.at(format_args!("row {number}")))?;
            row.buffers().for_each(|buffer| tracker.depends_on(Source::Handle(buffer)));
        }
        Ok(tracker)
    }

    /// Binds the row's program, or else puts the groups of its bindings into its draw.
    fn bind(&self, tracker: &mut Tracker, row: &Row) -> Result<Draw> {
        let Recorder { programs, rooms, .. } = self.recorder;
        let mut draw = row.draw.clone();
        // Before the groups, which a new pipeline makes the tracker forget.
        if let Some(pipeline) = &row.pipeline {
            tracker.set_pipeline(pipeline.raw())?;
        }
        match row.groups {
            RowGroups::ByName(target, [camera, material, object]) => {
                let instances = Instances { camera, material, object };
                programs.read().note_sources(tracker, target, instances)?;
                programs.bind(rooms, tracker, target, instances)?;
            }
            RowGroups::Bindings(bindings) => {
                for (group, binding) in draw.groups.iter_mut().zip(bindings) {
                    *group = match binding.kind() {
                        None => None,
                        Some(Kind::TextureTable) => Some(
                            rooms.tables.group(rooms.groups, rooms.placeholders, binding)?.group,
                        ),
                        Some(_) => {
                            tracker.depends_on(Source::Handle(binding));
                            Some(rooms.groups.get_retained(binding)?)
                        }
                    };
                }
            }
        }
        Ok(draw)
    }

    fn try_alone(&self, row: Numbered) -> Result {
        let finished = self.encode(&[row])?.finish();
        finished.map(drop).map_err(|error| error.at(format_args!("row {}", row.0)))
    }

    /// A row that lacks a buffer or a group which its pipeline needs would silently get that of an
    /// earlier row. Only the device knows what a pipeline needs, so such a row is tried alone.
    fn check_nothing_is_inherited(&self, rows: &[Numbered]) -> Result {
        let (mut filled, mut checked) = (Slots::default(), Vec::new());
        for &(number, row) in rows {
            let (own, left) = row.slots();
            let target = match row.groups {
                RowGroups::ByName(target, _) => target,
                RowGroups::Bindings(_) => Handle(0),
            };
            let shape = (row.pipeline.as_ref().map(Object::raw), target, own);
            if !checked.iter().rev().any(|other| *other == shape) {
                if filled.0 & !own.0 != 0 {
                    self.try_alone((number, row))?;
                }
                checked.push(shape);
            }
            filled.0 |= left.0;
        }
        Ok(())
    }
}
