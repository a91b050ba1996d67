#include "by_hand.h"

namespace {

constexpr uint32_t STRIDE = 256;

// What a render pass and a bundle encoder have in common.
template <class Encoder, auto SetPipeline, auto SetGroup, auto SetVertices, auto Draw>
struct Commands {
    Encoder encoder;
    void pipeline(WGPURenderPipeline pipeline) const { SetPipeline(encoder, pipeline); }
    void group(uint32_t index, WGPUBindGroup group, const uint32_t *offset = nullptr) const {
        SetGroup(encoder, index, group, offset ? 1 : 0, offset);
    }
    void vertices(WGPUBuffer buffer) const { SetVertices(encoder, 0, buffer, 0, WGPU_WHOLE_SIZE); }
    void draw(uint32_t mesh, uint32_t instances = 1, uint32_t first_instance = 0) const {
        Draw(encoder, 1, instances, mesh, first_instance);
    }
};
using ToPass = Commands<WGPURenderPassEncoder, wgpuRenderPassEncoderSetPipeline,
                        wgpuRenderPassEncoderSetBindGroup, wgpuRenderPassEncoderSetVertexBuffer,
                        wgpuRenderPassEncoderDraw>;
using ToBundle = Commands<WGPURenderBundleEncoder, wgpuRenderBundleEncoderSetPipeline,
                          wgpuRenderBundleEncoderSetBindGroup,
                          wgpuRenderBundleEncoderSetVertexBuffer, wgpuRenderBundleEncoderDraw>;

// The pipeline, the camera, the materials and the objects' buffer.
class ByHand : public Way {
    WGPUBindGroupLayout layouts[3];
    WGPURenderPipeline pipeline;
    WGPUBuffer camera;
    WGPUBindGroup camera_group, materials[Crowd::MATERIALS];

    WGPUBindGroup group_of(uint32_t index, const WGPUBindGroupEntry &entry) const {
        const WGPUBindGroupDescriptor descriptor = {nullptr, {}, layouts[index], 1, &entry};
        return wgpuDeviceCreateBindGroup(gpu().device, &descriptor);
    }

    WGPUBindGroup material_group(uint32_t material) const {
        return group_of(1, {nullptr, 0, nullptr, 0, 0, nullptr, texture(material)});
    }

    void make_layouts(bool has_array, bool is_dynamic) {
        WGPUBindGroupLayoutEntry entries[3] = {};
        entries[0].visibility = entries[2].visibility = WGPUShaderStage_Vertex;
        entries[0].buffer = {nullptr, WGPUBufferBindingType_Uniform, false, sizeof crowd.camera};
        entries[1].visibility = WGPUShaderStage_Fragment;
        entries[1].texture = {nullptr, WGPUTextureSampleType_Float, WGPUTextureViewDimension_2D, 0};
        entries[2].buffer = {nullptr, WGPUBufferBindingType_Uniform, is_dynamic, sizeof(Object)};
        if (has_array) entries[2].buffer.type = WGPUBufferBindingType_ReadOnlyStorage;
        for (int i = 0; i < 3; i++) {
            const WGPUBindGroupLayoutDescriptor descriptor = {nullptr, {}, 1, &entries[i]};
            layouts[i] = wgpuDeviceCreateBindGroupLayout(gpu().device, &descriptor);
        }
    }

    void make_pipeline(bool has_array) {
        const WGPUVertexAttribute mesh = {nullptr, WGPUVertexFormat_Float32, 0, 0};
        const WGPUVertexBufferLayout vertices = {nullptr, WGPUVertexStepMode_Vertex, 4, 1, &mesh};
        WGPUColorTargetState target = WGPU_COLOR_TARGET_STATE_INIT;
        target.format = WGPUTextureFormat_RGBA8Unorm;
        WGPUFragmentState fragment = WGPU_FRAGMENT_STATE_INIT;
        fragment.module = native_shader(&gpu(), Crowd::shader(has_array).c_str());
        fragment.targetCount = 1;
        fragment.targets = &target;
        const WGPUPipelineLayoutDescriptor layout = {nullptr, {}, 3, layouts, 0};
        WGPURenderPipelineDescriptor descriptor = WGPU_RENDER_PIPELINE_DESCRIPTOR_INIT;
        descriptor.layout = wgpuDeviceCreatePipelineLayout(gpu().device, &layout);
        descriptor.vertex.module = fragment.module;
        descriptor.vertex.bufferCount = 1;
        descriptor.vertex.buffers = &vertices;
        descriptor.primitive.topology = WGPUPrimitiveTopology_PointList;
        descriptor.fragment = &fragment;
        pipeline = wgpuDeviceCreateRenderPipeline(gpu().device, &descriptor);
        wgpuPipelineLayoutRelease(descriptor.layout);
        wgpuShaderModuleRelease(fragment.module);
    }

protected:
    std::vector<uint8_t> staging;
    WGPUBuffer buffer;
    std::vector<WGPUBindGroup> groups;

    ByHand(Crowd &crowd, bool has_array, bool is_dynamic)
        : Way(crowd), staging(crowd.objects.size() * (has_array ? sizeof(Object) : STRIDE)) {
        make_layouts(has_array, is_dynamic);
        make_pipeline(has_array);
        camera = native_buffer(&gpu(), WGPUBufferUsage_Uniform, sizeof crowd.camera, crowd.camera);
        camera_group = group_of(0, {nullptr, 0, camera, 0, sizeof crowd.camera, nullptr, nullptr});
        for (uint32_t i = 0; i < Crowd::MATERIALS; i++) materials[i] = material_group(i);
        buffer = native_buffer(&gpu(), has_array ? WGPUBufferUsage_Storage : WGPUBufferUsage_Uniform,
                               staging.size(), nullptr);
    }

    ~ByHand() override {
        for (WGPUBindGroup group : groups) wgpuBindGroupRelease(group);
        for (WGPUBindGroup group : materials) wgpuBindGroupRelease(group);
        for (WGPUBindGroupLayout layout : layouts) wgpuBindGroupLayoutRelease(layout);
        wgpuBindGroupRelease(camera_group);
        wgpuBufferRelease(camera);
        wgpuBufferRelease(buffer);
        wgpuRenderPipelineRelease(pipeline);
    }

    void add_group(size_t offset, size_t size) {
        groups.push_back(group_of(2, {nullptr, 0, buffer, offset, size, nullptr, nullptr}));
    }

    void replace_texture(uint32_t material) override {
        wgpuBindGroupRelease(materials[material]);
        materials[material] = material_group(material);
    }

    void provide() override {
        for (size_t i = 0; i < crowd.objects.size(); i++)
            memcpy(&staging[i * STRIDE], &crowd.objects[i], sizeof(Object));
        upload();
    }

    void upload() { wgpuQueueWriteBuffer(gpu().queue, buffer, 0, staging.data(), staging.size()); }

    // `draw` is given a row, and returns how many rows it has drawn.
    template <class To, class Draw> void draw_rows(To to, Draw draw) const {
        to.pipeline(pipeline);
        to.vertices(crowd.vertices);
        to.group(0, camera_group);
        uint32_t material = Crowd::MATERIALS;
        for (uint32_t row = 0; row < crowd.draws.size(); row += draw(row))
            if (crowd.draws[row].material != material)
                to.group(1, materials[material = crowd.draws[row].material]);
    }
};

struct GroupForEach : ByHand {
    explicit GroupForEach(Crowd &crowd) : ByHand(crowd, false, false) {
        for (size_t i = 0; i < crowd.objects.size(); i++) add_group(i * STRIDE, sizeof(Object));
    }

    template <class To> void draw_all(To to) const {
        draw_rows(to, [&](uint32_t row) {
            to.group(2, groups[crowd.draws[row].object]);
            to.draw(crowd.draws[row].mesh);
            return 1;
        });
    }

    void record(WGPURenderPassEncoder pass) override { draw_all(ToPass{pass}); }
};

struct DynamicOffsets : ByHand {
    explicit DynamicOffsets(Crowd &crowd) : ByHand(crowd, false, true) {
        add_group(0, sizeof(Object));
    }

    void record(WGPURenderPassEncoder pass) override {
        const ToPass to{pass};
        draw_rows(to, [&](uint32_t row) {
            const uint32_t offset = crowd.draws[row].object * STRIDE;
            to.group(2, groups[0], &offset);
            to.draw(crowd.draws[row].mesh);
            return 1;
        });
    }
};

struct Array : ByHand {
    explicit Array(Crowd &crowd) : ByHand(crowd, true, false) { add_group(0, staging.size()); }

    void provide() override {
        for (size_t row = 0; row < crowd.draws.size(); row++)
            memcpy(&staging[row * sizeof(Object)], &crowd.objects[crowd.draws[row].object],
                   sizeof(Object));
        upload();
    }

    void record(WGPURenderPassEncoder pass) override {
        const ToPass to{pass};
        to.group(2, groups[0]);
        draw_rows(to, [&, &draws = crowd.draws](uint32_t first) {
            uint32_t end = first + 1;
            while (end < draws.size() && draws[end].mesh == draws[first].mesh &&
                   draws[end].material == draws[first].material)
                end++;
            to.draw(draws[first].mesh, end - first, first);
            return end - first;
        });
    }
};

struct Bundle : GroupForEach {
    WGPURenderBundle bundle = nullptr;

    explicit Bundle(Crowd &crowd) : GroupForEach(crowd) { record_bundle(); }
    ~Bundle() override { wgpuRenderBundleRelease(bundle); }

    void record_bundle() {
        const WGPUTextureFormat format = WGPUTextureFormat_RGBA8Unorm;
        WGPURenderBundleEncoderDescriptor descriptor = WGPU_RENDER_BUNDLE_ENCODER_DESCRIPTOR_INIT;
        descriptor.colorFormatCount = 1;
        descriptor.colorFormats = &format;
        const ToBundle to{wgpuDeviceCreateRenderBundleEncoder(gpu().device, &descriptor)};
        draw_all(to);
        bundle = wgpuRenderBundleEncoderFinish(to.encoder, nullptr);
        wgpuRenderBundleEncoderRelease(to.encoder);
    }

    void replace_texture(uint32_t material) override {
        GroupForEach::replace_texture(material);
        wgpuRenderBundleRelease(bundle);
        record_bundle();
    }

    void record(WGPURenderPassEncoder pass) override {
        wgpuRenderPassEncoderExecuteBundles(pass, 1, &bundle);
    }
};

} // namespace

std::unique_ptr<Way> group_for_each(Crowd &crowd) { return std::make_unique<GroupForEach>(crowd); }
std::unique_ptr<Way> array_by_hand(Crowd &crowd) { return std::make_unique<Array>(crowd); }
std::unique_ptr<Way> bundle_by_hand(Crowd &crowd) { return std::make_unique<Bundle>(crowd); }

std::unique_ptr<Way> dynamic_offsets_by_hand(Crowd &crowd) {
    return std::make_unique<DynamicOffsets>(crowd);
}
