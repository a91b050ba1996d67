"""Descriptors, which are plain dicts, and the dataclasses that calls return."""

# Generated from include/bindcache.h by `make bindings`; do not edit.
# fmt: off

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypedDict

if TYPE_CHECKING:
    from ._aliases import Column, Object, ResourceLike


class Config(TypedDict, total=False):
    """How a cache behaves."""

    #: The budget of bind groups, 32,768 by default. While there are more, each frame end evicts
    #: the oldest, but none that a frame in flight has used.
    max_bind_groups: int
    #: A group that no lookup has wanted for this many frames is evicted. The default is 120, but a
    #: group that was requested by descriptor and only briefly used may go after 14.
    max_idle_frames: int
    #: The hard limit. With this many groups alive, a miss first releases those that no frame in
    #: flight has used, and fails if there are none. By default it is 1.75 times the budget (1.95
    #: times with several frames in flight) and at least 60,000. The most is 4,194,304.
    bind_group_limit: int
    #: The budget of render pipelines, and that of compute pipelines. 4,096 by default.
    max_pipelines: int
    #: The budget of shader modules. 4,096 by default.
    max_shader_modules: int
    #: The budget of bind group layouts, and that of pipeline layouts. 4,096 by default.
    max_layouts: int
    #: The budget of samplers. 1,024 by default.
    max_samplers: int
    #: For `bc_create`: the graphics API, or by default any. `BC_BACKEND_TYPE_NULL` is wgpu's noop
    #: device, which validates and draws nothing; it is never chosen unless asked for.
    backend: str | int
    #: For `bc_create`: which adapter to prefer.
    power_preference: str | int
    #: How many bytes of writes and uploads may wait for a submit. Past that, the cache submits an
    #: empty pass to have them freed. 256 MiB by default.
    max_staging_bytes: int
    #: How many frames can be recorded but not yet submitted, from 1 (the default) to 8. With 2,
    #: you can record frame N+1 before you submit frame N. Frames that only the GPU is still
    #: working on do not count.
    frames_in_flight: int


@dataclass(frozen=True)
class BufferSlice:
    """Where the bytes of a buffer, a range or a pool allocation are."""

    #: The offset in `buffer`.
    offset: int
    #: The number of bytes.
    length: int
    #: Borrowed, as from `bc_resource_object`.
    buffer: Object


@dataclass(frozen=True)
class CacheStats:
    """A cache's counters. Those that begin with `frame_` describe the last finished frame."""

    #: The groups that lookups can find now. If it only grows, resources are made anew each frame.
    live_bind_groups: int
    #: The groups made in the cache's whole life.
    total_created: int
    #: The groups made. In a steady scene it is 0; if it is not, `bc_explain_misses` tells why.
    frame_created: int
    #: The requests for a group that were answered, whether by a hit or by making it.
    frame_lookups: int
    #: The lookups that made no group.
    frame_hits: int
    #: The hits that a retained binding answered without a search.
    frame_fast_hits: int
    #: The groups evicted. If as many are made again, raise `max_idle_frames` or `max_bind_groups`.
    frame_evicted: int
    #: The groups that went because something in them was released, replaced or forgotten.
    frame_invalidated: int
    #: Hits divided by lookups, or 0 if there were none.
    frame_hit_rate: float
    #: The bind group set calls that passes made.
    frame_set_calls: int
    #: The bind group set calls that passes skipped as redundant. Sorting draws raises it.
    frame_set_calls_skipped: int
    #: The number of finished frames. The frame in progress is this plus 1.
    frames_ended: int
    #: The live resources, layouts, prefixes, bindings and kept objects. If it only grows, the
    #: engine does not release them.
    live_handles: int
    #: About how much host memory the cache's own tables take, without the device's objects.
    memory_bytes: int
    #: The device errors that other threads caused and that the cache caught in an error scope of
    #: its own. Each went to the log callback.
    foreign_errors: int
    #: The groups that were made but not cached, because their descriptor had an unknown chain.
    total_uncached: int
    #: The lookups in the cache's whole life, including those of the frame in progress.
    total_lookups: int
    #: Those of them that made no group.
    total_hits: int
    #: The buffers, views and samplers that have no handle, but that the cache holds because a
    #: descriptor named them. They stay alive even if you have released them; `bc_trim` drops them.
    objects_held_by_keys: int
    #: The size of the buffers among them. WebGPU cannot tell the size of a view's texture.
    buffer_bytes_held_by_keys: int
    #: The chunks of bundles that were executed without being recorded again.
    frame_chunks_replayed: int
    #: The chunks of bundles that were recorded. If it stays high, `bc_get_advice` tells why.
    frame_chunks_recorded: int
    #: The draws that passes were asked for, alone or as rows of a list. Bundles do not count.
    frame_draws_asked: int
    #: The draws that reached the device. It is lower than `frame_draws_asked` when
    #: `bc_pass_draw_objects` merges rows, which sorting by material and mesh helps.
    frame_draws_issued: int


@dataclass(frozen=True)
class ObjectCounters:
    """The counters of one kind of object, since the cache was made."""

    #: The objects that requests can find now.
    live: int
    #: The requests that found one.
    total_hits: int
    #: The objects made and cached. If it only grows, some field differs in each request.
    total_created: int
    #: The objects that were made but not cached, because their descriptor had an unknown chain.
    total_uncached: int
    #: The objects evicted to meet the budget. If as many are made again, raise it in `bc_config`.
    total_evicted: int
    #: The objects dropped by `bc_forget`, or along with an object that was not cached.
    total_forgotten: int


@dataclass(frozen=True)
class DeviceInfo:
    """What a cache's device is and can do."""

    #: The built-in device's graphics API. It is undefined for an attached device.
    backend: str
    #: How many bind groups a pipeline can have.
    max_bind_groups: int
    #: The most pairs in a texture batch.
    max_texture_batch: int
    #: The most slots in a texture table, or 0 if the device has no binding arrays.
    max_texture_table: int
    #: The offset of a uniform binding is a multiple of this.
    uniform_alignment: int
    #: The offset of a storage binding is a multiple of this.
    storage_alignment: int
    #: The most texels along a side of a 2D texture.
    max_texture_size: int
    #: The most bytes in a buffer.
    max_buffer_size: int
    #: The most bytes in a uniform binding.
    max_uniform_binding_size: int
    #: The most bytes in a storage binding.
    max_storage_binding_size: int
    #: The generation of `webgpu.h` that the library implements.
    generation: str
    #: What the cache can do on this device.
    capabilities: frozenset[str]


class RenderTargets(TypedDict, total=False):
    """What a render pass of the cache's own draws to. What is drawn is stored in every target."""

    #: Not 0: the colour targets keep what they hold, and are not cleared.
    keep_colors: int
    #: Not 0: the depth target keeps what it holds, and is not cleared.
    keep_depth: int
    #: Not 0: depth is cleared to 0, and not to 1.
    reversed_depth: int
    #: Texture views. The first 0 ends the list.
    colors: Sequence[ResourceLike]
    #: For each multisampled colour target, the view that it is resolved to, or 0.
    resolves: Sequence[ResourceLike]
    #: A view of a depth texture that the cache made, or 0.
    depth: ResourceLike
    #: Red, green, blue and alpha.
    clear_color: Sequence[float]
    #: May be NULL.
    label: str | None


class Draw(TypedDict, total=False):
    """One draw of a list. A pipeline, group or buffer that is NULL or 0 stays as it is on the pass."""

    #: The number of vertices, or of indices.
    count: int | Column
    #: The number of instances, where 0 means 1. To leave a draw out, make `count` 0.
    instance_count: int | Column
    #: The first vertex, or the first index.
    first: int | Column
    #: Added to each index.
    base_vertex: int | Column
    #: The number of the first instance.
    first_instance: int | Column
    #: The format of the indices. By default the draw is not indexed.
    index_format: str | int | Column
    #: How many of `offsets` each group takes.
    offset_counts: Sequence[int | Column]
    #: The dynamic offsets of group 0, then those of group 1, and so on.
    offsets: Sequence[int | Column]
    #: A buffer, a range or a pool allocation.
    index_buffer: ResourceLike | Column
    #: For each slot, a buffer, a range or a pool allocation.
    vertex_buffers: Sequence[ResourceLike | Column]
    #: The pipeline.
    pipeline: Object | Column
    #: The bind group at each index.
    groups: Sequence[Object | Column]


@dataclass(frozen=True)
class MemberInfo:
    """Where a member of a variable lies, in bytes."""

    #: From the start of the variable.
    offset: int
    #: Its size, without the padding after it.
    bytes: int


class BundleConfig(TypedDict, total=False):
    """The attachments of the passes that a bundle is executed on, and of its rows' pipelines."""

    #: The format of the colour target in each slot. By default a slot has no target.
    color_formats: Sequence[str | int]
    #: By default there is no depth or stencil target.
    depth_stencil_format: str | int
    #: 1 by default.
    sample_count: int
    #: Not 0: no row writes depth, so the pass's depth may be read-only.
    depth_read_only: int
    #: Not 0: no row writes stencil, so the pass's stencil may be read-only.
    stencil_read_only: int
    #: May be NULL.
    label: str | None


class BundleRow(TypedDict, total=False):
    """One draw of a bundle. It takes nothing over from the pass or from the row before it, so it names all that its pipeline needs. Its groups come either from `bindings` or from `program`."""

    #: The number of vertices, or of indices. A row with none draws nothing and needs nothing.
    count: int | Column
    #: The number of instances, where 0 means 1.
    instance_count: int | Column
    #: The first vertex, or the first index.
    first: int | Column
    #: Added to each index.
    base_vertex: int | Column
    #: The number of the first instance.
    first_instance: int | Column
    #: The format of the indices. By default the draw is not indexed.
    index_format: str | int | Column
    #: How many of `offsets` each of `bindings` takes.
    offset_counts: Sequence[int | Column]
    #: The dynamic offsets of group 0, then those of group 1, and so on.
    offsets: Sequence[int | Column]
    #: A buffer, a range or a pool allocation.
    index_buffer: ResourceLike | Column
    #: For each slot, a buffer, a range or a pool allocation.
    vertex_buffers: Sequence[ResourceLike | Column]
    #: For each group index, a retained binding or a texture table.
    bindings: Sequence[int | Column]
    #: A program or a `bc_pipeline`, whose groups are set as by `bc_pass_bind`.
    program: int | Column
    #: With `program`: the camera's ID.
    camera: int | Column
    #: With `program`: the material's ID.
    material: int | Column
    #: With `program`: the object's ID.
    object: int | Column
    #: The pipeline, which the row holds a reference to. NULL if `program` is a `bc_pipeline`.
    pipeline: Object | Column


class PoolConfig(TypedDict, total=False):
    """What a buffer pool is for. Every size is a multiple of 4."""

    #: Each allocation's offset is a multiple of this. By default it is what the device needs to
    #: bind an allocation under `usage`. A vertex stride makes each offset a whole base vertex.
    alignment: int
    #: `VERTEX | INDEX | STORAGE` by default. `COPY_SRC` and `COPY_DST` are always added.
    usage: str | int
    #: The bytes that it starts with. 32 MiB by default.
    capacity: int
    #: It does not grow past this, nor past the device's largest buffer or, with the usage
    #: `STORAGE`, its largest storage binding. Set it to `capacity`, and the pool never moves to
    #: another buffer.
    max_capacity: int


@dataclass(frozen=True)
class PoolStats:
    """A buffer pool's counters."""

    #: The live allocations.
    allocations: int
    #: The bytes in the buffer.
    capacity: int
    #: The bytes that allocations take, with their padding. A released allocation counts until its
    #: frame is no longer in flight.
    used: int
    #: The longest run of free bytes. Far below `capacity - used`, the pool is fragmented: give
    #: short-lived data a pool of its own.
    largest_free: int
    #: How often it has grown. Each growth copies the buffer; a larger first `capacity` saves that.
    growths: int


class TableConfig(TypedDict, total=False):
    """What a texture table holds."""

    #: 2D, which is the default, or cube.
    dimension: str | int
    #: The slots that it starts with. 256 by default.
    capacity: int
    #: It does not grow past this, nor past `bc_device_info.max_texture_table`.
    max_capacity: int


@dataclass(frozen=True)
class TableStats:
    """A texture table's counters."""

    #: The length of the binding array.
    capacity: int
    #: The slots that were added and not removed.
    used: int
    #: How often the group was built. If this rises by more than one a frame, ask for the group once
    #: a frame and share it.
    rebuilds: int


class TextureRegion(TypedDict, total=False):
    """A rectangle of a view's first mip level, in texels. In a compressed format it covers whole blocks."""

    #: The first column.
    x: int
    #: The first row.
    y: int
    #: The first layer, counted from the view's first, or the first slice of a 3D texture.
    layer: int
    #: The number of columns. By default all from `x` on.
    width: int
    #: The number of rows. By default all from `y` on.
    height: int
    #: The number of layers or slices. By default 1.
    layer_count: int


class BufferBindingLayout(TypedDict, total=False):
    """The fields of `WGPUBufferBindingLayout`."""

    type: str | int
    has_dynamic_offset: int
    min_binding_size: int


class SamplerBindingLayout(TypedDict, total=False):
    """The fields of `WGPUSamplerBindingLayout`."""

    type: str | int


class TextureBindingLayout(TypedDict, total=False):
    """The fields of `WGPUTextureBindingLayout`."""

    sample_type: str | int
    view_dimension: str | int
    multisampled: int


class StorageTextureBindingLayout(TypedDict, total=False):
    """The fields of `WGPUStorageTextureBindingLayout`."""

    access: str | int
    format: str | int
    view_dimension: str | int


class BindGroupLayoutEntry(TypedDict, total=False):
    """The fields of `WGPUBindGroupLayoutEntry`."""

    binding: int
    visibility: str | int
    binding_array_size: int
    buffer: BufferBindingLayout
    sampler: SamplerBindingLayout
    texture: TextureBindingLayout
    storage_texture: StorageTextureBindingLayout
    external_texture: bool


class BindGroupLayoutDescriptor(TypedDict, total=False):
    """The fields of `WGPUBindGroupLayoutDescriptor`."""

    label: str
    entries: Sequence[BindGroupLayoutEntry]


class PipelineLayoutDescriptor(TypedDict, total=False):
    """The fields of `WGPUPipelineLayoutDescriptor`."""

    label: str
    bind_group_layouts: Sequence[Object]
    immediate_size: int


class SamplerDescriptor(TypedDict, total=False):
    """The fields of `WGPUSamplerDescriptor`."""

    label: str
    address_mode_u: str | int
    address_mode_v: str | int
    address_mode_w: str | int
    mag_filter: str | int
    min_filter: str | int
    mipmap_filter: str | int
    lod_min_clamp: float
    lod_max_clamp: float
    compare: str | int
    max_anisotropy: int
    sampler_border_color: str | int


class VertexAttribute(TypedDict, total=False):
    """The fields of `WGPUVertexAttribute`."""

    format: str | int
    offset: int
    shader_location: int


class VertexBufferLayout(TypedDict, total=False):
    """The fields of `WGPUVertexBufferLayout`."""

    step_mode: str | int
    array_stride: int
    attributes: Sequence[VertexAttribute]


class VertexState(TypedDict, total=False):
    """The fields of `WGPUVertexState`."""

    module: Object
    entry_point: str
    constants: Mapping[str, float]
    buffers: Sequence[VertexBufferLayout]


class PrimitiveState(TypedDict, total=False):
    """The fields of `WGPUPrimitiveState`."""

    topology: str | int
    strip_index_format: str | int
    front_face: str | int
    cull_mode: str | int
    unclipped_depth: int
    polygon_mode: str | int
    conservative: int


class StencilFaceState(TypedDict, total=False):
    """The fields of `WGPUStencilFaceState`."""

    compare: str | int
    fail_op: str | int
    depth_fail_op: str | int
    pass_op: str | int


class DepthStencilState(TypedDict, total=False):
    """The fields of `WGPUDepthStencilState`."""

    format: str | int
    depth_write_enabled: str | int
    depth_compare: str | int
    stencil_front: StencilFaceState
    stencil_back: StencilFaceState
    stencil_read_mask: int
    stencil_write_mask: int
    depth_bias: int
    depth_bias_slope_scale: float
    depth_bias_clamp: float


class MultisampleState(TypedDict, total=False):
    """The fields of `WGPUMultisampleState`."""

    count: int
    mask: int
    alpha_to_coverage_enabled: int


class BlendComponent(TypedDict, total=False):
    """The fields of `WGPUBlendComponent`."""

    operation: str | int
    src_factor: str | int
    dst_factor: str | int


class BlendState(TypedDict, total=False):
    """The fields of `WGPUBlendState`."""

    color: BlendComponent
    alpha: BlendComponent


class ColorTargetState(TypedDict, total=False):
    """The fields of `WGPUColorTargetState`."""

    format: str | int
    blend: BlendState | None
    write_mask: str | int


class FragmentState(TypedDict, total=False):
    """The fields of `WGPUFragmentState`."""

    module: Object
    entry_point: str
    constants: Mapping[str, float]
    targets: Sequence[ColorTargetState]


class RenderPipelineDescriptor(TypedDict, total=False):
    """The fields of `WGPURenderPipelineDescriptor`."""

    label: str
    layout: Object
    vertex: VertexState
    primitive: PrimitiveState
    depth_stencil: DepthStencilState | None
    multisample: MultisampleState
    fragment: FragmentState | None


class ComputeState(TypedDict, total=False):
    """The fields of `WGPUComputeState`."""

    module: Object
    entry_point: str
    constants: Mapping[str, float]


class ComputePipelineDescriptor(TypedDict, total=False):
    """The fields of `WGPUComputePipelineDescriptor`."""

    label: str
    layout: Object
    compute: ComputeState


class BufferDescriptor(TypedDict, total=False):
    """The fields of `WGPUBufferDescriptor`."""

    label: str
    usage: str | int
    size: int
    mapped_at_creation: int


class TextureDescriptor(TypedDict, total=False):
    """The fields of `WGPUTextureDescriptor`."""

    label: str
    usage: str | int
    dimension: str | int
    size: Sequence[int] | Mapping[str, int]
    format: str | int
    mip_level_count: int
    sample_count: int
    view_formats: Sequence[str | int]
    texture_binding_view_dimension: str | int


class TextureViewDescriptor(TypedDict, total=False):
    """The fields of `WGPUTextureViewDescriptor`."""

    label: str
    format: str | int
    dimension: str | int
    base_mip_level: int
    mip_level_count: int
    base_array_layer: int
    array_layer_count: int
    aspect: str | int
    usage: str | int
    swizzle: str | TextureComponentSwizzle


class TextureComponentSwizzle(TypedDict, total=False):
    """The fields of `WGPUTextureComponentSwizzle`."""

    r: str | int
    g: str | int
    b: str | int
    a: str | int
