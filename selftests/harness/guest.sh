#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Boots a kernel in QEMU, loads a binder driver, runs a command and judges the run.

# shellcheck source=scripts/common.sh
. "${0%/*}/../../scripts/common.sh"

usage() {
	die "usage: guest.sh [--kernel NAME] [--driver bindery|intree|none] [--add FILE[:PATH]]...
	[--append KERNEL-ARGUMENTS] [--cpus N] [--icount] [--tracing] [--timeout SECONDS] [COMMAND]
Without a command, opens a shell. Files go in /usr/local/bin unless a path is given.
Give --tracing if the command switches a tracepoint on or off."
}

name=6.12 driver=bindery append='' cpus=2 icount='' threads=multi limit=900 files=()
while [[ ${1:-} = --* ]]; do
	[ "$1" != --icount ] || { icount=1; shift; continue; }
	# Switching a tracepoint rewrites the kernel's text. With a thread for each processor, QEMU
	# 7.2 can go on running the breakpoint that stood there meanwhile, and the kernel panics.
	[ "$1" != --tracing ] || { threads=single; shift; continue; }
	[ $# -ge 2 ] || usage
	case $1 in
	--kernel) name=$2 ;;
	--driver) driver=$2 ;;
	--add) files+=("$2") ;;
	--append) append+=" $2" ;;
	--cpus) cpus=$2 ;;
	--timeout) limit=$2 ;;
	*) usage ;;
	esac
	shift 2
done
[[ $driver =~ ^(bindery|intree|none)$ ]] || usage
command=$*

kernel=$("$top/scripts/kernel.sh" "$name")
[ -e "$kernel/image" ] || die "$name is for 'make test-build': no guest boots it"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root
busybox=$(command -v "$kernel/busybox" || command -v busybox)
arch=$(architecture_of "$name")

# ldd cannot list a program of another architecture, so its libraries are sought by name: beside it,
# with the compiler, and among those that came with the kernel.
add_foreign_libraries() {
	local triple needed library
	triple=$(triple_of "$arch")
	for needed in $(readelf -dl "$1" 2>/dev/null |
		sed -n 's/.*\(Shared library: \[\|interpreter: .*\/\)\(.*\)\]/\2/p'); do
		[ ! -e "$root/lib/$needed" ] || continue
		for library in "${1%/*}/../lib" "/usr/$triple/lib" "$kernel"/userland/lib/*-gnu/ ''; do
			[ ! -e "$library/$needed" ] || break
		done
		[ -n "$library" ] || die "$1 needs $needed for $arch, and there is none"
		cp "$library/$needed" "$root/lib"
		add_foreign_libraries "$library/$needed"
	done
}

add_libraries() {
	local library lister=(ldd)
	# Nor can glibc's ldd list a program of musl's.
	library=$(readelf -l "$1" 2>/dev/null | grep -o '/lib/ld-musl[^]]*') && lister=("$library" --list)
	for library in $("${lister[@]}" "$(realpath "$1")" 2>/dev/null | grep -o '/[^ ]*'); do
		case $library in
		*/libbindery*) [ -e "$root/lib/${library##*/}" ] || cp "$library" "$root/lib" ;;
		*) [ -e "$root$library" ] || cp --parents "$library" "$root" ;;
		esac
	done
}

# add FILE PATH: with the shared libraries that it needs, and without debugging information.
add() {
	local file=$1
	[[ -z $arch || $file != */bin/kmod ]] || file=$kernel/userland/bin/kmod
	[ -f "$file" ] || die "there is no file $file"
	mkdir -p "$root${2%/*}"
	"${arch:+$(triple_of "$arch")-}objcopy" --strip-debug "$file" "$root$2" 2>/dev/null ||
		cp "$file" "$root$2"
	if [ -n "$arch" ]; then add_foreign_libraries "$file"; else add_libraries "$file"; fi
}

make_initramfs() {
	local file
	mkdir -p "$root"/{dev,etc,proc,sys,tmp,lib/modules}
	chmod 1777 "$root/tmp"
	add "$busybox" /bin/busybox
	cp "$top/selftests/harness/init" "$root"
	cp "$top/selftests/harness/use-driver" "$root/bin"
	add "${GUEST_MODULE:-$("$top/scripts/build-module.sh" "$name")}" /lib/modules/bindery.ko
	if [ -e "$kernel/binder_linux.ko" ]; then
		cp "$kernel/binder_linux.ko" "$root/lib/modules"
	elif [ "$driver" = intree ]; then
		die "kernel $name has no in-tree binder module"
	fi
	for file in "${files[@]}"; do
		[[ $file = *:* ]] || file+=:/usr/local/bin/${file##*/}
		add "${file%%:*}" "${file#*:}"
	done
	echo "export BINDERY_DRIVER=$driver; INTERACTIVE=$([ -n "$command" ] || echo 1)" \
		>"$root/etc/guest"
	# Linux 5.10 treats a charged page differently, which the root cgroup would not show.
	[[ $name != 5.10* ]] || echo 'mkdir /sys/fs/cgroup/guest && echo $$ >/sys/fs/cgroup/guest/cgroup.procs ||
		exit' >"$root/etc/command"
	echo "$command" >>"$root/etc/command"
	(cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$work/initramfs"
}

boot() {
	local qemu=(qemu-system-x86_64) port=isa-serial
	local arguments="console=ttyS0 loglevel=5 panic=-1 oops=panic mitigations=off"
	local emulated=max,-la57,-erms,-fsrm

	# A distribution's built-in binder, in C or in Rust, would have the names that the tests use.
	[ "$name" != host ] || arguments+=" initcall_blacklist=binder_init,__rust_binder_init"
	if [ "$arch" = arm64 ]; then
		[[ $name = *-16k* ]] && emulated=neoverse-n1 || emulated=cortex-a57
		qemu=(qemu-system-aarch64 -machine virt -accel "tcg,thread=$threads" -smp "$cpus"
			-cpu "$emulated") port=pci-serial
	elif [ -n "$icount" ]; then
		qemu+=(-accel "tcg,thread=single" -icount "shift=0,sleep=off" -smp 1 -cpu "$emulated")
	elif has_kvm; then
		qemu+=(-accel kvm -smp "$cpus" -cpu host)
	else
		qemu+=(-accel "tcg,thread=$threads" -smp "$cpus" -cpu "$emulated")
	fi
	# An emulator translates a program again for each new address, which triples the cost of an exec.
	[[ ${qemu[*]} != *tcg* ]] || arguments+=" norandmaps"
	qemu+=(-nodefaults -display none -no-reboot -m 2G
		-kernel "$kernel/image" -initrd "$work/initramfs"
		-append "$arguments tsc=reliable cryptomgr.notests noreplace-smp$append"
		-chardev "file,id=console,path=$work/console"
		-chardev "stdio,id=io,signal=${command:+on}${interactive:-}"
		-chardev "file,id=verdict,path=$work/verdict"
		-device "$port,chardev=console" -device "$port,chardev=io"
		-device "$port,chardev=verdict")
	if [ -n "$command" ]; then
		timeout --foreground "$limit" "${qemu[@]}" </dev/null 2>"$work/qemu"
	else
		"${qemu[@]}" 2>"$work/qemu"
	fi
}

fail() {
	tail -n 150 "$work/console" "$work/qemu" >&2
	say "guest.sh: $name: $*"
	exit 125
}

make_initramfs
[ -n "$command" ] || interactive=off

# QEMU's threaded emulation sometimes panics the kernel before init. Nothing has run by then.
for _ in 1 2 3; do
	status=0
	boot || status=$?
	if grep -qs started "$work/verdict" || ! grep -qs 'Kernel panic' "$work/console"; then
		break
	fi
	say "guest.sh: $name panicked before init; booting again"
done

[ "$status" != 124 ] || fail "timed out after $limit s"
[ "$status" = 0 ] || fail "QEMU failed"
if grep -Eq 'BUG|WARNING|Oops|UBSAN|INFO: |Call Trace|Kernel panic' "$work/console"; then
	fail "the kernel logged a warning or worse"
fi
status=$(sed -n 's/^exit \([0-9]*\).*/\1/p' "$work/verdict")
[ -n "$status" ] || fail "the command never finished"
grep -q ^clean "$work/verdict" || fail "the driver did not unload cleanly"
exit "$status"
