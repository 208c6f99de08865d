#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Prints the path of a cached archive of Debian 13's Waydroid and libgbinder, with what they need.

# shellcheck source=scripts/common.sh
. "${0%/*}/../../scripts/common.sh"
# shellcheck source=scripts/apt.sh
. "$top/scripts/apt.sh"

fetch_clients() {
	local libraries=$PWD/root/usr/lib/x86_64-linux-gnu
	use_suite trixie-backports
	# Their other dependencies are for a desktop and for running a container.
	unpack waydroid lxc
	unpack_with_dependencies python3-gbinder libgbinder-tools python3-dbus python3-gi \
		liblxc1t64 kmod mount coreutils dash sed
	rm -rf root/usr/share/{doc,man,locale,info,zoneinfo} "$libraries/gconv"
	mkdir -p root/{dev,proc,sys,tmp,etc,var/lib}
	ln -s usr/bin usr/sbin usr/lib64 root
	echo root:x:0:0::/root:/bin/sh >root/etc/passwd
	# An emulated guest would take a minute to do this.
	"$libraries/ld-linux-x86-64.so.2" --library-path "$libraries" root/usr/bin/python3 \
		-m compileall -q root/usr/lib/{python3*,waydroid}
	tar -cf root.tar -C root .
	rm -r root apt
}

dir=$cache/clients-$(sha256sum <"$0" | cut -c -12)
cached "$dir" fetch_clients
echo "$dir/root.tar"
