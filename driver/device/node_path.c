// SPDX-License-Identifier: GPL-2.0
#include <linux/fs.h>
#include <linux/namei.h>
#include <uapi/binderfs.h>

#include "device/names.h"
#include "device/node_path.h"

struct occupant {
	umode_t mode;		/* zero if there is none */
	bool is_node;		/* in devtmpfs */
	bool has_driver;
};

static struct occupant __init occupant_of(const char *name)
{
	char filename[sizeof("/dev/") + BINDERFS_MAX_NAME];
	struct occupant occupant = {};
	const struct inode *inode;
	struct path path;

	snprintf(filename, sizeof(filename), "/dev/%s", name);
	if (kern_path(filename, 0, &path))
		return occupant;
	inode = d_inode(path.dentry);
	occupant.mode = inode->i_mode;
	occupant.is_node = !strcmp(inode->i_sb->s_type->name, "devtmpfs") &&
			   special_file(inode->i_mode);
	/* devtmpfs marks the nodes that it made, which tells them from what mknod left. */
	occupant.has_driver = occupant.is_node && inode->i_private;
	path_put(&path);
	return occupant;
}

static void __init report_stale(const char *name, umode_t mode, const char *afterwards)
{
	pr_warn("a stale %s is in the way of the device /dev/%s: run '%s /dev/%s'%s\n",
		S_ISDIR(mode) ? "directory" : S_ISLNK(mode) ? "link" : S_ISREG(mode) ? "file" : "node",
		name, S_ISDIR(mode) ? "rmdir" : "rm", name, afterwards);
}

int __init bindery_report_clash(const char *name)
{
	pr_err("/dev/%s already exists: unload its driver, or choose other names with devices=\n",
	       name);
	return -EEXIST;
}

int __init bindery_check_node_path(const char *name)
{
	struct occupant occupant = occupant_of(name);

	if (occupant.has_driver)
		return bindery_report_clash(name);
	if (occupant.mode)
		report_stale(name, occupant.mode, ", and load the module again");
	/* In bindery.ko's devices=, a name is taken whoever made the node. */
	return occupant.is_node && !BINDERY_IS_DROP_IN && bindery_name_is_listed(name) ? -EEXIST : 0;
}

void __init bindery_check_link_path(const char *name)
{
	struct occupant occupant = occupant_of(name);

	if (occupant.has_driver)
		pr_warn("/dev/%s belongs to another driver\n", name);
	else if (occupant.mode && !S_ISLNK(occupant.mode))
		report_stale(name, occupant.mode, "");
}
