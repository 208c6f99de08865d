#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What a container sees in binder_logs, beside a host and a neighbour that use binder too.
# shellcheck disable=SC2016

# shellcheck source=selftests/harness/tap.sh
. /usr/local/bin/tap.sh

mkdir -p /tmp/android /tmp/neighbour

# Each has a manager, a call that worked and one that failed.
start_others() {
	unshare -m -p -f sh -c 'mount -t binder binder /tmp/neighbour
		binderctl add-device theirs /tmp/neighbour
		! binderctl -d /tmp/neighbour/theirs list'
	exits 5 binderctl -d /dev/vndbinder list
	background bindery-servicemanager -d /dev/vndbinder
	binderctl -d /dev/vndbinder -t 60 wait manager
}

# contain COMMAND [PREFIX]...: after Android's mount line and a manager, whose pid is in $manager.
contain() {
	command=$1
	shift
	exits 0 "$@" -m -p -f --mount-proc sh -ec '. /usr/local/bin/tap.sh
		mount -t binder -o stats=global binder /tmp/android
		export BINDERY_DEVICE=/tmp/android/binder
		cd /tmp/android/binder_logs
		bindery-servicemanager & manager=$!
		binderctl -t 60 wait manager
		'"$command"
}

privileged() { contain "$1" unshare; }
rootless() { contain "$1" nsenter -S 100000 -G 100000 unshare -r; }

own_pids='same "$(ls proc)" $manager
	has "$(cat proc/$manager)" "^proc $manager$"
	has "$(cat proc/$manager)" "^  thread $manager: "
	for file in state stats transactions; do same "$(grep "^proc " $file)" "proc $manager"; done
	has "$(binderctl status)" "bindery-service.*$manager|$manager.*bindery-service"
	binderctl why $manager
	binderctl -d ../hwbinder list & client=$!
	if wait $client; then exit 1; fi
	has "$(cat failed_transaction_log)" "from $client:$client to 0:0 context hwbinder"
	has "$(cat transaction_log)" "reply from $manager:[1-9][0-9]* to [1-9][0-9]*:"
	exits 1 grep -E "vndbinder|theirs" state stats transactions snapshot *_log'

a_privileged_container_sees_itself_by_its_own_pids() {
	start_others
	privileged "$own_pids"
}

so_does_a_rootless_one() {
	start_others
	rootless "$own_pids"
}

# As in Waydroid, whose Android uses devices of the host's.
a_privileged_one_sees_itself_on_other_devices() {
	privileged 'exec 5</dev/hwbinder; has "$(cat proc/1)" "^context hwbinder$"'
}

a_rootless_one_sees_its_mount_alone() {
	chmod 666 /dev/hwbinder
	rootless 'exec 5</dev/hwbinder
		test ! -e proc/1
		exits 5 binderctl -d /dev/hwbinder list
		exits 1 grep -E "hwbinder|^BC_" state stats *_log'
	chmod 600 /dev/hwbinder
}

a_rootless_one_may_forget_its_own_managers_uid() {
	rootless 'uid() { sed -n "s/^manager_uid:.//p" /proc/self/fdinfo/0 <../binder; }
		same "$(uid)" 0
		binderctl forget-manager
		same "$(uid)" -1'
}

a_visitor_from_outside_has_no_pid() {
	exits 0 unshare -m sh -ec 'mount -t binder -o stats=global binder /tmp/android
		cd /tmp/android; exec 5<binder
		unshare -p -f sh -c "cat binder_logs/state; ls binder_logs/proc"'
	same "$(echo "$output" | xargs)" 'binder state: proc 0 context binder'
}

the_host_sees_all_by_its_pids() {
	background unshare -m -p -f sh -c 'mount -t binder binder /tmp/android
		bindery-servicemanager -d /tmp/android/hwbinder & read -r _ </tmp/stop'
	eventually grep -q '^context hwbinder' /sys/kernel/debug/binder/state
	pid=$(sed -n 's/^proc //p' /sys/kernel/debug/binder/state)
	same "$(cat "/proc/$pid/comm")" bindery-service
	exits 0 unshare -m sh -c "mount -t binder -o stats=global binder /tmp/android &&
		cat /tmp/android/binder_logs/proc/$pid"
	echo >/tmp/stop
}

mkfifo /tmp/stop
trap 'rm /tmp/stop; use-driver bindery' EXIT
run_tests a_privileged_container_sees_itself_by_its_own_pids so_does_a_rootless_one \
	a_privileged_one_sees_itself_on_other_devices a_rootless_one_sees_its_mount_alone \
	a_rootless_one_may_forget_its_own_managers_uid a_visitor_from_outside_has_no_pid \
	the_host_sees_all_by_its_pids
