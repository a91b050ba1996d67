//! The attachments that a bundle is made for, and whether a pass has them.

use crate::base::{Result, ensure};
use crate::device::Attachments;
use crate::webgpu::*;

const NONE: bc_texture_format = BC_TEXTURE_FORMAT_UNDEFINED;

/// Checks the fields of a `bc_bundle_config`, and resolves their defaults.
pub(crate) fn read_attachments(
    offers: &Offers,
    colors: &[bc_texture_format],
    depth_stencil: bc_texture_format,
    sample_count: u32,
    [depth_read_only, stencil_read_only]: [bool; 2],
) -> Result<Attachments> {
    offers.check_creation()?;
    let count = colors.iter().rposition(|&format| format != NONE).map_or(0, |last| last + 1);
    let is_depth_stencil = |format| has_depth(format) || has_stencil(format);
    for &format in colors.iter().filter(|&&format| format != NONE) {
        ensure!(
            !is_depth_stencil(offers.read_format(format)?),
            BC_ERROR_INVALID_ARGUMENT,
            "expected a colour format, got the depth or stencil format {format}"
        );
    }
    ensure!(
        depth_stencil == NONE || is_depth_stencil(depth_stencil),
        BC_ERROR_INVALID_ARGUMENT,
        "expected a depth or stencil format, got format {depth_stencil}"
    );
    ensure!(
        count > 0 || depth_stencil != NONE,
        BC_ERROR_INVALID_ARGUMENT,
        "a bundle needs a colour or a depth format: those of the pass that will execute it"
    );
    let sample_count = sample_count.max(1);
    ensure!(
        sample_count.is_power_of_two() && sample_count <= 16,
        BC_ERROR_INVALID_ARGUMENT,
        "expected 1, 2, 4, 8 or 16 samples, got {sample_count}"
    );
    Ok(Attachments {
        colors: colors[..count].into(),
        depth_stencil,
        sample_count,
        depth_read_only: depth_read_only && has_depth(depth_stencil),
        stencil_read_only: stencil_read_only && has_stencil(depth_stencil),
    })
}

/// Fails unless a pass of ours can execute a bundle. What is not known of the pass, because a view
/// is the engine's, is 0.
pub(super) fn check_fit(bundle: &Attachments, pass: &Attachments) -> Result {
    let (made_for, found) = (bundle.colors.len(), pass.colors.len());
    ensure!(
        made_for == found,
        BC_ERROR_LAYOUT_MISMATCH,
        "it was made for {made_for} colour targets, but the pass has {found}"
    );
    for (slot, (&made_for, &found)) in bundle.colors.iter().zip(&pass.colors).enumerate() {
        ensure!(
            made_for == found || (found == NONE && made_for != NONE),
            BC_ERROR_LAYOUT_MISMATCH,
            "it was made for {} as colour target {slot}, but the pass has {}",
            format_name(made_for),
            format_name(found)
        );
    }
    ensure!(
        bundle.depth_stencil == pass.depth_stencil,
        BC_ERROR_LAYOUT_MISMATCH,
        "it was made for {} as the depth target, but the pass has {}",
        format_name(bundle.depth_stencil),
        format_name(pass.depth_stencil)
    );
    let (made_for, found) = (bundle.sample_count, pass.sample_count);
    ensure!(
        made_for == found || found == 0,
        BC_ERROR_LAYOUT_MISMATCH,
        "it was made for {made_for} samples, but the pass has {found}"
    );
    Ok(())
}

/// The usual formats of targets have WebGPU's names for them.
fn format_name(format: bc_texture_format) -> String {
    let name = match format {
        NONE => "nothing",
        BC_TEXTURE_FORMAT_RGBA8_UNORM => "rgba8unorm",
        BC_TEXTURE_FORMAT_RGBA8_UNORM_SRGB => "rgba8unorm-srgb",
        BC_TEXTURE_FORMAT_BGRA8_UNORM => "bgra8unorm",
        BC_TEXTURE_FORMAT_BGRA8_UNORM_SRGB => "bgra8unorm-srgb",
        BC_TEXTURE_FORMAT_RGBA16_FLOAT => "rgba16float",
        BC_TEXTURE_FORMAT_DEPTH24_PLUS => "depth24plus",
        BC_TEXTURE_FORMAT_DEPTH24_PLUS_STENCIL8 => "depth24plus-stencil8",
        BC_TEXTURE_FORMAT_DEPTH32_FLOAT => "depth32float",
        _ => return format!("the bc_texture_format {format}"),
    };
    name.into()
}
