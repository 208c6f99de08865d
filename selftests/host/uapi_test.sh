#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# To the compiler, the headers in uapi/ must be the kernel's: the same constants and structures.

top=${0%/*}/../..
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

linux=$("$top/scripts/source.sh")/include/uapi/linux/android
work=$top/build/selftests/host/uapi
mkdir -p "$work"

# A program with a variable for each constant that either side names.
probe() {
	printf '#include "binder.h"\n#include "binderfs.h"\n'
	for header in binder.h binderfs.h; do
		cc -w -fpreprocessed -dD -E "$linux/$header" "$top/uapi/$header"
	done | grep -v '^#if' | grep -Eow '(BINDER|BINDERFS|BC|BR|TF|FLAT)_[A-Z_]+' | sort -u |
		sed 's/.*/long long value_of_& = &;/'
}

# abi_of DIRECTORY FLAG: each constant's value, then each structure's members and layout.
abi_of() {
	set -- -I"$1" -I"$linux/../.." -idirafter "/usr/include/$(cc -print-multiarch)" "$2" \
		-D'__packed=__attribute__((packed))' "$work/probe.c"
	cc "$@" -S -o -
	cc "$@" -g -fno-eliminate-unused-debug-types -c -o "$work/probe.o"
	pahole --sort "$work/probe.o"
}

# same_abi DIRECTORY FLAG
same_abi() {
	probe >"$work/probe.c"
	abi_of "$linux" "$2" >"$work/linux"
	abi_of "$1" "$2" >"$work/ours"
	diff -U2 "$work/linux" "$work/ours"
}

equal_for_64_bit_programs() { same_abi "$top/uapi" -m64; }
equal_for_32_bit_programs() { same_abi "$top/uapi" -m32; }

a_difference_is_noticed() {
	mkdir -p "$work/changed"
	cp "$top/uapi/binderfs.h" "$work/changed"
	for edit in 's/= 0x40/= 0x80/' 's/__s32 param/__u32 param/' 's/__attribute__((packed))//'; do
		sed "$edit" "$top/uapi/binder.h" >"$work/changed/binder.h"
		exits 1 same_abi "$work/changed" -m64
		has "$output" '^\+[^+]'
	done
}

run_tests equal_for_64_bit_programs equal_for_32_bit_programs a_difference_is_noticed
