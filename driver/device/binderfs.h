/* SPDX-License-Identifier: GPL-2.0 */
/*
 * binderfs gives each mount devices of its own, so that a container needs none
 * of the host's. The tree lives in the dentry cache. A device's inode holds its
 * context, and an open file holds the inode, so neither unlink nor unmount
 * disturbs a process.
 */
#ifndef BINDERY_BINDERFS_H
#define BINDERY_BINDERFS_H

#include <linux/fs.h>
#include <linux/kdev_t.h>

#include "inspect/view.h"

#define BINDERFS_CONTROL	"binder-control"
#define BINDERFS_FEATURES	"features"
#define BINDERFS_LOGS		"binder_logs"

#define BINDERFS_MINORS		(MINORMASK + 1)

struct binderfs_options {
	u32 max_devices;
	bool has_logs;
};

struct binderfs_mount {
	struct binderfs_options options;
	struct bindery_view view;	/* its id is never zero, and never used again */
	atomic_t devices;		/* without the control; unlinked ones count until closed */
	atomic_long_t last_ino;
};

static inline struct binderfs_mount *binderfs_mount_of(const struct super_block *sb)
{
	return sb->s_fs_info;
}

/* binderfs.c */
int binderfs_init(void);
void binderfs_exit(void);

/* binderfs_inode.c */
struct inode *binderfs_new_inode(struct super_block *sb, umode_t mode);
struct dentry *binderfs_link(struct dentry *parent, const char *name, struct inode *inode);

/* binderfs_device.c */
int binderfs_devices_init(void);
void binderfs_devices_exit(void);
int binderfs_add_devices(struct dentry *root);
void binderfs_evict_device(struct inode *inode);

/* binderfs_info.c */
int binderfs_add_features(struct dentry *root);
int binderfs_add_logs(struct dentry *root);

#endif /* BINDERY_BINDERFS_H */
