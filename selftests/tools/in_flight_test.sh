#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Asynchronous calls, deadlines and deferred replies, as binderctl shows and uses them.

# shellcheck source=selftests/tools/stage.sh
. /usr/local/bin/stage.sh

# has_load PID IN-FLIGHT DEFERRED DEADLINES
has_load() {
	has "$(binderctl status -j)" "\"pid\":$1,.*\"in_flight\":$2,\"deferred\":$3,\"deadlines\":$4\\}"
}

a_timeout_says_how_far_the_call_got() {
	start_pair 1
	exits 4 binderctl call b $HOLD --timeout 5
	same "$output" 'binderctl: b: timed out after 5.0 s; the service has the call, and may yet act on it'
	exits 4 binderctl call b $ECHO --timeout 3 --json
	has "$output" '^\{"error":"b: timed out after 3.0 s; the call was never delivered","exit":4\}$'
	has "$(binderctl status -j)" "\"pid\":$b,.*\"queued\":0,"
	exits 4 binderctl --timeout 3 dump b
	same "$output" 'binderctl: timed out after 3.0 s; b did not finish its dump'
	exits 0 binderctl ping a --timeout 1000h
}

a_timeout_tells_a_silent_manager_from_a_missing_service() {
	start_manager
	start_actor a
	exits 4 binderctl --timeout 3 wait b
	has "$output" "timed out after 3.0 s; no service called 'b' appeared"
	stop "$manager"
	for command in list 'ping a' 'wait a' 'dump a'; do
		# shellcheck disable=SC2086
		exits 4 binderctl --timeout 2 $command
		has "$output" 'timed out after 2.0 s; the service manager of /dev/binder did not answer'
	done
}

deferred_calls_in_flight_are_healthy() {
	start_pair loop
	launch a b 1000 $KEEP 600000
	eventually has_load "$b" 0 1000 0
	has_load "$a" 1000 0 1000
	has "$(binderctl status)" "^ +$a a .* in-flight=1000 deadlines=1000$"
	has "$(binderctl status)" "^ +$b b .* deferred=1000$"
	for pid in "$a" "$b"; do
		healthy "$pid"
		has "$output" "^a.$a. has 1000 calls in flight to b.$b., the oldest .* deferred; it times out in [0-9]{3} s$"
		same "$(echo "$output" | wc -l)" 1
		has "$(binderctl why "$pid" -j)" '"detached":true,"deferred":true,"count":1000,"timeout_ms":[0-9]{6}\}$'
	done
	binderctl call b $RELEASE
	eventually has_load "$a" 0 0 0
	has_load "$b" 0 0 0
	lacks "$(binderctl status)" '='
}

a_thread_that_waits_for_a_deferred_reply_is_told_so() {
	start_pair 1
	background binderctl call b $KEEP --timeout 10m
	client=$!
	eventually has_load "$b" 0 1 0
	has_load "$client" 0 0 1
	blamed "^deferred: b.$b. has put call [0-9]+ .code 0xb. from binderctl.$client. aside" "$client" "$b"
	has "$output" 'has waited for b.* deferred; it times out in '
	lacks "$output" '^(busy|.*-pool)'
	kill "$client"
	eventually binderctl why "$b"
}

calls_in_flight_to_a_hung_server_are_explained() {
	start_pair 1
	launch a b 100 $HOLD -1
	eventually is_holding "$b"
	for pid in "$a" "$b"; do
		blamed "^exhausted-pool: b.$b. has no free thread: 1 busy, 99 calls queued$" "$pid"
		has "$output" "^busy: b.$b. .* from a.$a.$"
		has "$output" "^a.$a. has 1 call in flight to b.$b. for .* taken by thread [0-9]+$"
		has "$output" "^a.$a. has 99 calls in flight to b.$b., the oldest .* queued$"
	done
}

answers_that_nothing_reads_are_the_callers_fault() {
	start_pair 1
	launch a b 3 $KEEP -1
	eventually has_load "$b" 0 3 0
	hold a "$a"
	binderctl call b $RELEASE
	blamed "^exhausted-pool: a.$a. .*, and 3 answers to its own calls unread$" "$a"
	healthy "$b"
}

run_tests a_timeout_says_how_far_the_call_got \
	a_timeout_tells_a_silent_manager_from_a_missing_service deferred_calls_in_flight_are_healthy \
	a_thread_that_waits_for_a_deferred_reply_is_told_so \
	calls_in_flight_to_a_hung_server_are_explained answers_that_nothing_reads_are_the_callers_fault
