namespace BindCache
{
    internal static partial class Native
    {
#if UNITY_IOS && !UNITY_EDITOR
        const string Library = "__Internal";
#else
        const string Library = "bindcache";
#endif
    }
}
