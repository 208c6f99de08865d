#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Installs Bindery in a copy of a Debian root, boots that, and then removes Bindery from it.
# It does so once for each name of the module, in the same root.
# Only the boot is emulated: the rest runs in a chroot.
# usage: prove.sh packages|clone

# shellcheck source=scripts/common.sh
. "${0%/*}/../../scripts/common.sh"

origin=${1:-}
[[ $origin =~ ^(packages|clone)$ ]] || die "usage: prove.sh packages|clone"
[ "$(id -u)" = 0 ] || die "a chroot needs root"
PATH=$PATH:/usr/sbin:/sbin

base=$("$top/selftests/install/debian-root.sh")
work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
root=$work/root

inside() {
	env -i PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive \
		unshare --pid --fork --net --root="$root" --wd=/srv --mount-proc sh -ec "$1" \
		>"$work/log" 2>&1 || { tail -n 40 "$work/log" >&2; die "failed in the chroot: $1"; }
}

# All but the working directory, and the logs and backups of Debian's own tools.
list_files() {
	(cd "$root" && find . \( -path ./srv -o -path ./var/log -o -path ./var/cache \) -prune -o \
		\( ! -type d -o -name '*binder*' \) ! -name '*-old' -print | sort)
}

bring_packages() { cp "$top"/build/deb/{,drop-in/}*.deb "$root/srv"; }

install_packages() { inside "dpkg --install $package-dkms_*.deb bindery-tools_*.deb lib*.deb"; }

remove_packages() { inside "dpkg --purge $package-dkms bindery-tools libbindery-dev libbindery0"; }

bring_clone() { git clone --quiet --depth 1 "file://$top" "$root/srv/bindery"; }

install_clone() {
	inside "cd bindery; make -j$(nproc); make install; dkms install $package/\$(make version) -k $kernel"
}

remove_clone() { inside "cd bindery; dkms remove $package/\$(make version) --all; make uninstall"; }

boot() {
	# An emulator would translate each program again at each new address.
	local accelerator=tcg addresses=norandmaps
	! has_kvm || accelerator=kvm addresses=
	mke2fs -q -t ext4 -d "$root" "$work/disk" 2G >/dev/null
	timeout --foreground "${TIMEOUT:-900}" qemu-system-x86_64 -accel $accelerator -m 1G \
		-nodefaults -display none -no-reboot -kernel "$root/boot/vmlinuz-$kernel" \
		-drive "file=$work/disk,format=raw,if=none,id=disk,cache=unsafe" \
		-device nvme,drive=disk,serial=root \
		-serial "file:$work/console" -serial "file:$work/results" \
		-append "root=/dev/nvme0n1 rootwait rw console=ttyS0 loglevel=5 panic=-1 mitigations=off
			init=/lib/systemd/systemd no_timer_check tsc=unstable cryptomgr.notests noreplace-smp
			systemd.default_timeout_start_sec=600 systemd.run=/srv/use.sh
			systemd.setenv=MODULE=$module $addresses
			systemd.run_success_action=reboot-immediate
			systemd.run_failure_action=reboot-immediate" </dev/null || say "QEMU failed or timed out"
	cat "$work/results"
	if ! grep -q '^# all passed' "$work/results" || grep -Eq 'BUG|WARNING|Call Trace' "$work/console"; then
		tail -n 60 "$work/console" >&2
		die "$origin: the guest failed"
	fi
}

# modprobe_picks PATH: for binder_linux, under the kernel's directory of modules.
modprobe_picks() {
	inside "modprobe --set-version $kernel --show-depends binder_linux"
	grep -q "^insmod /lib/modules/$kernel/$1 " "$work/log" ||
		die "$origin: binder_linux should be $1, but: $(<"$work/log")"
}

# The root's kernel boots without an initramfs, but has no binder. So it gets its sibling's.
lay_out_root() {
	cp -a --reflink=auto "$base" "$root"
	kernel=$(ls "$root/lib/modules")
	install -D -m 644 "$debians_module" "$root/lib/modules/$kernel/$debians_path"
	inside "depmod $kernel"
	cp -r "$top"/{lib/examples/add,selftests/harness/tap.sh,selftests/install/use.sh} "$root/srv"
	"bring_$origin"
	list_files >"$work/before"
}

# prove DKMS-PACKAGE MODULE PATH-OF-BINDER_LINUX
prove() {
	package=$1 module=$2
	say "  INSTALL $package from the $origin, for Linux $kernel"
	"install_$origin"
	modprobe_picks "$3"
	inside 'make --always-make -C add'
	say "  BOOT    $kernel"
	boot
	say "  REMOVE  the $origin"
	"remove_$origin"
	list_files | diff "$work/before" - >&2 ||
		die "$origin: removal did not restore the list of files"
	modprobe_picks "$debians_path"
	cmp "$debians_module" "$root/lib/modules/$kernel/$debians_path"
	echo "$origin: $package installed, used and removed"
}

debians_module=$("$top/scripts/kernel.sh" 6.1)/binder_linux.ko
debians_path=kernel/drivers/android/binder_linux.ko
lay_out_root
prove bindery-binder-linux binder_linux updates/dkms/binder_linux.ko
prove bindery bindery $debians_path
