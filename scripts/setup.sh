#!/bin/bash
# SPDX-License-Identifier: MIT
# Installs the packages that one kind of work needs, if any is missing.
# usage: setup.sh test|lint|debug|fuzz|arm64|musl|deb|install

# shellcheck source=scripts/common.sh
. "${0%/*}/common.sh"

case ${1:-} in
test)
	packages=(gcc g++ make libc6-dev libc6-dev-i386 lib32gcc-12-dev libelf1 binutils pkgconf
		qemu-system-x86 busybox-static kmod cpio xz-utils zstd dwarves debian-archive-keyring
		clang bpftool libbpf-dev)
	;;
lint) packages=(sparse shellcheck clang-format clang-tidy perl) ;;
debug) packages=(bc bison flex libelf-dev) ;;
fuzz) packages=(clang libclang-rt-dev) ;;
arm64) packages=(gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-system-arm) ;;
musl) packages=(musl-tools) ;;
deb) packages=(build-essential debhelper dh-dkms lintian clang bpftool libbpf-dev) ;;
install) packages=(debootstrap e2fsprogs git) ;;
*) die "usage: setup.sh test|lint|debug|fuzz|arm64|musl|deb|install" ;;
esac

if ! grep -qsx ID=debian /etc/os-release; then
	say "This is not Debian, so nothing is installed for you. 'make $1' needs your"
	say "distribution's equivalents of: ${packages[*]}"
	exit 0
fi

missing=()
for package in "${packages[@]}"; do
	[ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
		missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0

say "Installing with apt-get: ${missing[*]}"
as_root apt-get -qq update || say "apt-get update failed; trying with the lists at hand"
as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 install \
	--no-install-recommends "${missing[@]}" >/dev/null
