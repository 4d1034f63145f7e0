#!/usr/bin/env bash
# Runs `./run demo` and `./run test` on the last commit in a new Debian 13, which debootstrap puts
# into FOLDER. It needs root and about 3 GB. A second run with the same folder keeps the system and
# the build. Further arguments go to pytest.
#
# Usage: sudo tools/check_debian13.sh FOLDER [PYTEST_ARGUMENTS]
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT
source "$root/tools/setup.sh"
(($# && EUID == 0)) || {
    say "usage: sudo $0 FOLDER [PYTEST_ARGUMENTS]"
    exit 2
}
system=$(realpath -m "$1")

if [[ ! -e $system/.gr-pnc-check ]]; then
    [[ -z $(ls -A "$system" 2>/dev/null) ]] || {
        say "$system is not empty"
        exit 2
    }
    install_system_packages debootstrap debian-archive-keyring git
    quietly debootstrap --variant=minbase --include=ca-certificates,git trixie "$system"
    echo force-unsafe-io >"$system/etc/dpkg/dpkg.cfg.d/throwaway"
    git clone -q "$root" "$system/gr-pnc"
    touch "$system/.gr-pnc-check"
fi
git -C "$system/gr-pnc" fetch -q "$root" HEAD
git -C "$system/gr-pnc" checkout -q FETCH_HEAD
# pip must find and trust what this machine does.
cp /etc/hosts /etc/resolv.conf "$system/etc"
cp /etc/ssl/certs/ca-certificates.crt "$system/etc/host-certificates.crt"

# The mounts end with their namespace.
unshare --mount bash -ec '
    mount --bind "$0" "$0"
    for folder in dev proc sys; do mount --rbind "/$folder" "$0/$folder"; done
    chroot "$0" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
        PIP_CERT=/etc/host-certificates.crt \
        bash -ec "cd /gr-pnc; ./run demo; ./run test \"\$@\"" - "$@"
' "$system" "${@:2}"
