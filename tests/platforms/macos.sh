#!/usr/bin/env bash
# Links the library for macOS, with the built-in device, and the manual's first program against it.
# Nothing is run, and nothing is shipped, so the build is not optimised.
#
#   tests/platforms/macos.sh osx-x64|osx-arm64
source "$(dirname "$0")/../install/common.sh" release
source "$root/scripts/platforms/common.sh"
choose_platform "$1"
use_python_tools

# zig knows libSystem. Each of Apple's other libraries is a list of the symbols that we take from it.
stubs=$built/apple
while read -r path symbols; do
    case $path in
    *.dylib) stub=$stubs/$(basename "${path%%.*}").tbd ;;
    *) stub=$stubs/${path##*/}.framework/${path##*/}.tbd ;;
    esac
    mkdir -p "$(dirname "$stub")"
    cat >"$stub" <<END
--- !tapi-tbd
tbd-version: 4
targets: [ x86_64-macos, arm64-macos ]
install-name: '$path'
exports:
  - targets: [ x86_64-macos, arm64-macos ]
    symbols: [ ${symbols// /, } ]
...
END
done < <(awk -v RS= '/^\// { $1 = $1; print }' "$root/tests/platforms/apple-symbols.txt")

export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off
made=$("$scripts/cargo" "$platform" cargo-zigbuild rustc --target "$triple" --crate-type cdylib \
    -- -Cstrip=none -L "framework=$stubs" -L "native=$stubs")
python -m ziglang cc -target "${triple%%-*}-macos" -I"$root/include" first.c -L"$made" -lbindcache -o first
passed "$platform: the library and the first program link; they have not been run"
