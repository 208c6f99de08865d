// SPDX-License-Identifier: GPL-2.0
/* The devices of a binderfs mount, and binder-control, which adds more. */

#include <linux/idr.h>
#include <linux/module.h>
#include <linux/uaccess.h>
#include <linux/user_namespace.h>
#include <uapi/binderfs.h>

#include "core/context.h"
#include "core/limits.h"
#include "device/binderfs.h"
#include "device/fops.h"
#include "device/names.h"

static dev_t first_number;
static DEFINE_IDA(minors);

/* How many minors each user's namespaces hold, by uid. */
static DEFINE_XARRAY(usage);
static DEFINE_MUTEX(usage_lock);

/* The user who left the initial namespace pays, so that nesting gains nobody anything. */
static uid_t payer_of(const struct user_namespace *ns)
{
	while (ns->parent != &init_user_ns)
		ns = ns->parent;
	return from_kuid(&init_user_ns, ns->owner);
}

/* A refund cannot fail, because its entry exists. */
static int charge(const struct user_namespace *ns, int change)
{
	unsigned long count;
	uid_t payer;
	int err;

	if (ns == &init_user_ns)
		return 0;
	payer = payer_of(ns);

	mutex_lock(&usage_lock);
	count = xa_to_value(xa_load(&usage, payer)) + change;
	if (change > 0 && count > READ_ONCE(bindery_limits.devices))
		err = -ENOSPC;
	else
		err = xa_err(xa_store(&usage, payer, count ? xa_mk_value(count) : NULL,
				      GFP_KERNEL));
	mutex_unlock(&usage_lock);
	return err;
}

/* Half of the minors are the initial namespace's alone, however many users there are. */
static int take_minor(const struct user_namespace *ns)
{
	int minor, err = charge(ns, 1);

	if (err)
		return err;
	minor = ida_alloc_max(&minors, ns == &init_user_ns ? MINORMASK : MINORMASK / 2, GFP_KERNEL);
	if (minor < 0)
		charge(ns, -1);
	return minor;
}

static void return_minor(const struct user_namespace *ns, int minor)
{
	ida_free(&minors, minor);
	charge(ns, -1);
}

/* No cdev stands behind the number, so a copy made with mknod opens nothing. */
static struct inode *new_node(struct super_block *sb, const struct file_operations *fops)
{
	int minor = take_minor(sb->s_user_ns);
	struct inode *inode;

	if (minor < 0)
		return ERR_PTR(minor);
	inode = binderfs_new_inode(sb, S_IFCHR | 0600);
	if (!inode) {
		return_minor(sb->s_user_ns, minor);
		return ERR_PTR(-ENOMEM);
	}
	inode->i_rdev = first_number + minor;
	inode->i_fop = fops;
	return inode;
}

void binderfs_evict_device(struct inode *inode)
{
	return_minor(inode->i_sb->s_user_ns, iminor(inode));
	if (inode->i_private) {
		bindery_context_put(inode->i_private);
		atomic_dec(&binderfs_mount_of(inode->i_sb)->devices);
	}
}

static bool take_place(struct binderfs_mount *mount)
{
	int count = atomic_read(&mount->devices);

	do {
		if (count >= READ_ONCE(mount->options.max_devices))
			return false;
	} while (!atomic_try_cmpxchg(&mount->devices, &count, count + 1));
	return true;
}

static struct inode *new_device(struct super_block *sb, const char *name)
{
	struct inode *inode = new_node(sb, &bindery_fops);
	struct bindery_context *context;
	int err = -ENOMEM;

	if (IS_ERR(inode))
		return inode;
	context = bindery_context_create(name, binderfs_mount_of(sb)->view.mount_id);
	if (!context)
		goto put_inode;
	err = -ENOSPC;
	if (!take_place(binderfs_mount_of(sb)))
		goto put_context;
	inode->i_private = context;
	return inode;

put_context:
	bindery_context_put(context);
put_inode:
	iput(inode);
	return ERR_PTR(err);
}

static int add_node(struct dentry *root, const char *name, struct inode *inode)
{
	return IS_ERR(inode) ? PTR_ERR(inode) : PTR_ERR_OR_ZERO(binderfs_link(root, name, inode));
}

static long control_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct binderfs_device __user *user = (void __user *)arg;
	struct super_block *sb = file_inode(file)->i_sb;
	struct binderfs_device request;
	struct inode *inode;

	if (cmd != BINDER_CTL_ADD)
		return -EINVAL;
	if (copy_from_user(&request, user, sizeof(request)))
		return -EFAULT;
	request.name[BINDERFS_MAX_NAME] = '\0';

	inode = new_device(sb, request.name);
	if (IS_ERR(inode))
		return PTR_ERR(inode);
	/* Answer first, so that a fault leaves no device behind. */
	request.major = imajor(inode);
	request.minor = iminor(inode);
	if (copy_to_user(user, &request, sizeof(request))) {
		iput(inode);
		return -EFAULT;
	}
	return add_node(sb->s_root, request.name, inode);
}

static const struct file_operations control_fops = {
	.owner		= THIS_MODULE,
	.open		= nonseekable_open,
	.unlocked_ioctl	= control_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
};

/* Adds the control, and a device for each name in devices=. */
int binderfs_add_devices(struct dentry *root)
{
	int err = add_node(root, BINDERFS_CONTROL, new_node(root->d_sb, &control_fops));

	bindery_for_each_name(name)
		err = err ?: add_node(root, name, new_device(root->d_sb, name));
	return err;
}

int __init binderfs_devices_init(void)
{
	return alloc_chrdev_region(&first_number, 0, BINDERFS_MINORS, "binder");
}

void binderfs_devices_exit(void)
{
	unregister_chrdev_region(first_number, BINDERFS_MINORS);
}
