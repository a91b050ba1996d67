// wgpu-native, with a note of what each group was made from.

#include "device.h"

#include <dlfcn.h>

#include <unordered_map>

uint64_t fingerprint(const WGPUBindGroupDescriptor &descriptor) {
    uint64_t hash = uintptr_t(descriptor.layout);
    for (size_t i = 0; i < descriptor.entryCount; i++) {
        const WGPUBindGroupEntry &entry = descriptor.entries[i];
        const uint64_t object =
            uintptr_t(entry.buffer) | uintptr_t(entry.sampler) | uintptr_t(entry.textureView);
        const uint64_t range = entry.buffer ? entry.offset << 16 ^ entry.size : 0;
        for (uint64_t word : {object, range << 8 ^ entry.binding}) {
            hash = (hash ^ word) * 0x9e3779b97f4a7c15;
            hash ^= hash >> 32;
        }
    }
    return hash;
}

const native_gpu &gpu() {
    static const native_gpu opened = native_open();
    return opened;
}

namespace {

// Every contender pays for this note alike: well under 1% of a creation.
std::unordered_map<WGPUBindGroup, uint64_t> fingerprints;

WGPUBindGroup create_group(WGPUDevice device, const WGPUBindGroupDescriptor *descriptor) {
    WGPUBindGroup group = wgpuDeviceCreateBindGroup(device, descriptor);
    fingerprints[group] = fingerprint(*descriptor);
    return group;
}

void *load(const char *name, void *) {
    if (strcmp(name, "wgpuDeviceCreateBindGroup") == 0)
        return reinterpret_cast<void *>(create_group);
    return dlsym(RTLD_DEFAULT, name);
}

struct Native : Device {
    Native() {
        WGPUAdapterInfo info = WGPU_ADAPTER_INFO_INIT;
        REQUIRE(wgpuAdapterGetInfo(gpu().adapter, &info) == WGPUStatus_Success);
        name = NATIVE_NAME " on " + std::string(info.device.data, info.device.length);
        wgpuAdapterInfoFreeMembers(info);
        handle = gpu().device;
        loader = load;
    }

    WGPUBuffer uniform_buffer(uint64_t size) override {
        return native_buffer(&gpu(), WGPUBufferUsage_Uniform, size, nullptr);
    }

    WGPUTextureView texture_view(uint8_t red) override {
        const uint8_t texel[] = {red, 0, 0, 255};
        WGPUTexture texture = native_texture(&gpu(), 1, 1, texel);
        WGPUTextureView view = wgpuTextureCreateView(texture, nullptr);
        wgpuTextureRelease(texture);
        // An upload holds its texture until it is submitted.
        wgpuQueueSubmit(gpu().queue, 0, nullptr);
        return view;
    }

    uint64_t fingerprint_of(WGPUBindGroup group) override { return fingerprints.at(group); }
};

} // namespace

Device &native_device() {
    static Native device;
    return device;
}
