//! Render and compute pipelines.

use std::sync::Arc;

use super::store::Form;
use crate::base::Result;
use crate::device::{Device, Object, ObjectKind, Raw};
use crate::webgpu::{ComputePipelineForm, RenderPipelineForm, Stage};

impl Form for RenderPipelineForm {
    const KIND: ObjectKind = ObjectKind::RenderPipeline;

    fn create(&self, device: &Arc<Device>, label: &str) -> Result<Object> {
        device.create_render_pipeline(label, self)
    }

    fn uses(&self) -> impl Iterator<Item = (ObjectKind, Raw)> {
        uses(self.layout, [Some(&self.vertex), self.fragment.as_ref()])
    }
}

impl Form for ComputePipelineForm {
    const KIND: ObjectKind = ObjectKind::ComputePipeline;

    fn create(&self, device: &Arc<Device>, label: &str) -> Result<Object> {
        device.create_compute_pipeline(label, self)
    }

    fn uses(&self) -> impl Iterator<Item = (ObjectKind, Raw)> {
        uses(self.layout, [Some(&self.compute), None])
    }
}

fn uses(
    layout: Option<Raw>,
    stages: [Option<&Stage>; 2],
) -> impl Iterator<Item = (ObjectKind, Raw)> {
    let modules =
        stages.into_iter().flatten().map(|stage| (ObjectKind::ShaderModule, stage.module));
    modules.chain(layout.map(|layout| (ObjectKind::PipelineLayout, layout)))
}
