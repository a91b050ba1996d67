using System;

namespace BindCache
{
    /// <summary>An array or a part of one. A whole array converts to it, and null is empty.</summary>
    public struct Slice<T> where T : struct
    {
        internal readonly T[] Array;
        internal readonly int Start, Count;

        public Slice(T[] array, int start, int count)
        {
            int length = array == null ? 0 : array.Length;
            if (start < 0 || count < 0 || count > length - start)
                throw new ArgumentOutOfRangeException(nameof(count), $"expected a part of {length} elements, got {count} from {start}");
            Array = array;
            Start = start;
            Count = count;
        }

        public static implicit operator Slice<T>(T[] array) => new Slice<T>(array, 0, array == null ? 0 : array.Length);
    }
}
