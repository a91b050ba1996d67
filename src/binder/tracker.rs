//! Remembers what is set on a pass, and skips the calls that would set it again.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::base::{Handle, Result, ensure};
use crate::device::{Attachments, Detail, Device, Encoder, EncoderKind, Object, Raw};
use crate::frames::{Claims, Moves};
use crate::groups::Source;
use crate::pools::Block;
use crate::webgpu::bc_index_format;

/// The most dynamic offsets of one group. Devices allow about a dozen in a whole pipeline.
pub(crate) const MAX_DYNAMIC_OFFSETS: usize = 64;
/// More than any device has.
const MAX_GROUPS: usize = 32;
const MAX_VERTEX_BUFFERS: usize = 32;

/// A buffer with an offset and a size.
pub(crate) type BufferSpan = (Raw, u64, u64);

/// Bind group set calls, and draws.
#[derive(Clone, Copy, Default)]
pub(crate) struct Calls {
    pub sets_made: u64,
    pub sets_skipped: u64,
    pub draws_issued: u64,
    /// Those that were asked for, and became instances of another.
    pub draws_merged: u64,
}

impl std::ops::AddAssign for Calls {
    fn add_assign(&mut self, other: Self) {
        self.sets_made += other.sets_made;
        self.sets_skipped += other.sets_skipped;
        self.draws_issued += other.draws_issued;
        self.draws_merged += other.draws_merged;
    }
}

/// The vertices or indices of a draw, and its instances.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct DrawRange {
    pub count: u32,
    pub instance_count: u32,
    pub first: u32,
    pub base_vertex: i32,
    pub first_instance: u32,
}

pub(crate) struct Tracker {
    encoder: Box<dyn Encoder>,
    kind: EncoderKind,
    device: Arc<Device>,
    moves: Arc<Moves>,
    claims: Claims,
    known: Known,
    hazards: Hazards,
    /// Those of a render pass of ours, with 0 for what only the engine knows.
    pub(super) targets: Option<Attachments>,
    /// Only while it records a chunk of a bundle of ours.
    origins: Option<Box<Origins>>,
    /// Whether the encoder is the engine's, and not ours to submit.
    pub(super) is_wrapped: bool,
    pub(super) calls: Calls,
    /// Where the values of the last few objects are, oldest first.
    pub(super) recent_rows: [u32; 4],
    /// For a bundle encoder of the engine's: what each block held when it was bound in this frame.
    pub(super) recorded_bytes: HashMap<Block, Box<[u8]>>,
}

/// What a recording was made from.
#[derive(Default)]
pub(super) struct Origins {
    pub sources: HashSet<Source>,
    /// For each pool that it may write to, a group through which it does.
    pub writers: Vec<Raw>,
}

/// What the pass is known to have. When in doubt a thing is forgotten, and so set again.
#[derive(Default)]
struct Known {
    pipeline: Option<Raw>,
    /// The pipeline's layout, if the cache made the pipeline from an explicit one.
    layout: Option<Object>,
    groups: SmallVec<[BoundGroup; 4]>,
    /// While the pipeline and the groups are as a bind by name has left them.
    surroundings: Option<Surroundings>,
    /// That of the same bind.
    lone_uniform: Option<LoneUniform>,
    vertex_buffers: SmallVec<[Option<BufferSpan>; 4]>,
    index_buffer: Option<(BufferSpan, bc_index_format)>,
}

/// What makes some draws wrong. Forgetting it would not be the safe side.
#[derive(Default)]
struct Hazards {
    /// Whether the last pipeline of the cache's has a vertex buffer that does.
    steps_by_instance: bool,
    /// A bit for each group that has an object array of one element.
    single_elements: u32,
    /// The pipeline layout that those groups were bound for.
    layout_of_single_elements: Option<Raw>,
}

/// All that a bind by name depends on, but for its object.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Surroundings {
    pub target: Handle,
    pub camera: u64,
    pub material: u64,
    /// It grows with every change to a program, a resource or the value of a camera or material.
    pub changes: u64,
}

/// What most objects have: one uniform with a dynamic offset, alone in its group, and nothing else.
#[derive(Clone, Copy)]
pub(super) struct LoneUniform {
    /// The index of its group, and how many others there are.
    pub index: u32,
    pub other_groups: u32,
    pub layout: Handle,
    /// The index of the name that feeds it.
    pub name: u32,
    pub least_bytes: u32,
}

#[derive(Clone, Default)]
struct BoundGroup {
    group: Option<Raw>,
    offsets: SmallVec<[u32; 4]>,
}

/// The item at `index`, which is made if it is past the end.
#[inline(always)]
fn reach<A: smallvec::Array<Item: Clone + Default>>(
    items: &mut SmallVec<A>,
    index: u32,
) -> &mut A::Item {
    if items.len() <= index as usize {
        std::hint::cold_path();
        items.resize(index as usize + 1, Default::default());
    }
    &mut items[index as usize]
}

impl Origins {
    #[inline(never)]
    fn note(&mut self, source: Source) {
        self.sources.insert(source);
    }

    #[inline(never)]
    fn note_group(&mut self, group: Raw, is_writer: bool) {
        self.note(Source::Group(group));
        self.writers.extend(is_writer.then_some(group));
    }
}

impl Tracker {
    pub(super) fn new(
        encoder: Box<dyn Encoder>,
        device: Arc<Device>,
        moves: Arc<Moves>,
        is_wrapped: bool,
    ) -> Self {
        Self {
            kind: encoder.kind(),
            encoder,
            device,
            claims: moves.no_claims(),
            moves,
            hazards: Hazards::default(),
            is_wrapped,
            known: Known::default(),
            targets: None,
            origins: None,
            calls: Calls::default(),
            recent_rows: [u32::MAX; 4],
            recorded_bytes: HashMap::new(),
        }
    }

    /// A tracker that notes what its recording is made from.
    pub(super) fn watched(
        encoder: Box<dyn Encoder>,
        device: Arc<Device>,
        moves: Arc<Moves>,
    ) -> Self {
        Self { origins: Some(Box::default()), ..Self::new(encoder, device, moves, false) }
    }

    /// Notes that a bundle of ours must be recorded again if this changes.
    #[inline]
    pub fn depends_on(&mut self, source: Source) {
        if let Some(origins) = &mut self.origins {
            origins.note(source);
        }
    }

    pub(super) fn take_origins(&mut self) -> Origins {
        *self.origins.take().unwrap_or_default()
    }

    /// Ends a bundle of ours.
    pub(super) fn finish(self) -> Result<Object> {
        self.encoder.finish()
    }

    /// Fails unless this is a render pass, and returns its targets if it is ours.
    pub(super) fn render_targets(&self) -> Result<Option<&Attachments>> {
        ensure!(
            self.kind == EncoderKind::RenderPass,
            BC_ERROR_INVALID_STATE,
            "a {} cannot execute a bundle",
            self.kind.name()
        );
        Ok(self.targets.as_ref())
    }

    /// `writers` are the groups through which the bundles may write to a pool.
    pub(super) fn execute_bundles(
        &mut self,
        bundles: &[Raw],
        mut writers: impl Iterator<Item = Raw>,
    ) -> Result {
        writers.try_for_each(|group| self.moves.claim(group, self.kind, &mut self.claims))?;
        self.invalidate();
        self.encoder.execute_bundles(bundles)
    }

    /// For the commands that leave the tracked state alone: dispatches, the viewport and the scissor.
    pub fn encoder(&mut self) -> &mut dyn Encoder {
        &mut *self.encoder
    }

    /// A bundle is replayed in later frames, so the bytes that it is bound with must stay in place.
    #[inline]
    pub fn is_bundle(&self) -> bool {
        self.kind == EncoderKind::RenderBundle
    }

    /// The encoder, and the claims that must outlast its submission.
    pub(super) fn into_encoder(self) -> (Box<dyn Encoder>, Claims) {
        (self.encoder, self.claims)
    }

    /// For when the pass may have been given other groups or another pipeline.
    pub fn invalidate(&mut self) {
        self.forget();
        self.hazards.single_elements = 0;
    }

    /// Forgets what is set, so that each next call is made.
    pub(super) fn forget(&mut self) {
        self.known = Known::default();
    }

    #[inline]
    pub fn set_pipeline(&mut self, pipeline: Raw) -> Result {
        if self.known.pipeline == Some(pipeline) { Ok(()) } else { self.change_pipeline(pipeline) }
    }

    fn change_pipeline(&mut self, pipeline: Raw) -> Result {
        let held = self.device.find(pipeline);
        if let Some(held) = &held {
            held.expect_kind(self.kind.pipeline_kind())?;
        }
        self.encoder.set_pipeline(pipeline)?;
        self.known.surroundings = None;
        let (layout, steps_by_instance) = match held.as_ref().map(Object::detail) {
            Some(Detail::Pipeline { layout, steps_by_instance }) => {
                (layout.clone(), *steps_by_instance)
            }
            _ => (None, false),
        };
        self.hazards.steps_by_instance = steps_by_instance;
        if layout.is_none() || layout != self.known.layout {
            self.known.groups.clear();
            // A program can be bound before its pipeline is set.
            if layout.as_ref().map(Object::raw) != self.hazards.layout_of_single_elements {
                self.hazards.single_elements = 0;
            }
        }
        (self.known.pipeline, self.known.layout) = (Some(pipeline), layout);
        Ok(())
    }

    /// Whether the pipeline is known to have a vertex buffer that does.
    #[inline]
    pub(super) fn steps_by_instance(&self) -> bool {
        self.hazards.steps_by_instance
    }

    #[inline(always)]
    pub fn set_bind_group(&mut self, index: u32, group: Raw, offsets: &[u32]) -> Result {
        self.check_group_index(index)?;
        let bound = reach(&mut self.known.groups, index);
        if bound.group == Some(group) && bound.offsets.iter().eq(offsets) {
            self.calls.sets_skipped += 1;
            return Ok(());
        }
        let leases = self.claims.leases.len();
        self.moves.claim(group, self.kind, &mut self.claims)?;
        if let Some(origins) = &mut self.origins {
            origins.note_group(group, self.claims.leases.len() > leases);
        }
        self.encoder.set_bind_group(index, group, offsets)?;
        bound.group = Some(group);
        self.hazards.single_elements &= !(1 << index);
        self.known.surroundings = None;
        if let ([offset], [known]) = (offsets, &mut bound.offsets[..]) {
            *known = *offset;
        } else {
            bound.offsets = offsets.into();
        }
        self.calls.sets_made += 1;
        Ok(())
    }

    /// Whether only the groups of another object can differ from what the pass has.
    #[inline]
    pub(super) fn has_surroundings(&self, surroundings: Surroundings) -> bool {
        self.known.surroundings == Some(surroundings)
    }

    #[inline]
    pub(super) fn note_surroundings(
        &mut self,
        surroundings: Option<Surroundings>,
        lone_uniform: Option<LoneUniform>,
    ) {
        (self.known.surroundings, self.known.lone_uniform) = (surroundings, lone_uniform);
    }

    #[inline(always)]
    pub(super) fn may_have_lone_uniform(&self) -> bool {
        self.known.lone_uniform.is_some()
    }

    /// The uniform in which alone another object differs from what the pass has.
    #[inline(always)]
    pub(super) fn lone_uniform(&self, surroundings: Surroundings) -> Option<LoneUniform> {
        self.known.lone_uniform.filter(|_| self.has_surroundings(surroundings))
    }

    /// Sets the group of the [`Tracker::lone_uniform`], which leaves the surroundings as they are.
    #[inline(always)]
    pub(super) fn set_lone_uniform(&mut self, it: LoneUniform, group: Raw, offset: u32) -> Result {
        let surroundings = self.known.surroundings;
        self.set_bind_group(it.index, group, &[offset])?;
        self.known.surroundings = surroundings;
        self.calls.sets_skipped += u64::from(it.other_groups);
        Ok(())
    }

    /// Says that the group which was just set at this index has an object array of one element.
    pub fn note_single_element(&mut self, index: u32, pipeline_layout: Raw) {
        self.hazards.single_elements |= 1 << index;
        self.hazards.layout_of_single_elements = Some(pipeline_layout);
    }

    #[inline]
    pub fn draw(&mut self, range: DrawRange, is_indexed: bool) -> Result {
        let DrawRange { count, instance_count, first, base_vertex, first_instance } = range;
        ensure!(
            self.hazards.single_elements == 0 || (instance_count <= 1 && first_instance == 0),
            BC_ERROR_INVALID_ARGUMENT,
            "an object array that is bound for one object has it at instance 0, but the draw asks \
             for {instance_count} instances from {first_instance} on; draw many objects with \
             bc_pass_draw_objects, a row for each"
        );
        match is_indexed {
            true => {
                self.encoder.draw_indexed(count, instance_count, first, base_vertex, first_instance)
            }
            false => self.encoder.draw(count, instance_count, first, first_instance),
        }?;
        self.calls.draws_issued += 1;
        Ok(())
    }

    pub fn unset_bind_group(&mut self, index: u32) -> Result {
        self.check_group_index(index)?;
        self.encoder.unset_bind_group(index)?;
        *reach(&mut self.known.groups, index) = BoundGroup::default();
        self.hazards.single_elements &= !(1 << index);
        self.known.surroundings = None;
        self.calls.sets_made += 1;
        Ok(())
    }

    #[inline(always)]
    fn check_group_index(&self, index: u32) -> Result {
        let max = self.device.limits.max_bind_groups.min(MAX_GROUPS as u32);
        ensure!(index < max, BC_ERROR_LIMIT, "expected a group index below {max}, got {index}");
        Ok(())
    }

    pub fn set_vertex_buffer(&mut self, slot: u32, span: BufferSpan) -> Result {
        ensure!(
            (slot as usize) < MAX_VERTEX_BUFFERS,
            BC_ERROR_LIMIT,
            "expected a vertex buffer slot below {MAX_VERTEX_BUFFERS}, got {slot}"
        );
        let bound = reach(&mut self.known.vertex_buffers, slot);
        if *bound != Some(span) {
            self.encoder.set_vertex_buffer(slot, span.0, span.1, span.2)?;
            *bound = Some(span);
        }
        Ok(())
    }

    pub fn set_index_buffer(&mut self, span: BufferSpan, format: bc_index_format) -> Result {
        if self.known.index_buffer != Some((span, format)) {
            self.encoder.set_index_buffer(span.0, format, span.1, span.2)?;
            self.known.index_buffer = Some((span, format));
        }
        Ok(())
    }
}
