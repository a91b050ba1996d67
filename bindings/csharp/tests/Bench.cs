using System;
using System.Diagnostics;
using BindCache;

/// <summary>What a hit costs from C#, over 1,000 groups of one buffer each.</summary>
static class Bench
{
    const int Groups = 1000, Frames = 500;

    public static void Run()
    {
        using (var cache = Cache.Create(new Config { Backend = BackendType.Null }))
        {
            Layout layout = new Scene(cache).Layout;
            Resource[] buffers = Array.ConvertAll(new int[Groups], _ => Scene.Uniform(cache, Scene.Red));
            var groups = new IntPtr[Groups];
            Report(cache, "GetBindGroup", () =>
            {
                foreach (Resource buffer in buffers) cache.GetBindGroup(layout, buffer);
            });
            Report(cache, "GetBindGroups", () => cache.GetBindGroups(layout, buffers, 1, groups));
        }
    }

    static void Report(Cache cache, string name, Action frame)
    {
        var times = new double[Frames];
        for (int i = 0; i < Frames; i++)
        {
            long start = Stopwatch.GetTimestamp();
            frame();
            times[i] = (Stopwatch.GetTimestamp() - start) * 1e9 / Stopwatch.Frequency / Groups;
            cache.EndFrame();
        }
        Array.Sort(times);
        Console.WriteLine($"C# {name}: {times[Frames / 2]:F1} ns a group (median of {Frames} frames)");
    }
}
