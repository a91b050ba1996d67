// A pipelined renderer. Two threads record frame N+1, each its half of the picture, while a third
// submits frame N and ends it. Every pixel is an object whose colour changes in each frame, so a
// draw that got another frame's bytes would show.
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "bindcache.h"
#include "common/native.h"

enum { FRAMES = 120, IN_FLIGHT = 2, RECORDERS = 2, WIDTH = 64, ROWS = 8, OBJECTS = WIDTH * ROWS };

static const char SHADER[] =
    "struct Dot { at: vec4f, color: vec4f }\n"
    "@group(0) @binding(0) var<uniform> object: Dot;\n"
    "@vertex fn vs() -> @builtin(position) vec4f { return object.at; }\n"
    "@fragment fn fs() -> @location(0) vec4f { return object.color; }\n";

typedef struct {
    float at[4], color[4];
} dot;

// What one thread has recorded for one frame.
typedef struct {
    WGPUTexture target;
    WGPUCommandBuffer commands;
} recording;

static native_gpu gpu;
static bc_cache *cache;
static bc_pipeline pipeline;
static bc_name dots;
static recording recordings[IN_FLIGHT][RECORDERS];

// How many frames each recorder has finished, and how many have ended.
static int recorded[RECORDERS], ended;
static pthread_mutex_t progress = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t progressed = PTHREAD_COND_INITIALIZER;

static void wait_for(const int *count, int least) {
    pthread_mutex_lock(&progress);
    while (*count < least) pthread_cond_wait(&progressed, &progress);
    pthread_mutex_unlock(&progress);
}

static void count_up(int *count) {
    pthread_mutex_lock(&progress);
    ++*count;
    pthread_cond_broadcast(&progressed);
    pthread_mutex_unlock(&progress);
}

static void color_of(int frame, int recorder, int object, unsigned char rgba[4]) {
    rgba[0] = (unsigned char)frame, rgba[1] = (unsigned char)object;
    rgba[2] = (unsigned char)(object / 256 + 100 * recorder), rgba[3] = 255;
}

static WGPUCommandBuffer record(int frame, int recorder, WGPUTexture target) {
    WGPUTextureView view = wgpuTextureCreateView(target, NULL);
    WGPUCommandEncoder encoder = wgpuDeviceCreateCommandEncoder(gpu.device, NULL);
    WGPURenderPassEncoder render = native_begin_pass(encoder, view);
    bc_pass pass = bc_wrap_render_pass(cache, render);
    CHECK(pass);
    for (int object = 0; object < OBJECTS; object++) {
        const float x = (object % WIDTH + 0.5f) / WIDTH, y = (object / WIDTH + 0.5f) / ROWS;
        dot data = {{2 * x - 1, 1 - 2 * y, 0, 1}, {0}};
        unsigned char rgba[4];
        color_of(frame, recorder, object, rgba);
        for (int i = 0; i < 4; i++) data.color[i] = rgba[i] / 255.0f;

        // The frame before this one has not been submitted yet, and keeps the bytes that it has.
        const uint64_t id = (uint64_t)(recorder * OBJECTS + object);
        CHECK_OK(bc_provide_bytes(cache, dots, id, &data, sizeof data));
        CHECK_OK(bc_pass_bind(cache, pass, pipeline, 0, 0, id));
        CHECK_OK(bc_pass_draw(cache, pass, 1, 1, 0, 0));
    }
    CHECK_OK(bc_release(cache, pass));
    wgpuRenderPassEncoderEnd(render);
    wgpuRenderPassEncoderRelease(render);
    WGPUCommandBuffer commands = wgpuCommandEncoderFinish(encoder, NULL);
    wgpuCommandEncoderRelease(encoder);
    wgpuTextureViewRelease(view);
    return commands;
}

static void *run_recorder(void *count) {
    const int recorder = (int)((int *)count - recorded);
    for (int frame = 0; frame < FRAMES; frame++) {
        // Never more than IN_FLIGHT frames ahead of bc_end_frame.
        wait_for(&ended, frame + 1 - IN_FLIGHT);
        recording *own = &recordings[frame % IN_FLIGHT][recorder];
        own->commands = record(frame, recorder, own->target);
        count_up(&recorded[recorder]);
    }
    return NULL;
}

static void submit_and_check(int frame, int recorder) {
    const recording *part = &recordings[frame % IN_FLIGHT][recorder];
    CHECK_OK(bc_flush(cache));
    wgpuQueueSubmit(gpu.queue, 1, &part->commands);
    wgpuCommandBufferRelease(part->commands);

    unsigned char pixels[OBJECTS][4], expected[4];
    native_read_pixels(&gpu, part->target, pixels);
    for (int object = 0; object < OBJECTS; object++) {
        color_of(frame, recorder, object, expected);
        REQUIRE(memcmp(pixels[object], expected, 4) == 0);
    }
}

int main(void) {
    gpu = native_open();
    bc_config config = {.size = sizeof config, .frames_in_flight = IN_FLIGHT};
    CHECK(cache = bc_attach(gpu.device, NULL, NULL, &config));

    bc_program program = bc_create_program(cache, SHADER, BC_STRLEN, "dots");
    CHECK(dots = bc_get_name(cache, program, "Dot", BC_REUSE_PER_OBJECT));
    bc_color_target_state color = {.format = BC_TEXTURE_FORMAT_RGBA8_UNORM,
                                   .write_mask = BC_COLOR_WRITE_MASK_ALL};
    bc_fragment_state fragment = {.target_count = 1, .targets = &color};
    bc_render_pipeline_descriptor descriptor = {
        .primitive.topology = BC_PRIMITIVE_TOPOLOGY_POINT_LIST, .fragment = &fragment};
    CHECK(pipeline = bc_create_program_render_pipeline(cache, program, &descriptor));

    pthread_t threads[RECORDERS];
    for (int recorder = 0; recorder < RECORDERS; recorder++) {
        for (int slot = 0; slot < IN_FLIGHT; slot++)
            recordings[slot][recorder].target = native_texture(&gpu, WIDTH, ROWS, NULL);
        REQUIRE(pthread_create(&threads[recorder], NULL, run_recorder, &recorded[recorder]) == 0);
    }
    for (int frame = 0; frame < FRAMES; frame++) {
        // On every other frame, let the recorders get as far ahead as they may.
        const int ahead = frame % 2 && frame + IN_FLIGHT <= FRAMES ? IN_FLIGHT : 1;
        for (int recorder = 0; recorder < RECORDERS; recorder++) {
            wait_for(&recorded[recorder], frame + ahead);
            submit_and_check(frame, recorder);
        }
        CHECK_OK(bc_end_frame(cache));
        count_up(&ended);
    }
    for (int recorder = 0; recorder < RECORDERS; recorder++) {
        pthread_join(threads[recorder], NULL);
        for (int slot = 0; slot < IN_FLIGHT; slot++)
            wgpuTextureRelease(recordings[slot][recorder].target);
    }
    printf("%d frames of %d draws, recorded on %d threads: every pixel is right\n", FRAMES,
           RECORDERS * OBJECTS, RECORDERS);
    bc_destroy(cache);
    native_close(&gpu);
    return 0;
}
