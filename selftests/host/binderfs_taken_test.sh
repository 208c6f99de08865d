#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Loading where the kernel has a binderfs of its own. None of Debian's has, so a module stands in.

top=${0%/*}/../..
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"
# shellcheck source=selftests/host/stand_in.sh
. "$top/selftests/host/stand_in.sh"

the_plain_devices_remain_and_the_log_says_why() {
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	build_stand_in "$work" stand_in
	exits 0 "$top/selftests/harness/guest.sh" --driver none --add "$work/stand_in.ko:/stand_in.ko" \
		--add "$(BINDERY_NAME=binder_linux "$top/scripts/build-module.sh" 6.12):/lib/modules/drop-in.ko" '
		set -e
		insmod /stand_in.ko
		if use-driver bindery devices=; then exit 1; fi
		use-driver bindery
		true </dev/binder
		use-driver drop-in devices=binder,binder1
		true </dev/binder
		true </dev/binder1
		use-driver none
		grep -w binder /proc/filesystems
		dmesg | grep "another driver"'
	has "$output" 'another driver has the filesystem "binder", and devices= is empty'
	has "$output" 'another driver has the filesystem "binder": its mounts do not use Bindery'
	has "$output" 'binder_linux: another driver has .* every name is a plain node'
}

run_tests the_plain_devices_remain_and_the_log_says_why
