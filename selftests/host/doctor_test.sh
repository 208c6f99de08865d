#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Neither demanding signatures nor loading the in-tree driver can be undone, hence a guest.

top=${0%/*}/../..
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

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

run_tests doctor_says_why_there_is_no_bindery
