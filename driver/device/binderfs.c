// SPDX-License-Identifier: GPL-2.0
/* The filesystem type, its options and its root directory. */

#include <linux/fs_context.h>
#include <linux/fs_parser.h>
#include <linux/magic.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/threads.h>

#include "base/alloc.h"
#include "base/compat.h"
#include "device/binderfs.h"

static bool is_control(const struct dentry *dentry)
{
	return !strcmp(dentry->d_name.name, BINDERFS_CONTROL);
}

static int root_unlink(struct inode *dir, struct dentry *dentry)
{
	return is_control(dentry) ? -EPERM : simple_unlink(dir, dentry);
}

/* A device stays in the root, the only directory from which it can be removed. */
static int root_rename(BINDERY_IDMAP_AND(struct inode *old_dir), struct dentry *old,
		       struct inode *new_dir, struct dentry *new, unsigned int flags)
{
	if (new_dir != old_dir || is_control(old) || is_control(new))
		return -EPERM;
	return simple_rename(idmap, old_dir, old, new_dir, new, flags);
}

static const struct inode_operations root_operations = {
	.lookup		= simple_lookup,
	.unlink		= root_unlink,
	.rename		= root_rename,
};

static void binderfs_evict_inode(struct inode *inode)
{
	clear_inode(inode);
	if (S_ISCHR(inode->i_mode))
		binderfs_evict_device(inode);
}

static int binderfs_show_options(struct seq_file *out, struct dentry *root)
{
	const struct binderfs_options *options = &binderfs_mount_of(root->d_sb)->options;

	seq_printf(out, ",max=%u%s", READ_ONCE(options->max_devices),
		   options->has_logs ? ",stats=global" : "");
	return 0;
}

static const struct super_operations binderfs_super_operations = {
	.evict_inode	= binderfs_evict_inode,
	.show_options	= binderfs_show_options,
	.statfs		= simple_statfs,
};

/* After a failure the VFS calls binderfs_kill_sb(), which undoes any part of this. */
static int binderfs_fill_super(struct super_block *sb, struct fs_context *fc)
{
	const struct binderfs_options *options = fc->fs_private;
	static atomic64_t last_id;
	struct binderfs_mount *mount = kzalloc(sizeof(*mount), BINDERY_GFP);
	int err;

	if (!mount)
		return -ENOMEM;
	mount->options = *options;
	mount->view.mount_id = atomic64_inc_return(&last_id);
	mount->view.is_confined = sb->s_user_ns != &init_user_ns;
	/* The files in binder_logs/proc have their pids for inode numbers. */
	atomic_long_set(&mount->last_ino, PID_MAX_LIMIT);

	sb->s_fs_info = mount;
	sb->s_magic = BINDERFS_SUPER_MAGIC;
	sb->s_op = &binderfs_super_operations;
	sb->s_blocksize = PAGE_SIZE;
	sb->s_blocksize_bits = PAGE_SHIFT;
	sb->s_time_gran = 1;
	/* Devices are safe even in a user namespace: without mknod, all of them are ours. */
	sb->s_iflags = (sb->s_iflags & ~SB_I_NODEV) | SB_I_NOEXEC;

	sb->s_root = d_make_root(binderfs_new_inode(sb, S_IFDIR | 0755));
	if (!sb->s_root)
		return -ENOMEM;
	d_inode(sb->s_root)->i_op = &root_operations;

	err = binderfs_add_devices(sb->s_root);
	if (err == -ENOSPC)
		errorfc(fc, "max= or the module's max_devices leaves no room for the first devices");
	if (!err)
		err = binderfs_add_features(sb->s_root);
	if (!err && options->has_logs)
		err = binderfs_add_logs(sb->s_root);
	return err;
}

static void binderfs_kill_sb(struct super_block *sb)
{
	struct binderfs_mount *mount = binderfs_mount_of(sb);

	bindery_kill_persistent_super(sb);
	kfree(mount);
}

enum { OPTION_MAX, OPTION_STATS };

static const struct constant_table stats_values[] = {
	{ "global", true },
	{}
};

static const struct fs_parameter_spec binderfs_parameters[] = {
	fsparam_u32("max", OPTION_MAX),
	fsparam_enum("stats", OPTION_STATS, stats_values),
	{}
};

static int binderfs_parse_param(struct fs_context *fc, struct fs_parameter *parameter)
{
	struct binderfs_options *options = fc->fs_private;
	struct fs_parse_result result;
	int option = fs_parse(fc, binderfs_parameters, parameter, &result);

	switch (option) {
	case OPTION_MAX:
		if (result.uint_32 > BINDERFS_MINORS)
			return invalfc(fc, "max= cannot exceed %u", BINDERFS_MINORS);
		options->max_devices = result.uint_32;
		return 0;
	case OPTION_STATS:
		options->has_logs = true;
		return 0;
	default:
		return option;
	}
}

static int binderfs_get_tree(struct fs_context *fc)
{
	return get_tree_nodev(fc, binderfs_fill_super);
}

static int binderfs_reconfigure(struct fs_context *fc)
{
	struct binderfs_options *options = &binderfs_mount_of(fc->root->d_sb)->options;
	const struct binderfs_options *wanted = fc->fs_private;

	if (wanted->has_logs != options->has_logs)
		return invalfc(fc, "a remount must keep stats= as it is");
	WRITE_ONCE(options->max_devices, wanted->max_devices);
	return 0;
}

static void binderfs_free_fs_context(struct fs_context *fc)
{
	kfree(fc->fs_private);
}

static const struct fs_context_operations binderfs_context_operations = {
	.parse_param	= binderfs_parse_param,
	.get_tree	= binderfs_get_tree,
	.reconfigure	= binderfs_reconfigure,
	.free		= binderfs_free_fs_context,
};

static int binderfs_init_fs_context(struct fs_context *fc)
{
	struct binderfs_options *options = kzalloc(sizeof(*options), BINDERY_GFP);

	if (!options)
		return -ENOMEM;
	options->max_devices = BINDERFS_MINORS;
	fc->fs_private = options;
	fc->ops = &binderfs_context_operations;
	return 0;
}

static struct file_system_type binderfs_type = {
	.owner			= THIS_MODULE,
	.name			= "binder",
	.fs_flags		= FS_USERNS_MOUNT,
	.parameters		= binderfs_parameters,
	.init_fs_context	= binderfs_init_fs_context,
	.kill_sb		= binderfs_kill_sb,
};
MODULE_ALIAS_FS("binder");

static bool is_registered;

/* Return: -EEXIST if another driver has the filesystem. */
int __init binderfs_init(void)
{
	int err = binderfs_devices_init();

	if (err)
		return err;
	err = register_filesystem(&binderfs_type);
	is_registered = !err;
	if (err)
		binderfs_devices_exit();
	return err == -EBUSY ? -EEXIST : err;
}

void binderfs_exit(void)
{
	if (!is_registered)
		return;
	unregister_filesystem(&binderfs_type);
	binderfs_devices_exit();
}
