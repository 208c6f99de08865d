# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh disable=SC2154

# build_stand_in DIRECTORY NAME: a module for 6.12 that looks like a driver with binderfs.
build_stand_in() {
	echo "obj-m := $2.o" >"$1/Kbuild"
	cat >"$1/$2.c" <<-EOF
		#include <linux/device.h>
		#include <linux/fs.h>
		#include <linux/module.h>
		static struct file_system_type type = { .owner = THIS_MODULE, .name = "binder" };
		static char *devices = "";
		module_param(devices, charp, 0444);
		module_driver(type, register_filesystem, unregister_filesystem);
		MODULE_DESCRIPTION("Takes the name of binderfs");
		MODULE_LICENSE("GPL");
	EOF
	unset MAKEFLAGS MAKELEVEL
	kernel=$("$top/scripts/kernel.sh" 6.12)
	PATH=$kernel/root/usr/bin:$PATH make -s -C "$kernel/build" M="$1" \
		CONFIG_DEBUG_INFO_BTF_MODULES= modules
}
