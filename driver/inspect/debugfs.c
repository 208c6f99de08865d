// SPDX-License-Identifier: GPL-2.0
#include <linux/debugfs.h>
#include <linux/hashtable.h>
#include <linux/module.h>
#include <linux/pid_namespace.h>
#include <linux/slab.h>

#include "base/alloc.h"
#include "inspect/debugfs.h"
#include "inspect/state_files.h"
#include "inspect/view.h"

struct bindery_pid_file {
	struct hlist_node entry;
	struct dentry *dentry;
	pid_t pid;
	unsigned int opens;
};

static struct dentry *root;

/* NULL for a moment after binderfs can be mounted. */
static struct dentry *pid_directory;

/* Taken at open and release, with no other lock of ours. */
static DEFINE_MUTEX(pid_files_lock);
static DEFINE_HASHTABLE(pid_files, 8);

static const struct bindery_view view;

static int state_file_open(struct inode *inode, struct file *file)
{
	return bindery_state_file_open(file, &view);
}

static const struct file_operations state_file_fops = {
	.owner		= THIS_MODULE,
	.open		= state_file_open,
	.read		= seq_read,
	.llseek		= seq_lseek,
	.release	= single_release,
};

/* debugfs has one name for a file, whoever looks, so that is the pid in the initial namespace. */
static int pid_show(struct seq_file *file, void *unused)
{
	bindery_show_pid(file, &view, (long)file->private, &init_pid_ns);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(pid);

static struct bindery_pid_file *create_pid_file(pid_t pid)
{
	struct bindery_pid_file *file = kzalloc(sizeof(*file), BINDERY_GFP);
	char name[sizeof("-2147483648")];

	if (!file)
		return NULL;
	snprintf(name, sizeof(name), "%d", pid);
	file->pid = pid;
	/* It points at nothing, so removing it need not wait for a reader, who may be stalled. */
	if (pid_directory)
		file->dentry = debugfs_create_file_unsafe(name, 0444, pid_directory,
							  (void *)(long)pid, &pid_fops);
	hash_add(pid_files, &file->entry, pid);
	return file;
}

static struct bindery_pid_file *find_pid_file(pid_t pid)
{
	struct bindery_pid_file *file;

	hash_for_each_possible(pid_files, file, entry, pid)
		if (file->pid == pid)
			break;
	return file;
}

bool bindery_debugfs_add(pid_t pid)
{
	struct bindery_pid_file *file;

	mutex_lock(&pid_files_lock);
	file = find_pid_file(pid) ?: create_pid_file(pid);
	if (file)
		file->opens++;
	mutex_unlock(&pid_files_lock);
	return file;
}

void bindery_debugfs_remove(pid_t pid)
{
	struct bindery_pid_file *file;

	mutex_lock(&pid_files_lock);
	file = find_pid_file(pid);
	if (!--file->opens) {
		hash_del(&file->entry);
		debugfs_remove(file->dentry);
		kfree(file);
	}
	mutex_unlock(&pid_files_lock);
}

void __init bindery_debugfs_init(void)
{
	struct dentry *taken = debugfs_lookup("binder", NULL);

	root = debugfs_create_dir(taken ? "bindery" : "binder", NULL);
	if (!IS_ERR(taken))
		dput(taken);
	mutex_lock(&pid_files_lock);
	pid_directory = debugfs_create_dir("proc", root);
	mutex_unlock(&pid_files_lock);
	for (const struct bindery_state_file *file = bindery_state_files; file->name; file++)
		debugfs_create_file(file->name, 0444, root, (void *)file, &state_file_fops);
}

void bindery_debugfs_exit(void)
{
	debugfs_remove(root);
}
