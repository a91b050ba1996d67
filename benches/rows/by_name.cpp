// A frame of 10,000 objects on wgpu-native: bound by name, and with one bind group for each object.
// Those groups are made beforehand, and the camera's and the material's are set once.

#include <numeric>

#include "canvas.h"
#include "point_pipeline.h"
#include "row.h"

namespace {

constexpr const char *OWN_BUFFERS = "a group and a buffer each";
constexpr const char *ONE_BUFFER = "a group each, one buffer";
constexpr uint32_t OBJECTS = Canvas::DRAWS;

const char *const SHADER = R"(
struct Object { pixel: vec4f, color: vec4f, motion: array<vec4f, 2> }
@group(0) @binding(0) var<uniform> camera: vec4f;
@group(1) @binding(0) var<uniform> material: vec4f;
@group(2) @binding(0) var<uniform> object: Object;

@vertex fn vertex() -> @builtin(position) vec4f {
    return vec4f(object.pixel.xy * camera.xy + camera.zw, 0, 1);
}

@fragment fn fragment() -> @location(0) vec4f { return object.color * material; })";

const float CAMERA[4] = {0.02f, -0.02f, -1, 1}, MATERIAL[4] = {1 / 255.f, 1 / 255.f, 1 / 255.f, 1};

struct Object {
    float pixel[4], color[4], motion[8];
};

WGPUBindGroup group_of(WGPURenderPipeline pipeline, uint32_t index, WGPUBuffer buffer,
                       size_t offset, size_t size) {
    const WGPUBindGroupEntry entry = {nullptr, 0, buffer, offset, size, nullptr, nullptr};
    const WGPUBindGroupDescriptor descriptor = {
        nullptr, {}, wgpuRenderPipelineGetBindGroupLayout(pipeline, index), 1, &entry};
    WGPUBindGroup group = wgpuDeviceCreateBindGroup(gpu().device, &descriptor);
    wgpuBindGroupLayoutRelease(descriptor.layout);
    return group;
}

// The engine's own ways.
class GroupPerObject {
    static constexpr size_t STRIDE = 256;
    WGPURenderPipeline pipeline;
    std::vector<WGPUBuffer> buffers; // the camera's, the material's, then those of the objects
    std::vector<WGPUBindGroup> groups;
    std::vector<uint8_t> staging;

    void add_buffer(size_t size, const void *contents) {
        buffers.push_back(native_buffer(&gpu(), WGPUBufferUsage_Uniform, size, contents));
    }

    void add_group(uint32_t index, size_t offset, size_t size) {
        groups.push_back(group_of(pipeline, index, buffers.back(), offset, size));
    }

public:
    explicit GroupPerObject(bool one_buffer) : staging(one_buffer ? OBJECTS * STRIDE : 0) {
        WGPUColorTargetState target = WGPU_COLOR_TARGET_STATE_INIT;
        target.format = WGPUTextureFormat_RGBA8Unorm;
        WGPUFragmentState fragment = WGPU_FRAGMENT_STATE_INIT;
        fragment.targetCount = 1;
        fragment.targets = &target;
        WGPURenderPipelineDescriptor descriptor = WGPU_RENDER_PIPELINE_DESCRIPTOR_INIT;
        descriptor.vertex.module = fragment.module = native_shader(&gpu(), SHADER);
        descriptor.primitive.topology = WGPUPrimitiveTopology_PointList;
        descriptor.fragment = &fragment;
        pipeline = wgpuDeviceCreateRenderPipeline(gpu().device, &descriptor);
        wgpuShaderModuleRelease(fragment.module);

        add_buffer(sizeof CAMERA, CAMERA);
        add_group(0, 0, sizeof CAMERA);
        add_buffer(sizeof MATERIAL, MATERIAL);
        add_group(1, 0, sizeof MATERIAL);
        if (one_buffer) add_buffer(staging.size(), nullptr);
        for (size_t i = 0; i < OBJECTS; i++) {
            if (!one_buffer) add_buffer(sizeof(Object), nullptr);
            add_group(2, one_buffer ? i * STRIDE : 0, sizeof(Object));
        }
    }

    ~GroupPerObject() {
        for (WGPUBindGroup group : groups) wgpuBindGroupRelease(group);
        for (WGPUBuffer buffer : buffers) wgpuBufferRelease(buffer);
        wgpuRenderPipelineRelease(pipeline);
    }

    void write(const std::vector<Object> &objects) {
        for (size_t i = 0; i < OBJECTS; i++) {
            if (staging.empty())
                wgpuQueueWriteBuffer(gpu().queue, buffers[2 + i], 0, &objects[i], sizeof(Object));
            else
                memcpy(&staging[i * STRIDE], &objects[i], sizeof(Object));
        }
        if (!staging.empty())
            wgpuQueueWriteBuffer(gpu().queue, buffers[2], 0, staging.data(), staging.size());
    }

    double draw(const Canvas &canvas) const {
        return canvas.frame(pipeline, [&](WGPURenderPassEncoder pass) {
            wgpuRenderPassEncoderSetBindGroup(pass, 0, groups[0], 0, nullptr);
            wgpuRenderPassEncoderSetBindGroup(pass, 1, groups[1], 0, nullptr);
            for (size_t i = 0; i < OBJECTS; i++) {
                wgpuRenderPassEncoderSetBindGroup(pass, 2, groups[2 + i], 0, nullptr);
                wgpuRenderPassEncoderDraw(pass, 1, 1, 0, 0);
            }
        });
    }

    // With one buffer, and a pipeline whose three groups have a dynamic offset each.
    double draw_with_offsets(const Canvas &canvas, WGPURenderPipeline dynamic) const {
        const WGPUBindGroup sets[3] = {group_of(dynamic, 0, buffers[0], 0, sizeof CAMERA),
                                       group_of(dynamic, 1, buffers[1], 0, sizeof MATERIAL),
                                       group_of(dynamic, 2, buffers[2], 0, sizeof(Object))};
        const double ns = canvas.frame(dynamic, [&](WGPURenderPassEncoder pass) {
            uint32_t offset = 0;
            wgpuRenderPassEncoderSetBindGroup(pass, 0, sets[0], 1, &offset);
            wgpuRenderPassEncoderSetBindGroup(pass, 1, sets[1], 1, &offset);
            for (; offset < OBJECTS * STRIDE; offset += STRIDE) {
                wgpuRenderPassEncoderSetBindGroup(pass, 2, sets[2], 1, &offset);
                wgpuRenderPassEncoderDraw(pass, 1, 1, 0, 0);
            }
        });
        for (WGPUBindGroup group : sets) wgpuBindGroupRelease(group);
        return ns;
    }
};

void frame_by_name(Row &row, bool moving) {
    const Scene scene(native_device(), SceneShape());
    const Canvas canvas(scene);
    bc_cache *cache = scene.cache;
    std::vector<Object> objects;
    for (uint32_t i = 0; i < OBJECTS; i++)
        objects.push_back({{i % Canvas::SIDE + 0.5f, i / Canvas::SIDE + 0.5f},
                           {float(i % 256), float(i / 256), float(scene.texture_of(i)), 1},
                           {}});
    // Returns the nanoseconds that `write` took.
    auto move = [&](auto write) {
        for (Object &object : objects) object.motion[0]++;
        return moving ? time_ns(write) : 0;
    };

    const bc_program program = bc_create_program(cache, SHADER, BC_STRLEN, nullptr);
    CHECK(program);
    const auto pipeline =
        WGPURenderPipeline(bc_pipeline_object(cache, point_pipeline(cache, program)));
    const bc_name camera = bc_get_name(cache, program, "camera", BC_REUSE_PER_FRAME),
                  material = bc_get_name(cache, program, "material", BC_REUSE_PER_MATERIAL),
                  object = bc_get_name(cache, program, "object", BC_REUSE_PER_OBJECT);
    CHECK_OK(bc_provide_bytes(cache, camera, 0, CAMERA, sizeof CAMERA));
    CHECK_OK(bc_provide_bytes(cache, material, 0, MATERIAL, sizeof MATERIAL));
    std::vector<uint64_t> ids(OBJECTS);
    std::iota(ids.begin(), ids.end(), 0);
    auto provide = [&] {
        CHECK_OK(bc_provide_bytes_list(cache, object, ids.data(), OBJECTS, objects.data(),
                                       sizeof(Object)));
    };
    provide();

    row.device = scene.device.name;
    row.add(BINDCACHE, [&] {
        double ns = move(provide);
        ns += canvas.frame(pipeline, [&](WGPURenderPassEncoder encoder) {
            const bc_pass pass = bc_wrap_render_pass(cache, encoder);
            for (uint64_t id : ids) {
                CHECK_OK(bc_pass_bind(cache, pass, program, 0, 0, id));
                wgpuRenderPassEncoderDraw(encoder, 1, 1, 0, 0);
            }
            CHECK_OK(bc_release(cache, pass));
            CHECK_OK(bc_flush(cache));
        });
        return (ns + time_ns([&] { CHECK_OK(bc_end_frame(cache)); })) / 1e6;
    });
    GroupPerObject own_buffers(false), one_buffer(true);
    for (GroupPerObject *other : {&own_buffers, &one_buffer}) {
        other->write(objects);
        row.add(other == &own_buffers ? OWN_BUFFERS : ONE_BUFFER, [&, other] {
            const double ns = move([&] { other->write(objects); });
            return (ns + other->draw(canvas)) / 1e6;
        });
    }
    // The floor for any way that sets something for each draw.
    row.add("dynamic offsets by hand", [&] {
        const double ns = move([&] { one_buffer.write(objects); });
        return (ns + one_buffer.draw_with_offsets(canvas, pipeline)) / 1e6;
    });
    row.measure(21, 3);
    REQUIRE(scene.stats().frame_set_calls == OBJECTS + 2 && scene.stats().live_bind_groups <= 6);
    // With nothing to upload, the frame is the device's set calls and draws, for all alike.
    if (moving) row.expect_faster(OWN_BUFFERS, 2);
}

const Rows rows([] {
    add_row("by name, 10,000 moving objects", "ms a frame",
            [](Row &row) { frame_by_name(row, true); });
    add_row("by name, 10,000 still objects", "ms a frame",
            [](Row &row) { frame_by_name(row, false); });
});

} // namespace
