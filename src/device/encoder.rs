//! Passes: ours, and the engine's that we record into.

use smallvec::SmallVec;

use super::object::{Object, ObjectKind};
use crate::base::{Error, Result, ensure, error};
use crate::webgpu::*;

/// Records into a pass or a bundle.
///
/// A call fails only for what is plain without asking the device: a command that this kind of
/// encoder lacks, or input that would abort it. The device's own verdict comes from
/// [`Encoder::submit`], or goes to the engine if the encoder is the engine's.
/// Dropping a pass of ours discards it.
pub(crate) trait Encoder: Send {
    fn kind(&self) -> EncoderKind;

    /// The pipeline is of [`EncoderKind::pipeline_kind`].
    fn set_pipeline(&mut self, pipeline: Raw) -> Result;
    fn set_bind_group(&mut self, index: u32, group: Raw, offsets: &[u32]) -> Result;
    /// Sets a NULL group.
    fn unset_bind_group(&mut self, index: u32) -> Result;
    /// Sets the pipeline's immediates from offset 0.
    fn set_immediates(&mut self, data: &[u8]) -> Result;
    /// `size` may be `BC_WHOLE_SIZE`; 0 is refused.
    fn set_vertex_buffer(&mut self, slot: u32, buffer: Raw, offset: u64, size: u64) -> Result;
    /// `size` may be `BC_WHOLE_SIZE`; 0 is refused.
    fn set_index_buffer(
        &mut self,
        buffer: Raw,
        format: bc_index_format,
        offset: u64,
        size: u64,
    ) -> Result;
    /// `rect` is x, y, width and height; `depth` is the least and the greatest.
    fn set_viewport(&mut self, rect: [f32; 4], depth: [f32; 2]) -> Result;
    /// `rect` is x, y, width and height.
    fn set_scissor(&mut self, rect: [u32; 4]) -> Result;
    fn draw(
        &mut self,
        vertices: u32,
        instances: u32,
        first_vertex: u32,
        first_instance: u32,
    ) -> Result;
    fn draw_indexed(
        &mut self,
        indices: u32,
        instances: u32,
        first_index: u32,
        base_vertex: i32,
        first_instance: u32,
    ) -> Result;
    fn dispatch(&mut self, workgroups: [u32; 3]) -> Result;
    /// Afterwards nothing is set on the pass: no pipeline, group or buffer.
    fn execute_bundles(&mut self, bundles: &[Raw]) -> Result;

    /// Ends a pass of ours and submits it, unless the device rejects it.
    fn submit(self: Box<Self>) -> Result;
    /// Ends a bundle of ours and returns it, unless the device rejects it.
    fn finish(self: Box<Self>) -> Result<Object> {
        Err(self.kind().cannot("become a bundle of the cache's"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EncoderKind {
    RenderPass,
    ComputePass,
    RenderBundle,
}

impl EncoderKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::RenderPass => "render pass",
            Self::ComputePass => "compute pass",
            Self::RenderBundle => "render bundle",
        }
    }

    pub fn pipeline_kind(self) -> ObjectKind {
        match self {
            Self::ComputePass => ObjectKind::ComputePipeline,
            Self::RenderPass | Self::RenderBundle => ObjectKind::RenderPipeline,
        }
    }

    #[cold]
    pub(super) fn cannot(self, action: &str) -> Error {
        error!(BC_ERROR_INVALID_STATE, "a {} cannot {action}", self.name())
    }
}

/// What a render pass draws to. Every target is stored at the end.
#[derive(Clone, Debug, Default)]
pub(crate) struct RenderTargets {
    pub colors: SmallVec<[ColorAttachment; 4]>,
    pub depth: Option<DepthAttachment>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ColorAttachment {
    pub view: Raw,
    pub resolve: Option<Raw>,
    /// `None` keeps what the view holds.
    pub clear: Option<[f64; 4]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DepthAttachment {
    pub view: Raw,
    /// The view's format, which tells whether it has depth, stencil or both.
    pub format: bc_texture_format,
    /// `None` keeps what the view holds. Clearing depth also clears stencil, to 0.
    pub clear: Option<f32>,
}

impl RenderTargets {
    pub(super) fn check(&self) -> Result {
        let count = self.colors.len();
        ensure!(
            count <= MAX_COLOR_TARGETS,
            BC_ERROR_LIMIT,
            "expected at most {MAX_COLOR_TARGETS} colour targets, got {count}"
        );
        ensure!(
            count > 0 || self.depth.is_some(),
            BC_ERROR_INVALID_ARGUMENT,
            "a render pass needs a colour or a depth target"
        );
        for value in self.colors.iter().filter_map(|color| color.clear).flatten() {
            Float::read(value, "clear colour")?;
        }
        if let Some(DepthAttachment { format, clear, .. }) = self.depth {
            ensure!(
                has_depth(format) || has_stencil(format),
                BC_ERROR_INVALID_ARGUMENT,
                "expected a depth target with a depth or stencil format, got format {format}"
            );
            let clear = clear.unwrap_or(0.0);
            ensure!(
                (0.0..=1.0).contains(&clear),
                BC_ERROR_INVALID_ARGUMENT,
                "expected a clear depth from 0 to 1, got {clear}"
            );
        }
        Ok(())
    }
}

pub(super) fn check_bound_size(size: u64) -> Result {
    ensure!(size != 0, BC_ERROR_INVALID_ARGUMENT, "a vertex or index buffer's size cannot be 0");
    Ok(())
}

pub(crate) fn read_index_format(format: bc_index_format) -> Result<bc_index_format> {
    read_enum(format, BC_INDEX_FORMAT_UINT16..=BC_INDEX_FORMAT_UINT32, "an index format")
}
