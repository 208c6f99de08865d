# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034
# What the tools' tests share: a service manager, and services from actor.c.

# shellcheck source=selftests/harness/tap.sh
. tap.sh

ECHO=1 THROW=2 HOLD=3 REPEAT=4 MAKE=5 HOARD=6 SLEEP=7
ESC=$(printf '\033')

start_manager() {
	background bindery-servicemanager
	manager=$!
}

# start_actor NAME [THREADS [DESCRIPTOR]]: its pid is in $actor.
start_actor() {
	background actor "$@"
	actor=$!
	binderctl wait "$1" --timeout 60 >/dev/null
}

# is_holding PID [COUNT]: that many of an actor's threads are inside HOLD.
is_holding() {
	[ "$(find /tmp -name "holding.$1.*" | wc -l)" = "${2:-1}" ]
}

# lacks TEXT PATTERN
lacks() {
	! printf '%s\n' "$1" | grep -Eq -- "$2" || { printf '/%s/ in: %s\n' "$2" "$1"; return 1; }
}

lines() {
	printf '%s\n' "$@"
}
