# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# TAP for tests that are scripts. Each test is a function, run in a subshell that stops at the
# first command to fail.

# same ACTUAL EXPECTED
same() {
	[ "$1" = "$2" ] || { printf 'expected: %s\n     got: %s\n' "$2" "$1"; return 1; }
}

# has TEXT PATTERN
has() {
	printf '%s\n' "$1" | grep -Eq -- "$2" || { printf 'no /%s/ in: %s\n' "$2" "$1"; return 1; }
}

# exits STATUS COMMAND...: leaves what it printed in $output.
exits() {
	expected=$1
	shift
	status=0
	output=$("$@" 2>&1) || status=$?
	same "$status" "$expected" || { echo "$*: $output"; return 1; }
}

# eventually COMMAND...: waits up to a minute for it to succeed.
eventually() {
	for _ in $(seq 600); do
		! "$@" >/dev/null 2>&1 || return 0
		sleep 0.1
	done
	echo "never succeeded: $*"
	return 1
}

# background COMMAND...: until the end of the test. Its pid is in $!.
background() {
	"$@" &
	started="${started:-} $!"
	# shellcheck disable=SC2064
	trap "kill -KILL $started 2>/dev/null || true; wait" EXIT
}

run_tests() {
	printf 'TAP version 13\n1..%d\n' $#
	log=$(mktemp) number=0 result=0
	for test; do
		number=$((number + 1))
		(set -e; "$test") >"$log" 2>&1
		# Inside an "if", the shell would ignore the "set -e".
		# shellcheck disable=SC2181
		if [ $? = 0 ]; then
			echo "ok $number $test"
		else
			sed 's/^/# /' "$log"
			echo "not ok $number $test"
			result=1
		fi
	done
	rm -f "$log"
	return $result
}
