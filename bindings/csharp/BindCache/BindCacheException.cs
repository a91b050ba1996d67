using System;

namespace BindCache
{
    /// <summary>A call failed. The message is the library's.</summary>
    public sealed class BindCacheException : Exception
    {
        BindCacheException(Status status, string message) : base(message) { Status = status; }

        /// <summary>The kind of failure.</summary>
        public Status Status { get; }

        internal static unsafe BindCacheException Last() =>
            new BindCacheException(Native.bc_last_status(), Utf8.Decode(Native.bc_last_error()));
    }
}
