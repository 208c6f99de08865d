// SPDX-License-Identifier: GPL-2.0
#include <linux/device.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "core/context.h"
#include "device/fops.h"
#include "device/names.h"
#include "device/node_path.h"
#include "device/plain.h"

static LIST_HEAD(devices);

/*
 * A privileged container gets a copy of each node in the host's /dev. Under one of Android's
 * names, that takes the place of the link into its own binderfs, and all containers share it.
 */
static bool __init is_only_for_binderfs(const char *name)
{
	static const char *const androids[] = { "binder", "hwbinder", "vndbinder" };

	return BINDERY_IS_DROP_IN && match_string(androids, ARRAY_SIZE(androids), name) >= 0;
}

/* misc_register() would find a clash too, but with a stack dump from sysfs. */
static int __init check_name(const char *name, const struct miscdevice *sibling)
{
	struct device *other = class_find_device_by_name(sibling->this_device->class, name);

	put_device(other);
	return other ? bindery_report_clash(name) : bindery_check_node_path(name);
}

static int __init add_device(const char *name, const struct miscdevice *sibling)
{
	struct bindery_device *device;
	int err = check_name(name, sibling);

	if (err)
		return err;
	device = kzalloc(sizeof(*device), GFP_KERNEL);
	if (!device)
		return -ENOMEM;
	err = -ENOMEM;
	device->context = bindery_context_create(name, 0);
	if (!device->context)
		goto free_device;
	device->misc.name = device->context->name;
	device->misc.minor = MISC_DYNAMIC_MINOR;
	err = misc_register(&device->misc);
	if (err) {
		pr_err("cannot register /dev/%s: %pe\n", name, ERR_PTR(err));
		goto put_context;
	}
	list_add_tail(&device->entry, &devices);
	return 0;

put_context:
	bindery_context_put(device->context);
free_device:
	kfree(device);
	return err;
}

static int __init add_devices(bool those_for_binderfs)
{
	/* The misc class is not exported; only a member of it leads to the others. */
	struct miscdevice scout = {
		.name = KBUILD_MODNAME "-loading",
		.minor = MISC_DYNAMIC_MINOR,
	};
	int err = misc_register(&scout);

	if (err)
		return err;
	bindery_for_each_name(name) {
		err = err ?: bindery_name_check(name);
		if (!err && is_only_for_binderfs(name) == those_for_binderfs)
			err = add_device(name, &scout);
	}
	misc_deregister(&scout);
	return err;
}

int __init bindery_devices_init(void)
{
	int err = add_devices(false);

	if (err) {
		bindery_devices_exit();
		return err;
	}
	bindery_for_each_name(name) {
		if (is_only_for_binderfs(name))
			bindery_check_link_path(name);
	}
	return 0;
}

int __init bindery_devices_replace_binderfs(void)
{
	int err = add_devices(true);

	if (err)
		return err;
	pr_warn("another driver has the filesystem \"binder\": its mounts do not use Bindery, only the devices= nodes in /dev do%s\n",
		BINDERY_IS_DROP_IN ? ", so every name is a plain node" : "");
	return 0;
}

/* Until it has operations, the misc core refuses to open a device. */
void __init bindery_devices_enable(void)
{
	struct bindery_device *device;

	list_for_each_entry(device, &devices, entry) {
		/* Whoever opens it must see the module ready. */
		smp_store_release(&device->misc.fops, &bindery_fops);
	}
}

void bindery_devices_exit(void)
{
	struct bindery_device *device, *next;

	list_for_each_entry_safe(device, next, &devices, entry) {
		misc_deregister(&device->misc);
		bindery_context_put(device->context);
		list_del(&device->entry);
		kfree(device);
	}
}
