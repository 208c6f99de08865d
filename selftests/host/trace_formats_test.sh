#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The drop-in's tracepoints against those of the in-tree driver, which cannot be unloaded.

top=${0%/*}/../..
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

# Of how an event is printed, only the text is compared: the arguments name each driver's tables.
# shellcheck disable=SC2016
each_event_has_upstreams_fields_and_text() {
	exits 0 "$top/selftests/harness/guest.sh" --driver none \
		--add "$(BINDERY_NAME=binder_linux "$top/scripts/build-module.sh" 6.12):/lib/modules/drop-in.ko" '
		set -e
		formats() { for event in $events; do sed "/^ID:/d; s/\", .*//" $event/format; done; }
		use-driver drop-in
		events=$(ls -d /sys/kernel/tracing/events/binder/binder_*)
		formats >/tmp/ours
		use-driver intree
		formats | diff - /tmp/ours
		echo "$(grep -c "^print fmt" /tmp/ours) are alike"'
	has "$output" '^14 are alike'
}

run_tests each_event_has_upstreams_fields_and_text
