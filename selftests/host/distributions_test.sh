#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The set-up on other distributions, whose package managers are mocks here.

top=$(realpath "${0%/*}/../..")
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mock() {
	printf '#!/bin/sh\n%s\n' "$2" >"$HOST_ROOT/bin/$1"
	chmod +x "$HOST_ROOT/bin/$1"
}

# be ID ID_LIKE [PACKAGE]...: a host that lacks those packages, and notes what it is told to install.
# shellcheck disable=SC2016
be() {
	HOST_ROOT=$(mktemp -dp "$work")
	export HOST_ROOT OS_RELEASE="$HOST_ROOT/os-release" PATH="$HOST_ROOT/bin:$PATH"
	printf 'ID=%s\nID_LIKE="%s"\n' "$1" "$2" >"$OS_RELEASE"
	shift 2
	printf '%s\n' "$@" >"$HOST_ROOT/missing"
	mkdir "$HOST_ROOT/bin"
	: >"$HOST_ROOT/log"
	mock rpm '! grep -qxF -- "$2" "$HOST_ROOT/missing"'
	mock pacman '! grep -qxF -- "$2" "$HOST_ROOT/missing"'
	mock dpkg-query 'grep -qxF -- "$3" "$HOST_ROOT/missing" && echo not-installed || echo installed'
	mock apt-get 'echo "$*" >>"$HOST_ROOT/log"'
	mock sudo 'exec "$@"'
}

fedora_stops_with_the_command() {
	be fedora '' gcc-c++ glibc-static.i686 qemu-system-x86-core
	exits 1 "$top/scripts/setup.sh" test
	has "$output" '^	sudo dnf install gcc-c\+\+ glibc-static.i686 qemu-system-x86-core$'
}

so_do_arch_and_its_derivatives() {
	for id in arch manjaro; do
		be $id "$([ $id = arch ] || echo arch)" pahole debootstrap
		exits 1 "$top/scripts/setup.sh" test
		has "$output" '^	sudo pacman -S --needed debootstrap pahole$'
	done
}

ubuntu_installs_what_it_lacks() {
	be ubuntu debian debootstrap cpio bpftool
	exits 0 "$top/scripts/setup.sh" test
	has "$(cat "$HOST_ROOT/log")" 'install --no-install-recommends cpio debootstrap$'
}

a_complete_host_is_left_in_peace() {
	for id in debian ubuntu fedora arch; do
		be $id ''
		exits 0 "$top/scripts/setup.sh" test lint
		same "$output$(cat "$HOST_ROOT/log")" ""
	done
}

an_unknown_host_gets_the_list() {
	be alpine ''
	exits 0 "$top/scripts/setup.sh" test
	has "$output" "Debian's .*qemu-system-x86"
}

an_unreachable_archive_is_explained() {
	be fedora ''
	mock debootstrap 'echo "E: no route"; exit 1'
	exits 1 env BINDERY_CACHE="$HOST_ROOT/cache" "$top/scripts/kernel.sh" 6.1
	has "$output" 'DEBIAN_MIRROR= names a mirror: E: no route'
}

the_hosts_own_kernel_is_a_guest() {
	real=$("$top/scripts/kernel.sh" 6.12)
	be arch ''
	exits 1 "$top/scripts/kernel.sh" host
	has "$output" '^	sudo pacman -S --needed linux linux-headers$'
	# The later one has no headers.
	mkdir -p "$HOST_ROOT"/lib/modules/6.12-1 "$HOST_ROOT"/lib/modules/6.13-1
	: >"$HOST_ROOT/lib/modules/6.13-1/vmlinuz"
	ln -s "$real/image" "$HOST_ROOT/lib/modules/6.12-1/vmlinuz"
	ln -s "$real/build" "$HOST_ROOT/lib/modules/6.12-1"
	same "$(realpath "$("$top/scripts/kernel.sh" host)/image")" "$(realpath "$real/image")"
}

run_tests fedora_stops_with_the_command so_do_arch_and_its_derivatives \
	ubuntu_installs_what_it_lacks a_complete_host_is_left_in_peace an_unknown_host_gets_the_list \
	an_unreachable_archive_is_explained the_hosts_own_kernel_is_a_guest
