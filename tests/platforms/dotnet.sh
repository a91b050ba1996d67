#!/usr/bin/env bash
# Runs the C# tests and the manual's first program on .NET, with the libraries of the NuGet package.
source "$(dirname "$0")/../install/common.sh" release
source "$root/scripts/platforms/common.sh"

if has dotnet && dotnet --list-runtimes | grep -q '^Microsoft.NETCore.App 8\.'; then
    dotnet=dotnet
else
    "$scripts/fetch" dotnet
    dotnet=$tools/dotnet/dotnet
fi

python3 -m zipfile --extract "$root/dist/BindCache.$version.nupkg" package
[ -z "$(find package/lib package/runtimes/win-* -type f -printf '%f\n' | sort -f | uniq -di)" ] ||
    fail "on Windows the native library would replace the managed one"

# The folder that `dotnet build` makes for a program that references the package.
mkdir program
cp -r package/lib/netstandard2.0/BindCache.dll package/runtimes program
cp "$root"/target/csharp/{Tests.exe,First.exe,libengine.so,layouts.txt} "$native/libwgpu_native.so" program
nm --dynamic --defined-only --just-symbols package/runtimes/linux-x64/native/libbindcache.so >program/exports.txt
python3 "$root/tests/platforms/dotnet_files.py" program/{Tests,First}.exe

"$dotnet" --list-runtimes
LD_LIBRARY_PATH=$native:${LD_LIBRARY_PATH-} "$dotnet" program/Tests.exe
prints "pixel 255 0 0 255" "$dotnet" program/First.exe
passed ".NET finds the native library of the NuGet package, and draws"
