// SPDX-License-Identifier: GPL-2.0
#include "base/alloc.h"
#include "base/compat.h"
#include "core/events.h"
#include "base/usercopy.h"
#include "core/handle.h"
#include "core/passed_files.h"
#include "core/thread.h"
#include "core/transaction.h"
#include "protocol/scatter.h"
#include "protocol/translate.h"

union object {
	struct binder_object_header header;
	struct flat_binder_object flat;
	struct binder_fd_object fd;
	struct binder_fd_array_object array;
	struct binder_buffer_object buffer;
};

#define MIN_OBJECT_SIZE sizeof(struct flat_binder_object)

static u32 object_size(u32 type)
{
	switch (type) {
	case BINDER_TYPE_BINDER:
	case BINDER_TYPE_WEAK_BINDER:
	case BINDER_TYPE_HANDLE:
	case BINDER_TYPE_WEAK_HANDLE:
		return sizeof(struct flat_binder_object);
	case BINDER_TYPE_FD:
		return sizeof(struct binder_fd_object);
	case BINDER_TYPE_FDA:
		return sizeof(struct binder_fd_array_object);
	case BINDER_TYPE_PTR:
		return sizeof(struct binder_buffer_object);
	default:
		return 0;
	}
}

/* @room is how much of the data lies from @source on. */
static enum bindery_reason read_object(union object *object, const void __user *source, u32 room)
{
	u32 size;

	if (room < MIN_OBJECT_SIZE)
		return BINDERY_REASON_BAD_OFFSET;
	if (!bindery_get_words(object, source, MIN_OBJECT_SIZE))
		return BINDERY_REASON_UNREADABLE_OBJECT;
	size = object_size(object->header.type);
	if (!size)
		return BINDERY_REASON_BAD_OBJECT_TYPE;
	if (size > room)
		return BINDERY_REASON_BAD_OFFSET;
	if (size > MIN_OBJECT_SIZE &&
	    !bindery_get_bytes((u8 *)object + MIN_OBJECT_SIZE, source + MIN_OBJECT_SIZE,
			       size - MIN_OBJECT_SIZE))
		return BINDERY_REASON_UNREADABLE_OBJECT;
	return BINDERY_REASON_NONE;
}

/* Gives the receiver its own claim on @referent, and rewrites @object to name it. */
static enum bindery_reason give(struct bindery_parcel *parcel,
				const struct bindery_referent *referent,
				enum bindery_strength strength, struct flat_binder_object *object)
{
	struct bindery_node *node = referent->node;
	struct bindery_buffer *buffer = &parcel->txn->buffer;
	struct bindery_process *to = parcel->txn->to;
	struct bindery_hold hold = { .strength = strength };
	enum bindery_reason reason;

	if (security_binder_transfer_binder(parcel->sender->proc->cred, to->cred))
		return BINDERY_REASON_DENIED;
	if (!buffer->holds)
		buffer->holds = parcel->max_objects <= ARRAY_SIZE(buffer->first_holds) ?
			buffer->first_holds :
			bindery_alloc_bytes(parcel->max_objects * sizeof(hold), parcel->payer);
	if (!buffer->holds)
		return BINDERY_REASON_NO_MEMORY;

	if (node && node->owner == to) {
		bindery_node_get(node, strength);
		hold.node = node;
		object->hdr.type = strength ? BINDER_TYPE_BINDER : BINDER_TYPE_WEAK_BINDER;
		object->binder = node->ptr;
		object->cookie = node->cookie;
	} else {
		reason = bindery_handle_grant(to, parcel->sender->proc, *referent, strength,
					      parcel->payer, &hold.handle);
		if (reason)
			return reason;
		object->hdr.type = strength ? BINDER_TYPE_HANDLE : BINDER_TYPE_WEAK_HANDLE;
		object->binder = 0;
		object->handle = hold.handle;
		object->cookie = 0;
	}
	buffer->holds[buffer->hold_count++] = hold;
	return BINDERY_REASON_NONE;
}

static enum bindery_reason translate_reference(struct bindery_parcel *parcel,
					       struct flat_binder_object *object)
{
	u32 type = object->hdr.type, handle = object->handle;
	enum bindery_strength strength = type == BINDER_TYPE_BINDER || type == BINDER_TYPE_HANDLE ?
					 BINDERY_STRONG : BINDERY_WEAK;
	enum bindery_reason reason = BINDERY_REASON_NONE;
	struct bindery_referent referent;

	if (type == BINDER_TYPE_BINDER || type == BINDER_TYPE_WEAK_BINDER)
		reason = bindery_node_publish(parcel->sender, object, strength, &referent.node);
	else if (bindery_handle_resolve(parcel->sender->proc, object->handle, strength, &referent))
		reason = BINDERY_REASON_BAD_OBJECT_HANDLE;
	if (reason)
		return reason;

	reason = give(parcel, &referent, strength, object);
	if (!reason)
		bindery_event_detail(object, parcel->txn, &referent, type, handle, object->handle);
	if (referent.node)
		bindery_node_put(referent.node, strength);
	return reason;
}

static enum bindery_reason translate(struct bindery_parcel *parcel, union object *object,
				     u32 index, u32 offset)
{
	u32 fd;

	switch (object->header.type) {
	case BINDER_TYPE_FD:
		fd = object->fd.fd;
		object->fd.pad_binder = 0;
		return bindery_parcel_add_fd(parcel, fd, offset + offsetof(union object, fd.fd),
					     false);
	case BINDER_TYPE_FDA:
		return bindery_scatter_fd_array(parcel, &object->array);
	case BINDER_TYPE_PTR:
		return bindery_scatter_buffer(parcel, &object->buffer, index);
	default:
		return translate_reference(parcel, &object->flat);
	}
}

/* Copies the data up to the end of the last object, and sets @copied to that point. */
static enum bindery_reason copy_objects(struct bindery_parcel *parcel,
					const struct binder_transaction_data *request, u32 *copied)
{
	const binder_size_t __user *offsets = u64_to_user_ptr(request->data.ptr.offsets);
	const void __user *data = u64_to_user_ptr(request->data.ptr.buffer);
	u32 size = request->data_size, count = request->offsets_size / sizeof(*offsets);
	struct bindery_transaction *txn = parcel->txn;

	/* Objects cannot overlap, so the data bounds their number too. */
	parcel->max_objects = min_t(u32, count, size / MIN_OBJECT_SIZE);

	for (u32 i = 0; i < count; i++) {
		enum bindery_reason reason;
		union object object;
		binder_size_t offset;

		if (!bindery_get_words(&offset, &offsets[i], sizeof(offset)))
			return BINDERY_REASON_BAD_ADDRESS;
		if (offset < *copied || offset > size)
			return BINDERY_REASON_OFFSET_ORDER;
		if (offset > *copied &&
		    !bindery_transaction_copy(txn, *copied, data + *copied, offset - *copied))
			return BINDERY_REASON_BAD_ADDRESS;
		if (!IS_ALIGNED(offset, sizeof(u32)))
			return BINDERY_REASON_BAD_OFFSET;

		reason = read_object(&object, data + offset, size - offset) ?:
			 translate(parcel, &object, i, offset);
		if (reason)
			return reason;

		*copied = offset + object_size(object.header.type);
		bindery_transaction_write(txn, offset, &object, *copied - offset);
		bindery_transaction_write(txn, ALIGN(size, 8) + i * sizeof(offset), &offset,
					  sizeof(offset));
		cond_resched();
	}
	return BINDERY_REASON_NONE;
}

static noinline enum bindery_reason
fill_with_objects(struct bindery_parcel *parcel, const struct binder_transaction_data_sg *request)
{
	const struct binder_transaction_data *header = &request->transaction_data;
	const void __user *data = u64_to_user_ptr(header->data.ptr.buffer);
	struct bindery_scatter scatter;
	enum bindery_reason reason;
	u32 copied = 0;

	bindery_scatter_init(&scatter, ALIGN(header->data_size, 8) + header->offsets_size,
			     request->buffers_size);
	parcel->scatter = &scatter;
	reason = copy_objects(parcel, header, &copied) ?: bindery_scatter_finish(parcel);
	parcel->scatter = NULL;
	bindery_scatter_destroy(&scatter);
	if (reason)
		return reason;

	if (!bindery_transaction_copy(parcel->txn, copied, data + copied,
				      header->data_size - copied))
		return BINDERY_REASON_BAD_ADDRESS;
	return parcel->txn->buffer.has_files ? bindery_files_commit(parcel->txn) : reason;
}

/* The buffer is reserved, so every size fits 32 bits. On failure, drop the buffer. */
enum bindery_reason bindery_parcel_fill(struct bindery_parcel *parcel,
					const struct binder_transaction_data_sg *request)
{
	const struct binder_transaction_data *header = &request->transaction_data;

	if (!IS_ALIGNED(header->offsets_size | request->buffers_size, 8))
		return BINDERY_REASON_BAD_SIZE;
	if (header->offsets_size)
		return fill_with_objects(parcel, request);
	if (!bindery_transaction_copy(parcel->txn, 0, u64_to_user_ptr(header->data.ptr.buffer),
				      header->data_size))
		return BINDERY_REASON_BAD_ADDRESS;
	return BINDERY_REASON_NONE;
}
