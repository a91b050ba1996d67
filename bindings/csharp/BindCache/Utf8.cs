using System;
using System.Runtime.InteropServices;
using System.Text;

namespace BindCache
{
    /// <summary>Text for a descriptor, which converts to a <see cref="StringView"/> until it is disposed.</summary>
    public sealed unsafe class Utf8 : IDisposable
    {
        IntPtr memory;
        readonly UIntPtr length;

        public Utf8(string text)
        {
            byte[] bytes = Source(text, nameof(text));
            memory = Marshal.AllocHGlobal(bytes.Length);
            Marshal.Copy(bytes, 0, memory, bytes.Length);
            length = (UIntPtr)(bytes.Length - 1);
        }

        /// <summary>The text as a C string, for <see cref="RenderTargets.Label"/>.</summary>
        public byte* Data => memory != IntPtr.Zero ? (byte*)memory : throw new ObjectDisposedException(nameof(Utf8));

        public static implicit operator StringView(Utf8 text) => new StringView { Data = text.Data, Length = text.length };

        public void Dispose()
        {
            Marshal.FreeHGlobal(memory);
            memory = IntPtr.Zero;
        }

        /// <summary>Text that is passed with its length. It ends with a NUL, so that its address is never null.</summary>
        internal static byte[] Source(string text, string name) =>
            Encoding.UTF8.GetBytes((text ?? throw new ArgumentNullException(name)) + "\0");

        internal static UIntPtr Length(string text) => (UIntPtr)Encoding.UTF8.GetByteCount(text);

        /// <summary>A C string, or null. A NUL inside it would silently make it another name.</summary>
        internal static byte[] Terminated(string text, string name)
        {
            if (text == null) return null;
            if (text.IndexOf('\0') >= 0) throw new ArgumentException("expected text without a NUL", name);
            return Source(text, name);
        }

        internal static string Decode(byte* text)
        {
            int length = 0;
            while (text[length] != 0) length++;
            return Encoding.UTF8.GetString(text, length);
        }
    }
}
