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

# A /dev/kvm without the processor's support, such as PVM's, hangs on an ordinary kernel.
has_kvm() {
	[ -w /dev/kvm ] && grep -qwE 'vmx|svm' /proc/cpuinfo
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

# os_release FIELD: as the host's os-release has it, or nothing.
os_release() {
	sed -n "s/^$1=//p" "${OS_RELEASE:-/etc/os-release}" 2>/dev/null | tr -d "\"'" || true
}

# architecture_of KERNEL: what its name says, if it is not for x86-64.
architecture_of() {
	[[ ! $1 =~ -(i686|arm64|armhf|ppc64le|s390x|riscv64) ]] || echo "${BASH_REMATCH[1]}"
}

# triple_of ARCHITECTURE: how the names of its compiler's programs start.
triple_of() {
	case $1 in
	arm64) echo aarch64-linux-gnu ;;
	armhf) echo arm-linux-gnueabihf ;;
	ppc64le) echo powerpc64le-linux-gnu ;;
	*) echo "$1-linux-gnu" ;;
	esac
}

# debian_name_of ARCHITECTURE
debian_name_of() {
	case $1 in
	'') echo amd64 ;;
	i686) echo i386 ;;
	ppc64le) echo ppc64el ;;
	*) echo "$1" ;;
	esac
}
