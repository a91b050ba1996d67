//! Makes a render bundle on an attached device.
//!
//! wgpu-native aborts the process on any error in a bundle or in its formats, whereas it reports the
//! same error in a pass. So there the commands are *rehearsed* first, in a pass that draws to one
//! texel and is never submitted.

use std::ptr;
use std::sync::Arc;

use super::link::Link;
use super::pass::{self, Pass};
use super::procs::Owned;
use super::scopes::{ANY_ENCODER, Work};
use super::structs::*;
use crate::base::Result;
use crate::device::commands::{Attachments, Command};
use crate::device::encoder::EncoderKind;
use crate::device::object::ObjectKind;
use crate::webgpu::*;

pub fn create(
    link: &Arc<Link>,
    label: &str,
    attachments: &Attachments,
    commands: &[Command],
) -> Result<Raw> {
    let procs = &link.procs;
    let begin = procs.wgpuDeviceCreateRenderBundleEncoder.get()?;
    let finish = procs.wgpuRenderBundleEncoderFinish.get()?;
    if !link.is_dawn() {
        // It cannot be made inside the error scopes below.
        if commands.iter().any(|command| matches!(command, Command::NoGroup(_))) {
            link.empty_group()?;
        }
        rehearse(link, label, attachments, commands)?;
    }
    let descriptor = RenderBundleEncoderDescriptor {
        next_in_chain: ptr::null(),
        label: bc_string_view::of(label),
        color_format_count: attachments.colors.len(),
        color_formats: array(&attachments.colors),
        depth_stencil_format: attachments.depth_stencil,
        sample_count: attachments.sample_count,
        depth_read_only: attachments.depth_read_only.into(),
        stencil_read_only: attachments.stencil_read_only.into(),
    };
    let named = LabelDescriptor { label: bc_string_view::of(label), ..Default::default() };
    let bundle = link.lowered(&descriptor, |descriptor| {
        link.checked(Work::Short, ANY_ENCODER, || {
            // SAFETY: see the parent module.
            let encoder = unsafe {
                Owned::new(&procs.wgpuRenderBundleEncoderRelease, || {
                    begin(link.device.raw, descriptor)
                })
            }?;
            let raw = encoder.raw;
            let mut encoder = Pass::borrowed(link, EncoderKind::RenderBundle, encoder);
            commands.iter().try_for_each(|command| command.give_to(&mut encoder))?;
            // SAFETY: see the parent module.
            unsafe { Owned::new(&procs.wgpuRenderBundleRelease, || finish(raw, &named)) }
        })
    })?;
    Ok(bundle.into_raw())
}

fn rehearse(
    link: &Arc<Link>,
    label: &str,
    attachments: &Attachments,
    commands: &[Command],
) -> Result {
    let Attachments { depth_stencil, sample_count, .. } = *attachments;
    let target = |format| {
        let is_used = format != BC_TEXTURE_FORMAT_UNDEFINED;
        is_used.then(|| texel(link, label, format, sample_count)).transpose()
    };
    let views: Vec<_> = attachments.colors.iter().copied().map(target).collect::<Result<_>>()?;
    let colors = views.iter().map(|view| PassColorAttachment {
        next_in_chain: ptr::null(),
        view: view.as_ref().map(|view| view.raw),
        depth_slice: DEPTH_SLICE_UNDEFINED,
        resolve_target: None,
        load_op: LOAD_OP_CLEAR,
        store_op: STORE_OP_STORE,
        clear_value: [0.0; 4],
    });
    let colors: Vec<_> = colors.collect();
    let depth_view = target(depth_stencil)?;
    let depth = depth_view.as_ref().map(|view| {
        let mut out = PassDepthStencilAttachment { view: Some(view.raw), ..Default::default() };
        out.depth_read_only = attachments.depth_read_only.into();
        out.stencil_read_only = attachments.stencil_read_only.into();
        if has_depth(depth_stencil) && !attachments.depth_read_only {
            (out.depth_load_op, out.depth_store_op) = (LOAD_OP_CLEAR, STORE_OP_STORE);
        }
        if has_stencil(depth_stencil) && !attachments.stencil_read_only {
            (out.stencil_load_op, out.stencil_store_op) = (LOAD_OP_CLEAR, STORE_OP_STORE);
        }
        out
    });
    let descriptor = RenderPassDescriptor {
        label: bc_string_view::of(label),
        color_attachment_count: colors.len(),
        color_attachments: array(&colors),
        depth_stencil_attachment: optional(&depth),
        ..Default::default()
    };
    let procs = &link.procs;
    let begin = procs.wgpuCommandEncoderBeginRenderPass.get()?;
    let set_blend_constant = procs.wgpuRenderPassEncoderSetBlendConstant.get()?;
    let end = procs.wgpuRenderPassEncoderEnd.get()?;
    let release = pass::references(link, EncoderKind::RenderPass).1;
    link.lowered(&descriptor, |descriptor| {
        link.checked(Work::Short, ANY_ENCODER, || {
            let encoder = link.create_encoder(label)?;
            // SAFETY: see the parent module.
            unsafe {
                let pass = Owned::new(release, || begin(encoder.raw, descriptor))?;
                let raw = pass.raw;
                // A bundle takes this from the pass that executes it.
                set_blend_constant(raw, &[0.0; 4]);
                let mut pass = Pass::borrowed(link, EncoderKind::RenderPass, pass);
                commands.iter().try_for_each(|command| command.give_to(&mut pass))?;
                end(raw);
            }
            link.finish(&encoder).map(drop)
        })
    })
}

/// A view of a new texture of one texel, to draw to.
fn texel(link: &Link, label: &str, format: bc_texture_format, samples: u32) -> Result<Owned> {
    let form = TextureForm {
        usage: BC_TEXTURE_USAGE_RENDER_ATTACHMENT,
        dimension: BC_TEXTURE_DIMENSION_2D,
        size: [1; 3],
        format,
        mip_level_count: 1,
        sample_count: samples,
        view_formats: Default::default(),
        binding_dimension: BC_TEXTURE_VIEW_DIMENSION_UNDEFINED,
    };
    let texture = link.own(ObjectKind::Texture, link.create_texture(label, &form)?)?;
    let view = link.create_texture_view(label, texture.raw, &ViewForm::whole(&form))?;
    link.own(ObjectKind::TextureView, view)
}
