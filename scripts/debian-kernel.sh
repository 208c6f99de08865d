# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# Unpacks one of Debian's kernels in the current directory. Sourced after apt.sh.

# behind META-PACKAGE: the package of one kernel version that it points at.
behind() {
	depends_of "$1" "^linux-(image|headers)-[0-9]" || die "the mirror has no $1"
}

# fetch_image FLAVOUR
fetch_image() {
	local image module
	image=$(behind "linux-image-$1")
	# Later suites keep the image in a package apart from its modules.
	unpack "$(depends_of "$image" '^linux-binary-' || echo "$image")"
	mv "$(find root -type f -name 'vmlinuz*' -print -quit)" image
	module=$(find root -name 'binder_linux.ko*')
	case $module in
	*.xz) xz -dc "$module" >binder_linux.ko ;;
	*.ko) cp "$module" binder_linux.ko ;;
	esac
}

# What a guest would otherwise take from the host.
fetch_userland() {
	unpack_with_dependencies busybox-static kmod
	mv root userland
	cp "$(find userland -type f -name busybox -path '*/bin/*')" busybox
}

# fetch_kernel SUITE FLAVOUR [ARCHITECTURE]: what linux-{image,headers}-FLAVOUR point at. Unless the
# host runs SUITE, the compiler that built it comes too.
fetch_kernel() {
	local suite=$1 arch=${3:-} headers parts kbuild compiler
	use_suite "$suite" "$(debian_name_of "$arch")"
	[[ ! $arch =~ i686|arm64 ]] || fetch_userland
	[[ ! $arch =~ ^(|i686|arm64)$ ]] || fetch_image "$2"
	headers=$(behind "linux-headers-$2")
	mapfile -t parts < <(depends_of "$headers" '^linux-(headers|base)-[0-9]')
	kbuild=$(depends_of "$headers" '^linux-kbuild-')
	compiler=$(depends_of "$headers" gcc- | grep -Eom 1 'gcc-[0-9]+')
	unpack "$headers" "${parts[@]}"

	[ -z "$arch" ] || use_suite "$suite"
	if [ "$(os_release VERSION_CODENAME)" = "$suite" ]; then
		unpack "$kbuild"
	else
		unpack_with_dependencies "$kbuild" "$compiler${arch:+-$(triple_of "$arch")}"
		use_own_libraries root/usr/{bin,libexec,lib/gcc,lib/gcc-cross} root/usr/lib/linux-kbuild-*
	fi
	ln -s "root/usr/src/$headers" build
	sed -i "s|/usr/src/|$PWD/root/usr/src/|" build/Makefile
	rm -rf root/usr/lib/modules apt
}

# The kernel in the directory above, as a module's build would find it without Debian's exports.
hide_debians_exports() {
	local file
	mkdir build
	for file in ../{image,root,userland,busybox,binder_linux.ko}; do
		[ ! -e "$file" ] || ln -s "$file" .
	done
	find "${PWD%/*}/build/" -mindepth 1 -maxdepth 1 ! -name Module.symvers ! -name Makefile \
		-exec ln -st build {} +
	sed "/KBUILD_OUTPUT/s|/.*|$PWD/build|" ../build/Makefile >build/Makefile
	grep -vwFf <(grep '^[^#]' "$top/scripts/debian-only-exports") ../build/Module.symvers \
		>build/Module.symvers
}

# version_in SUITE: the version of its kernel.
version_in() {
	use_suite "$1"
	behind linux-image-amd64 | sed 's/^linux-image-//'
}
