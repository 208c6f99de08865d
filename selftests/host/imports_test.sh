#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The check for symbols that mainline does not export must tell a module that needs them.

top=${0%/*}/../..
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

debians_own_binder_is_refused() {
	exits 1 "$top/scripts/check-imports.sh" "$("$top/scripts/kernel.sh" 6.12)/binder_linux.ko"
	has "$output" 'does not export:.* task_work_add'
}

run_tests debians_own_binder_is_refused
