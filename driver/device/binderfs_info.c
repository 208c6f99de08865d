// SPDX-License-Identifier: GPL-2.0
/* The read-only files of a binderfs mount: features/ and binder_logs/. */

#include <linux/module.h>
#include <linux/pid_namespace.h>
#include <linux/seq_file.h>

#include "core/process.h"
#include "device/binderfs.h"
#include "inspect/netlink.h"
#include "inspect/state_files.h"

static struct dentry *add_directory(struct dentry *parent, const char *name)
{
	struct inode *inode = binderfs_new_inode(parent->d_sb, S_IFDIR | 0755);

	return inode ? binderfs_link(parent, name, inode) : ERR_PTR(-ENOMEM);
}

static int add_file(struct dentry *parent, const char *name, const struct file_operations *fops,
		    const void *data)
{
	struct inode *inode = binderfs_new_inode(parent->d_sb, S_IFREG | 0444);

	if (!inode)
		return -ENOMEM;
	inode->i_fop = fops;
	inode->i_private = (void *)data;
	return PTR_ERR_OR_ZERO(binderfs_link(parent, name, inode));
}

static int feature_show(struct seq_file *out, void *unused)
{
	seq_puts(out, "1\n");
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(feature);

int binderfs_add_features(struct dentry *root)
{
	static const char *const features[] = {
		"extended_error",
		"freeze_notification",
		"oneway_spam_detection",
	};
	struct dentry *dir = add_directory(root, BINDERFS_FEATURES);
	int err = PTR_ERR_OR_ZERO(dir);

	for (size_t i = 0; !err && i < ARRAY_SIZE(features); i++)
		err = add_file(dir, features[i], &feature_fops, NULL);
	if (!err && bindery_netlink_is_available())
		err = add_file(dir, "transaction_report", &feature_fops, NULL);
	return err;
}

static const struct bindery_view *view_of(const struct inode *inode)
{
	return &binderfs_mount_of(inode->i_sb)->view;
}

static int state_file_open(struct inode *inode, struct file *file)
{
	return bindery_state_file_open(file, view_of(inode));
}

static const struct file_operations state_file_fops = {
	.owner		= THIS_MODULE,
	.open		= state_file_open,
	.read		= seq_read,
	.llseek		= seq_lseek,
	.release	= single_release,
};

/*
 * proc/ has a file for each pid that has a device open. They are made on lookup, so that
 * each reader finds its own numbers, and an open costs the same however many mounts there are.
 */
static int process_show(struct seq_file *out, void *unused)
{
	const struct inode *inode = file_inode(out->file);

	bindery_show_pid(out, view_of(inode), inode->i_ino, task_active_pid_ns(current));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(process);

static bool has_device_open(const struct bindery_view *view, pid_t pid)
{
	struct bindery_process *proc;

	bindery_for_each_in_view(proc, view) {
		if (pid_vnr(proc->tgid) == pid) {
			bindery_process_put(proc);
			return true;
		}
	}
	return false;
}

static struct dentry *processes_lookup(struct inode *dir, struct dentry *dentry, unsigned int flags)
{
	const char *name = dentry->d_name.name;
	struct inode *inode;
	pid_t pid;

	if (*name == '0' || name[strspn(name, "0123456789")] || kstrtoint(name, 10, &pid) ||
	    !has_device_open(view_of(dir), pid))
		return ERR_PTR(-ENOENT);
	inode = binderfs_new_inode(dir->i_sb, S_IFREG | 0444);
	if (!inode)
		return ERR_PTR(-ENOMEM);
	inode->i_ino = pid;
	inode->i_fop = &process_fops;
	d_add(dentry, inode);
	/* Unmounting would take a cached one for a persistent one, and drop it once too often. */
	d_mark_dontcache(inode);
	return NULL;
}

/* Past the dots, an entry's position follows from its pid, so it is listed once. */
static int processes_iterate(struct file *file, struct dir_context *listing)
{
	const int dots = 2;
	struct bindery_process *proc;
	unsigned long pid;
	struct xarray pids;
	void *entry;
	int err = 0;

	if (!dir_emit_dots(file, listing))
		return 0;

	xa_init_flags(&pids, XA_FLAGS_ACCOUNT);
	bindery_for_each_in_view(proc, view_of(file_inode(file))) {
		pid = pid_vnr(proc->tgid);
		if (!err && pid && pid + dots >= listing->pos)
			err = xa_err(xa_store(&pids, pid, xa_mk_value(0), GFP_KERNEL));
	}
	xa_for_each(&pids, pid, entry) {
		char name[sizeof("2147483647")];

		if (err || !dir_emit(listing, name, sprintf(name, "%d", (pid_t)pid), pid, DT_REG))
			break;
		listing->pos = pid + dots + 1;
	}
	xa_destroy(&pids);
	return err;
}

static const struct inode_operations processes_operations = {
	.lookup		= processes_lookup,
};

static const struct file_operations processes_fops = {
	.owner		= THIS_MODULE,
	.llseek		= generic_file_llseek,
	.read		= generic_read_dir,
	.iterate_shared	= processes_iterate,
};

int binderfs_add_logs(struct dentry *root)
{
	struct dentry *dir = add_directory(root, BINDERFS_LOGS);
	int err = PTR_ERR_OR_ZERO(dir);

	for (const struct bindery_state_file *file = bindery_state_files; !err && file->name;
	     file++)
		err = add_file(dir, file->name, &state_file_fops, file);
	if (err)
		return err;

	dir = add_directory(dir, "proc");
	if (IS_ERR(dir))
		return PTR_ERR(dir);
	d_inode(dir)->i_op = &processes_operations;
	d_inode(dir)->i_fop = &processes_fops;
	return 0;
}
