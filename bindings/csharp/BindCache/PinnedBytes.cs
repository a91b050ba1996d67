using System;
using System.Runtime.InteropServices;

namespace BindCache
{
    /// <summary>The bytes of an array of any blittable type, which C# 7's <c>fixed</c> cannot pin.</summary>
    internal unsafe struct PinnedBytes : IDisposable
    {
        GCHandle pin;
        internal byte* Start;
        internal UIntPtr Size;

        internal static PinnedBytes Of<T>(T[] array) where T : struct
        {
            if (array == null) throw new ArgumentNullException(nameof(array));
            var pin = GCHandle.Alloc(array, GCHandleType.Pinned);
            // Marshal.SizeOf would give the size after marshalling, which for a bool is larger.
            var start = (byte*)Marshal.UnsafeAddrOfPinnedArrayElement((Array)array, 0);
            var end = (byte*)Marshal.UnsafeAddrOfPinnedArrayElement((Array)array, array.Length);
            return new PinnedBytes { pin = pin, Start = start, Size = (UIntPtr)(end - start) };
        }

        public void Dispose() => pin.Free();
    }
}
