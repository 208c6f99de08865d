/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Filling a buffer from the sender's memory. Each offset and object is read
 * once, and only its translation is written: the receiver can watch its buffer
 * being filled, and must never see one of the sender's pointers there.
 */
#ifndef BINDERY_OBJECTS_H
#define BINDERY_OBJECTS_H

#include <uapi/binder.h>
#include <uapi/bindery.h>

struct bindery_thread;
struct bindery_transaction;
struct mem_cgroup;

/* A transaction while its sender fills it. */
struct bindery_parcel {
	struct bindery_thread *sender;
	struct bindery_transaction *txn;
	struct mem_cgroup *payer;
	bool accepts_fds;
	u32 max_objects;
	struct bindery_scatter *scatter;	/* while objects are being translated */
};

enum bindery_reason bindery_parcel_fill(struct bindery_parcel *parcel,
					const struct binder_transaction_data_sg *request);

#endif /* BINDERY_OBJECTS_H */
