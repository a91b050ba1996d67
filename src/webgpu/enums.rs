//! The enums and flags of `webgpu.h`, as plain integers: a value from C may be anything.

/// The values of `WGPUAddressMode`.
pub type bc_address_mode = u32;
/// `WGPUAddressMode_Undefined`.
pub const BC_ADDRESS_MODE_UNDEFINED: bc_address_mode = 0;
/// `WGPUAddressMode_ClampToEdge`.
pub const BC_ADDRESS_MODE_CLAMP_TO_EDGE: bc_address_mode = 1;
/// `WGPUAddressMode_Repeat`.
pub const BC_ADDRESS_MODE_REPEAT: bc_address_mode = 2;
/// `WGPUAddressMode_MirrorRepeat`.
pub const BC_ADDRESS_MODE_MIRROR_REPEAT: bc_address_mode = 3;
/// `WGPUNativeAddressMode_ClampToBorder`. The colour comes in a `bc_sampler_descriptor_extras`.
pub const BC_ADDRESS_MODE_CLAMP_TO_BORDER: bc_address_mode = 4;

/// The values of `WGPUBackendType`.
pub type bc_backend_type = u32;
/// `WGPUBackendType_Undefined`.
pub const BC_BACKEND_TYPE_UNDEFINED: bc_backend_type = 0;
/// `WGPUBackendType_Null`.
pub const BC_BACKEND_TYPE_NULL: bc_backend_type = 1;
/// `WGPUBackendType_D3D12`.
pub const BC_BACKEND_TYPE_D3D12: bc_backend_type = 4;
/// `WGPUBackendType_Metal`.
pub const BC_BACKEND_TYPE_METAL: bc_backend_type = 5;
/// `WGPUBackendType_Vulkan`.
pub const BC_BACKEND_TYPE_VULKAN: bc_backend_type = 6;
/// `WGPUBackendType_OpenGL`.
pub const BC_BACKEND_TYPE_OPENGL: bc_backend_type = 7;

/// The values of `WGPUBlendFactor`.
pub type bc_blend_factor = u32;
/// `WGPUBlendFactor_Undefined`.
pub const BC_BLEND_FACTOR_UNDEFINED: bc_blend_factor = 0;
/// `WGPUBlendFactor_Zero`.
pub const BC_BLEND_FACTOR_ZERO: bc_blend_factor = 1;
/// `WGPUBlendFactor_One`.
pub const BC_BLEND_FACTOR_ONE: bc_blend_factor = 2;
/// `WGPUBlendFactor_Src`.
pub const BC_BLEND_FACTOR_SRC: bc_blend_factor = 3;
/// `WGPUBlendFactor_OneMinusSrc`.
pub const BC_BLEND_FACTOR_ONE_MINUS_SRC: bc_blend_factor = 4;
/// `WGPUBlendFactor_SrcAlpha`.
pub const BC_BLEND_FACTOR_SRC_ALPHA: bc_blend_factor = 5;
/// `WGPUBlendFactor_OneMinusSrcAlpha`.
pub const BC_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA: bc_blend_factor = 6;
/// `WGPUBlendFactor_Dst`.
pub const BC_BLEND_FACTOR_DST: bc_blend_factor = 7;
/// `WGPUBlendFactor_OneMinusDst`.
pub const BC_BLEND_FACTOR_ONE_MINUS_DST: bc_blend_factor = 8;
/// `WGPUBlendFactor_DstAlpha`.
pub const BC_BLEND_FACTOR_DST_ALPHA: bc_blend_factor = 9;
/// `WGPUBlendFactor_OneMinusDstAlpha`.
pub const BC_BLEND_FACTOR_ONE_MINUS_DST_ALPHA: bc_blend_factor = 10;
/// `WGPUBlendFactor_SrcAlphaSaturated`.
pub const BC_BLEND_FACTOR_SRC_ALPHA_SATURATED: bc_blend_factor = 11;
/// `WGPUBlendFactor_Constant`.
pub const BC_BLEND_FACTOR_CONSTANT: bc_blend_factor = 12;
/// `WGPUBlendFactor_OneMinusConstant`.
pub const BC_BLEND_FACTOR_ONE_MINUS_CONSTANT: bc_blend_factor = 13;
/// `WGPUBlendFactor_Src1`.
pub const BC_BLEND_FACTOR_SRC1: bc_blend_factor = 14;
/// `WGPUBlendFactor_OneMinusSrc1`.
pub const BC_BLEND_FACTOR_ONE_MINUS_SRC1: bc_blend_factor = 15;
/// `WGPUBlendFactor_Src1Alpha`.
pub const BC_BLEND_FACTOR_SRC1_ALPHA: bc_blend_factor = 16;
/// `WGPUBlendFactor_OneMinusSrc1Alpha`.
pub const BC_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA: bc_blend_factor = 17;

/// The values of `WGPUBlendOperation`.
pub type bc_blend_operation = u32;
/// `WGPUBlendOperation_Undefined`.
pub const BC_BLEND_OPERATION_UNDEFINED: bc_blend_operation = 0;
/// `WGPUBlendOperation_Add`.
pub const BC_BLEND_OPERATION_ADD: bc_blend_operation = 1;
/// `WGPUBlendOperation_Subtract`.
pub const BC_BLEND_OPERATION_SUBTRACT: bc_blend_operation = 2;
/// `WGPUBlendOperation_ReverseSubtract`.
pub const BC_BLEND_OPERATION_REVERSE_SUBTRACT: bc_blend_operation = 3;
/// `WGPUBlendOperation_Min`.
pub const BC_BLEND_OPERATION_MIN: bc_blend_operation = 4;
/// `WGPUBlendOperation_Max`.
pub const BC_BLEND_OPERATION_MAX: bc_blend_operation = 5;

/// The values of `WGPUBufferBindingType`.
pub type bc_buffer_binding_type = u32;
/// `WGPUBufferBindingType_BindingNotUsed`.
pub const BC_BUFFER_BINDING_TYPE_BINDING_NOT_USED: bc_buffer_binding_type = 0;
/// `WGPUBufferBindingType_Undefined`.
pub const BC_BUFFER_BINDING_TYPE_UNDEFINED: bc_buffer_binding_type = 1;
/// `WGPUBufferBindingType_Uniform`.
pub const BC_BUFFER_BINDING_TYPE_UNIFORM: bc_buffer_binding_type = 2;
/// `WGPUBufferBindingType_Storage`.
pub const BC_BUFFER_BINDING_TYPE_STORAGE: bc_buffer_binding_type = 3;
/// `WGPUBufferBindingType_ReadOnlyStorage`.
pub const BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE: bc_buffer_binding_type = 4;

/// The values of `WGPUCompareFunction`.
pub type bc_compare_function = u32;
/// `WGPUCompareFunction_Undefined`.
pub const BC_COMPARE_FUNCTION_UNDEFINED: bc_compare_function = 0;
/// `WGPUCompareFunction_Never`.
pub const BC_COMPARE_FUNCTION_NEVER: bc_compare_function = 1;
/// `WGPUCompareFunction_Less`.
pub const BC_COMPARE_FUNCTION_LESS: bc_compare_function = 2;
/// `WGPUCompareFunction_Equal`.
pub const BC_COMPARE_FUNCTION_EQUAL: bc_compare_function = 3;
/// `WGPUCompareFunction_LessEqual`.
pub const BC_COMPARE_FUNCTION_LESS_EQUAL: bc_compare_function = 4;
/// `WGPUCompareFunction_Greater`.
pub const BC_COMPARE_FUNCTION_GREATER: bc_compare_function = 5;
/// `WGPUCompareFunction_NotEqual`.
pub const BC_COMPARE_FUNCTION_NOT_EQUAL: bc_compare_function = 6;
/// `WGPUCompareFunction_GreaterEqual`.
pub const BC_COMPARE_FUNCTION_GREATER_EQUAL: bc_compare_function = 7;
/// `WGPUCompareFunction_Always`.
pub const BC_COMPARE_FUNCTION_ALWAYS: bc_compare_function = 8;

/// The values of `WGPUCullMode`.
pub type bc_cull_mode = u32;
/// `WGPUCullMode_Undefined`.
pub const BC_CULL_MODE_UNDEFINED: bc_cull_mode = 0;
/// `WGPUCullMode_None`.
pub const BC_CULL_MODE_NONE: bc_cull_mode = 1;
/// `WGPUCullMode_Front`.
pub const BC_CULL_MODE_FRONT: bc_cull_mode = 2;
/// `WGPUCullMode_Back`.
pub const BC_CULL_MODE_BACK: bc_cull_mode = 3;

/// The values of `WGPUFilterMode`.
pub type bc_filter_mode = u32;
/// `WGPUFilterMode_Undefined`.
pub const BC_FILTER_MODE_UNDEFINED: bc_filter_mode = 0;
/// `WGPUFilterMode_Nearest`.
pub const BC_FILTER_MODE_NEAREST: bc_filter_mode = 1;
/// `WGPUFilterMode_Linear`.
pub const BC_FILTER_MODE_LINEAR: bc_filter_mode = 2;

/// The values of `WGPUFrontFace`.
pub type bc_front_face = u32;
/// `WGPUFrontFace_Undefined`.
pub const BC_FRONT_FACE_UNDEFINED: bc_front_face = 0;
/// `WGPUFrontFace_CCW`.
pub const BC_FRONT_FACE_CCW: bc_front_face = 1;
/// `WGPUFrontFace_CW`.
pub const BC_FRONT_FACE_CW: bc_front_face = 2;

/// The values of `WGPUIndexFormat`.
pub type bc_index_format = u32;
/// `WGPUIndexFormat_Undefined`.
pub const BC_INDEX_FORMAT_UNDEFINED: bc_index_format = 0;
/// `WGPUIndexFormat_Uint16`.
pub const BC_INDEX_FORMAT_UINT16: bc_index_format = 1;
/// `WGPUIndexFormat_Uint32`.
pub const BC_INDEX_FORMAT_UINT32: bc_index_format = 2;

/// The values of `WGPUMipmapFilterMode`.
pub type bc_mipmap_filter_mode = u32;
/// `WGPUMipmapFilterMode_Undefined`.
pub const BC_MIPMAP_FILTER_MODE_UNDEFINED: bc_mipmap_filter_mode = 0;
/// `WGPUMipmapFilterMode_Nearest`.
pub const BC_MIPMAP_FILTER_MODE_NEAREST: bc_mipmap_filter_mode = 1;
/// `WGPUMipmapFilterMode_Linear`.
pub const BC_MIPMAP_FILTER_MODE_LINEAR: bc_mipmap_filter_mode = 2;

/// The values of `WGPUOptionalBool`.
pub type bc_optional_bool = u32;
/// `WGPUOptionalBool_False`.
pub const BC_OPTIONAL_BOOL_FALSE: bc_optional_bool = 0;
/// `WGPUOptionalBool_True`.
pub const BC_OPTIONAL_BOOL_TRUE: bc_optional_bool = 1;
/// `WGPUOptionalBool_Undefined`.
pub const BC_OPTIONAL_BOOL_UNDEFINED: bc_optional_bool = 2;

/// The values of `WGPUPowerPreference`.
pub type bc_power_preference = u32;
/// `WGPUPowerPreference_Undefined`.
pub const BC_POWER_PREFERENCE_UNDEFINED: bc_power_preference = 0;
/// `WGPUPowerPreference_LowPower`.
pub const BC_POWER_PREFERENCE_LOW_POWER: bc_power_preference = 1;
/// `WGPUPowerPreference_HighPerformance`.
pub const BC_POWER_PREFERENCE_HIGH_PERFORMANCE: bc_power_preference = 2;

/// The values of `WGPUPrimitiveTopology`.
pub type bc_primitive_topology = u32;
/// `WGPUPrimitiveTopology_Undefined`.
pub const BC_PRIMITIVE_TOPOLOGY_UNDEFINED: bc_primitive_topology = 0;
/// `WGPUPrimitiveTopology_PointList`.
pub const BC_PRIMITIVE_TOPOLOGY_POINT_LIST: bc_primitive_topology = 1;
/// `WGPUPrimitiveTopology_LineList`.
pub const BC_PRIMITIVE_TOPOLOGY_LINE_LIST: bc_primitive_topology = 2;
/// `WGPUPrimitiveTopology_LineStrip`.
pub const BC_PRIMITIVE_TOPOLOGY_LINE_STRIP: bc_primitive_topology = 3;
/// `WGPUPrimitiveTopology_TriangleList`.
pub const BC_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST: bc_primitive_topology = 4;
/// `WGPUPrimitiveTopology_TriangleStrip`.
pub const BC_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP: bc_primitive_topology = 5;

/// The values of `WGPUSamplerBindingType`.
pub type bc_sampler_binding_type = u32;
/// `WGPUSamplerBindingType_BindingNotUsed`.
pub const BC_SAMPLER_BINDING_TYPE_BINDING_NOT_USED: bc_sampler_binding_type = 0;
/// `WGPUSamplerBindingType_Undefined`.
pub const BC_SAMPLER_BINDING_TYPE_UNDEFINED: bc_sampler_binding_type = 1;
/// `WGPUSamplerBindingType_Filtering`.
pub const BC_SAMPLER_BINDING_TYPE_FILTERING: bc_sampler_binding_type = 2;
/// `WGPUSamplerBindingType_NonFiltering`.
pub const BC_SAMPLER_BINDING_TYPE_NON_FILTERING: bc_sampler_binding_type = 3;
/// `WGPUSamplerBindingType_Comparison`.
pub const BC_SAMPLER_BINDING_TYPE_COMPARISON: bc_sampler_binding_type = 4;

/// The values of `WGPUStencilOperation`.
pub type bc_stencil_operation = u32;
/// `WGPUStencilOperation_Undefined`.
pub const BC_STENCIL_OPERATION_UNDEFINED: bc_stencil_operation = 0;
/// `WGPUStencilOperation_Keep`.
pub const BC_STENCIL_OPERATION_KEEP: bc_stencil_operation = 1;
/// `WGPUStencilOperation_Zero`.
pub const BC_STENCIL_OPERATION_ZERO: bc_stencil_operation = 2;
/// `WGPUStencilOperation_Replace`.
pub const BC_STENCIL_OPERATION_REPLACE: bc_stencil_operation = 3;
/// `WGPUStencilOperation_Invert`.
pub const BC_STENCIL_OPERATION_INVERT: bc_stencil_operation = 4;
/// `WGPUStencilOperation_IncrementClamp`.
pub const BC_STENCIL_OPERATION_INCREMENT_CLAMP: bc_stencil_operation = 5;
/// `WGPUStencilOperation_DecrementClamp`.
pub const BC_STENCIL_OPERATION_DECREMENT_CLAMP: bc_stencil_operation = 6;
/// `WGPUStencilOperation_IncrementWrap`.
pub const BC_STENCIL_OPERATION_INCREMENT_WRAP: bc_stencil_operation = 7;
/// `WGPUStencilOperation_DecrementWrap`.
pub const BC_STENCIL_OPERATION_DECREMENT_WRAP: bc_stencil_operation = 8;

/// The values of `WGPUStorageTextureAccess`.
pub type bc_storage_texture_access = u32;
/// `WGPUStorageTextureAccess_BindingNotUsed`.
pub const BC_STORAGE_TEXTURE_ACCESS_BINDING_NOT_USED: bc_storage_texture_access = 0;
/// `WGPUStorageTextureAccess_Undefined`.
pub const BC_STORAGE_TEXTURE_ACCESS_UNDEFINED: bc_storage_texture_access = 1;
/// `WGPUStorageTextureAccess_WriteOnly`.
pub const BC_STORAGE_TEXTURE_ACCESS_WRITE_ONLY: bc_storage_texture_access = 2;
/// `WGPUStorageTextureAccess_ReadOnly`.
pub const BC_STORAGE_TEXTURE_ACCESS_READ_ONLY: bc_storage_texture_access = 3;
/// `WGPUStorageTextureAccess_ReadWrite`.
pub const BC_STORAGE_TEXTURE_ACCESS_READ_WRITE: bc_storage_texture_access = 4;

/// The values of `WGPUTextureAspect`.
pub type bc_texture_aspect = u32;
/// `WGPUTextureAspect_Undefined`.
pub const BC_TEXTURE_ASPECT_UNDEFINED: bc_texture_aspect = 0;
/// `WGPUTextureAspect_All`.
pub const BC_TEXTURE_ASPECT_ALL: bc_texture_aspect = 1;
/// `WGPUTextureAspect_StencilOnly`.
pub const BC_TEXTURE_ASPECT_STENCIL_ONLY: bc_texture_aspect = 2;
/// `WGPUTextureAspect_DepthOnly`.
pub const BC_TEXTURE_ASPECT_DEPTH_ONLY: bc_texture_aspect = 3;

/// The values of `WGPUTextureDimension`.
pub type bc_texture_dimension = u32;
/// `WGPUTextureDimension_Undefined`.
pub const BC_TEXTURE_DIMENSION_UNDEFINED: bc_texture_dimension = 0;
/// `WGPUTextureDimension_1D`.
pub const BC_TEXTURE_DIMENSION_1D: bc_texture_dimension = 1;
/// `WGPUTextureDimension_2D`.
pub const BC_TEXTURE_DIMENSION_2D: bc_texture_dimension = 2;
/// `WGPUTextureDimension_3D`.
pub const BC_TEXTURE_DIMENSION_3D: bc_texture_dimension = 3;

/// The values of `WGPUTextureSampleType`.
pub type bc_texture_sample_type = u32;
/// `WGPUTextureSampleType_BindingNotUsed`.
pub const BC_TEXTURE_SAMPLE_TYPE_BINDING_NOT_USED: bc_texture_sample_type = 0;
/// `WGPUTextureSampleType_Undefined`.
pub const BC_TEXTURE_SAMPLE_TYPE_UNDEFINED: bc_texture_sample_type = 1;
/// `WGPUTextureSampleType_Float`.
pub const BC_TEXTURE_SAMPLE_TYPE_FLOAT: bc_texture_sample_type = 2;
/// `WGPUTextureSampleType_UnfilterableFloat`.
pub const BC_TEXTURE_SAMPLE_TYPE_UNFILTERABLE_FLOAT: bc_texture_sample_type = 3;
/// `WGPUTextureSampleType_Depth`.
pub const BC_TEXTURE_SAMPLE_TYPE_DEPTH: bc_texture_sample_type = 4;
/// `WGPUTextureSampleType_Sint`.
pub const BC_TEXTURE_SAMPLE_TYPE_SINT: bc_texture_sample_type = 5;
/// `WGPUTextureSampleType_Uint`.
pub const BC_TEXTURE_SAMPLE_TYPE_UINT: bc_texture_sample_type = 6;

/// The values of `WGPUTextureViewDimension`.
pub type bc_texture_view_dimension = u32;
/// `WGPUTextureViewDimension_Undefined`.
pub const BC_TEXTURE_VIEW_DIMENSION_UNDEFINED: bc_texture_view_dimension = 0;
/// `WGPUTextureViewDimension_1D`.
pub const BC_TEXTURE_VIEW_DIMENSION_1D: bc_texture_view_dimension = 1;
/// `WGPUTextureViewDimension_2D`.
pub const BC_TEXTURE_VIEW_DIMENSION_2D: bc_texture_view_dimension = 2;
/// `WGPUTextureViewDimension_2DArray`.
pub const BC_TEXTURE_VIEW_DIMENSION_2D_ARRAY: bc_texture_view_dimension = 3;
/// `WGPUTextureViewDimension_Cube`.
pub const BC_TEXTURE_VIEW_DIMENSION_CUBE: bc_texture_view_dimension = 4;
/// `WGPUTextureViewDimension_CubeArray`.
pub const BC_TEXTURE_VIEW_DIMENSION_CUBE_ARRAY: bc_texture_view_dimension = 5;
/// `WGPUTextureViewDimension_3D`.
pub const BC_TEXTURE_VIEW_DIMENSION_3D: bc_texture_view_dimension = 6;

/// The values of `WGPUVertexStepMode`.
pub type bc_vertex_step_mode = u32;
/// `WGPUVertexStepMode_Undefined`.
pub const BC_VERTEX_STEP_MODE_UNDEFINED: bc_vertex_step_mode = 0;
/// `WGPUVertexStepMode_Vertex`.
pub const BC_VERTEX_STEP_MODE_VERTEX: bc_vertex_step_mode = 1;
/// `WGPUVertexStepMode_Instance`.
pub const BC_VERTEX_STEP_MODE_INSTANCE: bc_vertex_step_mode = 2;

/// The bits of `WGPUBufferUsage`.
pub type bc_buffer_usage = u64;
/// `WGPUBufferUsage_None`.
pub const BC_BUFFER_USAGE_NONE: bc_buffer_usage = 0x0;
/// `WGPUBufferUsage_MapRead`.
pub const BC_BUFFER_USAGE_MAP_READ: bc_buffer_usage = 0x1;
/// `WGPUBufferUsage_MapWrite`.
pub const BC_BUFFER_USAGE_MAP_WRITE: bc_buffer_usage = 0x2;
/// `WGPUBufferUsage_CopySrc`.
pub const BC_BUFFER_USAGE_COPY_SRC: bc_buffer_usage = 0x4;
/// `WGPUBufferUsage_CopyDst`.
pub const BC_BUFFER_USAGE_COPY_DST: bc_buffer_usage = 0x8;
/// `WGPUBufferUsage_Index`.
pub const BC_BUFFER_USAGE_INDEX: bc_buffer_usage = 0x10;
/// `WGPUBufferUsage_Vertex`.
pub const BC_BUFFER_USAGE_VERTEX: bc_buffer_usage = 0x20;
/// `WGPUBufferUsage_Uniform`.
pub const BC_BUFFER_USAGE_UNIFORM: bc_buffer_usage = 0x40;
/// `WGPUBufferUsage_Storage`.
pub const BC_BUFFER_USAGE_STORAGE: bc_buffer_usage = 0x80;
/// `WGPUBufferUsage_Indirect`.
pub const BC_BUFFER_USAGE_INDIRECT: bc_buffer_usage = 0x100;
/// `WGPUBufferUsage_QueryResolve`.
pub const BC_BUFFER_USAGE_QUERY_RESOLVE: bc_buffer_usage = 0x200;

/// The bits of `WGPUColorWriteMask`.
pub type bc_color_write_mask = u64;
/// `WGPUColorWriteMask_None`.
pub const BC_COLOR_WRITE_MASK_NONE: bc_color_write_mask = 0x0;
/// `WGPUColorWriteMask_Red`.
pub const BC_COLOR_WRITE_MASK_RED: bc_color_write_mask = 0x1;
/// `WGPUColorWriteMask_Green`.
pub const BC_COLOR_WRITE_MASK_GREEN: bc_color_write_mask = 0x2;
/// `WGPUColorWriteMask_Blue`.
pub const BC_COLOR_WRITE_MASK_BLUE: bc_color_write_mask = 0x4;
/// `WGPUColorWriteMask_Alpha`.
pub const BC_COLOR_WRITE_MASK_ALPHA: bc_color_write_mask = 0x8;
/// `WGPUColorWriteMask_All`.
pub const BC_COLOR_WRITE_MASK_ALL: bc_color_write_mask = 0xf;

/// The bits of `WGPUShaderStage`.
pub type bc_shader_stage = u64;
/// `WGPUShaderStage_None`.
pub const BC_SHADER_STAGE_NONE: bc_shader_stage = 0x0;
/// `WGPUShaderStage_Vertex`.
pub const BC_SHADER_STAGE_VERTEX: bc_shader_stage = 0x1;
/// `WGPUShaderStage_Fragment`.
pub const BC_SHADER_STAGE_FRAGMENT: bc_shader_stage = 0x2;
/// `WGPUShaderStage_Compute`.
pub const BC_SHADER_STAGE_COMPUTE: bc_shader_stage = 0x4;

/// The bits of `WGPUTextureUsage`.
pub type bc_texture_usage = u64;
/// `WGPUTextureUsage_None`.
pub const BC_TEXTURE_USAGE_NONE: bc_texture_usage = 0x0;
/// `WGPUTextureUsage_CopySrc`.
pub const BC_TEXTURE_USAGE_COPY_SRC: bc_texture_usage = 0x1;
/// `WGPUTextureUsage_CopyDst`.
pub const BC_TEXTURE_USAGE_COPY_DST: bc_texture_usage = 0x2;
/// `WGPUTextureUsage_TextureBinding`.
pub const BC_TEXTURE_USAGE_TEXTURE_BINDING: bc_texture_usage = 0x4;
/// `WGPUTextureUsage_StorageBinding`.
pub const BC_TEXTURE_USAGE_STORAGE_BINDING: bc_texture_usage = 0x8;
/// `WGPUTextureUsage_RenderAttachment`.
pub const BC_TEXTURE_USAGE_RENDER_ATTACHMENT: bc_texture_usage = 0x10;
/// `WGPUTextureUsage_TransientAttachment`.
pub const BC_TEXTURE_USAGE_TRANSIENT_ATTACHMENT: bc_texture_usage = 0x20;

/// The values of `WGPUSType` that bindcache understands.
pub type bc_stype = u32;
/// `WGPUSType_ShaderSourceSPIRV`.
pub const BC_STYPE_SHADER_SOURCE_SPIRV: bc_stype = 1;
/// `WGPUSType_ShaderSourceWGSL`.
pub const BC_STYPE_SHADER_SOURCE_WGSL: bc_stype = 2;
/// `WGPUSType_TextureComponentSwizzleDescriptor`.
pub const BC_STYPE_TEXTURE_COMPONENT_SWIZZLE_DESCRIPTOR: bc_stype = 0xc;
/// `WGPUSType_ExternalTextureBindingLayout`.
pub const BC_STYPE_EXTERNAL_TEXTURE_BINDING_LAYOUT: bc_stype = 0xd;
/// `WGPUSType_TextureBindingViewDimension`.
pub const BC_STYPE_TEXTURE_BINDING_VIEW_DIMENSION: bc_stype = 0x10;
/// `WGPUSType_ShaderSourceGLSL`.
pub const BC_STYPE_SHADER_SOURCE_GLSL: bc_stype = 0x30003;
/// `WGPUSType_BindGroupEntryExtras`.
pub const BC_STYPE_BIND_GROUP_ENTRY_EXTRAS: bc_stype = 0x30005;
/// `WGPUSType_BindGroupLayoutEntryExtras`.
pub const BC_STYPE_BIND_GROUP_LAYOUT_ENTRY_EXTRAS: bc_stype = 0x30006;
/// `WGPUSType_PrimitiveStateExtras`.
pub const BC_STYPE_PRIMITIVE_STATE_EXTRAS: bc_stype = 0x3000a;
/// `WGPUSType_SamplerDescriptorExtras`.
pub const BC_STYPE_SAMPLER_DESCRIPTOR_EXTRAS: bc_stype = 0x3000b;

/// `WGPU_WHOLE_SIZE`: as a size, everything from the offset to the buffer's end.
pub const BC_WHOLE_SIZE: u64 = u64::MAX;
