//! Chooses an adapter and opens its device.

use wgpu::{Backend, Backends, Features, PowerPreference};

use crate::base::{Result, error, fail};
use crate::device::backend::{Adapter, Limits};
use crate::webgpu::*;

const BACKENDS: [(bc_backend_type, Backend); 5] = [
    (BC_BACKEND_TYPE_NULL, Backend::Noop),
    (BC_BACKEND_TYPE_D3D12, Backend::Dx12),
    (BC_BACKEND_TYPE_METAL, Backend::Metal),
    (BC_BACKEND_TYPE_VULKAN, Backend::Vulkan),
    (BC_BACKEND_TYPE_OPENGL, Backend::Gl),
];

const CAPABILITIES: [(bc_capability, Features); 6] = [
    (
        BC_CAPABILITY_BORDER_COLORS,
        Features::ADDRESS_MODE_CLAMP_TO_BORDER.union(Features::ADDRESS_MODE_CLAMP_TO_ZERO),
    ),
    (BC_CAPABILITY_POLYGON_LINES, Features::POLYGON_MODE_LINE),
    (BC_CAPABILITY_POLYGON_POINTS, Features::POLYGON_MODE_POINT),
    (BC_CAPABILITY_CONSERVATIVE_RASTER, Features::CONSERVATIVE_RASTERIZATION),
    (BC_CAPABILITY_EXTERNAL_TEXTURES, Features::EXTERNAL_TEXTURE),
    (BC_CAPABILITY_SWIZZLES, Features::TEXTURE_COMPONENT_SWIZZLE),
];

const REMEDY: &str = if cfg!(target_os = "linux") {
    "install your GPU's Vulkan driver or a software one (on Debian and Ubuntu: \
     apt install mesa-vulkan-drivers libvulkan1)"
} else {
    "install or update your GPU's driver"
};

pub fn open(
    backend: bc_backend_type,
    power: bc_power_preference,
) -> Result<(wgpu::Device, wgpu::Queue)> {
    let backends = match BACKENDS.iter().find(|(value, _)| *value == backend) {
        Some(&(_, backend)) => Backends::from(backend),
        None if backend == BC_BACKEND_TYPE_UNDEFINED => Backends::PRIMARY | Backends::GL,
        None => {
            fail!(BC_ERROR_INVALID_ARGUMENT, "expected a BC_BACKEND_TYPE_ value, got {backend}")
        }
    };
    let power_preference = match power {
        BC_POWER_PREFERENCE_UNDEFINED => PowerPreference::None,
        BC_POWER_PREFERENCE_LOW_POWER => PowerPreference::LowPower,
        BC_POWER_PREFERENCE_HIGH_PERFORMANCE => PowerPreference::HighPerformance,
        _ => fail!(BC_ERROR_INVALID_ARGUMENT, "expected a BC_POWER_PREFERENCE_ value, got {power}"),
    };
    let request = |backends| {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        descriptor.backends = backends;
        // A debug build would otherwise load the driver's validation layers, which print.
        descriptor.flags = wgpu::InstanceFlags::empty();
        descriptor.backend_options.noop.enable = backends == Backends::NOOP;
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        pollster::block_on(wgpu::Instance::new(descriptor).request_adapter(&options))
    };
    // Merely starting OpenGL makes some drivers print, so it is the last resort.
    let adapter = match request(backends - Backends::GL) {
        Err(_) if backends.contains(Backends::GL) => request(Backends::GL),
        found => found,
    };
    let adapter = adapter.map_err(|cause| {
        error!(
            BC_ERROR_NO_ADAPTER,
            "no adapter was found: {REMEDY}, or ask for BC_BACKEND_TYPE_NULL, which validates \
             without drawing ({cause})"
        )
    })?;

    let wanted = Features::all_webgpu_mask()
        | CAPABILITIES.iter().fold(Features::empty(), |all, &(_, features)| all | features)
        | Features::TEXTURE_FORMAT_16BIT_NORM
        | Features::TEXTURE_BINDING_ARRAY
        | Features::BUFFER_BINDING_ARRAY
        | Features::STORAGE_RESOURCE_BINDING_ARRAY
        | Features::SAMPLED_TEXTURE_AND_STORAGE_BUFFER_ARRAY_NON_UNIFORM_INDEXING
        | Features::STORAGE_TEXTURE_ARRAY_NON_UNIFORM_INDEXING
        | Features::PARTIALLY_BOUND_BINDING_ARRAY;
    let mut limits = adapter.limits();
    // The noop adapter offers more than `wgpu` can hold, and it panics on a bundle for such a device.
    limits.max_color_attachments = limits.max_color_attachments.min(8);
    let descriptor = wgpu::DeviceDescriptor {
        label: Some("bindcache"),
        required_features: adapter.features() & wanted,
        required_limits: limits,
        ..Default::default()
    };
    pollster::block_on(adapter.request_device(&descriptor)).map_err(|cause| {
        let name = adapter.get_info().name;
        error!(BC_ERROR_NO_ADAPTER, "the adapter {name:?} gave no device: {cause}")
    })
}

pub fn adapter(device: &wgpu::Device) -> Adapter {
    let info = device.adapter_info();
    let known = BACKENDS.iter().find(|(_, backend)| *backend == info.backend);
    Adapter {
        name: info.name,
        backend_type: known.map_or(BC_BACKEND_TYPE_UNDEFINED, |pair| pair.0),
    }
}

pub fn limits(device: &wgpu::Device) -> Limits {
    let (limits, features) = (device.limits(), device.features());
    let offered = CAPABILITIES.iter().filter(|&&(_, needed)| features.intersects(needed));
    let always = BC_CAPABILITY_CREATION | BC_CAPABILITY_READ_BACK;
    Limits {
        offers: Offers {
            generation: BC_GENERATION_STABLE,
            capabilities: offered.fold(always, |all, (capability, _)| all | capability),
            numbering: None,
            native_values: [None; 3],
        },
        shares_objects: false,
        overlooks_dynamic_offsets: false,
        zeroes_late: true,
        clears_buffers: true,
        max_bind_groups: limits.max_bind_groups,
        max_sampled_textures_per_shader_stage: limits.max_sampled_textures_per_shader_stage,
        max_samplers_per_shader_stage: limits.max_samplers_per_shader_stage,
        max_uniform_buffer_binding_size: limits.max_uniform_buffer_binding_size,
        max_storage_buffer_binding_size: limits.max_storage_buffer_binding_size,
        min_uniform_buffer_offset_alignment: limits.min_uniform_buffer_offset_alignment,
        min_storage_buffer_offset_alignment: limits.min_storage_buffer_offset_alignment,
        max_buffer_size: limits.max_buffer_size,
        max_vertex_buffers: limits.max_vertex_buffers,
        max_color_attachments: limits.max_color_attachments,
        max_texture_dimension_1d: limits.max_texture_dimension_1d,
        max_texture_dimension_2d: limits.max_texture_dimension_2d,
        max_texture_dimension_3d: limits.max_texture_dimension_3d,
        max_texture_array_layers: limits.max_texture_array_layers,
        texture_binding_arrays: features.contains(Features::TEXTURE_BINDING_ARRAY),
        max_binding_array_elements: limits.max_binding_array_elements_per_shader_stage,
        max_non_sampler_bindings: limits.max_non_sampler_bindings,
    }
}
