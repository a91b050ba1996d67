//! Samplers.

use std::sync::Arc;

use super::store::Form;
use crate::base::Result;
use crate::device::{Device, Object, ObjectKind};
use crate::webgpu::SamplerForm;

impl Form for SamplerForm {
    const KIND: ObjectKind = ObjectKind::Sampler;

    fn create(&self, device: &Arc<Device>, label: &str) -> Result<Object> {
        device.create_sampler(label, self)
    }
}
