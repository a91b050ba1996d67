#!/usr/bin/env bash
# Unpacks a platform's archive and wheel outside the checkout, with no Rust on the path, and runs
# the manual's first program from each.
#
#   scripts/platforms/with PLATFORM tests/platforms/packages.sh
source "$(dirname "$0")/../install/common.sh" release
source "$root/scripts/platforms/common.sh"
choose_platform "$PLATFORM"

python=$(python3 -c 'import sys; print(sys.executable)')
"$root/scripts/need" cmake pkg-config
PATH=$(tr : '\n' <<<"$PATH" | while read -r folder; do [ -e "$folder/cargo" ] || echo "$folder"; done | paste -sd :)
! has cargo && ! has rustc || fail "Rust cannot be taken off the path"
unset PYTHONPATH BINDCACHE_LIBRARY

has_licenses() {
    local part
    for part in APACHE MIT RUST.html; do [ -s "$1/LICENSE-$part" ] || fail "$1 lacks LICENSE-$part"; done
    for part in wgpu naga hashbrown; do
        grep -q "^$part [0-9]" "$1/LICENSE-THIRD-PARTY.txt" || fail "$1 lacks the licence of $part"
    done
}
first_runs() { prints "1000 lookups, 1 created" "$RUN" "$1"; }
engine_runs() { prints "red, then green; 2 created" "$RUN" "$1"; }

name=bindcache-$version-$platform
if [ "$platform" = win-x64 ]; then
    "$python" -m zipfile --extract "$root/dist/$name.zip" .
    system=Windows shared=$work/$name/bin/bindcache.dll
    export WINEPATH="$work/$name/bin;$WINEPATH"
    exports() { "${prefix}objdump" --private-headers "$1" | awk '/^\t\[ *[0-9]+\] [^+]/ { print $NF }' | sort; }
    diff <(declared) <(exports "$shared") || fail "$shared does not export exactly what the headers declare"
else
    tar --extract --file "$root/dist/$name.tar.gz"
    system=Linux shared=$work/$name/lib/libbindcache.so
    nm() { command "${prefix}nm" "$@"; }
    exports_the_headers "$shared"
    exports_the_headers "$name/lib/libbindcache.a"
fi
has_licenses "$name/share/licenses/bindcache"
! grep -rF "$root" "$name"/lib/{cmake,pkgconfig} || fail "the archive refers to the checkout"

export PKG_CONFIG_PATH=$work/$name/lib/pkgconfig
# shellcheck disable=SC2046
{
    "$CC" first.c -o first $(pkg-config --cflags --libs bindcache) -Wl,-rpath,"$work/$name/lib"
    "$CC" first.c -o first-static $(pkg-config --cflags bindcache) $(pkg-config --variable=static_libs bindcache)
}
first_runs ./first
first_runs ./first-static
passed "$platform: the archive, through pkg-config"

cp "$root/tests/platforms/CMakeLists.txt" .
quietly cmake -S . -B build -DCMAKE_SYSTEM_NAME=$system -DCMAKE_PREFIX_PATH="$work/$name" -DNATIVE="$NATIVE"
quietly cmake --build build
engine_runs build/engine-bindcache
engine_runs build/engine-static
passed "$platform: the archive, through CMake and beside wgpu-native"

# Only a Python of this machine's runs pip, so it is told which platform to install for.
quietly "$python" -m pip install --no-index --no-compile --only-binary :all: --platform "$wheel_tag" \
    --target site "$root/dist/bindcache-$version-py3-none-$wheel_tag.whl"
has_licenses "site/bindcache-$version.dist-info/licenses"
cmp site/bindcache/*bindcache.* "$shared" || fail "the wheel has another library than the archive"
awk '/^```python/ { inside = 1; next } inside && /^```/ { exit } inside' "$root/docs/python.md" >site/first.py
case $platform in
win-x64)
    passed "$platform: the wheel installs and has the archive's DLL; there is no Python here to run it"
    exit
    ;;
linux-arm64) python=$tools/qemu/arm64/usr/bin/python3 ;;
esac
prints "[255, 0, 0, 255]" "$RUN" "$python" -S site/first.py
passed "$platform: the wheel"
