#!/bin/bash
# SPDX-License-Identifier: MIT
# Builds the module for a guest kernel, and prints its path. Kbuild writes beside its sources, so
# each kernel gets a directory of links to them.
# usage: [BINDERY_NAME=binder_linux] build-module.sh KERNEL [KBUILD ARGUMENT]...

# shellcheck source=scripts/common.sh
. "${0%/*}/common.sh"

kernel=$("$top/scripts/kernel.sh" "$1")
arch=$(architecture_of "$1")
name=${BINDERY_NAME:-bindery}
out=$top/build/module/$1${BINDERY_NAME:+-$BINDERY_NAME}${MODULE_VARIANT:+-$MODULE_VARIANT}
shift

build() {
	local folder toolchain
	mkdir -p "$out"
	find "$out" -xtype l -delete
	ln -sfn "$top/Kbuild" "$top/uapi" "$out"
	for folder in "$top"/driver/ "$top"/driver/*/; do
		mkdir -p "$out/${folder#"$top"/}"
		ln -sf "$folder"*.[ch] "$out/${folder#"$top"/}"
	done
	unset MAKEFLAGS MAKELEVEL
	PATH=$kernel/root/usr/bin:$PATH
	toolchain=$("$top/scripts/toolchain.sh" "$kernel/build")
	[ -z "$arch" ] || toolchain=CROSS_COMPILE=$(triple_of "$arch")-
	make -s -j"$(nproc)" -C "$kernel/build" M="$out" KCFLAGS='-Werror -g0' \
		CONFIG_DEBUG_INFO_BTF_MODULES= ${toolchain:+"$toolchain"} "$@" modules >&2
	if [[ $kernel = */mainline-* ]] && grep -q security_binder_ "$out"/*.ko; then
		die "a build for mainline saw Debian's exports"
	fi
}

build_and_keep() {
	build
	cp "$out/$name.ko" .
}

if [ $# -gt 0 ] || [ -n "${MODULE_VARIANT:-}" ] || [[ $kernel != "$cache"/* ]]; then
	build "$@"
	echo "$out/$name.ko"
else
	# Checkouts with the same sources share one build, until it has gone unused for a month.
	kept=$kernel/modules/$(cat "$top"/{Kbuild,driver/{,*/}*.[ch],uapi/*.h} | sha256sum | cut -c -16)
	kept+=${BINDERY_NAME:+-$BINDERY_NAME}
	cached "$kept" build_and_keep
	touch "$kept" "$kept.lock"
	find "${kept%/*}" -mindepth 1 -maxdepth 1 -mtime +30 -exec rm -rf {} +
	echo "$kept/$name.ko"
fi
