// What one program costs, by how many the cache has. All have one source and the device only
// validates, so no compilation hides the cache's own work.

#include "row.h"

namespace {

constexpr size_t FEW = 100, MANY = 10'000, AT_ONCE = 20;

const char *const SHADER = R"(
@group(0) @binding(0) var<uniform> camera: mat4x4f;
@group(1) @binding(0) var<uniform> material: vec4f;
@group(1) @binding(1) var albedo: texture_2d<f32>;
@group(2) @binding(0) var<uniform> model: mat4x4f;
@group(2) @binding(1) var<storage, read_write> result: vec4f;

@compute @workgroup_size(1) fn main() {
    result = camera * model * material * textureLoad(albedo, vec2(0), 0);
})";

enum Step { MAKE, RELOAD, RELEASE };

// A cache with so many programs, each with a pipeline, and all fed by the same five names.
class Library {
    bc_cache *cache;

    bc_program make() {
        const bc_program program = bc_create_program(cache, SHADER, BC_STRLEN, "variant");
        const bc_compute_pipeline_descriptor descriptor = {};
        CHECK(program);
        CHECK(bc_create_program_compute_pipeline(cache, program, &descriptor));
        return program;
    }

public:
    explicit Library(size_t programs) {
        bc_config config = {};
        config.size = sizeof config;
        config.backend = BC_BACKEND_TYPE_NULL;
        CHECK(cache = bc_create(&config));
        const bc_program first = make();
        for (const char *name : {"camera", "material", "albedo", "model", "result"})
            CHECK(bc_get_name(cache, first, name, BC_REUSE_PER_OBJECT));
        for (size_t i = 1; i < programs; i++) make();
    }

    Library(const Library &) = delete;
    ~Library() { bc_destroy(cache); }

    // Takes a few more programs through all three steps. Returns the microseconds of one of them.
    double time(Step step) {
        bc_program programs[AT_ONCE];
        const double ns[] = {
            time_ns([&] {
                for (bc_program &program : programs) program = make();
            }),
            time_ns([&] {
                for (bc_program program : programs)
                    CHECK_OK(bc_program_reload(cache, program, SHADER, BC_STRLEN));
            }),
            time_ns([&] {
                for (bc_program program : programs) CHECK_OK(bc_release(cache, program));
            }),
        };
        CHECK_OK(bc_end_frame(cache));
        return ns[step] / AT_ONCE / 1e3;
    }
};

void programs(Row &row) {
    const std::pair<Step, std::string> steps[] = {
        {MAKE, "making"}, {RELOAD, "reloading"}, {RELEASE, "releasing"}};
    Library few(FEW), many(MANY);
    row.device = "wgpu's noop backend";
    for (const auto &[step, name] : steps) {
        row.add(name + " at 100", [&, step = step] { return few.time(step); });
        row.add(name + " at 10,000", [&, step = step] { return many.time(step); });
    }
    row.measure();
    for (const auto &[step, name] : steps)
        row.expect(name + ": time at 10,000 / at 100",
                   row.median(name + " at 10,000") / row.median(name + " at 100"), Target::AT_MOST,
                   2);
}

const Rows rows([] { add_row("one program among 100 and among 10,000", "us a program", programs); });

} // namespace
