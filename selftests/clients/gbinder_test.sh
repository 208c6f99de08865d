#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Calls between libgbinder and libbindery on the drop-in: a number, a string, a descriptor, a death.

# shellcheck source=selftests/clients/trixie.sh
. /usr/local/bin/trixie.sh

# Android 13's protocol, which is Waydroid's, and which libgbinder calls aidl3.
export BINDERY_ANDROID=13 PYTHONUTF8=1
gbinder_peer='chroot /trixie /usr/bin/python3 /gbinder_peer.py'

in_trixie modprobe binder_linux
mkdir /dev/binderfs && mount -t binder binder /dev/binderfs && ln -s binderfs/binder /dev

# converse SERVER CLIENT: leaves what the client printed in $output.
# shellcheck disable=SC2086
converse() {
	background bindery-servicemanager
	binderctl -t 120 wait manager
	background $1 serve greeter
	server=$!
	binderctl -t 120 wait greeter
	output=$(timeout 120 $2 call greeter |
		{ read -r heard && read -r number; kill $server; echo "$heard, $number, $(cat)"; })
}

libgbinder_calls_libbindery() {
	converse libbindery_peer "$gbinder_peer"
	same "$output" 'libbindery heard grüße, 42, it died'
}

libbindery_calls_libgbinder() {
	converse "$gbinder_peer" libbindery_peer
	same "$output" 'libgbinder heard grüße, 42, it died'
}

its_tools_list_and_ping_at_android_16() {
	export BINDERY_ANDROID=16
	printf '[General]\nApiLevel = 36\n' >/trixie/etc/gbinder.conf
	background bindery-servicemanager
	binderctl -t 120 wait manager
	background libbindery_peer serve greeter
	binderctl -t 120 wait greeter
	has "$(in_trixie binder-list -d /dev/binder)" '^greeter$'
	exits 0 in_trixie binder-ping -d /dev/binder greeter
}

trap power_off EXIT
run_tests libgbinder_calls_libbindery libbindery_calls_libgbinder \
	its_tools_list_and_ping_at_android_16
