#!/bin/bash
# SPDX-License-Identifier: MIT
# Fails if a module needs a symbol that only Debian's kernels export. They export these for their
# own binder module, so a module that links there may still not link on mainline.
# usage: check-imports.sh MODULE

# shellcheck source=scripts/common.sh
. "${0%/*}/common.sh"

# The security_binder_* hooks are such symbols too, but Kbuild probes for them.
debian_only=(__wake_up_pollfree can_nice close_fd_get_file file_close_fd init_ipc_ns list_lru_add
	list_lru_del lock_vma_under_rcu put_ipc_ns shmem_zero_setup task_work_add zap_page_range
	zap_page_range_single zap_vma_range)

imports=$(nm --undefined-only --just-symbols "${1:?usage: check-imports.sh MODULE}")
if found=$(grep -xFf <(printf '%s\n' "${debian_only[@]}") <<<"$imports"); then
	die "$1 imports what mainline does not export: ${found//$'\n'/ }"
fi
