// Something real to draw on wgpu-native. Draw number `i`, given as its first instance, colours
// pixel `i` from its bind group, so a wrong group shows in the picture.
#pragma once

#include <functional>

#include "scene.h"

// A pipeline's descriptor for a scene's first layout, with all that it points to.
class PipelineRecipe {
public:
    explicit PipelineRecipe(const Scene &scene);
    PipelineRecipe(const PipelineRecipe &) = delete;
    ~PipelineRecipe();

    WGPURenderPipelineDescriptor descriptor = WGPU_RENDER_PIPELINE_DESCRIPTOR_INIT;

private:
    WGPUColorTargetState target = WGPU_COLOR_TARGET_STATE_INIT;
    WGPUFragmentState fragment = WGPU_FRAGMENT_STATE_INIT;
};

class Canvas {
public:
    static constexpr uint32_t SIDE = 100, DRAWS = SIDE * SIDE;

    // The scene has DRAWS groups of 3 bindings.
    explicit Canvas(const Scene &scene);
    Canvas(const Canvas &) = delete;
    ~Canvas();

    // Returns the nanoseconds from beginning the pass to the finished command buffer. Submitting is
    // not timed, because on a software device that is the drawing itself. Checks every pixel.
    double frame(WGPURenderPipeline pipeline,
                 const std::function<void(WGPURenderPassEncoder)> &draw) const;

    static void draw(WGPURenderPassEncoder pass, uint32_t index, WGPUBindGroup group) {
        wgpuRenderPassEncoderSetBindGroup(pass, 0, group, 0, nullptr);
        wgpuRenderPassEncoderDraw(pass, 1, 1, 0, index);
    }

private:
    const Scene &scene;
    WGPUTexture texture;
    WGPUTextureView view;
};
