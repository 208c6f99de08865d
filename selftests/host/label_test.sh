#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Debian boots with AppArmor. These guests run the label tests without it, on both drivers.

top=${0%/*}/../..
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

# labels_under MODULES LABEL
labels_under() {
	exits 0 "$top/selftests/harness/guest.sh" --append "lsm=$1" \
		--add "$top/build/selftests/protocol/label_test" \
		'label_test && use-driver intree && BINDERY_DRIVER=intree label_test'
	has "$output" "label: $2\$"
}

no_module_gives_a_label() { labels_under yama none; }
selinux_gives_one() { labels_under selinux kernel; }

run_tests no_module_gives_a_label selinux_gives_one
