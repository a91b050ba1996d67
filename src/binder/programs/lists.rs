//! Draws a list of objects. Rows whose elements are in an object array need no set call, and
//! neighbours that differ in nothing else become one instanced draw.

use std::ops::Range;

use super::gather::Gathered;
use super::registry::Programs;
use super::reuse::Instances;
use super::rooms::Rooms;
use crate::base::{Handle, Kind, Result, ensure};
use crate::binder::draws::{DrawRows, ListEncoder, at_row};
use crate::binder::tracker::{DrawRange, Tracker};

/// The instances of many draws.
pub(crate) struct ObjectList<'a> {
    pub camera: u64,
    /// As many as `objects`, or none for material 0.
    pub materials: &'a [u64],
    pub objects: &'a [u64],
}

impl ObjectList<'_> {
    #[inline]
    fn material(&self, row: usize) -> u64 {
        self.materials.get(row).copied().unwrap_or(0)
    }

    /// The first of these rows with another material than the one before it, or their end.
    fn end_of_material(&self, rows: Range<usize>) -> usize {
        let materials = self.materials.get(rows.clone()).unwrap_or_default();
        let [first, rest @ ..] = materials else { return rows.end };
        rest.iter().position(|it| it != first).map_or(rows.end, |at| rows.start + 1 + at)
    }

    #[inline]
    fn instances(&self, row: usize) -> Instances {
        Instances { camera: self.camera, material: self.material(row), object: self.objects[row] }
    }
}

/// One call's list, and how far it has been drawn.
struct Job<'a, R> {
    programs: &'a Programs,
    rooms: Rooms<'a>,
    tracker: &'a mut Tracker,
    target: Handle,
    list: ObjectList<'a>,
    rows: &'a R,
    encoder: ListEncoder<'a, R>,
    row: usize,
}

impl Programs {
    /// Draws the objects in order, up to the first bad row.
    pub fn draw(
        &self,
        rooms: Rooms,
        tracker: &mut Tracker,
        target: Handle,
        list: ObjectList,
        rows: &impl DrawRows,
    ) -> Result {
        let encoder = ListEncoder::new(rooms.groups, rows);
        let mut job = Job { programs: self, rooms, tracker, target, list, rows, encoder, row: 0 };
        job.draw_all().map_err(|error| at_row(error, job.row))
    }
}

impl<R: DrawRows> Job<'_, R> {
    fn draw_all(&mut self) -> Result {
        while let objects @ [_, ..] = &self.list.objects[self.row..] {
            // A sheet holds the bytes of one frame, and a bundle must show the latest.
            let (count, gathered) = match self.tracker.is_bundle() {
                true => (objects.len(), None),
                false => self.programs.read().gather(self.rooms, self.target, objects)?,
            };
            match gathered {
                Some(gathered) => self.draw_gathered(self.row..self.row + count, &gathered)?,
                None => self.draw_one_by_one(self.row + count)?,
            }
        }
        Ok(())
    }

    fn draw_one_by_one(&mut self, end: usize) -> Result {
        while self.row < end {
            self.programs.bind(
                self.rooms,
                self.tracker,
                self.target,
                self.list.instances(self.row),
            )?;
            self.encoder.note_bind();
            self.encoder.draw(self.tracker, self.row)?;
            self.row += 1;
        }
        Ok(())
    }

    /// Stops early if another thread changes the program, so that the rest is gathered again.
    fn draw_gathered(&mut self, stretch: Range<usize>, gathered: &Gathered) -> Result {
        // The rows up to `run_end` need one bind between them.
        let (mut run_end, mut is_bound) = (stretch.start, false);
        while self.row < stretch.end {
            let row = self.row;
            if row == run_end {
                let most = if gathered.binds_each_row { row + 1 } else { stretch.end };
                (run_end, is_bound) = (self.list.end_of_material(row..most), false);
            }
            if !is_bound {
                let (instances, Self { programs, rooms, target, .. }) =
                    (self.list.instances(row), &self);
                if !programs.bind_with(*rooms, self.tracker, *target, instances, Some(gathered))? {
                    return Ok(());
                }
                self.encoder.note_bind();
            }
            let (is_indexed, range) =
                (self.encoder.set_state(self.tracker, row)?, self.rows.range(row));
            // Such a buffer would be read at the row's index too.
            if self.tracker.steps_by_instance() {
                return self.draw_one_by_one(stretch.end);
            }
            ensure!(
                (range.instance_count, range.first_instance) == (1, 0),
                BC_ERROR_INVALID_ARGUMENT,
                "with an object array each row is one instance, whose index the cache chooses, but \
                 this row asks for {} from {} on; give each instance an object and a row",
                range.instance_count,
                range.first_instance
            );
            // A row's own pipeline or group does not pass to one that is bound by name alone.
            let overrides = self.encoder.overrides_bind(self.target.is(Kind::Pipeline));
            is_bound = !overrides;
            let differs = |&next: &usize| {
                overrides && !self.rows.keeps_state(next, row)
                    || self.rows.range(next) != range
                    || !self.encoder.has_state_of(next)
            };
            let unsure = row + 1 + self.rows.copies(row..run_end);
            let end = (unsure..run_end).find(differs).unwrap_or(run_end);
            let (instance_count, first_instance) =
                ((end - row) as u32, gathered.first + (row - stretch.start) as u32);
            self.tracker.draw(DrawRange { instance_count, first_instance, ..range }, is_indexed)?;
            self.tracker.calls.draws_merged += u64::from(instance_count) - 1;
            self.row = end;
        }
        Ok(())
    }
}
