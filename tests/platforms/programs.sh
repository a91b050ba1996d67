#!/usr/bin/env bash
# Runs every example, and the programs of this folder, on a platform's build of the library.
#
#   scripts/platforms/with PLATFORM tests/platforms/programs.sh
set -euo pipefail
cd "$(dirname "$0")/../.."

out=target/platforms/$PLATFORM
lib=$PWD/$out/prefix/lib
shared=$lib/libbindcache.so
dl=(-ldl)
if [ "$PLATFORM" = win-x64 ]; then
    shared=$out/prefix/bin/bindcache.dll
    dl=()
    export WINEPATH="$PWD/$out/prefix/bin;$WINEPATH"
fi

# At its full size, the scene would take qemu longer than everything else together.
[ "$PLATFORM" != linux-arm64 ] || export CFLAGS="-O2 -DSHRINK=4"

make --silent --keep-going --old-file=library test-examples OUT="$out" NATIVE="$NATIVE" WITH_DEVICE="$RUN" \
    LINK_BINDCACHE="-L'$lib' -Wl,-rpath,'$lib' -lbindcache" \
    LINK_NATIVE="-L'$NATIVE' -Wl,-rpath,'$NATIVE' -lwgpu_native"
echo "ok: $PLATFORM: the examples"

# compile SOURCE [FLAG...]
compile() {
    "$CC" -std=c11 -O1 -Wall -Wextra -pedantic -Werror -Iinclude -Iexamples-c -isystem "$NATIVE" "$@" \
        -o "$out/$(basename "$1" .c)" -pthread "${dl[@]}"
}
linked=(-L"$lib" -Wl,-rpath,"$lib" -lbindcache)

compile tests/sanitize/churn.c "${linked[@]}"
for mode in threads overlap; do "$RUN" "$out/churn" $mode 2000; done
compile tests/platforms/scene-cut.c "${linked[@]}"
"$RUN" "$out/scene-cut"

compile tests/platforms/unloading.c
"$RUN" "$out/unloading" "$shared"

# qemu ignores a program's limit on its address space.
if [ "$PLATFORM" != linux-arm64 ]; then
    compile tests/platforms/address-space.c "${linked[@]}"
    "$RUN" "$out/address-space"
fi

if [ "$PLATFORM" = win-x64 ]; then
    compile tests/platforms/null-loader.c "${linked[@]}"
    cp "$NATIVE/wgpu_native.dll" "$out/one.dll"
    cp "$NATIVE/wgpu_native.dll" "$out/other.dll"
    "$RUN" "$out/null-loader" "$out/one.dll" "$out/other.dll"
fi
echo "ok: $PLATFORM: threads, loading and memory"
