// The two devices that the benchmark runs on, as far as it needs them to make bind groups.
#pragma once

#include <string>

#include "common/native.h"

#include <bindcache.h>

// Lavapipe takes a memory mapping for each group, and a process has about 65,000.
constexpr size_t MOST_NATIVE_GROUPS = 50'000;

// Tells descriptors apart, to check that a group is the one that was asked for.
uint64_t fingerprint(const WGPUBindGroupDescriptor &descriptor);

class Device {
public:
    std::string name;
    WGPUDevice handle = nullptr;
    bc_proc_loader loader = nullptr;

    virtual ~Device() = default;

    // The caller releases what these make, through `function`.
    virtual WGPUBuffer uniform_buffer(uint64_t size) = 0;
    // One texel, with `red` in its red channel.
    virtual WGPUTextureView texture_view(uint8_t red) = 0;
    // Of the descriptor that a live group was made from.
    virtual uint64_t fingerprint_of(WGPUBindGroup group) = 0;

    template <class Proc> Proc function(const char *function_name) const {
        return reinterpret_cast<Proc>(loader(function_name, nullptr));
    }
};

// wgpu-native, opened on first use.
const native_gpu &gpu();
Device &native_device();

// Makes a group in a few nanoseconds and can hold any number. Only one thread may make them.
Device &stand_in_device();
