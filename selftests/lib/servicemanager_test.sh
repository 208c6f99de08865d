#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# bindery-servicemanager's command line.

# shellcheck source=selftests/harness/tap.sh
. /usr/local/bin/tap.sh

help_and_version() {
	exits 0 bindery-servicemanager --help
	has "$output" '^usage: bindery-servicemanager'
	exits 0 bindery-servicemanager --version
	has "$output" '^bindery-servicemanager [0-9]+\.[0-9]+'
}

bad_arguments() {
	for arguments in --nonsense extra '--android 10' '--limit 0' '--limit 1x' '--declare a:b' \
		'--lazy-interval 0'; do
		# shellcheck disable=SC2086
		exits 2 bindery-servicemanager $arguments
		has "$output" '^bindery-servicemanager: '
	done
}

missing_device() {
	exits 1 bindery-servicemanager --device /dev/missing
	has "$output" '/dev/missing.*modprobe'
}

# Whichever of the two comes second says so.
second_manager() {
	said=$(mktemp)
	background bindery-servicemanager --device /dev/hwbinder 2>>"$said"
	background bindery-servicemanager --device /dev/hwbinder 2>>"$said"
	eventually grep -q '/dev/hwbinder already has a service manager' "$said"
}

run_tests help_and_version bad_arguments missing_device second_manager
