#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# In the guest: loads the in-tree driver beside Bindery, and compares them.
# usage: run.sh FIRST-SEED COUNT

set -e
# With no debug mask, the in-tree driver does not log each wrong command to a slow console.
insmod /lib/modules/binder_linux.ko devices=oracle debug_mask=0
differential /dev/binder /dev/oracle "$@"

# A comparison that cannot fail proves nothing, so make the drivers differ.
echo 1 >/sys/module/bindery/parameters/max_nodes
differential /dev/binder /dev/oracle 1 1 | grep -q 'differs at step' ||
	{ echo 'a driver that allows one node went unnoticed'; exit 1; }
