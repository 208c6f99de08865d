# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# The guest's side of "make run": what starts before the last program.

start_manager() {
	/usr/local/bin/bindery-servicemanager &
	manager=$!
	/usr/local/bin/binderctl wait manager --timeout 60 >/dev/null || exit
}

# Unlike a listing, this calls no service.
count_services() {
	grep -c '^  ref ' "/sys/kernel/debug/binder/proc/$manager"
}

# start_server COMMAND NAME. Its failure ends the run, as a client might wait for it for ever.
start_server() {
	[ -z "${manager:-}" ] || before=$(count_services)
	(
		eval "$1" &
		wait $! 2>/dev/null
		status=$?
		case $status in
		0 | 137 | 143) exit ;; # Done, or told to go.
		esac
		printf '%s failed with status %d\n' "$2" "$status" >&2
		kill $$
	) &
	[ -n "${manager:-}" ] || return 0
	# For clients that look a service up only once. Not every server adds one, hence the limit.
	for _ in $(seq 100); do
		[ "$(count_services)" = "$before" ] || break
		sleep 0.1
	done
}
