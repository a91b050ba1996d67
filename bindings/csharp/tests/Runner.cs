using System;
using System.Collections.Generic;
using System.Reflection;
using BindCache;

/// <summary>Runs each public method of each class whose name ends in Tests, or of those named.</summary>
static class Runner
{
    static int Main(string[] arguments)
    {
        if (arguments.Length == 1 && arguments[0] == "--bench")
        {
            Bench.Run();
            return 0;
        }

        int run = 0, failed = 0;
        foreach (Type type in typeof(Runner).Assembly.GetTypes())
        {
            if (!type.Name.EndsWith("Tests")) continue;
            if (arguments.Length > 0 && Array.IndexOf(arguments, type.Name) < 0) continue;
            foreach (MethodInfo test in type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            {
                run++;
                try
                {
                    ((Action)Delegate.CreateDelegate(typeof(Action), test))();
                    Console.WriteLine($"ok: {test.Name}");
                }
                catch (Exception failure)
                {
                    failed++;
                    Console.WriteLine($"FAILED: {test.Name}: {failure}");
                }
            }
        }
        Console.WriteLine($"{run - failed} passed, {failed} failed");
        return run > 0 && failed == 0 ? 0 : 1;
    }
}

static class Assert
{
    public static void True(bool condition, string what)
    {
        if (!condition) throw new Exception($"expected {what}");
    }

    public static void Equal<T>(T expected, T actual, string what = "") =>
        True(EqualityComparer<T>.Default.Equals(expected, actual), $"{what} {expected}, got {actual}");

    public static void Contains(string part, string text) => True(text.Contains(part), $"'{part}' in '{text}'");

    public static T Throws<T>(Action action) where T : Exception
    {
        try
        {
            action();
        }
        catch (T thrown)
        {
            return thrown;
        }
        throw new Exception($"expected a {typeof(T).Name}");
    }

    public static string Fails(Status status, Action action)
    {
        var thrown = Throws<BindCacheException>(action);
        Equal(status, thrown.Status);
        return thrown.Message;
    }
}
