// SPDX-License-Identifier: GPL-2.0
#include <linux/fdtable.h>
#include <linux/file.h>

#include "base/alloc.h"
#include "base/compat.h"
#include "core/events.h"
#include "core/limits.h"
#include "core/passed_files.h"
#include "core/thread.h"
#include "core/transaction.h"

/* Chosen so that a peer that does not read uses up nothing that its service needs for others. */
static atomic_t *in_flight(const struct bindery_files *files)
{
	struct bindery_account *account = files->buffer->account;

	return account ? &account->files : &files->client->files_in_calls;
}

/* Return: the buffer's record, with room for one more file, or NULL. */
static struct bindery_files *make_room(struct bindery_transaction *txn,
				       struct bindery_process *sender,
				       const struct bindery_payer *payer)
{
	struct bindery_process *client = txn->envelope.kind == BINDERY_REPLY ? txn->to : sender;
	struct bindery_buffer *buffer = &txn->buffer;
	struct bindery_files *old = buffer->files, *files;
	u32 capacity;

	if (old && old->count < old->capacity)
		return old;
	capacity = old ? 4 * old->capacity : 2;
	files = bindery_alloc_bytes(struct_size(files, items, capacity), payer);
	if (!files)
		return NULL;

	INIT_LIST_HEAD(&files->entry);
	files->buffer = buffer;
	files->client = old ? old->client : buffer->account ? NULL : bindery_process_get(client);
	files->installed = false;
	files->count = old ? old->count : 0;
	files->capacity = capacity;
	if (old) {
		memcpy(files->items, old->items, flex_array_size(old, items, old->count));
		bindery_free_bytes(old);
	}
	buffer->files = files;
	buffer->has_files = true;
	return files;
}

enum bindery_reason bindery_files_add(struct bindery_transaction *txn,
				      struct bindery_process *sender,
				      const struct bindery_payer *payer, u32 fd, u32 offset,
				      bool in_array)
{
	struct bindery_files *files = make_room(txn, sender, payer);
	struct file *file;

	if (!files)
		return BINDERY_REASON_NO_MEMORY;
	file = fget(fd);
	if (!file)
		return BINDERY_REASON_BAD_FD;

	/* From here the record owns the file, whatever happens. */
	files->items[files->count++] = (struct bindery_file) { file, offset, -1, in_array };
	if (atomic_read(in_flight(files)) + files->count > READ_ONCE(bindery_limits.files))
		return BINDERY_REASON_FILE_LIMIT;
	if (security_binder_transfer_file(sender->cred, txn->to->cred, file))
		return BINDERY_REASON_DENIED;
	bindery_event_detail(file, txn, fd, offset);
	return BINDERY_REASON_NONE;
}

/* After this, the record may be dropped at any time until somebody claims it. */
enum bindery_reason bindery_files_commit(struct bindery_transaction *txn)
{
	struct bindery_files *files = txn->buffer.files;
	struct bindery_process *to = txn->to;
	enum bindery_reason reason = BINDERY_REASON_FILE_LIMIT;

	/* Again, because other threads' files were not counted while they were being gathered. */
	if (atomic_add_return(files->count, in_flight(files)) <= READ_ONCE(bindery_limits.files)) {
		spin_lock(&to->lock);
		reason = to->mapping.is_live ? BINDERY_REASON_NONE : BINDERY_REASON_PEER_NOT_MAPPED;
		if (!reason)
			list_add_tail(&files->entry, &to->incoming_files);
		spin_unlock(&to->lock);
	}
	if (reason)
		atomic_sub(files->count, in_flight(files));
	return reason;
}

/* The caller holds the receiver's lock. */
void bindery_files_claim(struct bindery_files *files)
{
	if (!list_empty(&files->entry)) {
		list_del_init(&files->entry);
		atomic_sub(files->count, in_flight(files));
	}
}

void bindery_files_drop_incoming(struct bindery_process *proc)
{
	struct bindery_files *files;

	spin_lock(&proc->lock);
	while ((files = list_first_entry_or_null(&proc->incoming_files, typeof(*files), entry))) {
		bindery_files_claim(files);
		files->buffer->files = NULL;
		spin_unlock(&proc->lock);
		bindery_files_free(files);
		spin_lock(&proc->lock);
	}
	spin_unlock(&proc->lock);
}

/* Chooses the receiver's numbers, all or none, and writes them into the buffer. */
enum bindery_reason bindery_files_reserve(struct bindery_transaction *txn)
{
	struct bindery_files *files = txn->buffer.files;

	if (!files)
		return BINDERY_REASON_PEER_NOT_MAPPED;
	for (u32 i = 0; i < files->count; i++) {
		struct bindery_file *item = &files->items[i];

		item->fd = get_unused_fd_flags(O_CLOEXEC);
		if (item->fd < 0) {
			bindery_files_unreserve(files);
			return BINDERY_REASON_FD_INSTALL_FAILED;
		}
		bindery_transaction_write(txn, item->offset, &item->fd, sizeof(item->fd));
	}
	return BINDERY_REASON_NONE;
}

void bindery_files_unreserve(const struct bindery_files *files)
{
	for (u32 i = 0; i < files->count && files->items[i].fd >= 0; i++)
		put_unused_fd(files->items[i].fd);
}

void bindery_files_install(struct bindery_files *files)
{
	for (u32 i = 0; i < files->count; i++)
		fd_install(files->items[i].fd, files->items[i].file);
	files->installed = true;
}

/* The descriptors of an fd array belong to the buffer, not to the receiver. */
void bindery_files_close_arrays(struct bindery_thread *thread, const struct bindery_files *files)
{
	for (u32 i = 0; i < files->count; i++) {
		if (!files->items[i].in_array)
			continue;
		/* It may be the descriptor of this very ioctl, whose file the VFS only borrowed. */
		if (!thread->file_is_pinned) {
			get_file(thread->file);
			thread->file_is_pinned = true;
		}
		close_fd(files->items[i].fd);
		/* The last reference to a file goes only on the way back to userspace. */
		WRITE_ONCE(thread->must_return, true);
		cond_resched();
	}
}

void bindery_files_free(struct bindery_files *files)
{
	for (u32 i = 0; i < files->count && !files->installed; i++)
		fput(files->items[i].file);
	if (files->client)
		bindery_process_put(files->client);
	bindery_free_bytes(files);
	cond_resched();
}
