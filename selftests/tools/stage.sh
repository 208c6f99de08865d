# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2034
# What the tools' tests share: a service manager, and services from actor.c.

# shellcheck source=selftests/harness/tap.sh
. /usr/local/bin/tap.sh

ECHO=1 THROW=2 HOLD=3 REPEAT=4 MAKE=5 HOARD=6 FREEZE=7 SLEEP=8 VANISH=9
LAUNCH=10 KEEP=11 RELEASE=12
ESC=$(printf '\033')

# start_manager [OPTION]...: its pid is in $manager.
# shellcheck disable=SC2120
start_manager() {
	background bindery-servicemanager "$@"
	manager=$!
	binderctl wait manager --timeout 60 >/dev/null
}

# start_actor NAME [THREADS [DESCRIPTOR]]: its pid is in $actor.
start_actor() {
	background actor "$@"
	actor=$!
	binderctl wait "$1" --timeout 60 >/dev/null
}

# start_pair THREADS: actors a and b, with their pids in $a and $b. The threads are b's.
start_pair() {
	start_manager
	start_actor a
	a=$actor
	start_actor b "$1"
	b=$actor
}

# is_holding PID [COUNT]: that many of an actor's threads are inside HOLD.
is_holding() {
	[ "$(find /tmp -name "holding.$1.*" | wc -l)" = "${2:-1}" ]
}

# hold NAME PID [TYPE VALUE]...: occupies a thread of an actor, until it gets SIGUSR1.
hold() {
	name=$1 pid=$2
	shift 2
	binderctl call --oneway "$name" $HOLD "$@"
	eventually is_holding "$pid"
}

# repeat FROM TO COUNT FLAGS CODE SIZE: has one actor call another, and prints how many failed.
repeat() {
	binderctl call "$1" $REPEAT s16 "$2" i32 "$3" i32 "$4" i32 "$5" i32 "$6" | cut -d' ' -f2
}

# launch FROM TO COUNT CODE TIMEOUT-MS: as repeat, with asynchronous calls that it does not await.
launch() {
	binderctl call "$1" $LAUNCH s16 "$2" i32 "$3" i32 "$4" i32 "$5"
}

is_stopped() {
	! grep -h State: "/proc/$1"/task/*/status | grep -v stopped
}

stop() {
	kill -STOP "$1"
	eventually is_stopped "$1"
}

finds() {
	binderctl why "$1" | grep -q "^$2: "
}

healthy() {
	for pid; do exits 0 binderctl why "$pid"; done
}

# blamed PATTERN PID...: "why" says this about each. Leaves the last answer in $output.
blamed() {
	pattern=$1
	shift
	for pid; do
		exits 6 binderctl why "$pid"
		has "$output" "$pattern"
	done
}

# ping_in_vain NAME: leaves a call in its queue, from $client.
ping_in_vain() {
	background binderctl ping "$1"
	client=$!
	eventually sh -c "binderctl why $client | grep 'waited for $1.*queued'"
}

# lacks TEXT PATTERN
lacks() {
	! printf '%s\n' "$1" | grep -Eq -- "$2" || { printf '/%s/ in: %s\n' "$2" "$1"; return 1; }
}

lines() {
	printf '%s\n' "$@"
}

as_nobody() {
	grep -qs ^nobody: /etc/passwd || echo nobody:x:65534:65534::/:/bin/sh >>/etc/passwd
	su nobody -c "PATH=$PATH $*"
}
