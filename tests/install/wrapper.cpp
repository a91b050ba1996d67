// Tests of bindcache.hpp, built without exceptions.

#include <bindcache.hpp>

#include <array>
#include <vector>

#include "native.h"

using namespace bindcache;

// Asserts that `use` compiles when `x` is a Right, and does not when it is a Wrong.
#define ONLY_WITH(name, Right, Wrong, use)                                         \
    template <class T> auto name(T &x, Cache &cache) -> decltype(use, void(cache), std::true_type()); \
    std::false_type name(...);                                                     \
    static_assert(decltype(name(std::declval<Right &>(), std::declval<Cache &>()))::value, #use); \
    static_assert(!decltype(name(std::declval<Wrong &>(), std::declval<Cache &>()))::value, #use)

ONLY_WITH(a_resource_is_no_layout, Layout, Resource, cache.get_bind_group(x, {Resource()}));
ONLY_WITH(a_layout_is_no_resource, Resource, Layout, cache.get_bind_group(Layout(), {x}));
ONLY_WITH(an_integer_is_no_handle, Binding, uint64_t, cache.binding_group(x));
ONLY_WITH(owners_keep_their_kind, Owned<Binding>, Owned<Pass>, cache.binding_group(x));
ONLY_WITH(arrays_keep_their_kind, std::vector<Resource>, std::vector<Layout>, cache.get_prefix(Layout(), x));
ONLY_WITH(kinds_are_not_compared, Program, Pipeline, x == Program());
ONLY_WITH(an_owner_is_not_released_twice, Resource, Owned<Resource>, cache.release(x));
ONLY_WITH(an_owner_is_not_submitted, Pass, Owned<Pass>, cache.pass_submit(x));
ONLY_WITH(a_temporary_owner_lends_nothing, Layout, Owned<Layout>, cache.layout_object(std::move(x)));
static_assert(!std::is_copy_constructible<Cache>::value && !std::is_copy_assignable<Cache>::value, "move-only");
static_assert(!std::is_copy_constructible<Owned<Pass>>::value && !std::is_copy_assignable<Owned<Pass>>::value, "move-only");

static const char *const SHADER = R"(
    @group(0) @binding(0) var<uniform> color: vec4f;
    @vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
        return vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0, 1);
    }
    @fragment fn fs() -> @location(0) vec4f { return color; })";

static Owned<Resource> make_uniform(Cache &cache) {
    bc_buffer_descriptor descriptor = {};
    descriptor.usage = BC_BUFFER_USAGE_UNIFORM | BC_BUFFER_USAGE_COPY_DST;
    descriptor.size = 16;
    Owned<Resource> buffer = cache.create_buffer(descriptor);
    CHECK(buffer);
    return buffer;
}

static bool is_live(Cache &cache, Resource resource) { return cache.resource_object(resource) != nullptr; }

static void an_owner_releases_once(Cache &cache) {
    Resource first, second;
    {
        Owned<Resource> owner = make_uniform(cache);
        first = owner;
        Owned<Resource> moved = std::move(owner);
        REQUIRE(!owner && is_live(cache, first));
        moved = make_uniform(cache);
        second = moved;
        REQUIRE(!is_live(cache, first) && is_live(cache, second));
    }
    REQUIRE(!is_live(cache, second) && last_status() == BC_ERROR_RELEASED);

    const Resource detached = make_uniform(cache).detach();
    REQUIRE(is_live(cache, detached));
    CHECK_OK(cache.release(detached));
}

static void draws_by_group_and_by_name(Cache &cache) {
    auto program = cache.create_program(SHADER);
    bc_color_target_state color = {nullptr, BC_TEXTURE_FORMAT_RGBA8_UNORM, nullptr, BC_COLOR_WRITE_MASK_ALL};
    bc_fragment_state fragment = {};
    fragment.target_count = 1;
    fragment.targets = &color;
    bc_render_pipeline_descriptor descriptor = {};
    descriptor.fragment = &fragment;
    auto pipeline = cache.create_program_render_pipeline(program, descriptor);
    CHECK(pipeline);

    bc_texture_descriptor texture = {};
    texture.usage = BC_TEXTURE_USAGE_RENDER_ATTACHMENT | BC_TEXTURE_USAGE_COPY_SRC;
    texture.size = {2, 1, 1};
    texture.format = color.format;
    auto target = cache.create_texture(texture);
    auto targets = sized<bc_render_targets>();
    targets.colors[0] = target.get().value;

    const float red[] = {1, 0, 0, 1}, green[] = {0, 1, 0, 1};
    auto buffer = make_uniform(cache);
    CHECK_OK(cache.set_label(buffer, "red"));
    CHECK_OK(cache.write_buffer(buffer, 0, red, sizeof red));
    CHECK_OK(cache.provide_bytes(cache.get_name(program, "color", BC_REUSE_PER_OBJECT), 7, green, sizeof green));

    const Layout layout = cache.program_group_layout(program, "color");
    WGPUBindGroup group = cache.get_bind_group(layout, {buffer});
    const Resource array[] = {buffer};
    REQUIRE(group == cache.get_bind_group(layout, array));
    REQUIRE(group == cache.get_bind_group(layout, std::vector<Resource>(1, buffer)));
    REQUIRE(group == cache.get_bind_group(layout, Span<const Resource>(array, 1)));

    auto pass = cache.begin_render_pass(targets);
    CHECK_OK(cache.pass_bind(pass, pipeline, 0, 0, 7));
    CHECK_OK(cache.pass_draw(pass, 3));
    CHECK_OK(cache.pass_set_scissor(pass, 0, 0, 1, 1));
    CHECK_OK(cache.pass_set_bind_group(pass, 0, group, {0}));
    CHECK_OK(cache.pass_draw(pass, 3));
    CHECK_OK(cache.pass_submit(pass.detach()));

    std::array<uint8_t, 8> pixels, expected = {{255, 0, 0, 255, 0, 255, 0, 255}};
    CHECK_OK(cache.read_texture(target, pixels.data(), pixels.size()));
    REQUIRE(pixels == expected);
    CHECK_OK(cache.end_frame());

    auto config = sized<bc_bundle_config>();
    config.color_formats[0] = BC_TEXTURE_FORMAT_RGBA8_UNORM;
    const auto bundle = cache.create_bundle(config);
    auto row = sized<bc_bundle_row>(), missing = row;
    row.program = missing.program = pipeline.get().value;
    row.count = missing.count = 3;
    row.object = 7;
    CHECK_OK(cache.bundle_set_rows(bundle, 0, {row, missing, missing}));
    CHECK_OK(cache.bundle_show(bundle, {1}, false));
    CHECK_OK(cache.bundle_truncate(bundle, 2));
    pass = cache.begin_render_pass(targets);
    CHECK_OK(cache.pass_execute_bundle(pass, bundle));
    CHECK_OK(cache.pass_submit(pass.detach()));
    CHECK_OK(cache.read_texture(target, pixels.data(), pixels.size()));
    REQUIRE(pixels[0] == 0 && pixels[1] == 255);
}

static void draws_stages_from_two_programs_beside_written_texels(Cache &cache) {
    const auto vertex = cache.create_program(SHADER), fragment = cache.create_program(R"(
        struct Look { gain: f32, tint: vec3f }
        @group(1) @binding(0) var<uniform> look: Look;
        @fragment fn fs() -> @location(0) vec4f { return vec4f(look.tint, 1); })");
    bc_color_target_state color = {nullptr, BC_TEXTURE_FORMAT_RGBA8_UNORM, nullptr, BC_COLOR_WRITE_MASK_ALL};
    bc_fragment_state state = {};
    state.target_count = 1;
    state.targets = &color;
    bc_render_pipeline_descriptor descriptor = {};
    descriptor.fragment = &state;
    const auto pipeline = cache.create_split_render_pipeline(vertex, fragment, descriptor);
    CHECK(pipeline);
    uint32_t index = 0;
    CHECK_OK(cache.program_group_index(pipeline, "look", index));
    REQUIRE(index == 1 && cache.program_group_layout(pipeline, "look") && cache.program_pipeline_layout(pipeline));

    bc_member_info blue;
    CHECK_OK(cache.program_member(fragment, "look.tint.z", blue));
    float look[8] = {};
    look[blue.offset / sizeof(float)] = 1;
    CHECK_OK(cache.provide_bytes(cache.get_name(fragment, "look", BC_REUSE_GLOBAL), 0, look, sizeof look));

    bc_texture_descriptor texture = {};
    texture.usage = BC_TEXTURE_USAGE_RENDER_ATTACHMENT | BC_TEXTURE_USAGE_COPY_SRC | BC_TEXTURE_USAGE_COPY_DST;
    texture.size = {3, 1, 1};
    texture.format = color.format;
    const auto target = cache.create_texture(texture);
    auto targets = sized<bc_render_targets>();
    targets.colors[0] = target.get().value;
    auto pass = cache.begin_render_pass(targets);
    CHECK_OK(cache.pass_bind(pass, pipeline, 0, 0, 0));
    CHECK_OK(cache.pass_draw(pass, 3));
    CHECK_OK(cache.pass_submit(pass.detach()));

    std::array<uint8_t, 12> pixels, expected = {{0, 0, 255, 255, 1, 2, 3, 4, 5, 6, 7, 8}};
    auto region = sized<bc_texture_region>();
    region.x = region.width = 1;
    CHECK_OK(cache.write_texture_region(target, region, 0, &expected[4], 4));
    region.x = 2;
    CHECK_OK(cache.upload_texture_region(target, region, 0, &expected[8], 4));
    CHECK_OK(cache.read_texture(target, pixels.data(), pixels.size()));
    REQUIRE(pixels == expected);
}

static uint64_t live_groups(Cache &cache) {
    bc_cache_stats stats;
    CHECK_OK(cache.stats(stats));
    return stats.live_bind_groups;
}

static void gives_memory_back(Cache &cache) {
    const auto program = cache.create_program(SHADER);
    const Layout layout = cache.program_group_layout(program, "color");
    const auto buffer = make_uniform(cache);
    CHECK(cache.get_bind_group(layout, {buffer}));
    CHECK_OK(cache.end_frame());
    CHECK_OK(cache.trim());
    REQUIRE(live_groups(cache) == 0);

    bc_bind_group_entry entry = {};
    entry.buffer = static_cast<WGPUBuffer>(cache.resource_object(buffer));
    entry.size = 16;
    CHECK(cache.get_described_bind_group({nullptr, {}, cache.layout_object(layout), 1, &entry}));
    REQUIRE(live_groups(cache) == 1);
    CHECK_OK(cache.forget_now(entry.buffer));
    REQUIRE(live_groups(cache) == 0);

    CHECK_OK(cache.resource_suspend(buffer));
    REQUIRE(!cache.get_bind_group(layout, {buffer}) && last_status() == BC_ERROR_RELEASED);
}

static void takes_the_descriptors_of_webgpu_h(Cache &cache) {
    const WGPUSamplerDescriptor descriptor = WGPU_SAMPLER_DESCRIPTOR_INIT;
    WGPUSampler sampler = cache.request_sampler(descriptor);
    REQUIRE(sampler && sampler == cache.request_sampler(descriptor));
    bc_object_counters counters;
    CHECK_OK(cache.object_stats(BC_OBJECT_KIND_SAMPLER, counters));
    REQUIRE(counters.total_created == 1 && counters.total_hits == 1);
}

static void an_owner_may_outlive_its_cache(Cache &cache) {
    Owned<Resource> owner = make_uniform(cache);
    cache = Cache();
    REQUIRE(!cache && cache.end_frame() == BC_ERROR_INVALID_ARGUMENT);
    owner.reset();
}

static void test(Cache cache) {
    CHECK(cache);
    an_owner_releases_once(cache);
    takes_the_descriptors_of_webgpu_h(cache);
    draws_by_group_and_by_name(cache);
    draws_stages_from_two_programs_beside_written_texels(cache);
    gives_memory_back(cache);
    an_owner_may_outlive_its_cache(cache);
}

int main() {
    test(Cache::create());
    const native_gpu gpu = native_open();
    test(Cache::attach(gpu.device));
    native_close(&gpu);
    REQUIRE(!Cache::attach(nullptr) && last_status() == BC_ERROR_INVALID_ARGUMENT);
}
