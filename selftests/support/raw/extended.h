/* SPDX-License-Identifier: GPL-2.0 */
/* The steps of Bindery's extensions. */
#ifndef SUPPORT_EXTENDED_H
#define SUPPORT_EXTENDED_H

#include "calls.h"

#define AN_HOUR_NS 3600000000000ULL

void enable_extended_calls(const struct endpoint *endpoint);
void enable_quiet_replies(const struct endpoint *endpoint);

/* The call's code is its cookie too. Only the second expects BR_TRANSACTION_COMPLETE. */
void send_detached(const struct endpoint *endpoint, uint32_t handle, uint32_t cookie,
		   const struct parcel *parcel);
void post_detached(struct endpoint *endpoint, uint32_t handle, uint32_t cookie,
		   const struct parcel *parcel);

struct binder_transaction_data expect_detached_reply(struct endpoint *endpoint, uint64_t cookie);
void expect_detached_failure(struct endpoint *endpoint, uint64_t cookie, enum bindery_reason reason,
			     uint32_t flags);

/* Reads a call, frees it, and puts it aside under its code, which it returns. */
uint32_t defer_call(struct endpoint *endpoint);

#endif /* SUPPORT_EXTENDED_H */
