#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each checker of the debug and KCSAN kernels must fail a run that has its kind of fault.

top=$(realpath "${0%/*}/../..")
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

# fails_with KERNEL FAULT...: leaves the kernel's log, and the verdict, in $output.
fails_with() {
	kernel=$1 out=$top/build/module/canary-$1
	shift
	mkdir -p "$out"
	ln -sf "$top/selftests/canary/canary.c" "$out"
	ln -sfn "$top/driver" "$top/uapi" "$out"
	printf 'include %s/Kbuild\nobj-m := canary.o\n' "$top" >"$out/Kbuild"
	MAKEFLAGS='' make -sC "$("$top/scripts/kernel.sh" "$kernel")/build" M="$out" modules
	exits 125 "$top/selftests/harness/guest.sh" --kernel "$kernel" --add "$out/canary.ko:/canary.ko" \
		--add "$top/build/bin/bindery-servicemanager" --add "$top/build/bin/binderctl" "
		bindery-servicemanager &
		until binderctl list >/dev/null 2>&1; do sleep 1; done
		for fault in $*; do insmod /canary.ko fault=\$fault server=\$! && rmmod canary; done
		dmesg"
}

# Any other report would switch lockdep off, so it goes first.
debug_reports_each_misuse() {
	fails_with debug lock_order atomic_sleep double_add wide_shift use_after_free
	has "$output" 'possible circular locking dependency'
	has "$output" 'sleeping function called from invalid context'
	has "$output" 'list_add double add'
	has "$output" 'UBSAN: shift-out-of-bounds'
	has "$output" 'KASAN: slab-use-after-free'
	has "$output" 'logged a warning'
}

debug_reports_a_use_after_recycling() {
	fails_with debug use_after_recycling
	has "$output" 'KASAN: slab-use-after-free in use_after_recycling'
	has "$output" 'cache bindery_transaction'
	has "$output" 'logged a warning'
}

debug_reports_a_leak() {
	fails_with debug leak
	has "$output" 'unreferenced object'
	has "$output" 'did not unload cleanly'
}

kcsan_reports_a_race() {
	fails_with kcsan race
	has "$output" 'KCSAN: data-race in write_unlocked'
	has "$output" 'logged a warning'
}

set --
case " $KERNELS " in *' debug '*)
	set -- debug_reports_each_misuse debug_reports_a_use_after_recycling debug_reports_a_leak
	;;
esac
case " $KERNELS " in *' kcsan '*) set -- "$@" kcsan_reports_a_race ;; esac
run_tests "$@"
