// Whole frames of moving objects, on wgpu-native and, through scripts/on_dawn.py, on Dawn.

#include "by_hand.h"
#include "row.h"
#include "with_cache.h"

namespace {

using MakeWay = std::unique_ptr<Way> (*)(Crowd &);

constexpr const char *BASELINE = "a group for each object", *OFFSETS = "dynamic offsets by hand",
                     *BY_HAND = "the same by hand";
const bool IS_DAWN = std::string(NATIVE_NAME) == "Dawn";

struct Case {
    const char *name;
    MakeWay ours, by_hand;
    Meshes meshes;
    bool replaces_textures;
    // Over the baseline; for dynamic offsets, over those by hand.
    double speed;
};

const Case CASES[] = {
    {"object array, runs of 100 equal meshes", object_array, array_by_hand, Meshes::RUNS_OF_100,
     false, 10},
    {"object array, another mesh at each draw", object_array, array_by_hand,
     Meshes::ANOTHER_AT_EACH_DRAW, false, IS_DAWN ? 2.5 : 5},
    {"bundle, nothing but uniforms changed", bundle, bundle_by_hand, Meshes::ANOTHER_AT_EACH_DRAW,
     false, 2},
    {"bundle, one texture replaced in each frame", bundle, bundle_by_hand,
     Meshes::ANOTHER_AT_EACH_DRAW, true, 1.8},
    {"bc_pass_bind with uniforms", bound_one_by_one, dynamic_offsets_by_hand,
     Meshes::ANOTHER_AT_EACH_DRAW, false, 0.85},
};

void enter(Row &row, const char *name, const Case &which, MakeWay make, Crowd &crowd,
           double scale = 1) {
    const std::shared_ptr<Way> way = make(crowd);
    if (which.replaces_textures) way->replace_a_texture_each_frame();
    row.device = native_device().name;
    row.add(name, [way, scale] { return way->sample() * scale; });
}

void against_others(Row &row, const Case &which) {
    Crowd crowd(10'000, which.meshes);
    const bool has_offsets = which.by_hand == dynamic_offsets_by_hand;
    enter(row, BINDCACHE, which, which.ours, crowd);
    enter(row, BASELINE, which, group_for_each, crowd);
    enter(row, has_offsets ? OFFSETS : BY_HAND, which, which.by_hand, crowd);
    row.measure(61, 4);
    row.expect_faster(has_offsets ? OFFSETS : BASELINE, which.speed);
}

// The baseline cannot take part: lavapipe does not survive 100,000 bind groups.
void against_fewer(Row &row, const Case &which) {
    constexpr const char *FEWER = "bindcache with 10,000";
    Crowd many(100'000, which.meshes), few(10'000, which.meshes);
    enter(row, BINDCACHE, which, which.ours, many, 1e6 / many.objects.size());
    enter(row, FEWER, which, which.ours, few, 1e6 / few.objects.size());
    row.measure(11, 4);
    row.expect("time for each / with 10,000", row.median(BINDCACHE) / row.median(FEWER),
               Target::AT_MOST, 1.5);
}

void every_way(Row &row) {
    Crowd crowd(800, Meshes::RUNS_OF_100);
    enter(row, BASELINE, {}, group_for_each, crowd);
    for (const Case &which : CASES) {
        enter(row, which.name, which, which.ours, crowd);
        enter(row, "    by hand", which, which.by_hand, crowd);
    }
    row.measure(5);
}

const Rows rows([] {
    add_row("frame of 800 objects: every way", "ms a frame", every_way);
    for (const Case &which : CASES)
        add_row(std::string("frame of 10,000 objects: ") + which.name, "ms a frame",
                [&](Row &row) { against_others(row, which); });
    for (const Case &which : CASES)
        add_row(std::string("frame of 100,000 objects: ") + which.name, "ns an object",
                [&](Row &row) { against_fewer(row, which); });
});

} // namespace

// For python.py, which takes turns with it: the first case with 10,000 objects, in milliseconds.
extern "C" double sample_object_array() {
    // Never destroyed: by then Python may have unloaded the device's library.
    static Way *way = object_array(*new Crowd(10'000, Meshes::RUNS_OF_100)).release();
    return way->sample();
}

extern "C" const char *object_array_shader() {
    static const std::string shader = Crowd::shader(true);
    return shader.c_str();
}
