using System;
using System.Runtime.ExceptionServices;

namespace BindCache
{
    /// <summary>
    /// A cache on one device. <c>cache.NameOfCall(...)</c> is C's <c>bc_name_of_call(cache, ...)</c>,
    /// and throws a <see cref="BindCacheException"/> where that fails. Lookups must not overlap
    /// <see cref="EndFrame"/>.
    /// </summary>
    public sealed unsafe partial class Cache : IDisposable
    {
        readonly CacheHandle cache;

        Cache(CacheHandle cache) { this.cache = cache; }

        /// <summary>Makes a cache on the built-in device. Any thread that calls it may run the log.</summary>
        public static Cache Create(Config config = default(Config), Action<LogLevel, string> log = null) =>
            new Cache(CacheHandle.Open(config, log, filled => Check(Native.bc_create(&filled))));

        /// <summary>
        /// Makes a cache on the engine's <c>WGPUDevice</c>. The loader gives the WebGPU function of a
        /// name, or zero; see <see cref="Loader"/>. If it is null, the process's own symbols are used.
        /// </summary>
        public static Cache Attach(
            IntPtr device, Func<string, IntPtr> loader, Config config = default(Config), Action<LogLevel, string> log = null) =>
            new Cache(CacheHandle.Open(config, log, filled => Attach(device, loader, &filled)));

        static IntPtr Attach(IntPtr device, Func<string, IntPtr> loader, Config* config)
        {
            using (var callback = new Callback(loader))
            {
                IntPtr made = Native.bc_attach(device, loader == null ? IntPtr.Zero : Callback.Load, callback.Userdata, config);
                if (callback.Exception == null) return Check(made);
                Native.bc_destroy(made);
                ExceptionDispatchInfo.Capture(callback.Exception).Throw();
                return IntPtr.Zero;
            }
        }

        /// <summary>The <c>bc_cache *</c>, for native code of your own.</summary>
        public System.Runtime.InteropServices.SafeHandle Handle => cache;

        /// <summary>The first exception that the log threw, or null. It cannot pass through the library.</summary>
        public Exception LogException => cache.Log.Exception;

        /// <summary>Destroys the cache once the calls that are running have returned. Later calls throw.</summary>
        public void Dispose() => cache.Dispose();

        static void Check(Status status)
        {
            if (status != Status.Ok) throw BindCacheException.Last();
        }

        static ulong Check(ulong handle)
        {
            if (handle == 0) throw BindCacheException.Last();
            return handle;
        }

        static IntPtr Check(IntPtr made)
        {
            if (made == IntPtr.Zero) throw BindCacheException.Last();
            return made;
        }

        static string Text(byte* text) => Utf8.Decode((byte*)Check((IntPtr)text));

        static UIntPtr Length(int length, string name)
        {
            if (length < 0) throw new ArgumentOutOfRangeException(name, length, "expected 0 or more");
            return (UIntPtr)length;
        }
    }
}
