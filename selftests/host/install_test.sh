#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "make install" and "make uninstall", always into a temporary DESTDIR.

top=$(cd "${0%/*}/../.." && pwd)
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

unset HOME MAKEFLAGS PREFIX LIBDIR SYSTEMDIR DKMSDIR
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root
prefix=$root/opt/b

staged() {
	make -C "$top" --no-print-directory DESTDIR="$root" PREFIX=/opt/b LIBDIR=/opt/b/lib64 "$@"
}

flags() {
	PKG_CONFIG_SYSROOT_DIR=$root PKG_CONFIG_LIBDIR=$prefix/lib64/pkgconfig pkg-config "$@" bindery
}

everything_goes_under_the_prefix_readable_and_not_enabled() {
	umask 077
	staged install
	same "$(find "$root" ! -type d ! -path "$prefix/*")" ''
	same "$(find "$root" ! -perm -444 -o -xtype l)" ''
	same "$(find "$root" -name modules-load.d -o -name '*.wants')" ''
	exits 1 grep -Ev '^(#|$)' "$prefix/lib/modprobe.d/bindery.conf"
	same "$(grep -rIlE "@[A-Z]+@|$root" "$root")" ''
	program=$root$(sed -n 's/^ExecStart=//p' "$prefix"/lib/systemd/system/*.service)
	test -f "$program"
	test -x "$program"
}

# shellcheck disable=SC2046
the_example_builds_with_pkg_config_alone() {
	cp -r "$top/lib/examples/add" "$work"
	cd "$work/add"
	make AIDL="$prefix/bin/bindery-aidl" BINDERY="$(flags --cflags --libs)" add-server
	has "$(readelf --dynamic add-server)" 'NEEDED.*libbindery\.so\.0\]'
	exits 1 env LD_LIBRARY_PATH="$prefix/lib64" BINDERY_DEVICE="$work/absent" ./add-server
	has "$output" "$work/absent"
	cc -static -o client -iquote gen client.c gen/example/IAdd.c $(flags --static --cflags --libs)
	exits 1 env BINDERY_DEVICE="$work/absent" ./client
	has "$output" "$work/absent"
}

the_example_in_the_manual_builds() {
	sed -n '/^\.EX/,/^\.EE/{/^\./!p}' "$prefix/share/man/man3/libbindery.3" >"$work/manual.c"
	# shellcheck disable=SC2046
	cc -Wall -Werror -o "$work/manual" "$work/manual.c" $(flags --cflags --libs)
}

each_dkms_tree_is_the_whole_driver() {
	for names in bindery:bindery bindery-binder-linux:binder_linux; do
		cd "$prefix/src/${names%:*}-$(flags --modversion)"
		has "$(cat dkms.conf)" "^PACKAGE_VERSION=\"$(flags --modversion)\""
		has "$(cat dkms.conf)" "/${names%:*}/.* BINDERY_NAME=${names#*:} "
		for part in Kbuild driver uapi; do
			diff -r -x '*.o' -x '.*' "$top/$part" $part
		done
	done
}

the_manual_has_every_module_parameter() {
	same "$(sed -n 's/^\.BR \([a-z_]*\) " (.*/\1/p' "$prefix/share/man/man4/bindery.4" | sort)" \
		"$(sed -n 's/^MODULE_PARM_DESC(\([a-z_]*\),.*/\1/p' "$top"/driver/{,*/}*.c | sort)"
}

# completions TOOL WORD...
completions() {
	COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
	_bindery "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" || true
	echo "${COMPREPLY[*]}"
}

completion_knows_commands_and_options() {
	PATH=$prefix/bin:$prefix/sbin:$PATH
	# shellcheck source=packaging/completion.bash
	. "$prefix/share/bash-completion/completions/binderctl"
	same "$(completions binderctl --json wa)" 'wait watch'
	same "$(completions binderctl --device wa)" ''
	same "$(completions binderctl list wa)" ''
	same "$(completions bindery-servicemanager --de)" '--device --declare'
	same "$(completions bindery-servicemanager -a 15r)" '15r6 15r20'
}

completion_offers_bare_devices_to_the_tools_that_take_them() {
	PATH=$prefix/bin:$prefix/sbin:$PATH
	# shellcheck source=packaging/completion.bash
	. "$prefix/share/bash-completion/completions/binderctl"
	mkdir -p "$work/dev/binder"
	for name in hwbinder binder1 binder-control; do ln -s /dev/null "$work/dev/$name"; done
	# shellcheck disable=SC2317
	find() { command find "$work$1" "$work$2" "${@:3}"; }
	same "$(completions binderctl --device hw)" hwbinder
	same "$(completions bindery-trace -d b)" binder1
	same "$(completions binderctl -d /dev/hw)" ''
	same "$(completions bindery-servicemanager -d hw)" ''
	same "$(completions bindery-aidl -d hw)" ''
}

a_prefix_that_units_cannot_hold_is_refused() {
	exits 2 staged install DESTDIR="$work/refused" PREFIX='/opt/a b'
	has "$output" 'PREFIX must be an absolute path'
	test ! -e "$work/refused"
}

uninstall_waits_for_dkms() {
	mkdir -p "$root/var/lib/dkms/bindery/$(flags --modversion)"
	exits 2 staged uninstall
	rm -r "${root:?}/var"
	has "$output" 'dkms remove bindery/'
	test -e "$prefix/bin/binderctl"
}

uninstall_leaves_only_what_others_own() {
	touch "$prefix/lib64/libother.so"
	staged uninstall
	same "$(find "$root" ! -type d -o -name '*binder*')" "$prefix/lib64/libother.so"
}

another_compiler_leaves_no_old_program_to_install() {
	stamp() { make -C "$top" BUILD="$work/build" CC="$1" "$work/build/compiler"; }
	stamp cc
	install -D /dev/null "$work/build/bin/bindery-trace"
	stamp cc
	test -e "$work/build/bin/bindery-trace"
	stamp gcc
	test ! -e "$work/build/bin/bindery-trace"
}

run_tests everything_goes_under_the_prefix_readable_and_not_enabled \
	the_example_builds_with_pkg_config_alone the_example_in_the_manual_builds \
	each_dkms_tree_is_the_whole_driver the_manual_has_every_module_parameter \
	completion_knows_commands_and_options \
	completion_offers_bare_devices_to_the_tools_that_take_them a_prefix_that_units_cannot_hold_is_refused \
	uninstall_waits_for_dkms uninstall_leaves_only_what_others_own \
	another_compiler_leaves_no_old_program_to_install
