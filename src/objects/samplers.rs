//! Samplers.

use std::sync::Arc;

use super::{Form, Objects, Store};
use crate::base::Result;
use crate::device::{Device, Object};
use crate::webgpu::SamplerForm;

impl Form for SamplerForm {
    fn store(objects: &Objects) -> &Store {
        &objects.samplers
    }

    fn create(&self, device: &Arc<Device>, label: &str) -> Result<Object> {
        device.create_sampler(label, self)
    }
}
