# What the scripts for other platforms share. Source it; do not run it.

source "$(dirname "${BASH_SOURCE[0]}")/../common.sh"

[ "$(uname -sm)" = "Linux x86_64" ] || die "the other platforms are built on x86-64 Linux, not on $(uname -sm)"

scripts=$root/scripts/platforms
# Compilers, emulators and each platform's wgpu-native.
tools=$deps/platforms
# What is built with them, in a folder for each platform.
built=$root/target/platforms
version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$root/Cargo.toml")
rust_version=$(rustc --version | cut -d ' ' -f 2)

# Sets what differs between the platforms, which have the names that .NET gives them.
choose_platform() {
    platform=$1
    case $platform in
    linux-x64) triple=x86_64-unknown-linux-gnu wheel_tag=manylinux_2_28_x86_64 prefix= ;;
    linux-arm64) triple=aarch64-unknown-linux-gnu wheel_tag=manylinux_2_28_aarch64 prefix=aarch64-linux-gnu- ;;
    win-x64) triple=x86_64-pc-windows-gnu wheel_tag=win_amd64 prefix=x86_64-w64-mingw32- ;;
    osx-x64) triple=x86_64-apple-darwin ;;
    osx-arm64) triple=aarch64-apple-darwin ;;
    *) die "expected linux-x64, linux-arm64, win-x64, osx-x64 or osx-arm64, got '$platform'" ;;
    esac
    out=$built/$platform
    native=$tools/wgpu-native-$platform
}

# Puts the platform's gcc and binutils on the path, under names that begin with $prefix.
use_c_compiler() {
    [ "$platform" != linux-x64 ] || return 0
    "$scripts/fetch" "gcc-$platform"
    export PATH=$tools/gcc-$platform/launchers:$PATH
}

use_python_tools() {
    "$scripts/fetch" python
    export PATH=$tools/venv/bin:$PATH
    export ZIG_GLOBAL_CACHE_DIR=$tools/cache/zig CARGO_ZIGBUILD_CACHE_DIR=$tools/cache/cargo-zigbuild
}
