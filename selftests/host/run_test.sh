#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# "make run", as a newcomer types it.

top=${0%/*}/../..
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# script PATH TEXT
script() {
	mkdir -p "$work/$(dirname "$1")"
	printf '#!/bin/sh\n%s\n' "$2" >"$work/$1"
	chmod +x "$work/$1"
}

run() {
	env -u MAKEFLAGS make --no-print-directory -C "$top" -o setup run KERNELS=6.12 "$@"
}

a_program_called_test_gets_its_quoted_arguments() {
	script "it's mine/test" 'printf "[%s]" "$@"; binderctl ping manager; exit 7'
	exits 2 run PROGRAM="$work/it's mine/test" ARGS="'a  b' \"it's\" '' '*' -n" MANAGER=1
	has "$output" "^\\[a  b\\]\\[it's\\]\\[\\]\\[\\*\\]\\[-n\\]manager: alive$"
	has "$output" 'Error 7$'
}

a_client_finds_its_server() {
	# shellcheck disable=SC2016
	script server/main 'echo "server [$1]"; sleep 1; exec add-server'
	script client/main 'binderctl "$@"'
	exits 0 run PROGRAM="$work/server/main $work/client/main" SERVER_ARGS="'a b'" ARGS='ping add'
	has "$output" '^server \[a b\]$'
	has "$output" '^add: alive$'
}

a_server_that_fails_ends_the_run() {
	script broken 'exit 3'
	exits 2 run PROGRAM="$work/broken build/bin/binderctl" ARGS='wait add' MANAGER=0
	has "$output" '/broken failed with status 3$'
}

mistakes_are_named() {
	touch "$work/mine.c"
	exits 2 run
	has "$output" '^usage: make run'
	exits 2 env -u MAKEFLAGS make --no-print-directory -C "$top" run KERNELS=6.12-armhf-x
	has "$(echo "$output" | head -n 1)" "no kernel is called '6.12-armhf-x'.* 6.12-armhf "
	exits 2 run PROGRAM="$work/absent"
	has "$output" 'there is no file .*/absent$'
	has "$output" 'MANAGER=1 starts one'
	exits 2 run PROGRAM="$work/mine.c"
	has "$output" 'mine.c is not executable'
	exits 2 run PROGRAM=/bin/true MANAGER=perhaps
	has "$output" 'MANAGER is 1 or 0'
}

run_tests a_program_called_test_gets_its_quoted_arguments a_client_finds_its_server \
	a_server_that_fails_ends_the_run mistakes_are_named
