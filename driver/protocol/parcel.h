/* SPDX-License-Identifier: GPL-2.0 */
/* A transaction while its sender fills it. */
#ifndef BINDERY_PARCEL_H
#define BINDERY_PARCEL_H

#include "core/passed_files.h"
#include "core/thread.h"

struct bindery_parcel {
	struct bindery_thread *sender;
	struct bindery_transaction *txn;
	const struct bindery_payer *payer;
	bool accepts_fds;
	u32 max_objects;
	struct bindery_scatter *scatter;	/* while objects are being translated */
};

/* Takes the sender's @fd. The receiver's number for it will go at @offset. */
static inline enum bindery_reason bindery_parcel_add_fd(struct bindery_parcel *parcel, u32 fd,
							u32 offset, bool in_array)
{
	if (!parcel->accepts_fds)
		return BINDERY_REASON_FDS_NOT_ACCEPTED;
	return bindery_files_add(parcel->txn, parcel->sender->proc, parcel->payer, fd, offset,
				 in_array);
}

#endif /* BINDERY_PARCEL_H */
