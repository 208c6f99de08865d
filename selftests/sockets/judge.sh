#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Reads the output of test programs as tally.awk does, and ends with the totals and a verdict.
# usage: judge.sh LABEL EXPECTED-PROGRAMS

totals=$(mktemp)
trap 'rm -f "$totals"' EXIT
awk -v label="$1" -v expected="$2" -v totals="$totals" -f "${0%/*}/../harness/tally.awk" |
	grep --line-buffered -v '^ok [0-9].* # SKIP'
read -r passed failed skipped <"$totals"
echo "$passed passed, $failed failed, $skipped skipped"
[ "$failed" = 0 ] && [ "$passed" != 0 ]
