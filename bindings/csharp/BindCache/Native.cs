namespace BindCache
{
    internal static partial class Native
    {
#if UNITY_IOS && !UNITY_EDITOR
        const string Library = "__Internal";
#elif BINDCACHE_LIB_PREFIX
        // Windows cannot keep bindcache.dll in one folder with BindCache.dll.
        const string Library = "libbindcache";
#else
        const string Library = "bindcache";
#endif
    }
}
