#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The harness must fail each kind of run that went wrong.

harness=${0%/*}/../harness
# shellcheck source=selftests/harness/tap.sh
. "$harness/tap.sh"

totals_of() {
	{ printf '%b' "$2" | awk -v label=x -v expected="$1" -v totals=/dev/stderr \
		-f "$harness/tally.awk" >/dev/null; } 2>&1
}

results_are_counted() {
	same "$(totals_of 1 '=== a\n1..3\nok 1 x\nnot ok 2 y\nok 3 z # SKIP\n=== exit 1\n')" "1 1 1"
}

a_test_that_never_reported_fails() {
	same "$(totals_of 1 '=== a\n1..2\nok 1 x\n=== exit 0\n')" "1 1 0"
	same "$(totals_of 1 '=== a\n=== exit 0\n')" "0 1 0"
	same "$(totals_of 1 '=== a\n1..1\nok 1 x\n=== exit 139\n')" "1 1 0"
	same "$(totals_of 3 '=== a\n1..1\nok 1 x\n')" "1 3 0"
}

a_command_gives_its_output_and_status() {
	exits 7 "$harness/guest.sh" 'ls /dev/binder; exit 7'
	has "$output" '^/dev/binder$'
}

a_time_out_fails() {
	exits 125 "$harness/guest.sh" --timeout 2 'sleep 1000'
	has "$output" 'timed out'
}

a_kernel_warning_fails() {
	exits 125 "$harness/guest.sh" 'echo "<4>WARNING: staged" >/dev/kmsg'
	has "$output" 'logged a warning'
}

one_failure_among_commands_side_by_side_fails() {
	exits 0 "$harness/../../scripts/together.sh" 'echo one' true
	has "$output" '^one$'
	exits 1 "$harness/../../scripts/together.sh" true 'exit 255' 'kill -KILL $$' 'echo last'
	has "$output" '^FAILED .* exit 255$'
	has "$output" '^FAILED .* kill '
	has "$output" '^last$'
}

run_tests results_are_counted a_test_that_never_reported_fails \
	a_command_gives_its_output_and_status a_time_out_fails a_kernel_warning_fails \
	one_failure_among_commands_side_by_side_fails
