// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "base/alloc.h"
#include "base/usercopy.h"
#include "core/transaction.h"
#include "protocol/parcel.h"
#include "protocol/scatter.h"

struct bindery_segment {
	const void __user *source;
	struct bindery_segment *parent;
	u64 next_fixup;		/* the lowest offset that one may have */
	u32 index;		/* among the transaction's objects */
	u32 offset;		/* in the buffer */
	u32 length;
	u32 copied;
};

void bindery_scatter_init(struct bindery_scatter *scatter, u32 offset, u32 size)
{
	*scatter = (struct bindery_scatter) { .next = offset, .end = offset + size };
}

static bool copy_up_to(struct bindery_parcel *parcel, struct bindery_segment *segment, u32 end)
{
	u32 start = segment->copied;

	segment->copied = end;
	return bindery_transaction_copy(parcel->txn, segment->offset + start,
					segment->source + start, end - start);
}

/* Sets aside @size bytes at @offset in object @parent, which becomes the latest segment. */
static enum bindery_reason make_fixup(struct bindery_parcel *parcel, u64 parent, u64 offset,
				      u64 size)
{
	struct bindery_segment *segment = parcel->scatter->latest;

	while (segment && segment->index != parent)
		segment = segment->parent;
	if (!segment || offset < segment->next_fixup)
		return BINDERY_REASON_BAD_PARENT;
	parcel->scatter->latest = segment;
	segment->next_fixup = offset + size;

	/* By the ABI, an empty fd array may lie anywhere. */
	if (!size)
		return BINDERY_REASON_NONE;
	if (size > segment->length || offset > segment->length - size ||
	    !IS_ALIGNED(offset, sizeof(u32)))
		return BINDERY_REASON_BAD_PARENT;
	if (!copy_up_to(parcel, segment, offset))
		return BINDERY_REASON_UNREADABLE_OBJECT;
	segment->copied += size;
	return BINDERY_REASON_NONE;
}

enum bindery_reason bindery_scatter_buffer(struct bindery_parcel *parcel,
					   struct binder_buffer_object *object, u32 index)
{
	struct bindery_scatter *scatter = parcel->scatter;
	struct bindery_segment *segment;

	if (object->length > scatter->end - scatter->next)
		return BINDERY_REASON_BUFFERS_OVERFLOW;
	if (!scatter->segments)
		scatter->segments = bindery_alloc_bytes(parcel->max_objects * sizeof(*segment),
						     parcel->payer);
	if (!scatter->segments)
		return BINDERY_REASON_NO_MEMORY;

	segment = &scatter->segments[scatter->count++];
	*segment = (struct bindery_segment) {
		.source = u64_to_user_ptr(object->buffer),
		.index = index,
		.offset = scatter->next,
		.length = object->length,
	};
	scatter->next += ALIGN(segment->length, 8);
	object->buffer = bindery_transaction_address(parcel->txn, segment->offset);

	if (object->flags & BINDER_BUFFER_FLAG_HAS_PARENT) {
		enum bindery_reason reason = make_fixup(parcel, object->parent,
							object->parent_offset,
							sizeof(object->buffer));

		if (reason)
			return reason;
		segment->parent = scatter->latest;
		bindery_transaction_write(parcel->txn,
					  segment->parent->offset + object->parent_offset,
					  &object->buffer, sizeof(object->buffer));
	}
	scatter->latest = segment;
	return BINDERY_REASON_NONE;
}

enum bindery_reason bindery_scatter_fd_array(struct bindery_parcel *parcel,
					     const struct binder_fd_array_object *array)
{
	const struct bindery_segment *parent;
	enum bindery_reason reason;
	const u32 __user *fds;

	if (array->num_fds > U32_MAX)
		return BINDERY_REASON_BAD_PARENT;
	reason = make_fixup(parcel, array->parent, array->parent_offset,
			    array->num_fds * sizeof(*fds));
	if (reason || !array->num_fds)
		return reason;

	parent = parcel->scatter->latest;
	fds = parent->source + array->parent_offset;
	if (!IS_ALIGNED((unsigned long)fds, sizeof(*fds)))
		return BINDERY_REASON_BAD_PARENT;

	for (u32 i = 0; i < array->num_fds && !reason; i++) {
		u32 fd, offset = parent->offset + array->parent_offset + i * sizeof(fd);

		if (bindery_get_user(fd, &fds[i]))
			return BINDERY_REASON_UNREADABLE_OBJECT;
		reason = bindery_parcel_add_fd(parcel, fd, offset, true);
		cond_resched();
	}
	return reason;
}

/* Copies what follows the last fix-up of each buffer object. */
enum bindery_reason bindery_scatter_finish(struct bindery_parcel *parcel)
{
	for (u32 i = 0; i < parcel->scatter->count; i++) {
		struct bindery_segment *segment = &parcel->scatter->segments[i];

		if (!copy_up_to(parcel, segment, segment->length))
			return BINDERY_REASON_UNREADABLE_OBJECT;
	}
	return BINDERY_REASON_NONE;
}

void bindery_scatter_destroy(struct bindery_scatter *scatter)
{
	if (scatter->segments)
		bindery_free_bytes(scatter->segments);
}
