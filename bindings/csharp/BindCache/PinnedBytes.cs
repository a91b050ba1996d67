using System;
using System.Reflection;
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
            if (!Bytes<T>.ArePlain) throw new ArgumentException($"{typeof(T)} holds a reference", nameof(array));
            var pin = GCHandle.Alloc(array, GCHandleType.Pinned);
            // Marshal.SizeOf would give the size after marshalling, which for a bool is larger.
            var start = (byte*)Marshal.UnsafeAddrOfPinnedArrayElement((Array)array, 0);
            var end = (byte*)Marshal.UnsafeAddrOfPinnedArrayElement((Array)array, array.Length);
            return new PinnedBytes { pin = pin, Start = start, Size = (UIntPtr)(end - start) };
        }

        public void Dispose() => pin.Free();

        // Mono pins an array of references too, and native code would then write over them.
        static class Bytes<T>
        {
            internal static readonly bool ArePlain = IsPlain(typeof(T));
        }

        static bool IsPlain(Type type) =>
            type.IsPrimitive || type.IsPointer || type.IsValueType && Array.TrueForAll(
                type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic),
                field => IsPlain(field.FieldType));
    }
}
