namespace BindCache
{
    /// <summary>A handle of any kind. Each kind converts to it.</summary>
    public struct AnyHandle
    {
        /// <summary>The handle as C has it.</summary>
        public readonly ulong Value;

        public AnyHandle(ulong value) { Value = value; }
    }
}
