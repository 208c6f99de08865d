// SPDX-License-Identifier: GPL-2.0
#include "freeze.h"

#include "broker.h"
#include "calls.h"
#include "returns.h"
#include "selftests/support/os/check.h"

void freeze(const struct endpoint *target)
{
	CHECK_EQ(0, try_freeze(broker(), target->pid, true, 0));
}

void thaw(const struct endpoint *target)
{
	CHECK_EQ(0, try_freeze(broker(), target->pid, false, 0));
}

void expect_frozen_info(const struct endpoint *target, uint32_t sync, uint32_t async)
{
	struct binder_frozen_status_info info = { target->pid, 7, 7 };

	CHECK_EQ(0, endpoint_ioctl(broker(), BINDER_GET_FROZEN_INFO, &info));
	CHECK_EQ(sync, info.sync_recv);
	CHECK_EQ(async, info.async_recv);
}

void post_pending(struct endpoint *client, uint32_t handle, uint32_t code, uint32_t flags,
		  const struct parcel *parcel)
{
	send_transaction(client, handle, code, TF_ONE_WAY | flags, parcel);
	expect_return(client, BR_TRANSACTION_PENDING_FROZEN);
}
