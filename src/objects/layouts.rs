//! Bind group layouts and pipeline layouts.

use std::sync::Arc;

use super::store::Form;
use crate::base::Result;
use crate::device::{Device, Object, ObjectKind, Raw};
use crate::webgpu::{LayoutEntries, PipelineLayoutForm};

impl Form for LayoutEntries {
    const KIND: ObjectKind = ObjectKind::BindGroupLayout;

    fn create(&self, device: &Arc<Device>, label: &str) -> Result<Object> {
        device.create_bind_group_layout(label, self)
    }

    fn heap_size(&self) -> usize {
        if self.spilled() { size_of_val(self.as_slice()) } else { 0 }
    }
}

impl Form for PipelineLayoutForm {
    const KIND: ObjectKind = ObjectKind::PipelineLayout;

    fn create(&self, device: &Arc<Device>, label: &str) -> Result<Object> {
        device.create_pipeline_layout(label, self)
    }

    fn uses(&self) -> impl Iterator<Item = (ObjectKind, Raw)> {
        self.groups.iter().flatten().map(|&group| (ObjectKind::BindGroupLayout, group))
    }
}

/// The layout of one group of a pipeline. A device may give a new object each time it is asked, and
/// groups are keyed by their layout's address, so the first answer is kept.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct PipelineGroup {
    pub pipeline: Object,
    pub group: u32,
}

impl Form for PipelineGroup {
    const KIND: ObjectKind = ObjectKind::BindGroupLayout;

    fn create(&self, device: &Arc<Device>, _: &str) -> Result<Object> {
        device.pipeline_group_layout(&self.pipeline, self.group)
    }

    fn uses(&self) -> impl Iterator<Item = (ObjectKind, Raw)> {
        [(self.pipeline.kind(), self.pipeline.raw())].into_iter()
    }
}
