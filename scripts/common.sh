# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2034
# Sourced by the other scripts.

set -euo pipefail

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${BINDERY_CACHE:-${XDG_CACHE_HOME:-~/.cache}/bindery}

say() { echo "$*" >&2; }

die() {
	say "${0##*/}: $*"
	exit 1
}

as_root() {
	if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# cached DIR COMMAND...: runs COMMAND in an empty DIR, unless it has succeeded there before.
cached() {
	local dir=$1 lock
	shift
	[ ! -e "$dir/.complete" ] || return 0
	mkdir -p "${dir%/*}"
	exec {lock}>"$dir.lock"
	flock "$lock"
	if [ ! -e "$dir/.complete" ]; then
		rm -rf "$dir"
		mkdir "$dir"
		(cd "$dir" && "$@") >&2
		touch "$dir/.complete"
	fi
	exec {lock}>&-
}
