/* bindcache: a WebGPU bind group cache. SPDX-License-Identifier: MIT OR Apache-2.0
 * Generated from the Rust source by `make header`; do not edit.
 *
 *     bc_cache *cache = bc_attach(device, NULL, NULL, NULL);                  // once
 *     bc_layout material = bc_import_layout(cache, layout, (uint32_t[]){0, 1}, 2);
 *     bc_resource resources[] = {bc_register_texture_view(cache, view),
 *                                bc_register_sampler(cache, sampler)};
 *
 *     WGPUBindGroup group = bc_get_bind_group(cache, material, resources, 2); // for each draw
 *
 *     bc_end_frame(cache);                                                    // after the submit
 *
 * Section 1 is enough to start with. There are three layers, and a user of one need not read the
 * next.
 *
 * Layer 1: the cache
 *    1. A bind group for each draw ......................... line 98
 *    2. Errors, the log and the version .................... line 238
 *    3. Ranges, layouts and replacing resources ............ line 325
 *    4. Caching by descriptor .............................. line 403
 *    5. Giving memory back ................................. line 490
 *    6. Counters and diagnostics ........................... line 540
 *    7. What the device can do ............................. line 680
 * Layer 2: fewer lookups
 *    8. Retained bindings .................................. line 771
 *    9. Prefixes, and many lookups in one call ............. line 807
 *   10. Texture batches .................................... line 852
 * Layer 3: fewer groups and draws
 *   11. Passes and lists of draws .......................... line 881
 *   12. Programs ........................................... line 1052
 *   13. Binding by name .................................... line 1210
 *   14. Bundles ............................................ line 1335
 *   15. Buffer pools ....................................... line 1443
 *   16. Texture tables ..................................... line 1520
 *   17. Deferred uploads ................................... line 1598
 * For programs without a webgpu.h
 *   18. Making, writing and reading resources .............. line 1663
 *   19. Mirrors of webgpu.h ................................ line 1745
 *
 * These rules hold for every function unless its comment says otherwise.
 *
 * Errors    A call that makes something returns it, or 0 / NULL; the rest return a bc_status, which
 *           is 0 on success. A failed call changes nothing, and bc_last_error() says why it failed.
 * Pointers  None may be NULL, except a label, and an array whose length is 0. A comment's line
 *           "Array:" gives that length. Nothing you pass is read after the call returns.
 * Handles   A handle (a 64-bit integer) is yours until you pass it to bc_release(). It is never 0,
 *           other caches refuse it, and once released it never becomes valid again.
 * Frames    Call bc_end_frame() once for each frame, after its submit. A frame is "in flight" until
 *           then. If you record a frame before the last one is submitted, say how many can be in
 *           flight at once in bc_config.frames_in_flight.
 * Objects   A WebGPU object that a call returns is borrowed: do not release it. It stays valid for
 *           frames_in_flight calls of bc_end_frame(), so by default until the next one, whatever is
 *           released, replaced or evicted meanwhile. bc_keep() holds it longer.
 * Text      Text is UTF-8. What a call returns is valid until the same thread's next call that
 *           returns text.
 * Threads   Any thread may call. A "lookup" is a call that returns a bind group or a prefix, or
 *           records into a pass. With one frame in flight, no lookup may overlap bc_end_frame();
 *           with more, any may. Nothing may overlap bc_destroy().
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

/* The objects of webgpu.h. */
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

/* `WGPU_STRLEN`: as a length, the text ends at its NUL. */
#define BC_STRLEN SIZE_MAX

#ifdef __cplusplus
extern "C" {
#endif

// =================================================================================================
// 1. A bind group for each draw
// =================================================================================================
// Attach a cache to your device, and register each resource and layout once. Then ask for the bind
// group at every draw: the cache makes it the first time and finds it afterwards. If your engine
// already writes a WGPUBindGroupDescriptor for each draw, bindcache_webgpu.h takes that as it is.

// A cache on one device.
typedef struct bc_cache bc_cache;

// Returns the WebGPU function of this name, such as "wgpuDeviceCreateBindGroup", or NULL if the
// library has none.
typedef void *(*bc_proc_loader)(const char *name, void *userdata);

// The values of `WGPUBackendType`.
typedef uint32_t bc_backend_type;

// The values of `WGPUPowerPreference`.
typedef uint32_t bc_power_preference;

// How much a log message matters.
typedef uint32_t bc_log_level;

// Receives a message, which is valid during the call. It runs on a thread that has called the
// cache, with no lock held, and may call any function but `bc_end_frame` and `bc_destroy`.
typedef void (*bc_log_callback)(bc_log_level level, const char *message, void *userdata);

// How a cache behaves.
typedef struct bc_config {
  // `sizeof(bc_config)`.
  uint32_t size;
  // The budget of bind groups, 32,768 by default. While there are more, each frame end evicts
  // the oldest, but none that a frame in flight has used.
  uint32_t max_bind_groups;
  // A group that no lookup has wanted for this many frames is evicted. The default is 120, but a
  // group that was requested by descriptor and only briefly used may go after 14.
  uint32_t max_idle_frames;
  // The hard limit. With this many groups alive, a miss first releases those that no frame in
  // flight has used, and fails if there are none. By default it is 1.75 times the budget (1.95
  // times with several frames in flight) and at least 60,000. The most is 4,194,304.
  uint32_t bind_group_limit;
  // The budget of render pipelines, and that of compute pipelines. 4,096 by default.
  uint32_t max_pipelines;
  // The budget of shader modules. 4,096 by default.
  uint32_t max_shader_modules;
  // The budget of bind group layouts, and that of pipeline layouts. 4,096 by default.
  uint32_t max_layouts;
  // The budget of samplers. 1,024 by default.
  uint32_t max_samplers;
  // For `bc_create`: the graphics API, or by default any. `BC_BACKEND_TYPE_NULL` is wgpu's noop
  // device, which validates and draws nothing; it is never chosen unless asked for.
  bc_backend_type backend;
  // For `bc_create`: which adapter to prefer.
  bc_power_preference power_preference;
  // How many bytes of writes and uploads may wait for a submit. Past that, the cache submits an
  // empty pass to have them freed. 256 MiB by default.
  uint64_t max_staging_bytes;
  // Receives the cache's messages. Without it they are dropped: the library never prints.
  bc_log_callback log;
  // Passed to `log`.
  void *log_userdata;
  // How many frames can be recorded but not yet submitted, from 1 (the default) to 8. With 2,
  // you can record frame N+1 before you submit frame N. Frames that only the GPU is still
  // working on do not count.
  uint32_t frames_in_flight;
  // Must be 0.
  uint32_t reserved;
} bc_config;

// Makes a cache on the engine's wgpu-native or Dawn device, and takes a reference to the device.
//
// `loader` finds the WebGPU functions, and is called with `userdata` during this call only. If it
// is NULL, they are taken from the process's own symbols. If you link WebGPU statically, pass
// `bc_webgpu_loader` from `bindcache_webgpu.h`. `config` may be NULL.
struct bc_cache *bc_attach(WGPUDevice device,
                           bc_proc_loader loader,
                           void *userdata,
                           const struct bc_config *config);

// Makes a cache on a device of its own, the built-in one, for a tool that has no WebGPU. Its
// objects work with this library only, not with wgpu-native or Dawn. `config` may be NULL.
struct bc_cache *bc_create(const struct bc_config *config);

// The handle of a buffer, a range of one, a texture view or a sampler.
typedef uint64_t bc_resource;

// Gives a buffer a new handle, which binds all of it; `bc_buffer_range` binds a part. The cache
// holds a reference to the buffer until the handle is released, and never destroys it.
bc_resource bc_register_buffer(struct bc_cache *cache, WGPUBuffer buffer);

// Gives a sampled or storage texture view a new handle, as `bc_register_buffer` does a buffer.
bc_resource bc_register_texture_view(struct bc_cache *cache, WGPUTextureView view);

// Gives a sampler a new handle, as `bc_register_buffer` does a buffer.
bc_resource bc_register_sampler(struct bc_cache *cache, WGPUSampler sampler);

// The handle of a bind group layout, or of a prefix of one (see `bc_get_prefix`).
typedef uint64_t bc_layout;

// Gives a layout that the engine made a new handle, and holds a reference to it. `bindings` lists
// the layout's binding numbers in any order, at most 1,000.
//
// Array: `bindings[count]`
bc_layout bc_import_layout(struct bc_cache *cache,
                           WGPUBindGroupLayout layout,
                           const uint32_t *bindings,
                           size_t count);

// The bind group of a layout (or prefix) and these resources, one for each binding, in ascending
// order of binding number. If the cache does not have the group (a miss), it makes it.
//
// Call this for every draw. A hit takes no lock and allocates nothing.
//
// Array: `resources[count]`
WGPUBindGroup bc_get_bind_group(struct bc_cache *cache,
                                bc_layout layout,
                                const bc_resource *resources,
                                size_t count);

// The outcome of a call. A number is never reused for another meaning.
typedef int32_t bc_status;

// Ends the oldest frame in flight. The objects that were returned for that frame may now be
// released, so call it after the frame's submit.
//
// It evicts groups, gives up the references that are no longer needed, and updates the counters.
// It also flushes the uploads that are still queued; if one fails, the frame ends all the same.
bc_status bc_end_frame(struct bc_cache *cache);

// Ends a handle of any kind, and the ranges, prefixes and groups built on it.
//
// Lookups stop finding those groups at once. Groups that were already returned stay valid while
// their frame is in flight, and then the cache gives up its references. The cost is in proportion
// to the number of those groups.
bc_status bc_release(struct bc_cache *cache, uint64_t handle);

// Flushes the queued uploads, releases every reference and frees the cache. `cache` may be NULL.
// If some handles were never released, the log callback gets a list at `BC_LOG_LEVEL_INFO`.
void bc_destroy(struct bc_cache *cache);

// =================================================================================================
// 2. Errors, the log and the version
// =================================================================================================
// Read these when a call has returned 0, NULL or a status other than `BC_OK`. What no call can
// report goes to the callback in `bc_config.log`. The library never prints.

// The message of this thread's last failed call, or "". It is never NULL, and is valid until the
// thread's next failed call.
const char *bc_last_error(void);

// The status of this thread's last failed call, or `BC_OK` if none has failed.
// As with `errno`, a call that succeeds leaves it as it is.
bc_status bc_last_status(void);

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

// The WebGPU library lacks a function, is too old for the call, or does not match your `webgpu.h`.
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

// Nothing is wrong, but it may be of interest, such as the handles left at `bc_destroy`.
#define BC_LOG_LEVEL_INFO 3

// The version of this header, as major * 10000 + minor * 100 + patch.
#define BC_VERSION 100

// The version of the library, in the form of `BC_VERSION`. A program works with any library whose
// version is not lower than its header's.
uint32_t bc_version(void);

// =================================================================================================
// 3. Ranges, layouts and replacing resources
// =================================================================================================
// For binding a part of a buffer, for swapping a texture on a resize or as it streams in, and for
// getting from a handle back to its WebGPU object.

// `WGPU_WHOLE_SIZE`: as a size, everything from the offset to the buffer's end.
#define BC_WHOLE_SIZE UINT64_MAX

// The handle of `size` bytes at `offset` in a buffer or a pool allocation. `size` is not 0 and may
// be `BC_WHOLE_SIZE`.
//
// The same range always gives the same handle, so a single `bc_release` ends it for all who asked.
// It also ends with its buffer, and follows the buffer when that is replaced. This call takes the
// cache's lock, so keep the handle rather than asking for each draw.
bc_resource bc_buffer_range(struct bc_cache *cache,
                            bc_resource buffer,
                            uint64_t offset,
                            uint64_t size);

// The last section has its fields.
struct bc_bind_group_layout_descriptor;

// Makes a layout. Descriptors with equal entries give the same handle, and so share their groups.
// Release the handle once for each time that it was returned.
bc_layout bc_create_layout(struct bc_cache *cache,
                           const struct bc_bind_group_layout_descriptor *descriptor);

// Puts another buffer behind a handle. Every range, group, prefix and binding built on the handle
// shows the new buffer from its next use, in this frame too. A range that no longer fits gives an
// error at its use.
bc_status bc_replace_buffer(struct bc_cache *cache, bc_resource resource, WGPUBuffer buffer);

// Puts another texture view behind a handle, as `bc_replace_buffer` does a buffer.
bc_status bc_replace_texture_view(struct bc_cache *cache,
                                  bc_resource resource,
                                  WGPUTextureView view);

// Puts another sampler behind a handle, as `bc_replace_buffer` does a buffer.
bc_status bc_replace_sampler(struct bc_cache *cache, bc_resource resource, WGPUSampler sampler);

// Tells the cache that you are destroying the buffer or texture behind a handle before you have
// its replacement, as a resize may do to save memory.
//
// The groups that use it are dropped, as by `bc_release`, but the handle stays, and so do the
// ranges, prefixes and bindings built on it. Until you call `bc_replace_buffer` or
// `bc_replace_texture_view`, using them fails with `BC_ERROR_RELEASED`, and a texture table shows
// white in its place.
bc_status bc_resource_suspend(struct bc_cache *cache, bc_resource resource);

// The `WGPUBuffer`, `WGPUTextureView` or `WGPUSampler` that is now behind a resource. It is valid
// while this frame is in flight, and after that until the resource is released or replaced.
void *bc_resource_object(struct bc_cache *cache, bc_resource resource);

// The WebGPU layout behind a layout or a prefix, to put in a pipeline layout. It is valid while
// this frame is in flight, and after that until the layout is released.
WGPUBindGroupLayout bc_layout_object(struct bc_cache *cache, bc_layout layout);

// Where the bytes of a buffer, a range or a pool allocation are.
typedef struct bc_buffer_slice {
  // `sizeof(bc_buffer_slice)`.
  uint32_t size;
  // Always 0.
  uint32_t reserved;
  // The offset in `buffer`.
  uint64_t offset;
  // The number of bytes.
  uint64_t length;
  // Borrowed, as from `bc_resource_object`.
  WGPUBuffer buffer;
} bc_buffer_slice;

// Tells where a buffer, a range or a pool allocation is now, so that you can set it as vertices or
// indices on a pass of your own. Set the `size` of `slice` first.
bc_status bc_resource_slice(struct bc_cache *cache,
                            bc_resource resource,
                            struct bc_buffer_slice *slice);

// =================================================================================================
// 4. Caching by descriptor
// =================================================================================================
// For an engine that would rather keep its descriptors than register handles, and for caching
// pipelines, modules, layouts and samplers. If you have a `webgpu.h`, use the `bc_request_*` calls
// of `bindcache_webgpu.h`: they are the same calls, and take its structs.
//
// The key is the descriptor's content. Labels do not matter, nor does the order of entries,
// attributes and constants. A descriptor may name objects that the engine made. A hit never waits
// for another thread's compilation.
//
// A descriptor with a chain that bindcache does not know gets a new object each time, and whatever
// is requested with that object is dropped with it. Request it once and hold it with `bc_keep`. The
// built-in device refuses such a chain with `BC_ERROR_UNSUPPORTED`.
//
// With one frame in flight, the calls that are not lookups may overlap `bc_end_frame` only if their
// result stays cached: it has no unknown chain, its kind is within budget, and no one forgets it.
// Otherwise that frame end may release it.

// The last section has its fields.
struct bc_bind_group_descriptor;

// The bind group of a descriptor, which may name objects that were never registered. The label and
// the order of the entries do not matter. `bindcache_webgpu.h` has it as `bc_request_bind_group`.
//
// This is a lookup. A hit takes no lock, and with up to 64 entries allocates nothing.
WGPUBindGroup bc_get_described_bind_group(struct bc_cache *cache,
                                          const struct bc_bind_group_descriptor *descriptor);

// The bind group layout of a descriptor.
WGPUBindGroupLayout bc_get_bind_group_layout(struct bc_cache *cache,
                                             const struct bc_bind_group_layout_descriptor *descriptor);

// The last section has its fields.
struct bc_pipeline_layout_descriptor;

// The pipeline layout of a descriptor. A NULL among its layouts is a group that is not used.
WGPUPipelineLayout bc_get_pipeline_layout(struct bc_cache *cache,
                                          const struct bc_pipeline_layout_descriptor *descriptor);

// The last section has its fields.
struct bc_shader_module_descriptor;

// The shader module of a descriptor whose chain has a `bc_shader_source_wgsl`, a
// `bc_shader_source_spirv` or a `bc_shader_source_glsl`, of at most 16 MiB. A hit compares all of
// the source.
WGPUShaderModule bc_get_shader_module(struct bc_cache *cache,
                                      const struct bc_shader_module_descriptor *descriptor);

// The last section has its fields.
struct bc_sampler_descriptor;

// The sampler of a descriptor. A zeroed one gives a nearest, clamping sampler of mip level 0.
WGPUSampler bc_get_sampler(struct bc_cache *cache, const struct bc_sampler_descriptor *descriptor);

// The last section has its fields.
struct bc_render_pipeline_descriptor;

// The render pipeline of a descriptor. A zeroed `primitive` or `multisample` is the default one,
// but a target's `write_mask` of 0 writes nothing, as in WebGPU.
WGPURenderPipeline bc_get_render_pipeline(struct bc_cache *cache,
                                          const struct bc_render_pipeline_descriptor *descriptor);

// The last section has its fields.
struct bc_compute_pipeline_descriptor;

// The compute pipeline of a descriptor.
WGPUComputePipeline bc_get_compute_pipeline(struct bc_cache *cache,
                                            const struct bc_compute_pipeline_descriptor *descriptor);

// The layout of a group of a render or compute pipeline that this cache returned. It is the same
// object for as long as the pipeline is cached. If the pipeline has no explicit layout, groups
// made with the result fit that pipeline alone.
WGPUBindGroupLayout bc_get_pipeline_group_layout(struct bc_cache *cache,
                                                 void *pipeline,
                                                 uint32_t group);

// A hold on a WebGPU object, from `bc_keep`.
typedef uint64_t bc_kept;

// Keeps a WebGPU object that the cache has returned in this frame valid until you release the
// result, however many frames that is.
//
// It is meant for pipelines, modules, layouts and samplers. For a bind group, use a `bc_binding`
// instead: keeping one searches all live groups, and a kept group does not follow replacements.
bc_kept bc_keep(struct bc_cache *cache, void *object);

// =================================================================================================
// 5. Giving memory back
// =================================================================================================
// A cached bind group keeps its buffers and textures alive until it is evicted. Use these when that
// is too late, as before a resize, or to find the resources that are no longer drawn.

// Drops every bind group that no frame in flight has used, and at once releases the views and
// buffers that only those groups held. Call it after `bc_end_frame`, before you resize a surface or
// load another level. Handles, pipelines and the other cached objects stay.
bc_status bc_trim(struct bc_cache *cache);

// Drops a WebGPU object from the caches that go by descriptor. Every object and bind group that
// was requested with it goes too, and in turn all that was requested with those. What was already
// returned stays valid while its frame is in flight.
//
// An object that the cache does not hold is no error, and is not touched. Handles are not
// affected.
bc_status bc_forget(struct bc_cache *cache, void *webgpu_object);

// As `bc_forget`, but the bind groups that named the object are released at once, and with them
// the cache's references to their resources. So the memory comes back without a frame end, unless
// `bc_forget` or an eviction has already left those groups to one.
//
// This ends the loan of those groups early: use one afterwards only if you took a reference to it,
// or called `bc_keep`. No lookup may be running on another thread, whatever `frames_in_flight` is.
bc_status bc_forget_now(struct bc_cache *cache, void *webgpu_object);

// Sets `frame` to the last frame in which the resource was used, or to 0 if it never was. Frames
// count from 1.
//
// A resource is used when a group with it is asked for, when a pass has it as vertices, indices or
// a target, and when you take its object or its slice. A buffer is also used when a range of it
// is.
bc_status bc_resource_last_used(const struct bc_cache *cache,
                                bc_resource resource,
                                uint64_t *frame);

// Lists the resources that are idle, and so the ones to stream out: those that were neither made
// nor used in this frame or in the `frames` before it. It visits every resource, so call it only
// now and then.
//
// It writes as many as fit into `resources`, and sets `count` to how many there are in all.
//
// Array: `resources[capacity]`
bc_status bc_list_idle_resources(const struct bc_cache *cache,
                                 uint32_t frames,
                                 bc_resource *resources,
                                 size_t capacity,
                                 size_t *count);

// =================================================================================================
// 6. Counters and diagnostics
// =================================================================================================
// To see that the cache works, watch `frame_created` in `bc_stats`: a steady scene makes no groups.
// The other calls tell why lookups miss, and why an object is still alive.

// A cache's counters. Those that begin with `frame_` describe the last finished frame.
typedef struct bc_cache_stats {
  // `sizeof(bc_cache_stats)`.
  uint32_t size;
  // The groups that lookups can find now. If it only grows, resources are made anew each frame.
  uint64_t live_bind_groups;
  // The groups made in the cache's whole life.
  uint64_t total_created;
  // The groups made. In a steady scene it is 0; if it is not, `bc_explain_misses` tells why.
  uint64_t frame_created;
  // The requests for a group that were answered, whether by a hit or by making it.
  uint64_t frame_lookups;
  // The lookups that made no group.
  uint64_t frame_hits;
  // The hits that a retained binding answered without a search.
  uint64_t frame_fast_hits;
  // The groups evicted. If as many are made again, raise `max_idle_frames` or `max_bind_groups`.
  uint64_t frame_evicted;
  // The groups that went because something in them was released, replaced or forgotten.
  uint64_t frame_invalidated;
  // Hits divided by lookups, or 0 if there were none.
  double frame_hit_rate;
  // The bind group set calls that passes made.
  uint64_t frame_set_calls;
  // The bind group set calls that passes skipped as redundant. Sorting draws raises it.
  uint64_t frame_set_calls_skipped;
  // The number of finished frames. The frame in progress is this plus 1.
  uint64_t frames_ended;
  // The live resources, layouts, prefixes, bindings and kept objects. If it only grows, the
  // engine does not release them.
  uint64_t live_handles;
  // About how much host memory the cache's own tables take, without the device's objects.
  uint64_t memory_bytes;
  // The device errors that other threads caused and that the cache caught in an error scope of
  // its own. Each went to the log callback.
  uint64_t foreign_errors;
  // The groups that were made but not cached, because their descriptor had an unknown chain.
  uint64_t total_uncached;
  // The lookups in the cache's whole life, including those of the frame in progress.
  uint64_t total_lookups;
  // Those of them that made no group.
  uint64_t total_hits;
  // The buffers, views and samplers that have no handle, but that the cache holds because a
  // descriptor named them. They stay alive even if you have released them; `bc_trim` drops them.
  uint64_t objects_held_by_keys;
  // The size of the buffers among them. WebGPU cannot tell the size of a view's texture.
  uint64_t buffer_bytes_held_by_keys;
  // The chunks of bundles that were executed without being recorded again.
  uint64_t frame_chunks_replayed;
  // The chunks of bundles that were recorded. If it stays high, `bc_get_advice` tells why.
  uint64_t frame_chunks_recorded;
  // The draws that passes were asked for, alone or as rows of a list. Bundles do not count.
  uint64_t frame_draws_asked;
  // The draws that reached the device. It is lower than `frame_draws_asked` when
  // `bc_pass_draw_objects` merges rows, which sorting by material and mesh helps.
  uint64_t frame_draws_issued;
} bc_cache_stats;

// Reads the counters into `stats`, whose `size` must be set. It is cheap enough for every frame.
bc_status bc_stats(const struct bc_cache *cache, struct bc_cache_stats *stats);

// A kind of object that is cached by descriptor. Bind groups are counted by `bc_stats`.
typedef uint32_t bc_object_kind;

// Those of `bc_get_bind_group_layout` and `bc_create_layout`.
#define BC_OBJECT_KIND_BIND_GROUP_LAYOUT 1

// Those of `bc_get_pipeline_layout`.
#define BC_OBJECT_KIND_PIPELINE_LAYOUT 2

// Those of `bc_get_shader_module`.
#define BC_OBJECT_KIND_SHADER_MODULE 3

// Those of `bc_get_sampler`.
#define BC_OBJECT_KIND_SAMPLER 4

// Those of `bc_get_render_pipeline`.
#define BC_OBJECT_KIND_RENDER_PIPELINE 5

// Those of `bc_get_compute_pipeline`.
#define BC_OBJECT_KIND_COMPUTE_PIPELINE 6

// The counters of one kind of object, since the cache was made.
typedef struct bc_object_counters {
  // `sizeof(bc_object_counters)`.
  uint32_t size;
  // The objects that requests can find now.
  uint32_t live;
  // The requests that found one.
  uint64_t total_hits;
  // The objects made and cached. If it only grows, some field differs in each request.
  uint64_t total_created;
  // The objects that were made but not cached, because their descriptor had an unknown chain.
  uint64_t total_uncached;
  // The objects evicted to meet the budget. If as many are made again, raise it in `bc_config`.
  uint64_t total_evicted;
  // The objects dropped by `bc_forget`, or along with an object that was not cached.
  uint64_t total_forgotten;
} bc_object_counters;

// Reads the counters of one kind of object into `counters`, whose `size` must be set.
bc_status bc_object_stats(const struct bc_cache *cache,
                          bc_object_kind kind,
                          struct bc_object_counters *counters);

// Names a handle of any kind in errors and diagnostics. A label is cut at 1,024 bytes, and NULL
// removes it. Groups take their layout's label.
bc_status bc_set_label(struct bc_cache *cache, uint64_t handle, const char *label);

// If `enabled` is not 0, starts recording why lookups miss, for `bc_get_misses` and
// `bc_get_advice`. Otherwise it stops, and drops the record. It is off at first, and then costs
// nothing. When on it slows misses, never hits.
bc_status bc_explain_misses(struct bc_cache *cache, uint32_t enabled);

// The last 1,024 misses since `bc_explain_misses`, oldest first, a line each with its reason.
const char *bc_get_misses(const struct bc_cache *cache);

// What to change in the engine so that it misses less, a line each, or "" if all is well.
// Most advice needs `bc_explain_misses` to have been on for a few frames.
const char *bc_get_advice(const struct bc_cache *cache);

// Lists the ranges, prefixes, bindings, groups and tables that are built on the handle of a
// resource, a layout or a prefix, a line each. It is slow.
const char *bc_get_holders(const struct bc_cache *cache, uint64_t handle);

// Lists all in the cache that keeps a WebGPU object alive, a line each. It gives "" if nothing
// will once the frames in flight have ended. It is slow. The address is only compared, so the
// object need not be alive.
const char *bc_get_object_holders(const struct bc_cache *cache, void *object);

// A snapshot of the cache as JSON, for `python -m bindcache report` or a tool of your own.
// It is slow, and misses wait for it.
const char *bc_dump_json(const struct bc_cache *cache);

// =================================================================================================
// 7. What the device can do
// =================================================================================================
// Ask before you rely on a limit or on an optional feature, such as texture tables, or if your
// program runs on more than one release of wgpu-native or Dawn.

// A generation of `webgpu.h`. Each lays out some structs and numbers some enums in its own way.
typedef uint32_t bc_generation;

// wgpu-native 0.19 and 22, and Dawn from before the stable header. Only handles work.
#define BC_GENERATION_2024 1

// wgpu-native 24, 25 and 27.
#define BC_GENERATION_2025 2

// wgpu-native 29 and later, a current Dawn, and the built-in device.
#define BC_GENERATION_STABLE 3

// Flags for what a cache can do on its device. Registering, lookups, retained bindings and wrapped
// passes work on every device, and have no flag.
typedef uint32_t bc_capability;

// Making objects and writing to them: descriptors, programs, pools, bundles and passes of its own.
#define BC_CAPABILITY_CREATION 1

// `bc_read_buffer` and `bc_read_texture`.
#define BC_CAPABILITY_READ_BACK 2

// `bc_create_texture_table`.
#define BC_CAPABILITY_TEXTURE_TABLES 4

// The border colour of a `bc_sampler_descriptor_extras`.
#define BC_CAPABILITY_BORDER_COLORS 8

// `BC_POLYGON_MODE_LINE`.
#define BC_CAPABILITY_POLYGON_LINES 16

// `BC_POLYGON_MODE_POINT`.
#define BC_CAPABILITY_POLYGON_POINTS 32

// `conservative` in a `bc_primitive_state_extras`.
#define BC_CAPABILITY_CONSERVATIVE_RASTER 64

// `bc_shader_source_glsl`.
#define BC_CAPABILITY_GLSL 128

// `bc_external_texture_binding_layout`.
#define BC_CAPABILITY_EXTERNAL_TEXTURES 256

// `bc_texture_component_swizzle_descriptor`.
#define BC_CAPABILITY_SWIZZLES 512

// Enum values and flags that bindcache does not know go to the device, which judges them.
#define BC_CAPABILITY_NEWER_VALUES 1024

// What a cache's device is and can do.
typedef struct bc_device_info {
  // `sizeof(bc_device_info)`.
  uint32_t size;
  // The built-in device's graphics API. It is undefined for an attached device.
  bc_backend_type backend;
  // How many bind groups a pipeline can have.
  uint32_t max_bind_groups;
  // The most pairs in a texture batch.
  uint32_t max_texture_batch;
  // The most slots in a texture table, or 0 if the device has no binding arrays.
  uint32_t max_texture_table;
  // The offset of a uniform binding is a multiple of this.
  uint32_t uniform_alignment;
  // The offset of a storage binding is a multiple of this.
  uint32_t storage_alignment;
  // The most texels along a side of a 2D texture.
  uint32_t max_texture_size;
  // The most bytes in a buffer.
  uint64_t max_buffer_size;
  // The most bytes in a uniform binding.
  uint64_t max_uniform_binding_size;
  // The most bytes in a storage binding.
  uint64_t max_storage_binding_size;
  // The generation of `webgpu.h` that the library implements.
  bc_generation generation;
  // What the cache can do on this device.
  bc_capability capabilities;
} bc_device_info;

// Reads the device's limits and capabilities into `info`, whose `size` must be set.
bc_status bc_get_device_info(const struct bc_cache *cache, struct bc_device_info *info);

// The name of the built-in device's adapter. It is "" for an attached device, which cannot be asked.
const char *bc_get_adapter_name(const struct bc_cache *cache);

// =================================================================================================
// 8. Retained bindings
// =================================================================================================
// The fastest way to a bind group, for a material or an object that can store a handle. The binding
// remembers its group, so a draw passes no resources and nothing is searched.

// A retained binding: a layout and its resources, with a shortcut to their bind group.
typedef uint64_t bc_binding;

// Makes a retained binding from the arguments of `bc_get_bind_group`. Its slots are the positions
// in `resources`. The group is made at the first use.
//
// Array: `resources[count]`
bc_binding bc_create_binding(struct bc_cache *cache,
                             bc_layout layout,
                             const bc_resource *resources,
                             size_t count);

// The binding's bind group. Call this for every draw. It is a lookup. Unless something has changed
// it needs no search, and counts in `frame_fast_hits`.
//
// The group follows the replacement of a resource, and is made again after an eviction. If one of
// the resources was released, the call fails and names the slot, until that slot is set again.
WGPUBindGroup bc_binding_group(struct bc_cache *cache, bc_binding binding);

// Puts a resource in one of the binding's slots. Setting the resource that is already there
// changes nothing. However many slots you change, the next use searches for the group once.
bc_status bc_binding_set(struct bc_cache *cache,
                         bc_binding binding,
                         uint32_t slot,
                         bc_resource resource);

// Makes every binding search for its group again at its next use. Results are right without it. It
// is for engines that reset their own dirty tracking, and for measuring what bindings save.
bc_status bc_dirty_bindings(struct bc_cache *cache);

// =================================================================================================
// 9. Prefixes, and many lookups in one call
// =================================================================================================
// A prefix helps when groups are long and most of their bindings are the same for many draws. One
// call for many groups helps when the order of draws is new in each frame, or when calls are costly,
// as from Python or C#.

// Fills the first `count` bindings of a layout (or prefix) with `leading`, and returns a prefix: a
// handle that serves as a layout for the remaining bindings. Keep it, and each draw passes only
// the resources that are its own. This is a lookup. With a `count` of 0 the result is `layout`.
//
// Equal prefixes have one handle. It lasts until it, its layout or one of its resources is
// released, which also ends the prefixes and groups built on it. Reach a group by one route only:
// the same resources with and without a prefix make two groups.
//
// Array: `leading[count]`
bc_layout bc_get_prefix(struct bc_cache *cache,
                        bc_layout layout,
                        const bc_resource *leading,
                        size_t count);

// `bc_get_bind_group` for up to 16,777,216 groups of one layout. `resources` has a row of
// `per_group` handles for each, and `out` gets the group of each row.
//
// A bad row gets NULL and the others still get their groups; the error names the first bad row.
//
// Array: `resources[per_group * groups]`
// Array: `out[groups]`
bc_status bc_get_bind_groups(struct bc_cache *cache,
                             bc_layout layout,
                             const bc_resource *resources,
                             size_t per_group,
                             size_t groups,
                             WGPUBindGroup *out);

// `bc_binding_group` for up to 16,777,216 bindings; `out` gets the group of each. A bad binding
// gets NULL and the others still get their groups; the error names the first bad one.
//
// Array: `bindings[count]`
// Array: `out[count]`
bc_status bc_binding_groups(struct bc_cache *cache,
                            const bc_binding *bindings,
                            size_t count,
                            WGPUBindGroup *out);

// =================================================================================================
// 10. Texture batches
// =================================================================================================
// For sprites and user interfaces. One group binds several textures, each with its sampler, so that
// one draw can use any of them. Unlike a texture table, a batch needs no optional feature.

// Makes the layout of a batch of `capacity` pairs, for the fragment stage. Pair i is a filterable
// 2D texture at binding 2i and its sampler at binding 2i + 1. The device allows up to
// `bc_device_info.max_texture_batch` pairs.
//
// Equal layouts share a handle, as with `bc_create_layout`.
bc_layout bc_create_texture_batch_layout(struct bc_cache *cache, uint32_t capacity);

// The bind group of a texture batch. `pairs` has a texture view and then a sampler for each of
// `count` pairs. If the layout has more pairs, the rest show white. This is a lookup.
//
// Array: `pairs[2 * count]`
WGPUBindGroup bc_get_texture_batch(struct bc_cache *cache,
                                   bc_layout layout,
                                   const bc_resource *pairs,
                                   size_t count);

// WGSL to put before your shader's own. It declares the bindings of a batch at `group`, and
// `fn sample_batch(index: u32, uv: vec2f) -> vec4f`.
//
// Call that function in uniform control flow, as you would `textureSample`. The index may differ
// from pixel to pixel, and an index outside the batch gives zeros.
const char *bc_get_texture_batch_wgsl(uint32_t capacity, uint32_t group);

// =================================================================================================
// 11. Passes and lists of draws
// =================================================================================================
// Record through a `bc_pass` to skip the calls that would set what is already set, or to encode many
// draws in one call. Binding by name and bundles need one. Wrap an encoder of the engine's, or have
// the cache begin and submit a pass of its own.

// A render pass, compute pass or bundle encoder that remembers what is set on it, and skips the
// calls that would change nothing. Each thread can record its own; 1,024 can be open at once.
typedef uint64_t bc_pass;

// Records into the engine's render pass, and holds a reference to it. The engine still ends the
// pass; release this handle before it does. Only for an attached device.
bc_pass bc_wrap_render_pass(struct bc_cache *cache, WGPURenderPassEncoder encoder);

// Records into the engine's compute pass, as `bc_wrap_render_pass` does a render pass.
bc_pass bc_wrap_compute_pass(struct bc_cache *cache, WGPUComputePassEncoder encoder);

// Records into the engine's bundle encoder, as `bc_wrap_render_pass` does a render pass.
bc_pass bc_wrap_bundle_encoder(struct bc_cache *cache, WGPURenderBundleEncoder encoder);

// What a render pass of the cache's own draws to. What is drawn is stored in every target.
typedef struct bc_render_targets {
  // `sizeof(bc_render_targets)`.
  uint32_t size;
  // Not 0: the colour targets keep what they hold, and are not cleared.
  uint32_t keep_colors;
  // Not 0: the depth target keeps what it holds, and is not cleared.
  uint32_t keep_depth;
  // Not 0: depth is cleared to 0, and not to 1.
  uint32_t reversed_depth;
  // Texture views. The first 0 ends the list.
  bc_resource colors[8];
  // For each multisampled colour target, the view that it is resolved to, or 0.
  bc_resource resolves[8];
  // A view of a depth texture that the cache made, or 0.
  bc_resource depth;
  // Red, green, blue and alpha.
  double clear_color[4];
  // May be NULL.
  const char *label;
} bc_render_targets;

// Begins a render pass of the cache's own, on either device. End it with `bc_pass_submit`, or
// discard it with `bc_release`.
bc_pass bc_begin_render_pass(struct bc_cache *cache, const struct bc_render_targets *targets);

// Begins a compute pass of the cache's own, as `bc_begin_render_pass` does a render pass.
bc_pass bc_begin_compute_pass(struct bc_cache *cache);

// Sets a `WGPURenderPipeline`, or on a compute pass a `WGPUComputePipeline`, unless it is already
// set. After a change of pipeline the pass forgets its groups, and so skips no call that sets one
// again, unless the cache made both pipelines from one layout.
bc_status bc_pass_set_pipeline(struct bc_cache *cache, bc_pass pass, void *pipeline);

// Sets a bind group, unless it is set at this index with these dynamic offsets. A NULL group unsets
// the index.
//
// Array: `offsets[offset_count]`
bc_status bc_pass_set_bind_group(struct bc_cache *cache,
                                 bc_pass pass,
                                 uint32_t index,
                                 WGPUBindGroup group,
                                 const uint32_t *offsets,
                                 size_t offset_count);

// Sets a buffer, a range or a pool allocation as vertices, unless it is set.
bc_status bc_pass_set_vertex_buffer(struct bc_cache *cache,
                                    bc_pass pass,
                                    uint32_t slot,
                                    bc_resource buffer);

// The values of `WGPUIndexFormat`.
typedef uint32_t bc_index_format;

// Sets a buffer, a range or a pool allocation as indices, unless it is set.
bc_status bc_pass_set_index_buffer(struct bc_cache *cache,
                                   bc_pass pass,
                                   bc_resource buffer,
                                   bc_index_format format);

// Sets the viewport of a render pass, in pixels, with depths from 0 to 1.
bc_status bc_pass_set_viewport(struct bc_cache *cache,
                               bc_pass pass,
                               float x,
                               float y,
                               float width,
                               float height);

// Sets the scissor rectangle of a render pass, in pixels.
bc_status bc_pass_set_scissor(struct bc_cache *cache,
                              bc_pass pass,
                              uint32_t x,
                              uint32_t y,
                              uint32_t width,
                              uint32_t height);

// Draws, as `wgpuRenderPassEncoderDraw` does.
bc_status bc_pass_draw(struct bc_cache *cache,
                       bc_pass pass,
                       uint32_t vertex_count,
                       uint32_t instance_count,
                       uint32_t first_vertex,
                       uint32_t first_instance);

// Draws with indices, as `wgpuRenderPassEncoderDrawIndexed` does.
bc_status bc_pass_draw_indexed(struct bc_cache *cache,
                               bc_pass pass,
                               uint32_t index_count,
                               uint32_t instance_count,
                               uint32_t first_index,
                               int32_t base_vertex,
                               uint32_t first_instance);

// Dispatches workgroups on a compute pass.
bc_status bc_pass_dispatch(struct bc_cache *cache,
                           bc_pass pass,
                           uint32_t x,
                           uint32_t y,
                           uint32_t z);

// One draw of a list. A pipeline, group or buffer that is NULL or 0 stays as it is on the pass.
typedef struct bc_draw {
  // `sizeof(bc_draw)`. In a list, the first draw's `size` is the stride of the whole array.
  uint32_t size;
  // The number of vertices, or of indices.
  uint32_t count;
  // The number of instances, where 0 means 1. To leave a draw out, make `count` 0.
  uint32_t instance_count;
  // The first vertex, or the first index.
  uint32_t first;
  // Added to each index.
  int32_t base_vertex;
  // The number of the first instance.
  uint32_t first_instance;
  // The format of the indices. By default the draw is not indexed.
  bc_index_format index_format;
  // How many of `offsets` each group takes.
  uint8_t offset_counts[4];
  // The dynamic offsets of group 0, then those of group 1, and so on.
  uint32_t offsets[8];
  // A buffer, a range or a pool allocation.
  bc_resource index_buffer;
  // For each slot, a buffer, a range or a pool allocation.
  bc_resource vertex_buffers[4];
  // The pipeline.
  WGPURenderPipeline pipeline;
  // The bind group at each index.
  WGPUBindGroup groups[4];
} bc_draw;

// Encodes up to 16,777,216 draws in one call, skipping what is redundant. It stops at the first
// bad draw, which the error names; those before it are encoded.
//
// Array: `draws[count]`
bc_status bc_pass_draw_list(struct bc_cache *cache,
                            bc_pass pass,
                            const struct bc_draw *draws,
                            size_t count);

// Makes the pass forget what is set, because it cannot see what you do to a wrapped encoder. Call
// it after you set anything on the encoder directly, after you execute render bundles on it (even
// an empty list), and after you release an object of your own that is set.
bc_status bc_pass_invalidate(struct bc_cache *cache, bc_pass pass);

// Ends a pass of the cache's own and submits it. The handle ends too, even if the device rejects
// the pass, in which case nothing of it is drawn and the error has the device's message.
//
// wgpu-native aborts if the engine has destroyed, or left mapped, anything that the pass uses.
bc_status bc_pass_submit(struct bc_cache *cache, bc_pass pass);

// =================================================================================================
// 12. Programs
// =================================================================================================
// Give the cache a WGSL shader, and it works out the layouts, makes the pipelines, and rebuilds them
// when the source changes. Use a program to write no layouts by hand, or to bind by name.
//
// Where a call takes the `name` of a variable, that is the variable's own name, the name of its
// struct, or an alias. In a library built without reflection, these calls and those of the next
// section fail with `BC_ERROR_UNSUPPORTED`.

// A WGSL shader with the layouts that reflection finds in it. The handle stays through reloads.
typedef uint64_t bc_program;

// Makes a program from `length` bytes of WGSL, or from a C string if `length` is `BC_STRLEN`. The
// bytes may be UTF-8, UTF-16, UTF-32 or Windows-1252, up to 1 MiB as UTF-8.
//
// The device decides whether the source is valid. An error in it is reported as
// `label:line:column: message`.
//
// Array: `wgsl[length]`
bc_program bc_create_program(struct bc_cache *cache,
                             const char *wgsl,
                             size_t length,
                             const char *label);

// `bc_create_program` for a file, which `bc_program_refresh` can then watch.
bc_program bc_create_program_from_file(struct bc_cache *cache, const char *path);

// A render or compute pipeline that follows its program's reloads, and ends with the program.
typedef uint64_t bc_pipeline;

// Makes a render pipeline of a program. It binds only what its own entry points use. Leave the
// descriptor's layout and modules NULL: they are ignored, and a module gets a warning in the log.
// A chain that bindcache does not know is an error.
bc_pipeline bc_create_program_render_pipeline(struct bc_cache *cache,
                                              bc_program program,
                                              const struct bc_render_pipeline_descriptor *descriptor);

// `bc_create_program_render_pipeline` for stages in separate files. Its layout is the union of
// theirs, and a binding on which they disagree is an error that names both places. It follows a
// reload of either program, and ends with either.
bc_pipeline bc_create_split_render_pipeline(struct bc_cache *cache,
                                            bc_program vertex_program,
                                            bc_program fragment_program,
                                            const struct bc_render_pipeline_descriptor *descriptor);

// `bc_create_program_render_pipeline` for a compute pipeline.
bc_pipeline bc_create_program_compute_pipeline(struct bc_cache *cache,
                                               bc_program program,
                                               const struct bc_compute_pipeline_descriptor *descriptor);

// The `WGPURenderPipeline` or `WGPUComputePipeline` that is behind the handle now.
void *bc_pipeline_object(struct bc_cache *cache, bc_pipeline pipeline);

// Gives a program new source. Its pipelines are rebuilt, and names, aliases, overrides and
// provided data stay. If the source or any pipeline fails, the program goes on as it was.
//
// Array: `wgsl[length]`
bc_status bc_program_reload(struct bc_cache *cache,
                            bc_program program,
                            const char *wgsl,
                            size_t length);

// Reads the program's file, and reloads if its contents have changed. Contents that fail to load
// give an error once, not at every call. On success `reloaded`, which may be NULL, gets 1 or 0.
bc_status bc_program_refresh(struct bc_cache *cache, bc_program program, uint32_t *reloaded);

// Lets `alias` stand, in this program, for the variable that `name` finds. Use it where shaders
// call the same data by different names, or different data by one name.
bc_status bc_program_alias(struct bc_cache *cache,
                           bc_program program,
                           const char *name,
                           const char *alias);

// Flags that correct what reflection infers for a variable.
typedef uint32_t bc_override;

// Visible to the vertex stage, even if that does not use it.
#define BC_OVERRIDE_VERTEX 1

// Visible to the fragment stage, even if that does not use it.
#define BC_OVERRIDE_FRAGMENT 2

// Visible to the compute stage, even if that does not use it.
#define BC_OVERRIDE_COMPUTE 4

// A `float` texture, or a `filtering` sampler.
#define BC_OVERRIDE_FILTERING 8

// An `unfilterable-float` texture, or a `non-filtering` sampler. The samplers that sample such a
// texture become `non-filtering` too.
#define BC_OVERRIDE_NON_FILTERING 16

// A buffer with a dynamic offset, as uniform buffers have by default.
#define BC_OVERRIDE_DYNAMIC_OFFSET 32

// A buffer without a dynamic offset.
#define BC_OVERRIDE_STATIC_OFFSET 64

// Corrects the layout that reflection inferred for a variable, and rebuilds the program as a
// reload does. `flags` replace the variable's earlier overrides, so 0 removes them.
bc_status bc_program_override(struct bc_cache *cache,
                              bc_program program,
                              const char *name,
                              bc_override flags);

// Sets `index` to the index at which the group that holds a variable is set on a pass. That is the
// shader's own number, unless the shader has a group above 3: then all are renumbered from 0.
// `program` may be a `bc_pipeline`, as in `bc_program_group_layout`.
bc_status bc_program_group_index(struct bc_cache *cache,
                                 bc_program program,
                                 const char *name,
                                 uint32_t *index);

// The layout of the group that holds a variable, for `bc_get_bind_group`. It needs no release: it
// lasts until the program ends, or a reload or an override changes that group.
//
// `program` may be a `bc_pipeline`. It must be one if no single layout serves all entry points of
// the file, as when two of them give one binding different types.
bc_layout bc_program_group_layout(struct bc_cache *cache, bc_program program, const char *name);

// The program's shader module, for a pipeline that the engine makes itself.
WGPUShaderModule bc_program_module(struct bc_cache *cache, bc_program program);

// The program's pipeline layout, for a pipeline that the engine makes itself. `program` may be a
// `bc_pipeline`, as in `bc_program_group_layout`.
WGPUPipelineLayout bc_program_pipeline_layout(struct bc_cache *cache, bc_program program);

// Where a member of a variable lies, in bytes.
typedef struct bc_member_info {
  // `sizeof(bc_member_info)`. Set it before the call.
  uint32_t size;
  // From the start of the variable.
  uint64_t offset;
  // Its size, without the padding after it.
  uint64_t bytes;
} bc_member_info;

// Tells where a member of a buffer or an immediate lies on this device, so that you need not work
// out WGSL's padding. Set the `size` of `member` first. Ask again after a reload.
//
// The path is a name, followed by members and indices: `scene.lights[2].color`. The name alone
// gives the whole variable. An array of run-time length counts as one element.
bc_status bc_program_member(struct bc_cache *cache,
                            bc_program program,
                            const char *member_path,
                            struct bc_member_info *member);

// What `bc_reflect` gives, for the program as it is now, with its aliases and overrides.
const char *bc_program_json(struct bc_cache *cache, bc_program program);

// The groups, types and entry points of a shader, as JSON. The arguments are those of
// `bc_create_program`. It needs no cache and no device, so it refuses only a source that it cannot
// read or that no device would take.
//
// Array: `wgsl[length]`
const char *bc_reflect(const char *wgsl, size_t length, const char *label);

// =================================================================================================
// 13. Binding by name
// =================================================================================================
// Provide data under the names that a program's shader uses, and the cache makes the groups, keeps
// the uniforms in shared buffers, and sets only what changes between draws. A name has one value for
// each "instance": a camera, a material or an object, under an ID that you choose.
//
// Call `bc_flush` before each submit of your own, so that the bytes reach the device.

// How often a name's data differs, and so which ID of `bc_pass_bind` picks its value.
typedef uint32_t bc_reuse;

// One value for all draws. Provide it as instance 0.
#define BC_REUSE_GLOBAL 1

// A value for each camera ID.
#define BC_REUSE_PER_FRAME 2

// A value for each material ID.
#define BC_REUSE_PER_MATERIAL 3

// A value for each object ID.
#define BC_REUSE_PER_OBJECT 4

// Data under a name, with one value for each instance. It feeds every variable, in any program of
// the cache, that has this name, a struct of this name or this alias.
typedef uint64_t bc_name;

// The name that feeds a variable of a program, made at the first call. `name` is the variable's
// own, its struct's or an alias; an unknown or ambiguous one is an error that lists the
// candidates.
//
// Every call for that variable gives the same handle, and must pass the same `reuse`. The name
// outlives the program. A single `bc_release` ends it, with all its values.
bc_name bc_get_name(struct bc_cache *cache, bc_program program, const char *name, bc_reuse reuse);

// Gives a uniform or an immediate its bytes for one instance, until they are provided again.
// `size` is the variable's size in the shader, padding included. If the bytes have changed, the
// next `bc_flush` uploads them. Draws that were already bound in a frame in flight keep the old
// ones.
//
// It also feeds an object array: a read-only storage array of run-time length whose name is
// `BC_REUSE_PER_OBJECT`. Each object then gets one element, and `size` is the array's stride.
//
// Array: `data[size]`
bc_status bc_provide_bytes(struct bc_cache *cache,
                           bc_name name,
                           uint64_t instance,
                           const void *data,
                           size_t size);

// `bc_provide_bytes` for `count` instances. `data` has `size` bytes for each, without gaps.
//
// Array: `instances[count]`
// Array: `data[count * size]`
bc_status bc_provide_bytes_list(struct bc_cache *cache,
                                bc_name name,
                                const uint64_t *instances,
                                size_t count,
                                const void *data,
                                size_t size);

// Gives a variable its resource for one instance: a buffer, a range, a pool allocation, a texture
// view or a sampler. A binding array takes a `bc_texture_table`. Draws follow the resource's
// replacement, and fail after its release.
bc_status bc_provide_resource(struct bc_cache *cache,
                              bc_name name,
                              uint64_t instance,
                              bc_resource resource);

// Provides a ready bind group, for one instance, in place of the whole group that holds the name's
// variable. Its layout must equal `bc_program_group_layout`, and it is set with dynamic offsets of
// 0.
//
// If the cache made the group from handles, draws follow the replacement of those, and fail after
// their release. Any other group stays as it is, and the cache holds a reference to it.
bc_status bc_provide_group(struct bc_cache *cache,
                           bc_name name,
                           uint64_t instance,
                           WGPUBindGroup group);

// Removes the values of these cameras, materials or objects from every name with that `reuse`.
// Their space is used again once this frame is no longer in flight. An instance that has no values
// is no error.
//
// Array: `instances[count]`
bc_status bc_remove_instances(struct bc_cache *cache,
                              bc_reuse reuse,
                              const uint64_t *instances,
                              size_t count);

// Sets the groups that a draw of this camera, material and object needs, unless the pass has them.
// `program` may be a `bc_pipeline`, which is then set too; otherwise set the pipeline first.
//
// It fails if a variable is used and has no value. For a `bc_pipeline` only its own entry points
// count, and for a program all of them. An object array (see `bc_provide_bytes`) then holds only
// this object, so draw one instance, from instance 0.
bc_status bc_pass_bind(struct bc_cache *cache,
                       bc_pass pass,
                       bc_program program,
                       uint64_t camera,
                       uint64_t material,
                       uint64_t object);

// `bc_pass_bind` and a draw for each of `count` objects. `materials` has an ID for each, or is
// NULL for material 0. `draws` has a draw for each, or a single one for all; leave their pipelines
// and groups NULL. It stops at the first bad row; those before it are encoded.
//
// This is fastest if the program has an object array (see `bc_provide_bytes`), which the shader
// indexes with `instance_index`. No group is then set for an object, and neighbouring rows with
// the same material and draw become one instanced draw. A row cannot ask for instances of its own.
//
// Array: `materials[count]`
// Array: `objects[count]`
// Array: `draws[draw_count]`
bc_status bc_pass_draw_objects(struct bc_cache *cache,
                               bc_pass pass,
                               bc_program program,
                               uint64_t camera,
                               const uint64_t *materials,
                               const uint64_t *objects,
                               size_t count,
                               const struct bc_draw *draws,
                               size_t draw_count);

// =================================================================================================
// 14. Bundles
// =================================================================================================
// For draws that are much the same in every frame. List them once, and the cache replays them as
// WebGPU render bundles. It records again only the parts in which something has changed.

// A list of draws by handles. The cache keeps it as WebGPU render bundles, in chunks of 256 rows,
// and records a chunk again when anything in it has changed, so it is never stale.
typedef uint64_t bc_bundle;

// The values of `WGPUTextureFormat`.
typedef uint32_t bc_texture_format;

// The attachments of the passes that a bundle is executed on, and of its rows' pipelines.
typedef struct bc_bundle_config {
  // `sizeof(bc_bundle_config)`.
  uint32_t size;
  // The format of the colour target in each slot. By default a slot has no target.
  bc_texture_format color_formats[8];
  // By default there is no depth or stencil target.
  bc_texture_format depth_stencil_format;
  // 1 by default.
  uint32_t sample_count;
  // Not 0: no row writes depth, so the pass's depth may be read-only.
  uint32_t depth_read_only;
  // Not 0: no row writes stencil, so the pass's stencil may be read-only.
  uint32_t stencil_read_only;
  // May be NULL.
  const char *label;
} bc_bundle_config;

// Makes a bundle with no rows.
bc_bundle bc_create_bundle(struct bc_cache *cache, const struct bc_bundle_config *config);

// One draw of a bundle. It takes nothing over from the pass or from the row before it, so it names
// all that its pipeline needs. Its groups come either from `bindings` or from `program`.
typedef struct bc_bundle_row {
  // `sizeof(bc_bundle_row)`. In a list, the first row's `size` is the stride of the whole array.
  uint32_t size;
  // The number of vertices, or of indices. A row with none draws nothing and needs nothing.
  uint32_t count;
  // The number of instances, where 0 means 1.
  uint32_t instance_count;
  // The first vertex, or the first index.
  uint32_t first;
  // Added to each index.
  int32_t base_vertex;
  // The number of the first instance.
  uint32_t first_instance;
  // The format of the indices. By default the draw is not indexed.
  bc_index_format index_format;
  // How many of `offsets` each of `bindings` takes.
  uint8_t offset_counts[4];
  // The dynamic offsets of group 0, then those of group 1, and so on.
  uint32_t offsets[8];
  // A buffer, a range or a pool allocation.
  bc_resource index_buffer;
  // For each slot, a buffer, a range or a pool allocation.
  bc_resource vertex_buffers[4];
  // For each group index, a retained binding or a texture table.
  bc_binding bindings[4];
  // A program or a `bc_pipeline`, whose groups are set as by `bc_pass_bind`.
  bc_program program;
  // With `program`: the camera's ID.
  uint64_t camera;
  // With `program`: the material's ID.
  uint64_t material;
  // With `program`: the object's ID.
  uint64_t object;
  // The pipeline, which the row holds a reference to. NULL if `program` is a `bc_pipeline`.
  WGPURenderPipeline pipeline;
} bc_bundle_row;

// Replaces `count` rows from `first_row` on, and adds those that go past the end. To append, pass
// the present number of rows as `first_row`; a larger one is an error.
//
// A hidden row stays hidden, and a row that is set to what it already is needs no new recording.
// All bundles together can have 2,097,152 rows.
//
// Array: `rows[count]`
bc_status bc_bundle_set_rows(struct bc_cache *cache,
                             bc_bundle bundle,
                             uint32_t first_row,
                             const struct bc_bundle_row *rows,
                             size_t count);

// Shows the rows with these numbers if `shown` is not 0, and otherwise hides them. A hidden row
// keeps its place, but draws nothing and uses nothing, so what it names may be released.
//
// Array: `numbers[count]`
bc_status bc_bundle_show(struct bc_cache *cache,
                         bc_bundle bundle,
                         const uint32_t *numbers,
                         size_t count,
                         uint32_t shown);

// Removes every row from `first_row` on, if there are any.
bc_status bc_bundle_truncate(struct bc_cache *cache, bc_bundle bundle, uint32_t first_row);

// Draws a bundle's rows, in order, on a render pass of the engine's or of the cache's own. All
// that the rows use counts as used. If a row is bad, the error names it and no row is drawn.
// Afterwards no pipeline, group or buffer is set on the pass; you need not call
// `bc_pass_invalidate`.
//
// Unlike a draw bound with `bc_pass_bind`, a row does not keep the bytes that its names have now.
// It shows those that were flushed last before the pass is submitted.
bc_status bc_pass_execute_bundle(struct bc_cache *cache, bc_pass pass, bc_bundle bundle);

// =================================================================================================
// 15. Buffer pools
// =================================================================================================
// For thousands of meshes or other small buffers. They become allocations in one large buffer, so
// draws can share one bind group and one vertex buffer.

// One large buffer that holds many allocations, and grows.
typedef uint64_t bc_buffer_pool;

// The bits of `WGPUBufferUsage`.
typedef uint64_t bc_buffer_usage;

// What a buffer pool is for. Every size is a multiple of 4.
typedef struct bc_pool_config {
  // `sizeof(bc_pool_config)`.
  uint32_t size;
  // Each allocation's offset is a multiple of this. By default it is what the device needs to
  // bind an allocation under `usage`. A vertex stride makes each offset a whole base vertex.
  uint32_t alignment;
  // `VERTEX | INDEX | STORAGE` by default. `COPY_SRC` and `COPY_DST` are always added.
  bc_buffer_usage usage;
  // The bytes that it starts with. 32 MiB by default.
  uint64_t capacity;
  // It does not grow past this, nor past the device's largest buffer or, with the usage
  // `STORAGE`, its largest storage binding. Set it to `capacity`, and the pool never moves to
  // another buffer.
  uint64_t max_capacity;
} bc_pool_config;

// Makes a buffer pool. `config` may be NULL. Releasing the pool ends all its allocations. It may
// submit.
bc_buffer_pool bc_create_buffer_pool(struct bc_cache *cache, const struct bc_pool_config *config);

// Allocates `size` bytes, a multiple of 4, and queues `data` for them as `bc_upload_buffer` does.
// If `data` is NULL they hold whatever was there. `bc_resource_slice` tells where they are. After
// `bc_release` they are used again once that frame is no longer in flight.
//
// A full pool moves to a larger buffer. Offsets and bytes stay, every group follows, and draws
// that are already encoded stay right, later uploads included.
//
// What a shader wrote to the old buffer after the move would be lost, so the call fails if it
// needs a move while an open `bc_pass` can write to the pool. The cache cannot see commands that
// you encode yourself: if those write to the pool, set its `max_capacity` to its `capacity`.
//
// Array: `data[size]`
bc_resource bc_buffer_pool_allocate(struct bc_cache *cache,
                                    bc_buffer_pool pool,
                                    const void *data,
                                    size_t size);

// The resource of a pool's whole buffer, to bind as one storage, vertex or index buffer. It is the
// same handle for the life of the pool, follows its growth, and cannot be released or replaced.
bc_resource bc_buffer_pool_buffer(struct bc_cache *cache, bc_buffer_pool pool);

// A buffer pool's counters.
typedef struct bc_pool_stats {
  // `sizeof(bc_pool_stats)`.
  uint32_t size;
  // The live allocations.
  uint32_t allocations;
  // The bytes in the buffer.
  uint64_t capacity;
  // The bytes that allocations take, with their padding. A released allocation counts until its
  // frame is no longer in flight.
  uint64_t used;
  // The longest run of free bytes. Far below `capacity - used`, the pool is fragmented: give
  // short-lived data a pool of its own.
  uint64_t largest_free;
  // How often it has grown. Each growth copies the buffer; a larger first `capacity` saves that.
  uint64_t growths;
} bc_pool_stats;

// Reads a pool's counters into `stats`, whose `size` must be set. It visits every allocation.
bc_status bc_buffer_pool_stats(const struct bc_cache *cache,
                               bc_buffer_pool pool,
                               struct bc_pool_stats *stats);

// =================================================================================================
// 16. Texture tables
// =================================================================================================
// For thousands of textures. They all go in one bind group, and a shader picks one by its index. The
// device must have binding arrays.

// Texture views at dense indices, behind one bind group. The group has one binding, number 0, for
// all stages: a `binding_array` of `texture_2d<f32>` or of `texture_cube<f32>`.
typedef uint64_t bc_texture_table;

// The values of `WGPUTextureViewDimension`.
typedef uint32_t bc_texture_view_dimension;

// What a texture table holds.
typedef struct bc_table_config {
  // `sizeof(bc_table_config)`.
  uint32_t size;
  // 2D, which is the default, or cube.
  bc_texture_view_dimension dimension;
  // The slots that it starts with. 256 by default.
  uint32_t capacity;
  // It does not grow past this, nor past `bc_device_info.max_texture_table`.
  uint32_t max_capacity;
} bc_table_config;

// Makes a texture table. `config` may be NULL. It fails on a device without binding arrays, where
// `bc_device_info.max_texture_table` is 0; texture batches work there.
bc_texture_table bc_create_texture_table(struct bc_cache *cache,
                                         const struct bc_table_config *config);

// Puts a filterable texture view in the lowest free slot, and sets `index`. A full table doubles.
//
// `view` may be 0, to have an index for a texture that is still loading. The slot follows the
// view's replacement. It shows white while it has no view, or after its view is released.
bc_status bc_texture_table_add(struct bc_cache *cache,
                               bc_texture_table table,
                               bc_resource view,
                               uint32_t *index);

// Puts another view, or 0 for none, in a slot that was added.
bc_status bc_texture_table_set(struct bc_cache *cache,
                               bc_texture_table table,
                               uint32_t index,
                               bc_resource view);

// Frees a slot. Its index is given out again once this frame is no longer in flight. The view is
// not released.
bc_status bc_texture_table_remove(struct bc_cache *cache, bc_texture_table table, uint32_t index);

// The table's bind group, which shows the slots as they are now. It is built anew if anything has
// changed. This is a lookup, but it takes a lock, so ask once for each frame or pass.
//
// `capacity` gets the length of the group's binding array, and `layout` its layout, which is
// borrowed. Either may be NULL. They change only when the table grows; then make your pipelines
// again.
WGPUBindGroup bc_texture_table_group(struct bc_cache *cache,
                                     bc_texture_table table,
                                     uint32_t *capacity,
                                     WGPUBindGroupLayout *layout);

// A texture table's counters.
typedef struct bc_table_stats {
  // `sizeof(bc_table_stats)`.
  uint32_t size;
  // The length of the binding array.
  uint32_t capacity;
  // The slots that were added and not removed.
  uint64_t used;
  // How often the group was built. If this rises by more than one a frame, ask for the group once
  // a frame and share it.
  uint64_t rebuilds;
} bc_table_stats;

// Reads a table's counters into `stats`, whose `size` must be set.
bc_status bc_texture_table_stats(const struct bc_cache *cache,
                                 bc_texture_table table,
                                 struct bc_table_stats *stats);

// =================================================================================================
// 17. Deferred uploads
// =================================================================================================
// For many small writes in a frame. They wait in a queue, where neighbours are merged, until
// `bc_flush` hands them to the device. The next section has the same writes without the queue.

// Queues what `bc_write_buffer` would write. The data is copied, and is the caller's again when
// the call returns. Small uploads to neighbouring bytes or allocations become one write.
//
// Array: `data[size]`
bc_status bc_upload_buffer(struct bc_cache *cache,
                           bc_resource buffer,
                           uint64_t offset,
                           const void *data,
                           size_t size);

// Queues what `bc_write_texture` would write. The data is copied, as by `bc_upload_buffer`.
//
// Array: `data[size]`
bc_status bc_upload_texture(struct bc_cache *cache,
                            bc_resource view,
                            uint32_t row_pitch,
                            const void *data,
                            size_t size);

// A rectangle of a view's first mip level, in texels. In a compressed format it covers whole blocks.
typedef struct bc_texture_region {
  // `sizeof(bc_texture_region)`.
  uint32_t size;
  // The first column.
  uint32_t x;
  // The first row.
  uint32_t y;
  // The first layer, counted from the view's first, or the first slice of a 3D texture.
  uint32_t layer;
  // The number of columns. By default all from `x` on.
  uint32_t width;
  // The number of rows. By default all from `y` on.
  uint32_t height;
  // The number of layers or slices. By default 1.
  uint32_t layer_count;
} bc_texture_region;

// Queues what `bc_write_texture_region` would write. The data is copied, as by `bc_upload_buffer`.
//
// Array: `data[size]`
bc_status bc_upload_texture_region(struct bc_cache *cache,
                                   bc_resource view,
                                   const struct bc_texture_region *region,
                                   uint32_t row_pitch,
                                   const void *data,
                                   size_t size);

// Hands the changed uniforms and every queued upload to the device, in order. Call it after
// encoding and before each `wgpuQueueSubmit`.
//
// An upload may arrive early, but never late: `bc_pass_submit`, `bc_end_frame`, `bc_destroy` and
// the direct writes and reads flush too, and so does an upload that would pass
// `max_staging_bytes`. When a flush passes that budget, it submits an empty pass, so that the
// device frees its copies of the writes.
//
// If the device refuses an upload, the rest still arrive. The next flush returns the error, unless
// you have released that resource.
bc_status bc_flush(struct bc_cache *cache);

// =================================================================================================
// 18. Making, writing and reading resources
// =================================================================================================
// A tool on the built-in device has no other way to make buffers and textures, fill them and read
// them back. These calls work on an attached device too.

// The last section has its fields.
struct bc_buffer_descriptor;

// Makes a buffer, filled with zeros, and registers it. It cannot be mapped at creation. Making
// a large one may submit.
bc_resource bc_create_buffer(struct bc_cache *cache, const struct bc_buffer_descriptor *descriptor);

// The last section has its fields.
struct bc_texture_descriptor;

// Makes a texture, and registers the view of all of it. A count of 0 in the descriptor means 1.
bc_resource bc_create_texture(struct bc_cache *cache,
                              const struct bc_texture_descriptor *descriptor);

// The last section has its fields.
struct bc_texture_view_descriptor;

// Makes and registers another view of the texture behind `view`, which the cache made. The
// descriptor counts from the texture's first level and layer, and a count of 0 is all the rest.
bc_resource bc_create_texture_view(struct bc_cache *cache,
                                   bc_resource view,
                                   const struct bc_texture_view_descriptor *descriptor);

// Makes a sampler and registers it. Set `lod_max_clamp`, to 32 for instance, to reach mip levels.
bc_resource bc_create_sampler(struct bc_cache *cache,
                              const struct bc_sampler_descriptor *descriptor);

// Writes to a buffer, a range or a pool allocation, which needs the usage `COPY_DST`. `offset` and
// `size` are multiples of 4. As in WebGPU, the write precedes every pass that is submitted later.
//
// Array: `data[size]`
bc_status bc_write_buffer(struct bc_cache *cache,
                          bc_resource buffer,
                          uint64_t offset,
                          const void *data,
                          size_t size);

// Fills the first mip level of a view that the cache made, layer after layer. The texture needs the
// usage `COPY_DST`. `row_pitch` is the bytes from one row to the next, or 0 if there are no gaps.
//
// Array: `data[size]`
bc_status bc_write_texture(struct bc_cache *cache,
                           bc_resource view,
                           uint32_t row_pitch,
                           const void *data,
                           size_t size);

// `bc_write_texture` for one rectangle, such as a glyph in an atlas. `data` begins with the
// rectangle's first texel, and the rest of the texture stays as it is.
//
// Array: `data[size]`
bc_status bc_write_texture_region(struct bc_cache *cache,
                                  bc_resource view,
                                  const struct bc_texture_region *region,
                                  uint32_t row_pitch,
                                  const void *data,
                                  size_t size);

// Waits for all submitted work, and reads from a buffer, a range or a pool allocation, which needs
// the usage `COPY_SRC`. `offset` and `size` are multiples of 4. wgpu-native aborts if the engine
// has left the buffer mapped.
//
// Array: `out[size]`
bc_status bc_read_buffer(struct bc_cache *cache,
                         bc_resource buffer,
                         uint64_t offset,
                         void *out,
                         size_t size);

// Waits for all submitted work, and reads the first mip level of a view that the cache made, layer
// after layer, in rows without gaps. The texture needs the usage `COPY_SRC`. `size` is the number
// of bytes that `out` can hold.
//
// Array: `out[size]`
bc_status bc_read_texture(struct bc_cache *cache, bc_resource view, void *out, size_t size);

// =================================================================================================
// 19. Mirrors of webgpu.h
// =================================================================================================
// Look here when you fill in a descriptor for a call above. Each struct and constant has the layout
// or the value of the one that its comment names, in the stable `webgpu.h` or in wgpu-native's
// `wgpu.h`. That holds on an older library too. WebGPU's documentation tells what they mean.

// The values of `WGPUSType` that bindcache understands.
typedef uint32_t bc_stype;

// Laid out as `WGPUChainedStruct`.
typedef struct bc_chained_struct {
  const struct bc_chained_struct *next;
  bc_stype stype;
} bc_chained_struct;

// Laid out as `WGPUStringView`.
typedef struct bc_string_view {
  // Array: `data[length]`
  const char *data;
  size_t length;
} bc_string_view;

// Laid out as `WGPUBindGroupEntry`.
typedef struct bc_bind_group_entry {
  const struct bc_chained_struct *next_in_chain;
  uint32_t binding;
  WGPUBuffer buffer;
  uint64_t offset;
  uint64_t size;
  WGPUSampler sampler;
  WGPUTextureView texture_view;
} bc_bind_group_entry;

// Laid out as `WGPUBindGroupDescriptor`.
typedef struct bc_bind_group_descriptor {
  const struct bc_chained_struct *next_in_chain;
  struct bc_string_view label;
  WGPUBindGroupLayout layout;
  size_t entry_count;
  // Array: `entries[entry_count]`
  const struct bc_bind_group_entry *entries;
} bc_bind_group_descriptor;

// The values of `WGPUBufferBindingType`.
typedef uint32_t bc_buffer_binding_type;

// Laid out as `WGPUBufferBindingLayout`.
typedef struct bc_buffer_binding_layout {
  const struct bc_chained_struct *next_in_chain;
  bc_buffer_binding_type type;
  uint32_t has_dynamic_offset;
  uint64_t min_binding_size;
} bc_buffer_binding_layout;

// The values of `WGPUSamplerBindingType`.
typedef uint32_t bc_sampler_binding_type;

// Laid out as `WGPUSamplerBindingLayout`.
typedef struct bc_sampler_binding_layout {
  const struct bc_chained_struct *next_in_chain;
  bc_sampler_binding_type type;
} bc_sampler_binding_layout;

// The values of `WGPUTextureSampleType`.
typedef uint32_t bc_texture_sample_type;

// Laid out as `WGPUTextureBindingLayout`.
typedef struct bc_texture_binding_layout {
  const struct bc_chained_struct *next_in_chain;
  bc_texture_sample_type sample_type;
  bc_texture_view_dimension view_dimension;
  uint32_t multisampled;
} bc_texture_binding_layout;

// The values of `WGPUStorageTextureAccess`.
typedef uint32_t bc_storage_texture_access;

// Laid out as `WGPUStorageTextureBindingLayout`.
typedef struct bc_storage_texture_binding_layout {
  const struct bc_chained_struct *next_in_chain;
  bc_storage_texture_access access;
  bc_texture_format format;
  bc_texture_view_dimension view_dimension;
} bc_storage_texture_binding_layout;

// The bits of `WGPUShaderStage`.
typedef uint64_t bc_shader_stage;

// Laid out as `WGPUBindGroupLayoutEntry`.
typedef struct bc_bind_group_layout_entry {
  const struct bc_chained_struct *next_in_chain;
  uint32_t binding;
  bc_shader_stage visibility;
  uint32_t binding_array_size;
  struct bc_buffer_binding_layout buffer;
  struct bc_sampler_binding_layout sampler;
  struct bc_texture_binding_layout texture;
  struct bc_storage_texture_binding_layout storage_texture;
} bc_bind_group_layout_entry;

// Laid out as `WGPUBindGroupLayoutDescriptor`.
typedef struct bc_bind_group_layout_descriptor {
  const struct bc_chained_struct *next_in_chain;
  struct bc_string_view label;
  size_t entry_count;
  // Array: `entries[entry_count]`
  const struct bc_bind_group_layout_entry *entries;
} bc_bind_group_layout_descriptor;

// Laid out as `WGPUPipelineLayoutDescriptor`.
typedef struct bc_pipeline_layout_descriptor {
  const struct bc_chained_struct *next_in_chain;
  struct bc_string_view label;
  size_t bind_group_layout_count;
  // Array: `bind_group_layouts[bind_group_layout_count]`
  const WGPUBindGroupLayout *bind_group_layouts;
  uint32_t immediate_size;
} bc_pipeline_layout_descriptor;

// Laid out as `WGPUShaderModuleDescriptor`.
typedef struct bc_shader_module_descriptor {
  const struct bc_chained_struct *next_in_chain;
  struct bc_string_view label;
} bc_shader_module_descriptor;

// The values of `WGPUAddressMode`.
typedef uint32_t bc_address_mode;

// The values of `WGPUFilterMode`.
typedef uint32_t bc_filter_mode;

// The values of `WGPUMipmapFilterMode`.
typedef uint32_t bc_mipmap_filter_mode;

// The values of `WGPUCompareFunction`.
typedef uint32_t bc_compare_function;

// Laid out as `WGPUSamplerDescriptor`.
typedef struct bc_sampler_descriptor {
  const struct bc_chained_struct *next_in_chain;
  struct bc_string_view label;
  bc_address_mode address_mode_u;
  bc_address_mode address_mode_v;
  bc_address_mode address_mode_w;
  bc_filter_mode mag_filter;
  bc_filter_mode min_filter;
  bc_mipmap_filter_mode mipmap_filter;
  float lod_min_clamp;
  float lod_max_clamp;
  bc_compare_function compare;
  uint16_t max_anisotropy;
} bc_sampler_descriptor;

// Laid out as `WGPUConstantEntry`.
typedef struct bc_constant_entry {
  const struct bc_chained_struct *next_in_chain;
  struct bc_string_view key;
  double value;
} bc_constant_entry;

// The values of `WGPUVertexFormat`.
typedef uint32_t bc_vertex_format;

// Laid out as `WGPUVertexAttribute`.
typedef struct bc_vertex_attribute {
  const struct bc_chained_struct *next_in_chain;
  bc_vertex_format format;
  uint64_t offset;
  uint32_t shader_location;
} bc_vertex_attribute;

// The values of `WGPUVertexStepMode`.
typedef uint32_t bc_vertex_step_mode;

// Laid out as `WGPUVertexBufferLayout`.
typedef struct bc_vertex_buffer_layout {
  const struct bc_chained_struct *next_in_chain;
  bc_vertex_step_mode step_mode;
  uint64_t array_stride;
  size_t attribute_count;
  // Array: `attributes[attribute_count]`
  const struct bc_vertex_attribute *attributes;
} bc_vertex_buffer_layout;

// Laid out as `WGPUVertexState`.
typedef struct bc_vertex_state {
  const struct bc_chained_struct *next_in_chain;
  WGPUShaderModule module;
  struct bc_string_view entry_point;
  size_t constant_count;
  // Array: `constants[constant_count]`
  const struct bc_constant_entry *constants;
  size_t buffer_count;
  // Array: `buffers[buffer_count]`
  const struct bc_vertex_buffer_layout *buffers;
} bc_vertex_state;

// The values of `WGPUPrimitiveTopology`.
typedef uint32_t bc_primitive_topology;

// The values of `WGPUFrontFace`.
typedef uint32_t bc_front_face;

// The values of `WGPUCullMode`.
typedef uint32_t bc_cull_mode;

// Laid out as `WGPUPrimitiveState`.
typedef struct bc_primitive_state {
  const struct bc_chained_struct *next_in_chain;
  bc_primitive_topology topology;
  bc_index_format strip_index_format;
  bc_front_face front_face;
  bc_cull_mode cull_mode;
  uint32_t unclipped_depth;
} bc_primitive_state;

// The values of `WGPUStencilOperation`.
typedef uint32_t bc_stencil_operation;

// Laid out as `WGPUStencilFaceState`.
typedef struct bc_stencil_face_state {
  bc_compare_function compare;
  bc_stencil_operation fail_op;
  bc_stencil_operation depth_fail_op;
  bc_stencil_operation pass_op;
} bc_stencil_face_state;

// The values of `WGPUOptionalBool`.
typedef uint32_t bc_optional_bool;

// Laid out as `WGPUDepthStencilState`.
typedef struct bc_depth_stencil_state {
  const struct bc_chained_struct *next_in_chain;
  bc_texture_format format;
  bc_optional_bool depth_write_enabled;
  bc_compare_function depth_compare;
  struct bc_stencil_face_state stencil_front;
  struct bc_stencil_face_state stencil_back;
  uint32_t stencil_read_mask;
  uint32_t stencil_write_mask;
  int32_t depth_bias;
  float depth_bias_slope_scale;
  float depth_bias_clamp;
} bc_depth_stencil_state;

// Laid out as `WGPUMultisampleState`.
typedef struct bc_multisample_state {
  const struct bc_chained_struct *next_in_chain;
  uint32_t count;
  uint32_t mask;
  uint32_t alpha_to_coverage_enabled;
} bc_multisample_state;

// The values of `WGPUBlendOperation`.
typedef uint32_t bc_blend_operation;

// The values of `WGPUBlendFactor`.
typedef uint32_t bc_blend_factor;

// Laid out as `WGPUBlendComponent`.
typedef struct bc_blend_component {
  bc_blend_operation operation;
  bc_blend_factor src_factor;
  bc_blend_factor dst_factor;
} bc_blend_component;

// Laid out as `WGPUBlendState`.
typedef struct bc_blend_state {
  struct bc_blend_component color;
  struct bc_blend_component alpha;
} bc_blend_state;

// The bits of `WGPUColorWriteMask`.
typedef uint64_t bc_color_write_mask;

// Laid out as `WGPUColorTargetState`.
typedef struct bc_color_target_state {
  const struct bc_chained_struct *next_in_chain;
  bc_texture_format format;
  const struct bc_blend_state *blend;
  bc_color_write_mask write_mask;
} bc_color_target_state;

// Laid out as `WGPUFragmentState`.
typedef struct bc_fragment_state {
  const struct bc_chained_struct *next_in_chain;
  WGPUShaderModule module;
  struct bc_string_view entry_point;
  size_t constant_count;
  // Array: `constants[constant_count]`
  const struct bc_constant_entry *constants;
  size_t target_count;
  // Array: `targets[target_count]`
  const struct bc_color_target_state *targets;
} bc_fragment_state;

// Laid out as `WGPURenderPipelineDescriptor`.
typedef struct bc_render_pipeline_descriptor {
  const struct bc_chained_struct *next_in_chain;
  struct bc_string_view label;
  WGPUPipelineLayout layout;
  struct bc_vertex_state vertex;
  struct bc_primitive_state primitive;
  const struct bc_depth_stencil_state *depth_stencil;
  struct bc_multisample_state multisample;
  const struct bc_fragment_state *fragment;
} bc_render_pipeline_descriptor;

// Laid out as `WGPUComputeState`.
typedef struct bc_compute_state {
  const struct bc_chained_struct *next_in_chain;
  WGPUShaderModule module;
  struct bc_string_view entry_point;
  size_t constant_count;
  // Array: `constants[constant_count]`
  const struct bc_constant_entry *constants;
} bc_compute_state;

// Laid out as `WGPUComputePipelineDescriptor`.
typedef struct bc_compute_pipeline_descriptor {
  const struct bc_chained_struct *next_in_chain;
  struct bc_string_view label;
  WGPUPipelineLayout layout;
  struct bc_compute_state compute;
} bc_compute_pipeline_descriptor;

// Laid out as `WGPUBufferDescriptor`.
typedef struct bc_buffer_descriptor {
  const struct bc_chained_struct *next_in_chain;
  struct bc_string_view label;
  bc_buffer_usage usage;
  uint64_t size;
  uint32_t mapped_at_creation;
} bc_buffer_descriptor;

// Laid out as `WGPUExtent3D`.
typedef struct bc_extent_3d {
  uint32_t width;
  uint32_t height;
  uint32_t depth_or_array_layers;
} bc_extent_3d;

// The bits of `WGPUTextureUsage`.
typedef uint64_t bc_texture_usage;

// The values of `WGPUTextureDimension`.
typedef uint32_t bc_texture_dimension;

// Laid out as `WGPUTextureDescriptor`.
typedef struct bc_texture_descriptor {
  const struct bc_chained_struct *next_in_chain;
  struct bc_string_view label;
  bc_texture_usage usage;
  bc_texture_dimension dimension;
  struct bc_extent_3d size;
  bc_texture_format format;
  uint32_t mip_level_count;
  uint32_t sample_count;
  size_t view_format_count;
  // Array: `view_formats[view_format_count]`
  const bc_texture_format *view_formats;
} bc_texture_descriptor;

// The values of `WGPUTextureAspect`.
typedef uint32_t bc_texture_aspect;

// Laid out as `WGPUTextureViewDescriptor`.
typedef struct bc_texture_view_descriptor {
  const struct bc_chained_struct *next_in_chain;
  struct bc_string_view label;
  bc_texture_format format;
  bc_texture_view_dimension dimension;
  uint32_t base_mip_level;
  uint32_t mip_level_count;
  uint32_t base_array_layer;
  uint32_t array_layer_count;
  bc_texture_aspect aspect;
  bc_texture_usage usage;
} bc_texture_view_descriptor;

// Laid out as `WGPUBindGroupEntryExtras`.
typedef struct bc_bind_group_entry_extras {
  struct bc_chained_struct chain;
  // Array: `buffers[buffer_count]`
  const WGPUBuffer *buffers;
  size_t buffer_count;
  // Array: `samplers[sampler_count]`
  const WGPUSampler *samplers;
  size_t sampler_count;
  // Array: `texture_views[texture_view_count]`
  const WGPUTextureView *texture_views;
  size_t texture_view_count;
} bc_bind_group_entry_extras;

// Laid out as `WGPUBindGroupLayoutEntryExtras`.
typedef struct bc_bind_group_layout_entry_extras {
  struct bc_chained_struct chain;
  uint32_t count;
} bc_bind_group_layout_entry_extras;

// Laid out as `WGPUExternalTextureBindingLayout`.
typedef struct bc_external_texture_binding_layout {
  struct bc_chained_struct chain;
} bc_external_texture_binding_layout;

// The values of `WGPUPolygonMode`.
typedef uint32_t bc_polygon_mode;

// Laid out as `WGPUPrimitiveStateExtras`.
typedef struct bc_primitive_state_extras {
  struct bc_chained_struct chain;
  bc_polygon_mode polygon_mode;
  uint32_t conservative;
} bc_primitive_state_extras;

// The values of `WGPUSamplerBorderColor`.
typedef uint32_t bc_sampler_border_color;

// Laid out as `WGPUSamplerDescriptorExtras`.
typedef struct bc_sampler_descriptor_extras {
  struct bc_chained_struct chain;
  bc_sampler_border_color sampler_border_color;
} bc_sampler_descriptor_extras;

// Laid out as `WGPUShaderDefine`.
typedef struct bc_shader_define {
  struct bc_string_view name;
  struct bc_string_view value;
} bc_shader_define;

// Laid out as `WGPUShaderSourceGLSL`.
typedef struct bc_shader_source_glsl {
  struct bc_chained_struct chain;
  bc_shader_stage stage;
  struct bc_string_view code;
  uint32_t define_count;
  // Array: `defines[define_count]`
  const struct bc_shader_define *defines;
} bc_shader_source_glsl;

// Laid out as `WGPUShaderSourceSPIRV`.
typedef struct bc_shader_source_spirv {
  struct bc_chained_struct chain;
  uint32_t code_size;
  // Array: `code[code_size]`
  const uint32_t *code;
} bc_shader_source_spirv;

// Laid out as `WGPUShaderSourceWGSL`.
typedef struct bc_shader_source_wgsl {
  struct bc_chained_struct chain;
  struct bc_string_view code;
} bc_shader_source_wgsl;

// Laid out as `WGPUTextureBindingViewDimension`.
typedef struct bc_texture_binding_view_dimension {
  struct bc_chained_struct chain;
  bc_texture_view_dimension texture_binding_view_dimension;
} bc_texture_binding_view_dimension;

// The values of `WGPUComponentSwizzle`.
typedef uint32_t bc_component_swizzle;

// Laid out as `WGPUTextureComponentSwizzle`.
typedef struct bc_texture_component_swizzle {
  bc_component_swizzle r;
  bc_component_swizzle g;
  bc_component_swizzle b;
  bc_component_swizzle a;
} bc_texture_component_swizzle;

// Laid out as `WGPUTextureComponentSwizzleDescriptor`.
typedef struct bc_texture_component_swizzle_descriptor {
  struct bc_chained_struct chain;
  struct bc_texture_component_swizzle swizzle;
} bc_texture_component_swizzle_descriptor;

// `WGPUAddressMode_Undefined`.
#define BC_ADDRESS_MODE_UNDEFINED 0

// `WGPUAddressMode_ClampToEdge`.
#define BC_ADDRESS_MODE_CLAMP_TO_EDGE 1

// `WGPUAddressMode_Repeat`.
#define BC_ADDRESS_MODE_REPEAT 2

// `WGPUAddressMode_MirrorRepeat`.
#define BC_ADDRESS_MODE_MIRROR_REPEAT 3

// `WGPUNativeAddressMode_ClampToBorder`. The colour comes in a `bc_sampler_descriptor_extras`.
#define BC_ADDRESS_MODE_CLAMP_TO_BORDER 4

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

// `WGPUSType_TextureComponentSwizzleDescriptor`.
#define BC_STYPE_TEXTURE_COMPONENT_SWIZZLE_DESCRIPTOR 12

// `WGPUSType_ExternalTextureBindingLayout`.
#define BC_STYPE_EXTERNAL_TEXTURE_BINDING_LAYOUT 13

// `WGPUSType_TextureBindingViewDimension`.
#define BC_STYPE_TEXTURE_BINDING_VIEW_DIMENSION 16

// `WGPUSType_ShaderSourceGLSL`.
#define BC_STYPE_SHADER_SOURCE_GLSL 196611

// `WGPUSType_BindGroupEntryExtras`.
#define BC_STYPE_BIND_GROUP_ENTRY_EXTRAS 196613

// `WGPUSType_BindGroupLayoutEntryExtras`.
#define BC_STYPE_BIND_GROUP_LAYOUT_ENTRY_EXTRAS 196614

// `WGPUSType_PrimitiveStateExtras`.
#define BC_STYPE_PRIMITIVE_STATE_EXTRAS 196618

// `WGPUSType_SamplerDescriptorExtras`.
#define BC_STYPE_SAMPLER_DESCRIPTOR_EXTRAS 196619

// `WGPUSamplerBorderColor_Undefined`.
#define BC_SAMPLER_BORDER_COLOR_UNDEFINED 0

// `WGPUSamplerBorderColor_TransparentBlack`.
#define BC_SAMPLER_BORDER_COLOR_TRANSPARENT_BLACK 1

// `WGPUSamplerBorderColor_OpaqueBlack`.
#define BC_SAMPLER_BORDER_COLOR_OPAQUE_BLACK 2

// `WGPUSamplerBorderColor_OpaqueWhite`.
#define BC_SAMPLER_BORDER_COLOR_OPAQUE_WHITE 3

// `WGPUSamplerBorderColor_Zero`.
#define BC_SAMPLER_BORDER_COLOR_ZERO 4

// `WGPUPolygonMode_Fill`.
#define BC_POLYGON_MODE_FILL 0

// `WGPUPolygonMode_Line`.
#define BC_POLYGON_MODE_LINE 1

// `WGPUPolygonMode_Point`.
#define BC_POLYGON_MODE_POINT 2

// `WGPUComponentSwizzle_Undefined`.
#define BC_COMPONENT_SWIZZLE_UNDEFINED 0

// `WGPUComponentSwizzle_Zero`.
#define BC_COMPONENT_SWIZZLE_ZERO 1

// `WGPUComponentSwizzle_One`.
#define BC_COMPONENT_SWIZZLE_ONE 2

// `WGPUComponentSwizzle_R`.
#define BC_COMPONENT_SWIZZLE_R 3

// `WGPUComponentSwizzle_G`.
#define BC_COMPONENT_SWIZZLE_G 4

// `WGPUComponentSwizzle_B`.
#define BC_COMPONENT_SWIZZLE_B 5

// `WGPUComponentSwizzle_A`.
#define BC_COMPONENT_SWIZZLE_A 6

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

#ifdef __cplusplus
} // extern "C"
#endif

#endif // BINDCACHE_H
