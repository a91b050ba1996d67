using System;
using System.Collections.Generic;
using System.IO;
using System.Reflection;
using System.Runtime.InteropServices;
using BindCache;

/// <summary>Holds the binding to what the C compiler and the linker say, in files beside this program.</summary>
static class AbiTests
{
    const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
    static readonly Assembly binding = typeof(Cache).Assembly;

    static string[] Lines(string file) => File.ReadAllLines(Path.Combine(AppDomain.CurrentDomain.BaseDirectory, file));

    static int SizeOf(Type type) => type.IsPointer ? IntPtr.Size : Marshal.SizeOf(type.IsEnum ? Enum.GetUnderlyingType(type) : type);

    public static void StructsAreBlittableAndLaidOutAsInC()
    {
        string[] lines = Lines("layouts.txt");
        Assert.True(lines.Length > 300, "a line for each field");
        foreach (string line in lines)
        {
            string name = line.Split(' ')[0];
            string[] path = name.Split('.');
            Type type = binding.GetType("BindCache." + path[0], true);
            if (path.Length == 1)
            {
                Assert.Equal(line, $"{name} {SizeOf(type)}");
                // Only what is blittable can be pinned.
                GCHandle.Alloc(Activator.CreateInstance(type), GCHandleType.Pinned).Free();
            }
            else
            {
                FieldInfo field = type.GetField(path[1], Any | BindingFlags.Instance);
                Assert.Equal(line, $"{name} {Marshal.OffsetOf(type, path[1])} {SizeOf(field.FieldType)}");
            }
        }
    }

    public static void TheTypedLayerCallsEveryExport()
    {
        const byte Call = 0x28;
        var called = new HashSet<int>();
        foreach (Type type in binding.GetTypes())
            foreach (MethodInfo method in type.GetMethods(Any | BindingFlags.Static | BindingFlags.Instance))
            {
                byte[] code = method.GetMethodBody()?.GetILAsByteArray() ?? new byte[0];
                for (int i = 0; i + 4 < code.Length; i++)
                    if (code[i] == Call) called.Add(BitConverter.ToInt32(code, i + 1));
            }

        Type native = binding.GetType("BindCache.Native", true);
        string[] exports = Lines("exports.txt");
        Assert.Equal(exports.Length, native.GetMethods(Any | BindingFlags.Static).Length, "a declaration for each export:");
        foreach (string export in exports)
        {
            MethodInfo declared = native.GetMethod(export, Any | BindingFlags.Static);
            Assert.True(declared != null && called.Contains(declared.MetadataToken), $"a call of {export}");
        }
    }

    public static void TheLibraryHasTheHeadersVersion() => Assert.Equal(Cache.HeaderVersion, Cache.Version());
}
