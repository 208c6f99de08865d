#!/bin/bash
# SPDX-License-Identifier: MIT
# Installs or removes one list of files. build.mk sets the variables.
# usage: install.sh install|uninstall

# shellcheck source=scripts/common.sh
. "${0%/*}/../scripts/common.sh"
cd "$top"
umask 022

[[ $LIBDIR = /* ]] || LIBDIR=$PREFIX/$LIBDIR
for name in PREFIX LIBDIR SYSTEMDIR DKMSDIR; do
	# They are written into units and bindery.pc, each of which would want its own quoting.
	[[ ${!name} =~ ^/[[:alnum:]/._+~-]*$ ]] ||
		die "$name must be an absolute path of letters, digits and ._+~-, not '${!name}'"
done
# DKMS's name for each, and the module that it builds.
declare -A modules=([bindery]=bindery [bindery-binder-linux]=binder_linux)

# each_file ACTION: calls ACTION KIND SOURCE DESTINATION [DKMS-PACKAGE].
each_file() {
	local file tool package

	$1 data "$BUILD/lib/$SONAME" "$LIBDIR/libbindery.so.$VERSION"
	$1 link "libbindery.so.$VERSION" "$LIBDIR/$SONAME"
	$1 link "$SONAME" "$LIBDIR/libbindery.so"
	$1 data "$BUILD/lib/libbindery.a" "$LIBDIR/libbindery.a"
	$1 template packaging/bindery.pc.in "$LIBDIR/pkgconfig/bindery.pc"
	for file in lib/include/bindery/*.h; do
		$1 data "$file" "$PREFIX/${file#lib/}"
	done

	for tool in bin/binderctl bin/bindery-aidl sbin/bindery-servicemanager sbin/bindery-trace; do
		$1 program "$BUILD/bin/${tool#*/}" "$PREFIX/$tool"
		$1 link ../../bindery/completion.bash "$PREFIX/share/bash-completion/completions/${tool#*/}"
	done
	$1 data packaging/completion.bash "$PREFIX/share/bindery/completion.bash"
	for file in docs/man/*.[1-8]; do
		$1 data "$file" "$PREFIX/share/man/man${file##*.}/${file##*/}"
	done

	for package in "${!modules[@]}"; do
		$1 template packaging/dkms.conf.in "$DKMSDIR/$package-$VERSION/dkms.conf" "$package"
		for file in Kbuild driver/*.c driver/*/*.[ch] uapi/*.h; do
			$1 data "$file" "$DKMSDIR/$package-$VERSION/$file"
		done
	done

	file=packaging/system
	$1 data $file/60-bindery.rules "$SYSTEMDIR/udev/rules.d/60-bindery.rules"
	$1 data $file/modprobe.conf "$SYSTEMDIR/modprobe.d/bindery.conf"
	# In modules-load.d, it would load the module unasked.
	$1 data $file/modules-load.conf "$PREFIX/share/bindery/modules-load.conf"
	$1 data $file/dev-binderfs.mount "$SYSTEMDIR/systemd/system/dev-binderfs.mount"
	$1 template $file/bindery-servicemanager.service.in \
		"$SYSTEMDIR/systemd/system/bindery-servicemanager.service"
}

put() {
	local kind=$1 source=$2 target=$DESTDIR$3 package=${4:-bindery}

	[ -d "${target%/*}" ] || mkdir -p "${target%/*}"
	case $kind in
	data) install -m 644 "$source" "$target" ;;
	link) ln -sfn "$source" "$target" ;;
	program)
		# The build leaves bindery-trace out where it lacks clang, and has said so.
		[[ $source = */bindery-trace && ! -e $source ]] || install -m 755 "$source" "$target"
		;;
	template)
		sed -e "s|@PREFIX@|$PREFIX|; s|@LIBDIR@|${LIBDIR/#$PREFIX\//\$\{prefix\}/}|" \
			-e "s|@VERSION@|$VERSION|g; s|@PACKAGE@|$package|; s|@MODULE@|${modules[$package]}|" \
			"$source" >"$target"
		;;
	esac
}

remove() { rm -f "$DESTDIR$3"; }

case ${1:-} in
install)
	each_file put
	if [ -z "$DESTDIR" ]; then
		say "Installed. To build and load the driver: dkms install bindery/$VERSION && modprobe bindery"
		say "For Waydroid or redroid, instead: dkms install bindery-binder-linux/$VERSION"
	fi
	;;
uninstall)
	# Without the source, DKMS could neither rebuild the module nor remove it.
	for package in "${!modules[@]}"; do
		[ ! -d "$DESTDIR/var/lib/dkms/$package/$VERSION" ] ||
			die "DKMS still has the module: first run 'dkms remove $package/$VERSION --all'"
	done
	each_file remove
	# Whole, because the checkout may have lost a file since it was installed.
	for package in "${!modules[@]}"; do
		rm -rf "$DESTDIR$DKMSDIR/$package-$VERSION"
	done
	rm -rf "$DESTDIR$PREFIX"/{include,share}/bindery
	;;
*) die "usage: install.sh install|uninstall" ;;
esac

if [ -z "$DESTDIR" ] && [ "$(id -u)" = 0 ]; then
	PATH=$PATH:/sbin ldconfig
fi
