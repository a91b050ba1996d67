using System;
using BindCache;

static class ProgramTests
{
    const string Fragment = @"
        struct Lamp { power: f32, color: vec3f }
        struct Lamps { count: u32, all: array<Lamp, 2> }
        @group(1) @binding(0) var<uniform> lamps: Lamps;
        @fragment fn main() -> @location(0) vec4f { return vec4f(lamps.all[1].color, 1); }";

    public static void AFragmentStageOfAnotherFileReadsAMemberPlacedByItsPath() => Scene.OnBothDevices(scene =>
    {
        Cache cache = scene.Cache;
        ShaderProgram fragment = cache.CreateProgram(Fragment);
        Pipeline pipeline = cache.CreateSplitRenderPipeline(cache.CreateProgram(Scene.Shader), fragment, TextureFormat.RGBA8Unorm);
        var data = new byte[cache.ProgramMember(fragment, "lamps").Bytes];
        var color = cache.ProgramMember(fragment, "lamps.all[1].color");
        Buffer.BlockCopy(Scene.Green, 0, data, (int)color.Offset, (int)color.Bytes);
        cache.ProvideBytes(cache.GetName(fragment, "lamps", Reuse.Global), 0, data);

        Assert.Equal(Scene.GreenPixel, scene.Render(pass =>
        {
            cache.PassBind(pass, pipeline, 0, 0, 0);
            cache.PassDraw(pass, 3);
        }));
        Assert.Equal(cache.ProgramGroupLayout(fragment, "lamps"), cache.ProgramGroupLayout(pipeline, "lamps"));
        Assert.Contains("power, color", Assert.Fails(Status.NotFound, () => cache.ProgramMember(fragment, "lamps.all[0].tint")));
    });
}
