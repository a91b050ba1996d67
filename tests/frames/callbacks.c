// The engine's work-done and map callbacks call the cache, from inside each of its calls that submits
// or polls. It runs on wgpu-native and on Dawn, and a deadlock ends it by the alarm.
#define _POSIX_C_SOURCE 200809L
#include <time.h>
#include <unistd.h>

#include "bindcache.h"
#include "common/native.h"

enum { BUDGET = 1 << 16, LARGE = 1 << 20 };

static native_gpu gpu;
static bc_cache *cache;
static bc_buffer_pool pool;
static bc_layout layout;
static bc_resource first, large, witness;
static WGPUBuffer ballast;
static int has_run;
static char data[LARGE];

// Grows the pool, writes in each way, reads back, makes a group and submits.
static void call_everything(void) {
    bc_pool_stats stats = {.size = sizeof stats};
    CHECK_OK(bc_buffer_pool_stats(cache, pool, &stats));
    bc_resource mesh = bc_buffer_pool_allocate(cache, pool, NULL, stats.capacity);
    uint32_t words[2] = {0};
    CHECK(mesh);
    CHECK_OK(bc_upload_buffer(cache, mesh, 0, &(uint32_t){7}, 4));
    CHECK_OK(bc_write_buffer(cache, mesh, 4, &(uint32_t){8}, 4));
    const bc_status read = bc_read_buffer(cache, mesh, 0, words, sizeof words);
#ifdef NATIVE_IS_DAWN
    CHECK(read == BC_OK || strstr(bc_last_error(), "AllowProcessEvents"));
#else
    CHECK_OK(read);
#endif
    REQUIRE(read != BC_OK || (words[0] == 7 && words[1] == 8));
    // It follows a growth, whose copy must not overwrite it.
    CHECK_OK(bc_write_buffer(cache, witness, 0, &(uint32_t){9}, 4));
    CHECK(bc_get_bind_group(cache, layout, &mesh, 1));
    CHECK_OK(bc_pass_submit(cache, bc_begin_compute_pass(cache)));
    CHECK_OK(bc_release(cache, mesh));
    CHECK_OK(bc_flush(cache));
    has_run = 1;
}

static void on_done(WGPUQueueWorkDoneStatus status, WGPUStringView why, void *a, void *b) {
    (void)why, (void)a, (void)b;
    REQUIRE(status == WGPUQueueWorkDoneStatus_Success);
    call_everything();
}

static void on_mapped(WGPUMapAsyncStatus status, WGPUStringView why, void *a, void *b) {
    (void)why, (void)a, (void)b;
    REQUIRE(status == WGPUMapAsyncStatus_Success);
    call_everything();
}

static void grow(void) {
    bc_pool_stats stats = {.size = sizeof stats};
    CHECK_OK(bc_buffer_pool_stats(cache, pool, &stats));
    CHECK(bc_buffer_pool_allocate(cache, pool, NULL, stats.capacity));
}

static void upload_past_the_budget(void) { CHECK_OK(bc_upload_buffer(cache, large, 0, data, LARGE)); }

static void end_frame(void) {
    CHECK_OK(bc_upload_buffer(cache, large, 0, data, BUDGET * 3 / 4));
    CHECK_OK(bc_end_frame(cache));
}

static void submit(void) { CHECK_OK(bc_pass_submit(cache, bc_begin_compute_pass(cache))); }

static void read_back(void) { CHECK_OK(bc_read_buffer(cache, large, 0, data, 4)); }

// Says whether the callback ran inside `call`. A device may leave it for a later call.
static int try_inside(void (*call)(void), int maps) {
    bc_pool_config config = {.size = sizeof config, .capacity = 256};
    CHECK(pool = bc_create_buffer_pool(cache, &config));
    CHECK(first = bc_buffer_pool_allocate(cache, pool, &(uint32_t){42}, 4));
    CHECK(witness = bc_buffer_pool_allocate(cache, pool, &(uint32_t){1}, 4));
    WGPUBuffer mapped = native_buffer(&gpu, WGPUBufferUsage_MapRead, 4, data);
    // Work that is not done yet when the callback is registered, or Dawn would run that at once.
    WGPUCommandEncoder encoder = wgpuDeviceCreateCommandEncoder(gpu.device, NULL);
    wgpuCommandEncoderClearBuffer(encoder, ballast, 0, WGPU_WHOLE_SIZE);
    native_submit(&gpu, encoder);
    has_run = 0;
    const WGPUCallbackMode mode = WGPUCallbackMode_AllowSpontaneous;
    if (maps) {
        wgpuBufferMapAsync(mapped, WGPUMapMode_Read, 0, 4,
                           (WGPUBufferMapCallbackInfo){NULL, mode, on_mapped, NULL, NULL});
    } else {
        wgpuQueueOnSubmittedWorkDone(gpu.queue,
                                     (WGPUQueueWorkDoneCallbackInfo){NULL, mode, on_done, NULL, NULL});
    }
    nanosleep(&(struct timespec){0, 50 * 1000 * 1000}, NULL);
    const int had_run = has_run;
    call();
    const int ran_inside = has_run && !had_run;

    uint32_t word = 0;
    do CHECK_OK(bc_read_buffer(cache, first, 0, &word, 4));
    while (!has_run);
    REQUIRE(word == 42);
    CHECK_OK(bc_read_buffer(cache, witness, 0, &word, 4));
    REQUIRE(word == 9);
    wgpuBufferRelease(mapped);
    CHECK_OK(bc_release(cache, pool));
    return ran_inside;
}

int main(void) {
    alarm(120);
    gpu = native_open();
    bc_config config = {.size = sizeof config, .max_staging_bytes = BUDGET};
    CHECK(cache = bc_attach(gpu.device, NULL, NULL, &config));
    bc_bind_group_layout_entry entry = {.visibility = BC_SHADER_STAGE_COMPUTE,
                                        .buffer.type = BC_BUFFER_BINDING_TYPE_STORAGE};
    CHECK(layout = bc_create_layout(
              cache, &(bc_bind_group_layout_descriptor){.entry_count = 1, .entries = &entry}));
    const bc_buffer_usage usage = BC_BUFFER_USAGE_COPY_SRC | BC_BUFFER_USAGE_COPY_DST;
    CHECK(large = bc_create_buffer(cache, &(bc_buffer_descriptor){.usage = usage, .size = LARGE}));

    ballast = native_buffer(&gpu, 0, 64 << 20, NULL);
    void (*const calls[])(void) = {grow, upload_past_the_budget, end_frame, submit, read_back};
    int inside = 0;
    for (int i = 0; i < 10; i++) inside += try_inside(calls[i / 2], i % 2);
    printf("%s: %d of 10 callbacks ran inside the call that was meant\n", NATIVE_NAME, inside);
    REQUIRE(inside > 0);
    wgpuBufferRelease(ballast);
    bc_destroy(cache);
    native_close(&gpu);
    return 0;
}
