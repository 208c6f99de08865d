#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Stages what goes wrong with binder, and has binderctl say who is to blame.

# shellcheck source=selftests/tools/stage.sh
. /usr/local/bin/stage.sh

# The library asks for 1016 KiB, and gets whole pages.
buffer='1016 KiB' oneway='508 KiB'
grep -q '^KernelPageSize: *4 kB' /proc/self/smaps || buffer='1.0 MiB' oneway='512 KiB'

# diagnosed PID CAUSE: leaves what "why" says in $output.
diagnosed() {
	eventually finds "$1" "$2"
	exits 6 binderctl why "$1"
}

all_is_well() {
	export ACTOR_COMM="x${ESC}y"
	start_pair 1
	eventually binderctl why "$a"
	same "$(binderctl why "$a")" "x\\x1by[$a] is waiting for no reply"
	eventually sh -c "binderctl status | grep -E '^ +$a x.x1by +binder +0 +1 +0 +0 +$buffer '"
	has "$(binderctl status --json)" "^\\{\"pid\":$b,\"name\":\"x.u001by\",\"device\":\"binder\""
	same "$(binderctl status --json --device /dev/hwbinder)" ''
	exits 3 binderctl why $$
	exits 2 binderctl why me
	exits 5 as_nobody binderctl status
	has "$output" 'try as root'
}

a_cycle_is_named() {
	start_pair 1
	hold a "$a" s16 b i32 1 i32 0 i32 $ECHO i32 0
	hold b "$b" s16 a i32 1 i32 0 i32 $ECHO i32 0
	kill -USR1 "$a"
	diagnosed "$a" exhausted-pool
	eventually sh -c "binderctl why $a | grep 'waited for b'"
	lacks "$(binderctl why "$a")" '^cycle'
	kill -USR1 "$b"
	eventually sh -c "binderctl why $a | grep '^cycle: a.$a. -> b.$b. -> a.$a.:'"
	has "$(binderctl why "$b" --json)" "^\\{\"cause\":\"cycle\",\"pid\":$b,\"peer\":$a,"
}

an_exhausted_pool_is_found_along_the_chain() {
	start_pair 2
	background binderctl call b $HOLD
	first=$!
	eventually is_holding "$b"
	diagnosed "$first" busy
	lacks "$output" '^exhausted-pool'
	background binderctl call b $HOLD
	eventually is_holding "$b" 2

	background binderctl call a $REPEAT s16 b i32 1 i32 0 i32 $ECHO i32 0
	client=$!
	eventually sh -c "binderctl why $client | grep '^exhausted-pool: b'"
	exits 6 binderctl why "$client"
	has "$output" "^binderctl.$client. thread [0-9]+ has waited for a.$a. .* taken by thread"
	has "$output" "^  a.$a. thread [0-9]+ has waited for b.$b. .* queued$"
	has "$output" "^exhausted-pool: b.$b. has no free thread: 2 busy, 1 call queued$"
	has "$output" "^busy: b.$b. .* from binderctl.$first.$"
	lacks "$output" '^cycle'
	has "$(binderctl why "$b")" '^exhausted-pool: b'
	has "$(binderctl status -j)" "\"pid\":$b,.*\"busy\":2,\"idle\":0,\"calling\":0,\"queued\":1,"
}

a_frozen_peer_is_named() {
	start_pair 1
	binderctl call a $FREEZE i32 "$b" i32 1
	exits 1 binderctl ping b
	has "$output" frozen
	stop "$b"
	same "$(repeat a b 1 1 $ECHO 0)" 0
	diagnosed "$a" frozen
	has "$output" "^frozen: b.$b. is frozen, "
	has "$(binderctl status)" "^ +$b b .* frozen$"
	binderctl call a $FREEZE i32 "$b" i32 0
	kill -CONT "$b"

	mkdir /sys/fs/cgroup/cold
	echo "$b" >/sys/fs/cgroup/cold/cgroup.procs
	echo 1 >/sys/fs/cgroup/cold/cgroup.freeze
	eventually grep -q 'frozen 1' /sys/fs/cgroup/cold/cgroup.events
	background binderctl ping b
	diagnosed $! frozen
	has "$output" "^frozen: b.$b. is frozen with its cgroup"
	kill -STOP "$b"
	echo "$b" >/sys/fs/cgroup/cgroup.procs
	rmdir /sys/fs/cgroup/cold
	eventually sh -c "binderctl why $b | grep '^frozen: b.$b. is stopped by a signal'"
}

the_unfreed_buffer_and_the_flooder_are_named() {
	start_pair 2
	start_actor c
	same "$(repeat c b 1 1 $HOLD 0)" 0
	eventually is_holding "$b"
	same "$(repeat a b 3 1 $ECHO 0)" 0
	for pid in "$a" "$b"; do
		diagnosed "$pid" unfreed-buffer
		has "$output" "^unfreed-buffer: b.$b. .*code 0x3, sent by c.$actor. .* holds up 3 more"
		lacks "$output" '^oneway-space'
	done

	same "$(repeat a b 12 1 $ECHO 50000)" 2
	diagnosed "$actor" oneway-space
	has "$output" "^oneway-space: b.$b. .* $oneway .*; a.$a. sent 489 KiB of that, in 13 parcels"
	has "$(binderctl status | sed -n 2p)" "^ +$b b "

	same "$(repeat a b 1 1 $ECHO 15000) $(repeat c b 1 1 $ECHO 10000)" '0 0'
	has "$(binderctl status)" "^oneway-space: .* 513 KiB of its $oneway .* from the reserve "
}

the_sender_that_filled_a_buffer_is_named() {
	start_pair 2
	background repeat a b 1 0 $HOLD 700000
	eventually is_holding "$b"
	has "$(binderctl status)" "^buffer-space: b.$b. .*; a.$a. sent 684 KiB of that, in 1 parcel$"
}

leaked_proxies_are_named() {
	start_pair 1
	binderctl call b $HOARD s16 a i32 1000
	exits 0 binderctl status
	has "$(echo "$output" | sed -n 2p)" "^ +$b b .* 100[0-9]$"
	has "$output" "^many-handles: b.$b. holds 100. handles, 100. of them to objects of a.$a."
	diagnosed "$a" many-handles
	eventually binderctl why "$manager"
}

doctor_checks_the_device_and_the_manager() {
	exits 6 binderctl doctor
	has "$output" '^ok +driver: bindery is loaded'
	has "$output" '^problem +service manager: none is running'
	start_manager
	binderctl wait manager -t 60
	exits 0 binderctl doctor -t 60
	exits 6 binderctl doctor --device /dev/binderfs/binder
	has "$output" '^problem +binderfs: not mounted'
	has "$output" '^problem +device: there is no /dev/binderfs/binder'

	mknod -m 600 /dev/private c 1 3
	exits 6 as_nobody binderctl doctor --json --device /dev/private
	rm /dev/private
	has "$output" '"check":"device","result":"problem","text":"user 65534 has no permission.*udev'

	stop "$manager"
	exits 6 binderctl doctor -t 100ms
	has "$output" '^problem +service manager: it does not answer'
}

run_tests all_is_well a_cycle_is_named an_exhausted_pool_is_found_along_the_chain \
	a_frozen_peer_is_named the_unfreed_buffer_and_the_flooder_are_named \
	the_sender_that_filled_a_buffer_is_named leaked_proxies_are_named \
	doctor_checks_the_device_and_the_manager
