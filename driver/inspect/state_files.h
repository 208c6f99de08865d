/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The text files of debugfs and of binderfs's binder_logs. All but "snapshot" have the in-tree
 * driver's names and layouts, which Android's tools parse. None shows a kernel address, and all
 * give pids in the reader's namespace.
 */
#ifndef BINDERY_STATE_FILES_H
#define BINDERY_STATE_FILES_H

#include <linux/seq_file.h>

struct bindery_view;
struct pid_namespace;

/* The private data of @file is a view. */
struct bindery_state_file {
	const char *name;
	int (*show)(struct seq_file *file, void *unused);
};

/* Ends with a NULL name. */
extern const struct bindery_state_file bindery_state_files[];

/* For an inode whose private data is one of them. Release it with single_release(). */
int bindery_state_file_open(struct file *file, const struct bindery_view *view);

/* @pid is a number in @namespace. */
void bindery_show_pid(struct seq_file *file, const struct bindery_view *view, pid_t pid,
		      struct pid_namespace *namespace);
int bindery_show_snapshot(struct seq_file *file, void *unused);

void bindery_state_files_init(void);

#endif /* BINDERY_STATE_FILES_H */
