#!/bin/bash
# SPDX-License-Identifier: MIT
# Fails if a file includes from, or uses a symbol of, a folder that is not below its own.
# usage: check-layers.sh SOURCES OBJECTS LAYER...
# Layers come lowest first, and "a,b" stand side by side. Files at the top of SOURCES are above them
# all. What the header $EVENTS declares may be defined anywhere.

# shellcheck source=scripts/common.sh
. "${0%/*}/common.sh"

[ $# -ge 3 ] || die "usage: check-layers.sh SOURCES OBJECTS LAYER..."
sources=$1 objects=$2
shift 2

facts() {
	local file
	[ -z "${EVENTS:-}" ] || grep -ow 'b[a-z_]*' "$EVENTS" | sed 's/^/event - /'
	while read -r file; do
		echo "file $file"
		sed -n "s|^\s*#\s*include\s*\([\"<]\)\([^\">]*\).*|include $file \2 \1|p" "$sources/$file"
		[[ $file = *.c ]] || continue
		nm --extern-only --portability "$objects/${file%.c}.o" |
			awk -v file="$file" '{ print ($2 ~ /[Uw]/ ? "use" : "define"), file, $1 }'
	done < <(find "$sources" -name '*.[ch]' -printf '%P\n' | sort)
}

facts | awk -v layers="$*" -v root="$sources/" '
	function folder(path) { return sub(/\/.*/, "", path) ? path : "" }
	function complain(file, text) { print root file ": " text >"/dev/stderr"; failed = 1 }
	function may_use(user, used) {
		return folder(user) == folder(used) || rank[folder(used)] < rank[folder(user)]
	}
	BEGIN {
		for (i = split(layers, layer, " "); i > 0; i--)
			for (j = split(layer[i], names, ","); j > 0; j--)
				rank[names[j]] = i
		rank[""] = 1000
	}
	$1 == "event" { event[$3] }
	$1 == "file" && !(folder($2) in rank) { complain($2, "its folder is no layer") }
	$1 == "include" && $3 ~ /\.\.\// { complain($2, "includes " $3 ": name its folder") }
	$1 == "include" && $3 !~ /\.\.\// {
		path = $3
		if (index(path, root) == 1)
			path = substr(path, length(root) + 1)
		if (folder(path) in rank && (folder(path) != "" || $4 == "\"") && !may_use($2, path))
			complain($2, "includes " $3 ", which is not below it")
	}
	$1 == "define" { home[$3] = $2 }
	$1 == "use" { uses[$2 " " $3] }
	END {
		for (use in uses) {
			split(use, part, " ")
			if (part[2] in home && !(part[2] in event) && !may_use(part[1], home[part[2]]))
				complain(part[1], "uses " part[2] " of " home[part[2]] ", which is not below it")
		}
		exit failed
	}'
