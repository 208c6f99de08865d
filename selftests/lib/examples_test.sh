#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each example does what the tutorial says that it does.

# shellcheck source=selftests/harness/tap.sh
. /usr/local/bin/tap.sh

# serve NAME: leaves the server's pid in $server, and what it prints in the file $served.
serve() {
	served=$(mktemp)
	background bindery-servicemanager
	binderctl wait manager --timeout 60
	background "$1-server" >"$served"
	server=$!
}

add_then_hear_of_the_death() {
	serve add
	said=$(mktemp)
	background add-client >"$said"
	eventually grep -qx '2 + 3 = 5' "$said"
	kill "$server"
	wait $!
	same "$(tail -n 1 "$said")" 'the server died'
}

camera_calls_back() {
	serve camera
	exits 0 camera-client
	same "$output" "$(printf 'frame %d\n' 1 2 3)"
}

compositor_frees_a_dead_clients_connection() {
	serve compositor
	for _ in first second; do
		said=$(mktemp)
		background compositor-client >"$said"
		eventually grep -qx 'surface 2' "$said"
		same "$(cat "$said")" "$(printf 'surface %d\n' 1 2)"
	done
	same "$(cat "$served")" ''
	kill -KILL $!
	eventually test -s "$served"
	same "$(cat "$served")" "freed 2 surfaces of process $!"
}

journal_passes_a_descriptor() {
	serve journal
	journal-client one
	journal-client "$(printf 'two\033')"
	eventually grep -q two "$served"
	same "$(cat "$served")" "$(printf 'one\ntwo?')"
}

run_tests add_then_hear_of_the_death camera_calls_back \
	compositor_frees_a_dead_clients_connection journal_passes_a_descriptor
