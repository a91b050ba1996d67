using System;
using BindCache;

static class ArgumentTests
{
    public static void AFailureThrowsTheLibrarysMessage() => Scene.OnBothDevices(scene =>
    {
        Cache cache = scene.Cache;
        Assert.Contains("żółw.wgsl:1:", Assert.Fails(Status.Shader, () => cache.CreateProgram("fn (", "żółw.wgsl")));
        Assert.Fails(Status.Shader, () => Cache.Reflect("fn ("));
        cache.Release(scene.RedBuffer);
        Assert.Fails(Status.Released, () => cache.GetBindGroup(scene.Layout, scene.RedBuffer));
        Assert.Fails(Status.Released, () => cache.Release(scene.RedBuffer));
    });

    public static void TextIsNeverCutShort() => Scene.OnBothDevices(scene =>
    {
        Assert.Contains("größe", Cache.Reflect("// ☃☃☃☃\n@group(0) @binding(0) var<uniform> größe: vec4f;"));
        Assert.Throws<ArgumentException>(() => scene.Cache.SetLabel(scene.RedBuffer, "a\0b"));
        Assert.Throws<ArgumentNullException>(() => scene.Cache.CreateProgram(null));
        Assert.Fails(Status.InvalidArgument, () => scene.Cache.CreateProgramFromFile(null));
    });

    public static void ArraysOfTheWrongLengthAreRefused() => Scene.OnBothDevices(scene =>
    {
        Cache cache = scene.Cache;
        Assert.Throws<ArgumentException>(() => cache.GetBindGroups(scene.Layout, new Resource[3], 2, new IntPtr[2]));
        Assert.Throws<ArgumentException>(() => cache.GetBindGroups(scene.Layout, null, -1, null));
        Assert.Throws<ArgumentException>(() => cache.BindingGroups(new Binding[2], new IntPtr[1]));
        Assert.Throws<ArgumentException>(() => cache.GetTextureBatch(scene.Layout, new Resource[3]));
        Assert.Throws<ArgumentException>(() => cache.ProvideBytesList(scene.Color, new ulong[2], new float[9]));
        Assert.Throws<ArgumentException>(() => cache.PassDrawObjects(default(Pass), scene.Pipeline, 0, new ulong[1], new ulong[2], new Draw[1]));
        Assert.Throws<ArgumentException>(() => new Slice<Draw>(new Draw[2], 1, int.MaxValue));
    });

    public static void DataIsTheBytesThatTheArrayHolds() => Scene.OnBothDevices(scene =>
    {
        // A marshalled bool has four bytes, and a marshalled char one.
        scene.Cache.WriteBuffer(scene.RedBuffer, 12, new[] { true, false, true, true });
        scene.Cache.WriteBuffer(scene.RedBuffer, 8, new[] { 'a', '☃' });
        var words = new uint[2];
        scene.Cache.ReadBuffer(scene.RedBuffer, 8, words);
        Assert.Equal("26030061 01010001", $"{words[0]:x8} {words[1]:x8}");
        Assert.Throws<ArgumentException>(() => scene.Cache.ReadBuffer(scene.RedBuffer, 0, new HoldsAReference[1]));
    });

    struct HoldsAReference
    {
        public string Text { get; set; }
    }

    public static void ShortLookupsKeepTheirOrder() => Scene.OnBothDevices(scene =>
    {
        Cache cache = scene.Cache;
        Resource a = scene.RedBuffer, b = scene.GreenBuffer, c = Scene.Uniform(cache, Scene.Red), d = Scene.Uniform(cache, Scene.Red);
        Func<uint[], Layout> layoutOf = bindings => cache.CreateLayout(Array.ConvertAll(bindings, binding =>
            new BindGroupLayoutEntry { Binding = binding, Visibility = ShaderStage.Vertex, Buffer = { Type = BufferBindingType.Uniform } }));
        Layout two = layoutOf(new uint[] { 0, 1 }), three = layoutOf(new uint[] { 0, 1, 2 }), four = layoutOf(new uint[] { 0, 1, 2, 3 });
        Assert.Equal(cache.GetBindGroup(two, new[] { a, b }), cache.GetBindGroup(two, a, b));
        Assert.Equal(cache.GetBindGroup(three, new[] { a, b, c }), cache.GetBindGroup(three, a, b, c));
        Assert.Equal(cache.GetBindGroup(four, new[] { a, b, c, d }), cache.GetBindGroup(four, a, b, c, d));
    });

    public static void IdleResourcesAreListed()
    {
        using (var cache = Cache.Create())
        {
            Resource idle = Scene.Uniform(cache, Scene.Red);
            Assert.Equal(0, cache.ListIdleResources(1).Length);
            for (int frame = 0; frame < 3; frame++) cache.EndFrame();
            Assert.Equal(idle.ToString(), string.Join(",", cache.ListIdleResources(1)));
        }
    }
}
