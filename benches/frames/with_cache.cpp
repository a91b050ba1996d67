#include "with_cache.h"

#include <numeric>

#include "point_pipeline.h"

namespace {

class ByName : public Way {
    bc_name object_name;
    bc_resource images[Crowd::MATERIALS];
    std::vector<uint64_t> ids;

    void make_pipeline() {
        const bc_vertex_attribute mesh = {nullptr, BC_VERTEX_FORMAT_FLOAT32, 0, 0};
        const bc_vertex_buffer_layout layout = {nullptr, BC_VERTEX_STEP_MODE_VERTEX, 4, 1, &mesh};
        pipeline = point_pipeline(cache, program, &layout);
    }

protected:
    bc_cache *cache;
    bc_program program;
    bc_pipeline pipeline;
    bc_resource vertices;

    ByName(Crowd &crowd, bool has_array) : Way(crowd), ids(crowd.objects.size()) {
        CHECK(cache = bc_attach(gpu().device, native_device().loader, nullptr, nullptr));
        const std::string shader = Crowd::shader(has_array);
        CHECK(program = bc_create_program(cache, shader.c_str(), BC_STRLEN, nullptr));
        make_pipeline();
        CHECK(vertices = bc_register_buffer(cache, crowd.vertices));
        const bc_name camera = bc_get_name(cache, program, "camera", BC_REUSE_PER_FRAME),
                      image = bc_get_name(cache, program, "image", BC_REUSE_PER_MATERIAL);
        CHECK_OK(bc_provide_bytes(cache, camera, 0, crowd.camera, sizeof crowd.camera));
        for (uint32_t material = 0; material < Crowd::MATERIALS; material++) {
            images[material] = bc_register_texture_view(cache, texture(material));
            CHECK_OK(bc_provide_resource(cache, image, material, images[material]));
        }
        CHECK(object_name = bc_get_name(cache, program, "objects", BC_REUSE_PER_OBJECT));
        std::iota(ids.begin(), ids.end(), 0);
        if (!has_array) parts = (ids.size() - 1) / MOST_NATIVE_GROUPS + 1;
    }

    ~ByName() override { bc_destroy(cache); }

    virtual void draw(bc_pass pass, WGPURenderPassEncoder encoder) = 0;

    void replace_texture(uint32_t material) override {
        CHECK_OK(bc_replace_texture_view(cache, images[material], texture(material)));
    }

    void provide() override {
        CHECK_OK(bc_provide_bytes_list(cache, object_name, ids.data(), ids.size(),
                                       crowd.objects.data(), sizeof(Object)));
    }

    void record(WGPURenderPassEncoder encoder) override {
        const bc_pass pass = bc_wrap_render_pass(cache, encoder);
        draw(pass, encoder);
        CHECK_OK(bc_release(cache, pass));
        CHECK_OK(bc_flush(cache));
    }

    void end_frame() override { CHECK_OK(bc_end_frame(cache)); }
};

struct OneByOne : ByName {
    explicit OneByOne(Crowd &crowd) : ByName(crowd, false) {}

    void draw(bc_pass pass, WGPURenderPassEncoder encoder) override {
        CHECK_OK(bc_pass_set_vertex_buffer(cache, pass, 0, vertices));
        const size_t count = crowd.draws.size() / parts;
        for (size_t row = part * count; row < (part + 1) * count; row++) {
            const auto &[object, material, mesh] = crowd.draws[row];
            CHECK_OK(bc_pass_bind(cache, pass, pipeline, 0, material, object));
            wgpuRenderPassEncoderDraw(encoder, 1, 1, mesh, 0);
        }
    }
};

struct ObjectArray : ByName {
    std::vector<uint64_t> materials, objects;
    std::vector<bc_draw> draws;

    explicit ObjectArray(Crowd &crowd) : ByName(crowd, true) {
        for (const auto &[object, material, mesh] : crowd.draws) {
            bc_draw draw = {};
            draw.size = sizeof draw;
            draw.count = 1;
            draw.first = mesh;
            draws.push_back(draw);
            materials.push_back(material);
            objects.push_back(object);
        }
    }

    void draw(bc_pass pass, WGPURenderPassEncoder) override {
        CHECK_OK(bc_pass_set_vertex_buffer(cache, pass, 0, vertices));
        CHECK_OK(bc_pass_draw_objects(cache, pass, pipeline, 0, materials.data(), objects.data(),
                                      objects.size(), draws.data(), draws.size()));
    }
};

struct Bundle : ByName {
    std::vector<bc_bundle> bundles;

    explicit Bundle(Crowd &crowd) : ByName(crowd, false) {
        bc_bundle_config config = {};
        config.size = sizeof config;
        config.color_formats[0] = BC_TEXTURE_FORMAT_RGBA8_UNORM;
        std::vector<bc_bundle_row> rows;
        for (const auto &[object, material, mesh] : crowd.draws) {
            bc_bundle_row row = {};
            row.size = sizeof row;
            row.count = 1;
            row.first = mesh;
            row.vertex_buffers[0] = vertices;
            row.program = pipeline;
            row.material = material;
            row.object = object;
            rows.push_back(row);
        }
        const size_t count = rows.size() / parts;
        for (size_t first = 0; first < rows.size(); first += count) {
            bundles.push_back(bc_create_bundle(cache, &config));
            CHECK_OK(bc_bundle_set_rows(cache, bundles.back(), 0, &rows[first], count));
        }
    }

    void draw(bc_pass pass, WGPURenderPassEncoder) override {
        CHECK_OK(bc_pass_execute_bundle(cache, pass, bundles[part]));
    }
};

} // namespace

std::unique_ptr<Way> bound_one_by_one(Crowd &crowd) { return std::make_unique<OneByOne>(crowd); }
std::unique_ptr<Way> object_array(Crowd &crowd) { return std::make_unique<ObjectArray>(crowd); }
std::unique_ptr<Way> bundle(Crowd &crowd) { return std::make_unique<Bundle>(crowd); }
