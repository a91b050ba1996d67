using System;
using System.Runtime.InteropServices;
using BindCache;

/// <summary>A wgpu-native device, from engine.c.</summary>
static class Engine
{
    public const string Library = "libwgpu_native.so";

    [DllImport("engine", EntryPoint = "engine_device")] public static extern IntPtr Device();
    [DllImport("engine", EntryPoint = "engine_generation")] public static extern Generation Generation();
    [DllImport("engine", EntryPoint = "engine_color")] public static extern IntPtr Color(float[] rgba);
    [DllImport("engine", EntryPoint = "engine_pipeline")] public static extern IntPtr Pipeline(string wgsl);
    [DllImport("engine", EntryPoint = "engine_begin_frame")] public static extern IntPtr BeginFrame(IntPtr pipeline);
    [DllImport("engine", EntryPoint = "engine_end_frame")] public static extern uint EndFrame(IntPtr pass);

    [DllImport(Library)] public static extern IntPtr wgpuRenderPipelineGetBindGroupLayout(IntPtr pipeline, uint group);
    [DllImport(Library)] public static extern void wgpuRenderPassEncoderSetBindGroup(IntPtr pass, uint index, IntPtr group, UIntPtr count, IntPtr offsets);
    [DllImport(Library)] public static extern void wgpuRenderPassEncoderDraw(IntPtr pass, uint vertices, uint instances, uint first, uint firstInstance);
}

/// <summary>A program that fills a one-pixel target with a uniform colour.</summary>
sealed class Scene
{
    public const string Shader = @"
        @group(0) @binding(0) var<uniform> color: vec4f;
        @vertex fn vs(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
            return vec4f(f32(i & 1) * 4 - 1, f32(i >> 1) * 4 - 1, 0, 1);
        }
        @fragment fn fs() -> @location(0) vec4f { return color; }";
    public const uint RedPixel = 0xff0000ff, GreenPixel = 0xff00ff00;
    public static readonly float[] Red = { 1, 0, 0, 1 }, Green = { 0, 1, 0, 1 };

    public readonly Cache Cache;
    public readonly Pipeline Pipeline;
    public readonly Layout Layout;
    public readonly Name Color;
    public readonly Resource RedBuffer, GreenBuffer;
    readonly Resource target;

    public Scene(Cache cache)
    {
        Cache = cache;
        ShaderProgram program = cache.CreateProgram(Shader);
        Pipeline = cache.CreateProgramRenderPipeline(program, TextureFormat.RGBA8Unorm);
        Layout = cache.ProgramGroupLayout(program, "color");
        Color = cache.GetName(program, "color", Reuse.PerObject);
        RedBuffer = Uniform(cache, Red);
        GreenBuffer = Uniform(cache, Green);
        target = cache.CreateTexture(new TextureDescriptor
        {
            Size = { Width = 1, Height = 1 },
            Format = TextureFormat.RGBA8Unorm,
            Usage = TextureUsage.RenderAttachment | TextureUsage.CopySrc,
        });
    }

    public static void OnBothDevices(Action<Scene> test)
    {
        using (var cache = Cache.Create()) test(new Scene(cache));
        using (var cache = Cache.Attach(Engine.Device(), Loader.FromLibrary(Engine.Library))) test(new Scene(cache));
    }

    public static Resource Uniform(Cache cache, float[] color)
    {
        var usage = BufferUsage.Uniform | BufferUsage.CopyDst | BufferUsage.CopySrc;
        Resource buffer = cache.CreateBuffer(new BufferDescriptor { Size = 16, Usage = usage });
        cache.WriteBuffer(buffer, 0, color);
        return buffer;
    }

    /// <summary>Draws a frame, and gives its pixel.</summary>
    public uint Render(Action<Pass> draw)
    {
        Pass pass = Cache.BeginRenderPass(new RenderTargets { Colors0 = target });
        Cache.PassSetPipeline(pass, Cache.PipelineObject(Pipeline));
        draw(pass);
        Cache.PassSubmit(pass);
        Cache.EndFrame();
        var pixel = new uint[1];
        Cache.ReadTexture(target, pixel);
        return pixel[0];
    }
}
