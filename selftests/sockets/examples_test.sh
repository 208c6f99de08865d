#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The examples and binderctl on a socket, with no driver and no service manager.

# shellcheck source=selftests/harness/tap.sh
. "${0%/*}/../harness/tap.sh"

# serve NAME: leaves the server's pid in $server, and what it prints in the file served.
serve() {
	background env "BINDERY_DEVICE=listen:$BINDERY_DEVICE" "$1-server" >served
	server=$!
}

client_may_start_first_and_hears_of_the_death() {
	background add-client >said
	client=$!
	serve add
	eventually grep -qx '2 + 3 = 5' said
	kill "$server"
	wait "$client"
	same "$(tail -n 1 said)" 'the server died'
}

camera_calls_back() {
	serve camera
	exits 0 camera-client
	same "$output" "$(printf 'frame %d\n' 1 2 3)"
}

compositor_frees_a_dead_clients_connection() {
	serve compositor
	background compositor-client >drawn
	eventually grep -qx 'surface 2' drawn
	kill -KILL $!
	eventually test -s served
	same "$(cat served)" "freed 2 surfaces of process $!"
}

journal_passes_a_descriptor() {
	serve journal
	journal-client one
	eventually grep -qx one served
}

binderctl_lists_pings_and_calls() {
	address=$BINDERY_DEVICE
	exits 5 binderctl list
	has "$output" "nothing listens on $address"
	serve add
	unset BINDERY_DEVICE
	binderctl -d "$address" wait add
	exits 0 binderctl -d "$address" list
	has "$output" '^add +\[.*IAdd\]$'
	exits 0 binderctl -d "$address" ping add
	exits 3 binderctl -d "$address" ping absent
	exits 0 binderctl -d "$address" call add 1 i32 20 i32 22
	has "$output" 42
}

binderctl_gives_up_on_a_stopped_server() {
	serve add
	binderctl wait add
	kill -STOP "$server"
	eventually sh -c "! grep -h State: /proc/$server/task/*/status | grep -v stopped"
	exits 4 binderctl list
	same "$output" "binderctl: timed out after 5.0 s; the server at $BINDERY_DEVICE did not answer"
}

# Those of 0.1.0, with no v2, have replies that begin with no status.
changed_formats_have_their_own_descriptors() {
	for name in add compositor journal; do
		BINDERY_DEVICE=unix:$scratch/$name
		serve $name
		binderctl wait $name
		has "$(binderctl list -t 60)" "^$name +.example\.v2\."
	done
}

binderctl_sends_no_socket_to_the_driver() {
	for command in status 'why 1' doctor forget-manager; do
		# shellcheck disable=SC2086
		exits 2 binderctl -d "$BINDERY_DEVICE" $command
		has "$output" 'is for a binder device'
	done
	for command in doctor forget-manager; do
		exits 2 binderctl $command
		has "$output" 'is for a binder device'
	done
}

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch" || exit
export BINDERY_DEVICE="unix:$scratch/socket"
run_tests client_may_start_first_and_hears_of_the_death camera_calls_back \
	compositor_frees_a_dead_clients_connection journal_passes_a_descriptor \
	binderctl_lists_pings_and_calls binderctl_gives_up_on_a_stopped_server \
	changed_formats_have_their_own_descriptors binderctl_sends_no_socket_to_the_driver
