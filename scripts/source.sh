#!/bin/bash
# SPDX-License-Identifier: MIT
# Prints a directory that holds Debian's Linux 6.12 source as linux.tar.xz, and unpacked beside
# it the parts that the tests and the lint use.

# shellcheck source=scripts/common.sh
. "${0%/*}/common.sh"
# shellcheck source=scripts/apt.sh
. "$top/scripts/apt.sh"

fetch_source() {
	use_suite bookworm
	unpack linux-source-6.12
	mv root/usr/src/linux-source-6.12.tar.xz linux.tar.xz
	rm -r root apt
	tar -xf linux.tar.xz --strip-components=1 --wildcards \
		'*/tools/testing/selftests/kselftest*.h' \
		'*/tools/testing/selftests/filesystems/binderfs' \
		'*/include/uapi/linux/android' \
		'*/scripts/checkpatch.pl' '*/scripts/spelling.txt' '*/scripts/const_structs.checkpatch'
}

cached "$cache/source" fetch_source
echo "$cache/source"
