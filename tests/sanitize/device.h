// The least of webgpu.h that makes bind groups, on malloc, so that a sanitizer sees every object.
#ifndef SANITIZE_DEVICE_H
#define SANITIZE_DEVICE_H

#include <stdatomic.h>
#include <string.h>
#include <webgpu.h>

#include "common/check.h"

enum { BUFFER_SIZE = 1 << 20 };

typedef struct {
    atomic_int references;
    // Of a group: the offset of its first entry.
    uint64_t offset;
} object;

static atomic_long live_objects;

static void *new_object(void) {
    object *made = calloc(1, sizeof *made);
    REQUIRE(made);
    made->references = 1;
    live_objects++;
    return made;
}

static void add_ref(object *held) { held->references++; }

static void release(object *held) {
    if (--held->references > 0) return;
    live_objects--;
    free(held);
}

static void *create_group(WGPUDevice device, const WGPUBindGroupDescriptor *descriptor) {
    REQUIRE(((object *)device)->references > 0 && ((object *)descriptor->layout)->references > 0);
    for (size_t i = 0; i < descriptor->entryCount; i++) {
        const WGPUBindGroupEntry *entry = &descriptor->entries[i];
        object *bound = entry->buffer ? (void *)entry->buffer : (void *)entry->textureView;
        REQUIRE(bound->references > 0);
    }
    object *group = new_object();
    group->offset = descriptor->entries[0].offset;
    return group;
}

static WGPUStatus get_limits(WGPUDevice device, WGPULimits *limits) {
    (void)device;
    WGPULimits large = WGPU_LIMITS_INIT;
    large.nextInChain = limits->nextInChain;
    large.minUniformBufferOffsetAlignment = large.minStorageBufferOffsetAlignment = 256;
    *limits = large;
    return WGPUStatus_Success;
}

static WGPUFuture pop_error_scope(WGPUDevice device, WGPUPopErrorScopeCallbackInfo to) {
    (void)device;
    to.callback(WGPUPopErrorScopeStatus_Success, WGPUErrorType_NoError, (WGPUStringView){"", 0},
                to.userdata1, to.userdata2);
    return (WGPUFuture){0};
}

static uint64_t buffer_size(void) { return BUFFER_SIZE; }
static uint64_t buffer_usage(void) { return WGPUBufferUsage_Uniform | WGPUBufferUsage_CopyDst; }
static uint32_t version(void) { return 29u << 24; }
static uint32_t nothing(void) { return 0; }

static void *load(const char *name, void *userdata) {
    typedef void (*function)(void);
    static const struct { const char *part; function found; } functions[] = {
        {"AddRef", (function)add_ref},
        {"Release", (function)release},
        {"CreateBindGroupLayout", (function)new_object},
        {"CreateBindGroup", (function)create_group},
        {"GetQueue", (function)new_object},
        {"CreateCommandEncoder", (function)new_object},
        {"BeginComputePass", (function)new_object},
        {"CommandEncoderFinish", (function)new_object},
        {"GetLimits", (function)get_limits},
        {"PopErrorScope", (function)pop_error_scope},
        {"BufferGetSize", (function)buffer_size},
        {"BufferGetUsage", (function)buffer_usage},
        {"GetVersion", (function)version},
        {"PushErrorScope", (function)nothing},
        {"QueueWriteBuffer", (function)nothing},
        {"ComputePassEncoderEnd", (function)nothing},
        {"QueueSubmit", (function)nothing},
        {"Feature", (function)nothing},
    };
    (void)userdata;
    void *address = NULL;
    for (size_t i = 0; !address && i < sizeof functions / sizeof *functions; i++) {
        if (strstr(name, functions[i].part)) memcpy(&address, &functions[i].found, sizeof address);
    }
    return address;
}

#endif
