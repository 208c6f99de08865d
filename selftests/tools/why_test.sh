#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# "binderctl why" is silent about what is healthy, and tells both ends of a hang the same.

# shellcheck source=selftests/tools/stage.sh
. /usr/local/bin/stage.sh

# So that an emulated processor that stalls holds up "why" as much as those that it watches.
taskset -p 1 $$ >/dev/null

# stream FROM TO CODE SIZE: one actor calls another without end.
stream() {
	background binderctl call "$1" $REPEAT s16 "$2" i32 0x7fffffff i32 0 i32 "$3" i32 "$4"
	eventually sh -c "binderctl why $! | grep 'taken by'"
}

idle_processes_are_healthy() {
	start_manager
	for threads in 0 1 4 waited loop rejoined unsubscribed; do
		start_actor "a$threads" "$threads"
		healthy "$actor" "$manager"
		same "$(binderctl why "$actor")" "$(cat "/proc/$actor/comm")[$actor] is waiting for no reply"
	done
	has "$(binderctl status -j)" "\"pid\":$actor,.*\"busy\":0,\"idle\":0,\"calling\":0,\"queued\":1,"
	background binderctl watch a1 >/tmp/watched
	eventually grep -q watching /tmp/watched
	healthy $!
}

a_large_reply_that_was_read_is_healthy() {
	start_pair 1
	same "$(repeat a b 1 0 $ECHO 600000)" 0
	healthy "$a" "$b"
}

keep_calling() {
	start_pair "$1"
	start_actor c
	stream a b $SLEEP 20
	stream c b $SLEEP 20
	healthy "$a" "$b" "$actor" "$manager"
}

calls_that_keep_moving_are_healthy() {
	for threads in 1 loop; do (keep_calling "$threads"); done
}

a_oneway_backlog_that_drains_is_healthy() {
	start_pair 1
	same "$(repeat a b 2000 1 $SLEEP 50)" 0
	healthy "$a" "$b"
	has "$(binderctl status -j)" "\"pid\":$b,.*\"queued\":[0-9]{3,4},"
}

anothers_hang_is_not_ours() {
	start_pair 2
	start_actor c
	background binderctl call b $HOLD
	eventually is_holding "$b"
	stream a b $SLEEP 20
	healthy "$a" "$actor" "$manager"
}

hang_a_handler() {
	start_pair "$1"
	background binderctl call b $HOLD
	client=$!
	eventually is_holding "$b"
	blamed "^busy: b.$b. thread [0-9]+ .*code 0x3. from binderctl.$client.$" "$client" "$b"
	has "$output" "^binderctl.$client. thread [0-9]+ has waited for b.$b. .* taken by"
	lacks "$output" 'pool: '
	kill "$client"
	eventually sh -c "binderctl why $b | grep '^busy: b.*, which no longer waits$'"
}

a_hung_handler_is_busy() {
	for threads in 1 4 loop; do (hang_a_handler "$threads"); done
}

a_hung_oneway_handler_is_busy() {
	start_pair loop
	same "$(repeat a b 1 1 $HOLD 0)" 0
	eventually is_holding "$b"
	blamed "^busy: b.$b. .* oneway call [0-9]+ .code 0x3. from a.$a.$" "$b"
	healthy "$a"
	has "$(binderctl status -j)" "\"pid\":$b,.*\"busy\":1,\"idle\":0,"
	ping_in_vain b
	blamed "^exhausted-pool: b.$b. has no free thread: 1 busy, 1 call queued$" "$client" "$b"
}

a_long_queue_is_an_exhausted_pool() {
	start_pair rejoined
	start_actor c 64
	for _ in $(seq 12); do stream c b $SLEEP 400; done
	eventually finds "$b" exhausted-pool
	eventually finds "$actor" exhausted-pool
}

call_with_no_pool() {
	start_pair "$1"
	same "$(repeat a b 1 1 $ECHO 0)" 0
	blamed "^no-pool: b.$b. " "$a" "$b"
	ping_in_vain b
	blamed "^no-pool: b.$b. " "$client" "$b"
	lacks "$output" '^(busy|exhausted-pool)'
}

a_server_with_no_pool_is_told_so() {
	for threads in 0 waited; do (call_with_no_pool "$threads"); done
}

a_subscriber_with_no_pool_is_told_so() {
	start_pair subscribed
	blamed "^no-pool: b.$b. " "$b" "$manager"
}

a_pool_whose_thread_has_ended_is_no_pool() {
	start_pair 1
	binderctl call --oneway b $VANISH
	eventually grep -q 'Threads:.1$' "/proc/$b/status"
	ping_in_vain b
	blamed "^no-pool: b.$b. " "$client" "$b"
}

a_stopped_server_is_not_busy() {
	start_pair 1
	background binderctl call b $HOLD
	client=$!
	eventually is_holding "$b"
	stop "$b"
	blamed "^frozen: b.$b. is stopped by a signal" "$client" "$b"
	lacks "$output" '^busy'
}

a_dead_caller_waits_for_nothing() {
	start_pair 0
	ping_in_vain b
	kill -KILL "$client"
	eventually sh -c "! binderctl status -j | grep '\"pid\":$client,'"
	blamed "^no-pool: b.$b. " "$b"
	lacks "$output" 'has waited'
	ping_in_vain b
	blamed "^binderctl.$client. thread [0-9]+ has waited for b.$b. .* queued$" "$b"
	same "$(echo "$output" | grep -c 'has waited')" 1
}

only_a_stopped_servers_handlers_are_busy() {
	start_pair 4
	hold b "$b"
	background binderctl call b $HOLD
	eventually is_holding "$b" 2
	stop "$a"
	stop "$b"
	has "$(binderctl status -j)" "\"pid\":$a,.*\"stopped\":true,\"busy\":0,\"idle\":[1-9],"
	has "$(binderctl status -j)" "\"pid\":$b,.*\"stopped\":true,\"busy\":2,"
	same "$(binderctl status | grep -c ' stopped$')" 2
}

run_tests idle_processes_are_healthy a_large_reply_that_was_read_is_healthy \
	calls_that_keep_moving_are_healthy a_oneway_backlog_that_drains_is_healthy \
	anothers_hang_is_not_ours a_hung_handler_is_busy a_hung_oneway_handler_is_busy \
	a_long_queue_is_an_exhausted_pool a_server_with_no_pool_is_told_so \
	a_subscriber_with_no_pool_is_told_so a_pool_whose_thread_has_ended_is_no_pool \
	a_stopped_server_is_not_busy a_dead_caller_waits_for_nothing \
	only_a_stopped_servers_handlers_are_busy
