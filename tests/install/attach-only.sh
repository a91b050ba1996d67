#!/usr/bin/env bash
# The library without default features is small, has every export, and draws on wgpu-native.
source "$(dirname "$0")/common.sh"

quietly make -C "$root" install ATTACH_ONLY=1 PREFIX="$work/prefix" LIBDIR=lib64
for library in "$root/target/attach-only/$profile/libbindcache.so" prefix/lib64/libbindcache.so; do
    exports_the_headers "$library"
    strip "$library" -o stripped.so
    size=$(wc -c <stripped.so)
    [ "$size" -lt 2000000 ] || fail "expected $library to be under 2 MB stripped, got $size bytes"
    passed "${library#"$root/"} has $size bytes stripped"
done

read -ra flags < <(PKG_CONFIG_PATH=prefix/lib64/pkgconfig pkg-config --cflags --libs bindcache)
flags+=(-Wl,-rpath,"$work/prefix/lib64")
cc -std=c99 "${warnings[@]}" engine.c "${flags[@]}" "${with_native[@]}" -o engine
engine_runs ./engine
passed "it draws on wgpu-native"

cc first.c "${flags[@]}" -o first
! ./first 2>log || fail "it has a built-in device"
grep -q 'use bc_attach' log || fail "$(<log)"
passed "it says that it has no built-in device"
