# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# In the guest: unpacks root.sh's archive, and installs the drop-in there and here.

# shellcheck source=selftests/harness/tap.sh
. /usr/local/bin/tap.sh

in_trixie() {
	# Left to search for it, busybox would run its own.
	chroot /trixie /usr/bin/env PATH=/usr/bin:/usr/sbin "$@"
}

unpack_trixie() {
	modules=/lib/modules/$(uname -r)
	mkdir -p /trixie "$modules" /var/lib/waydroid
	mount -t tmpfs tmpfs /trixie
	tar -xf /trixie.tar -C /trixie
	cp /lib/modules/drop-in.ko "$modules/binder_linux.ko"
	cp /usr/local/bin/*.py /trixie
	mount --make-shared /dev
	for shared in /dev /proc /sys "$modules" /var/lib/waydroid; do
		mkdir -p "/trixie$shared"
		mount --bind "$shared" "/trixie$shared"
	done
	in_trixie depmod 2>/dev/null
}

# All that a reboot would undo.
power_off() {
	while umount /dev/binderfs 2>/dev/null; do :; done
	[ ! -d /sys/module/binder_linux ] || eventually rmmod binder_linux
	rm -rf /dev/*binder* /dev/features
}

[ -d /trixie ] || unpack_trixie
