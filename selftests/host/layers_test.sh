#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The lint's check of the layers must fail on each way of reaching upward.

top=$(realpath "${0%/*}/../..")
# shellcheck source=selftests/harness/tap.sh
. "$top/selftests/harness/tap.sh"

# A tree in good order: "low", then "left" and "right" side by side, under an entry point.
make_tree() {
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	cd "$work"
	mkdir src src/low src/left src/right
	echo 'int entry(void);' >src/entry.h
	for folder in low left right; do
		echo "int bnd_$folder(void);" >src/$folder/it.h
		printf '#include "low/it.h"\nint bnd_%s(void) { return 0; }\n' $folder >src/$folder/it.c
	done
	printf '#include "left/it.h"\nint entry(void) { return bnd_left(); }\n' >src/entry.c
}

# check STATUS
check() {
	for file in src/*.c src/*/*.c; do cc -Isrc -c -o "${file%.c}.o" "$file"; done
	exits "$1" "$top/scripts/check-layers.sh" src src low left,right
}

downward_passes() {
	make_tree
	check 0
}

each_upward_include_fails() {
	make_tree
	for header in '"left/it.h"' '<left/it.h>' '"../left/it.h"' '"entry.h"' '"src/left/it.h"'; do
		echo "#include $header" >src/low/other.h
		check 1
		has "$output" '^src/low/other.h: includes '
	done
}

a_sideways_include_fails() {
	make_tree
	echo '#include "right/it.h"' >>src/left/it.c
	check 1
	has "$output" '^src/left/it.c: includes right/it.h'
}

a_forward_declaration_hides_nothing_but_an_event() {
	make_tree
	echo 'int bnd_left(void); int sly(void) { return bnd_left(); }' >>src/low/it.c
	check 1
	has "$output" '^src/low/it.c: uses bnd_left of left/it.c'
	export EVENTS=src/left/it.h
	check 0
}

a_folder_that_is_no_layer_fails() {
	make_tree
	mkdir src/stray
	touch src/stray/it.h
	check 1
	has "$output" 'its folder is no layer'
}

run_tests downward_passes each_upward_include_fails a_sideways_include_fails \
	a_forward_declaration_hides_nothing_but_an_event a_folder_that_is_no_layer_fails
