//! The texture and vertex formats of `webgpu.h`.

/// The values of `WGPUTextureFormat`.
pub type bc_texture_format = u32;
/// `WGPUTextureFormat_Undefined`.
pub const BC_TEXTURE_FORMAT_UNDEFINED: bc_texture_format = 0;
/// `WGPUTextureFormat_R8Unorm`.
pub const BC_TEXTURE_FORMAT_R8_UNORM: bc_texture_format = 1;
/// `WGPUTextureFormat_R8Snorm`.
pub const BC_TEXTURE_FORMAT_R8_SNORM: bc_texture_format = 2;
/// `WGPUTextureFormat_R8Uint`.
pub const BC_TEXTURE_FORMAT_R8_UINT: bc_texture_format = 3;
/// `WGPUTextureFormat_R8Sint`.
pub const BC_TEXTURE_FORMAT_R8_SINT: bc_texture_format = 4;
/// `WGPUTextureFormat_R16Unorm`.
pub const BC_TEXTURE_FORMAT_R16_UNORM: bc_texture_format = 5;
/// `WGPUTextureFormat_R16Snorm`.
pub const BC_TEXTURE_FORMAT_R16_SNORM: bc_texture_format = 6;
/// `WGPUTextureFormat_R16Uint`.
pub const BC_TEXTURE_FORMAT_R16_UINT: bc_texture_format = 7;
/// `WGPUTextureFormat_R16Sint`.
pub const BC_TEXTURE_FORMAT_R16_SINT: bc_texture_format = 8;
/// `WGPUTextureFormat_R16Float`.
pub const BC_TEXTURE_FORMAT_R16_FLOAT: bc_texture_format = 9;
/// `WGPUTextureFormat_RG8Unorm`.
pub const BC_TEXTURE_FORMAT_RG8_UNORM: bc_texture_format = 10;
/// `WGPUTextureFormat_RG8Snorm`.
pub const BC_TEXTURE_FORMAT_RG8_SNORM: bc_texture_format = 11;
/// `WGPUTextureFormat_RG8Uint`.
pub const BC_TEXTURE_FORMAT_RG8_UINT: bc_texture_format = 12;
/// `WGPUTextureFormat_RG8Sint`.
pub const BC_TEXTURE_FORMAT_RG8_SINT: bc_texture_format = 13;
/// `WGPUTextureFormat_R32Float`.
pub const BC_TEXTURE_FORMAT_R32_FLOAT: bc_texture_format = 14;
/// `WGPUTextureFormat_R32Uint`.
pub const BC_TEXTURE_FORMAT_R32_UINT: bc_texture_format = 15;
/// `WGPUTextureFormat_R32Sint`.
pub const BC_TEXTURE_FORMAT_R32_SINT: bc_texture_format = 16;
/// `WGPUTextureFormat_RG16Unorm`.
pub const BC_TEXTURE_FORMAT_RG16_UNORM: bc_texture_format = 17;
/// `WGPUTextureFormat_RG16Snorm`.
pub const BC_TEXTURE_FORMAT_RG16_SNORM: bc_texture_format = 18;
/// `WGPUTextureFormat_RG16Uint`.
pub const BC_TEXTURE_FORMAT_RG16_UINT: bc_texture_format = 19;
/// `WGPUTextureFormat_RG16Sint`.
pub const BC_TEXTURE_FORMAT_RG16_SINT: bc_texture_format = 20;
/// `WGPUTextureFormat_RG16Float`.
pub const BC_TEXTURE_FORMAT_RG16_FLOAT: bc_texture_format = 21;
/// `WGPUTextureFormat_RGBA8Unorm`.
pub const BC_TEXTURE_FORMAT_RGBA8_UNORM: bc_texture_format = 22;
/// `WGPUTextureFormat_RGBA8UnormSrgb`.
pub const BC_TEXTURE_FORMAT_RGBA8_UNORM_SRGB: bc_texture_format = 23;
/// `WGPUTextureFormat_RGBA8Snorm`.
pub const BC_TEXTURE_FORMAT_RGBA8_SNORM: bc_texture_format = 24;
/// `WGPUTextureFormat_RGBA8Uint`.
pub const BC_TEXTURE_FORMAT_RGBA8_UINT: bc_texture_format = 25;
/// `WGPUTextureFormat_RGBA8Sint`.
pub const BC_TEXTURE_FORMAT_RGBA8_SINT: bc_texture_format = 26;
/// `WGPUTextureFormat_BGRA8Unorm`.
pub const BC_TEXTURE_FORMAT_BGRA8_UNORM: bc_texture_format = 27;
/// `WGPUTextureFormat_BGRA8UnormSrgb`.
pub const BC_TEXTURE_FORMAT_BGRA8_UNORM_SRGB: bc_texture_format = 28;
/// `WGPUTextureFormat_RGB10A2Uint`.
pub const BC_TEXTURE_FORMAT_RGB10A2_UINT: bc_texture_format = 29;
/// `WGPUTextureFormat_RGB10A2Unorm`.
pub const BC_TEXTURE_FORMAT_RGB10A2_UNORM: bc_texture_format = 30;
/// `WGPUTextureFormat_RG11B10Ufloat`.
pub const BC_TEXTURE_FORMAT_RG11B10_UFLOAT: bc_texture_format = 31;
/// `WGPUTextureFormat_RGB9E5Ufloat`.
pub const BC_TEXTURE_FORMAT_RGB9E5_UFLOAT: bc_texture_format = 32;
/// `WGPUTextureFormat_RG32Float`.
pub const BC_TEXTURE_FORMAT_RG32_FLOAT: bc_texture_format = 33;
/// `WGPUTextureFormat_RG32Uint`.
pub const BC_TEXTURE_FORMAT_RG32_UINT: bc_texture_format = 34;
/// `WGPUTextureFormat_RG32Sint`.
pub const BC_TEXTURE_FORMAT_RG32_SINT: bc_texture_format = 35;
/// `WGPUTextureFormat_RGBA16Unorm`.
pub const BC_TEXTURE_FORMAT_RGBA16_UNORM: bc_texture_format = 36;
/// `WGPUTextureFormat_RGBA16Snorm`.
pub const BC_TEXTURE_FORMAT_RGBA16_SNORM: bc_texture_format = 37;
/// `WGPUTextureFormat_RGBA16Uint`.
pub const BC_TEXTURE_FORMAT_RGBA16_UINT: bc_texture_format = 38;
/// `WGPUTextureFormat_RGBA16Sint`.
pub const BC_TEXTURE_FORMAT_RGBA16_SINT: bc_texture_format = 39;
/// `WGPUTextureFormat_RGBA16Float`.
pub const BC_TEXTURE_FORMAT_RGBA16_FLOAT: bc_texture_format = 40;
/// `WGPUTextureFormat_RGBA32Float`.
pub const BC_TEXTURE_FORMAT_RGBA32_FLOAT: bc_texture_format = 41;
/// `WGPUTextureFormat_RGBA32Uint`.
pub const BC_TEXTURE_FORMAT_RGBA32_UINT: bc_texture_format = 42;
/// `WGPUTextureFormat_RGBA32Sint`.
pub const BC_TEXTURE_FORMAT_RGBA32_SINT: bc_texture_format = 43;
/// `WGPUTextureFormat_Stencil8`.
pub const BC_TEXTURE_FORMAT_STENCIL8: bc_texture_format = 44;
/// `WGPUTextureFormat_Depth16Unorm`.
pub const BC_TEXTURE_FORMAT_DEPTH16_UNORM: bc_texture_format = 45;
/// `WGPUTextureFormat_Depth24Plus`.
pub const BC_TEXTURE_FORMAT_DEPTH24_PLUS: bc_texture_format = 46;
/// `WGPUTextureFormat_Depth24PlusStencil8`.
pub const BC_TEXTURE_FORMAT_DEPTH24_PLUS_STENCIL8: bc_texture_format = 47;
/// `WGPUTextureFormat_Depth32Float`.
pub const BC_TEXTURE_FORMAT_DEPTH32_FLOAT: bc_texture_format = 48;
/// `WGPUTextureFormat_Depth32FloatStencil8`.
pub const BC_TEXTURE_FORMAT_DEPTH32_FLOAT_STENCIL8: bc_texture_format = 49;
/// `WGPUTextureFormat_BC1RGBAUnorm`.
pub const BC_TEXTURE_FORMAT_BC1_RGBA_UNORM: bc_texture_format = 50;
/// `WGPUTextureFormat_BC1RGBAUnormSrgb`.
pub const BC_TEXTURE_FORMAT_BC1_RGBA_UNORM_SRGB: bc_texture_format = 51;
/// `WGPUTextureFormat_BC2RGBAUnorm`.
pub const BC_TEXTURE_FORMAT_BC2_RGBA_UNORM: bc_texture_format = 52;
/// `WGPUTextureFormat_BC2RGBAUnormSrgb`.
pub const BC_TEXTURE_FORMAT_BC2_RGBA_UNORM_SRGB: bc_texture_format = 53;
/// `WGPUTextureFormat_BC3RGBAUnorm`.
pub const BC_TEXTURE_FORMAT_BC3_RGBA_UNORM: bc_texture_format = 54;
/// `WGPUTextureFormat_BC3RGBAUnormSrgb`.
pub const BC_TEXTURE_FORMAT_BC3_RGBA_UNORM_SRGB: bc_texture_format = 55;
/// `WGPUTextureFormat_BC4RUnorm`.
pub const BC_TEXTURE_FORMAT_BC4_R_UNORM: bc_texture_format = 56;
/// `WGPUTextureFormat_BC4RSnorm`.
pub const BC_TEXTURE_FORMAT_BC4_R_SNORM: bc_texture_format = 57;
/// `WGPUTextureFormat_BC5RGUnorm`.
pub const BC_TEXTURE_FORMAT_BC5_RG_UNORM: bc_texture_format = 58;
/// `WGPUTextureFormat_BC5RGSnorm`.
pub const BC_TEXTURE_FORMAT_BC5_RG_SNORM: bc_texture_format = 59;
/// `WGPUTextureFormat_BC6HRGBUfloat`.
pub const BC_TEXTURE_FORMAT_BC6H_RGB_UFLOAT: bc_texture_format = 60;
/// `WGPUTextureFormat_BC6HRGBFloat`.
pub const BC_TEXTURE_FORMAT_BC6H_RGB_FLOAT: bc_texture_format = 61;
/// `WGPUTextureFormat_BC7RGBAUnorm`.
pub const BC_TEXTURE_FORMAT_BC7_RGBA_UNORM: bc_texture_format = 62;
/// `WGPUTextureFormat_BC7RGBAUnormSrgb`.
pub const BC_TEXTURE_FORMAT_BC7_RGBA_UNORM_SRGB: bc_texture_format = 63;
/// `WGPUTextureFormat_ETC2RGB8Unorm`.
pub const BC_TEXTURE_FORMAT_ETC2_RGB8_UNORM: bc_texture_format = 64;
/// `WGPUTextureFormat_ETC2RGB8UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ETC2_RGB8_UNORM_SRGB: bc_texture_format = 65;
/// `WGPUTextureFormat_ETC2RGB8A1Unorm`.
pub const BC_TEXTURE_FORMAT_ETC2_RGB8A1_UNORM: bc_texture_format = 66;
/// `WGPUTextureFormat_ETC2RGB8A1UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ETC2_RGB8A1_UNORM_SRGB: bc_texture_format = 67;
/// `WGPUTextureFormat_ETC2RGBA8Unorm`.
pub const BC_TEXTURE_FORMAT_ETC2_RGBA8_UNORM: bc_texture_format = 68;
/// `WGPUTextureFormat_ETC2RGBA8UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ETC2_RGBA8_UNORM_SRGB: bc_texture_format = 69;
/// `WGPUTextureFormat_EACR11Unorm`.
pub const BC_TEXTURE_FORMAT_EAC_R11_UNORM: bc_texture_format = 70;
/// `WGPUTextureFormat_EACR11Snorm`.
pub const BC_TEXTURE_FORMAT_EAC_R11_SNORM: bc_texture_format = 71;
/// `WGPUTextureFormat_EACRG11Unorm`.
pub const BC_TEXTURE_FORMAT_EAC_RG11_UNORM: bc_texture_format = 72;
/// `WGPUTextureFormat_EACRG11Snorm`.
pub const BC_TEXTURE_FORMAT_EAC_RG11_SNORM: bc_texture_format = 73;
/// `WGPUTextureFormat_ASTC4x4Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_4X4_UNORM: bc_texture_format = 74;
/// `WGPUTextureFormat_ASTC4x4UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_4X4_UNORM_SRGB: bc_texture_format = 75;
/// `WGPUTextureFormat_ASTC5x4Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_5X4_UNORM: bc_texture_format = 76;
/// `WGPUTextureFormat_ASTC5x4UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_5X4_UNORM_SRGB: bc_texture_format = 77;
/// `WGPUTextureFormat_ASTC5x5Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_5X5_UNORM: bc_texture_format = 78;
/// `WGPUTextureFormat_ASTC5x5UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_5X5_UNORM_SRGB: bc_texture_format = 79;
/// `WGPUTextureFormat_ASTC6x5Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_6X5_UNORM: bc_texture_format = 80;
/// `WGPUTextureFormat_ASTC6x5UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_6X5_UNORM_SRGB: bc_texture_format = 81;
/// `WGPUTextureFormat_ASTC6x6Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_6X6_UNORM: bc_texture_format = 82;
/// `WGPUTextureFormat_ASTC6x6UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_6X6_UNORM_SRGB: bc_texture_format = 83;
/// `WGPUTextureFormat_ASTC8x5Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_8X5_UNORM: bc_texture_format = 84;
/// `WGPUTextureFormat_ASTC8x5UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_8X5_UNORM_SRGB: bc_texture_format = 85;
/// `WGPUTextureFormat_ASTC8x6Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_8X6_UNORM: bc_texture_format = 86;
/// `WGPUTextureFormat_ASTC8x6UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_8X6_UNORM_SRGB: bc_texture_format = 87;
/// `WGPUTextureFormat_ASTC8x8Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_8X8_UNORM: bc_texture_format = 88;
/// `WGPUTextureFormat_ASTC8x8UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_8X8_UNORM_SRGB: bc_texture_format = 89;
/// `WGPUTextureFormat_ASTC10x5Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_10X5_UNORM: bc_texture_format = 90;
/// `WGPUTextureFormat_ASTC10x5UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_10X5_UNORM_SRGB: bc_texture_format = 91;
/// `WGPUTextureFormat_ASTC10x6Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_10X6_UNORM: bc_texture_format = 92;
/// `WGPUTextureFormat_ASTC10x6UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_10X6_UNORM_SRGB: bc_texture_format = 93;
/// `WGPUTextureFormat_ASTC10x8Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_10X8_UNORM: bc_texture_format = 94;
/// `WGPUTextureFormat_ASTC10x8UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_10X8_UNORM_SRGB: bc_texture_format = 95;
/// `WGPUTextureFormat_ASTC10x10Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_10X10_UNORM: bc_texture_format = 96;
/// `WGPUTextureFormat_ASTC10x10UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_10X10_UNORM_SRGB: bc_texture_format = 97;
/// `WGPUTextureFormat_ASTC12x10Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_12X10_UNORM: bc_texture_format = 98;
/// `WGPUTextureFormat_ASTC12x10UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_12X10_UNORM_SRGB: bc_texture_format = 99;
/// `WGPUTextureFormat_ASTC12x12Unorm`.
pub const BC_TEXTURE_FORMAT_ASTC_12X12_UNORM: bc_texture_format = 100;
/// `WGPUTextureFormat_ASTC12x12UnormSrgb`.
pub const BC_TEXTURE_FORMAT_ASTC_12X12_UNORM_SRGB: bc_texture_format = 101;

/// The values of `WGPUVertexFormat`.
pub type bc_vertex_format = u32;
/// `WGPUVertexFormat_Uint8`.
pub const BC_VERTEX_FORMAT_UINT8: bc_vertex_format = 1;
/// `WGPUVertexFormat_Uint8x2`.
pub const BC_VERTEX_FORMAT_UINT8X2: bc_vertex_format = 2;
/// `WGPUVertexFormat_Uint8x4`.
pub const BC_VERTEX_FORMAT_UINT8X4: bc_vertex_format = 3;
/// `WGPUVertexFormat_Sint8`.
pub const BC_VERTEX_FORMAT_SINT8: bc_vertex_format = 4;
/// `WGPUVertexFormat_Sint8x2`.
pub const BC_VERTEX_FORMAT_SINT8X2: bc_vertex_format = 5;
/// `WGPUVertexFormat_Sint8x4`.
pub const BC_VERTEX_FORMAT_SINT8X4: bc_vertex_format = 6;
/// `WGPUVertexFormat_Unorm8`.
pub const BC_VERTEX_FORMAT_UNORM8: bc_vertex_format = 7;
/// `WGPUVertexFormat_Unorm8x2`.
pub const BC_VERTEX_FORMAT_UNORM8X2: bc_vertex_format = 8;
/// `WGPUVertexFormat_Unorm8x4`.
pub const BC_VERTEX_FORMAT_UNORM8X4: bc_vertex_format = 9;
/// `WGPUVertexFormat_Snorm8`.
pub const BC_VERTEX_FORMAT_SNORM8: bc_vertex_format = 10;
/// `WGPUVertexFormat_Snorm8x2`.
pub const BC_VERTEX_FORMAT_SNORM8X2: bc_vertex_format = 11;
/// `WGPUVertexFormat_Snorm8x4`.
pub const BC_VERTEX_FORMAT_SNORM8X4: bc_vertex_format = 12;
/// `WGPUVertexFormat_Uint16`.
pub const BC_VERTEX_FORMAT_UINT16: bc_vertex_format = 13;
/// `WGPUVertexFormat_Uint16x2`.
pub const BC_VERTEX_FORMAT_UINT16X2: bc_vertex_format = 14;
/// `WGPUVertexFormat_Uint16x4`.
pub const BC_VERTEX_FORMAT_UINT16X4: bc_vertex_format = 15;
/// `WGPUVertexFormat_Sint16`.
pub const BC_VERTEX_FORMAT_SINT16: bc_vertex_format = 16;
/// `WGPUVertexFormat_Sint16x2`.
pub const BC_VERTEX_FORMAT_SINT16X2: bc_vertex_format = 17;
/// `WGPUVertexFormat_Sint16x4`.
pub const BC_VERTEX_FORMAT_SINT16X4: bc_vertex_format = 18;
/// `WGPUVertexFormat_Unorm16`.
pub const BC_VERTEX_FORMAT_UNORM16: bc_vertex_format = 19;
/// `WGPUVertexFormat_Unorm16x2`.
pub const BC_VERTEX_FORMAT_UNORM16X2: bc_vertex_format = 20;
/// `WGPUVertexFormat_Unorm16x4`.
pub const BC_VERTEX_FORMAT_UNORM16X4: bc_vertex_format = 21;
/// `WGPUVertexFormat_Snorm16`.
pub const BC_VERTEX_FORMAT_SNORM16: bc_vertex_format = 22;
/// `WGPUVertexFormat_Snorm16x2`.
pub const BC_VERTEX_FORMAT_SNORM16X2: bc_vertex_format = 23;
/// `WGPUVertexFormat_Snorm16x4`.
pub const BC_VERTEX_FORMAT_SNORM16X4: bc_vertex_format = 24;
/// `WGPUVertexFormat_Float16`.
pub const BC_VERTEX_FORMAT_FLOAT16: bc_vertex_format = 25;
/// `WGPUVertexFormat_Float16x2`.
pub const BC_VERTEX_FORMAT_FLOAT16X2: bc_vertex_format = 26;
/// `WGPUVertexFormat_Float16x4`.
pub const BC_VERTEX_FORMAT_FLOAT16X4: bc_vertex_format = 27;
/// `WGPUVertexFormat_Float32`.
pub const BC_VERTEX_FORMAT_FLOAT32: bc_vertex_format = 28;
/// `WGPUVertexFormat_Float32x2`.
pub const BC_VERTEX_FORMAT_FLOAT32X2: bc_vertex_format = 29;
/// `WGPUVertexFormat_Float32x3`.
pub const BC_VERTEX_FORMAT_FLOAT32X3: bc_vertex_format = 30;
/// `WGPUVertexFormat_Float32x4`.
pub const BC_VERTEX_FORMAT_FLOAT32X4: bc_vertex_format = 31;
/// `WGPUVertexFormat_Uint32`.
pub const BC_VERTEX_FORMAT_UINT32: bc_vertex_format = 32;
/// `WGPUVertexFormat_Uint32x2`.
pub const BC_VERTEX_FORMAT_UINT32X2: bc_vertex_format = 33;
/// `WGPUVertexFormat_Uint32x3`.
pub const BC_VERTEX_FORMAT_UINT32X3: bc_vertex_format = 34;
/// `WGPUVertexFormat_Uint32x4`.
pub const BC_VERTEX_FORMAT_UINT32X4: bc_vertex_format = 35;
/// `WGPUVertexFormat_Sint32`.
pub const BC_VERTEX_FORMAT_SINT32: bc_vertex_format = 36;
/// `WGPUVertexFormat_Sint32x2`.
pub const BC_VERTEX_FORMAT_SINT32X2: bc_vertex_format = 37;
/// `WGPUVertexFormat_Sint32x3`.
pub const BC_VERTEX_FORMAT_SINT32X3: bc_vertex_format = 38;
/// `WGPUVertexFormat_Sint32x4`.
pub const BC_VERTEX_FORMAT_SINT32X4: bc_vertex_format = 39;
/// `WGPUVertexFormat_Unorm10_10_10_2`.
pub const BC_VERTEX_FORMAT_UNORM10_10_10_2: bc_vertex_format = 40;
/// `WGPUVertexFormat_Unorm8x4BGRA`.
pub const BC_VERTEX_FORMAT_UNORM8X4_BGRA: bc_vertex_format = 41;
