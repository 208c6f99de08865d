// SPDX-License-Identifier: GPL-2.0
#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "core/context.h"
#include "device/fops.h"
#include "device/names.h"
#include "device/node_path.h"
#include "device/numbered.h"

#define MOST_DEVICES 4096

unsigned int bindery_numbered_count;
module_param_named(num_devices, bindery_numbered_count, uint, 0444);
MODULE_PARM_DESC(num_devices, "How many numbered devices to create, from /dev/binder0 up");

static struct class numbered_class = {
	.name = "bindery",
};

static dev_t first_number;
static struct cdev *cdev;
static struct bindery_context **contexts;	/* by minor */

struct bindery_context *bindery_numbered_context(const struct inode *inode)
{
	return contexts[iminor(inode)];
}

static int __init add_device(unsigned int minor)
{
	char name[sizeof("binder4294967295")];

	snprintf(name, sizeof(name), "binder%u", minor);
	contexts[minor] = bindery_context_create(name, 0);
	if (!contexts[minor])
		return -ENOMEM;
	/* Then it has a node already. */
	if (bindery_name_is_listed(name))
		return 0;
	return bindery_check_node_path(name) ?:
	       PTR_ERR_OR_ZERO(device_create(&numbered_class, NULL, first_number + minor, NULL, "%s",
					     name));
}

int __init bindery_numbered_init(void)
{
	int err;

	if (!bindery_numbered_count)
		return 0;
	if (bindery_numbered_count > MOST_DEVICES) {
		pr_err("num_devices= cannot exceed %u\n", MOST_DEVICES);
		return -EINVAL;
	}
	err = class_register(&numbered_class);
	if (err)
		return err;
	err = alloc_chrdev_region(&first_number, 0, bindery_numbered_count, numbered_class.name);
	if (err) {
		class_unregister(&numbered_class);
		return err;
	}

	cdev = cdev_alloc();
	contexts = kvcalloc(bindery_numbered_count, sizeof(*contexts), GFP_KERNEL);
	err = cdev && contexts ? 0 : -ENOMEM;
	for (unsigned int minor = 0; !err && minor < bindery_numbered_count; minor++)
		err = add_device(minor);
	if (err)
		bindery_numbered_exit();
	return err;
}

/* It is too late to fail the load: other devices may be open. */
void __init bindery_numbered_enable(void)
{
	int err;

	if (!cdev)
		return;
	cdev->owner = THIS_MODULE;
	cdev->ops = &bindery_fops;
	err = cdev_add(cdev, first_number, bindery_numbered_count);
	if (err)
		pr_err("the numbered devices will not open: %pe\n", ERR_PTR(err));
}

void bindery_numbered_exit(void)
{
	if (!bindery_numbered_count)
		return;
	if (cdev)
		cdev_del(cdev);
	for (unsigned int minor = 0; contexts && minor < bindery_numbered_count; minor++) {
		device_destroy(&numbered_class, first_number + minor);
		if (contexts[minor])
			bindery_context_put(contexts[minor]);
	}
	kvfree(contexts);
	unregister_chrdev_region(first_number, bindery_numbered_count);
	class_unregister(&numbered_class);
}
