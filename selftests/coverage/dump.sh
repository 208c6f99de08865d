#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# In the guest, as the last test: prints the module's gcov counters, a file a line, for report.sh.

# So that unloading counts too. The kernel keeps the counters of a module that has gone.
use-driver none
files=$(find /sys/kernel/debug/gcov -name '*.gcda' -path '*/driver/*')
for file in $files; do
	echo "# gcov ${file##*/driver/} $(gzip <"$file" | base64 -w 0)"
done
echo 1..1
[ -n "$files" ] && echo "ok 1 counters" || echo "not ok 1 counters"
