# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# Downloads Debian packages into the cache. The package lists are private, so this needs no
# root and leaves the host's apt as it is. Sourced after common.sh.

# The address of the archive that the host uses for SUITE.
mirror_of() {
	apt-get --print-uris update | sed -n "s|^'\(.*\)/dists/$1/InRelease'.*|\1|p" | head -n 1
}

# Debian is moving /lib into /usr, a release at a time. With this link it is all the same.
make_root() {
	mkdir -p root/usr/lib
	ln -sfn usr/lib root/lib
}

# use_own_libraries PATH...: makes each program there start through the loader and the libraries
# unpacked in ./root. Unlike a chroot, that takes no privilege.
use_own_libraries() {
	local libraries=$PWD/root/usr/lib/x86_64-linux-gnu name='' program
	# shellcheck disable=SC2016
	! grep -q -e --argv0 "$libraries/ld-linux-x86-64.so.2" || name='--argv0 "$0"'
	while read -r program; do
		readelf --program-headers "$program" 2>/dev/null | grep INTERP >/dev/null || continue
		mv "$program" "$program.elf"
		cat >"$program" <<-EOF
			#!/bin/sh
			exec "$libraries/ld-linux-x86-64.so.2" --library-path "$libraries" \\
				$name "$program.elf" "\$@"
		EOF
		chmod +x "$program"
		# Debian's modpost finds its helpers by its own name, which an old loader cannot hide.
		[[ $program != *.real-* ]] || ln -s "$program" "${program/.real-/.elf.real-}"
	done <<<"$(find "${@/#/$PWD/}" -type f -executable ! -name '*.so*' 2>/dev/null)"
}

# Unpacks Debian's apt and its keys, for a host that has neither. debootstrap is packaged
# everywhere, knows a mirror, and checks what it downloads.
borrow_apt() {
	local deb program
	say "  FETCH   Debian's apt, with debootstrap"
	PATH=$PATH:/usr/sbin debootstrap --download-only --arch=amd64 --variant=minbase bookworm \
		debs ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"} >log 2>&1 ||
		die "debootstrap could not reach Debian; DEBIAN_MIRROR= names a mirror: $(tail -n 3 log)"
	grep '^W: ' log || true
	sed -n 's/^I: Checking component main on \(.*\)\.\.\.$/\1/p' log | head -n 1 >mirror
	make_root
	for deb in debs/var/cache/apt/archives/{apt,debian-archive-keyring,dpkg,gpgv,lib,zlib}*.deb; do
		ar p "$deb" data.tar.xz | tar -xJ --keep-directory-symlink -C root
	done
	rm -r debs
	use_own_libraries root/usr/{bin,lib/apt/methods}
	mkdir bin
	for program in apt-{cache,config,get} dpkg{,-deb} gpgv; do
		ln -s "$PWD/root/usr/bin/$program" bin
	done
	cat >apt.conf <<-EOF
		Dir "$PWD/root";
		Dir::Bin::methods "$PWD/root/usr/lib/apt/methods";
		Dir::Bin::apt-key "$PWD/root/usr/bin/apt-key";
		Dir::Bin::dpkg "$PWD/bin/dpkg";
		Dir::dpkg::cputable "$PWD/root/usr/share/dpkg/cputable";
		Dir::dpkg::tupletable "$PWD/root/usr/share/dpkg/tupletable";
	EOF
	# This apt's TLS library looks for authorities only where Debian keeps them.
	for program in /etc/ssl/certs/ca-certificates.crt /etc/pki/tls/certs/ca-bundle.crt; do
		[ ! -e "$program" ] || echo "Acquire::https::CaInfo \"$program\";"
	done >>apt.conf
}

# Sets mirror, security and keyring: the host's if it is Debian, or else those of a borrowed apt.
find_archive() {
	local release
	[ -z "${keyring:-}" ] || return 0
	mirror='' security='' keyring=/usr/share/keyrings/debian-archive-keyring.gpg
	if [ "$(os_release ID)" = debian ]; then
		release=$(os_release VERSION_CODENAME)
		mirror=${DEBIAN_MIRROR:-$(mirror_of "$release")}
		security=$(mirror_of "$release-security")
		[ -n "$mirror" ] || die "apt has no source for Debian $release: give DEBIAN_MIRROR="
	else
		cached "$cache/apt" borrow_apt
		export PATH=$cache/apt/bin:$PATH APT_CONFIG=$cache/apt/apt.conf
		mirror=${DEBIAN_MIRROR:-$(<"$cache/apt/mirror")}
		keyring=$cache/apt/root$keyring
	fi
	security=${DEBIAN_SECURITY_MIRROR:-${security:-${mirror%/}-security}}
}

# use_suite SUITE [ARCH]: points apt_options at a suite, with fresh lists.
use_suite() {
	local suite=$1 arch=${2:-amd64} state=$PWD/apt
	find_archive
	mkdir -p "$state/lists/partial" "$state/none"
	{
		echo "$mirror $suite"
		case $suite in
		bullseye | bookworm) echo "$security $suite-security" ;;
		*-backports) echo "$mirror ${suite%-backports}" ;;
		esac
	} | sed "s|.*|deb [signed-by=$keyring] & main|" >"$state/sources.list"
	apt_options=(-q -o "Dir::State::lists=$state/lists" -o "Dir::Cache=$state"
		-o Dir::State::status=/dev/null -o "Dir::Etc::SourceList=$state/sources.list"
		-o "Dir::Etc::SourceParts=$state/none" -o "APT::Architecture=$arch"
		-o "APT::Architectures=$arch" -o "APT::Sandbox::User=$(id -un)"
		-o Acquire::Languages=none -o Acquire::Retries=3 -o APT::Update::Error-Mode=any)
	[[ $suite != *-backports ]] || apt_options+=(-o "APT::Default-Release=$suite")
	apt-get "${apt_options[@]}" update >/dev/null || die "cannot read Debian's $suite:" \
		"DEBIAN_MIRROR= and DEBIAN_SECURITY_MIRROR= name other mirrors"
}

# depends_of PACKAGE PATTERN: the direct dependencies that match.
depends_of() {
	apt-cache "${apt_options[@]}" depends "$1" | sed -n 's/^.*Depends: //p' | grep -E "$2"
}

# unpack PACKAGE...: into ./root, without installing anything.
unpack() {
	local deb
	say "  FETCH   $1${2:+ and $(($# - 1)) more}"
	apt-get "${apt_options[@]}" download "$@" >/dev/null
	make_root
	for deb in ./*.deb; do
		dpkg-deb --fsys-tarfile "$deb" | tar -x --keep-directory-symlink -C root
		rm "$deb"
	done
}

# unpack_with_dependencies PACKAGE...: all that installing them on an empty system would take.
unpack_with_dependencies() {
	local plan packages
	plan=$(apt-get "${apt_options[@]}" --simulate --no-install-recommends install "$@")
	mapfile -t packages < <(awk '$1 == "Inst" { print $2 "=" substr($3, 2) }' <<<"$plan")
	unpack "${packages[@]}"
}
