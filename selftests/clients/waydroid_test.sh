#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Waydroid's own set-up of the drop-in: "waydroid init" on one boot, and its start on the next.

# shellcheck source=selftests/clients/trixie.sh
. /usr/local/bin/trixie.sh

# With images in this place, it downloads none.
images=/trixie/etc/waydroid-extra/images
mkdir -p $images && touch $images/system.img $images/vendor.img

# boot loaded|unloaded
boot() {
	power_off
	[ "$1" = unloaded ] || in_trixie modprobe binder_linux
}

first_boot() {
	boot "$1"
	rm -rf /var/lib/waydroid/*
	in_trixie waydroid init
	starts
}

bound_devices() {
	sed -n 's|^lxc.mount.entry = \([^ ]*\) dev/[a-z]*binder .*|\1|p' \
		/var/lib/waydroid/lxc/waydroid/config_nodes
}

# Each device that LXC is told to bind takes a manager of its own, as Android's system user.
starts() {
	in_trixie python3 /waydroid_start.py
	same "$(bound_devices | wc -l)" 3
	(
		for device in $(bound_devices); do
			background nsenter -S 1000 -G 1000 bindery-servicemanager -d "$device"
			binderctl -d "$device" -t 120 wait manager
		done
		exits 0 binderctl doctor -t 120
		has "$output" '^ok +waydroid: '
	)
	exits 0 binderctl doctor
	exits 1 grep -E 'servicemanager|modprobe' <<-EOF
		$output
	EOF
}

waydroid_loads_the_module_on_each_boot() {
	first_boot unloaded
	same "$(bound_devices | xargs)" '/dev/anbox-binder /dev/anbox-vndbinder /dev/anbox-hwbinder'
	boot unloaded
	exits 0 binderctl doctor
	starts
}

and_then_finds_it_loaded() {
	boot loaded
	exits 0 binderctl doctor
	starts
}

the_module_is_loaded_at_each_boot() {
	first_boot loaded
	same "$(bound_devices | xargs)" '/dev/binder /dev/vndbinder /dev/hwbinder'
	boot loaded
	exits 0 binderctl doctor
	starts
}

# mend NUMBER: boots so that the saved names are missing, and runs one of doctor's two remedies.
mend() {
	boot unloaded
	in_trixie python3 /waydroid_start.py
	test ! -e /dev/binder
	exits 6 binderctl doctor
	has "$output" '^problem +waydroid: .* do not exist: /dev/binder /dev/vndbinder /dev/hwbinder$'
	in_trixie sh -c "$(echo "$output" | grep -A1 '^problem  *waydroid' | tail -n 1 |
		cut -d "'" -f $(($1 * 2)))"
	starts
}

and_when_it_no_longer_is_doctor_mends_one_boot() { mend 2; }

or_all_later_ones() {
	mend 1
	boot unloaded
	starts
}

trap power_off EXIT
run_tests waydroid_loads_the_module_on_each_boot and_then_finds_it_loaded \
	the_module_is_loaded_at_each_boot and_when_it_no_longer_is_doctor_mends_one_boot \
	or_all_later_ones
