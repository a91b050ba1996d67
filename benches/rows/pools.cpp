// Adding small meshes: to a buffer pool, and as a buffer each.

#include <array>

#include "device.h"
#include "row.h"

namespace {

// The 24 vertices of a cube, at 16 bytes each.
using Mesh = std::array<uint32_t, 96>;

Mesh mesh_of(size_t index) {
    Mesh mesh;
    mesh.fill(uint32_t(index) + 1);
    return mesh;
}

// The time ends with the submission. What the device then does is not the caller's time.
template <class Work> double ns_a_mesh(size_t count, Work &&work) {
    const double ns = time_ns([&] {
        work();
        wgpuQueueSubmit(gpu().queue, 0, nullptr);
    });
    wgpuDevicePoll(gpu().device, true, nullptr);
    return ns / count;
}

// A new pool with the default capacity, which 100,000 meshes outgrow. Making it is timed too.
double add_to_pool(size_t count) {
    bc_cache *cache = bc_attach(gpu().device, nullptr, nullptr, nullptr);
    CHECK(cache);
    std::vector<bc_resource> meshes(count);
    const double ns = ns_a_mesh(count, [&] {
        bc_pool_config config = {};
        config.size = sizeof config;
        config.usage = BC_BUFFER_USAGE_VERTEX;
        const bc_buffer_pool pool = bc_create_buffer_pool(cache, &config);
        for (size_t i = 0; i < count; i++)
            CHECK(meshes[i] = bc_buffer_pool_allocate(cache, pool, mesh_of(i).data(), sizeof(Mesh)));
        CHECK_OK(bc_flush(cache));
    });
    for (size_t i : {size_t(0), count / 2, count - 1}) {
        Mesh found;
        CHECK_OK(bc_read_buffer(cache, meshes[i], 0, found.data(), sizeof found));
        REQUIRE(found == mesh_of(i));
    }
    bc_destroy(cache);
    return ns;
}

double add_buffers(size_t count) {
    std::vector<WGPUBuffer> meshes(count);
    const double ns = ns_a_mesh(count, [&] {
        for (size_t i = 0; i < count; i++)
            meshes[i] =
                native_buffer(&gpu(), WGPUBufferUsage_Vertex, sizeof(Mesh), mesh_of(i).data());
    });
    for (WGPUBuffer buffer : meshes) wgpuBufferRelease(buffer);
    return ns;
}

void add_meshes(Row &row) {
    constexpr const char *MANY = "bindcache, 100,000 meshes", *PLAIN = "a buffer each";
    row.device = native_device().name;
    row.add(BINDCACHE, [] { return add_to_pool(10'000); });
    row.add(MANY, [] { return add_to_pool(100'000); });
    row.add(PLAIN, [] { return add_buffers(10'000); });
    row.measure(11, 3);
    row.expect_faster(PLAIN, 5);
    row.expect("the time a mesh at 100,000, over that at 10,000",
               row.median(MANY) / row.median(BINDCACHE), Target::AT_MOST, 2);
}

const Rows rows([] { add_row("add 10,000 meshes of 384 bytes", "ns a mesh", add_meshes); });

} // namespace
