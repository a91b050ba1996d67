using BindCache;

static class BundleTests
{
    static Bundle Create(Scene scene) => scene.Cache.CreateBundle(new BundleConfig { ColorFormats0 = TextureFormat.RGBA8Unorm });

    public static void RowsByNameShowNewUniformsAndCanBeHidden() => Scene.OnBothDevices(scene =>
    {
        Cache cache = scene.Cache;
        Bundle bundle = Create(scene);
        cache.ProvideBytes(scene.Color, 7, Scene.Red);
        cache.ProvideBytes(scene.Color, 9, Scene.Red);
        cache.BundleSetRows(bundle, 0, new[]
        {
            new BundleRow { Count = 3, ProgramPipeline = scene.Pipeline, Object = 7 },
            new BundleRow { Count = 3, ProgramPipeline = scene.Pipeline, Object = 9 },
        });
        Assert.Equal(Scene.RedPixel, scene.Render(pass => cache.PassExecuteBundle(pass, bundle)));
        cache.ProvideBytes(scene.Color, 9, Scene.Green);
        Assert.Equal(Scene.GreenPixel, scene.Render(pass => cache.PassExecuteBundle(pass, bundle)));
        Assert.Equal(0ul, cache.Stats().FrameChunksRecorded);
        cache.BundleShow(bundle, new uint[] { 1 }, false);
        Assert.Equal(Scene.RedPixel, scene.Render(pass => cache.PassExecuteBundle(pass, bundle)));
        cache.BundleTruncate(bundle, 0);
        Assert.Equal(0u, scene.Render(pass => cache.PassExecuteBundle(pass, bundle)));
    });

    public static void ARowOfBindingsFollowsThemAndIsNamedInErrors() => Scene.OnBothDevices(scene =>
    {
        Cache cache = scene.Cache;
        Bundle bundle = Create(scene);
        Binding binding = cache.CreateBinding(scene.Layout, new[] { scene.RedBuffer });
        var row = new BundleRow { Count = 3, Pipeline = cache.PipelineObject(scene.Pipeline), Bindings0 = binding, OffsetCounts0 = 1 };
        cache.BundleSetRows(bundle, 0, new Slice<BundleRow>(new[] { default(BundleRow), row }, 1, 1));
        Assert.Equal(Scene.RedPixel, scene.Render(pass => cache.PassExecuteBundle(pass, bundle)));
        cache.BindingSet(binding, 0, scene.GreenBuffer);
        Assert.Equal(Scene.GreenPixel, scene.Render(pass => cache.PassExecuteBundle(pass, bundle)));
        cache.Release(scene.GreenBuffer);
        scene.Render(pass => Assert.Contains("row 0", Assert.Fails(Status.Released, () => cache.PassExecuteBundle(pass, bundle))));
    });
}
