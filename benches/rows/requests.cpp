// The bc_request_* calls, which take the descriptors of webgpu.h.

#include "canvas.h"
#include "contest.h"

#include <bindcache_webgpu.h>

namespace {

// The base of contenders whose input is the frame's descriptors.
struct Described {
    struct Draw {
        WGPUBindGroupDescriptor descriptor;
        WGPUBindGroupEntry entries[3];
    };
    const Scene &scene;

    explicit Described(const Scene &scene) : scene(scene) {}

    std::vector<Draw> input(const Frame &frame) const {
        std::vector<Draw> draws(frame.groups.size());
        for (size_t i = 0; i < draws.size(); i++)
            draws[i].descriptor = scene.describe(frame.groups[i], draws[i].entries);
        return draws;
    }
};

struct Requested : Described {
    using Described::Described;

    template <class Take> void run(const std::vector<Draw> &draws, const Frame &, Take take) {
        size_t i = 0;
        for (const Draw &draw : draws)
            take(i++, bc_request_bind_group(scene.cache, &draw.descriptor));
        CHECK_OK(bc_end_frame(scene.cache));
    }

    void finish(const Frame &) const { REQUIRE(scene.stats().total_created == scene.shape.groups); }
};

// A key of fixed size: the layout, and each entry's binding, object, offset and size. Unlike the
// library it takes the number of entries for granted, and neither sorts them nor looks for chains.
struct DescriptorMap : Described {
    using Described::Described;
    StandardMap<12> map;
    std::vector<WGPUBindGroup> made;

    template <class Take> void run(const std::vector<Draw> &draws, const Frame &frame, Take take) {
        size_t i = 0;
        for (const Draw &draw : draws) {
            Key<12> key;
            key[0] = uintptr_t(draw.descriptor.layout);
            for (size_t e = 0; e < 3; e++) {
                const WGPUBindGroupEntry &entry = draw.descriptor.entries[e];
                key[1 + 4 * e] = entry.binding;
                key[2 + 4 * e] = uintptr_t(entry.buffer) | uintptr_t(entry.sampler) |
                                 uintptr_t(entry.textureView);
                key[3 + 4 * e] = entry.offset;
                key[4 + 4 * e] = entry.size;
            }
            WGPUBindGroup &group = map.at(key);
            if (!group) made.push_back(group = scene.create(frame.groups[i]));
            take(i++, group);
        }
    }

    void finish(const Frame &) const {
        for (WGPUBindGroup group : made) scene.release(group);
    }
};

void bind_groups(Row &row, Order order) {
    const Workload workload(order, with_groups(10'000));
    enter<Requested>(row, BINDCACHE, workload);
    enter<DescriptorMap>(row, STANDARD_MAP, workload);
    row.measure();
    row.expect_faster(STANDARD_MAP, 1);
}

void pipeline(Row &row) {
    const Scene scene(native_device(), with_groups(Canvas::DRAWS));
    const PipelineRecipe recipe(scene);
    WGPURenderPipeline cached = bc_request_render_pipeline(scene.cache, &recipe.descriptor);
    CHECK(cached);
    Canvas(scene).frame(cached, [&](WGPURenderPassEncoder pass) {
        for (uint32_t group = 0; group < Canvas::DRAWS; group++)
            Canvas::draw(pass, group, scene.get(group));
    });

    row.device = scene.device.name;
    row.add(BINDCACHE, [&] {
        constexpr int HITS = 10'000;
        const auto hit = [&] {
            CHECK(bc_request_render_pipeline(scene.cache, &recipe.descriptor) == cached);
        };
        return time_ns([&] {
                   for (int i = 0; i < HITS; i++) hit();
               }) /
               HITS;
    });
    row.add("creating it again", [&] {
        WGPURenderPipeline made[10];
        const double ns = time_ns([&] {
            for (auto &pipeline : made)
                pipeline = wgpuDeviceCreateRenderPipeline(gpu().device, &recipe.descriptor);
        });
        for (auto pipeline : made) wgpuRenderPipelineRelease(pipeline);
        return ns / std::size(made);
    });
    row.measure();
    row.expect_faster("creating it again", 500);
}

const Rows rows([] {
    for (Order order : {Order::STEADY, Order::SHUFFLED}) {
        add_row(std::string("bc_request_bind_group, 10,000 ") + name_of(order), "ns a lookup",
                [=](Row &row) { bind_groups(row, order); });
    }
    add_row("bc_request_render_pipeline", "ns a pipeline", pipeline);
});

} // namespace
