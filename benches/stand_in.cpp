// The least of webgpu.h that bindcache can attach to and make bind groups on.

#include <deque>
#include <map>
#include <string_view>
#include <vector>

#include "device.h"

namespace {

// Each handle points at one word: a group's fingerprint, or a buffer's size. Only groups are freed.
std::deque<uint64_t> words;
std::vector<uint64_t *> free_groups;

uint64_t *new_object(uint64_t word) { return &words.emplace_back(word); }
uint64_t word_of(const void *object) { return *static_cast<const uint64_t *>(object); }

uint64_t *create_group(WGPUDevice, const WGPUBindGroupDescriptor *descriptor) {
    if (free_groups.empty()) return new_object(fingerprint(*descriptor));
    uint64_t *group = free_groups.back();
    free_groups.pop_back();
    *group = fingerprint(*descriptor);
    return group;
}

void release_group(uint64_t *group) {
    *group = 0;
    free_groups.push_back(group);
}

WGPUStatus get_limits(WGPUDevice, WGPULimits *limits) {
    WGPULimits large = WGPU_LIMITS_INIT; // every limit at its type's maximum
    large.nextInChain = limits->nextInChain;
    large.maxBindGroups = 4;
    large.minUniformBufferOffsetAlignment = large.minStorageBufferOffsetAlignment = 256;
    *limits = large;
    return WGPUStatus_Success;
}

WGPUFuture pop_error_scope(WGPUDevice, WGPUPopErrorScopeCallbackInfo to) {
    to.callback(WGPUPopErrorScopeStatus_Success, WGPUErrorType_NoError, {"", 0}, to.userdata1,
                to.userdata2);
    return {0};
}

void unsupported() { REQUIRE(!"the stand-in device only makes bind groups"); }

template <class Function> void *address(Function *function) {
    return reinterpret_cast<void *>(function);
}

void *load(const char *c_name, void *) {
    static const std::map<std::string_view, void *> functions = {
        {"wgpuBindGroupRelease", address(release_group)},
        {"wgpuBufferGetSize", address(word_of)},
        {"wgpuBufferGetUsage", address(+[](WGPUBuffer) { return WGPUBufferUsage_Uniform; })},
        {"wgpuDeviceCreateBindGroup", address(create_group)},
        {"wgpuDeviceCreateBindGroupLayout",
         address(+[](WGPUDevice, void *) { return new_object(0); })},
        {"wgpuDeviceCreateSampler", address(+[](WGPUDevice, void *) { return new_object(0); })},
        {"wgpuDeviceGetLimits", address(get_limits)},
        {"wgpuDeviceGetQueue", address(+[](WGPUDevice) { return new_object(0); })},
        {"wgpuDeviceHasFeature", address(+[](WGPUDevice, WGPUFeatureName) { return WGPUBool(0); })},
        {"wgpuDevicePopErrorScope", address(pop_error_scope)},
        {"wgpuDevicePushErrorScope", address(+[](WGPUDevice, WGPUErrorFilter) {})},
        {"wgpuGetVersion", address(wgpuGetVersion)},
        // Groups are not counted, so a second reference would be a use after free.
        {"wgpuBindGroupAddRef", address(unsupported)},
    };
    const std::string_view name = c_name;
    if (auto found = functions.find(name); found != functions.end()) return found->second;
    if (name.find("AddRef") != name.npos || name.find("Release") != name.npos)
        return address(+[](void *) {});
    return address(unsupported);
}

struct StandIn : Device {
    StandIn() {
        name = "stand-in device";
        handle = reinterpret_cast<WGPUDevice>(new_object(0));
        loader = load;
    }

    WGPUBuffer uniform_buffer(uint64_t size) override {
        return reinterpret_cast<WGPUBuffer>(new_object(size));
    }
    WGPUTextureView texture_view(uint8_t) override {
        return reinterpret_cast<WGPUTextureView>(new_object(0));
    }
    uint64_t fingerprint_of(WGPUBindGroup group) override { return word_of(group); }
};

} // namespace

Device &stand_in_device() {
    static StandIn device;
    return device;
}
