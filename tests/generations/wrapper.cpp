// Requests a pipeline through bindcache.hpp. Its vertex layout is a struct that differs in 2025.

#ifndef HPP_FIRST
#include <webgpu.h>
#endif
#include <bindcache.hpp>
#include <webgpu.h>

#include <cstdio>

// From mismatch.c.
extern "C" WGPUDevice open_device(void);

int main() {
    bindcache::Cache cache = bindcache::Cache::attach(open_device());
    WGPUShaderSourceWGSL source = {};
    source.chain.sType = WGPUSType_ShaderSourceWGSL;
    source.code = {"@vertex fn vs(@location(3) at: vec4f) -> @builtin(position) vec4f { return at; }", WGPU_STRLEN};
    WGPUShaderModuleDescriptor module = {};
    module.nextInChain = &source.chain;

    WGPUVertexAttribute attribute = {};
    attribute.format = WGPUVertexFormat_Float32x4;
    attribute.shaderLocation = 3;
    WGPUVertexBufferLayout vertices = {};
    vertices.stepMode = WGPUVertexStepMode_Vertex;
    vertices.arrayStride = 16;
    vertices.attributeCount = 1;
    vertices.attributes = &attribute;
    WGPUDepthStencilState depth = {};
    depth.format = WGPUTextureFormat_Depth32Float;
    depth.depthCompare = WGPUCompareFunction_Always;
    WGPURenderPipelineDescriptor pipeline = {};
    pipeline.vertex.module = cache.request_shader_module(module);
    pipeline.vertex.bufferCount = 1;
    pipeline.vertex.buffers = &vertices;
    pipeline.depthStencil = &depth;
    std::puts(cache.request_render_pipeline(pipeline) ? "made" : bindcache::last_error());
}
