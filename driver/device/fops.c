// SPDX-License-Identifier: GPL-2.0
#include <linux/magic.h>
#include <linux/major.h>
#include <linux/module.h>
#include <linux/seq_file.h>

#include "core/manager.h"
#include "core/process.h"
#include "core/process_lifetime.h"
#include "device/fops.h"
#include "device/numbered.h"
#include "device/plain.h"
#include "inspect/debugfs.h"
#include "protocol/ioctl.h"

static int bindery_mmap(struct file *file, struct vm_area_struct *vma)
{
	return bindery_mapping_mmap(file->private_data, vma);
}

/* The misc core has put a plain device in private_data. */
static struct bindery_context *context_of(const struct inode *inode, const struct file *file)
{
	if (inode->i_sb->s_magic == BINDERFS_SUPER_MAGIC)
		return inode->i_private;
	if (imajor(inode) != MISC_MAJOR)
		return bindery_numbered_context(inode);
	return container_of(file->private_data, struct bindery_device, misc)->context;
}

static int bindery_open(struct inode *inode, struct file *file)
{
	struct bindery_process *proc = bindery_process_open(context_of(inode, file), file);

	if (!proc)
		return -ENOMEM;
	proc->has_pid_file = bindery_debugfs_add(proc->pid);
	file->private_data = proc;
	return 0;
}

static int bindery_flush(struct file *file, fl_owner_t owner)
{
	bindery_interrupt_threads(file->private_data);
	return 0;
}

static int bindery_release(struct inode *inode, struct file *file)
{
	struct bindery_process *proc = file->private_data;

	if (proc->has_pid_file)
		bindery_debugfs_remove(proc->pid);
	bindery_process_close(proc);
	return 0;
}

/* Uids are the reader's, and -1 stands for none. */
static void bindery_show_fdinfo(struct seq_file *out, struct file *file)
{
	const struct bindery_process *proc = file->private_data;
	struct bindery_post post = bindery_manager_post(proc->context);
	struct user_namespace *ns = seq_user_ns(out);

	seq_printf(out, "has_manager:\t%d\nmanager_uid:\t%lld\nrefused_uid:\t%lld\n", post.is_held,
		   uid_valid(post.uid) ? from_kuid_munged(ns, post.uid) : -1LL,
		   uid_valid(post.refused_uid) ? from_kuid_munged(ns, post.refused_uid) : -1LL);
}

const struct file_operations bindery_fops = {
	.owner		= THIS_MODULE,
	.open		= bindery_open,
	.unlocked_ioctl	= bindery_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
	.poll		= bindery_poll,
	.mmap		= bindery_mmap,
	.flush		= bindery_flush,
	.release	= bindery_release,
	.show_fdinfo	= bindery_show_fdinfo,
};
