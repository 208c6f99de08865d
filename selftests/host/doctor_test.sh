#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Neither demanding signatures nor loading the in-tree driver can be undone, hence a guest.

top=${0%/*}/../..
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"
# shellcheck source=selftests/host/stand_in.sh
. "$top/selftests/host/stand_in.sh"

doctor_says_why_there_is_no_bindery() {
	# shellcheck disable=SC2016
	exits 0 "$top/selftests/harness/guest.sh" --driver none --add "$top/build/bin/binderctl" '
		ask() { binderctl doctor >/tmp/answer; echo "$1 $?" $(cat /tmp/answer); }
		ask absent
		mkdir -p /lib/modules/$(uname -r)
		echo updates/dkms/bindery.ko: >/lib/modules/$(uname -r)/modules.dep
		ask installed
		echo 1 >/sys/module/module/parameters/sig_enforce
		use-driver bindery
		ask refused
		use-driver intree
		ask other'
	has "$output" '^absent 6 problem driver: .* not installed for Linux 6.12.*dkms autoinstall'
	has "$output" "^installed 6 problem driver: bindery is installed, but not loaded .*modprobe"
	has "$output" '^refused 6 problem driver: .* refused a module as unsigned -> .*mokutil'
	has "$output" '^other 6 problem driver: .* in-tree binder driver is loaded instead .*blacklist'
}

# shellcheck disable=SC2016
beside_debians_module_only_a_plain_host_is_told_to_load_ours() {
	exits 0 "$top/selftests/harness/guest.sh" --driver intree --add "$top/build/bin/binderctl" \
		--add "$(command -v kmod):/kmod/depmod" --add "$(command -v kmod):/kmod/modprobe" 'set -e
		modprobe() { /kmod/modprobe "$@"; }
		mkdir -p /lib/modules/$(uname -r) /var/lib/waydroid
		cp /lib/modules/bindery.ko /lib/modules/$(uname -r)
		/kmod/depmod 2>/dev/null
		printf "[waydroid]\nbinder=binder\nhwbinder=hwbinder\nvndbinder=vndbinder\n" \
			>/var/lib/waydroid/waydroid.cfg
		echo waydroid $(binderctl doctor)
		rm -r /var/lib/waydroid
		eval "$(binderctl doctor | grep -o "modprobe bindery[ a-z=]*")"
		echo both $(BINDERY_DEVICE=/dev/bindery binderctl doctor)'
	version=$(MAKEFLAGS='' make -s -C "$top" version)
	has "$output" "^waydroid problem driver: .* 'dkms install bindery-binder-linux/$version'"
	same "$(echo "$output" | grep -Ec '^waydroid .*(modprobe|servicemanager)')" 0
	has "$output" '^both note driver: bindery is loaded beside .* ok device: /dev/bindery opens'
}

# with_drop_in MODULE COMMAND: in a guest that has MODULE as its own, and the drop-in as DKMS puts it.
# shellcheck disable=SC2016
with_drop_in() {
	exits 0 "$top/selftests/harness/guest.sh" --driver none --add "$top/build/bin/binderctl" \
		--add "$(command -v kmod):/kmod/depmod" --add "$(command -v kmod):/kmod/modprobe" \
		--add "$(BINDERY_NAME=binder_linux "$top/scripts/build-module.sh" 6.12):/drop-in.ko" \
		--add "$1:/own.ko" 'set -e
		modprobe() { /kmod/modprobe "$@"; }
		put() { mkdir -p "$2"; cp "$1" "$2/binder_linux.ko"; }
		put /own.ko /lib/modules/$(uname -r)/kernel/drivers/android
		put /drop-in.ko /lib/modules/$(uname -r)/updates/dkms
		/kmod/depmod 2>/dev/null
		'"$2"
}

debians_module_gives_way_at_a_reboot() {
	own=$("$top/scripts/kernel.sh" 6.12)/binder_linux.ko
	with_drop_in "$own" 'insmod /own.ko; binderctl doctor || true'
	has "$(echo "$output" | xargs -d '\n')" "^problem +driver: .* instead of bindery +-> as root, run 'reboot'"
	has "$output" '^note +service manager: .* container brings its own'
	with_drop_in "$own" 'modprobe binder_linux; binderctl doctor'
	has "$output" '^ok +driver: bindery is loaded, as binder_linux'
}

# shellcheck disable=SC2016
one_that_can_be_unloaded_gives_way_at_once() {
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	build_stand_in "$work" binder_linux
	with_drop_in "$work/binder_linux.ko" 'insmod /own.ko devices=binder1
		eval "$(binderctl doctor | grep -m 1 -e "->" | cut -d "'"'"'" -f 2)"
		true </dev/binder1
		binderctl doctor'
	has "$output" '^ok +driver: bindery is loaded, as binder_linux'
}

run_tests doctor_says_why_there_is_no_bindery \
	beside_debians_module_only_a_plain_host_is_told_to_load_ours debians_module_gives_way_at_a_reboot \
	one_that_can_be_unloaded_gives_way_at_once
