#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# binderctl speaks the service manager's release, and doctor says which that is.

# shellcheck source=selftests/tools/stage.sh
. /usr/local/bin/stage.sh

# start_release RELEASE: a manager of that release, and an actor that is not told which.
start_release() {
	start_manager --android "$1"
	start_actor a
}

is_found() {
	start_release "$1"
	same "$(binderctl call a $ECHO i32 7)" 'i32 7'
	has "$(binderctl list -t 60)" '^a +.test.IActor.$'
	exits 0 binderctl doctor -t 60
	has "$output" "^ok +release: Android $2$"
}

the_managers_release_is_found() {
	(is_found 11 11)
	(is_found 13 13)
	(is_found 15 '14 or 15')
	(is_found 15r20 15r20)
}

a_named_release_is_checked() {
	start_release 13
	for release in 13 33 'Android 13' TIRAMISU android-13.0.0_r84; do
		same "$(binderctl ping a --android "$release")" 'a: alive'
	done
	exits 1 binderctl ping a --android 11
	has "$output" '11.*13|13.*11'
	exits 6 env BINDERY_ANDROID=11 binderctl doctor -t 60
	has "$output" '^problem +release: .*(11.*13|13.*11)'
}

run_tests the_managers_release_is_found a_named_release_is_checked
