// A cache takes address space in proportion to its limits, and memory only as it fills.
#define _POSIX_C_SOURCE 200809L
#include "bindcache.h"
#include "common/check.h"

enum { MB = 1 << 20, SPARE = 100 * MB, GROUPS = 16 };

static const char SHADER[] = "@group(0) @binding(0) var<uniform> u: vec4f; @fragment fn fs() -> @location(0) vec4f { return u; }";

// What the process has of address space, and on Windows how much of that is charged to memory.
typedef struct {
    size_t reserved, committed;
} usage;

#ifdef _WIN32
#include <windows.h>

static usage measure(void) {
    usage total = {0, 0};
    MEMORY_BASIC_INFORMATION region;
    for (char *at = NULL; VirtualQuery(at, &region, sizeof region); at += region.RegionSize) {
        if (region.State != MEM_FREE) total.reserved += region.RegionSize;
        if (region.State == MEM_COMMIT) total.committed += region.RegionSize;
    }
    return total;
}
#else
#include <sys/resource.h>
#include <unistd.h>

static usage measure(void) {
    size_t pages;
    FILE *file = fopen("/proc/self/statm", "r");
    REQUIRE(file && fscanf(file, "%zu", &pages) == 1 && fclose(file) == 0);
    return (usage){pages * (size_t)sysconf(_SC_PAGESIZE), 0};
}
#endif

// What a cache with a shader and a few groups adds. A `limit` of 0 is the default one.
static usage usage_of_cache(uint32_t limit) {
    const usage before = measure();
    bc_config config = {.size = sizeof config, .backend = BC_BACKEND_TYPE_NULL, .max_bind_groups = limit, .bind_group_limit = limit};
    bc_cache *cache = bc_create(&config);
    CHECK(cache);
    bc_program program = bc_create_program(cache, SHADER, BC_STRLEN, NULL);
    CHECK(program);
    bc_layout layout = bc_create_layout(cache, &(bc_bind_group_layout_descriptor){
        .entry_count = 1,
        .entries = &(bc_bind_group_layout_entry){
            .visibility = BC_SHADER_STAGE_FRAGMENT, .buffer.type = BC_BUFFER_BINDING_TYPE_UNIFORM}});
    for (int group = 0; group < GROUPS; group++) {
        bc_resource buffer = bc_create_buffer(cache, &(bc_buffer_descriptor){.usage = BC_BUFFER_USAGE_UNIFORM, .size = 16});
        CHECK(bc_get_bind_group(cache, layout, &buffer, 1));
    }
    CHECK_OK(bc_end_frame(cache));
    const usage after = measure();
    bc_destroy(cache);
    return (usage){after.reserved - before.reserved, after.committed - before.committed};
}

int main(void) {
#ifdef _WIN32
    const usage small = usage_of_cache(GROUPS), usual = usage_of_cache(0);
    printf("a cache with the default limits reserves %.1f MB and commits %.1f MB\n",
           (double)usual.reserved / MB, (double)usual.committed / MB);
    REQUIRE(usual.committed < 8 * MB);
#else
    const rlim_t most = measure().reserved + SPARE;
    REQUIRE(setrlimit(RLIMIT_AS, &(struct rlimit){most, most}) == 0);
    const usage small = usage_of_cache(GROUPS);
#endif
    printf("a cache for %d groups, with a shader, reserves %.1f MB\n", GROUPS, (double)small.reserved / MB);
    REQUIRE(small.reserved < SPARE);
}
