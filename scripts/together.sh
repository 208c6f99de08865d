#!/bin/bash
# SPDX-License-Identifier: MIT
# Runs commands side by side, starting them in order, and prints each one's output as it ends.
# usage: together.sh COMMAND...

# shellcheck source=scripts/common.sh
. "${0%/*}/common.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

run() {
	local log verdict=ok start=$SECONDS
	log=$(mktemp -p "$work")
	bash -c "$1" >"$log" 2>&1 </dev/null || verdict=FAILED
	printf '%-6s %5d s  %s\n' $verdict $((SECONDS - start)) "$1" | tee -a "$work/verdicts" >>"$log"
	flock "$work" cat "$log"
	[ $verdict = ok ] || tail -n 60 "$log" >>"$work/failures"
}

export -f run
export work
# One more than there are processors, because a guest spends much of its time waiting.
printf '%s\0' "$@" | xargs -0 -n 1 -P $(($(nproc) + 1)) bash -c 'run "$@"' run

echo
[ ! -e "$work/failures" ] || cat "$work/failures" - <<<''
cat "$work/verdicts"
echo "$SECONDS s in all"
[ "$(grep -c ^ok "$work/verdicts")" = $# ]
