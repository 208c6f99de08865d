#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Prints the line coverage of each of the driver's files, and lists the lines that never ran.
# usage: report.sh GUEST-LOG MODULE-DIRECTORY

# shellcheck source=scripts/common.sh
. "${0%/*}/../../scripts/common.sh"

missed=$top/build/logs/uncovered.txt
rm -f "$2"/driver/{,*/}*.gcda
sed -n 's/^# gcov //p' "$1" | while read -r name counters; do
	base64 -d <<<"$counters" | gunzip >"$2/driver/$name"
done

cd "$2"
gcov --stdout driver/{,*/}*.gcda 2>/dev/null | awk -F: -v missed="$missed" '
	$3 == "Source" { file = $4; ours = file ~ /\/driver\/.*\.c$/; sub(/.*\/driver\//, "", file) }
	!ours || $1 !~ /[0-9#]/ || $2 + 0 == 0 || seen[file, $2 + 0]++ { next }
	{ lines[file]++; all_lines++ }
	$1 ~ /#/ { sub(/^[^:]*: */, ""); print "driver/" file ":" $0 >missed; next }
	{ run[file]++; all_run++ }
	END {
		for (file in lines)
			printf "%-26s %4d of %4d\n", file, run[file], lines[file] | "sort"
		close("sort")
		if (!all_lines)
			exit 1
		printf "%d of %d lines ran: %.1f %%\n", all_run, all_lines, 100 * all_run / all_lines
	}'
echo "The others are in ${missed#"$top"/}."
