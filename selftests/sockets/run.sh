#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs test programs on this machine, each over the kind of socket last named, and prints the totals.
# usage: run.sh unix|tcp PROGRAM... [unix|tcp PROGRAM...]...
# $FILTER (a regular expression) picks the programs, and $CASE one test in them.

# shellcheck source=scripts/common.sh
. "${0%/*}/../../scripts/common.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# A report may come from a peer that no test waits for, and that has given up root.
chmod 711 "$work"
mkdir -m 1777 "$work/reports"
for sanitizer in ASAN TSAN UBSAN; do
	export "${sanitizer}_OPTIONS=log_path=$work/reports/report"
done
# A thousand calls in flight are a thousand connections.
ulimit -n 4096

for program; do
	if [[ $program =~ ^(unix|tcp)$ ]]; then
		export SOCKETS=$program
	elif [[ $SOCKETS:$program =~ ${FILTER:-} ]]; then
		status=0
		echo "=== $SOCKETS:${program/selftests\//}"
		"$program" ${CASE:+-t "$CASE"} 2>&1 || status=$?
		if cat "$work"/reports/* 2>/dev/null; then
			status=report
			rm "$work"/reports/*
		fi
		echo "=== exit $status"
	fi
done | "${0%/*}/judge.sh" host 1
