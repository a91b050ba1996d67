// One thread replaces a scene that fills the cache, again and again, while another keeps drawing.
// Groups are then freed within a frame, which rests on each system's way to fence other threads.
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "../sanitize/device.h"
#include "bindcache.h"

enum { SCENE = 900, OVERLAY = 32, LIMIT = 1024, FRAMES = 40, RANGES = 2 * SCENE + OVERLAY };

static bc_cache *cache;
static bc_layout layout;
static bc_resource ranges[RANGES];
static atomic_bool is_scene_drawn;

// Each group must still be the right one after the last is made.
static void draw(int first, int count) {
    const object *groups[SCENE];
    for (int i = 0; i < count; i++) CHECK(groups[i] = (void *)bc_get_bind_group(cache, layout, &ranges[first + i], 1));
    for (int i = 0; i < count; i++) REQUIRE(groups[i]->references > 0 && groups[i]->offset == 256u * (first + i));
}

static void *draw_overlay(void *unused) {
    do draw(2 * SCENE, OVERLAY);
    while (!is_scene_drawn);
    return unused;
}

int main(void) {
    object *made[] = {new_object(), new_object(), new_object()};
    bc_config config = {.size = sizeof config, .max_bind_groups = LIMIT, .bind_group_limit = LIMIT};
    CHECK(cache = bc_attach((void *)made[0], load, NULL, &config));
    layout = bc_import_layout(cache, (void *)made[1], (uint32_t[]){0}, 1);
    bc_resource buffer = bc_register_buffer(cache, (void *)made[2]);
    for (int i = 0; i < 3; i++) release(made[i]);
    for (int i = 0; i < RANGES; i++) CHECK(ranges[i] = bc_buffer_range(cache, buffer, 256u * i, 16));

    for (int frame = 0; frame < FRAMES; frame++) {
        pthread_t overlay;
        is_scene_drawn = 0;
        REQUIRE(pthread_create(&overlay, NULL, draw_overlay, NULL) == 0);
        draw(frame / 2 % 2 * SCENE, SCENE);
        is_scene_drawn = 1;
        pthread_join(overlay, NULL);
        CHECK_OK(bc_end_frame(cache));
    }
    bc_destroy(cache);
    REQUIRE(live_objects == 0);
    printf("%d scene cuts beside a thread that draws\n", FRAMES / 2 - 1);
}
