# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Unpacks one of Debian's kernels in the current directory. Sourced after apt.sh.

# behind META-PACKAGE: the package of one kernel version that it points at.
behind() {
	depends_of "$1" "^linux-(image|headers)-[0-9]"
}

# lay_out HEADERS-PACKAGE: gives what was unpacked the names that kernel.sh promises.
lay_out() {
	local module
	mv "$(find root -type f -name 'vmlinuz*' -print -quit)" image
	ln -s "root/usr/src/$1" build
	sed -i "s|/usr/src/|$PWD/root/usr/src/|" build/Makefile
	module=$(find root -name 'binder_linux.ko*')
	case $module in
	*.xz) xz -dc "$module" >binder_linux.ko ;;
	*.ko) cp "$module" binder_linux.ko ;;
	esac
	rm -rf root/lib/modules root/usr/lib/modules apt
}

# fetch_kernel FLAVOUR: what Debian 12's linux-{image,headers}-FLAVOUR point at.
fetch_kernel() {
	local arch=${1##*-} image headers common kbuild
	use_suite bookworm "$arch"
	image=$(behind "linux-image-$1")
	headers=$(behind "linux-headers-$1")
	common=$(depends_of "$headers" '^linux-headers-')
	kbuild=$(depends_of "$headers" '^linux-kbuild-')
	unpack "$image" "$headers" "$common"
	if [ "$arch" != amd64 ]; then
		unpack busybox-static
		mv root/bin/busybox .
		use_suite bookworm
	fi
	unpack "$kbuild"
	lay_out "$headers"
}

# Makes each program under ./root start through the loader and the libraries unpacked with it.
# Unlike a chroot, that takes no privilege.
use_own_libraries() {
	local libraries=$PWD/root/usr/lib/x86_64-linux-gnu program
	while read -r program; do
		readelf --program-headers "$program" 2>/dev/null | grep INTERP >/dev/null || continue
		mv "$program" "$program.elf"
		cat >"$program" <<-EOF
			#!/bin/sh
			exec "$libraries/ld-linux-x86-64.so.2" --library-path "$libraries" \\
				--argv0 "\$0" "$program.elf" "\$@"
		EOF
		chmod +x "$program"
	done <<<"$(find "$PWD"/root/usr/{bin,libexec,lib/linux-kbuild-*} -type f -executable)"
}

# fetch_later_kernel SUITE: the kernel of a later suite, with the compiler that built it.
fetch_later_kernel() {
	local image headers packages
	use_suite "$1"
	image=$(behind linux-image-amd64)
	headers=$(behind linux-headers-amd64)
	mapfile -t packages < <(with_dependencies "$headers")
	# Later suites keep the image in a package apart from its modules.
	unpack "$(depends_of "$image" '^linux-binary-' || echo "$image")" "${packages[@]}"
	lay_out "$headers"
	use_own_libraries
}

# version_in SUITE: the version of its kernel.
version_in() {
	use_suite "$1"
	behind linux-image-amd64 | sed 's/^linux-image-//'
}
