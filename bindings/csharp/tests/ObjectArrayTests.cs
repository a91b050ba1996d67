using BindCache;

static class ObjectArrayTests
{
    const string Shader = @"
        @group(0) @binding(0) var<storage> colors: array<vec4f>;
        struct Point { @builtin(position) at: vec4f, @location(0) color: vec4f }
        @vertex fn vs(@builtin(vertex_index) v: u32, @builtin(instance_index) i: u32) -> Point {
            return Point(vec4f(f32(v & 1) * 4 - 1, f32(v >> 1) * 4 - 1, 0, 1), colors[i]);
        }
        @fragment fn fs(point: Point) -> @location(0) vec4f { return point.color; }";

    public static void AListOfObjectsBecomesOneDrawInItsOrder() => Scene.OnBothDevices(scene =>
    {
        Cache cache = scene.Cache;
        ShaderProgram program = cache.CreateProgram(Shader);
        Pipeline pipeline = cache.CreateProgramRenderPipeline(program, TextureFormat.RGBA8Unorm);
        Name colors = cache.GetName(program, "colors", Reuse.PerObject);
        cache.ProvideBytes(colors, 4, Scene.Green);
        cache.ProvideBytes(colors, 5, new float[] { 1, 0, 0, 1 });

        Assert.Equal(Scene.GreenPixel, scene.Render(pass =>
            cache.PassDrawObjects(pass, pipeline, 0, new ulong[0], new ulong[] { 5, 5, 4 }, new[] { new Draw { Count = 3 } })));
        Assert.Equal(3UL, cache.Stats().FrameDrawsAsked);
        Assert.Equal(1UL, cache.Stats().FrameDrawsIssued);
    });
}
