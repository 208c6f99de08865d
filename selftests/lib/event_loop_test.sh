#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The example that runs on libuv.

# shellcheck source=selftests/harness/tap.sh
. /usr/local/bin/tap.sh

# has_said COUNT PATTERN
has_said() {
	[ "$(grep -c "$2" "$said")" -ge "$1" ]
}

# Whether a call was answered that was made after the tick of this number.
answered_since() {
	[ "$(sed -n 's/^call \(.*\): answered$/\1/p' "$said" | sort -n | tail -n 1)" -gt "$1" ]
}

stays_responsive_while_its_service_is_stopped() {
	said=$(mktemp)
	background bindery-servicemanager
	binderctl wait manager --timeout 60
	background alarm-server
	server=$!
	background alarm-client >"$said"
	client=$!
	eventually answered_since 0

	kill -STOP "$server"
	eventually grep -q '^State:.T' "/proc/$server/status"
	ticks=$(grep -c tick "$said") timeouts=$(grep -c 'timed out' "$said" || true)
	eventually has_said $((ticks + 4)) tick
	eventually has_said $((timeouts + 2)) 'timed out'
	if answered_since $((ticks + 1)); then
		echo 'a stopped server answered'
		return 1
	fi

	kill -CONT "$server"
	eventually answered_since "$(grep -c tick "$said")"
	same "$(cut -d: -f1 "$said" | sort | uniq -d)" ''
	kill "$server"
	wait "$client" || true
	has "$(tail -n 1 "$said")" 'PEER_|died'
}

if ! command -v alarm-client >/dev/null; then
	printf 'TAP version 13\n1..1\nok 1 # SKIP this compiler has no libuv\n'
	exit
fi
run_tests stays_responsive_while_its_service_is_stopped
