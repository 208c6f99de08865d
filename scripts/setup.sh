#!/bin/bash
# SPDX-License-Identifier: MIT
# Sees to the packages that some kinds of work need. With apt it installs those that are missing;
# on Fedora and Arch it stops, with the command that would.
# usage: setup.sh test|lint|debug|fuzz|musl|deb|install|qemu-arm64|ARCHITECTURE...

# shellcheck source=scripts/common.sh
. "${0%/*}/common.sh"

distribution=$(os_release ID)

# packages_for WORK: by Debian's names.
packages_for() {
	case $1 in
	test)
		echo gcc g++ make libc6-dev libc6-dev-i386 lib32gcc binutils pkgconf qemu-system-x86 \
			busybox-static kmod cpio xz-utils zstd dwarves clang libbpf-dev libuv1-dev
		case $distribution in
		debian) echo debian-archive-keyring bpftool ;;
		fedora | arch) echo debootstrap bpftool diffutils gawk ;;
		*) echo debootstrap ca-certificates ;;
		esac
		;;
	lint) echo sparse shellcheck clang-format clang-tidy perl ;;
	debug) echo bc bison flex libelf-dev ;;
	fuzz) echo clang libclang-rt-dev ;;
	musl) echo musl-tools ;;
	deb) echo build-essential debhelper dh-dkms lintian clang bpftool libbpf-dev ;;
	install) echo debootstrap e2fsprogs git ;;
	qemu-arm64) echo qemu-system-arm ;;
	i686 | arm64 | armhf | ppc64le | s390x | riscv64)
		echo "gcc-$(triple_of "$1") libc6-dev-$(debian_name_of "$1")-cross"
		;;
	*) die "usage: setup.sh test|lint|debug|fuzz|musl|deb|install|qemu-arm64|ARCHITECTURE..." ;;
	esac
}

# Where the names differ: Fedora's, then Arch's.
declare -A other_names=(
	[g++]='gcc-c++:gcc'
	[libc6-dev]='glibc-devel:glibc'
	[libc6-dev-i386]='glibc-devel.i686 glibc-static.i686:lib32-glibc'
	[lib32gcc]='libgcc.i686:lib32-gcc-libs'
	[pkgconf]='pkgconf-pkg-config:pkgconf'
	[qemu-system-x86]='qemu-system-x86-core:qemu-system-x86'
	[qemu-system-arm]='qemu-system-aarch64-core:qemu-system-aarch64'
	[busybox-static]='busybox:busybox'
	[xz-utils]='xz:xz'
	[dwarves]='dwarves:pahole'
	[bpftool]='bpftool:bpf'
	[libbpf-dev]='libbpf-devel:libbpf'
	[libuv1-dev]='libuv-devel:libuv'
	[shellcheck]='ShellCheck:shellcheck'
	[clang-format]='clang-tools-extra:clang'
	[clang-tidy]='clang-tools-extra:clang'
	[libelf-dev]='elfutils-libelf-devel:libelf'
	[libclang-rt-dev]='compiler-rt:compiler-rt'
	[musl-tools]='musl-gcc:musl'
)

# ask_for COLUMN QUERY INSTALL: stops unless the command QUERY finds each package.
ask_for() {
	local name package missing=()
	[[ ${packages[*]} != *@(-cross|debhelper)* ]] || die "this takes Debian or Ubuntu: ${packages[*]}"
	for package in $(for name in "${packages[@]}"; do
		cut -d : -f "$1" <<<"${other_names[$name]:-$name}"
	done | sort -u); do
		$2 "$package" >/dev/null 2>&1 || missing+=("$package")
	done
	[ ${#missing[@]} = 0 ] || die "some packages are missing. Run this, and try again:
	sudo $3 ${missing[*]}"
}

install_with_apt() {
	local package missing=()
	for package; do
		[[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) =~ (^|[^-])installed ]] ||
			missing+=("$package")
	done
	[ ${#missing[@]} -gt 0 ] || return 0

	[ "$(id -u)" = 0 ] || command -v sudo >/dev/null ||
		die "some packages are missing. Run this as root, and try again:
	apt-get install --no-install-recommends ${missing[*]}"
	say "Installing with apt-get: ${missing[*]}"
	as_root apt-get -qq update || say "apt-get update failed; trying with the lists at hand"
	as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 install \
		--no-install-recommends "${missing[@]}" >/dev/null
}

[[ " $(os_release ID_LIKE) " != *' arch '* ]] || distribution=arch
names=$(for work in "${@:-none}"; do packages_for "$work"; done)
read -rd '' -a packages <<<"$names" || true

case " $distribution $(os_release ID_LIKE) " in
' fedora '*) ask_for 1 'rpm -q' 'dnf install' ;;
' arch '*) ask_for 2 'pacman -T' 'pacman -S --needed' ;;
*' debian '* | *' ubuntu '*)
	# The 32-bit libgcc is named after the default compiler, which may have to come first.
	[ -x /usr/bin/gcc ] || install_with_apt gcc
	install_with_apt "${packages[@]/#lib32gcc/lib32gcc-$(/usr/bin/gcc -dumpversion)-dev}"
	;;
*)
	say "Nothing is installed for you on ${distribution:-this system}. You need its equivalents of"
	say "Debian's ${packages[*]}"
	;;
esac
