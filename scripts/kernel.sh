#!/bin/bash
# SPDX-License-Identifier: MIT
# Prints the directory of a guest kernel, fetching or building it first if need be. It holds
# "image", "build" (the KDIR) and, where the kernel has the in-tree driver, "binder_linux.ko".
# A kernel that needs them brings its compiler, in "root/usr/bin", or, for another architecture,
# its own "busybox" and "userland".
# usage: kernel.sh NAME, or kernel.sh --check NAME..., which only fails for a wrong name

# shellcheck source=scripts/common.sh
. "${0%/*}/common.sh"
# shellcheck source=scripts/apt.sh
. "$top/scripts/apt.sh"
# shellcheck source=scripts/debian-kernel.sh
. "$top/scripts/debian-kernel.sh"

# The suite, and the flavour in the names of the packages.
declare -A debian_kernels=(
	[5.10]='bullseye amd64'
	[6.1]='bookworm amd64'
	[6.1-i686]='bookworm 686-pae'
	[6.1-s390x]='bookworm s390x'
	[6.12]='bookworm 6.12-amd64'
	[6.12-cloud]='bookworm 6.12-cloud-amd64'
	[6.12-rt]='bookworm 6.12-rt-amd64'
	[6.12-arm64]='bookworm 6.12-arm64'
	[6.12-arm64-16k]='bookworm 6.12-arm64-16k'
	[6.12-armhf]='bookworm 6.12-armmp'
	[6.12-ppc64le]='bookworm 6.12-powerpc64le-64k'
	[6.12-riscv64]='trixie riscv64'
	[backports]='trixie-backports amd64'
	[unstable]='unstable amd64'
)

# Usually unstable, but a mirror's suites can be of different ages.
choose_newest() {
	local kernel
	for kernel in backports unstable; do
		version_in "${debian_kernels[$kernel]% *}" | sed "s/$/ $kernel/"
	done | sort -V | sed -n '$s/.* //p' >name
	rm -r apt
}

# link_kernel KDIR IMAGE: one that is not ours to fetch.
link_kernel() {
	dir=$top/build/kernels/$name
	[ -r "$2" ] || die "only root may read $2. Run this, and try again:
	sudo setfacl -m u:$(id -un):r $2"
	mkdir -p "$dir"
	ln -sfn "$(realpath "$1")" "$dir/build"
	ln -sfn "$(realpath "$2")" "$dir/image"
}

# The running kernel or else, as in a container or under WSL, the latest that is installed.
link_host_kernel() {
	local modules=${HOST_ROOT:-}/lib/modules release image
	for release in "$(uname -r)" $(find "$modules/" -maxdepth 1 -printf '%P\n' 2>/dev/null | sort -rV); do
		for image in "$modules/$release/vmlinuz" "${HOST_ROOT:-}/boot/vmlinuz-$release"; do
			[[ -f $image && -f $modules/$release/build/Makefile ]] || continue
			link_kernel "$modules/$release/build" "$image"
			return
		done
	done
	case $(os_release ID) in
	debian) image='apt-get install linux-image-amd64 linux-headers-amd64' ;;
	ubuntu) image='apt-get install linux-virtual' ;;
	fedora) image='dnf install kernel-core kernel-devel-matched' ;;
	arch) image='pacman -S --needed linux linux-headers' ;;
	*) die "no kernel is installed with its headers: give KDIR= and IMAGE=" ;;
	esac
	die "no kernel is installed with its headers. Run this, and try again:
	sudo $image"
}

# build_kernel FRAGMENT...: Linux 6.12 with nothing but what the fragments ask for.
build_kernel() {
	local source option
	source=$("$top/scripts/source.sh")
	"$top/scripts/setup.sh" debug
	say "  BUILD   $name kernel (about 20 minutes of CPU time, once)"
	mkdir build
	tar -xf "$source/linux.tar.xz" --strip-components=1 -C build
	cat "$@" >wanted.config
	unset MAKEFLAGS MAKELEVEL
	make -sC build allnoconfig KCONFIG_ALLCONFIG="$PWD/wanted.config"
	while read -r option; do
		grep -qxF "$option" build/.config || die "the kernel did not accept $option"
	done < <(grep '^CONFIG_.*=[^n]' wanted.config)
	# The races of the kernel itself are not ours to report.
	make -sC build -j"$(nproc)" bzImage modules KCSAN_SANITIZE=n
	cp build/arch/x86/boot/bzImage image
}

check_name() {
	local names
	names=$(printf '%s\n' "${!debian_kernels[@]}" newest debug kcsan host | sort -V | xargs)
	[[ " $names custom " = *" ${1%-mainline} "* ]] ||
		die "no kernel is called '$1'. docs/kernels.md describes these: $names"
}

if [ "${1:-}" = --check ]; then
	for name in "${@:2}"; do check_name "$name"; done
	exit
fi
name=${1:?usage: kernel.sh NAME}
check_name "$name"
dir=$cache/kernels/$name
case $name in
*-mainline)
	dir=$("$0" "${name%-mainline}")
	dir+=/mainline-$(sha256sum <"$top/scripts/debian-only-exports" | cut -c -12)
	cached "$dir" hide_debians_exports
	;;
newest)
	cached "$dir" choose_newest
	exec "$0" "$(<"$dir/name")"
	;;
debug | kcsan)
	fragments=("$top/selftests/harness/"{base,"$name"}.config)
	dir+=-$(grep -h '^[^#]' "${fragments[@]}" | sha256sum | cut -c -12)
	cached "$dir" build_kernel "${fragments[@]}"
	;;
custom)
	[ -d "${KDIR:-}" ] || die "KDIR= must name a kernel's build directory"
	IMAGE=${IMAGE:-$KDIR/arch/x86/boot/bzImage}
	[ -f "$IMAGE" ] || die "there is no kernel image at $IMAGE: give IMAGE="
	link_kernel "$KDIR" "$IMAGE"
	;;
host) link_host_kernel ;;
*)
	read -r suite flavour <<<"${debian_kernels[$name]}"
	cached "$dir" fetch_kernel "$suite" "$flavour" "$(architecture_of "$name")"
	;;
esac
echo "$dir"
