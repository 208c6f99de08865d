#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What systemd runs in the guest that prove.sh boots. Each test builds on the one before.
# $MODULE is the name under which the driver is installed.

exec >/dev/ttyS1 2>&1
cd /srv || exit
# shellcheck source=selftests/harness/tap.sh
. ./tap.sh

nobody='setpriv --reuid=nobody --regid=nogroup --clear-groups'

nothing_is_loaded_or_enabled_unasked() {
	udevadm settle
	test ! -e "/sys/module/$MODULE"
	for unit in bindery-servicemanager.service dev-binderfs.mount; do
		same "$(systemctl is-enabled $unit)" disabled
	done
}

modprobe_loads_it_and_udev_opens_only_its_devices() {
	modprobe "$MODULE" devices=one,other num_devices=2
	udevadm settle
	same "$(stat -c %a /dev/one /dev/other /dev/binder1 /dev/cpu_dma_latency | xargs)" \
		'666 666 666 600'
	modprobe -r "$MODULE"
}

the_managers_unit_loads_the_driver() {
	systemctl start bindery-servicemanager
	udevadm settle
	$nobody binderctl --timeout 120 wait manager
	has "$(binderctl --timeout 120 doctor)" "^ok +driver: .*$MODULE"
}

# shellcheck disable=SC2086
a_user_calls_a_service_and_hears_of_its_death() {
	background $nobody add/add-server
	server=$!
	$nobody timeout 120 add/add-client | { read -r sum; echo "$sum"; kill $server; cat; } >heard
	same "$(cat heard)" '2 + 3 = 5
the server died'
}

the_mount_unit_gives_a_binderfs() {
	systemctl start dev-binderfs.mount
	binderctl add-device extra
	test -c /dev/binderfs/extra
}

it_all_stops_and_unloads() {
	systemctl stop bindery-servicemanager.service dev-binderfs.mount
	eventually modprobe -r "$MODULE"
	test ! -e /dev/binder
}

run_tests nothing_is_loaded_or_enabled_unasked modprobe_loads_it_and_udev_opens_only_its_devices \
	the_managers_unit_loads_the_driver a_user_calls_a_service_and_hears_of_its_death \
	the_mount_unit_gives_a_binderfs it_all_stops_and_unloads && echo '# all passed'
# Changing a terminal's settings waits for its output to drain.
stty -onlcr </dev/ttyS1
