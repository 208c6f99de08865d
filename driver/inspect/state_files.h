/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The text files of debugfs and of binderfs's binder_logs. All but "snapshot" have the in-tree
 * driver's names and layouts, which Android's tools parse. None shows a kernel address.
 */
#ifndef BINDERY_STATE_FILES_H
#define BINDERY_STATE_FILES_H

#include <linux/seq_file.h>

struct bindery_state_file {
	const char *name;
	int (*show)(struct seq_file *file, void *unused);
};

/* Ends with a NULL name. */
extern const struct bindery_state_file bindery_state_files[];
/* For an inode whose private data is one of them. */
extern const struct file_operations bindery_state_file_fops;

void bindery_show_pid(struct seq_file *file, pid_t pid);
int bindery_show_snapshot(struct seq_file *file, void *unused);

#endif /* BINDERY_STATE_FILES_H */
