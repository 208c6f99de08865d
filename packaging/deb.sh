#!/bin/bash
# SPDX-License-Identifier: MIT
# Builds the Debian packages from a copy of the source, with Debian's flags, and runs lintian.
# usage: deb.sh VERSION OUTPUT-DIRECTORY

# shellcheck source=scripts/common.sh
. "${0%/*}/../scripts/common.sh"
cd "$top"
umask 022

version=$1 output=$2
source=$output/bindery-$version
date=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}

changelog() {
	cat <<-EOF
		bindery ($version) unstable; urgency=medium

		  * Bindery $version.

		 -- $(sed -n 's/^Maintainer: //p' packaging/debian/control)  $(date -uRd "@$date")
	EOF
}

copyright() {
	cat <<-EOF
		Copyright $(date -ud "@$date" +%Y) the Bindery authors

		The driver is under version 2 of the GNU General Public License, whose text is
		in /usr/share/common-licenses/GPL-2. So are the headers in uapi/, with the
		Linux syscall note. All else is under this licence:

	EOF
	cat LICENSES/MIT
}

rm -rf "$output"
mkdir -p "$source"
cp -r Makefile Kbuild docs driver lib packaging packaging/debian scripts selftests tools uapi "$source"
mkdir "$source/debian/source"
echo '3.0 (native)' >"$source/debian/source/format"
changelog >"$source/debian/changelog"
copyright >"$source/debian/copyright"

unset MAKEFLAGS MAKELEVEL DESTDIR DKMSDIR KERNELS
(cd "$source" && dpkg-buildpackage --build=binary --no-sign --no-pre-clean) >"$output/log" 2>&1 ||
	{ tail -n 40 "$output/log" >&2; die "the build failed; $output/log has the rest"; }
rm -rf "$source"
lintian --fail-on error "$output"/*.changes
# It takes the place of bindery-dkms, so "apt install *.deb" must not find both.
mkdir "$output/drop-in"
mv "$output"/bindery-binder-linux-dkms_*.deb "$output/drop-in"
ls "$output"/{,drop-in/}*.deb
