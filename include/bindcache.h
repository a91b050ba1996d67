/* bindcache: a WebGPU bind group cache. SPDX-License-Identifier: MIT OR Apache-2.0
 * Generated from the Rust source by `make header`; do not edit.
 *
 * These rules hold for every function unless its comment says otherwise.
 *
 * Errors    A call that makes something returns it, or 0 / NULL; the rest return a bc_status.
 *           A failed call changes nothing, and bc_last_error() says why it failed.
 * Pointers  None may be NULL, except a label, and an array whose count is 0. Nothing you pass is
 *           read after the call returns. Text is UTF-8.
 * Handles   A handle (a 64-bit integer) is yours until you pass it to bc_release().
 * Objects   A WebGPU object that a call returns is borrowed: do not release it. It is valid until
 *           the next bc_end_frame(); bc_keep() holds it longer.
 * Threads   Any thread may call. Lookups must not overlap bc_end_frame(), and nothing may overlap
 *           bc_destroy().
 * Structs   One that begins with `size` only grows at the end: zero it, set `size` to its sizeof,
 *           and fill in what you need. Zero means the default.
 */

#ifndef BINDCACHE_H
#define BINDCACHE_H

#include <stddef.h>
#include <stdint.h>

/* webgpu.h repeats the typedefs below. C99 allows that only if one of the two is a system header. */
#if defined(__GNUC__) && !defined(__cplusplus) && __STDC_VERSION__ < 201112L && __INCLUDE_LEVEL__ > 0
#pragma GCC system_header
#endif

/* The object handles of webgpu.h. */
typedef struct WGPUDeviceImpl *WGPUDevice;
typedef struct WGPUBufferImpl *WGPUBuffer;
typedef struct WGPUTextureImpl *WGPUTexture;
typedef struct WGPUTextureViewImpl *WGPUTextureView;
typedef struct WGPUSamplerImpl *WGPUSampler;
typedef struct WGPUBindGroupImpl *WGPUBindGroup;
typedef struct WGPUBindGroupLayoutImpl *WGPUBindGroupLayout;
typedef struct WGPUPipelineLayoutImpl *WGPUPipelineLayout;
typedef struct WGPUShaderModuleImpl *WGPUShaderModule;
typedef struct WGPURenderPipelineImpl *WGPURenderPipeline;
typedef struct WGPUComputePipelineImpl *WGPUComputePipeline;
typedef struct WGPURenderPassEncoderImpl *WGPURenderPassEncoder;
typedef struct WGPUComputePassEncoderImpl *WGPUComputePassEncoder;
typedef struct WGPURenderBundleEncoderImpl *WGPURenderBundleEncoder;

/* `WGPU_STRLEN`: as the length of a bc_string_view, the text ends at its NUL. */
#define BC_STRLEN SIZE_MAX

// `WGPU_WHOLE_SIZE`: as a size, everything from the offset to the buffer's end.
#define BC_WHOLE_SIZE UINT64_MAX

// The outcome of a call. A number is never reused for another meaning.
typedef int32_t bc_status;

// How much a log message matters.
typedef uint32_t bc_log_level;

// The values of `WGPUAddressMode`.
typedef uint32_t bc_address_mode;

// The values of `WGPUBackendType`.
typedef uint32_t bc_backend_type;

// The values of `WGPUBlendFactor`.
typedef uint32_t bc_blend_factor;

// The values of `WGPUBlendOperation`.
typedef uint32_t bc_blend_operation;

// The values of `WGPUBufferBindingType`.
typedef uint32_t bc_buffer_binding_type;

// The values of `WGPUCompareFunction`.
typedef uint32_t bc_compare_function;

// The values of `WGPUCullMode`.
typedef uint32_t bc_cull_mode;

// The values of `WGPUFilterMode`.
typedef uint32_t bc_filter_mode;

// The values of `WGPUFrontFace`.
typedef uint32_t bc_front_face;

// The values of `WGPUIndexFormat`.
typedef uint32_t bc_index_format;

// The values of `WGPUMipmapFilterMode`.
typedef uint32_t bc_mipmap_filter_mode;

// The values of `WGPUOptionalBool`.
typedef uint32_t bc_optional_bool;

// The values of `WGPUPowerPreference`.
typedef uint32_t bc_power_preference;

// The values of `WGPUPrimitiveTopology`.
typedef uint32_t bc_primitive_topology;

// The values of `WGPUSamplerBindingType`.
typedef uint32_t bc_sampler_binding_type;

// The values of `WGPUStencilOperation`.
typedef uint32_t bc_stencil_operation;

// The values of `WGPUStorageTextureAccess`.
typedef uint32_t bc_storage_texture_access;

// The values of `WGPUTextureAspect`.
typedef uint32_t bc_texture_aspect;

// The values of `WGPUTextureDimension`.
typedef uint32_t bc_texture_dimension;

// The values of `WGPUTextureSampleType`.
typedef uint32_t bc_texture_sample_type;

// The values of `WGPUTextureViewDimension`.
typedef uint32_t bc_texture_view_dimension;

// The values of `WGPUVertexStepMode`.
typedef uint32_t bc_vertex_step_mode;

// The bits of `WGPUBufferUsage`.
typedef uint64_t bc_buffer_usage;

// The bits of `WGPUColorWriteMask`.
typedef uint64_t bc_color_write_mask;

// The bits of `WGPUShaderStage`.
typedef uint64_t bc_shader_stage;

// The bits of `WGPUTextureUsage`.
typedef uint64_t bc_texture_usage;

// The values of `WGPUSType` that bindcache understands.
typedef uint32_t bc_stype;

// The values of `WGPUTextureFormat`.
typedef uint32_t bc_texture_format;

// The values of `WGPUVertexFormat`.
typedef uint32_t bc_vertex_format;

// Laid out as `WGPUChainedStruct`.
typedef struct bc_chained_struct {
  const struct bc_chained_struct *next;
  bc_stype stype;
} bc_chained_struct;

// Laid out as `WGPUBindGroupEntryExtras`.
typedef struct bc_bind_group_entry_extras {
  struct bc_chained_struct chain;
  const WGPUBuffer *buffers;
  size_t buffer_count;
  const WGPUSampler *samplers;
  size_t sampler_count;
  const WGPUTextureView *texture_views;
  size_t texture_view_count;
} bc_bind_group_entry_extras;

// Laid out as `WGPUBindGroupLayoutEntryExtras`.
typedef struct bc_bind_group_layout_entry_extras {
  struct bc_chained_struct chain;
  uint32_t count;
} bc_bind_group_layout_entry_extras;

// Laid out as `WGPUShaderSourceSPIRV`.
typedef struct bc_shader_source_spirv {
  struct bc_chained_struct chain;
  uint32_t code_size;
  const uint32_t *code;
} bc_shader_source_spirv;

// Laid out as `WGPUStringView`.
typedef struct bc_string_view {
  const char *data;
  size_t length;
} bc_string_view;

// Laid out as `WGPUShaderSourceWGSL`.
typedef struct bc_shader_source_wgsl {
  struct bc_chained_struct chain;
  struct bc_string_view code;
} bc_shader_source_wgsl;

// The call succeeded.
#define BC_OK 0

// A pointer is NULL, or a count, size, offset or enum value is not allowed.
#define BC_ERROR_INVALID_ARGUMENT 1

// The handle is 0, or no cache made it.
#define BC_ERROR_INVALID_HANDLE 2

// The handle was released, or ended with something that it was built on.
#define BC_ERROR_RELEASED 3

// The handle or object is of another kind than the call needs.
#define BC_ERROR_WRONG_KIND 4

// The handle belongs to another cache.
#define BC_ERROR_WRONG_CACHE 5

// The resources or data do not fit the layout.
#define BC_ERROR_LAYOUT_MISMATCH 6

// A limit of the cache or of the device would be passed.
#define BC_ERROR_LIMIT 7

// The device rejected the request; the message carries the device's own.
#define BC_ERROR_REJECTED 8

// The device or the host is out of memory.
#define BC_ERROR_OUT_OF_MEMORY 9

// The device is lost or destroyed. Destroy the cache and make a new one on a new device.
#define BC_ERROR_DEVICE_LOST 10

// The device, or this build of the library, lacks a feature that the call needs.
#define BC_ERROR_UNSUPPORTED 11

// The WebGPU library lacks a function, or implements an older `webgpu.h`.
#define BC_ERROR_INCOMPATIBLE 12

// No adapter was found for the built-in device.
#define BC_ERROR_NO_ADAPTER 13

// The shader source is not valid WGSL.
#define BC_ERROR_SHADER 14

// A name or an object is unknown, or a name is ambiguous.
#define BC_ERROR_NOT_FOUND 15

// A file could not be read.
#define BC_ERROR_IO 16

// The call is not allowed at this point, such as a draw before any pipeline is set.
#define BC_ERROR_INVALID_STATE 17

// A bug in bindcache. The cache refuses further work; destroy it, and please report the message.
#define BC_ERROR_INTERNAL 18

// Something went wrong that no call could report, such as another thread's device error.
#define BC_LOG_LEVEL_ERROR 1

// The program works, but probably not as its author meant.
#define BC_LOG_LEVEL_WARNING 2

// `WGPUAddressMode_Undefined`.
#define BC_ADDRESS_MODE_UNDEFINED 0

// `WGPUAddressMode_ClampToEdge`.
#define BC_ADDRESS_MODE_CLAMP_TO_EDGE 1

// `WGPUAddressMode_Repeat`.
#define BC_ADDRESS_MODE_REPEAT 2

// `WGPUAddressMode_MirrorRepeat`.
#define BC_ADDRESS_MODE_MIRROR_REPEAT 3

// `WGPUBackendType_Undefined`.
#define BC_BACKEND_TYPE_UNDEFINED 0

// `WGPUBackendType_Null`.
#define BC_BACKEND_TYPE_NULL 1

// `WGPUBackendType_D3D12`.
#define BC_BACKEND_TYPE_D3D12 4

// `WGPUBackendType_Metal`.
#define BC_BACKEND_TYPE_METAL 5

// `WGPUBackendType_Vulkan`.
#define BC_BACKEND_TYPE_VULKAN 6

// `WGPUBackendType_OpenGL`.
#define BC_BACKEND_TYPE_OPENGL 7

// `WGPUBlendFactor_Undefined`.
#define BC_BLEND_FACTOR_UNDEFINED 0

// `WGPUBlendFactor_Zero`.
#define BC_BLEND_FACTOR_ZERO 1

// `WGPUBlendFactor_One`.
#define BC_BLEND_FACTOR_ONE 2

// `WGPUBlendFactor_Src`.
#define BC_BLEND_FACTOR_SRC 3

// `WGPUBlendFactor_OneMinusSrc`.
#define BC_BLEND_FACTOR_ONE_MINUS_SRC 4

// `WGPUBlendFactor_SrcAlpha`.
#define BC_BLEND_FACTOR_SRC_ALPHA 5

// `WGPUBlendFactor_OneMinusSrcAlpha`.
#define BC_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA 6

// `WGPUBlendFactor_Dst`.
#define BC_BLEND_FACTOR_DST 7

// `WGPUBlendFactor_OneMinusDst`.
#define BC_BLEND_FACTOR_ONE_MINUS_DST 8

// `WGPUBlendFactor_DstAlpha`.
#define BC_BLEND_FACTOR_DST_ALPHA 9

// `WGPUBlendFactor_OneMinusDstAlpha`.
#define BC_BLEND_FACTOR_ONE_MINUS_DST_ALPHA 10

// `WGPUBlendFactor_SrcAlphaSaturated`.
#define BC_BLEND_FACTOR_SRC_ALPHA_SATURATED 11

// `WGPUBlendFactor_Constant`.
#define BC_BLEND_FACTOR_CONSTANT 12

// `WGPUBlendFactor_OneMinusConstant`.
#define BC_BLEND_FACTOR_ONE_MINUS_CONSTANT 13

// `WGPUBlendFactor_Src1`.
#define BC_BLEND_FACTOR_SRC1 14

// `WGPUBlendFactor_OneMinusSrc1`.
#define BC_BLEND_FACTOR_ONE_MINUS_SRC1 15

// `WGPUBlendFactor_Src1Alpha`.
#define BC_BLEND_FACTOR_SRC1_ALPHA 16

// `WGPUBlendFactor_OneMinusSrc1Alpha`.
#define BC_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA 17

// `WGPUBlendOperation_Undefined`.
#define BC_BLEND_OPERATION_UNDEFINED 0

// `WGPUBlendOperation_Add`.
#define BC_BLEND_OPERATION_ADD 1

// `WGPUBlendOperation_Subtract`.
#define BC_BLEND_OPERATION_SUBTRACT 2

// `WGPUBlendOperation_ReverseSubtract`.
#define BC_BLEND_OPERATION_REVERSE_SUBTRACT 3

// `WGPUBlendOperation_Min`.
#define BC_BLEND_OPERATION_MIN 4

// `WGPUBlendOperation_Max`.
#define BC_BLEND_OPERATION_MAX 5

// `WGPUBufferBindingType_BindingNotUsed`.
#define BC_BUFFER_BINDING_TYPE_BINDING_NOT_USED 0

// `WGPUBufferBindingType_Undefined`.
#define BC_BUFFER_BINDING_TYPE_UNDEFINED 1

// `WGPUBufferBindingType_Uniform`.
#define BC_BUFFER_BINDING_TYPE_UNIFORM 2

// `WGPUBufferBindingType_Storage`.
#define BC_BUFFER_BINDING_TYPE_STORAGE 3

// `WGPUBufferBindingType_ReadOnlyStorage`.
#define BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE 4

// `WGPUCompareFunction_Undefined`.
#define BC_COMPARE_FUNCTION_UNDEFINED 0

// `WGPUCompareFunction_Never`.
#define BC_COMPARE_FUNCTION_NEVER 1

// `WGPUCompareFunction_Less`.
#define BC_COMPARE_FUNCTION_LESS 2

// `WGPUCompareFunction_Equal`.
#define BC_COMPARE_FUNCTION_EQUAL 3

// `WGPUCompareFunction_LessEqual`.
#define BC_COMPARE_FUNCTION_LESS_EQUAL 4

// `WGPUCompareFunction_Greater`.
#define BC_COMPARE_FUNCTION_GREATER 5

// `WGPUCompareFunction_NotEqual`.
#define BC_COMPARE_FUNCTION_NOT_EQUAL 6

// `WGPUCompareFunction_GreaterEqual`.
#define BC_COMPARE_FUNCTION_GREATER_EQUAL 7

// `WGPUCompareFunction_Always`.
#define BC_COMPARE_FUNCTION_ALWAYS 8

// `WGPUCullMode_Undefined`.
#define BC_CULL_MODE_UNDEFINED 0

// `WGPUCullMode_None`.
#define BC_CULL_MODE_NONE 1

// `WGPUCullMode_Front`.
#define BC_CULL_MODE_FRONT 2

// `WGPUCullMode_Back`.
#define BC_CULL_MODE_BACK 3

// `WGPUFilterMode_Undefined`.
#define BC_FILTER_MODE_UNDEFINED 0

// `WGPUFilterMode_Nearest`.
#define BC_FILTER_MODE_NEAREST 1

// `WGPUFilterMode_Linear`.
#define BC_FILTER_MODE_LINEAR 2

// `WGPUFrontFace_Undefined`.
#define BC_FRONT_FACE_UNDEFINED 0

// `WGPUFrontFace_CCW`.
#define BC_FRONT_FACE_CCW 1

// `WGPUFrontFace_CW`.
#define BC_FRONT_FACE_CW 2

// `WGPUIndexFormat_Undefined`.
#define BC_INDEX_FORMAT_UNDEFINED 0

// `WGPUIndexFormat_Uint16`.
#define BC_INDEX_FORMAT_UINT16 1

// `WGPUIndexFormat_Uint32`.
#define BC_INDEX_FORMAT_UINT32 2

// `WGPUMipmapFilterMode_Undefined`.
#define BC_MIPMAP_FILTER_MODE_UNDEFINED 0

// `WGPUMipmapFilterMode_Nearest`.
#define BC_MIPMAP_FILTER_MODE_NEAREST 1

// `WGPUMipmapFilterMode_Linear`.
#define BC_MIPMAP_FILTER_MODE_LINEAR 2

// `WGPUOptionalBool_False`.
#define BC_OPTIONAL_BOOL_FALSE 0

// `WGPUOptionalBool_True`.
#define BC_OPTIONAL_BOOL_TRUE 1

// `WGPUOptionalBool_Undefined`.
#define BC_OPTIONAL_BOOL_UNDEFINED 2

// `WGPUPowerPreference_Undefined`.
#define BC_POWER_PREFERENCE_UNDEFINED 0

// `WGPUPowerPreference_LowPower`.
#define BC_POWER_PREFERENCE_LOW_POWER 1

// `WGPUPowerPreference_HighPerformance`.
#define BC_POWER_PREFERENCE_HIGH_PERFORMANCE 2

// `WGPUPrimitiveTopology_Undefined`.
#define BC_PRIMITIVE_TOPOLOGY_UNDEFINED 0

// `WGPUPrimitiveTopology_PointList`.
#define BC_PRIMITIVE_TOPOLOGY_POINT_LIST 1

// `WGPUPrimitiveTopology_LineList`.
#define BC_PRIMITIVE_TOPOLOGY_LINE_LIST 2

// `WGPUPrimitiveTopology_LineStrip`.
#define BC_PRIMITIVE_TOPOLOGY_LINE_STRIP 3

// `WGPUPrimitiveTopology_TriangleList`.
#define BC_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST 4

// `WGPUPrimitiveTopology_TriangleStrip`.
#define BC_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP 5

// `WGPUSamplerBindingType_BindingNotUsed`.
#define BC_SAMPLER_BINDING_TYPE_BINDING_NOT_USED 0

// `WGPUSamplerBindingType_Undefined`.
#define BC_SAMPLER_BINDING_TYPE_UNDEFINED 1

// `WGPUSamplerBindingType_Filtering`.
#define BC_SAMPLER_BINDING_TYPE_FILTERING 2

// `WGPUSamplerBindingType_NonFiltering`.
#define BC_SAMPLER_BINDING_TYPE_NON_FILTERING 3

// `WGPUSamplerBindingType_Comparison`.
#define BC_SAMPLER_BINDING_TYPE_COMPARISON 4

// `WGPUStencilOperation_Undefined`.
#define BC_STENCIL_OPERATION_UNDEFINED 0

// `WGPUStencilOperation_Keep`.
#define BC_STENCIL_OPERATION_KEEP 1

// `WGPUStencilOperation_Zero`.
#define BC_STENCIL_OPERATION_ZERO 2

// `WGPUStencilOperation_Replace`.
#define BC_STENCIL_OPERATION_REPLACE 3

// `WGPUStencilOperation_Invert`.
#define BC_STENCIL_OPERATION_INVERT 4

// `WGPUStencilOperation_IncrementClamp`.
#define BC_STENCIL_OPERATION_INCREMENT_CLAMP 5

// `WGPUStencilOperation_DecrementClamp`.
#define BC_STENCIL_OPERATION_DECREMENT_CLAMP 6

// `WGPUStencilOperation_IncrementWrap`.
#define BC_STENCIL_OPERATION_INCREMENT_WRAP 7

// `WGPUStencilOperation_DecrementWrap`.
#define BC_STENCIL_OPERATION_DECREMENT_WRAP 8

// `WGPUStorageTextureAccess_BindingNotUsed`.
#define BC_STORAGE_TEXTURE_ACCESS_BINDING_NOT_USED 0

// `WGPUStorageTextureAccess_Undefined`.
#define BC_STORAGE_TEXTURE_ACCESS_UNDEFINED 1

// `WGPUStorageTextureAccess_WriteOnly`.
#define BC_STORAGE_TEXTURE_ACCESS_WRITE_ONLY 2

// `WGPUStorageTextureAccess_ReadOnly`.
#define BC_STORAGE_TEXTURE_ACCESS_READ_ONLY 3

// `WGPUStorageTextureAccess_ReadWrite`.
#define BC_STORAGE_TEXTURE_ACCESS_READ_WRITE 4

// `WGPUTextureAspect_Undefined`.
#define BC_TEXTURE_ASPECT_UNDEFINED 0

// `WGPUTextureAspect_All`.
#define BC_TEXTURE_ASPECT_ALL 1

// `WGPUTextureAspect_StencilOnly`.
#define BC_TEXTURE_ASPECT_STENCIL_ONLY 2

// `WGPUTextureAspect_DepthOnly`.
#define BC_TEXTURE_ASPECT_DEPTH_ONLY 3

// `WGPUTextureDimension_Undefined`.
#define BC_TEXTURE_DIMENSION_UNDEFINED 0

// `WGPUTextureDimension_1D`.
#define BC_TEXTURE_DIMENSION_1D 1

// `WGPUTextureDimension_2D`.
#define BC_TEXTURE_DIMENSION_2D 2

// `WGPUTextureDimension_3D`.
#define BC_TEXTURE_DIMENSION_3D 3

// `WGPUTextureSampleType_BindingNotUsed`.
#define BC_TEXTURE_SAMPLE_TYPE_BINDING_NOT_USED 0

// `WGPUTextureSampleType_Undefined`.
#define BC_TEXTURE_SAMPLE_TYPE_UNDEFINED 1

// `WGPUTextureSampleType_Float`.
#define BC_TEXTURE_SAMPLE_TYPE_FLOAT 2

// `WGPUTextureSampleType_UnfilterableFloat`.
#define BC_TEXTURE_SAMPLE_TYPE_UNFILTERABLE_FLOAT 3

// `WGPUTextureSampleType_Depth`.
#define BC_TEXTURE_SAMPLE_TYPE_DEPTH 4

// `WGPUTextureSampleType_Sint`.
#define BC_TEXTURE_SAMPLE_TYPE_SINT 5

// `WGPUTextureSampleType_Uint`.
#define BC_TEXTURE_SAMPLE_TYPE_UINT 6

// `WGPUTextureViewDimension_Undefined`.
#define BC_TEXTURE_VIEW_DIMENSION_UNDEFINED 0

// `WGPUTextureViewDimension_1D`.
#define BC_TEXTURE_VIEW_DIMENSION_1D 1

// `WGPUTextureViewDimension_2D`.
#define BC_TEXTURE_VIEW_DIMENSION_2D 2

// `WGPUTextureViewDimension_2DArray`.
#define BC_TEXTURE_VIEW_DIMENSION_2D_ARRAY 3

// `WGPUTextureViewDimension_Cube`.
#define BC_TEXTURE_VIEW_DIMENSION_CUBE 4

// `WGPUTextureViewDimension_CubeArray`.
#define BC_TEXTURE_VIEW_DIMENSION_CUBE_ARRAY 5

// `WGPUTextureViewDimension_3D`.
#define BC_TEXTURE_VIEW_DIMENSION_3D 6

// `WGPUVertexStepMode_Undefined`.
#define BC_VERTEX_STEP_MODE_UNDEFINED 0

// `WGPUVertexStepMode_Vertex`.
#define BC_VERTEX_STEP_MODE_VERTEX 1

// `WGPUVertexStepMode_Instance`.
#define BC_VERTEX_STEP_MODE_INSTANCE 2

// `WGPUBufferUsage_None`.
#define BC_BUFFER_USAGE_NONE 0

// `WGPUBufferUsage_MapRead`.
#define BC_BUFFER_USAGE_MAP_READ 1

// `WGPUBufferUsage_MapWrite`.
#define BC_BUFFER_USAGE_MAP_WRITE 2

// `WGPUBufferUsage_CopySrc`.
#define BC_BUFFER_USAGE_COPY_SRC 4

// `WGPUBufferUsage_CopyDst`.
#define BC_BUFFER_USAGE_COPY_DST 8

// `WGPUBufferUsage_Index`.
#define BC_BUFFER_USAGE_INDEX 16

// `WGPUBufferUsage_Vertex`.
#define BC_BUFFER_USAGE_VERTEX 32

// `WGPUBufferUsage_Uniform`.
#define BC_BUFFER_USAGE_UNIFORM 64

// `WGPUBufferUsage_Storage`.
#define BC_BUFFER_USAGE_STORAGE 128

// `WGPUBufferUsage_Indirect`.
#define BC_BUFFER_USAGE_INDIRECT 256

// `WGPUBufferUsage_QueryResolve`.
#define BC_BUFFER_USAGE_QUERY_RESOLVE 512

// `WGPUColorWriteMask_None`.
#define BC_COLOR_WRITE_MASK_NONE 0

// `WGPUColorWriteMask_Red`.
#define BC_COLOR_WRITE_MASK_RED 1

// `WGPUColorWriteMask_Green`.
#define BC_COLOR_WRITE_MASK_GREEN 2

// `WGPUColorWriteMask_Blue`.
#define BC_COLOR_WRITE_MASK_BLUE 4

// `WGPUColorWriteMask_Alpha`.
#define BC_COLOR_WRITE_MASK_ALPHA 8

// `WGPUColorWriteMask_All`.
#define BC_COLOR_WRITE_MASK_ALL 15

// `WGPUShaderStage_None`.
#define BC_SHADER_STAGE_NONE 0

// `WGPUShaderStage_Vertex`.
#define BC_SHADER_STAGE_VERTEX 1

// `WGPUShaderStage_Fragment`.
#define BC_SHADER_STAGE_FRAGMENT 2

// `WGPUShaderStage_Compute`.
#define BC_SHADER_STAGE_COMPUTE 4

// `WGPUTextureUsage_None`.
#define BC_TEXTURE_USAGE_NONE 0

// `WGPUTextureUsage_CopySrc`.
#define BC_TEXTURE_USAGE_COPY_SRC 1

// `WGPUTextureUsage_CopyDst`.
#define BC_TEXTURE_USAGE_COPY_DST 2

// `WGPUTextureUsage_TextureBinding`.
#define BC_TEXTURE_USAGE_TEXTURE_BINDING 4

// `WGPUTextureUsage_StorageBinding`.
#define BC_TEXTURE_USAGE_STORAGE_BINDING 8

// `WGPUTextureUsage_RenderAttachment`.
#define BC_TEXTURE_USAGE_RENDER_ATTACHMENT 16

// `WGPUTextureUsage_TransientAttachment`.
#define BC_TEXTURE_USAGE_TRANSIENT_ATTACHMENT 32

// `WGPUSType_ShaderSourceSPIRV`.
#define BC_STYPE_SHADER_SOURCE_SPIRV 1

// `WGPUSType_ShaderSourceWGSL`.
#define BC_STYPE_SHADER_SOURCE_WGSL 2

// `WGPUSType_BindGroupEntryExtras`.
#define BC_STYPE_BIND_GROUP_ENTRY_EXTRAS 196613

// `WGPUSType_BindGroupLayoutEntryExtras`.
#define BC_STYPE_BIND_GROUP_LAYOUT_ENTRY_EXTRAS 196614

// `WGPUTextureFormat_Undefined`.
#define BC_TEXTURE_FORMAT_UNDEFINED 0

// `WGPUTextureFormat_R8Unorm`.
#define BC_TEXTURE_FORMAT_R8_UNORM 1

// `WGPUTextureFormat_R8Snorm`.
#define BC_TEXTURE_FORMAT_R8_SNORM 2

// `WGPUTextureFormat_R8Uint`.
#define BC_TEXTURE_FORMAT_R8_UINT 3

// `WGPUTextureFormat_R8Sint`.
#define BC_TEXTURE_FORMAT_R8_SINT 4

// `WGPUTextureFormat_R16Unorm`.
#define BC_TEXTURE_FORMAT_R16_UNORM 5

// `WGPUTextureFormat_R16Snorm`.
#define BC_TEXTURE_FORMAT_R16_SNORM 6

// `WGPUTextureFormat_R16Uint`.
#define BC_TEXTURE_FORMAT_R16_UINT 7

// `WGPUTextureFormat_R16Sint`.
#define BC_TEXTURE_FORMAT_R16_SINT 8

// `WGPUTextureFormat_R16Float`.
#define BC_TEXTURE_FORMAT_R16_FLOAT 9

// `WGPUTextureFormat_RG8Unorm`.
#define BC_TEXTURE_FORMAT_RG8_UNORM 10

// `WGPUTextureFormat_RG8Snorm`.
#define BC_TEXTURE_FORMAT_RG8_SNORM 11

// `WGPUTextureFormat_RG8Uint`.
#define BC_TEXTURE_FORMAT_RG8_UINT 12

// `WGPUTextureFormat_RG8Sint`.
#define BC_TEXTURE_FORMAT_RG8_SINT 13

// `WGPUTextureFormat_R32Float`.
#define BC_TEXTURE_FORMAT_R32_FLOAT 14

// `WGPUTextureFormat_R32Uint`.
#define BC_TEXTURE_FORMAT_R32_UINT 15

// `WGPUTextureFormat_R32Sint`.
#define BC_TEXTURE_FORMAT_R32_SINT 16

// `WGPUTextureFormat_RG16Unorm`.
#define BC_TEXTURE_FORMAT_RG16_UNORM 17

// `WGPUTextureFormat_RG16Snorm`.
#define BC_TEXTURE_FORMAT_RG16_SNORM 18

// `WGPUTextureFormat_RG16Uint`.
#define BC_TEXTURE_FORMAT_RG16_UINT 19

// `WGPUTextureFormat_RG16Sint`.
#define BC_TEXTURE_FORMAT_RG16_SINT 20

// `WGPUTextureFormat_RG16Float`.
#define BC_TEXTURE_FORMAT_RG16_FLOAT 21

// `WGPUTextureFormat_RGBA8Unorm`.
#define BC_TEXTURE_FORMAT_RGBA8_UNORM 22

// `WGPUTextureFormat_RGBA8UnormSrgb`.
#define BC_TEXTURE_FORMAT_RGBA8_UNORM_SRGB 23

// `WGPUTextureFormat_RGBA8Snorm`.
#define BC_TEXTURE_FORMAT_RGBA8_SNORM 24

// `WGPUTextureFormat_RGBA8Uint`.
#define BC_TEXTURE_FORMAT_RGBA8_UINT 25

// `WGPUTextureFormat_RGBA8Sint`.
#define BC_TEXTURE_FORMAT_RGBA8_SINT 26

// `WGPUTextureFormat_BGRA8Unorm`.
#define BC_TEXTURE_FORMAT_BGRA8_UNORM 27

// `WGPUTextureFormat_BGRA8UnormSrgb`.
#define BC_TEXTURE_FORMAT_BGRA8_UNORM_SRGB 28

// `WGPUTextureFormat_RGB10A2Uint`.
#define BC_TEXTURE_FORMAT_RGB10A2_UINT 29

// `WGPUTextureFormat_RGB10A2Unorm`.
#define BC_TEXTURE_FORMAT_RGB10A2_UNORM 30

// `WGPUTextureFormat_RG11B10Ufloat`.
#define BC_TEXTURE_FORMAT_RG11B10_UFLOAT 31

// `WGPUTextureFormat_RGB9E5Ufloat`.
#define BC_TEXTURE_FORMAT_RGB9E5_UFLOAT 32

// `WGPUTextureFormat_RG32Float`.
#define BC_TEXTURE_FORMAT_RG32_FLOAT 33

// `WGPUTextureFormat_RG32Uint`.
#define BC_TEXTURE_FORMAT_RG32_UINT 34

// `WGPUTextureFormat_RG32Sint`.
#define BC_TEXTURE_FORMAT_RG32_SINT 35

// `WGPUTextureFormat_RGBA16Unorm`.
#define BC_TEXTURE_FORMAT_RGBA16_UNORM 36

// `WGPUTextureFormat_RGBA16Snorm`.
#define BC_TEXTURE_FORMAT_RGBA16_SNORM 37

// `WGPUTextureFormat_RGBA16Uint`.
#define BC_TEXTURE_FORMAT_RGBA16_UINT 38

// `WGPUTextureFormat_RGBA16Sint`.
#define BC_TEXTURE_FORMAT_RGBA16_SINT 39

// `WGPUTextureFormat_RGBA16Float`.
#define BC_TEXTURE_FORMAT_RGBA16_FLOAT 40

// `WGPUTextureFormat_RGBA32Float`.
#define BC_TEXTURE_FORMAT_RGBA32_FLOAT 41

// `WGPUTextureFormat_RGBA32Uint`.
#define BC_TEXTURE_FORMAT_RGBA32_UINT 42

// `WGPUTextureFormat_RGBA32Sint`.
#define BC_TEXTURE_FORMAT_RGBA32_SINT 43

// `WGPUTextureFormat_Stencil8`.
#define BC_TEXTURE_FORMAT_STENCIL8 44

// `WGPUTextureFormat_Depth16Unorm`.
#define BC_TEXTURE_FORMAT_DEPTH16_UNORM 45

// `WGPUTextureFormat_Depth24Plus`.
#define BC_TEXTURE_FORMAT_DEPTH24_PLUS 46

// `WGPUTextureFormat_Depth24PlusStencil8`.
#define BC_TEXTURE_FORMAT_DEPTH24_PLUS_STENCIL8 47

// `WGPUTextureFormat_Depth32Float`.
#define BC_TEXTURE_FORMAT_DEPTH32_FLOAT 48

// `WGPUTextureFormat_Depth32FloatStencil8`.
#define BC_TEXTURE_FORMAT_DEPTH32_FLOAT_STENCIL8 49

// `WGPUTextureFormat_BC1RGBAUnorm`.
#define BC_TEXTURE_FORMAT_BC1_RGBA_UNORM 50

// `WGPUTextureFormat_BC1RGBAUnormSrgb`.
#define BC_TEXTURE_FORMAT_BC1_RGBA_UNORM_SRGB 51

// `WGPUTextureFormat_BC2RGBAUnorm`.
#define BC_TEXTURE_FORMAT_BC2_RGBA_UNORM 52

// `WGPUTextureFormat_BC2RGBAUnormSrgb`.
#define BC_TEXTURE_FORMAT_BC2_RGBA_UNORM_SRGB 53

// `WGPUTextureFormat_BC3RGBAUnorm`.
#define BC_TEXTURE_FORMAT_BC3_RGBA_UNORM 54

// `WGPUTextureFormat_BC3RGBAUnormSrgb`.
#define BC_TEXTURE_FORMAT_BC3_RGBA_UNORM_SRGB 55

// `WGPUTextureFormat_BC4RUnorm`.
#define BC_TEXTURE_FORMAT_BC4_R_UNORM 56

// `WGPUTextureFormat_BC4RSnorm`.
#define BC_TEXTURE_FORMAT_BC4_R_SNORM 57

// `WGPUTextureFormat_BC5RGUnorm`.
#define BC_TEXTURE_FORMAT_BC5_RG_UNORM 58

// `WGPUTextureFormat_BC5RGSnorm`.
#define BC_TEXTURE_FORMAT_BC5_RG_SNORM 59

// `WGPUTextureFormat_BC6HRGBUfloat`.
#define BC_TEXTURE_FORMAT_BC6H_RGB_UFLOAT 60

// `WGPUTextureFormat_BC6HRGBFloat`.
#define BC_TEXTURE_FORMAT_BC6H_RGB_FLOAT 61

// `WGPUTextureFormat_BC7RGBAUnorm`.
#define BC_TEXTURE_FORMAT_BC7_RGBA_UNORM 62

// `WGPUTextureFormat_BC7RGBAUnormSrgb`.
#define BC_TEXTURE_FORMAT_BC7_RGBA_UNORM_SRGB 63

// `WGPUTextureFormat_ETC2RGB8Unorm`.
#define BC_TEXTURE_FORMAT_ETC2_RGB8_UNORM 64

// `WGPUTextureFormat_ETC2RGB8UnormSrgb`.
#define BC_TEXTURE_FORMAT_ETC2_RGB8_UNORM_SRGB 65

// `WGPUTextureFormat_ETC2RGB8A1Unorm`.
#define BC_TEXTURE_FORMAT_ETC2_RGB8A1_UNORM 66

// `WGPUTextureFormat_ETC2RGB8A1UnormSrgb`.
#define BC_TEXTURE_FORMAT_ETC2_RGB8A1_UNORM_SRGB 67

// `WGPUTextureFormat_ETC2RGBA8Unorm`.
#define BC_TEXTURE_FORMAT_ETC2_RGBA8_UNORM 68

// `WGPUTextureFormat_ETC2RGBA8UnormSrgb`.
#define BC_TEXTURE_FORMAT_ETC2_RGBA8_UNORM_SRGB 69

// `WGPUTextureFormat_EACR11Unorm`.
#define BC_TEXTURE_FORMAT_EAC_R11_UNORM 70

// `WGPUTextureFormat_EACR11Snorm`.
#define BC_TEXTURE_FORMAT_EAC_R11_SNORM 71

// `WGPUTextureFormat_EACRG11Unorm`.
#define BC_TEXTURE_FORMAT_EAC_RG11_UNORM 72

// `WGPUTextureFormat_EACRG11Snorm`.
#define BC_TEXTURE_FORMAT_EAC_RG11_SNORM 73

// `WGPUTextureFormat_ASTC4x4Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_4X4_UNORM 74

// `WGPUTextureFormat_ASTC4x4UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_4X4_UNORM_SRGB 75

// `WGPUTextureFormat_ASTC5x4Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_5X4_UNORM 76

// `WGPUTextureFormat_ASTC5x4UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_5X4_UNORM_SRGB 77

// `WGPUTextureFormat_ASTC5x5Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_5X5_UNORM 78

// `WGPUTextureFormat_ASTC5x5UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_5X5_UNORM_SRGB 79

// `WGPUTextureFormat_ASTC6x5Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_6X5_UNORM 80

// `WGPUTextureFormat_ASTC6x5UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_6X5_UNORM_SRGB 81

// `WGPUTextureFormat_ASTC6x6Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_6X6_UNORM 82

// `WGPUTextureFormat_ASTC6x6UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_6X6_UNORM_SRGB 83

// `WGPUTextureFormat_ASTC8x5Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_8X5_UNORM 84

// `WGPUTextureFormat_ASTC8x5UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_8X5_UNORM_SRGB 85

// `WGPUTextureFormat_ASTC8x6Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_8X6_UNORM 86

// `WGPUTextureFormat_ASTC8x6UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_8X6_UNORM_SRGB 87

// `WGPUTextureFormat_ASTC8x8Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_8X8_UNORM 88

// `WGPUTextureFormat_ASTC8x8UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_8X8_UNORM_SRGB 89

// `WGPUTextureFormat_ASTC10x5Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_10X5_UNORM 90

// `WGPUTextureFormat_ASTC10x5UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_10X5_UNORM_SRGB 91

// `WGPUTextureFormat_ASTC10x6Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_10X6_UNORM 92

// `WGPUTextureFormat_ASTC10x6UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_10X6_UNORM_SRGB 93

// `WGPUTextureFormat_ASTC10x8Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_10X8_UNORM 94

// `WGPUTextureFormat_ASTC10x8UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_10X8_UNORM_SRGB 95

// `WGPUTextureFormat_ASTC10x10Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_10X10_UNORM 96

// `WGPUTextureFormat_ASTC10x10UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_10X10_UNORM_SRGB 97

// `WGPUTextureFormat_ASTC12x10Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_12X10_UNORM 98

// `WGPUTextureFormat_ASTC12x10UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_12X10_UNORM_SRGB 99

// `WGPUTextureFormat_ASTC12x12Unorm`.
#define BC_TEXTURE_FORMAT_ASTC_12X12_UNORM 100

// `WGPUTextureFormat_ASTC12x12UnormSrgb`.
#define BC_TEXTURE_FORMAT_ASTC_12X12_UNORM_SRGB 101

// `WGPUVertexFormat_Uint8`.
#define BC_VERTEX_FORMAT_UINT8 1

// `WGPUVertexFormat_Uint8x2`.
#define BC_VERTEX_FORMAT_UINT8X2 2

// `WGPUVertexFormat_Uint8x4`.
#define BC_VERTEX_FORMAT_UINT8X4 3

// `WGPUVertexFormat_Sint8`.
#define BC_VERTEX_FORMAT_SINT8 4

// `WGPUVertexFormat_Sint8x2`.
#define BC_VERTEX_FORMAT_SINT8X2 5

// `WGPUVertexFormat_Sint8x4`.
#define BC_VERTEX_FORMAT_SINT8X4 6

// `WGPUVertexFormat_Unorm8`.
#define BC_VERTEX_FORMAT_UNORM8 7

// `WGPUVertexFormat_Unorm8x2`.
#define BC_VERTEX_FORMAT_UNORM8X2 8

// `WGPUVertexFormat_Unorm8x4`.
#define BC_VERTEX_FORMAT_UNORM8X4 9

// `WGPUVertexFormat_Snorm8`.
#define BC_VERTEX_FORMAT_SNORM8 10

// `WGPUVertexFormat_Snorm8x2`.
#define BC_VERTEX_FORMAT_SNORM8X2 11

// `WGPUVertexFormat_Snorm8x4`.
#define BC_VERTEX_FORMAT_SNORM8X4 12

// `WGPUVertexFormat_Uint16`.
#define BC_VERTEX_FORMAT_UINT16 13

// `WGPUVertexFormat_Uint16x2`.
#define BC_VERTEX_FORMAT_UINT16X2 14

// `WGPUVertexFormat_Uint16x4`.
#define BC_VERTEX_FORMAT_UINT16X4 15

// `WGPUVertexFormat_Sint16`.
#define BC_VERTEX_FORMAT_SINT16 16

// `WGPUVertexFormat_Sint16x2`.
#define BC_VERTEX_FORMAT_SINT16X2 17

// `WGPUVertexFormat_Sint16x4`.
#define BC_VERTEX_FORMAT_SINT16X4 18

// `WGPUVertexFormat_Unorm16`.
#define BC_VERTEX_FORMAT_UNORM16 19

// `WGPUVertexFormat_Unorm16x2`.
#define BC_VERTEX_FORMAT_UNORM16X2 20

// `WGPUVertexFormat_Unorm16x4`.
#define BC_VERTEX_FORMAT_UNORM16X4 21

// `WGPUVertexFormat_Snorm16`.
#define BC_VERTEX_FORMAT_SNORM16 22

// `WGPUVertexFormat_Snorm16x2`.
#define BC_VERTEX_FORMAT_SNORM16X2 23

// `WGPUVertexFormat_Snorm16x4`.
#define BC_VERTEX_FORMAT_SNORM16X4 24

// `WGPUVertexFormat_Float16`.
#define BC_VERTEX_FORMAT_FLOAT16 25

// `WGPUVertexFormat_Float16x2`.
#define BC_VERTEX_FORMAT_FLOAT16X2 26

// `WGPUVertexFormat_Float16x4`.
#define BC_VERTEX_FORMAT_FLOAT16X4 27

// `WGPUVertexFormat_Float32`.
#define BC_VERTEX_FORMAT_FLOAT32 28

// `WGPUVertexFormat_Float32x2`.
#define BC_VERTEX_FORMAT_FLOAT32X2 29

// `WGPUVertexFormat_Float32x3`.
#define BC_VERTEX_FORMAT_FLOAT32X3 30

// `WGPUVertexFormat_Float32x4`.
#define BC_VERTEX_FORMAT_FLOAT32X4 31

// `WGPUVertexFormat_Uint32`.
#define BC_VERTEX_FORMAT_UINT32 32

// `WGPUVertexFormat_Uint32x2`.
#define BC_VERTEX_FORMAT_UINT32X2 33

// `WGPUVertexFormat_Uint32x3`.
#define BC_VERTEX_FORMAT_UINT32X3 34

// `WGPUVertexFormat_Uint32x4`.
#define BC_VERTEX_FORMAT_UINT32X4 35

// `WGPUVertexFormat_Sint32`.
#define BC_VERTEX_FORMAT_SINT32 36

// `WGPUVertexFormat_Sint32x2`.
#define BC_VERTEX_FORMAT_SINT32X2 37

// `WGPUVertexFormat_Sint32x3`.
#define BC_VERTEX_FORMAT_SINT32X3 38

// `WGPUVertexFormat_Sint32x4`.
#define BC_VERTEX_FORMAT_SINT32X4 39

// `WGPUVertexFormat_Unorm10_10_10_2`.
#define BC_VERTEX_FORMAT_UNORM10_10_10_2 40

// `WGPUVertexFormat_Unorm8x4BGRA`.
#define BC_VERTEX_FORMAT_UNORM8X4_BGRA 41

#endif  /* BINDCACHE_H */
