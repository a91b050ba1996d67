// On Windows a NULL loader finds a WebGPU DLL of any name, and does not guess between two.
//
//   null-loader ONE.dll OTHER.dll      two copies of wgpu-native, neither under its usual name
#include <webgpu.h>

#include "bindcache.h"
#include "library.h"

static void keep_adapter(WGPURequestAdapterStatus status, WGPUAdapter adapter, WGPUStringView why, void *kept, void *unused) {
    (void)status, (void)why, (void)unused;
    *(WGPUAdapter *)kept = adapter;
}

static void keep_device(WGPURequestDeviceStatus status, WGPUDevice device, WGPUStringView why, void *kept, void *unused) {
    (void)status, (void)why, (void)unused;
    *(WGPUDevice *)kept = device;
}

static WGPUDevice open_device(library webgpu) {
    IMPORT(webgpu, wgpuCreateInstance)
    IMPORT(webgpu, wgpuInstanceRequestAdapter)
    IMPORT(webgpu, wgpuAdapterRequestDevice)
    const WGPUCallbackMode mode = WGPUCallbackMode_AllowSpontaneous;
    WGPUAdapter adapter = NULL;
    WGPUDevice device = NULL;
    wgpuInstanceRequestAdapter(wgpuCreateInstance(NULL), NULL, (WGPURequestAdapterCallbackInfo){NULL, mode, keep_adapter, &adapter, NULL});
    REQUIRE(adapter);
    wgpuAdapterRequestDevice(adapter, NULL, (WGPURequestDeviceCallbackInfo){NULL, mode, keep_device, &device, NULL});
    REQUIRE(device);
    return device;
}

static void *load(const char *name, void *webgpu) { return (void *)(uintptr_t)find_function(webgpu, name); }

static void makes_a_group(bc_cache *cache) {
    CHECK(cache);
    bc_layout layout = bc_create_layout(cache, &(bc_bind_group_layout_descriptor){
        .entry_count = 1,
        .entries = &(bc_bind_group_layout_entry){
            .visibility = BC_SHADER_STAGE_VERTEX, .buffer.type = BC_BUFFER_BINDING_TYPE_UNIFORM}});
    bc_resource buffer = bc_create_buffer(cache, &(bc_buffer_descriptor){.usage = BC_BUFFER_USAGE_UNIFORM, .size = 16});
    CHECK(bc_get_bind_group(cache, layout, &buffer, 1));
    bc_destroy(cache);
}

static void is_refused(bc_cache *cache, const char *why) {
    REQUIRE(!cache && bc_last_status() == BC_ERROR_INCOMPATIBLE);
    CHECK(strstr(bc_last_error(), why) && strstr(bc_last_error(), "pass a loader"));
}

int main(int argc, char **argv) {
    REQUIRE(argc == 3);
    is_refused(bc_attach((WGPUDevice)argv, NULL, NULL, NULL), "exports no function");

    library one = open_library(argv[1]);
    REQUIRE(one);
    WGPUDevice device = open_device(one);
    makes_a_group(bc_attach(device, NULL, NULL, NULL));

    REQUIRE(open_library(argv[2]));
    is_refused(bc_attach(device, NULL, NULL, NULL), "2 WebGPU libraries");
    makes_a_group(bc_attach(device, load, one, NULL));
    puts("a NULL loader finds the one WebGPU library, and refuses none or two");
}
