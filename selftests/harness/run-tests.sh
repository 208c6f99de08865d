#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs test programs in one guest for each of $KERNELS, and prints the totals.
# usage: run-tests.sh PROGRAM... -- FILE-FOR-THE-GUEST...
# $DRIVER picks the driver, $FILTER (a regular expression) the programs, $CASE one test in them.

# shellcheck source=scripts/common.sh
. "${0%/*}/../../scripts/common.sh"

harness=$top/selftests/harness
totals=$(mktemp)
trap 'rm -f "$totals"' EXIT

options=(--driver "$DRIVER" --timeout "${TIMEOUT:-1800}" --append "${APPEND:-}")
script='' host_tests=() count=0
while [ "$1" != -- ]; do
	name=${1##*selftests/}
	if [[ $name =~ ${FILTER:-} ]]; then
		if [[ $name = host/* ]]; then
			host_tests+=("$1")
		else
			options+=(--add "$1:/tests/$name")
			script+="echo === $name; /tests/$name ${CASE:+-t $CASE}; echo === exit \$?; "
			count=$((count + 1))
		fi
	fi
	shift
done
shift
for file; do options+=(--add "$file"); done
[ $((count + ${#host_tests[@]})) -gt 0 ] || die "no test matches FILTER=$FILTER"

tally() {
	awk -v label="$1" -v expected="$2" -v totals="$totals" -f "$harness/tally.awk"
}

[[ $KERNELS != *-arm64\ * && $KERNELS != *\ *-arm64 ]] ||
	die "an arm64 kernel runs other binaries than the rest: name it alone"

mkdir -p "$top/build/logs"
for kernel in $KERNELS; do
	[ $count -gt 0 ] || break
	# A guest that goes wrong is one more failure, whatever its tests said.
	"$harness/guest.sh" --kernel "$kernel" "${options[@]}" "$script" |
		tee "$top/build/logs/$kernel-$DRIVER.tap" | tally "$kernel" $count ||
		echo 0 1 0 >>"$totals"
done
for test in "${host_tests[@]}"; do
	echo "=== ${test##*selftests/}"
	"$test" && echo "=== exit 0" || echo "=== exit $?"
done | tally host ${#host_tests[@]}

awk '{ passed += $1; failed += $2; skipped += $3 }
     END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
	   exit failed || !passed }' "$totals"
