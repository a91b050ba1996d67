//! One draw of a bundle, by handles.

use crate::base::{Handle, Kind, Result, ensure};
use crate::binder::draws::Draw;
use crate::device::Object;
use crate::groups::BUFFERS;
use crate::webgpu::BC_INDEX_FORMAT_UNDEFINED;

/// Unlike a draw of a list, a row takes nothing over from the one before it, which may be hidden or
/// in another chunk.
#[derive(Clone, PartialEq)]
pub(crate) struct Row {
    /// Without its pipeline and its groups.
    pub draw: Draw,
    /// `None` where [`RowGroups::ByName`] has a pipeline.
    pub pipeline: Option<Object>,
    pub groups: RowGroups,
    pub is_hidden: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RowGroups {
    /// By index: a retained binding, a texture table or 0.
    Bindings([Handle; 4]),
    /// A program or one of its pipelines, with the camera, the material and the object.
    ByName(Handle, [u64; 3]),
}

/// A bit for each vertex buffer slot, above those one for each group, and one for all higher groups.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Slots(pub u16);

const ALL_GROUPS: u16 = 0b11111 << 4;

impl RowGroups {
    pub fn new(bindings: [Handle; 4], program: Handle, instances: [u64; 3]) -> Result<Self> {
        if program == Handle(0) {
            return Ok(Self::Bindings(bindings));
        }
        ensure!(
            bindings == [Handle(0); 4],
            BC_ERROR_INVALID_ARGUMENT,
            "it has both bindings and a program; give a program a ready group with bc_provide_group"
        );
        Ok(Self::ByName(program, instances))
    }
}

impl Row {
    pub(super) fn is_drawn(&self) -> bool {
        !self.is_hidden && self.draw.count > 0
    }

    /// Checks all that does not depend on when the row is recorded.
    pub(super) fn check(&self, cache: u16) -> Result {
        let Draw { count, index_format, index_buffer, offset_counts, .. } = self.draw;
        let check = |handle: Handle, kinds| match handle {
            Handle(0) => Ok(()),
            _ => handle.check(cache, kinds).map(drop),
        };
        self.buffers().try_for_each(|buffer| check(buffer, BUFFERS))?;
        let (bindings, sets_pipeline) = match self.groups {
            RowGroups::Bindings(bindings) => (bindings, false),
            RowGroups::ByName(target, _) => {
                let kind = target.check(cache, &[Kind::Program, Kind::Pipeline])?;
                ([Handle(0); 4], kind == Kind::Pipeline)
            }
        };
        for (index, (binding, offsets)) in bindings.into_iter().zip(offset_counts).enumerate() {
            check(binding, &[Kind::Binding, Kind::TextureTable])?;
            ensure!(
                offsets == 0 || binding != Handle(0),
                BC_ERROR_INVALID_ARGUMENT,
                "group {index} has offsets but no binding"
            );
        }
        self.draw.check()?;
        ensure!(
            !(sets_pipeline && self.pipeline.is_some()),
            BC_ERROR_INVALID_ARGUMENT,
            "its program is a bc_pipeline, so leave its pipeline NULL"
        );
        ensure!(
            count == 0 || sets_pipeline || self.pipeline.is_some(),
            BC_ERROR_INVALID_ARGUMENT,
            "it has no pipeline; every row needs its own, or a bc_pipeline as its program"
        );
        ensure!(
            (index_format == BC_INDEX_FORMAT_UNDEFINED) == (index_buffer == Handle(0)),
            BC_ERROR_INVALID_ARGUMENT,
            "expected both an index buffer and an index format, or neither"
        );
        Ok(())
    }

    /// Its vertex and index buffers.
    pub fn buffers(&self) -> impl Iterator<Item = Handle> {
        let all = self.draw.vertex_buffers.into_iter().chain([self.draw.index_buffer]);
        all.filter(|&buffer| buffer != Handle(0))
    }

    /// The slots that its pipeline is sure to find filled, and those that it may leave filled.
    pub(super) fn slots(&self) -> (Slots, Slots) {
        let filled = |handles: [Handle; 4]| {
            (0..).zip(handles).map(|(slot, handle)| u16::from(handle != Handle(0)) << slot).sum()
        };
        let vertices: u16 = filled(self.draw.vertex_buffers);
        let (sure, possible) = match self.groups {
            RowGroups::Bindings(bindings) => (filled(bindings) << 4, filled(bindings) << 4),
            // The engine's pipeline may have more groups than the program.
            RowGroups::ByName(..) if self.pipeline.is_some() => (0, ALL_GROUPS),
            RowGroups::ByName(..) => (ALL_GROUPS, ALL_GROUPS),
        };
        (Slots(vertices | sure), Slots(vertices | possible))
    }
}
