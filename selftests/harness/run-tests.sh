#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs test programs on each of $KERNELS, and prints the totals. They share one guest, but for those
# that mention one of $TRACERS, which share another. One that mentions the drop-in gets that module too.
# usage: run-tests.sh PROGRAM... -- FILE-FOR-THE-GUEST...
# $DRIVER picks the driver, $FILTER (a regular expression) the programs, $CASE one test in them.

# shellcheck source=scripts/common.sh
. "${0%/*}/../../scripts/common.sh"

harness=$top/selftests/harness
logs=${BUILD:-$top/build}/logs
totals=$(mktemp)
trap 'rm -f "$totals"' EXIT

options=(--driver "$DRIVER" --timeout "${TIMEOUT:-1800}" --append "${APPEND:-}")
plain=() tracing=() host_tests=()
while [ "$1" != -- ]; do
	name=${1##*selftests/}
	if ! [[ $name =~ ${FILTER:-} ]]; then
		:
	elif [[ $name = host/* ]]; then
		host_tests+=("$1")
	elif grep -qE "${TRACERS:-bindery-trace|/sys/kernel/tracing}" "$1"; then
		tracing+=("$1")
	else
		plain+=("$1")
	fi
	shift
done
shift
for file; do options+=(--add "$file"); done
[ -n "${plain[*]}${tracing[*]}${host_tests[*]}" ] || die "no test matches FILTER=$FILTER"

# Unless told, mawk reads no line until it has a whole buffer of them.
tally() {
	local by_line=()
	[[ $(awk -W version 2>&1 </dev/null) != mawk* ]] || by_line=(-W interactive)
	awk "${by_line[@]}" -v label="$1" -v expected="$2" -v totals="$totals" \
		-f "$harness/tally.awk"
}

# run_in_guest KERNEL --tracing|'' PROGRAM...
run_in_guest() {
	local kernel=$1 own_options=(${2:+"$2"}) script='' program name run
	shift 2
	[ $# -gt 0 ] || return 0
	for program; do
		name=${program##*selftests/}
		own_options+=(--add "$program:/tests/$name")
		run="/tests/$name ${CASE:+-t $CASE}"
		if [[ ${options[*]} != */bindery-trace* ]] && grep -q bindery-trace "$program"; then
			run='echo 1..1; echo "ok 1 # SKIP bindery-trace was not built"'
		fi
		script+="echo === $name; $run; echo === exit \$?; "
	done
	if grep -q drop-in "$@"; then
		program=$(BINDERY_NAME=binder_linux "$top/scripts/build-module.sh" "$kernel")
		own_options+=(--add "$program:/lib/modules/drop-in.ko")
	fi
	# A guest that goes wrong is one more failure, whatever its tests said.
	"$harness/guest.sh" --kernel "$kernel" "${options[@]}" "${own_options[@]}" "$script" |
		tee -a "$logs/$kernel-$DRIVER.tap" | tally "$kernel" $# ||
		echo 0 1 0 >>"$totals"
}

mkdir -p "$logs"
for kernel in $KERNELS; do
	rm -f "$logs/$kernel-$DRIVER.tap"
	run_in_guest "$kernel" '' "${plain[@]}"
	run_in_guest "$kernel" --tracing "${tracing[@]}"
done
for test in "${host_tests[@]}"; do
	echo "=== ${test##*selftests/}"
	"$test" && echo "=== exit 0" || echo "=== exit $?"
done | tally host ${#host_tests[@]}

awk '{ passed += $1; failed += $2; skipped += $3 }
     END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
	   exit failed || !passed }' "$totals"
