// SPDX-License-Identifier: GPL-2.0
#include <linux/device.h>
#include <linux/module.h>
#include <linux/namei.h>
#include <linux/slab.h>
#include <uapi/binderfs.h>

#include "core/context.h"
#include "device/binderfs.h"
#include "device/fops.h"
#include "device/plain.h"

static char *device_names = "binder,hwbinder,vndbinder";
module_param_named(devices, device_names, charp, 0444);
MODULE_PARM_DESC(devices, "Names of the devices to create, separated by commas");

static LIST_HEAD(devices);

/* Return: NULL past the last device. */
const char *bindery_device_name(unsigned int index)
{
	const struct bindery_device *device;

	list_for_each_entry(device, &devices, entry) {
		if (!index--)
			return device->context->name;
	}
	return NULL;
}

/* It must also do for a device in binderfs. */
static bool __init name_is_valid(const char *name)
{
	static const char *const reserved[] = {
		"", ".", "..", BINDERFS_CONTROL, BINDERFS_FEATURES, BINDERFS_LOGS,
	};

	return strlen(name) <= BINDERFS_MAX_NAME && !strpbrk(name, "/!") &&
	       match_string(reserved, ARRAY_SIZE(reserved), name) < 0;
}

/* devtmpfs would silently keep the node of, say, "null" in place of ours. */
static bool __init node_exists(const char *name)
{
	char filename[sizeof("/dev/") + BINDERFS_MAX_NAME];
	struct path path;
	bool exists;

	snprintf(filename, sizeof(filename), "/dev/%s", name);
	if (kern_path(filename, 0, &path))
		return false;
	exists = !strcmp(path.dentry->d_sb->s_type->name, "devtmpfs") &&
		 d_is_special(path.dentry);
	path_put(&path);
	return exists;
}

/* misc_register() would find a clash too, but with a stack dump from sysfs. */
static bool __init name_is_taken(const char *name, const struct miscdevice *sibling)
{
	struct device *other = class_find_device_by_name(sibling->this_device->class, name);

	put_device(other);
	return other || node_exists(name);
}

static int __init add_device(const char *name, const struct miscdevice *sibling)
{
	struct bindery_device *device;
	int err = -ENOMEM;

	if (!name_is_valid(name)) {
		pr_err("devices=: \"%*pE\" is not a valid device name\n", (int)strlen(name), name);
		return -EINVAL;
	}
	if (name_is_taken(name, sibling)) {
		pr_err("/dev/%s already exists: unload its driver, or choose other names with devices=\n",
		       name);
		return -EEXIST;
	}

	device = kzalloc(sizeof(*device), GFP_KERNEL);
	if (!device)
		return -ENOMEM;
	device->context = bindery_context_create(name);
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

static int __init add_devices(char *names)
{
	/* The misc class is not exported; only a member of it leads to the others. */
	struct miscdevice scout = {
		.name = KBUILD_MODNAME "-loading",
		.minor = MISC_DYNAMIC_MINOR,
	};
	int err = misc_register(&scout);

	if (err)
		return err;
	while (names && !err)
		err = add_device(strsep(&names, ","), &scout);
	misc_deregister(&scout);
	return err;
}

int __init bindery_devices_init(void)
{
	char *names;
	int err;

	if (!*device_names)
		return 0;
	names = kstrdup(device_names, GFP_KERNEL);
	if (!names)
		return -ENOMEM;
	err = add_devices(names);
	kfree(names);
	if (err)
		bindery_devices_exit();
	return err;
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
