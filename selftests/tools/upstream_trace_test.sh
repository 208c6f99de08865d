#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The in-tree driver's tracepoints in the drop-in, and Bindery's own tools under that name.

# shellcheck source=selftests/tools/stage.sh
. /usr/local/bin/stage.sh

TRACING=/sys/kernel/tracing

# traced COMMAND...: leaves the events in $trace, without their tasks and times.
traced() {
	echo >$TRACING/trace
	echo 1 >$TRACING/events/binder/enable
	"$@" || true
	echo 0 >$TRACING/events/binder/enable
	trace=$(sed -n 's/^.*: \(binder_[a-z_]*: \)/\1/p' $TRACING/trace)
}

# life PATTERN: the events of the first transaction whose start matches.
life() {
	id=$(echo "$trace" | grep -Em 1 "^binder_transaction: .*$1" | tr '=' ' ' | cut -d ' ' -f 3)
	echo "$trace" | grep -E " transaction=$id( |$)" | sed 's/^binder_\(transaction_\)*//; s/:.*//' |
		xargs
}

a_call_and_its_reply_have_upstreams_events() {
	start_pair 1
	traced binderctl call b $ECHO fd /dev/null binder a binder b
	has "$(life "dest_proc=$b dest_thread=0 reply=0 .* code=0x1$")" \
		'^transaction alloc_buf fd_send ref_to_ref ref_to_node fd_recv received '
	has "$(life "dest_proc=$b .* code=0x1$")" ' buffer_release.* txn_latency_free$'
	has "$trace" '^binder_transaction: .* dest_node=0 .* dest_thread=[1-9][0-9]* reply=1 '
	has "$trace" '^binder_transaction_alloc_buf: .* offsets_size=24 extra_buffers_size=0$'
	has "$trace" '^binder_command: cmd=0x40406300 BC_TRANSACTION$'
	has "$trace" '^binder_return: cmd=0x80407203 BR_REPLY$'

	traced start_actor c
	has "$trace" '^binder_transaction_node_to_ref: .* src_ptr=0x0*[1-9a-f].* dest_desc=[1-9]'
}

failures_end_as_upstreams_do() {
	start_pair 1
	traced repeat a b 1 0 $ECHO 1500000
	same "$(life "dest_proc=$b .* code=0x1$")" transaction
	has "$trace" ' BR_FAILED_REPLY$'

	binderctl call a $FREEZE i32 "$b" i32 1
	traced repeat a b 1 0 $ECHO 0
	same "$(life "dest_proc=$b .* code=0x1$")" \
		'transaction alloc_buf failed_buffer_release txn_latency_free'
}

the_tools_work_under_that_name() {
	start_pair 1
	has "$(binderctl status)" "^ *$b b +binder1 "
	background bindery-trace >/tmp/calls 2>/tmp/calls.log
	eventually grep -q tracing /tmp/calls.log
	binderctl call b $ECHO
	eventually grep -q binderctl /tmp/calls
}

use-driver drop-in devices=binder1 && ln -s binder1 /dev/binder
trap 'rm /dev/binder; use-driver bindery' EXIT
run_tests a_call_and_its_reply_have_upstreams_events failures_end_as_upstreams_do \
	the_tools_work_under_that_name
