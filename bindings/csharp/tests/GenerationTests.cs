using System;
using BindCache;

/// <summary>These run on wgpu-native 0.19 and 27 too.</summary>
static class GenerationTests
{
    static Cache Attach() => Cache.Attach(Engine.Device(), Loader.FromLibrary(Engine.Library));

    public static void TheManualsMaterialDrawsOnThisLibrary() => DrawTests.TheEngineDrawsWithTheManualsMaterial();

    public static void TheCacheTellsTheLibrarysGeneration()
    {
        using (Cache cache = Attach())
        {
            Assert.Equal(Engine.Generation(), cache.GetDeviceInfo().Generation);
            cache.CheckGeneration(Engine.Generation());
            Generation other = Engine.Generation() == Generation.Stable ? Generation._2024 : Generation.Stable;
            Assert.Contains("different generations", Assert.Fails(Status.Incompatible, () => cache.CheckGeneration(other)));
        }
    }

    public static void AWrappedPassDrawsARetainedBinding()
    {
        using (Cache cache = Attach())
        {
            IntPtr pipeline = Engine.Pipeline(Scene.Shader), encoder = Engine.BeginFrame(pipeline);
            Layout layout = cache.ImportLayout(Engine.wgpuRenderPipelineGetBindGroupLayout(pipeline, 0), new uint[] { 0 });
            Binding binding = cache.CreateBinding(layout, new[] { cache.RegisterBuffer(Engine.Color(Scene.Green)) });
            Pass pass = cache.WrapRenderPass(encoder);
            cache.PassDrawList(pass, new[] { new Draw { Count = 3, Groups0 = cache.BindingGroup(binding) } });
            cache.Release(pass);
            Assert.Equal(Scene.GreenPixel, Engine.EndFrame(encoder));
        }
    }

    public static void AProgramDrawsOrNeedsANewerLibrary()
    {
        using (Cache cache = Attach())
        {
            if (!cache.GetDeviceInfo().Capabilities.HasFlag(Capability.Creation))
            {
                Assert.Equal(Generation._2024, Engine.Generation());
                Assert.Contains("newer library", Assert.Fails(Status.Incompatible, () => new Scene(cache)));
                return;
            }
            var scene = new Scene(cache);
            cache.ProvideBytes(scene.Color, 0, Scene.Red);
            Assert.Equal(Scene.RedPixel, scene.Render(pass =>
            {
                cache.PassBind(pass, scene.Pipeline, 0, 0, 0);
                cache.PassDraw(pass, 3);
            }));
        }
    }

    public static unsafe void ABorderSamplerIsCached()
    {
        using (var cache = Cache.Create())
        {
            var border = new SamplerDescriptorExtras { Chain = { Stype = SType.SamplerDescriptorExtras }, SamplerBorderColor = SamplerBorderColor.OpaqueWhite };
            var descriptor = new SamplerDescriptor { NextInChain = &border.Chain, AddressModeU = AddressMode.ClampToBorder };
            IntPtr white = cache.GetSampler(descriptor);
            Assert.Equal(white, cache.GetSampler(descriptor));
            border.SamplerBorderColor = SamplerBorderColor.OpaqueBlack;
            Assert.True(white != cache.GetSampler(descriptor), "another sampler for another colour");
        }
    }
}
