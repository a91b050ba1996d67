# What the scripts share. Source it; do not run it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Everything fetched lives here. It may be a link to a folder that several checkouts share.
mkdir -p "$root/target/deps"
deps=$(cd "$root/target/deps" && pwd -P)

say() { echo "bindcache: $*" >&2; }
die() { say "$@"; exit 1; }
has() { command -v "$1" >/dev/null; }

# Installs Debian or Ubuntu packages; on any other system, names them and fails.
install_packages() {
    has apt-get || die "please install your system's equivalent of these Debian packages: $*"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    if [ "$(id -u)" != 0 ]; then
        has sudo || die "please run as root: apt-get install $*"
        apt=(sudo "${apt[@]}")
    fi
    say "installing system packages: $*"
    "${apt[@]}" update >&2 || say "some package lists could not be updated"
    "${apt[@]}" install -y --no-install-recommends "$@" >&2
}
