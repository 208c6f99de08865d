#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The tracepoints, through ftrace and through bindery-trace, against known workloads.

# shellcheck source=selftests/tools/stage.sh
. /usr/local/bin/stage.sh

TRACING=/sys/kernel/tracing

# start_tracer NAME [OPTION]...: prints to /tmp/NAME, and reports to /tmp/NAME.log.
start_tracer() {
	log=/tmp/$1
	shift
	rm -f "$log.log"
	background bindery-trace "$@" >"$log" 2>"$log.log"
	tracers="${tracers:-} $!"
	eventually test -s "$log.log"
	has "$(cat "$log.log")" tracing
}

stop_tracers() {
	# shellcheck disable=SC2086
	kill $tracers
	for tracer in $tracers; do wait "$tracer"; done
}

# count NAME PATTERN
count() {
	grep -Ec -- "$2" "/tmp/$1" || true
}

ftrace_names_events_and_reasons() {
	start_pair 1
	echo >$TRACING/trace
	echo 1 >$TRACING/events/bindery/enable
	repeat a b 3 0 $ECHO 0
	repeat a b 1 0 $ECHO 1500000
	binderctl call a $FREEZE i32 "$b" i32 1
	repeat a b 1 0 $ECHO 0
	kill -KILL "$b"
	eventually grep -q "bindery_death: pid=$b device=binder" $TRACING/trace
	echo 0 >$TRACING/events/bindery/enable
	cp $TRACING/trace /tmp/ftrace

	same "$(count ftrace "bindery_deliver: call .* from=$a:[0-9]+ to=$b:.* code=0x1 ")" 3
	same "$(count ftrace "bindery_send: call .* from=$a:[0-9]+ to=$b:")" 4
	same "$(count ftrace "bindery_reply: reply .* from=$b:[0-9]+ to=$a:")" 3
	same "$(count ftrace "bindery_buffer_alloc: call .* pid=$b ")" 4
	same "$(count ftrace "bindery_buffer_free: call .* pid=$b ")" 4
	same "$(count ftrace "bindery_failure: call .* to=$b:.* reason=TOO_LARGE$")" 1
	same "$(count ftrace "bindery_failure: call .* to=$b:.* reason=PEER_FROZEN$")" 1
	same "$(count ftrace "bindery_freeze: pid=$b device=binder frozen=1")" 1
}

the_tracer_says_what_it_lacks() {
	has "$(bindery-trace --help)" '^usage: bindery-trace'
	exits 2 bindery-trace --slower soon
	exits 5 as_nobody bindery-trace
	has "$output" 'needs root'
	exits 5 unshare -m sh -c 'mount -t tmpfs none /sys/module && bindery-trace'
	has "$output" 'module is not loaded'
	exits 5 unshare -m sh -c '! test -d /sys/kernel/btf || mount -t tmpfs none /sys/kernel/btf
		bindery-trace'
	has "$output" 'no BTF'
}

every_call_is_counted_and_filtered() {
	start_pair 1
	start_tracer all
	start_tracer summary --summary --json --interface 'test.*' --pid "$b" --chrome /tmp/chrome
	start_tracer failures --failures --json --device /dev/binder
	start_tracer slow --slower 200ms --json
	start_tracer elsewhere --device hwbinder

	repeat a b 100 0 $ECHO 16
	repeat a b 20 1 $MAKE 0
	repeat a b 2 0 $ECHO 1500000
	repeat a b 3 0 99 0
	repeat a b 1 0 $SLEEP 200
	eventually sh -c "test \$(grep -c 'code=$MAKE ' /tmp/all) = 20"
	stop_tracers

	line="^ +[0-9.]+ binder a.$a. -> b.$b. test.IActor"
	same "$(count all "$line code=1 size=60 flags=0x10 queued=[0-9.]+ .?s served=[0-9.]+ .?s OK$")" 100
	same "$(count all "a.$a. ~> b.$b. test.IActor code=$MAKE .* flags=0x11 .* OK$")" 20
	same "$(count all "$line code=1 size=1500044 .* served=- TOO_LARGE$")" 2
	same "$(count all "$line code=99 .* UNKNOWN_TRANSACTION$")" 3
	same "$(count all "binderctl.* -> a.$a. - code=_NTF ")" 5
	has "$(cat /tmp/all.log)" ": $(count all .) calls, 0 events dropped"

	same "$(cut -d, -f1-4 /tmp/summary)" "$(printf '{"interface":"test.IActor",%s\n' \
		'"code":1,"calls":102,"errors":2' '"code":5,"calls":20,"errors":0' \
		'"code":99,"calls":3,"errors":3' '"code":8,"calls":1,"errors":0')"
	same "$(($(head -n 1 /tmp/summary | grep -o '[0-9]*}[],]' | tr -d '}],' | xargs | tr ' ' +)))" 102
	same "$(count chrome "\"ph\":\"s\".*\"pid\":$a,")" 124
	same "$(count chrome "\"ph\":\"f\".*\"pid\":$b,")" 124
	same "$(count chrome '"ph":"X"')" 250
	same "$(tail -n 1 /tmp/chrome)" ']}'

	same "$(count failures .) $(count failures "\"callee\":\\{\"pid\":$b,.*\"failed\":true")" '5 5'
	same "$(count slow "\"code\":$SLEEP,")" 1
	same "$(count slow '"total_ns":1?[0-9]{1,8},')" 0
	same "$(count elsewhere .)" 0
}

deaths_hangs_and_odd_names_are_shown() {
	start_manager
	export ACTOR_COMM="x${ESC}y"
	start_actor a 2 "I${ESC}[2J"
	unset ACTOR_COMM
	start_tracer all
	background binderctl call a $HOLD
	eventually is_holding "$actor"
	kill -KILL "$actor"
	eventually grep -Fq "x\\x1by[$actor] I\\x1b[2J code=$HOLD" /tmp/all
	start_actor b
	hold b "$actor"
	stop_tracers
	same "$(count all "-> x.* code=$HOLD .* PEER_(DEAD|THREAD_EXITED)$")" 1
	same "$(count all "~> b.$actor. .* code=$HOLD .* UNFINISHED$")" 1
	same "$(count all "$ESC")" 0

	exits 0 bindery-trace --summary binderctl ping manager
	has "$output" '^- code=_PNG calls=[12] errors=0 '
	has "$output" '^  < +[0-9.]+ .?s +[12] #+$'
}

calls_that_hold_no_thread_are_shown() {
	start_pair 1
	start_tracer all
	start_tracer timeline --chrome /tmp/chrome --interface 'test.*'
	launch a b 5 $KEEP -1
	eventually sh -c "binderctl status | grep deferred=5"
	binderctl call b $RELEASE
	launch a b 3 $HOLD 5000
	eventually sh -c "test \$(grep -c TIMED_OUT /tmp/all) = 3"
	kill -USR1 "$b"
	binderctl ping b
	stop_tracers

	line="a.$a. -> b.$b. test.IActor"
	same "$(count all "$line code=$KEEP .* detached deferred queued=.* OK$")" 5
	same "$(count all "$line code=$HOLD .* detached queued=.* served=[0-9.]+ .?s TIMED_OUT$")" 1
	same "$(count all "$line code=$HOLD .* detached queued=.* served=- TIMED_OUT$")" 2
	same "$(count all "a.$a. -> b.$b. ")" 8
	same "$(count all 'UNFINISHED|the reply')" 0
	for phase in b e; do
		same "$(count chrome "\"ph\":\"$phase\".*\"pid\":$a,")" 8
		same "$(count chrome "\"ph\":\"$phase\".*\"pid\":$b,")" 5
	done
	same "$(count chrome '"delivered":true,"detached":true,"deferred":true')" 10
}

dropped_events_are_counted() {
	start_pair 1
	start_tracer small --buffer 4
	# shellcheck disable=SC2086
	kill -STOP $tracers
	repeat a b 50 0 $ECHO 0
	# shellcheck disable=SC2086
	kill -CONT $tracers
	stop_tracers
	has "$(cat /tmp/small.log)" ' 2[0-9][0-9] events dropped'
}

# On a kernel with no BTF, all that the tracer can do is say so.
[ ! -e /sys/kernel/btf/vmlinux ] || with_btf='every_call_is_counted_and_filtered
	deaths_hangs_and_odd_names_are_shown calls_that_hold_no_thread_are_shown dropped_events_are_counted'
# shellcheck disable=SC2086
run_tests ftrace_names_events_and_reasons the_tracer_says_what_it_lacks ${with_btf:-}
