//! Every size, offset and value that the seam passes to an older library, against its real header.
//! `header.rs` does the same for what `bindcache.h` shows of the stable one.

use std::fmt::Write;
use std::mem::offset_of;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::abi::support::{NativeLibrary, in_checkout};
use crate::device::dialect::{of_2024, of_2025};
use crate::device::structs::*;
use crate::webgpu::*;

/// C++ that compiles only if all that was claimed is true of the headers.
#[derive(Default)]
struct Claims(String);

/// A name without what C and Rust spell differently: case and underscores.
fn plain(name: &str) -> String {
    name.trim_start_matches("r#").to_lowercase().replace('_', "")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

impl Claims {
    fn equal(&mut self, theirs: &str, ours: impl std::fmt::Display) {
        writeln!(self.0, "static_assert({theirs} == {ours}, \"{theirs} is {ours}\");").unwrap();
    }

    /// `field` is spelled as in Rust.
    fn offset(&mut self, theirs: &str, field: &str, offset: usize) {
        let field = field
            .trim_start_matches("r#")
            .replace("_1d", "1D")
            .replace("_2d", "2D")
            .replace("_3d", "3D");
        let mut parts = field.split('_');
        let first = parts.next().unwrap().to_owned();
        let field = parts.fold(first, |name, part| name + &part[..1].to_uppercase() + &part[1..]);
        self.equal(&format!("offsetof({theirs}, {field})"), offset);
    }

    #[track_caller]
    fn hold_for(&self, release: &str) {
        let path = Path::new(env!("OUT_DIR")).join(format!("mirrors-{release}.cpp"));
        fs::write(&path, format!("#include <wgpu.h>\n#include <bindcache.h>\n{}", self.0)).unwrap();
        let output = Command::new(env::var("CXX").unwrap_or("c++".into()))
            .args(["-fsyntax-only", "-w", "-I"])
            .args([in_checkout("include"), "-I".into(), NativeLibrary::folder(release), path])
            .output()
            .unwrap();
        assert!(output.status.success(), "{release}: {}", String::from_utf8_lossy(&output.stderr));
    }
}

/// Claims the size of each struct and the offsets of its fields, which must all be listed.
macro_rules! structs {
    ($claims:ident, $($ours:ty = $theirs:literal { $($field:ident)* })*) => {$({
        type Ours = $ours;
        let _ = |Ours { $($field: _),* }: Ours| ();
        $claims.equal(concat!("sizeof(", $theirs, ")"), size_of::<Ours>());
        $($claims.offset($theirs, stringify!($field), offset_of!(Ours, $field));)*
    })*};
}

macro_rules! values {
    ($claims:ident, $($ours:expr => $theirs:ident,)*) => {
        $($claims.equal(concat!("uint64_t(", stringify!($theirs), ")"), $ours);)*
    };
}

/// The limits that every generation has in the same place. Before 2025 they are a struct in a struct.
fn claim_limits(claims: &mut Claims, theirs: &str, start: usize) {
    macro_rules! fields {
        ($($field:ident)*) => {
            $(claims.offset(theirs, stringify!($field), offset_of!(DeviceLimits, $field) - start);)*
        };
    }
    fields!(max_texture_dimension_1d max_texture_dimension_2d max_texture_dimension_3d
        max_texture_array_layers max_bind_groups max_sampled_textures_per_shader_stage
        max_samplers_per_shader_stage max_uniform_buffer_binding_size max_storage_buffer_binding_size
        min_uniform_buffer_offset_alignment min_storage_buffer_offset_alignment max_vertex_buffers
        max_buffer_size);
    claims.equal(&format!("({start} + sizeof({theirs}) <= {})", size_of::<DeviceLimits>()), true);
}

fn native_limit(index: usize) -> usize {
    offset_of!(NativeLimits, values) + 4 * index
}

/// What the seam passes to every library of 2025 or later.
fn claims_since_2025() -> Claims {
    let mut claims = Claims::default();
    claim_limits(&mut claims, "WGPULimits", 0);
    claims.offset(
        "WGPULimits",
        "max_color_attachments",
        offset_of!(DeviceLimits, max_color_attachments),
    );
    structs! { claims,
        CallbackInfo<PopCallback> = "WGPUPopErrorScopeCallbackInfo" { next_in_chain mode callback userdata1 userdata2 }
        CallbackInfo<MapCallback> = "WGPUBufferMapCallbackInfo" { next_in_chain mode callback userdata1 userdata2 }
        Future = "WGPUFuture" { id }
        LabelDescriptor = "WGPUComputePassDescriptor" { next_in_chain label timestamp_writes }
        RenderPassDescriptor = "WGPURenderPassDescriptor" {
            next_in_chain label color_attachment_count color_attachments depth_stencil_attachment
            occlusion_query_set timestamp_writes
        }
        RenderBundleEncoderDescriptor = "WGPURenderBundleEncoderDescriptor" {
            next_in_chain label color_format_count color_formats depth_stencil_format sample_count
            depth_read_only stencil_read_only
        }
        PassColorAttachment = "WGPURenderPassColorAttachment" {
            next_in_chain view depth_slice resolve_target load_op store_op clear_value
        }
        TexelCopyBufferLayout = "WGPUTexelCopyBufferLayout" { offset bytes_per_row rows_per_image }
        TexelCopyBufferInfo = "WGPUTexelCopyBufferInfo" { layout buffer }
        TexelCopyTextureInfo = "WGPUTexelCopyTextureInfo" { texture mip_level origin aspect }
    }
    values! { claims,
        STATUS_SUCCESS => WGPUStatus_Success,
        STATUS_SUCCESS => WGPUPopErrorScopeStatus_Success,
        STATUS_SUCCESS => WGPUMapAsyncStatus_Success,
        CALLBACK_MODE_ALLOW_SPONTANEOUS => WGPUCallbackMode_AllowSpontaneous,
        FILTER_VALIDATION => WGPUErrorFilter_Validation,
        FILTER_OUT_OF_MEMORY => WGPUErrorFilter_OutOfMemory,
        FILTER_INTERNAL => WGPUErrorFilter_Internal,
        ERROR_NONE => WGPUErrorType_NoError,
        ERROR_OUT_OF_MEMORY => WGPUErrorType_OutOfMemory,
        LOAD_OP_LOAD => WGPULoadOp_Load,
        LOAD_OP_CLEAR => WGPULoadOp_Clear,
        STORE_OP_STORE => WGPUStoreOp_Store,
        DEPTH_SLICE_UNDEFINED => WGPU_DEPTH_SLICE_UNDEFINED,
        MAP_MODE_READ => WGPUMapMode_Read,
        STYPE_NATIVE_LIMITS => WGPUSType_NativeLimits,
        FEATURE_TEXTURE_BINDING_ARRAY => WGPUNativeFeature_TextureBindingArray,
        FEATURE_TEXTURE_FORMAT_NV12 => WGPUNativeFeature_TextureFormatNv12,
        TEXTURE_FORMAT_NV12 => WGPUNativeTextureFormat_NV12,
    }
    claims
}

/// The depth attachment, of which the library is shown all from `start` on.
fn claim_depth_attachment(claims: &mut Claims, start: usize) {
    let theirs = "WGPURenderPassDepthStencilAttachment";
    macro_rules! fields {
        ($($field:ident)*) => {
            $(claims.offset(theirs, stringify!($field), offset_of!(PassDepthStencilAttachment, $field) - start);)*
        };
    }
    fields!(view depth_load_op depth_store_op depth_clear_value depth_read_only stencil_load_op
        stencil_store_op stencil_clear_value stencil_read_only);
    claims.equal(&format!("sizeof({theirs})"), size_of::<PassDepthStencilAttachment>() - start);
}

fn claim_polygon_features(claims: &mut Claims) {
    values! { claims,
        FEATURE_POLYGON_MODE_LINE => WGPUNativeFeature_PolygonModeLine,
        FEATURE_POLYGON_MODE_POINT => WGPUNativeFeature_PolygonModePoint,
        FEATURE_CONSERVATIVE_RASTERIZATION => WGPUNativeFeature_ConservativeRasterization,
    }
}

#[test]
fn the_seam_s_own_structs_are_those_of_the_stable_header() {
    let mut claims = claims_since_2025();
    claim_depth_attachment(&mut claims, 0);
    claim_polygon_features(&mut claims);
    claims.offset("WGPUNativeLimits", "max_non_sampler_bindings", native_limit(0));
    claims.offset(
        "WGPUNativeLimits",
        "max_binding_array_elements_per_shader_stage",
        native_limit(1),
    );
    values! { claims,
        FEATURE_TEXTURE_COMPONENT_SWIZZLE => WGPUFeatureName_TextureComponentSwizzle,
        FEATURE_ADDRESS_MODE_CLAMP_TO_ZERO => WGPUNativeFeature_AddressModeClampToZero,
        FEATURE_ADDRESS_MODE_CLAMP_TO_BORDER => WGPUNativeFeature_AddressModeClampToBorder,
        FEATURE_TEXTURE_FORMAT_P010 => WGPUNativeFeature_TextureFormatP010,
        TEXTURE_FORMAT_P010 => WGPUNativeTextureFormat_P010,
    }
    claims.hold_for("29");
}

/// Claims that each item of `bindcache.h` which names one of `webgpu.h` is that of this release too,
/// once `lower` has seen its value. Returns the names that the release lacks.
fn claim_public(
    claims: &mut Claims,
    release: &str,
    is_sent: impl Fn(&str) -> bool,
    lower: impl Fn(&str, u32) -> u32,
) -> Vec<String> {
    let read = |name| fs::read_to_string(NativeLibrary::folder(release).join(name)).unwrap();
    let real = read("webgpu.h") + &read("wgpu.h");
    let spelling: std::collections::HashMap<_, _> =
        words(&real).map(|it| (plain(it), it)).collect();
    let mut absent = Vec::new();
    for item in include_str!(concat!(env!("OUT_DIR"), "/bindcache.h")).split("\n\n") {
        let Some(rest) =
            ["// `WGPU", "// Laid out as `WGPU"].iter().find_map(|it| item.strip_prefix(it))
        else {
            continue;
        };
        let name = format!("WGPU{}", rest.split('`').next().unwrap());
        if !is_sent(&name) {
            continue;
        }
        // What the older headers call by another name.
        let older = match name.as_str() {
            "WGPUComputeState" => "WGPUProgrammableStageDescriptor".into(),
            "WGPUShaderSourceGLSL" => "WGPUShaderModuleGLSLDescriptor".into(),
            "WGPUSType_ShaderSourceGLSL" => "WGPUSType_ShaderModuleGLSLDescriptor".into(),
            _ => name.replace("WGPUTextureFormat", "WGPUNativeTextureFormat"),
        };
        let Some(theirs) = spelling.get(&plain(&name)).or(spelling.get(&plain(&older))) else {
            absent.push(name);
            continue;
        };
        if let Some((_, definition)) = item.split_once("#define ") {
            let (ours, value) = definition.split_once(' ').unwrap();
            let lowered = value
                .strip_prefix("0x")
                .map_or(value.parse().ok(), |hex| u32::from_str_radix(hex, 16).ok());
            claims.equal(
                &format!("uint64_t({theirs})"),
                lowered.map_or(ours.into(), |it| lower(ours, it).to_string()),
            );
        } else {
            let (head, body) =
                item.split_once("typedef struct ").unwrap().1.split_once(" {").unwrap();
            claims.equal(&format!("sizeof({theirs})"), format!("sizeof({head})"));
            let fields = body.split('}').next().unwrap().split(';');
            for field in fields.filter_map(|it| words(it).last()) {
                let real_field = if field == "stype" {
                    "sType"
                } else {
                    spelling_of_field(&real, theirs, field)
                };
                claims.equal(
                    &format!("offsetof({theirs}, {real_field})"),
                    format!("offsetof({head}, {field})"),
                );
            }
        }
    }
    absent
}

fn spelling_of_field<'a>(real: &'a str, name: &str, field: &str) -> &'a str {
    let opening = format!("typedef struct {name} {{");
    let body = real.split_once(&opening).unwrap_or_else(|| panic!("no {name}")).1;
    let mut declared = body.split('}').next().unwrap().split(';').filter_map(|it| words(it).last());
    declared.find(|it| plain(it) == plain(field)).unwrap_or_else(|| panic!("{name} lacks {field}"))
}

#[test]
fn the_dialect_of_2025_is_the_header_of_24_25_and_27() {
    let rewritten = [
        "WGPUBindGroupLayoutEntry",
        "WGPUPipelineLayoutDescriptor",
        "WGPUVertexAttribute",
        "WGPUVertexBufferLayout",
    ];
    // No descriptor with one of these reaches such a library: the readers or the writers refuse it.
    let refused = [
        "Border",
        "SamplerDescriptorExtras",
        "Swizzle",
        "ExternalTexture",
        "TextureBindingViewDimension",
        "Transient",
    ];
    let lower = |name: &str, value| match name {
        _ if name.starts_with("BC_TEXTURE_FORMAT_") => {
            assert_eq!(of_2025::raise_format(of_2025::lower_format(value)), Ok(value));
            of_2025::lower_format(value)
        }
        _ if name.starts_with("BC_VERTEX_STEP_MODE_") => value + of_2025::STEP_MODE_SHIFT,
        _ if name.starts_with("BC_STYPE_") => Numbering::Early.tag(value),
        _ => value,
    };
    for release in ["24", "25", "27"] {
        let mut claims = claims_since_2025();
        let mut absent =
            claim_public(&mut claims, release, |name| !rewritten.contains(&name), lower);
        absent.retain(|name| !refused.iter().any(|part| name.contains(part)));
        match release {
            "27" => claim_polygon_features(&mut claims),
            _ => absent.retain(|name| {
                !name.contains("PolygonMode") && !name.contains("PrimitiveStateExtras")
            }),
        }
        assert_eq!(absent, [""; 0]);
        claim_depth_attachment(&mut claims, of_2025::DEPTH_ATTACHMENT_START);
        claims.offset(
            "WGPUNativeLimits",
            "max_non_sampler_bindings",
            native_limit(EARLY_NATIVE_LIMITS_START),
        );
        structs! { claims,
            of_2025::BindGroupLayoutEntry = "WGPUBindGroupLayoutEntry" { next_in_chain binding visibility buffer sampler texture storage_texture }
            of_2025::PipelineLayoutDescriptor = "WGPUPipelineLayoutDescriptor" { next_in_chain label bind_group_layout_count bind_group_layouts }
            of_2025::VertexAttribute = "WGPUVertexAttribute" { format offset shader_location }
            of_2025::VertexBufferLayout = "WGPUVertexBufferLayout" { step_mode array_stride attribute_count attributes }
            PushConstantExtras = "WGPUPipelineLayoutExtras" { chain push_constant_range_count push_constant_ranges }
            PushConstantRange = "WGPUPushConstantRange" { stages start end }
        }
        values! { claims,
            STYPE_PIPELINE_LAYOUT_EXTRAS => WGPUSType_PipelineLayoutExtras,
            of_2025::STEP_MODE_NOT_USED => WGPUVertexStepMode_VertexBufferNotUsed,
        }
        assert!(claims.0.lines().count() > 500);
        claims.hold_for(release);
    }
}

#[test]
fn the_dialect_of_2024_is_the_header_of_0_19_and_22() {
    let is_sent = |name: &str| {
        name == "WGPUBindGroupEntry"
            || ["WGPUBufferUsage_", "WGPUIndexFormat_", "WGPU_WHOLE_SIZE"]
                .iter()
                .any(|it| name.starts_with(it))
    };
    for release in ["0.19", "22"] {
        let mut claims = Claims::default();
        assert_eq!(claim_public(&mut claims, release, is_sent, |_, value| value), [""; 0]);
        let start = offset_of!(DeviceLimits, max_texture_dimension_1d);
        claims.offset("WGPUSupportedLimits", "limits", start);
        claim_limits(&mut claims, "WGPULimits", start);
        claims.offset(
            "WGPUSupportedLimitsExtras",
            "limits.max_non_sampler_bindings",
            native_limit(EARLY_NATIVE_LIMITS_START),
        );
        claims.equal("sizeof(wgpuBufferGetUsage(0))", size_of::<u32>());
        structs! { claims,
            of_2024::BindGroupDescriptor = "WGPUBindGroupDescriptor" { next_in_chain label layout entry_count entries }
        }
        values! { claims,
            FILTER_VALIDATION - of_2024::ENUM_SHIFT => WGPUErrorFilter_Validation,
            FILTER_OUT_OF_MEMORY - of_2024::ENUM_SHIFT => WGPUErrorFilter_OutOfMemory,
            ERROR_NONE - of_2024::ENUM_SHIFT => WGPUErrorType_NoError,
            ERROR_OUT_OF_MEMORY - of_2024::ENUM_SHIFT => WGPUErrorType_OutOfMemory,
            of_2024::ERROR_DEVICE_LOST => WGPUErrorType_DeviceLost,
            of_2024::STYPE_SUPPORTED_LIMITS_EXTRAS => WGPUSType_SupportedLimitsExtras,
        }
        assert!(
            claims.0.contains("WGPUBindGroupEntry, textureView") && claims.0.contains("Uint32")
        );
        claims.hold_for(release);
    }
}
