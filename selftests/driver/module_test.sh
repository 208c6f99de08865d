#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Loading and unloading.

# shellcheck source=selftests/harness/tap.sh
. /usr/local/bin/tap.sh

our_devices() {
	grep -Eo '\<[a-z0-9-]*binder[a-z0-9-]*$' /proc/misc | sort | xargs
}

# The newest kernels keep EEXIST for "already loaded", and give EBUSY in its place.
case $(uname -r) in
[56].*) taken='File exists' ;;
*) taken='File exists|[Rr]esource busy' ;;
esac

# refused PARAMETER ERROR MESSAGE
refused() {
	use-driver none
	dmesg -c >/dev/null
	if error=$(insmod /lib/modules/bindery.ko "$1" 2>&1); then return 1; fi
	has "$error" "$2"
	has "$(dmesg)" "$3"
	same "$(our_devices)" ""
}

default_devices() {
	same "$(our_devices)" "binder hwbinder vndbinder"
	test -c /dev/binder -a -c /dev/hwbinder -a -c /dev/vndbinder
}

named_devices() {
	use-driver bindery devices=binder1,binder2
	same "$(our_devices)" "binder1 binder2"
	test -c /dev/binder2 -a ! -e /dev/binder
	use-driver bindery devices=
	same "$(our_devices)" ""
}

bad_names_fail_the_load() {
	for names in a/b binder,,hwbinder .. binder-control features "$(printf '%0300d' 0)"; do
		refused "devices=$names" 'Invalid argument' 'not a valid device name'
	done
}

# The in-tree driver cannot be unloaded, so other drivers stand in for it.
a_clash_fails_the_load() {
	refused devices=binder,binder "$taken" '/dev/binder already exists'
	read -r _ other </proc/misc
	refused "devices=binder,$other" "$taken" "/dev/$other already exists"
	refused devices=binder,null "$taken" '/dev/null already exists'
	refused devices=null,a/b "$taken" '/dev/null already exists'
	mknod /dev/by-hand c 1 3
	trap 'rm /dev/by-hand' EXIT
	refused devices=binder,by-hand "$taken" "stale node .* run 'rm /dev/by-hand'"
}

something_stale_is_reported_and_the_rest_works() {
	use-driver none
	mkdir /dev/binder
	mknod /dev/binder1 c 10 0
	ln -s nowhere /dev/hwbinder
	dmesg -c >/dev/null
	use-driver bindery num_devices=2
	logged=$(dmesg)
	true </dev/vndbinder
	use-driver none
	rm -r /dev/binder /dev/binder1 /dev/hwbinder
	has "$logged" "stale directory .* run 'rmdir /dev/binder'"
	has "$logged" "stale link .* run 'rm /dev/hwbinder'"
	has "$logged" "stale node .* run 'rm /dev/binder1'"
	same "$(echo "$logged" | grep -c stale)" 3
}

# The kernel would free the module under the open file.
a_load_that_will_fail_cannot_be_opened() {
	use-driver none
	while [ ! -e /tmp/loads-done ]; do
		if true </dev/binder; then echo opened; fi
	done >/tmp/opens 2>&1 &
	for _ in $(seq 10); do
		refused "devices=binder,$(seq -s , 20),null" "$taken" '/dev/null already exists'
	done
	touch /tmp/loads-done
	wait $!
	has "$(sort -u /tmp/opens)" 'No such device'
	exits 1 grep -q opened /tmp/opens
}

an_open_device_pins_the_module() {
	use-driver bindery
	exec 5</dev/binder
	exits 1 rmmod bindery
	exec 5<&-
	rmmod bindery
}

unloading_leaves_nothing() {
	use-driver bindery
	use-driver none
	same "$(find /dev /sys/class/misc /sys/module /sys/kernel/debug /sys/kernel/tracing/events \
		-maxdepth 1 -name '*binder*')" ""
	same "$(grep binder /proc/filesystems /proc/slabinfo)" ""
	use-driver bindery
}

run_tests default_devices named_devices bad_names_fail_the_load a_clash_fails_the_load \
	something_stale_is_reported_and_the_rest_works a_load_that_will_fail_cannot_be_opened \
	an_open_device_pins_the_module unloading_leaves_nothing
