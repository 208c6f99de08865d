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

# life PATTERN [N]: the events of the first, or the Nth, transaction whose start matches.
life() {
	id=$(echo "$trace" | grep -E "^binder_transaction: .*$1" | sed -n "${2:-1}p" | tr '=' ' ' |
		cut -d ' ' -f 3)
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

# The library sends no TF_UPDATE_TXN. Of three like calls, this test's third replaces its second.
a_replaced_update_has_an_end_of_its_own() {
	traced update_test -t an_update_replaces_only_a_like_call_that_is_still_queued
	update='flags=0x41 code=0x1$'
	same "$(life "$update" 2)" 'transaction alloc_buf update_buffer_release txn_latency_free'
	for survivor in 1 3; do
		same "$(life "$update" $survivor)" \
			'transaction alloc_buf received buffer_release txn_latency_free'
	done
	same "$(echo "$trace" | sed -n 's/^binder_transaction_update_buffer_release: [^ ]* //p')" \
		'data_size=8 offsets_size=0 extra_buffers_size=0'
}

the_tools_work_under_that_name() {
	start_pair 1
	has "$(binderctl status)" "^ *$b b +binder1 "
	# Without BTF, the tracer gets as far as finding the module.
	if [ ! -e /sys/kernel/btf/vmlinux ]; then
		exits 5 bindery-trace
		has "$output" 'no BTF'
		return
	fi
	background bindery-trace >/tmp/calls 2>/tmp/calls.log
	eventually grep -q tracing /tmp/calls.log
	binderctl call b $ECHO
	eventually grep -q binderctl /tmp/calls
}

use-driver drop-in devices=binder1 && ln -s binder1 /dev/binder
trap 'rm /dev/binder; use-driver bindery' EXIT
run_tests a_call_and_its_reply_have_upstreams_events failures_end_as_upstreams_do \
	a_replaced_update_has_an_end_of_its_own the_tools_work_under_that_name
