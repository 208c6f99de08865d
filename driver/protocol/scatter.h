/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Buffer objects, and the fd arrays inside them.
 *
 * The ABI makes buffer objects a forest in depth-first order, with the fix-ups
 * in each parent at rising offsets. So each is copied front to back, up to its
 * next fix-up at a time, and the bytes that a fix-up replaces are never copied.
 */
#ifndef BINDERY_SCATTER_H
#define BINDERY_SCATTER_H

#include <uapi/binder.h>
#include <uapi/bindery.h>

struct bindery_parcel;

struct bindery_scatter {
	struct bindery_segment *segments;	/* one for each buffer object so far */
	u32 count;
	struct bindery_segment *latest;		/* only it and its ancestors take fix-ups */
	u32 next;				/* the unused part of the buffer */
	u32 end;
};

void bindery_scatter_init(struct bindery_scatter *scatter, u32 offset, u32 size);
enum bindery_reason bindery_scatter_buffer(struct bindery_parcel *parcel,
					   struct binder_buffer_object *object, u32 index);
enum bindery_reason bindery_scatter_fd_array(struct bindery_parcel *parcel,
					     const struct binder_fd_array_object *array);
enum bindery_reason bindery_scatter_finish(struct bindery_parcel *parcel);
void bindery_scatter_destroy(struct bindery_scatter *scatter);

#endif /* BINDERY_SCATTER_H */
