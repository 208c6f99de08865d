#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The driver built as binder_linux: what the containers' guides do, and what they check for.

# shellcheck source=selftests/harness/tap.sh
. /usr/local/bin/tap.sh

nodes() {
	find /dev -maxdepth 1 -name '*binder*' -type c | sort | xargs
}

# What a new mount holds.
mounted() {
	mkdir -p /tmp/fs
	unshare -m sh -c 'mount -t binder binder /tmp/fs && ls /tmp/fs' | xargs
}

the_guides_checks_pass() {
	use-driver drop-in 'devices="binder,hwbinder,vndbinder"' debug_mask=1
	has "$(lsmod)" '^binder_linux '
	same "$(cat /sys/module/binder_linux/parameters/devices)" binder,hwbinder,vndbinder
	same "$(cat /sys/module/binder_linux/parameters/debug_mask)" 1
	has "$(cat /proc/filesystems)" '^nodev.binder$'
	test -e /sys/kernel/debug/binder/state
}

androids_names_are_only_in_binderfs() {
	use-driver drop-in
	same "$(nodes)" ''
	same "$(mounted)" 'binder binder-control features hwbinder vndbinder'
}

other_names_are_plain_nodes_too() {
	use-driver drop-in devices=binder,binder1,anbox-binder
	same "$(nodes)" '/dev/anbox-binder /dev/binder1'
	same "$(mounted)" 'anbox-binder binder binder-control binder1 features'
}

# With EEXIST, kmod's modprobe would tell Waydroid that the load had worked.
a_clash_gives_an_error_that_modprobe_reports() {
	for names in binder,binder binder,null; do
		if error=$(use-driver drop-in devices=$names 2>&1); then return 1; fi
		has "$error" '[Rr]esource busy'
	done
}

each_numbered_node_is_a_context() {
	use-driver drop-in devices=binder,binder7 num_devices=254
	same "$(nodes | wc -w)" 254
	test -c /dev/binder0 -a -c /dev/binder253
	for number in 7 200 201; do
		background bindery-servicemanager -d /dev/binder$number
		binderctl -d /dev/binder$number -t 60 wait manager
	done
	exits 5 binderctl -d /dev/binder202 list
	has "$(cat /sys/kernel/debug/binder/state)" '^context binder200$'
	exits 1 rmmod binder_linux
}

numbered_nodes_go_with_the_module_and_have_a_limit() {
	use-driver none
	same "$(nodes)" ''
	if use-driver drop-in num_devices=4097; then return 1; fi
	same "$(find /dev /sys/class -maxdepth 1 -name '*binder*')" ''
}

a_directory_where_the_link_belongs_is_reported() {
	mkdir /dev/binder
	ln -s binderfs/hwbinder /dev
	dmesg -c >/dev/null
	use-driver drop-in
	rm -r /dev/binder /dev/hwbinder
	has "$(dmesg)" "stale directory .* run 'rmdir /dev/binder'$"
	same "$(dmesg | grep -c stale)" 1
}

only_one_name_loads_at_a_time() {
	use-driver drop-in
	if insmod /lib/modules/bindery.ko; then return 1; fi
	has "$(dmesg)" 'already loaded, as binder_linux'
	use-driver bindery
	if insmod /lib/modules/drop-in.ko; then return 1; fi
	has "$(dmesg)" 'already loaded, as bindery'
}

trap 'use-driver bindery' EXIT
run_tests the_guides_checks_pass androids_names_are_only_in_binderfs \
	other_names_are_plain_nodes_too a_clash_gives_an_error_that_modprobe_reports \
	each_numbered_node_is_a_context numbered_nodes_go_with_the_module_and_have_a_limit \
	a_directory_where_the_link_belongs_is_reported only_one_name_loads_at_a_time
