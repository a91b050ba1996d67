// A crowd of moving objects, and the frame in which every way of drawing it is timed and checked.
//
// An object is a point, whose colour is made of its own data, its material's texture and its mesh.
// In each frame every object moves on to another pixel, so a stale or misplaced value shows.
#pragma once

#include <vector>

#include "device.h"

struct Object {
    float pixel[4], color[4], motion[8];
};

// The draws are sorted by material, as engines sort them. Their objects are in a random order.
struct CrowdDraw {
    uint32_t object, material, mesh;
};

enum class Meshes { RUNS_OF_100, ANOTHER_AT_EACH_DRAW };

class Crowd {
public:
    static constexpr uint32_t WIDTH = 400, MATERIALS = 100, MESHES = 250;

    std::vector<Object> objects;
    std::vector<CrowdDraw> draws;
    float camera[4];
    // Mesh number `i` is vertex `i` of this buffer.
    WGPUBuffer vertices;
    // A material has one of its two textures, which differ in colour.
    WGPUTextureView textures[MATERIALS][2];

    // `count` is a multiple of WIDTH.
    Crowd(uint32_t count, Meshes meshes);
    Crowd(const Crowd &) = delete;
    ~Crowd();

    // With the object in a uniform, or in an array.
    static std::string shader(bool has_array);

private:
    friend class Way;
    void move();
    void check_picture(const uint8_t *texture_of_material) const;

    uint32_t frame = 0;
    WGPUTexture target;
    WGPUTextureView view;
};

// One way to draw a crowd.
class Way {
public:
    explicit Way(Crowd &crowd) : crowd(crowd) {}
    Way(const Way &) = delete;
    virtual ~Way() = default;

    // From now on one material, each in turn, gets its other texture in every frame.
    void replace_a_texture_each_frame() { replaces_textures = true; }

    // The milliseconds of this thread's CPU time for a frame, from the upload to the frame's end.
    // It is the last of a few frames, since other ways have had the processor's caches.
    double sample();

protected:
    Crowd &crowd;
    // How many command buffers the frame is drawn in, and which of them is being recorded. Lavapipe
    // takes a memory mapping for each dynamic offset in one, and a process has about 65,000.
    size_t parts = 1, part = 0;

    WGPUTextureView texture(uint32_t material) const {
        return crowd.textures[material][texture_of_material[material]];
    }

    // The steps of a frame, in their order. `texture(material)` is the new one already.
    virtual void replace_texture(uint32_t material) = 0;
    virtual void provide() = 0;
    virtual void record(WGPURenderPassEncoder pass) = 0;
    virtual void end_frame() {}

private:
    double frame();
    void submit_part();

    bool replaces_textures = false;
    uint32_t frames = 0;
    uint8_t texture_of_material[Crowd::MATERIALS] = {};
};
