#!/usr/bin/env bash
# bindcache.hpp covers the C API, owns what it should, and refuses misuse at compile time.
source "$(dirname "$0")/common.sh"

cxx=("${CXX:-c++}" -std=c++11 -fno-exceptions -fno-rtti "${warnings[@]}" -Wshadow -Wconversion -I"$root/include" -I.)
out=$root/target/$profile

for function in $(declared); do
    case $function in
    bc_destroy) pattern='bc_destroy\)' ;;
    bc_request_*) pattern=" ${function#bc_}\(const WGPU" ;;
    *) pattern="\b$function\(" ;;
    esac
    grep -qE "$pattern" "$root/include/bindcache.hpp" || fail "bindcache.hpp lacks $function"
done
passed "bindcache.hpp has every function"

"${cxx[@]}" -fsyntax-only first.cpp
"${cxx[@]}" -std=c++20 -fsyntax-only first.cpp
"${cxx[@]}" "$here/wrapper.cpp" -L"$out" -Wl,-rpath,"$out" -lbindcache "${with_native[@]}" -o wrapper
./wrapper
passed "bindcache.hpp works on both devices, and its misuses do not compile"
