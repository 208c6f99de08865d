#!/bin/bash
# SPDX-License-Identifier: MIT
# Prints the directory of a guest kernel, fetching or building it first if need be. It holds
# "image", "build" (the KDIR) and, where the kernel has the in-tree driver, "binder_linux.ko".
# A kernel that needs them brings its compiler, in "root/usr/bin", or its own "busybox".
# usage: kernel.sh NAME

# shellcheck source=scripts/common.sh
. "${0%/*}/common.sh"
# shellcheck source=scripts/apt.sh
. "$top/scripts/apt.sh"
# shellcheck source=scripts/debian-kernel.sh
. "$top/scripts/debian-kernel.sh"

declare -A later_suites=([backports]=trixie-backports [unstable]=unstable)

# Usually unstable, but a mirror's suites can be of different ages.
choose_newest() {
	local kernel
	for kernel in "${!later_suites[@]}"; do
		version_in "${later_suites[$kernel]}" | sed "s/$/ $kernel/"
	done | sort -V | sed -n '$s/.* //p' >name
	rm -r apt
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

name=${1:?usage: kernel.sh NAME}
dir=$cache/kernels/$name
case $name in
6.1) cached "$dir" fetch_kernel amd64 ;;
6.12 | 6.12-cloud | 6.12-rt) cached "$dir" fetch_kernel "$name-amd64" ;;
6.12-arm64) cached "$dir" fetch_kernel "$name" ;;
backports | unstable) cached "$dir" fetch_later_kernel "${later_suites[$name]}" ;;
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
	dir=$top/build/kernels/custom
	mkdir -p "$dir"
	ln -sfn "$(realpath "$KDIR")" "$dir/build"
	ln -sfn "$(realpath "$IMAGE")" "$dir/image"
	;;
*) die "no kernel is called '$name': see docs/testing.md" ;;
esac
echo "$dir"
