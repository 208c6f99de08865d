/* SPDX-License-Identifier: GPL-2.0 */
/* Freezing a process, which the broker asks for. A target needs a pid of its own. */
#ifndef SUPPORT_FREEZE_H
#define SUPPORT_FREEZE_H

#include "parcel.h"

/* For binder_frozen_status_info.sync_recv. */
#define REFUSED_A_CALL 1
#define IN_A_CALL 2

void freeze(const struct endpoint *target);
void thaw(const struct endpoint *target);
void expect_frozen_info(const struct endpoint *target, uint32_t sync, uint32_t async);

/* Sends a oneway call, and expects BR_TRANSACTION_PENDING_FROZEN. */
void post_pending(struct endpoint *client, uint32_t handle, uint32_t code, uint32_t flags,
		  const struct parcel *parcel);

#endif /* SUPPORT_FREEZE_H */
