using System;
using BindCache;

static class DrawTests
{
    static readonly uint[] noOffset = { 0 };

    public static void TheEngineDrawsWithTheManualsMaterial()
    {
        IntPtr device = Engine.Device(), pipeline = Engine.Pipeline(Scene.Shader);
        var material = new Material(device, Engine.wgpuRenderPipelineGetBindGroupLayout(pipeline, 0), Engine.Color(Scene.Red));
        using (Cache cache = material.Cache)
        {
            foreach (uint expected in new[] { Scene.RedPixel, Scene.GreenPixel, Scene.GreenPixel })
            {
                IntPtr pass = Engine.BeginFrame(pipeline);
                Engine.wgpuRenderPassEncoderSetBindGroup(pass, 0, material.Group, UIntPtr.Zero, IntPtr.Zero);
                Engine.wgpuRenderPassEncoderDraw(pass, 3, 1, 0, 0);
                Assert.Equal(expected, Engine.EndFrame(pass));
                cache.EndFrame();
                if (expected == Scene.RedPixel) cache.ReplaceBuffer(material.Color, Engine.Color(Scene.Green));
            }
            Assert.Equal(2ul, cache.Stats().TotalCreated);
        }
    }

    public static void OnlyTheSliceOfADrawListIsDrawn() => Scene.OnBothDevices(scene =>
    {
        for (int first = 0; first < 2; first++)
            Assert.Equal(first == 0 ? Scene.RedPixel : Scene.GreenPixel, scene.Render(pass =>
            {
                var groups = new IntPtr[3];
                var resources = new[] { default(Resource), scene.RedBuffer, scene.GreenBuffer };
                scene.Cache.GetBindGroups(scene.Layout, new Slice<Resource>(resources, 1, 2), 1, new Slice<IntPtr>(groups, 1, 2));
                Draw[] draws = Array.ConvertAll(groups, group => new Draw { Count = 3, Groups0 = group, OffsetCounts0 = 1 });
                scene.Cache.PassDrawList(pass, new Slice<Draw>(draws, 1 + first, 1));
            }));
    });

    public static void ObjectsAreDrawnWithTheirShareOfAList() => Scene.OnBothDevices(scene =>
    {
        var objects = new ulong[] { 7, 9 };
        var draws = new[] { new Draw { Count = 3 } };
        scene.Cache.ProvideBytesList(scene.Color, objects, new float[] { 1, 0, 0, 1, 0, 1, 0, 1 });
        Assert.Equal(Scene.GreenPixel, scene.Render(pass => scene.Cache.PassDrawObjects(pass, scene.Pipeline, 0, null, objects, draws)));
        var first = new Slice<ulong>(objects, 0, 1);
        Assert.Equal(Scene.RedPixel, scene.Render(pass => scene.Cache.PassDrawObjects(pass, scene.Pipeline, 0, null, first, draws)));
    });

    public static unsafe void APipelineIsMadeFromDescriptors() => Scene.OnBothDevices(scene =>
    {
        Cache cache = scene.Cache;
        Layout layout = cache.CreateLayout(new BindGroupLayoutEntry { Visibility = ShaderStage.Fragment, Buffer = { Type = BufferBindingType.Uniform } });
        IntPtr module = cache.GetShaderModule(Scene.Shader), pipeline;
        using (var entryPoint = new Utf8("fs"))
        {
            var target = new ColorTargetState { Format = TextureFormat.RGBA8Unorm, WriteMask = ColorWriteMask.All };
            var fragment = new FragmentState { Module = module, EntryPoint = entryPoint, TargetCount = (UIntPtr)1, Targets = &target };
            var descriptor = new RenderPipelineDescriptor { Layout = cache.GetPipelineLayout(cache.LayoutObject(layout)), Vertex = { Module = module }, Fragment = &fragment };
            pipeline = cache.GetRenderPipeline(descriptor);
            Assert.Equal(pipeline, cache.RequestRenderPipeline((IntPtr)(&descriptor)));
        }
        Assert.Equal(Scene.GreenPixel, scene.Render(pass =>
        {
            cache.PassSetPipeline(pass, pipeline);
            cache.PassSetBindGroup(pass, 0, cache.GetBindGroup(layout, scene.GreenBuffer));
            cache.PassDraw(pass, 3);
        }));
    });

    public static void ADrawAllocatesNothing() => Scene.OnBothDevices(scene => scene.Render(pass =>
    {
        Cache cache = scene.Cache;
        var resources = new[] { scene.RedBuffer };
        var bindings = new[] { cache.CreateBinding(scene.Layout, resources) };
        var groups = new IntPtr[1];
        var objects = new ulong[1];
        var draws = new[] { new Draw { Count = 3 } };
        Action draw = () =>
        {
            cache.GetBindGroup(scene.Layout, resources);
            cache.GetBindGroups(scene.Layout, resources, 1, groups);
            cache.BindingGroup(bindings[0]);
            cache.BindingGroups(bindings, groups);
            cache.PassSetBindGroup(pass, 0, cache.GetBindGroup(scene.Layout, scene.GreenBuffer), noOffset);
            cache.PassDraw(pass, 3);
            cache.PassDrawList(pass, draws);
            cache.ProvideBytes(scene.Color, 0, Scene.Red);
            cache.PassBind(pass, scene.Pipeline, 0, 0, 0);
            cache.PassDrawObjects(pass, scene.Pipeline, 0, null, objects, draws);
            cache.Stats();
        };
        Assert.Equal(0, BytesAllocated(draw));
        Assert.True(BytesAllocated(() => groups = new IntPtr[1]) > 0, "the counter to see an allocation");
    }));

    static long BytesAllocated(Action action)
    {
        action();
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 1000; i++) action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
