#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Kbuild's probes and the choice of a compiler, on a real kernel's files and on made-up ones.

top=$(realpath "${0%/*}/../..")
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# A kernel that has nothing but what every supported one has.
make_kernel() {
	kernel=$(mktemp -dp "$work")
	headers=$kernel/include/linux
	mkdir -p "$headers" "$kernel/include/config" "$kernel/bin"
	for header in $(grep -oE '[a-z_-]+\.h\)' "$top/Kbuild" | tr -d ')'); do
		: >"$headers/$header"
	done
	echo 'struct task_struct {};' >"$headers/sched.h"
	echo 'if (should_fail_usercopy()) ;' >"$headers/uaccess.h"
	: >"$kernel/Module.symvers"
}

# mock PROGRAM SCRIPT: for the rest of this test.
mock() {
	printf '#!/bin/sh\n%s\n' "$2" >"$kernel/bin/$1"
	chmod +x "$kernel/bin/$1"
	PATH=$kernel/bin:$PATH
}

# Prints the names that the probes define.
probe() {
	# shellcheck disable=SC2016
	printf 'include %s/Kbuild\nall:;@echo $(patsubst -DHAVE_%%,%%,$(filter -DHAVE_%%,$(ccflags-y)))\n' \
		"$top" | MAKEFLAGS='' make -sf - src="$top" srctree="$kernel" objtree="$kernel" \
		CONFIG_MODULES=y CONFIG_MMU=y all
}

a_backport_answers_its_own_probe_alone() {
	make_kernel
	same "$(probe)" ""
	echo '#define TASK_FREEZABLE 0x2000' >>"$headers/sched.h"
	printf 'int register_shrinker(struct shrinker *s,\n\tconst char *format, ...);\n' \
		>"$headers/shrinker.h"
	same "$(probe)" "TASK_FREEZABLE SHRINKER_NAME"
}

a_longer_name_or_the_next_declaration_is_no_match() {
	make_kernel
	echo 'void rb_add_cached(); void rb_find_first();' >"$headers/rbtree.h"
	echo 'int register_shrinker(struct shrinker *s); void name(char *);' >"$headers/shrinker.h"
	same "$(probe)" RB_FIND_FIRST
}

an_export_counts_if_every_module_may_use_it() {
	make_kernel
	printf '0x1\t%s\t%s\tEXPORT_SYMBOL_GPL\t%s\n' sched_setattr_nocheck vmlinux '' \
		kasan_poison vmlinux KUNIT int_active_memcg mm/other '' >"$kernel/Module.symvers"
	same "$(probe)" SCHED_SETATTR
}

grep_and_the_kind_of_awk_do_not_matter() {
	make_kernel
	rm -r "$headers"
	ln -s "$("$top/scripts/kernel.sh" 6.12)"/root/usr/src/*-common/include/linux "$headers"
	expected=$(probe)
	has "$expected" 'CUSTOM_SLICE TASK_FREEZABLE'
	mock awk 'exec busybox awk "$@"'
	mock grep 'exit 2'
	same "$(probe)" "$expected"
}

a_probe_that_cannot_run_says_so() {
	make_kernel
	rm "$headers/shrinker.h"
	exits 2 probe
	has "$output" 'cannot probe this kernel: awk failed on .*shrinker.h'
	for awk in 'exit 2' 'echo no'; do
		mock awk "$awk"
		exits 2 probe
		has "$output" 'cannot probe this kernel'
	done
}

unknown_exports_are_mentioned() {
	make_kernel
	rm "$kernel/Module.symvers"
	exits 0 probe
	has "$output" 'no Module.symvers'
}

an_older_kernel_is_refused() {
	make_kernel
	: >"$headers/uaccess.h"
	exits 2 probe
	has "$output" 'needs Linux 5.10 or later'
}

toolchain_for() {
	printf '%s\n' "$@" >"$kernel/include/config/auto.conf"
	"$top/scripts/toolchain.sh" "$kernel"
}

the_kernels_compiler_is_chosen() {
	make_kernel
	same "$(toolchain_for CONFIG_CLANG_VERSION=0)" ""
	same "$(toolchain_for CONFIG_CLANG_VERSION=990001)" CC=clang
	same "$(toolchain_for CONFIG_CLANG_VERSION=990001 CONFIG_LD_IS_LLD=y)" LLVM=1
	mock clang-99 true
	same "$(toolchain_for CONFIG_CLANG_VERSION=990001 CONFIG_LD_IS_LLD=y)" LLVM=-99
}

run_tests a_backport_answers_its_own_probe_alone a_longer_name_or_the_next_declaration_is_no_match \
	an_export_counts_if_every_module_may_use_it grep_and_the_kind_of_awk_do_not_matter \
	a_probe_that_cannot_run_says_so unknown_exports_are_mentioned an_older_kernel_is_refused \
	the_kernels_compiler_is_chosen
