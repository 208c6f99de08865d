/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The open files that a transaction carries. The sender takes them from its
 * table, and the receiver, in its own context, puts them in its own.
 *
 * A file on its way can keep its receiver open: send two binder files to each
 * other's process, say. So files wait only while the receiver's buffer is
 * mapped, which ends with the receiver's address space at the latest.
 */
#ifndef BINDERY_PASSED_FILES_H
#define BINDERY_PASSED_FILES_H

#include <linux/list.h>
#include <uapi/bindery.h>

struct bindery_buffer;
struct bindery_process;
struct bindery_thread;
struct bindery_transaction;
struct bindery_payer;

struct bindery_files {
	struct list_head entry;		/* in the receiver's incoming_files, until claimed */
	struct bindery_buffer *buffer;
	struct bindery_process *client;	/* whom they count against, if no account */
	bool installed;
	u32 count;
	u32 capacity;
	struct bindery_file {
		struct file *file;
		u32 offset;		/* of its number in the buffer */
		int fd;
		bool in_array;
	} items[];
};

enum bindery_reason bindery_files_add(struct bindery_transaction *txn,
				      struct bindery_process *sender,
				      const struct bindery_payer *payer, u32 fd, u32 offset,
				      bool in_array);
enum bindery_reason bindery_files_commit(struct bindery_transaction *txn);
void bindery_files_claim(struct bindery_files *files);
void bindery_files_drop_incoming(struct bindery_process *proc);

enum bindery_reason bindery_files_reserve(struct bindery_transaction *txn);
void bindery_files_unreserve(const struct bindery_files *files);
void bindery_files_install(struct bindery_files *files);
void bindery_files_close_arrays(struct bindery_thread *thread, const struct bindery_files *files);
void bindery_files_free(struct bindery_files *files);

#endif /* BINDERY_PASSED_FILES_H */
