#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# binderctl's commands for services.

# shellcheck source=selftests/tools/stage.sh
. /usr/local/bin/stage.sh

usage_is_checked() {
	has "$(binderctl --help)" '^usage: binderctl'
	has "$(binderctl --version)" '^binderctl [0-9]+\.[0-9]+'
	for words in '' frob ping 'ping a b' '--frob list' 'list -d' 'list -t soon' 'list -a 9' \
		'list --oneway' 'call a one' 'call a 1 -r i33' 'add-device a/b'; do
		# shellcheck disable=SC2086
		exits 2 binderctl $words
	done
	exits 1 sh -c 'binderctl --help >/dev/full'
}

says_what_is_missing() {
	exits 5 binderctl list --device /dev/nothing
	has "$output" 'there is no /dev/nothing'
	exits 5 binderctl ping a
	has "$output" 'service manager'
	exits 5 binderctl add-device a /tmp
	has "$output" 'binderfs is not mounted on /tmp'
	exits 4 binderctl wait a --timeout 50ms
}

lists_and_pings() {
	start_manager
	start_actor a 1 "odd${ESC}[2J\"name"
	same "$(binderctl list -t 60 | tr -s ' ')" \
		"$(lines 'a [odd\x1b[2J\"name]' 'manager [android.os.IServiceManager]')"
	same "$(binderctl list -t 60 --json | head -n 1)" \
		'{"name":"a","interface":"odd\u001b[2J\"name"}'
	same "$(binderctl ping a)" 'a: alive'
	exits 3 binderctl ping b --json
	has "$output" '^\{"error":"there is no service .b.","exit":3\}$'
	exits 5 binderctl --device /dev/hwbinder ping a
}

a_hung_service_hangs_nothing() {
	start_manager
	start_actor a
	hold a "$actor"
	exits 4 binderctl ping a --timeout 100ms
	exits 0 binderctl list
	has "$output" '^a +\(no answer\)'
	has "$output" '^manager '
}

every_type_goes_there_and_back() {
	start_manager
	start_actor a
	same "$(binderctl call a $ECHO i32 -2 i64 -9223372036854775808 f 0.1 d 1e300 bool true \
		s16 'é😀' s8 --json bytes 00ff null binder a fd /dev/null nfd 7 \
		--reply i32,i64,f,d,bool,s16,s8,bytes,binder,binder,fd,fd 7</dev/zero)" \
		"$(lines 'i32 -2' 'i64 -9223372036854775808' 'f 0.1' 'd 1e+300' 'bool true' \
			's16 "é😀"' 's8 "--json"' 'bytes "00ff"' 'binder null' \
			'binder "test.IActor"' 'fd "/dev/null"' 'fd "/dev/zero"')"
	same "$(binderctl call a $ECHO i32 0x10 s16 hello binder manager)" \
		"$(lines 'i32 16 (0x10)' 's16 "hello"' 'binder "android.os.IServiceManager"')"
	same "$(binderctl -j call a $ECHO i32 16 d nan s8 "$(printf '\377\342\200\256\302\233')" -r i32,d,s8)" \
		"$(lines '{"type":"i32","value":16}' '{"type":"d","value":"nan"}' \
			'{"type":"s8","value":"\ufffd\u202e\u009b"}')"
}

values_are_taken_as_typed() {
	start_manager
	start_actor a
	same "$(binderctl CALL a +$ECHO I32 +5 i32 4294967295 i32 -0X80000000 Bool TRUE bool False \
		i64 18446744073709551615 i64 0x8000000000000000 i32 010 F +1E3 d -INF \
		bytes '0xDEad be:ef, 0x00' -t '2 MIN' -j \
		--reply 'I32, i32 i32,BOOL,bool,i64,i64,i32,f,d,bytes' | sed 's/.*://; s/}//' | xargs)" \
		'5 -1 -2147483648 true false -1 -9223372036854775808 10 1000 -inf deadbeef00'
	for words in 'i32 -2147483649' 'i32 --1' 'i32 +-1' 'i32 0x' 'i64 18446744073709551616' \
		'i64 -9223372036854775809' 'f 1e-60' 'd 1e-999' 'bytes 0x' 'bytes a:b' 'bytes 00zz'; do
		# shellcheck disable=SC2086
		exits 2 binderctl call a $ECHO $words
		has "$output" "^binderctl: ${words% *} takes .+, not '"
	done
	exits 2 binderctl why 18446744073709551615
}

a_device_goes_by_its_name() {
	background env BINDERY_DEVICE=/dev/hwbinder bindery-servicemanager
	same "$(binderctl wait manager -d hwbinder -t 60)" 'manager: registered'
	ln -s /dev/hwbinder /tmp/link
	for device in hwbinder /dev/hwbinder /tmp/link; do
		has "$(binderctl status -d $device)" "^ +$! .* hwbinder "
	done
	rm /tmp/link
	exits 5 binderctl list -d nothing
	has "$output" 'there is no /dev/nothing'
	exits 2 binderctl list -d ''
}

calls_fail_clearly() {
	start_manager
	start_actor a
	for words in 'i32 4294967296' 'i32 1x' i32 'f 1e99' 'bool 1' 'bytes abc' 'nfd 3' 'u8 1'; do
		# shellcheck disable=SC2086
		exits 2 binderctl call a $ECHO $words
	done
	exits 1 binderctl call a 99
	has "$output" 'no such method'
	exits 1 binderctl call a $ECHO --reply i64 i32 1
	has "$output" 'the reply has no i64 at byte 0'
	exits 1 binderctl call a $THROW --reply status,i32
	same "$output" 'status SERVICE_SPECIFIC 7: no\x1b[2J\nway'
}

dump_is_escaped() {
	start_manager
	start_actor a
	same "$(binderctl dump a --json "$ESC\"")" "$(printf '0:\t--json\n1:\t\\x1b"')"
	same "$(binderctl --json dump a "$ESC")" '{"line":"0:\t\u001b"}'
}

wait_and_watch_follow_a_life() {
	background binderctl wait a >/tmp/waited
	waiter=$!
	start_manager
	start_actor freezer
	start_actor a
	wait "$waiter"
	same "$(cat /tmp/waited)" 'a: registered'

	background binderctl watch a >/tmp/watched
	watcher=$!
	eventually grep -q watching /tmp/watched
	binderctl call freezer $FREEZE i32 "$actor" i32 1
	eventually grep -q frozen /tmp/watched
	binderctl call freezer $FREEZE i32 "$actor" i32 0
	eventually grep -q thawed /tmp/watched
	kill "$actor"
	wait "$watcher"
	same "$(xargs </tmp/watched)" 'a: watching a: frozen a: thawed a: died'
}

an_added_device_serves() {
	mkdir -p /tmp/binderfs
	mount -t binder -o stats=global binder /tmp/binderfs
	same "$(binderctl add-device new /tmp/binderfs)" /tmp/binderfs/new
	exits 1 binderctl add-device new /tmp/binderfs
	has "$output" 'File exists'
	has "$(binderctl add-device other /tmp/binderfs --json)" '"major":[1-9][0-9]*,"minor":[0-9]+'

	export BINDERY_DEVICE=/tmp/binderfs/new
	start_manager
	start_actor a
	same "$(binderctl ping a --device new)" 'a: alive'
	has "$(binderctl doctor -t 60)" '^ok +binderfs: mounted on /tmp/binderfs$'
	has "$(unshare -m sh -c 'mount -t tmpfs none /sys/kernel/debug && binderctl status')" \
		"^ +$actor a +new "
	umount -l /tmp/binderfs
}

run_tests usage_is_checked says_what_is_missing lists_and_pings a_hung_service_hangs_nothing \
	every_type_goes_there_and_back calls_fail_clearly dump_is_escaped wait_and_watch_follow_a_life \
	an_added_device_serves values_are_taken_as_typed a_device_goes_by_its_name
