//! What stands in for nothing on wgpu-native. It has no unused vertex slot, before 29 no unused
//! group, and before 27 no NULL group.

use super::dialect::Dialect;
use super::gaps::Gaps;
use super::link::Link;
use super::procs::Owned;
use crate::base::Result;
use crate::device::object::ObjectKind;
use crate::webgpu::*;

pub const FILLER_SIZE: u64 = 4;
/// Every device has this many locations for attributes.
const LOCATIONS: u32 = 16;

/// The pipeline without unused slots, and a bit for each slot that now wants a filler.
///
/// wgpu-native aborts on an unused slot. It leaves out one without attributes, and then feeds each
/// later slot from the wrong buffer. So such a slot gets an attribute that the shader does not read.
pub fn fill_slots(form: &RenderPipelineForm) -> (RenderPipelineForm, u64) {
    let (mut filled, mut slots) = (form.clone(), 0);
    let is_unused = |buffer: &VertexBuffer| buffer.step_mode == BC_VERTEX_STEP_MODE_UNDEFINED;
    while filled.buffers.last().is_some_and(is_unused) {
        filled.buffers.pop();
    }
    let is_free = |&location: &u32| form.attributes.iter().all(|it| it.location != location);
    let mut locations = (0..LOCATIONS).rev().chain(LOCATIONS..).filter(is_free);
    let mut first = 0;
    for (slot, buffer) in filled.buffers.iter_mut().enumerate() {
        slots |= u64::from(is_unused(buffer)) << slot;
        buffer.step_mode = buffer.step_mode.max(BC_VERTEX_STEP_MODE_VERTEX);
        if buffer.attribute_count == 0 && first < filled.attributes.len() {
            let location = locations.next().expect("they have no end");
            let unread = Attribute { location, format: BC_VERTEX_FORMAT_FLOAT32, offset: 0 };
            filled.attributes.insert(first, unread);
            (buffer.stride, buffer.attribute_count) = (0, 1);
        }
        first += buffer.attribute_count as usize;
    }
    (filled, slots)
}

impl Link {
    /// A group without entries. The first call opens an error scope.
    pub fn empty_group(&self) -> Result<Raw> {
        let group = self.blanks.group.get_or_try_init(|| {
            let layout = self.empty_layout()?;
            self.own(ObjectKind::BindGroup, self.create_bind_group("no group", layout.raw, &[])?)
        });
        Ok(group?.raw)
    }

    pub fn empty_layout(&self) -> Result<Owned> {
        self.own(ObjectKind::BindGroupLayout, self.create_bind_group_layout("unused group", &[])?)
    }

    /// A buffer for an unused vertex slot. The first call opens an error scope.
    pub fn filler(&self) -> Result<Raw> {
        let filler = self.blanks.filler.get_or_try_init(|| {
            let form = BufferForm { size: FILLER_SIZE, usage: BC_BUFFER_USAGE_VERTEX };
            self.own(ObjectKind::Buffer, self.create_buffer("unused vertex slot", &form, false)?)
        });
        Ok(filler?.raw)
    }

    pub fn gaps_of_groups(&self, groups: &[Option<Raw>]) -> Gaps {
        let is_gap = |&index: &usize| groups[index].is_none() && self.dialect == Dialect::Of2025;
        Gaps {
            vertex_slots: 0,
            groups: (0..groups.len()).filter(is_gap).map(|index| 1 << index).sum(),
        }
    }

    pub fn gaps_of_layout(&self, layout: Option<Raw>) -> Gaps {
        layout.and_then(|layout| self.blanks.gaps(layout)).unwrap_or_default()
    }

    /// Notes the gaps of what `create` makes. Our passes fill them whenever they set such a pipeline.
    pub fn with_gaps(&self, gaps: Gaps, create: impl FnOnce() -> Result<Raw>) -> Result<Raw> {
        if gaps == Gaps::default() {
            return create();
        }
        // A pass may be inside an error scope, where it could not make them.
        (gaps.vertex_slots != 0).then(|| self.filler()).transpose()?;
        (gaps.groups != 0).then(|| self.empty_group()).transpose()?;
        create().inspect(|&object| _ = self.blanks.gaps.write().insert(object, gaps))
    }
}
