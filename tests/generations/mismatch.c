// Built twice: with OPENER for one library's header, and without for another header.

#ifdef OPENER
#include "common/native.h"

WGPUDevice open_device(void) { return native_open().device; }
#else
#include <stdio.h>

#include <bindcache_webgpu.h>

WGPUDevice open_device(void);

int main(void) {
    bc_cache *cache = bc_attach(open_device(), NULL, NULL, NULL);
    if (!cache) return 1;
    puts(bc_request_pipeline_layout(cache, &(WGPUPipelineLayoutDescriptor){0}) ? "made" : bc_last_error());
    return 0;
}
#endif
