//! The one seam to the GPU.

mod attached;
mod backend;
#[cfg(feature = "builtin")]
mod builtin;
mod bundle;
mod commands;
mod create;
mod encoder;
mod holder;
mod object;
mod region;
mod transfer;

pub(crate) use attached::Translated;
#[cfg(test)]
pub(crate) use attached::{dialect, structs};
pub(crate) use backend::{BindGroupEntry, BindingResource, Limits, Verbatim};
pub(crate) use commands::Attachments;
pub(crate) use encoder::*;
pub(crate) use holder::Device;
pub(crate) use object::{Detail, Object, ObjectKind};
pub(crate) use region::{COPY_ALIGNMENT, TextureRegion};
pub(crate) use transfer::*;

pub(crate) use crate::webgpu::Raw;
