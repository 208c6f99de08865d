#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each thing that bindery-aidl refuses, with its place and its message.

top=$(realpath "${0%/*}/../..")
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"
PATH=$top/build/bin:$PATH

enter_scratch() {
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	cd "$work"
}

# refused 'FILE:LINE:COLUMN: MESSAGE' [ARGUMENT]...
refused() {
	message=$1
	shift
	exits 1 bindery-aidl -o out "${@:-A.aidl}"
	same "$output" "$message"
	test ! -e out
}

# Reads pairs of lines: a file, as printf's format, and the error that follows "A.aidl:".
each_is_refused() {
	enter_scratch
	while read -r text && read -r error; do
		# shellcheck disable=SC2059
		printf "$text" >A.aidl
		refused "A.aidl:$error"
	done
}

# repeat COUNT TEXT: each & in it is the number, and each ~ the next one.
repeat() {
	awk -v count="$1" -v text="$2" 'BEGIN {
		for (i = 1; i <= count; i++)
			for (j = 1; (c = substr(text, j, 1)) != ""; j++)
				printf "%s", c == "&" ? i : c == "~" ? i + 1 : c
	}'
}

bad_tokens() {
	each_is_refused <<-'EOF'
		\377\376p\0
		1:1: the file is in UTF-16: save it as UTF-8
		enum A {\r\n  B\0 }
		2:4: the file has a NUL byte, so it is not text
		\357\273\277/* caf\303\251 */ enum \303\251 {}
		1:17: the byte 0xc3 is allowed only in a comment
		enum A { B }\r/* and
		2:1: this comment has no end
		parcelable A { String s = "a\n"; }
		1:27: this literal has no closing quote
		parcelable A { String s = "a\\n"; }
		1:29: AIDL has no escapes: '\' is not allowed
		parcelable A { String s = "\033"; }
		1:28: a literal holds printable ASCII only, not the byte 0x1b
		parcelable A { char c = 'ab'; }
		1:25: a char literal is one character
		enum A { B = 1__0 }
		1:14: '1__0' is not a number
		enum A { B = 256u8 }
		1:14: the number '256u8' is too large
		enum A { B = 9223372036854775808 }
		1:14: the number '9223372036854775808' is too large
	EOF
}

bad_grammar() {
	each_is_refused <<-'EOF'
		\n
		2:1: expected an interface, parcelable, union or enum, but the file ends
		interface A {\n\tvoid f()\n}
		3:1: expected ';', not '}'
		interface A { void f(int in); }
		1:26: expected a name, not the keyword 'in'
		import a.*;
		1:10: expected a name, not '*'
		oneway parcelable A {}
		1:8: expected 'interface', not the keyword 'parcelable'
		enum A { B = ; }
		1:14: expected a value, not ';'
		parcelable A cpp_header;
		1:24: expected a string, not ';'
		parcelable a.A {}
		1:12: 'a.A' cannot have dots: use a package
		parcelable A {} parcelable B {}
		1:28: 'B' needs a file of its own, or to be nested in 'A'
		parcelable A { int[][] x; }
		1:16: an array of arrays of 'int' needs a length in every []
	EOF
}

bad_names() {
	each_is_refused <<-'EOF'
		interface A { void f();\nvoid f(int x); }
		2:6: 'f' is already declared, on line 1
		union A { enum Tag { B } int x; }
		1:16: 'Tag' is already declared, on line 1
		parcelable String {}
		1:12: 'String' is the name of a built-in type
		parcelable A<T, T> {}
		1:17: the type parameter 'T' is repeated
		import a.B; import b.B; enum A { C }
		1:20: the import 'b.B' clashes with 'a.B'
		import a.B; enum A { C }
		1:8: cannot find the import 'a.B': name the folder above its package with -I
		parcelable A { Strnig s; }
		1:16: there is no type 'Strnig'
		enum A { B = A.C }
		1:14: there is no constant 'A.C'
		interface A { int getInterfaceVersion(); }
		1:19: the method 'getInterfaceVersion' is reserved
	EOF
}

bad_annotations() {
	each_is_refused <<-'EOF'
		@Nullable parcelable A {}
		1:1: there is no annotation '@Nullable'
		@FixedSize @FixedSize parcelable A {}
		1:12: @FixedSize is repeated
		@Backing enum A { B }
		1:1: @Backing needs (type="...")
		@Backing(kind="int") enum A { B }
		1:10: @Backing has no parameter 'kind'
		@Backing(type="short") enum A { B }
		1:1: @Backing takes byte, int or long, not 'short'
		@SensitiveData parcelable A {}
		1:1: @SensitiveData is for an interface, not for 'A'
		parcelable A { @nullable int x; }
		1:26: 'x' cannot be @nullable: no int is ever null
		parcelable A { List<@nullable String> x; }
		1:31: @nullable goes before the List of 'x'
		@FixedSize parcelable A { String s; }
		1:34: 'A' is @FixedSize, but its field 's' is not
	EOF
}

bad_values() {
	each_is_refused <<-'EOF'
		enum A { B = 127, C }
		1:19: 128 does not fit 'C', of type byte
		@Backing(type="long") enum A { B = 0x7fffffffffffffff, C }
		1:56: 'C' overflows the type long
		enum A { B = 2147483647 + 1 }
		1:25: '+' overflows the type int
		enum A { B = 2 << 31 }
		1:16: '<<' overflows the type int
		enum A { B = 1 / 0 }
		1:16: '/' divides by zero
		enum A { B = C, C = B }
		1:10: the value of 'B' depends on itself
		parcelable A { double x = 1.5 * 2; }
		1:31: '*' does not apply to a value of type double
		parcelable A { float x = 1e39f; }
		1:26: 1e+39 does not fit 'x', of type float
		parcelable A { int x = "1"; }
		1:24: 'x' needs the type int, not a value of type String
		parcelable A { enum E { B } E x = 0; }
		1:35: 'x' needs an enumerator of E, not a value of type byte
		parcelable A { int[2] x = {1}; }
		1:27: 'x' needs 2 items, not 1
		parcelable A { int[-1] x; }
		1:20: the length of 'x' must be from 0 to 2147483647
		parcelable A { const boolean B = true; }
		1:22: the constant 'B' must be a byte, int, long, float, double or String
	EOF
}

bad_types() {
	each_is_refused <<-'EOF'
		parcelable A { void x; }
		1:16: 'x' cannot be void
		parcelable A { List<int> x; }
		1:16: 'x' cannot be a List of int
		parcelable A { ParcelableHolder[] x; }
		1:16: 'x' cannot be an array of ParcelableHolder
		union A { ParcelableHolder x; }
		1:11: 'x' cannot be a ParcelableHolder: only a parcelable's field can
		union A {}
		1:7: the union 'A' has no members
		parcelable A { A[1] x; }
		1:21: 'A' contains itself through 'x': use an array, or @nullable(heap=true)
		parcelable A<T> { T x; }
		1:19: a value cannot be of the type parameter 'T'
		parcelable A<T> { A[] x; }
		1:19: 'A' takes 1 type argument, not 0
	EOF
}

bad_methods() {
	each_is_refused <<-'EOF'
		interface A { void f(int[] x); }
		1:28: 'x' must be marked in, out or inout
		interface A { void f(out String x); }
		1:33: 'x' is of type String, so it can only be in
		interface A { void f(out ParcelFileDescriptor x); }
		1:47: 'x' is of type ParcelFileDescriptor, so it can only be in or inout
		oneway interface A { int f(); }
		1:26: the oneway method 'f' cannot return a value
		interface A { oneway void f(out int[] x); }
		1:39: the oneway method 'f' cannot have the output 'x'
		interface A { void f() = 1; void g(); }
		1:34: 'f' and 'g' must both have an id, or neither
		interface A { void f() = 1; void g() = 1; }
		1:34: 'g' has the same id as 'f'
		interface A { void f() = 16777115; }
		1:26: the id of 'f' must be from 0 to 16777114
	EOF
}

what_c_cannot_honour() {
	each_is_refused <<-'EOF'
		parcelable A { Map<String, int[]> x; }
		1:16: 'Map' is not available in C: use an array or a List<T>
		parcelable A { List x; }
		1:16: 'List' is not available in C: use an array or a List<T>
		interface A { CharSequence f(); }
		1:15: 'CharSequence' is not available in C: use String
		parcelable A ndk_header "a.h";
		1:12: 'A' has no fields in AIDL, so there is nothing to generate
		interface A { @EnforcePermission("X") void f(); }
		1:15: C cannot check @EnforcePermission: check in 'A' itself, and say @PermissionManuallyEnforced
	EOF
	echo 'parcelable B;' >B.aidl
	echo 'parcelable A { B b; }' >A.aidl
	refused "A.aidl:1:16: 'B' has no fields in AIDL, so C cannot know how to read or write it"
}

bad_files() {
	enter_scratch
	refused 'A.aidl: cannot read it: No such file or directory'
	refused '.: cannot read it: Is a directory' .
	echo 'parcelable A { B b; }' >A.aidl
	echo 'enum C { D }' | tee B.aidl >C.aidl
	refused "B.aidl:1:6: the file should declare 'B', not 'C'"
	refused "B.aidl:1:6: 'C' is already declared, in C.aidl" C.aidl B.aidl
	cp C.aidl 'a;b'
	refused 'a;b: make cannot spell this name' -d deps 'a;b'
}

limits() {
	enter_scratch
	refused '/dev/zero:1:1: the file is larger than 4 MiB' /dev/zero
	echo "enum A { B = $(repeat 100000 '(')" >A.aidl
	refused "A.aidl:1:77: '(' is nested more than 64 deep"
	echo "enum $(repeat 1025 x) { B }" >A.aidl
	refused "A.aidl:1:6: '$(repeat 32 x)...' is longer than 1024 characters"
	echo "parcelable A { int$(repeat 9 '[1]') x; }" >A.aidl
	refused "A.aidl:1:16: an array of 'int' has more than 8 dimensions"
	echo 'parcelable A { long[2000000000][2000000000] x; }' >A.aidl
	refused "A.aidl:1:45: with 'x', a value would take more than 4 MiB"
	repeat 300 'C& = C~,\n' | sed '1s/^/enum A { /; $s/$/ C301 }/' >A.aidl
	refused "A.aidl:258:1: 'C258' is reached through more than 256 other constants"
	repeat 300 'parcelable P& { P~ x; }\n' | sed '1s/^/parcelable A { /; $s/$/ enum P301 { B } }/' >A.aidl
	refused "A.aidl:257:24: 'x' puts values more than 256 deep"
	repeat 30001 'void m&();\n' | sed '1s/^/interface A { /; $s/$/ }/' >A.aidl
	refused "A.aidl:30001:6: with 'm30001', the file has more than 30000 methods"

	doubling="const String S1 = \"x\";
$(repeat 15 'const String S~ = S& + S&;\n')"
	printf 'parcelable A { %s\nString s = S16 + S16; }' "$doubling" >A.aidl
	refused 'A.aidl:17:12: a string is longer than 65535 characters'
	printf 'parcelable A { %s\n%s }' "$doubling" "$(repeat 3000 'String s& = S16;\n')" >A.aidl
	refused 'A.aidl:2061:16: the strings come to more than 64 MiB'

	for i in $(seq 151); do echo "parcelable F$i { F$((i + 1))[] x; }" >"F$i.aidl"; done
	echo 'enum F152 { B }' >F152.aidl
	refused "F2.aidl:1:12: 'F2' uses other files more than 150 deep" F1.aidl
	# shellcheck disable=SC2046
	refused 'F152.aidl:1:1: one run reads at most 20000 files' $(repeat 20001 'F152.aidl ')
}

bad_usage() {
	for arguments in '' A.aidl '-o out' '-o out --lang=ndk A.aidl' '-o out --version 3 A.aidl' \
		'-o out --interface-version 0 A.aidl' '-o out --interface-hash a.b A.aidl'; do
		# shellcheck disable=SC2086
		exits 2 bindery-aidl $arguments
	done
}

run_tests bad_tokens bad_grammar bad_names bad_annotations bad_values bad_types bad_methods \
	what_c_cannot_honour bad_files limits bad_usage
