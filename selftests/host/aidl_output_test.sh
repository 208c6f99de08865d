#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The files that bindery-aidl writes: that they compile, and when they are the same.

top=$(realpath "${0%/*}/../..")
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"
PATH=$top/build/bin:$PATH
inputs=$top/selftests/aidl
strict="-Wall -Wextra -Wshadow -Werror -I$top/lib/include"

enter_scratch() {
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	cd "$work"
}

# Each source has its own header first, and a program may have any of the C library's before it.
awkward_names_give_valid_c() {
	enter_scratch
	find "$inputs" -name '*.aidl' -exec bindery-aidl --interface-version 1 -o . {} +
	sources=$(find . -name '*.c' | sort)
	for header in assert.h ctype.h inttypes.h math.h signal.h stdio.h sys/stat.h sys/sysmacros.h; do
		echo "#include <$header>"
	done >system
	echo "$sources" | sed 's/.*/#include "&"/' | cat system - >all
	sed 's/\.c"$/.h"/' all >headers
	# shellcheck disable=SC2086
	{
		gcc $strict -std=c11 -fsyntax-only circle/*.c
		gcc $strict -D_GNU_SOURCE -Wmissing-prototypes -c -x c all
		clang $strict -std=c2x -fsyntax-only -x c all
		g++ $strict -std=c++20 -fsyntax-only -x c++ headers
		clang++ $strict -std=c++11 -fsyntax-only -x c++ headers
	}
	for name in 'int32_t register_;' 'int32_t major;' 'int32_t items_count;' 'size_t items_count__;' \
		'struct a_b__c_Same one;' 'struct a__b_c_Same other;'; do
		grep -qF "$name" Fields.h
	done
}

comments_are_carried_over() {
	enter_scratch
	cat >A.aidl <<-'EOF'
		/**
		 * About A.
		 *
		 *   Indented.
		 */
		@FixedSize
		parcelable A {
		    // Before x.
		    int x; // After x.
		    int y; ///< After y.
		    enum E { /* About B. */ B, C /* About C. */ }
		}
	EOF
	bindery-aidl -o . A.aidl
	header=$(tr -d '\t' <A.h | tr '\n' '|')
	has "$header" '\|/\*\| \* About A.\| \*\| \*   Indented.\| \*/\|struct aidl_A '
	has "$header" '\| \* Before x.\| \* After x.\| \*/\|int32_t x;'
	has "$header" '\|/\* After y. \*/\|int32_t y;'
	has "$header" '/\* About B. \*/\|aidl_A_E_B = 0,\|/\* About C. \*/\|aidl_A_E_C = 1,'
}

editors_make_no_difference() {
	enter_scratch
	printf '/*\n * Caf\303\251.\n */\ninterface IA {\n    /**\n     * One.\n     * Two.\n     */\n' >clean
	printf '    void f(); // \302\251\n}\n// End.\n' >>clean
	bindery-aidl -o expected clean
	grep -q "Caf$(printf '\303\251')" expected/IA.h
	printf '\357\273\277' | cat - clean >bom
	sed 's/$/\r/' clean >crlf
	tr '\n' '\r' <clean >cr
	sed 's/    /\t/g' clean >tabbed
	sed 's/$/  /' clean >spaces
	head -c -1 clean >unended
	iconv -f utf-8 -t iso-8859-1 clean >latin1
	for variant in bom crlf cr tabbed spaces unended latin1; do
		bindery-aidl -o "$variant.out" "$variant"
		diff -r expected "$variant.out"
	done
}

separate_runs_agree() {
	enter_scratch
	find "$inputs" -name '*.aidl' -exec bindery-aidl -o together {} +
	cd "$inputs"
	find . -name '*.aidl' | sort -r | xargs -n 1 bindery-aidl -I awkward -o "$work/apart"
	diff -r "$work/together" "$work/apart"
}

a_failed_run_changes_nothing() {
	enter_scratch
	echo 'enum A { OLD }' >A.aidl
	bindery-aidl -o out A.aidl
	echo 'enum A { NEW }' >A.aidl
	echo 'package b; enum B { X }' >B.aidl
	touch out/b
	cp -r out before
	exits 1 bindery-aidl -o out A.aidl B.aidl
	same "$output" 'out/b/B.h: cannot write it: Not a directory'
	diff -r before out
	exits 1 sh -c 'ulimit -f 0 && exec bindery-aidl -o out A.aidl'
	same "$output" 'out/A.h: cannot write it: File too large'
	diff -r before out
}

make_follows_imports() {
	enter_scratch
	mkdir 'a $#b'
	echo 'parcelable A { B b; }' >A.aidl
	echo 'parcelable B { C c; }' >'a $#b/B.aidl'
	echo 'enum C { X }' >'a $#b/C.aidl'
	printf 'out/A.c:\n\tfalse\ninclude deps\n' >Makefile
	bindery-aidl -I 'a $#b' -d deps -o out/ A.aidl
	unset MAKEFLAGS
	exits 0 make -q out/A.c
	touch -d tomorrow 'a $#b/C.aidl'
	exits 1 make -q out/A.c
	rm 'a $#b/C.aidl'
	exits 1 make -q out/A.c
}

# None of these lists may become a recursion.
long_lists_are_no_problem() {
	enter_scratch
	{
		echo 'parcelable A { @Backing(type="int") enum E {'
		seq 50000 | sed 's/.*/E&,/'
		echo '} const int SUM = E.E50000'
		seq 50000 | sed 's/.*/+ -1/'
		echo ';'
		seq 20000 | sed 's/.*/int f&; \/\/ &/'
		echo '}'
	} >A.aidl
	bindery-aidl -o . A.aidl
	grep -qx '#define aidl_A_SUM (-1)' A.h
}

run_tests awkward_names_give_valid_c comments_are_carried_over editors_make_no_difference \
	separate_runs_agree a_failed_run_changes_nothing make_follows_imports long_lists_are_no_problem
