#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs test programs over vsock, on the loopback of a guest with one of Debian 12's kernels.
# usage: vsock.sh KERNEL PROGRAM...

# shellcheck source=scripts/common.sh
. "${0%/*}/../../scripts/common.sh"
# shellcheck source=scripts/apt.sh
. "$top/scripts/apt.sh"

modules=(vsock vmw_vsock_virtio_transport_common vsock_loopback)

fetch_modules() {
	local module
	use_suite bookworm amd64
	unpack "linux-image-$1"
	for module in "${modules[@]}"; do
		xz -dcf "$(find root -name "$module.ko*")" >"$module.ko"
	done
	rm -r root apt
}

release=$(readlink "$("$top/scripts/kernel.sh" "$1")/build")
release=${release##*/linux-headers-}
cached "$cache/vsock-$release" fetch_modules "$release"

options=(--kernel "$1" --timeout "${TIMEOUT:-900}")
script='ulimit -n 4096; export SOCKETS=vsock; '
shift
for module in "${modules[@]}"; do
	options+=(--add "$cache/vsock-$release/$module.ko:/lib/modules/$module.ko")
	script+="insmod /lib/modules/$module.ko || exit; "
done
for program; do
	name=${program##*selftests/}
	options+=(--add "$program:/tests/$name")
	script+="echo === $name; /tests/$name ${CASE:+-t $CASE}; echo === exit \$?; "
done
"$top/selftests/harness/guest.sh" "${options[@]}" "$script" | "${0%/*}/judge.sh" vsock $#
