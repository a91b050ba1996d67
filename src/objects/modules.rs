//! Shader modules. Their source is compared, never parsed.

use std::sync::Arc;

use super::store::Form;
use crate::base::Result;
use crate::device::{Device, Object, ObjectKind};
use crate::webgpu::ShaderForm;

impl Form for ShaderForm {
    const KIND: ObjectKind = ObjectKind::ShaderModule;

    fn create(&self, device: &Arc<Device>, label: &str) -> Result<Object> {
        #[cfg(feature = "reflect")]
        if let Self::Wgsl(text) = self {
            crate::reflect::check_nesting("source", text)?;
        }
        device.create_shader_module(label, self)
    }

    fn heap_size(&self) -> usize {
        match self {
            Self::Wgsl(text) => text.len(),
            Self::SpirV(words) => size_of_val(words.as_slice()),
            Self::Glsl { code, defines, .. } => {
                code.len()
                    + defines.iter().map(|(name, value)| name.len() + value.len()).sum::<usize>()
            }
        }
    }
}
