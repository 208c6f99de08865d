#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Building for a kernel that Bindery cannot run on must say so, once.

top=${0%/*}/../..
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

a_kernel_without_an_mmu_gets_one_error() {
	exits 2 env MODULE_VARIANT=unsupported "$top/scripts/build-module.sh" 6.12 CONFIG_MMU=
	same "$(echo "$output" | grep -c 'Bindery needs Linux 5.10 or later with CONFIG_MMU')" 1
	same "$(echo "$output" | grep error:)" ""
}

run_tests a_kernel_without_an_mmu_gets_one_error
