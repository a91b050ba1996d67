#!/usr/bin/env bash
# Installs the library, then builds and runs the manual's programs in each way that it describes.
source "$(dirname "$0")/common.sh"

prefix=$work/home/.local
install_with() { quietly make -C "$root" install PROFILE="$profile" "$@"; }

install_with PREFIX="$prefix" DESTDIR="$work/stage"
[ ! -e "$prefix" ] || fail "DESTDIR was ignored"
mv "$work/stage$work/home" home
! grep -r "$work/stage" "$prefix"/lib/{pkgconfig,cmake} || fail "DESTDIR is written in the installed files"
passed "DESTDIR stages the files"

for library in "$root/target/$profile/libbindcache.so" "$prefix"/lib/libbindcache.{so,a}; do
    exports_the_headers "$library"
done
passed "the libraries export the headers' functions and nothing else"

HOME=$work/home source pkg-config.sh >/dev/null
first_runs ./first
first_runs ./first-static
prints libbindcache.so.0 needed first
prints "" needed first-static
read -ra cflags < <(pkg-config --cflags bindcache)
read -ra libs < <(pkg-config --libs bindcache)
read -ra static_libs < <(pkg-config --variable=static_libs bindcache)
cc -std=c99 "${warnings[@]}" "${cflags[@]}" -fsyntax-only first.c
cc -std=c99 "${warnings[@]}" "${cflags[@]}" -isystem "$native" -c engine.c
cc engine.o "${libs[@]}" -Wl,-rpath,"$prefix/lib" "${with_native[@]}" -o engine
engine_runs ./engine
passed "pkg-config, beside wgpu-native"

# With LTO the other library's runtime is in the same object as its exports, so it is always linked.
(cd "$root" && rustc --edition 2024 --crate-type staticlib -O -C lto "$here/other.rs" -o "$work/libother.a")
cc engine.o -u bc_catches_a_panic "${static_libs[0]}" libother.a "${static_libs[@]:1}" "${with_native[@]}" -o engine
engine_runs ./engine
passed "statically, beside wgpu-native and a static Rust library"

"$root/scripts/seal-archive" libother.a libsealed.a
echo 'int bc_catches_a_panic(void); int main(void) { return !bc_catches_a_panic(); }' >panics.c
cc panics.c libsealed.a "${static_libs[@]:1}" -o panics
prints "" ./panics
passed "a sealed archive still catches its panics"

cp "$here/CMakeLists.txt" .
configure() { cmake -S . -B "$1" -DWAY="$1" -DNATIVE="$native" "${@:2}"; }
consumer_runs() {
    quietly configure "$@"
    quietly cmake --build "$1"
    first_runs "$1/first"
    engine_runs "$1/engine-bindcache"
    engine_runs "$1/engine-static"
    prints "" needed "$1/engine-static"
    quietly cmake --install "$1" --prefix "$1/shipped"
    [ -e "$1/shipped/lib/$(needed "$1/first")" ] || fail "$1 does not ship the library that it needs"
    [ ! -e "$1/shipped/include" ] || fail "$1 installs bindcache's headers unasked"
    rm -r "$1"
    passed "CMake: $1"
}

mv "$prefix" "moved prefix"
consumer_runs find-package -DCMAKE_PREFIX_PATH="$work/moved prefix"

echo 'find_package(bindcache 999 REQUIRED)' >too-new.cmake
! configure too-new -DCMAKE_PREFIX_PATH="$work/moved prefix" >log 2>&1 || fail "version 999 was found"
grep -q 'considered but not accepted' log || fail "$(<log)"
passed "CMake refuses a version that is too old"

# These take the checkout itself and its cargo output, so that nothing is compiled again.
reuse=(-DBINDCACHE_TARGET_DIR="$root/target" -DBINDCACHE_PROFILE="$profile")
consumer_runs fetch-content "${reuse[@]}" -DFETCHCONTENT_SOURCE_DIR_BINDCACHE="$root" \
    -DBINDCACHE_URL="file://$root" -DBINDCACHE_COMMIT=HEAD
quietly cmake -S "$root" -B from-source "${reuse[@]}" -DCMAKE_INSTALL_LIBDIR=lib
quietly cmake --build from-source
quietly cmake --install from-source --prefix "$work/first prefix"
rm -r from-source
mv "first prefix" "by cmake"
diff <(cd "moved prefix" && find . -printf '%p %y %m %l\n' | sort) <(cd "by cmake" && find . -printf '%p %y %m %l\n' | sort) &&
    diff -r {"moved prefix","by cmake"}/lib/cmake && diff -r {"moved prefix","by cmake"}/include ||
    fail "cmake --install and make install differ"
eval "cc first.c -o first $(PKG_CONFIG_PATH="$work/by cmake/lib/pkgconfig" pkg-config --cflags --libs bindcache)"
LD_LIBRARY_PATH="$work/by cmake/lib:${LD_LIBRARY_PATH-}" first_runs ./first
prints libbindcache.so.0 needed first
passed "cmake --install gives what make install does, in a prefix that can be moved"

mkdir third_party
ln -s "$root" third_party/bindcache
consumer_runs add-subdirectory "${reuse[@]}"
