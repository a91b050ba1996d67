// bindcache for C++11: ownership, and a type for each handle. SPDX-License-Identifier: MIT OR Apache-2.0
//
// `cache.NAME(...)` is `bc_NAME(cache, ...)`; bindcache.h documents each call, and its structs and
// constants are used as they are. Errors are as in C, so exceptions and RTTI may be off: a call
// gives a bc_status, or something that is false if it failed, and last_error() says why.
#ifndef BINDCACHE_HPP
#define BINDCACHE_HPP

#include <initializer_list>
#include <memory>
#include <type_traits>
#include <utility>

#include "bindcache.h"

// The request_* calls take the descriptors of the stable webgpu.h, or of an older one that is included
// before this file. That one's generation is told by bindcache_webgpu.h.
#if defined(WEBGPU_H_) && !defined(WGPU_INSTANCE_LIMITS_INIT)
#include "bindcache_webgpu.h"
#endif

// What bindcache_webgpu.h declares, so that this header needs no webgpu.h.
#ifndef BINDCACHE_WEBGPU_H
extern "C" {
WGPUBindGroup bc_request_bind_group(bc_cache *cache, const struct WGPUBindGroupDescriptor *descriptor);
WGPUBindGroupLayout bc_request_bind_group_layout(bc_cache *cache, const struct WGPUBindGroupLayoutDescriptor *descriptor);
WGPUPipelineLayout bc_request_pipeline_layout(bc_cache *cache, const struct WGPUPipelineLayoutDescriptor *descriptor);
WGPUShaderModule bc_request_shader_module(bc_cache *cache, const struct WGPUShaderModuleDescriptor *descriptor);
WGPUSampler bc_request_sampler(bc_cache *cache, const struct WGPUSamplerDescriptor *descriptor);
WGPURenderPipeline bc_request_render_pipeline(bc_cache *cache, const struct WGPURenderPipelineDescriptor *descriptor);
WGPUComputePipeline bc_request_compute_pipeline(bc_cache *cache, const struct WGPUComputePipelineDescriptor *descriptor);
bc_status bc_check_generation(const bc_cache *cache, bc_generation generation);
}
#endif

namespace bindcache {

// A handle of one kind. It owns nothing, and has the bytes of the C handle.
template <class Kind> struct Handle {
    uint64_t value;

    constexpr Handle() : value(0) {}
    constexpr explicit Handle(uint64_t raw) : value(raw) {}
    constexpr explicit operator bool() const { return value != 0; }
    friend constexpr bool operator==(Handle a, Handle b) { return a.value == b.value; }
    friend constexpr bool operator!=(Handle a, Handle b) { return a.value != b.value; }
    friend constexpr bool operator<(Handle a, Handle b) { return a.value < b.value; }
};

using Resource = Handle<struct ResourceKind>;
using Layout = Handle<struct LayoutKind>;
using Binding = Handle<struct BindingKind>;
using Kept = Handle<struct KeptKind>;
using BufferPool = Handle<struct BufferPoolKind>;
using TextureTable = Handle<struct TextureTableKind>;
using Pass = Handle<struct PassKind>;
using Program = Handle<struct ProgramKind>;
using Pipeline = Handle<struct PipelineKind>;
using Name = Handle<struct NameKind>;
using Bundle = Handle<struct BundleKind>;

// Releases a handle when it goes out of scope. It may outlive its Cache, and then does nothing.
template <class H> class Owned {
  public:
    Owned() = default;
    Owned(Owned &&other) noexcept : cache_(std::move(other.cache_)), handle_(other.detach()) {}
    Owned &operator=(Owned other) noexcept {
        cache_.swap(other.cache_);
        std::swap(handle_, other.handle_);
        return *this;
    }
    ~Owned() { reset(); }

    H get() const { return handle_; }
    explicit operator bool() const { return handle_.value != 0; }
    operator H() const & { return handle_; }
    // The handle would be released at the end of the statement. Keep the Owned, or detach().
    operator H() const && = delete;

    // Gives up ownership: the handle lasts until Cache::release, or the cache's end.
    H detach() noexcept {
        const H handle = handle_;
        handle_ = H();
        return handle;
    }

    // Releases the handle now.
    void reset() noexcept {
        if (const H handle = detach())
            if (const std::shared_ptr<bc_cache> cache = cache_.lock()) bc_release(cache.get(), handle.value);
    }

  private:
    friend class Cache;
    Owned(const std::shared_ptr<bc_cache> &cache, uint64_t raw) : cache_(cache), handle_(raw) {}

    std::weak_ptr<bc_cache> cache_;
    H handle_;
};

// An argument that may be a handle of any kind.
struct AnyHandle {
    uint64_t value;

    template <class Kind> AnyHandle(Handle<Kind> handle) : value(handle.value) {}
    template <class H> AnyHandle(const Owned<H> &owned) : value(owned.get().value) {}
};

// An argument that is an array: {a, b}, a C array, a vector or the like, or Span<T>(pointer, count).
template <class T> class Span {
  public:
    Span() : data_(nullptr), size_(0) {}
    explicit Span(T *data, size_t size) : data_(data), size_(size) {}
    template <size_t N> Span(T (&array)[N]) : Span(array, N) {}
    template <class U = T, class = typename std::enable_if<std::is_const<U>::value>::type>
    Span(const std::initializer_list<typename std::remove_const<T>::type> &list) : Span(list.begin(), list.size()) {}
    template <class C, class = typename std::enable_if<std::is_convertible<decltype(std::declval<C &>().data()), T *>::value>::type>
    Span(C &&container) : Span(container.data(), container.size()) {}

    T *data() const { return data_; }
    size_t size() const { return size_; }

  private:
    T *data_;
    size_t size_;
};

// One of bindcache's structs that begin with `size`: zeroed, with that field set.
template <class T> T sized() {
    T value = T();
    value.size = sizeof value;
    return value;
}

inline uint32_t version() { return bc_version(); }
inline bc_status last_status() { return bc_last_status(); }
inline const char *last_error() { return bc_last_error(); }
inline const char *reflect(const char *wgsl, size_t length = BC_STRLEN, const char *label = nullptr) { return bc_reflect(wgsl, length, label); }
inline const char *get_texture_batch_wgsl(uint32_t capacity, uint32_t group) { return bc_get_texture_batch_wgsl(capacity, group); }

// Owns a bc_cache. It is false if it could not be made or was moved from, and then every call fails.
class Cache {
  public:
    Cache() = default;
    Cache(Cache &&) = default;
    Cache &operator=(Cache &&) = default;

    static Cache create(const bc_config *config = nullptr) { return Cache(bc_create(config)); }
    static Cache attach(WGPUDevice device, const bc_config *config = nullptr) { return attach(device, nullptr, nullptr, config); }
    static Cache attach(WGPUDevice device, bc_proc_loader loader, void *userdata, const bc_config *config = nullptr) {
        return Cache(bc_attach(device, loader, userdata, config));
    }

    bc_cache *get() const { return cache_.get(); }
    explicit operator bool() const { return get() != nullptr; }
    bc_status end_frame() { return bc_end_frame(get()); }
    bc_status trim() { return bc_trim(get()); }

    // Resources and layouts

    Owned<Resource> register_buffer(WGPUBuffer buffer) { return {cache_, bc_register_buffer(get(), buffer)}; }
    Owned<Resource> register_texture_view(WGPUTextureView view) { return {cache_, bc_register_texture_view(get(), view)}; }
    Owned<Resource> register_sampler(WGPUSampler sampler) { return {cache_, bc_register_sampler(get(), sampler)}; }
    Resource buffer_range(Resource buffer, uint64_t offset, uint64_t size) { return Resource(bc_buffer_range(get(), buffer.value, offset, size)); }
    Owned<Layout> import_layout(WGPUBindGroupLayout layout, Span<const uint32_t> bindings) {
        return {cache_, bc_import_layout(get(), layout, bindings.data(), bindings.size())};
    }
    Owned<Layout> create_layout(const bc_bind_group_layout_descriptor &descriptor) { return {cache_, bc_create_layout(get(), &descriptor)}; }
    bc_status replace_buffer(Resource resource, WGPUBuffer buffer) { return bc_replace_buffer(get(), resource.value, buffer); }
    bc_status replace_texture_view(Resource resource, WGPUTextureView view) { return bc_replace_texture_view(get(), resource.value, view); }
    bc_status replace_sampler(Resource resource, WGPUSampler sampler) { return bc_replace_sampler(get(), resource.value, sampler); }
    bc_status resource_suspend(Resource resource) { return bc_resource_suspend(get(), resource.value); }
    template <class Kind> bc_status release(Handle<Kind> handle) { return bc_release(get(), handle.value); }
    bc_status set_label(AnyHandle handle, const char *label) { return bc_set_label(get(), handle.value, label); }
    Owned<Kept> keep(void *object) { return {cache_, bc_keep(get(), object)}; }
    void *resource_object(Resource resource) { return bc_resource_object(get(), resource.value); }
    WGPUBindGroupLayout layout_object(Layout layout) { return bc_layout_object(get(), layout.value); }
    bc_status resource_slice(Resource resource, bc_buffer_slice &slice) { return bc_resource_slice(get(), resource.value, output(slice)); }
    bc_status resource_last_used(Resource resource, uint64_t &frame) const { return bc_resource_last_used(get(), resource.value, &frame); }
    bc_status list_idle_resources(uint32_t frames, Span<Resource> resources, size_t &count) const {
        return bc_list_idle_resources(get(), frames, reinterpret_cast<bc_resource *>(resources.data()), resources.size(), &count);
    }

    // Bind groups

    WGPUBindGroup get_bind_group(Layout layout, Span<const Resource> resources) {
        return bc_get_bind_group(get(), layout.value, raw(resources.data()), resources.size());
    }
    bc_status get_bind_groups(Layout layout, const Resource *resources, size_t per_group, size_t groups, WGPUBindGroup *out) {
        return bc_get_bind_groups(get(), layout.value, raw(resources), per_group, groups, out);
    }
    Layout get_prefix(Layout layout, Span<const Resource> leading) { return Layout(bc_get_prefix(get(), layout.value, raw(leading.data()), leading.size())); }
    Owned<Binding> create_binding(Layout layout, Span<const Resource> resources) {
        return {cache_, bc_create_binding(get(), layout.value, raw(resources.data()), resources.size())};
    }
    WGPUBindGroup binding_group(Binding binding) { return bc_binding_group(get(), binding.value); }
    bc_status binding_groups(Span<const Binding> bindings, WGPUBindGroup *out) { return bc_binding_groups(get(), raw(bindings.data()), bindings.size(), out); }
    bc_status binding_set(Binding binding, uint32_t slot, Resource resource) { return bc_binding_set(get(), binding.value, slot, resource.value); }
    bc_status dirty_bindings() { return bc_dirty_bindings(get()); }

    // Objects by descriptor

    WGPUBindGroup get_described_bind_group(const bc_bind_group_descriptor &descriptor) { return bc_get_described_bind_group(get(), &descriptor); }
    WGPUBindGroupLayout get_bind_group_layout(const bc_bind_group_layout_descriptor &descriptor) { return bc_get_bind_group_layout(get(), &descriptor); }
    WGPUPipelineLayout get_pipeline_layout(const bc_pipeline_layout_descriptor &descriptor) { return bc_get_pipeline_layout(get(), &descriptor); }
    WGPUShaderModule get_shader_module(const bc_shader_module_descriptor &descriptor) { return bc_get_shader_module(get(), &descriptor); }
    WGPUSampler get_sampler(const bc_sampler_descriptor &descriptor) { return bc_get_sampler(get(), &descriptor); }
    WGPURenderPipeline get_render_pipeline(const bc_render_pipeline_descriptor &descriptor) { return bc_get_render_pipeline(get(), &descriptor); }
    WGPUComputePipeline get_compute_pipeline(const bc_compute_pipeline_descriptor &descriptor) { return bc_get_compute_pipeline(get(), &descriptor); }
    WGPUBindGroupLayout get_pipeline_group_layout(void *pipeline, uint32_t group) { return bc_get_pipeline_group_layout(get(), pipeline, group); }
    bc_status forget(void *object) { return bc_forget(get(), object); }
    bc_status forget_now(void *object) { return bc_forget_now(get(), object); }

    // The same with the descriptors of webgpu.h

    WGPUBindGroup request_bind_group(const WGPUBindGroupDescriptor &descriptor) { return bc_request_bind_group(get(), &descriptor); }
    WGPUBindGroupLayout request_bind_group_layout(const WGPUBindGroupLayoutDescriptor &descriptor) { return request(bc_request_bind_group_layout, descriptor); }
    WGPUPipelineLayout request_pipeline_layout(const WGPUPipelineLayoutDescriptor &descriptor) { return request(bc_request_pipeline_layout, descriptor); }
    WGPUShaderModule request_shader_module(const WGPUShaderModuleDescriptor &descriptor) { return request(bc_request_shader_module, descriptor); }
    WGPUSampler request_sampler(const WGPUSamplerDescriptor &descriptor) { return request(bc_request_sampler, descriptor); }
    WGPURenderPipeline request_render_pipeline(const WGPURenderPipelineDescriptor &descriptor) { return request(bc_request_render_pipeline, descriptor); }
    WGPUComputePipeline request_compute_pipeline(const WGPUComputePipelineDescriptor &descriptor) { return request(bc_request_compute_pipeline, descriptor); }

    // The device

    bc_status get_device_info(bc_device_info &info) const { return bc_get_device_info(get(), output(info)); }
    const char *get_adapter_name() const { return bc_get_adapter_name(get()); }
    Owned<Resource> create_buffer(const bc_buffer_descriptor &descriptor) { return {cache_, bc_create_buffer(get(), &descriptor)}; }
    Owned<Resource> create_texture(const bc_texture_descriptor &descriptor) { return {cache_, bc_create_texture(get(), &descriptor)}; }
    Owned<Resource> create_texture_view(Resource view, const bc_texture_view_descriptor &descriptor) {
        return {cache_, bc_create_texture_view(get(), view.value, &descriptor)};
    }
    Owned<Resource> create_sampler(const bc_sampler_descriptor &descriptor) { return {cache_, bc_create_sampler(get(), &descriptor)}; }
    bc_status write_buffer(Resource buffer, uint64_t offset, const void *data, size_t size) { return bc_write_buffer(get(), buffer.value, offset, data, size); }
    bc_status write_texture(Resource view, uint32_t row_pitch, const void *data, size_t size) { return bc_write_texture(get(), view.value, row_pitch, data, size); }
    bc_status write_texture_region(Resource view, const bc_texture_region &region, uint32_t row_pitch, const void *data, size_t size) {
        return bc_write_texture_region(get(), view.value, &region, row_pitch, data, size);
    }
    bc_status read_buffer(Resource buffer, uint64_t offset, void *out, size_t size) { return bc_read_buffer(get(), buffer.value, offset, out, size); }
    bc_status read_texture(Resource view, void *out, size_t size) { return bc_read_texture(get(), view.value, out, size); }
    bc_status upload_buffer(Resource buffer, uint64_t offset, const void *data, size_t size) { return bc_upload_buffer(get(), buffer.value, offset, data, size); }
    bc_status upload_texture(Resource view, uint32_t row_pitch, const void *data, size_t size) { return bc_upload_texture(get(), view.value, row_pitch, data, size); }
    bc_status upload_texture_region(Resource view, const bc_texture_region &region, uint32_t row_pitch, const void *data, size_t size) {
        return bc_upload_texture_region(get(), view.value, &region, row_pitch, data, size);
    }
    bc_status flush() { return bc_flush(get()); }

    // Pools, texture batches and texture tables

    Owned<BufferPool> create_buffer_pool(const bc_pool_config *config = nullptr) { return {cache_, bc_create_buffer_pool(get(), config)}; }
    Owned<Resource> buffer_pool_allocate(BufferPool pool, const void *data, size_t size) { return {cache_, bc_buffer_pool_allocate(get(), pool.value, data, size)}; }
    Resource buffer_pool_buffer(BufferPool pool) { return Resource(bc_buffer_pool_buffer(get(), pool.value)); }
    bc_status buffer_pool_stats(BufferPool pool, bc_pool_stats &stats) const { return bc_buffer_pool_stats(get(), pool.value, output(stats)); }
    Owned<Layout> create_texture_batch_layout(uint32_t capacity) { return {cache_, bc_create_texture_batch_layout(get(), capacity)}; }
    WGPUBindGroup get_texture_batch(Layout layout, const Resource *pairs, size_t count) { return bc_get_texture_batch(get(), layout.value, raw(pairs), count); }
    Owned<TextureTable> create_texture_table(const bc_table_config *config = nullptr) { return {cache_, bc_create_texture_table(get(), config)}; }
    bc_status texture_table_add(TextureTable table, Resource view, uint32_t &index) { return bc_texture_table_add(get(), table.value, view.value, &index); }
    bc_status texture_table_set(TextureTable table, uint32_t index, Resource view) { return bc_texture_table_set(get(), table.value, index, view.value); }
    bc_status texture_table_remove(TextureTable table, uint32_t index) { return bc_texture_table_remove(get(), table.value, index); }
    WGPUBindGroup texture_table_group(TextureTable table, uint32_t *capacity = nullptr, WGPUBindGroupLayout *layout = nullptr) {
        return bc_texture_table_group(get(), table.value, capacity, layout);
    }
    bc_status texture_table_stats(TextureTable table, bc_table_stats &stats) const { return bc_texture_table_stats(get(), table.value, output(stats)); }

    // Passes

    Owned<Pass> begin_render_pass(const bc_render_targets &targets) { return {cache_, bc_begin_render_pass(get(), &targets)}; }
    Owned<Pass> begin_compute_pass() { return {cache_, bc_begin_compute_pass(get())}; }
    Owned<Pass> wrap_render_pass(WGPURenderPassEncoder encoder) { return {cache_, bc_wrap_render_pass(get(), encoder)}; }
    Owned<Pass> wrap_compute_pass(WGPUComputePassEncoder encoder) { return {cache_, bc_wrap_compute_pass(get(), encoder)}; }
    Owned<Pass> wrap_bundle_encoder(WGPURenderBundleEncoder encoder) { return {cache_, bc_wrap_bundle_encoder(get(), encoder)}; }
    bc_status pass_invalidate(Pass pass) { return bc_pass_invalidate(get(), pass.value); }
    bc_status pass_set_pipeline(Pass pass, WGPURenderPipeline pipeline) { return bc_pass_set_pipeline(get(), pass.value, pipeline); }
    bc_status pass_set_pipeline(Pass pass, WGPUComputePipeline pipeline) { return bc_pass_set_pipeline(get(), pass.value, pipeline); }
    bc_status pass_set_bind_group(Pass pass, uint32_t index, WGPUBindGroup group, Span<const uint32_t> offsets = Span<const uint32_t>()) {
        return bc_pass_set_bind_group(get(), pass.value, index, group, offsets.data(), offsets.size());
    }
    bc_status pass_set_vertex_buffer(Pass pass, uint32_t slot, Resource buffer) { return bc_pass_set_vertex_buffer(get(), pass.value, slot, buffer.value); }
    bc_status pass_set_index_buffer(Pass pass, Resource buffer, bc_index_format format) { return bc_pass_set_index_buffer(get(), pass.value, buffer.value, format); }
    bc_status pass_set_viewport(Pass pass, float x, float y, float width, float height) { return bc_pass_set_viewport(get(), pass.value, x, y, width, height); }
    bc_status pass_set_scissor(Pass pass, uint32_t x, uint32_t y, uint32_t width, uint32_t height) { return bc_pass_set_scissor(get(), pass.value, x, y, width, height); }
    bc_status pass_draw(Pass pass, uint32_t vertex_count, uint32_t instance_count = 1, uint32_t first_vertex = 0, uint32_t first_instance = 0) {
        return bc_pass_draw(get(), pass.value, vertex_count, instance_count, first_vertex, first_instance);
    }
    bc_status pass_draw_indexed(Pass pass, uint32_t index_count, uint32_t instance_count = 1, uint32_t first_index = 0, int32_t base_vertex = 0,
                                uint32_t first_instance = 0) {
        return bc_pass_draw_indexed(get(), pass.value, index_count, instance_count, first_index, base_vertex, first_instance);
    }
    bc_status pass_dispatch(Pass pass, uint32_t x, uint32_t y = 1, uint32_t z = 1) { return bc_pass_dispatch(get(), pass.value, x, y, z); }
    bc_status pass_draw_list(Pass pass, Span<const bc_draw> draws) { return bc_pass_draw_list(get(), pass.value, draws.data(), draws.size()); }
    // Submitting ends the handle, so write `pass_submit(pass.detach())`.
    bc_status pass_submit(Pass pass) { return bc_pass_submit(get(), pass.value); }
    bc_status pass_submit(const Owned<Pass> &) = delete;

    // Programs and names

    Owned<Program> create_program(const char *wgsl, size_t length = BC_STRLEN, const char *label = nullptr) { return {cache_, bc_create_program(get(), wgsl, length, label)}; }
    Owned<Program> create_program_from_file(const char *path) { return {cache_, bc_create_program_from_file(get(), path)}; }
    bc_status program_reload(Program program, const char *wgsl, size_t length = BC_STRLEN) { return bc_program_reload(get(), program.value, wgsl, length); }
    bc_status program_refresh(Program program, uint32_t *reloaded = nullptr) { return bc_program_refresh(get(), program.value, reloaded); }
    bc_status program_alias(Program program, const char *name, const char *alias) { return bc_program_alias(get(), program.value, name, alias); }
    bc_status program_override(Program program, const char *name, bc_override flags) { return bc_program_override(get(), program.value, name, flags); }
    bc_status program_group_index(Program program, const char *name, uint32_t &index) { return bc_program_group_index(get(), program.value, name, &index); }
    Layout program_group_layout(Program program, const char *name) { return Layout(bc_program_group_layout(get(), program.value, name)); }
    WGPUShaderModule program_module(Program program) { return bc_program_module(get(), program.value); }
    WGPUPipelineLayout program_pipeline_layout(Program program) { return bc_program_pipeline_layout(get(), program.value); }
    bc_status program_group_index(Pipeline pipeline, const char *name, uint32_t &index) { return program_group_index(Program(pipeline.value), name, index); }
    Layout program_group_layout(Pipeline pipeline, const char *name) { return program_group_layout(Program(pipeline.value), name); }
    WGPUPipelineLayout program_pipeline_layout(Pipeline pipeline) { return program_pipeline_layout(Program(pipeline.value)); }
    bc_status program_member(Program program, const char *path, bc_member_info &member) { return bc_program_member(get(), program.value, path, output(member)); }
    const char *program_json(Program program) { return bc_program_json(get(), program.value); }
    Owned<Pipeline> create_program_render_pipeline(Program program, const bc_render_pipeline_descriptor &descriptor) {
        return {cache_, bc_create_program_render_pipeline(get(), program.value, &descriptor)};
    }
    Owned<Pipeline> create_split_render_pipeline(Program vertex, Program fragment, const bc_render_pipeline_descriptor &descriptor) {
        return {cache_, bc_create_split_render_pipeline(get(), vertex.value, fragment.value, &descriptor)};
    }
    Owned<Pipeline> create_program_compute_pipeline(Program program, const bc_compute_pipeline_descriptor &descriptor) {
        return {cache_, bc_create_program_compute_pipeline(get(), program.value, &descriptor)};
    }
    void *pipeline_object(Pipeline pipeline) { return bc_pipeline_object(get(), pipeline.value); }
    Name get_name(Program program, const char *name, bc_reuse reuse) { return Name(bc_get_name(get(), program.value, name, reuse)); }
    bc_status provide_bytes(Name name, uint64_t instance, const void *data, size_t size) { return bc_provide_bytes(get(), name.value, instance, data, size); }
    bc_status provide_bytes_list(Name name, Span<const uint64_t> instances, const void *data, size_t size) {
        return bc_provide_bytes_list(get(), name.value, instances.data(), instances.size(), data, size);
    }
    bc_status provide_resource(Name name, uint64_t instance, Resource resource) { return bc_provide_resource(get(), name.value, instance, resource.value); }
    bc_status provide_resource(Name name, uint64_t instance, TextureTable table) { return bc_provide_resource(get(), name.value, instance, table.value); }
    bc_status provide_group(Name name, uint64_t instance, WGPUBindGroup group) { return bc_provide_group(get(), name.value, instance, group); }
    bc_status remove_instances(bc_reuse reuse, Span<const uint64_t> instances) { return bc_remove_instances(get(), reuse, instances.data(), instances.size()); }
    bc_status pass_bind(Pass pass, Program program, uint64_t camera, uint64_t material, uint64_t object) {
        return bc_pass_bind(get(), pass.value, program.value, camera, material, object);
    }
    bc_status pass_bind(Pass pass, Pipeline pipeline, uint64_t camera, uint64_t material, uint64_t object) {
        return pass_bind(pass, Program(pipeline.value), camera, material, object);
    }
    bc_status pass_draw_objects(Pass pass, Program program, uint64_t camera, const uint64_t *materials, Span<const uint64_t> objects, Span<const bc_draw> draws) {
        return bc_pass_draw_objects(get(), pass.value, program.value, camera, materials, objects.data(), objects.size(), draws.data(), draws.size());
    }
    bc_status pass_draw_objects(Pass pass, Pipeline pipeline, uint64_t camera, const uint64_t *materials, Span<const uint64_t> objects, Span<const bc_draw> draws) {
        return pass_draw_objects(pass, Program(pipeline.value), camera, materials, objects, draws);
    }

    // Bundles

    Owned<Bundle> create_bundle(const bc_bundle_config &config) { return {cache_, bc_create_bundle(get(), &config)}; }
    bc_status bundle_set_rows(Bundle bundle, uint32_t first_row, Span<const bc_bundle_row> rows) {
        return bc_bundle_set_rows(get(), bundle.value, first_row, rows.data(), rows.size());
    }
    bc_status bundle_show(Bundle bundle, Span<const uint32_t> numbers, bool shown) { return bc_bundle_show(get(), bundle.value, numbers.data(), numbers.size(), shown); }
    bc_status bundle_truncate(Bundle bundle, uint32_t first_row) { return bc_bundle_truncate(get(), bundle.value, first_row); }
    bc_status pass_execute_bundle(Pass pass, Bundle bundle) { return bc_pass_execute_bundle(get(), pass.value, bundle.value); }

    // Counters and diagnostics

    bc_status stats(bc_cache_stats &stats) const { return bc_stats(get(), output(stats)); }
    bc_status object_stats(bc_object_kind kind, bc_object_counters &counters) const { return bc_object_stats(get(), kind, output(counters)); }
    bc_status explain_misses(bool enabled) { return bc_explain_misses(get(), enabled); }
    const char *get_misses() const { return bc_get_misses(get()); }
    const char *get_advice() const { return bc_get_advice(get()); }
    const char *get_holders(AnyHandle handle) const { return bc_get_holders(get(), handle.value); }
    const char *get_object_holders(void *object) const { return bc_get_object_holders(get(), object); }
    const char *dump_json() const { return bc_dump_json(get()); }

  private:
    explicit Cache(bc_cache *cache) : cache_(cache, bc_destroy) {}

    template <class Kind> static const uint64_t *raw(const Handle<Kind> *handles) {
        static_assert(sizeof(Handle<Kind>) == sizeof(uint64_t), "an array of handles is passed as it is");
        return reinterpret_cast<const uint64_t *>(handles);
    }

    template <class T> static T *output(T &value) { return &(value = sized<T>()); }

    // A library of another generation would misread the descriptor.
    template <class Object, class Descriptor> Object request(Object (*call)(bc_cache *, const Descriptor *), const Descriptor &descriptor) {
#ifdef BC_WEBGPU_GENERATION
        const bc_generation generation = BC_WEBGPU_GENERATION;
#else
        const bc_generation generation = BC_GENERATION_STABLE;
#endif
        return bc_check_generation(get(), generation) == BC_OK ? call(get(), &descriptor) : nullptr;
    }

    // Shared only so that an Owned can tell whether the cache is still there.
    std::shared_ptr<bc_cache> cache_;
};

} // namespace bindcache

#endif // BINDCACHE_HPP
