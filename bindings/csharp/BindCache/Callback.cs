using System;
using System.Runtime.InteropServices;
using System.Threading;

namespace BindCache
{
    /// <summary>
    /// A user's delegate that the library can call. Ahead-of-time compilers can expose only static
    /// methods to C, so C gets one of the two here, and finds this object through its userdata.
    /// </summary>
    internal sealed unsafe class Callback : IDisposable
    {
        // A function pointer is valid only while its delegate lives.
        static readonly Native.bc_log_callback logDelegate = OnLog;
        static readonly Native.bc_proc_loader loadDelegate = OnLoad;
        internal static readonly IntPtr Log = Marshal.GetFunctionPointerForDelegate((Delegate)logDelegate);
        internal static readonly IntPtr Load = Marshal.GetFunctionPointerForDelegate((Delegate)loadDelegate);

        readonly Delegate target;
        GCHandle self;
        Exception exception;

        internal Callback(Delegate target)
        {
            this.target = target;
            // Weak, so that a log that refers to its cache does not keep it from being finalized.
            self = GCHandle.Alloc(this, GCHandleType.WeakTrackResurrection);
        }

        internal IntPtr Userdata => GCHandle.ToIntPtr(self);

        /// <summary>The first that the delegate threw. Unwinding through the library would end the process.</summary>
        internal Exception Exception => Volatile.Read(ref exception);

        public void Dispose() => self.Free();

        [MonoPInvokeCallback(typeof(Native.bc_log_callback))]
        static void OnLog(LogLevel level, byte* message, IntPtr userdata)
        {
            var callback = (Callback)GCHandle.FromIntPtr(userdata).Target;
            try
            {
                ((Action<LogLevel, string>)callback.target)(level, Utf8.Decode(message));
            }
            catch (Exception thrown)
            {
                Interlocked.CompareExchange(ref callback.exception, thrown, null);
            }
        }

        [MonoPInvokeCallback(typeof(Native.bc_proc_loader))]
        static IntPtr OnLoad(byte* name, IntPtr userdata)
        {
            var callback = (Callback)GCHandle.FromIntPtr(userdata).Target;
            try
            {
                return ((Func<string, IntPtr>)callback.target)(Utf8.Decode(name));
            }
            catch (Exception thrown)
            {
                Interlocked.CompareExchange(ref callback.exception, thrown, null);
                return IntPtr.Zero;
            }
        }
    }

    /// <summary>Mono's AOT compiler and IL2CPP look for an attribute of this name, in any namespace.</summary>
    [AttributeUsage(AttributeTargets.Method)]
    internal sealed class MonoPInvokeCallbackAttribute : Attribute
    {
        public MonoPInvokeCallbackAttribute(Type signature) { }
    }
}
