using System;
using System.Collections.Generic;
using System.Threading;
using BindCache;

// Destroying a cache logs the handles that are left, which gives these tests a message on demand.
static class LifetimeTests
{
    static void Collect()
    {
        for (int i = 0; i < 3; i++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }
    }

    // Mono scans stacks conservatively, so what must become garbage is made on a thread that ends.
    static void OnAnotherThread(ThreadStart action)
    {
        var thread = new Thread(action);
        thread.Start();
        thread.Join();
    }

    public static void TheLogSurvivesCollections()
    {
        var messages = new List<string>();
        Cache cache = null;
        OnAnotherThread(() => cache = Cache.Create(log: (level, message) => messages.Add($"{level} {message}")));
        cache.SetLabel(Scene.Uniform(cache, Scene.Red), "żółw");
        Collect();
        cache.Dispose();
        Assert.True(messages.Exists(message => message.StartsWith("Info") && message.Contains("żółw")), "the label in the log");
    }

    public static void TheLoaderSurvivesCollections()
    {
        IntPtr device = Engine.Device();
        int calls = 0;
        Func<string, IntPtr> loader = name =>
        {
            if (calls++ < 3) Collect();
            return Loader.FromLibrary(Engine.Library)(name);
        };
        using (var cache = Cache.Attach(device, loader))
            Assert.True(calls > 3 && cache.GetDeviceInfo().MaxBindGroups >= 4, "a working cache");
    }

    public static void AForgottenCacheIsDestroyedEvenIfItsLogRefersToIt()
    {
        bool destroyed = false;
        OnAnotherThread(() =>
        {
            Cache cache = null;
            cache = Cache.Create(log: (level, message) => destroyed = cache != null && message.Contains("forgotten"));
            cache.SetLabel(Scene.Uniform(cache, Scene.Red), "forgotten");
        });
        Collect();
        Assert.True(destroyed, "the finalizer to destroy the cache");
    }

    public static void WhatACallbackThrowsIsNotLost()
    {
        var thrown = new FormatException();
        var cache = Cache.Create(log: (level, message) => { throw thrown; });
        Scene.Uniform(cache, Scene.Red);
        cache.Dispose();
        Assert.Equal(thrown, cache.LogException);
        Assert.Equal(thrown, Assert.Throws<FormatException>(() => Cache.Attach(Engine.Device(), name => { throw thrown; })));
    }

    public static void AWrongLoaderIsRefused()
    {
        Assert.Fails(Status.Incompatible, () => Cache.Attach(Engine.Device(), name => IntPtr.Zero));
        Assert.Contains("libabsent.so", Assert.Throws<DllNotFoundException>(() => Loader.FromLibrary("libabsent.so")).Message);
    }

    public static void DisposingStopsOtherThreadsWithAnException() => Scene.OnBothDevices(scene =>
    {
        var started = new ManualResetEvent(false);
        Exception stopped = null;
        var thread = new Thread(() => stopped = Assert.Throws<Exception>(() =>
        {
            for (; ; started.Set()) scene.Cache.GetBindGroup(scene.Layout, scene.RedBuffer);
        }));
        thread.Start();
        while (thread.IsAlive && !started.WaitOne(100)) { }
        scene.Cache.Dispose();
        thread.Join();
        Assert.Equal(typeof(ObjectDisposedException), stopped.GetType());
    });
}
