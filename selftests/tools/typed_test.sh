#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# binderctl with AIDL, against a service of generated code.

# shellcheck source=selftests/tools/stage.sh
. /usr/local/bin/stage.sh

start_echo() {
	start_manager
	background echo-server
	binderctl wait echo --timeout 60 >/dev/null
	aidl=$(mktemp -d)
	mkdir "$aidl/test"
	cp /usr/local/bin/*.aidl "$aidl/test"
}

call() {
	binderctl --aidl "$aidl" call echo "$@"
}

# refuses MESSAGE METHOD [VALUE]...
refuses() {
	message=$1
	shift
	exits 2 call "$@"
	same "$output" "binderctl: $message"
}

describes() {
	start_echo
	exits 0 binderctl describe echo --aidl "$aidl/test/IEcho.aidl"
	for line in 'version = 3' 'hash = "f00d"' 'interface test.IEcho {' '    const int LIMIT = 3;' \
		'    // Prints its arguments.' '    oneway void note(int number); // code 12' \
		'union test.Choice {' '    long y = -1;' '    NEXT = -127,'; do
		echo "$output" | grep -qxF "$line"
	done
	exits 0 binderctl describe echo -I "$aidl" --json
	has "$output" '^\{"descriptor":"test.IEcho","version":3,"hash":"f00d","kind":"interface",'
	has "$output" '"code":12,"oneway":true,"parameters":\[\{"name":"number","type":"int","direction":"in"\}\]'

	exits 2 binderctl describe manager -I "$aidl"
	has "$output" "'android.os.IServiceManager': name its AIDL file with --aidl"
	start_actor sly 1 "..$aidl/test/IEcho"
	exits 2 binderctl describe sly -I /
	echo 'enum Small {' >"$aidl/test/Small.aidl"
	exits 2 binderctl describe echo -I "$aidl"
	has "$output" 'Small.aidl:2:1: expected a name'
}

passes_words() {
	start_echo
	same "$(call scalars true -1 A -3 0x7fffffffffffffff -.5 1e9 HIGH)" \
		'result = "1 -1 65 -3 9223372036854775807 -0.5 1e+09 127"'
	same "$(call maybe null)" 'result = null'
	same "$(call maybe -- "--${ESC}[2J")" 'result = "--\x1b[2J"'
	same "$(call maybe i32 --json)" '{"result":"i32"}'
	printf 12345 >"$aidl/five"
	same "$(call measure "$aidl/five")" 'result = 5'
	same "$(call measure '&0' <"$aidl/five")" 'result = 5'
	same "$(call tell echo 0)" 'result = "test.IEcho"'
	same "$(call note 8)" ''
	same "$(call noted)" 'result = 8'
	exits 1 call raise 42 'no luck'
	same "$output" 'status SERVICE_SPECIFIC 42: no luck'
}

prints_by_field() {
	start_echo
	same "$(call arrays '[a, "b \u00e9\ud83d\ude00\""]' 3)" "$(lines 'result = ["b é😀\"", "a"]' \
		'squares = [0, 1, 4]' 'points[0].x = 0' 'points[0].y = -1')"
	same "$(call change '{x = 1}' '[]' '{"text": hey}' '[[1, 2], [3, 254]]' --json)" \
		'{"point":{"x":2,"y":0},"numbers":[],"choice":{"text":"hey!"},"grid":[[2,3],[4,255]]}'
	same "$(call envelope '{letter: {test.Point: {x: 4}}}' --json)" \
		'{"result":{"letter":{"test.Point":{"x":4,"y":-1}},"after":0}}'
	exits 0 call objects '{binder: echo, listener: echo, file: /dev/null, fixedFiles: [/dev/zero],
		bareFiles: [/dev/null], maybeListeners: [null, manager]}'
	has "$output" '^result.fixedFiles = \["/dev/zero"\]$'
	has "$output" '^result.maybeListeners = \[null, "android.os.IServiceManager"\]$'
}

its_json_can_be_sent_back() {
	start_echo
	first=$(call values --json '{letter: "7", letters: [é, 0], ratio: nan, smalls: [LOW, 9],
		large: BIG, maybeTexts: [null, "null"], tree: {next: {value: 2}}, choiceList: [{}]}')
	for part in '"letter":"7"' '"letters":\[233,0\]' '"ratio":"nan"' '"smalls":\["LOW",9\]' \
		'"large":"BIG"' '"maybeTexts":\[null,"null"\]' '"next":\{"value":2,"next":null' \
		'"choiceList":\[\{"number":7\}\]' '"fixedTexts":\[\[""\],\[""\]\]'; do
		has "$first" "$part"
	done
	value=${first#*:}
	same "$(call values --json "${value%\}}")" "$first"
}

explains_mistakes() {
	start_echo
	refuses "IEcho has no method 'frob'; try describe" frob
	refuses 'int later(int number) takes 1 value, not 2' later 1 2
	refuses "number takes an integer of 32 bits, not '4294967296'" later 4294967296
	refuses "squares is an out array, and takes its length, not '[]'" arrays '[]' '[]'
	refuses "value.small takes ZERO, LOW, NEXT, HIGH or an integer of 8 bits, not 'low'" \
		values '{small: low}'
	refuses "value.point: Point has no field 'z'" values '{point: {z: 1}}'
	refuses "value: 'big' is given twice" values '{big: 1, big: 2}'
	refuses 'value.fixedBytes takes 3 items' values '{fixedBytes: [1]}'
	refuses 'value.text is not @nullable' values '{text: null}'
	refuses 'value.choice takes only one member, since it is a union' \
		values '{choice: {number: 1, text: a}}'
	refuses 'value.binder takes one IBinder' objects '{}'
	refuses "value: expected ',' or '}' at the end" values '{big: 1'
	refuses 'value is nested more than 256 deep' values "$(printf '[%.0s' $(seq 300))"
	refuses 'the AIDL says what noted replies, so leave out --oneway and --reply' noted --oneway

	sed -i 's/int noted/long noted/; s/int later/void later/' "$aidl/test/IEcho.aidl"
	exits 1 call noted
	has "$output" "the reply does not match the AIDL at 'noted'"
	exits 1 call later 1
	has "$output" 'the reply does not match the AIDL: the parcel has 4 bytes too many'
}

run_tests describes passes_words prints_by_field its_json_can_be_sent_back explains_mistakes
