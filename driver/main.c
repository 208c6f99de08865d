// SPDX-License-Identifier: GPL-2.0
/* Bindery: Android's Binder IPC for any Linux kernel. Start reading at core/process.h. */

#include <linux/module.h>

#include "base/compat.h"
#include "core/caches.h"
#include "core/shrinker.h"
#include "device/binderfs.h"
#include "device/plain.h"
#include "inspect/debugfs.h"
#include "inspect/netlink.h"
#include "inspect/transaction_log.h"

static int __init bindery_init(void)
{
	int err;

	err = bindery_caches_init();
	if (err)
		return err;
	err = bindery_shrinker_init();
	if (err)
		goto exit_caches;
	err = bindery_log_init();
	if (err)
		goto exit_shrinker;
	bindery_netlink_init();
	err = bindery_devices_init();
	if (err)
		goto exit_netlink;
	err = binderfs_init();
	if (err)
		goto exit_devices;

	/* A failed load frees the module whoever holds it, so only now may a file be opened. */
	bindery_debugfs_init();
	bindery_devices_enable();
	if (!BINDERY_HAS_LSM_HOOKS)
		pr_notice("this kernel does not export the binder security hooks: SELinux's binder rules are not enforced\n");
	return 0;

exit_devices:
	bindery_devices_exit();
exit_netlink:
	bindery_netlink_exit();
	bindery_log_exit();
exit_shrinker:
	bindery_shrinker_exit();
exit_caches:
	bindery_caches_exit();
	return err;
}

static void __exit bindery_exit(void)
{
	bindery_debugfs_exit();
	binderfs_exit();
	bindery_devices_exit();
	bindery_netlink_exit();
	bindery_log_exit();
	bindery_shrinker_exit();
	bindery_caches_exit();
}

module_init(bindery_init);
module_exit(bindery_exit);

/* The name by which Waydroid and redroid ask for a driver. A real one takes precedence. */
MODULE_ALIAS("binder_linux");
MODULE_DESCRIPTION("Android Binder IPC for any Linux kernel");
MODULE_LICENSE("GPL");
