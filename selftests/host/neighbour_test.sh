#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Living beside the in-tree driver. It cannot be unloaded, so this takes a guest of its own.

top=${0%/*}/../..
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

a_clash_fails_the_load_and_other_names_work() {
	exits 0 "$top/selftests/harness/guest.sh" --driver intree '
		set -e
		if use-driver bindery devices=spare,binder 2>&1; then exit 1; fi
		dmesg | grep bindery:
		test ! -e /dev/spare -a ! -e /sys/module/bindery
		use-driver bindery devices=spare
		true </dev/spare
		true </dev/binder'
	has "$output" '/dev/binder already exists'
	has "$output" 'insmod: .*File exists'
}

run_tests a_clash_fails_the_load_and_other_names_work
