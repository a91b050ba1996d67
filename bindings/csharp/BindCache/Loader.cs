using System;
using System.Runtime.InteropServices;

namespace BindCache
{
    /// <summary>Loaders for <see cref="Cache.Attach(IntPtr, Func{string, IntPtr}, Config, Action{LogLevel, string})"/>.</summary>
    public static class Loader
    {
        /// <summary>
        /// Finds functions in the WebGPU library that made the device, given its path or file name.
        /// The library must be loaded already: a second copy would not know the device.
        /// </summary>
        public static Func<string, IntPtr> FromLibrary(string path)
        {
            if (string.IsNullOrEmpty(path)) throw new ArgumentException("expected a library's path", nameof(path));
            IntPtr library;
            Func<string, IntPtr> loader;
            if (RuntimeInformation.IsOSPlatform(OSPlatform.Windows))
            {
                library = GetModuleHandleW(path);
                loader = name => GetProcAddress(library, name);
            }
            else if (RuntimeInformation.IsOSPlatform(OSPlatform.OSX))
            {
                library = AppleOpen(Utf8.Terminated(path, nameof(path)), Lazy | AppleNoLoad);
                loader = name => AppleSymbol(library, name);
            }
            else
            {
                library = LinuxOpen(Utf8.Terminated(path, nameof(path)), Lazy | LinuxNoLoad);
                loader = name => LinuxSymbol(library, name);
            }
            if (library == IntPtr.Zero)
                throw new DllNotFoundException($"expected the library that made the device, but '{path}' is not loaded");
            return loader;
        }

        const int Lazy = 1, LinuxNoLoad = 4, AppleNoLoad = 16;

        [DllImport("kernel32", CharSet = CharSet.Unicode, ExactSpelling = true)]
        static extern IntPtr GetModuleHandleW(string path);

        [DllImport("kernel32", CharSet = CharSet.Ansi, ExactSpelling = true)]
        static extern IntPtr GetProcAddress(IntPtr library, string name);

        [DllImport("libSystem.dylib", EntryPoint = "dlopen")]
        static extern IntPtr AppleOpen(byte[] path, int flags);

        [DllImport("libSystem.dylib", EntryPoint = "dlsym")]
        static extern IntPtr AppleSymbol(IntPtr library, string name);

        [DllImport("libdl.so.2", EntryPoint = "dlopen")]
        static extern IntPtr LinuxOpen(byte[] path, int flags);

        [DllImport("libdl.so.2", EntryPoint = "dlsym")]
        static extern IntPtr LinuxSymbol(IntPtr library, string name);
    }
}
