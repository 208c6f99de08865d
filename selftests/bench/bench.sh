#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Measures both drivers in one boot for each of $MEASURES, and prints the table.
# usage: bench.sh KERNEL BINDER-BENCH

# shellcheck source=scripts/common.sh
. "${0%/*}/../../scripts/common.sh"

figures=
for measure in ${MEASURES:-instructions time}; do
	options=(--kernel "$1" --add "$2" --timeout 3600)
	[ "$measure" != instructions ] || options+=(--icount)
	say "  BENCH   $measure"
	figures+=$("$top/selftests/harness/guest.sh" "${options[@]}" "
		for driver in bindery intree; do
			use-driver \$driver && binder-bench $measure '${FILTER:-.}' >/tmp/figures || exit
			sed \"s/^/$measure \$driver /\" /tmp/figures
		done")$'\n' || die "$figures"
done
printf '%s' "$figures" | awk -v json="${JSON:-}" -f "${0%/*}/table.awk"
