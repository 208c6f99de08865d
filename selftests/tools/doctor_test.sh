#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What doctor tells a container's host, under either name of the module, and that its remedies work.
# Those for Waydroid's saved names run in clients/, and those for another driver in host/.

# shellcheck source=selftests/tools/stage.sh
. /usr/local/bin/stage.sh

modules=/lib/modules/$(uname -r)

clean_up() {
	use-driver none
	rm -rf /dev/*binder* /var/lib/waydroid "$modules" /usr/local/bin/modprobe /tmp/depmod /tmp/ready.* \
		/etc/modules-load.d
}

# installed bindery|drop-in: a host with that module for kmod's modprobe to find, and none loaded.
installed() {
	clean_up
	mkdir -p "$modules/updates"
	cp "/lib/modules/$1.ko" "$modules/updates/$(echo "$1" | sed s/drop-in/binder_linux/).ko"
	ln -s /usr/local/bin/kmod /tmp/depmod
	/tmp/depmod 2>/dev/null
	ln -s kmod /usr/local/bin/modprobe
}

# busybox's shell would prefer its own.
modprobe() { /usr/local/bin/modprobe "$@"; }

# remedy CHECK: the first thing in quotes that $output says to do about it.
remedy() {
	echo "$output" | grep -A1 -E "^(problem|note) +$1:" | grep -e '->' |
		sed "s/^[^']*'\([^']*\)'.*/\1/" | head -n 1
}

mend() {
	command=$(remedy "$1")
	test -n "$command"
	eval "$command"
}

is_content() {
	exits 0 binderctl doctor -t 60
	lacks "$output" 'servicemanager|modprobe'
}

# start_container NAME: as redroid's with --privileged, it has copies of the host's nodes.
# shellcheck disable=SC2016
start_container() {
	background unshare -m sh -ec 'mkdir -p /tmp/dev; mount -t tmpfs none /tmp/dev
		find /dev -maxdepth 1 -type c \( -name "*binder" -o -name null \) -exec cp -a {} /tmp/dev \;
		mount --move /tmp/dev /dev; mkdir /dev/binderfs
		mount -t binder -o stats=global binder /dev/binderfs
		ln -s binderfs/binder /dev/binder || true
		touch /tmp/ready.$0; exec bindery-servicemanager' "$1"
	eventually test -e "/tmp/ready.$1"
}

it_names_the_module_that_is_installed() {
	installed drop-in
	exits 6 binderctl doctor
	same "$(remedy driver)" 'modprobe binder_linux'
	mend driver
	is_content
	has "$output" '^ok +driver: bindery is loaded, as binder_linux$'
}

what_is_stale_goes_and_the_nodes_appear() {
	installed bindery
	mkdir /dev/binder
	ln -s nowhere /dev/hwbinder
	mknod /dev/binder1 c 10 0
	modprobe bindery num_devices=2
	exits 6 binderctl doctor
	has "$output" '^problem +stale path: .* directory /dev/binder, .* node /dev/binder1, .* link /dev/hwb'
	mend 'stale path'
	for name in binder hwbinder binder1; do true </dev/$name; done
	lacks "$(binderctl doctor)" stale
}

a_node_that_fails_the_load_goes_too() {
	installed bindery
	mknod /dev/binder c 10 0
	exits 6 binderctl doctor
	same "$(echo "$output" | grep -o '^problem [^:]*' | xargs)" 'problem stale path problem driver'
	mend 'stale path'
	mend driver
	true </dev/binder
}

so_do_a_file_and_a_binderfs_in_the_wrong_place() {
	installed drop-in
	modprobe binder_linux
	touch /dev/hwbinder
	mkdir /dev/binder
	mount -t binder binder /dev/binder
	exits 6 binderctl doctor
	has "$output" '^problem +stale path: .* directory /dev/binder, the file /dev/hwbinder$'
	mend 'stale path'
	is_content
}

the_drop_in_needs_no_reload_for_that() {
	installed drop-in
	mkdir /dev/binder /dev/hwbinder
	ln -s binderfs/vndbinder /dev
	modprobe binder_linux
	exits 6 binderctl doctor
	same "$(remedy 'stale path')" 'rmdir /dev/binder && rmdir /dev/hwbinder'
	mend 'stale path'
	is_content
}

a_program_on_the_drop_ins_host_gets_its_link() {
	installed drop-in
	modprobe binder_linux
	exits 6 binderctl doctor --device /dev/binder
	mend binderfs
	trap 'umount /dev/binderfs' EXIT
	mend device
	exits 0 binderctl doctor -t 60 --device /dev/binder
	has "$output" '^ok +device: '
}

copied_nodes_go_and_containers_then_have_their_own() {
	installed bindery
	modprobe bindery
	has "$(binderctl doctor)" '^note +plain nodes: .* /dev/binder /dev/hwbinder /dev/vndbinder,'
	(
		start_container first
		exits 6 binderctl doctor -t 60
		has "$output" "^problem +plain nodes: the container of process [0-9]+ has a copy"
		lacks "$output" 'servicemanager|modprobe'
		mend 'plain nodes'
	)
	is_content
	for name in second third; do
		start_container $name
		nsenter -t $! -m binderctl -t 60 wait manager
		nsenter -t $! -m test -L /dev/binder
	done
	is_content
}

a_host_of_numbered_devices_needs_no_manager() {
	installed bindery
	modprobe binder_linux devices=binder1,binder2,binder3
	is_content
	has "$output" '^note +ashmem: '
	same "$(remedy ashmem)" androidboot.use_memfd=1
	mknod /dev/ashmem c 1 3
	is_content
	rm /dev/ashmem
	lacks "$output" ashmem
}

# manage UID: a manager comes and goes.
manage() {
	(
		background nsenter -S "$1" -G "$1" bindery-servicemanager
		binderctl -t 60 wait manager
	)
}

a_manager_of_another_uid_is_let_in() {
	installed bindery
	modprobe bindery devices=binder1
	chmod 666 /dev/binder1
	export BINDERY_DEVICE=/dev/binder1
	manage 1000
	has "$(binderctl doctor)" "^note +manager's uid: /dev/binder1 .* uid 1000"
	exits 1 nsenter -S 101000 -G 101000 bindery-servicemanager
	has "$output" "'binderctl --device /dev/binder1 forget-manager'$"
	has "$(dmesg)" 'uid 101000 may not manage binder1, whose first manager had uid 1000'

	exits 1 nsenter -S 1000 -G 1000 binderctl forget-manager
	exits 1 nsenter -S 1000 -G 1000 unshare -r binderctl forget-manager
	exits 5 binderctl forget-manager --device /dev/null
	exits 6 env -u BINDERY_DEVICE binderctl doctor
	has "$output" "^problem +manager's uid: /dev/binder1 refused .* uid 101000"
	mend "manager's uid"
	is_content
	manage 101000
	exits 1 bindery-servicemanager
}

# waydroid_saved PREFIX
waydroid_saved() {
	mkdir -p /var/lib/waydroid
	printf '[waydroid]\r\nbinder = %s\r\nvndbinder=%s\nhwbinder : %s\n[properties]\nbinder = no' \
		"$1binder" "$1vndbinder" "$1hwbinder" >/var/lib/waydroid/waydroid.cfg
}

it_loads_the_module_with_waydroids_names() {
	installed bindery
	waydroid_saved anbox-
	exits 6 binderctl doctor
	mend driver
	test -c /dev/anbox-vndbinder
	is_content
	has "$output" '^ok +waydroid: '
}

waydroids_names_alone_get_a_note_about_redroid() {
	installed drop-in
	waydroid_saved anbox-
	modprobe binder_linux devices=anbox-binder,anbox-vndbinder,anbox-hwbinder
	is_content
	has "$output" '^note +redroid: '
	mend redroid
	use-driver none
	modprobe "$(cat /etc/modules-load.d/*.conf)"
	is_content
	lacks "$output" 'redroid: '
	start_container redroid
	nsenter -t $! -m binderctl -t 60 wait manager
}

a_saved_name_never_reaches_a_shell() {
	installed bindery
	waydroid_saved "';reboot;'"
	exits 6 binderctl doctor
	lacks "$output" reboot
	has "$output" '^note +waydroid: no names'
}

trap 'clean_up; use-driver bindery' EXIT
run_tests it_names_the_module_that_is_installed what_is_stale_goes_and_the_nodes_appear \
	a_node_that_fails_the_load_goes_too so_do_a_file_and_a_binderfs_in_the_wrong_place \
	the_drop_in_needs_no_reload_for_that a_program_on_the_drop_ins_host_gets_its_link \
	copied_nodes_go_and_containers_then_have_their_own \
	a_host_of_numbered_devices_needs_no_manager it_loads_the_module_with_waydroids_names \
	waydroids_names_alone_get_a_note_about_redroid \
	a_saved_name_never_reaches_a_shell a_manager_of_another_uid_is_let_in
