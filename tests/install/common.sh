# What these tests share. Each takes the profile as its argument, and works outside the checkout.

set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
here=$root/tests/install
native=$root/target/deps/wgpu-native
profile=$1

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
"$root/scripts/extract-files" "$root/docs/c-and-cpp.md" .
cp "$here/engine.c" "$root"/examples-c/common/{native,check}.h .

warnings=(-Wall -Wextra -pedantic -Werror)
with_native=(-isystem "$native" -L"$native" -Wl,-rpath,"$native" -lwgpu_native)

fail() { echo "FAILED: $*" >&2; exit 1; }
passed() { echo "ok: $*"; }

# Shows a command's output only if it fails.
quietly() { "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2; fail "$*"; }; }

prints() {
    local expected=$1 output
    shift
    output=$("$@") || fail "$* exited with $?"
    [ "$output" = "$expected" ] || fail "expected $* to print '$expected', got '$output'"
}
first_runs() { prints "1000 lookups, 1 created" "$1"; }
engine_runs() { prints "red, then green; 2 created" "$1"; }

needed() { readelf --dynamic "$1" | sed -n 's/.*NEEDED.*\[\(libbindcache.*\)\]/\1/p'; }

# The functions that the C headers declare.
declared() { grep -hoE '^[a-zA-Z].*\bbc_\w+\(' "$root"/include/*.h | grep -oE 'bc_\w+\($' | tr -d '(' | sort; }

exports_the_headers() {
    local table=(--dynamic)
    [[ $1 != *.a ]] || table=(--extern-only)
    diff <(declared) <(nm "${table[@]}" --defined-only "$1" | awk 'NF == 3 { print $3 }' | sort) ||
        fail "$1 does not export exactly what the headers declare"
}
