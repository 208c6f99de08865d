// SPDX-License-Identifier: GPL-2.0
/* Making the inodes of a binderfs mount, and giving them names. */

#include <linux/fsnotify.h>

#include "base/compat.h"
#include "device/binderfs.h"

/* The inode belongs to the root of the mount's user namespace, if that has one. */
struct inode *binderfs_new_inode(struct super_block *sb, umode_t mode)
{
	kuid_t uid = make_kuid(sb->s_user_ns, 0);
	kgid_t gid = make_kgid(sb->s_user_ns, 0);
	struct inode *inode = new_inode(sb);

	if (!inode)
		return NULL;
	inode->i_ino = atomic_long_inc_return(&binderfs_mount_of(sb)->last_ino);
	inode->i_mode = mode;
	inode->i_uid = uid_valid(uid) ? uid : GLOBAL_ROOT_UID;
	inode->i_gid = gid_valid(gid) ? gid : GLOBAL_ROOT_GID;
	simple_inode_init_ts(inode);
	if (S_ISDIR(mode)) {
		inode->i_op = &simple_dir_inode_operations;
		inode->i_fop = &simple_dir_operations;
		inc_nlink(inode);
	}
	return inode;
}

/*
 * Gives @inode a name, and consumes it even on failure.
 *
 * Return: an ERR_PTR, or a dentry that only the tree holds: a device's may be gone already.
 */
struct dentry *binderfs_link(struct dentry *parent, const char *name, struct inode *inode)
{
	struct dentry *dentry = simple_start_creating(parent, name);
	struct inode *dir = d_inode(parent);

	if (IS_ERR(dentry)) {
		iput(inode);
		return dentry;
	}
	d_make_persistent(dentry, inode);
	if (S_ISDIR(inode->i_mode))
		inc_nlink(dir);
	else
		fsnotify_create(dir, dentry);
	simple_done_creating(dentry);
	return dentry;
}
