// A whole frame on wgpu-native: getting the groups, encoding the draws, and cleaning up.

#include "canvas.h"
#include "row.h"
#include "workload.h"

namespace {

void whole_frame(Row &row) {
    const Workload workload(Order::STEADY, with_groups(Canvas::DRAWS));
    const Scene &scene = workload.scene;
    const std::vector<uint32_t> &order = workload.frames[0].groups;
    const auto keys = keys_of<3>(scene, order);
    const Canvas canvas(scene);
    const PipelineRecipe recipe(scene);
    WGPURenderPipeline pipeline = wgpuDeviceCreateRenderPipeline(gpu().device, &recipe.descriptor);

    // The array holds the cache's own groups, so that where the driver put them favours neither.
    for (uint32_t group : workload.creation.groups) scene.get(group);
    std::vector<WGPUBindGroup> held, made(order.size());
    for (uint32_t group : order) {
        held.push_back(scene.get(group));
        wgpuBindGroupAddRef(held.back());
    }

    row.device = scene.device.name;
    // The second of two frames counts: the first pays for the heap that the last contender left.
    const auto add = [&](const char *contender, auto frame) {
        row.add(contender, [frame] { return frame(), frame(); });
    };
    add(BINDCACHE, [&] {
        const double ns = canvas.frame(pipeline, [&](WGPURenderPassEncoder pass) {
            for (size_t i = 0; i < order.size(); i++)
                Canvas::draw(pass, order[i],
                             bc_get_bind_group(scene.cache, keys[i][0], &keys[i][1], 3));
        });
        return (ns + time_ns([&] { CHECK_OK(bc_end_frame(scene.cache)); })) / 1e6;
    });
    add("no cache", [&] {
        const double ns = canvas.frame(pipeline, [&](WGPURenderPassEncoder pass) {
            for (size_t i = 0; i < order.size(); i++)
                Canvas::draw(pass, order[i], made[i] = scene.create(order[i]));
        });
        // Released last, so that freeing them is timed here and not hidden in the wait for the
        // device.
        return (ns + time_ns([&] {
                    for (WGPUBindGroup group : made) scene.release(group);
                })) /
               1e6;
    });
    add("groups in an array", [&] {
        const double ns = canvas.frame(pipeline, [&](WGPURenderPassEncoder pass) {
            for (size_t i = 0; i < order.size(); i++) Canvas::draw(pass, order[i], held[i]);
        });
        return ns / 1e6;
    });
    row.measure(21, 8);
    row.expect_faster("no cache", 8);
    row.expect("% over groups in an array",
               100 * (row.median(BINDCACHE) / row.median("groups in an array") - 1),
               Target::AT_MOST, 5);

    for (WGPUBindGroup group : held) scene.release(group);
    wgpuRenderPipelineRelease(pipeline);
}

const Rows rows([] { add_row("a whole frame of 10,000 draws", "ms a frame", whole_frame); });

} // namespace
