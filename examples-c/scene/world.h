// What the scene looks like: a field of pillars on a swell. Nothing here uses bindcache.
#ifndef SCENE_WORLD_H
#define SCENE_WORLD_H

#include <math.h>
#include <stdint.h>

// Divides the sides of the field and of the picture, for a slow emulator.
#ifndef SHRINK
#define SHRINK 1
#endif

enum { SIDE = 100 / SHRINK, OBJECTS = SIDE * SIDE, MATERIALS = 16, TEXTURE_SIDE = 32, PILLAR_VERTICES = 30 };

static const double HAZE[4] = {0.035, 0.045, 0.085, 1};

typedef struct {
    float eye[4], target[4], sun[4], haze[4];
} frame_data;

typedef struct {
    float color[4];
} material_data;

typedef struct {
    float x, z, height, turn;
} object_data;

// The shader, with a declaration of `objects` and the expression for the object that is drawn.
#define SHADER(declaration, own_object) \
    "struct Frame { eye: vec4f, aim: vec4f, sun: vec4f, haze: vec4f }\n" \
    "struct Object { at: vec2f, height: f32, turn: f32 }\n" \
    "@group(0) @binding(0) var<uniform> frame: Frame;\n" \
    "@group(1) @binding(0) var<uniform> color: vec4f;\n" \
    "@group(1) @binding(1) var pattern: texture_2d<f32>;\n" \
    "@group(1) @binding(2) var linear: sampler;\n" \
    "@group(2) @binding(0) " declaration ";\n" \
    "var<private> object: Object;\n" \
    "struct Point {\n" \
    "  @builtin(position) clip: vec4f, @location(0) world: vec3f, @location(1) normal: vec3f,\n" \
    "  @location(2) uv: vec2f, @location(3) depth: f32,\n" \
    "}\n" \
    "fn turned(v: vec3f) -> vec3f {\n" \
    "  let c = cos(object.turn); let s = sin(object.turn);\n" \
    "  return vec3f(c * v.x + s * v.z, v.y, c * v.z - s * v.x);\n" \
    "}\n" \
    "@vertex fn vs(@builtin(vertex_index) index: u32, @builtin(instance_index) i: u32) -> Point {\n" \
    "  object = " own_object ";\n" \
    "  let normal = array(vec3f(0, 1, 0), vec3f(1, 0, 0), vec3f(-1, 0, 0), vec3f(0, 0, 1),\n" \
    "                     vec3f(0, 0, -1))[index / 6];\n" \
    "  let corner = array(vec2f(-1, -1), vec2f(1, -1), vec2f(1, 1), vec2f(-1, -1), vec2f(1, 1),\n" \
    "                     vec2f(-1, 1))[index % 6];\n" \
    "  let up = select(vec3f(0, 1, 0), vec3f(0, 0, 1), index < 6);\n" \
    "  let local = normal + corner.x * cross(up, normal) + corner.y * up;\n" \
    "  let drop = (1 - local.y) * 1.25;\n" \
    "  let world = turned(local * vec3f(0.42, 0, 0.42))\n" \
    "              + vec3f(object.at.x, object.height - drop, object.at.y);\n" \
    "  let ahead = normalize(frame.aim.xyz - frame.eye.xyz);\n" \
    "  let right = normalize(cross(ahead, vec3f(0, 1, 0)));\n" \
    "  let v = world - frame.eye.xyz;\n" \
    "  let z = dot(v, ahead);\n" \
    "  let clip = vec4f(dot(v, right) * 2.4 / frame.eye.w, dot(v, cross(right, ahead)) * 2.4, z - 1, z);\n" \
    "  let uv = (corner * 0.5 + 0.5) * vec2f(1, select(3.0, 1.0, index < 6));\n" \
    "  return Point(clip, world, turned(normal), uv, drop);\n" \
    "}\n" \
    "@fragment fn fs(point: Point) -> @location(0) vec4f {\n" \
    "  let albedo = color.rgb * textureSample(pattern, linear, point.uv).rgb;\n" \
    "  let sun = max(dot(point.normal, normalize(frame.sun.xyz)), 0) * vec3f(1.25, 1.05, 0.85);\n" \
    "  let sky = (0.3 + 0.15 * point.normal.y) * vec3f(0.6, 0.75, 1);\n" \
    "  let lit = albedo * (sun + sky) * exp(-0.9 * point.depth);\n" \
    "  let far = smoothstep(45, 135, distance(point.world, frame.eye.xyz));\n" \
    "  return vec4f(mix(lit, frame.haze.rgb, far), 1);\n" \
    "}\n"

static inline frame_data camera(float aspect) {
    const float s = 1.0f / SHRINK;
    return (frame_data){{44 * s, 27 * s, 50 * s, aspect}, {7 * s, -3 * s, 9 * s, 0}, {0.6f, 0.75f, -0.1f, 0},
                        {(float)HAZE[0], (float)HAZE[1], (float)HAZE[2], 1}};
}

static inline object_data object_at(int object, float time) {
    float x = (float)(object % SIDE) - SIDE / 2.0f, z = (float)(object / SIDE) - SIDE / 2.0f;
    float radius = hypotf(x - 10, z - 12);
    float ripple = 4.2f * expf(-radius / 26) * cosf(radius * 0.42f - time);
    float swell = 1.1f * sinf(x * 0.13f + time) * cosf(z * 0.11f);
    return (object_data){x, z, ripple + swell, 0.16f * ripple};
}

// Rings of colour around the middle of the ripples.
static inline int material_of(int object) {
    object_data at = object_at(object, 0);
    float scatter = (float)((uint32_t)object * 2654435761u >> 24) / 256;
    int ring = (int)(hypotf(at.x * SHRINK - 10, at.z * SHRINK - 12) / 3.1f + 1.2f * scatter);
    return ring < MATERIALS ? ring : MATERIALS - 1 - ring % 3;
}

static inline material_data material(int index) {
    static const float stops[5][3] = {
        {1, 0.78f, 0.25f}, {1, 0.26f, 0.12f}, {0.62f, 0.1f, 0.42f}, {0.12f, 0.2f, 0.72f}, {0.03f, 0.6f, 0.66f}};
    float position = 3.999f * (float)index / (MATERIALS - 1), part = position - floorf(position);
    const float *from = stops[(int)position], *to = stops[(int)position + 1];
    material_data data = {{0, 0, 0, 1}};
    for (int i = 0; i < 3; i++) data.color[i] = from[i] + part * (to[i] - from[i]);
    return data;
}

// A bevelled tile with a dot, a frame, stripes or checks on it.
static inline void paint(int index, uint8_t *rgba) {
    for (int texel = 0; texel < TEXTURE_SIDE * TEXTURE_SIDE; texel++) {
        float u = ((float)(texel % TEXTURE_SIDE) + 0.5f) * 2 / TEXTURE_SIDE - 1;
        float v = ((float)(texel / TEXTURE_SIDE) + 0.5f) * 2 / TEXTURE_SIDE - 1;
        float edge = fmaxf(fabsf(u), fabsf(v));
        int marks[4] = {hypotf(u, v) < 0.45f, edge > 0.3f && edge < 0.55f, sinf(5 * (u + v)) > 0, u * v > 0};
        uint8_t shade = edge > 0.85f ? 255 : marks[index % 4] ? 135 : 215;
        rgba[4 * texel] = rgba[4 * texel + 1] = rgba[4 * texel + 2] = shade;
        rgba[4 * texel + 3] = 255;
    }
}

#endif
