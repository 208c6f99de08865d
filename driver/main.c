// SPDX-License-Identifier: GPL-2.0
/* Bindery: Android's Binder IPC for any Linux kernel. Start reading at core/process.h. */

#include <linux/module.h>

#include "base/compat.h"
#include "base/wake.h"
#include "core/caches.h"
#include "core/shrinker.h"
#include "core/thread_lifetime.h"
#include "device/binderfs.h"
#include "device/names.h"
#include "device/numbered.h"
#include "device/plain.h"
#include "inspect/debugfs.h"
#include "inspect/netlink.h"
#include "inspect/state_files.h"
#include "inspect/transaction_log.h"

/* The name by which Waydroid and redroid ask for a driver is binder_linux. */
#if BINDERY_IS_DROP_IN
#define OTHER_NAME "bindery"
#else
#define OTHER_NAME "binder_linux"
#endif

static unsigned int debug_mask;
module_param(debug_mask, uint, 0644);
MODULE_PARM_DESC(debug_mask, "Ignored: accepted for guides written for the in-tree driver");

/* Two copies would clash in every name that they register. The in-tree driver lacks max_devices. */
static bool __init is_loaded_under_other_name(void)
{
	struct kset *modules = THIS_MODULE->mkobj.kobj.kset;
	struct kobject *other = modules ? kset_find_obj(modules, OTHER_NAME) : NULL;
	struct kernfs_node *parameters, *ours;

	parameters = other && other->sd ? sysfs_get_dirent(other->sd, "parameters") : NULL;
	ours = parameters ? sysfs_get_dirent(parameters, "max_devices") : NULL;
	sysfs_put(ours);
	sysfs_put(parameters);
	kobject_put(other);
	return ours;
}

/* binderfs comes last, because a mount would outlive a failed load. */
static int __init ways_in_init(void)
{
	int err = bindery_names_init();

	if (err)
		return err;
	err = bindery_devices_init();
	if (err)
		goto exit_names;
	err = bindery_numbered_init();
	if (err)
		goto exit_devices;
	err = binderfs_init();
	if (err == -EEXIST && (bindery_name_after(NULL) || bindery_numbered_count)) {
		err = bindery_devices_replace_binderfs();
	} else if (err == -EEXIST) {
		pr_err("another driver has the filesystem \"binder\", and devices= is empty: nothing to offer\n");
		err = -EBUSY;
	}
	if (!err)
		return 0;

	bindery_numbered_exit();
exit_devices:
	bindery_devices_exit();
exit_names:
	bindery_names_exit();
	return err;
}

static void ways_in_exit(void)
{
	binderfs_exit();
	bindery_numbered_exit();
	bindery_devices_exit();
	bindery_names_exit();
}

static int __init bindery_init(void)
{
	int err;

	if (is_loaded_under_other_name()) {
		pr_err("Bindery is already loaded, as " OTHER_NAME "\n");
		return -EBUSY;
	}
	bindery_wake_init();
	err = bindery_caches_init();
	if (err)
		return err;
	err = bindery_shrinker_init();
	if (err)
		goto exit_caches;
	err = bindery_log_init();
	if (err)
		goto exit_shrinker;
	bindery_state_files_init();
	bindery_netlink_init();
	err = ways_in_init();
	if (err)
		goto exit_netlink;

	/* A failed load frees the module whoever holds it, so only now may a file be opened. */
	bindery_debugfs_init();
	bindery_devices_enable();
	bindery_numbered_enable();
	if (!BINDERY_HAS_LSM_HOOKS)
		pr_notice("this kernel does not export the binder security hooks: SELinux's binder rules are not enforced\n");
	if (!BINDERY_CAN_SET_POLICY)
		pr_notice("this kernel lets no module set a scheduling policy: real-time priorities are not inherited\n");
	if (!(bindery_mappable(GFP_KERNEL_ACCOUNT) & __GFP_ACCOUNT))
		pr_notice("this kernel cannot map charged pages: buffers count against no memory cgroup\n");
	return 0;

exit_netlink:
	bindery_netlink_exit();
	bindery_log_exit();
exit_shrinker:
	bindery_shrinker_exit();
exit_caches:
	bindery_caches_exit();
	/* modprobe takes EEXIST for "already loaded", but for bindery.ko it is an interface. */
	return BINDERY_IS_DROP_IN && err == -EEXIST ? -EBUSY : err;
}

static void __exit bindery_exit(void)
{
	bindery_reaper_exit();
	bindery_debugfs_exit();
	ways_in_exit();
	bindery_netlink_exit();
	bindery_log_exit();
	bindery_shrinker_exit();
	bindery_caches_exit();
}

module_init(bindery_init);
module_exit(bindery_exit);

/* A module that really has the name takes precedence. */
MODULE_ALIAS(OTHER_NAME);
MODULE_DESCRIPTION("Bindery: Android Binder IPC for any Linux kernel");
#ifdef BINDERY_VERSION
/* DKMS takes two modules without a version for the same, and keeps the kernel's. */
MODULE_VERSION(BINDERY_VERSION);
#endif
MODULE_LICENSE("GPL");
