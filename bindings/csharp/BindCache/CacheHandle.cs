using System;
using System.Runtime.InteropServices;

namespace BindCache
{
    /// <summary>Owns a <c>bc_cache *</c> and its log. The runtime holds it open during each call.</summary>
    internal sealed class CacheHandle : SafeHandle
    {
        internal readonly Callback Log;

        CacheHandle(Callback log) : base(IntPtr.Zero, true) { Log = log; }

        public override bool IsInvalid => handle == IntPtr.Zero;

        /// <summary>Completes the config, and takes over the cache that is made from it.</summary>
        internal static unsafe CacheHandle Open(Config config, Action<LogLevel, string> log, Func<Config, IntPtr> make)
        {
            var cache = new CacheHandle(new Callback(log));
            config.Size = (uint)sizeof(Config);
            config.Log = log == null ? IntPtr.Zero : Callback.Log;
            config.LogUserdata = cache.Log.Userdata;
            try
            {
                cache.SetHandle(make(config));
                return cache;
            }
            finally
            {
                if (cache.IsInvalid) cache.Log.Dispose();
            }
        }

        protected override bool ReleaseHandle()
        {
            Native.bc_destroy(handle);
            // Only now, since destroying logs the handles that were left.
            Log.Dispose();
            return true;
        }
    }
}
