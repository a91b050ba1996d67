// A scene in constant change, for the sanitizers and for the soak.
//
//   churn threads FRAMES   three threads look up while a loader that never stops changes resources
//   churn overlap FRAMES   the same with two frames in flight, and frame ends among the lookups
//   churn soak FRAMES      one thread; fails unless it ends with the memory that it had when warm
#define _GNU_SOURCE
#include <malloc.h>
#include <pthread.h>
#include <sched.h>

#include "bindcache.h"
#include "device.h"

enum { DRAWS = 64, RANGES = 1024, LONG_KEY = 6, WORKERS = 3, WARM_FRAMES = 8192 };

static bc_cache *cache;
static bc_layout layout;
static bc_resource buffer, view, ranges[RANGES];
static bc_binding bindings[RANGES];
static int frames;
static pthread_barrier_t frame_barrier;
static atomic_bool is_done;
static atomic_int recorded[WORKERS], ended;

static void fill_key(bc_resource *key, bc_resource range, bc_resource texture) {
    key[0] = range;
    for (int i = 1; i < LONG_KEY; i++) key[i] = texture;
}

// Draws a window that slides over the ranges, so that groups are made, hit and evicted.
static void draw(int first) {
    const object *groups[DRAWS];
    for (int i = 0; i < DRAWS; i++) {
        int range = (first + i) % RANGES;
        bc_resource key[LONG_KEY];
        fill_key(key, ranges[range], view);
        if (range % 3 == 0) groups[i] = (void *)bc_get_bind_group(cache, layout, key, LONG_KEY);
        if (range % 3 == 1) groups[i] = (void *)bc_binding_group(cache, bindings[range]);
        if (range % 3 == 2) {
            bc_layout prefix = bc_get_prefix(cache, layout, key, 3);
            groups[i] = (void *)bc_get_bind_group(cache, prefix, key + 3, LONG_KEY - 3);
        }
        CHECK(groups[i]);
    }
    for (int i = 0; i < DRAWS; i++) REQUIRE(groups[i]->offset == 256u * ((first + i) % RANGES));
}

// Brings a texture in, and takes it out again. `use_it` also looks it up, which a loader may not.
static void load_something(int round, int use_it) {
    object *texture = new_object();
    bc_resource key[LONG_KEY], passing = bc_register_texture_view(cache, (void *)texture);
    fill_key(key, ranges[round % RANGES], passing);
    bc_binding binding = bc_create_binding(cache, layout, key, LONG_KEY);
    CHECK_OK(bc_set_label(cache, passing, "passing"));
    CHECK_OK(bc_upload_buffer(cache, buffer, 256u * (round % RANGES), "data", 4));
    if (use_it) CHECK(bc_binding_group(cache, binding));
    if (round % 16 == 0) CHECK_OK(bc_replace_texture_view(cache, view, (void *)texture));
    CHECK_OK(bc_release(cache, binding));
    CHECK_OK(bc_release(cache, passing));
    release(texture);
}

static void *worker(void *number) {
    for (int frame = 0; frame < frames; frame++) {
        draw(frame + 40 * (int)(size_t)number);
        if (pthread_barrier_wait(&frame_barrier) == PTHREAD_BARRIER_SERIAL_THREAD) {
            CHECK_OK(bc_end_frame(cache));
        }
        pthread_barrier_wait(&frame_barrier);
    }
    return NULL;
}

// Records up to two frames ahead of the last frame end.
static void *overlapping_worker(void *number) {
    for (int frame = 0; frame < frames; frame++) {
        while (ended < frame - 1) sched_yield();
        draw(frame + 40 * (int)(size_t)number);
        recorded[(size_t)number]++;
    }
    return NULL;
}

static void end_recorded_frames(void) {
    for (; ended < frames; ended++) {
        for (size_t i = 0; i < WORKERS; i++)
            while (recorded[i] <= ended) sched_yield();
        CHECK_OK(bc_end_frame(cache));
    }
}

static void *loader(void *unused) {
    for (int round = 0; !is_done; round++, sched_yield()) load_something(round, 0);
    return unused;
}

static void run_threads(int overlaps) {
    pthread_t workers[WORKERS], loading;
    pthread_barrier_init(&frame_barrier, NULL, WORKERS);
    REQUIRE(pthread_create(&loading, NULL, loader, NULL) == 0);
    for (size_t i = 0; i < WORKERS; i++)
        REQUIRE(pthread_create(&workers[i], NULL, overlaps ? overlapping_worker : worker, (void *)i) == 0);
    if (overlaps) end_recorded_frames();
    for (size_t i = 0; i < WORKERS; i++) pthread_join(workers[i], NULL);
    is_done = 1;
    pthread_join(loading, NULL);
}

// The most that the heap holds in one turn of the window, and the cache's own count.
typedef struct {
    size_t heap, own;
} memory;

static memory soak(int first, int end) {
    memory most = {0, 0};
    for (int frame = first; frame < end; frame++) {
        draw(frame);
        load_something(frame, 1);
        CHECK_OK(bc_end_frame(cache));
        if (frame < end - RANGES) continue;
        bc_cache_stats stats = {.size = sizeof stats};
        CHECK_OK(bc_stats(cache, &stats));
#ifdef __GLIBC__ // Elsewhere the heap counts as empty, which fails the soak.
        struct mallinfo2 heap = mallinfo2();
        if (heap.uordblks + heap.hblkhd > most.heap) most.heap = heap.uordblks + heap.hblkhd;
#endif
        if (stats.memory_bytes > most.own) most.own = stats.memory_bytes;
    }
    return most;
}

static void run_soak(void) {
    REQUIRE(frames > 2 * WARM_FRAMES);
    memory warm = soak(0, WARM_FRAMES), last = soak(WARM_FRAMES, frames);
    printf("heap: %zu bytes when warm, %zu at the end; the cache's own: %zu, %zu\n", warm.heap,
           last.heap, warm.own, last.own);
    // The allocator's own free lists make the heap waver. One byte lost a frame would be far more.
    REQUIRE(warm.heap > 0 && last.heap <= warm.heap + 8192 && last.own <= warm.own);
}

int main(int argc, char **argv) {
    REQUIRE(argc == 3 && (frames = atoi(argv[2])) > 0);
    object *made[] = {new_object(), new_object(), new_object(), new_object()};
    bc_config config = {.size = sizeof config, .max_bind_groups = 100, .max_idle_frames = 5};
    const int overlaps = strcmp(argv[1], "overlap") == 0;
    config.frames_in_flight = overlaps ? 2 : 1;
    CHECK(cache = bc_attach((void *)made[0], load, NULL, &config));
    layout = bc_import_layout(cache, (void *)made[1], (uint32_t[]){0, 1, 2, 3, 4, 5}, LONG_KEY);
    buffer = bc_register_buffer(cache, (void *)made[2]);
    view = bc_register_texture_view(cache, (void *)made[3]);
    for (size_t i = 0; i < 4; i++) release(made[i]);
    for (int i = 0; i < RANGES; i++) {
        bc_resource key[LONG_KEY];
        fill_key(key, ranges[i] = bc_buffer_range(cache, buffer, 256u * i, 16), view);
        CHECK(bindings[i] = bc_create_binding(cache, layout, key, LONG_KEY));
    }

    strcmp(argv[1], "soak") == 0 ? run_soak() : run_threads(overlaps);
    bc_destroy(cache);
    REQUIRE(live_objects == 0);
    printf("%s: %d frames, and every object was released\n", argv[1], frames);
    return 0;
}
