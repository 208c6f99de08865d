# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# Downloads Debian packages into the cache. The package lists are private, so this needs no
# root and leaves the host's apt as it is. Sourced after common.sh.

# The address of the archive that the host uses for SUITE.
mirror_of() {
	apt-get --print-uris update | sed -n "s|^'\(.*\)/dists/$1/InRelease'.*|\1|p" | head -n 1
}

# use_suite SUITE [ARCH]: points private_apt at a suite, with fresh lists.
use_suite() {
	local suite=$1 arch=${2:-amd64} host mirror security state
	command -v apt-get >/dev/null || die "downloading kernels needs apt: give KDIR= and IMAGE="
	host=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
	mirror=$(mirror_of "$host")
	security=$(mirror_of "$host-security")
	[ -n "$mirror" ] || die "apt has no source for Debian $host"

	state=$PWD/apt
	mkdir -p "$state/lists/partial" "$state/none"
	echo "deb $mirror $suite main" >"$state/sources.list"
	case $suite in
	bookworm) [ -z "$security" ] || echo "deb $security $suite-security main" ;;
	*-backports) echo "deb $mirror ${suite%-backports} main" ;;
	esac >>"$state/sources.list"
	apt_options=(-q -o "Dir::State::lists=$state/lists" -o "Dir::Cache=$state"
		-o Dir::State::status=/dev/null -o "Dir::Etc::SourceList=$state/sources.list"
		-o "Dir::Etc::SourceParts=$state/none" -o "APT::Architecture=$arch"
		-o "APT::Architectures=$arch" -o "APT::Sandbox::User=$(id -un)"
		-o Acquire::Languages=none -o Acquire::Retries=3
		-o Dir::Etc::Trusted=/usr/share/keyrings/debian-archive-keyring.gpg)
	[[ $suite != *-backports ]] || apt_options+=(-o "APT::Default-Release=$suite")
	apt-get "${apt_options[@]}" update >/dev/null
}

# depends_of PACKAGE PATTERN: the direct dependencies that match.
depends_of() {
	apt-cache "${apt_options[@]}" depends "$1" | sed -n 's/^.*Depends: //p' | grep -E "$2"
}

# with_dependencies PACKAGE: all that installing it on an empty system would take.
with_dependencies() {
	apt-get "${apt_options[@]}" --simulate --no-install-recommends install "$1" |
		awk '$1 == "Inst" { print $2 "=" substr($3, 2) }'
}

# unpack PACKAGE...: into ./root, without installing anything.
unpack() {
	local deb
	say "  FETCH   $1${2:+ and $(($# - 1)) more}"
	apt-get "${apt_options[@]}" download "$@" >/dev/null
	for deb in ./*.deb; do
		dpkg-deb --extract "$deb" root
		rm "$deb"
	done
}
