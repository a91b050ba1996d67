// Loads a library, uses it on a thread, and unloads it, more often than a process has thread-local
// keys. The last threads end only after the unloading.
//
//   unloading LIBRARY
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "bindcache.h"
#include "library.h"

enum { ROUNDS = 2000 };

static library loaded;
static pthread_barrier_t meeting;

static void use_library(void) {
    IMPORT(loaded, bc_create)
    IMPORT(loaded, bc_create_program)
    IMPORT(loaded, bc_destroy)
    IMPORT(loaded, bc_last_error)
    bc_cache *cache = bc_create(&(bc_config){.size = sizeof(bc_config), .backend = BC_BACKEND_TYPE_NULL});
    CHECK(cache);
    REQUIRE(!bc_create_program(cache, "fn broken(", BC_STRLEN, "typo") && strstr(bc_last_error(), "typo"));
    bc_destroy(cache);
}

static void *worker(void *outlives) {
    use_library();
    if (outlives) pthread_barrier_wait(&meeting), pthread_barrier_wait(&meeting);
    return NULL;
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2 && pthread_barrier_init(&meeting, NULL, 2) == 0);
    for (int round = 0; round < ROUNDS; round++) {
        // These come last: while such a thread lives, glibc puts the unloading off.
        void *outlives = round >= ROUNDS - 100 ? &meeting : NULL;
        pthread_t thread;
        REQUIRE(loaded = open_library(argv[1]));
        REQUIRE(pthread_create(&thread, NULL, worker, outlives) == 0);
        if (outlives) pthread_barrier_wait(&meeting);
        else pthread_join(thread, NULL);
        REQUIRE(close_library(loaded));
        if (outlives) pthread_barrier_wait(&meeting), pthread_join(thread, NULL);
    }
    printf("loaded and unloaded %d times\n", ROUNDS);
}
