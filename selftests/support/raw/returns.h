/* SPDX-License-Identifier: GPL-2.0 */
/* The read half of BINDER_WRITE_READ, one return at a time, with BR_NOOP left out. */
#ifndef SUPPORT_RETURNS_H
#define SUPPORT_RETURNS_H

#include <uapi/bindery.h>

#include "endpoint.h"

struct binder_return {
	uint32_t code;
	union {
		int32_t error;
		binder_uintptr_t cookie;
		struct binder_ptr_cookie node;
		struct bindery_detached_failure detached;
		struct binder_frozen_state_info frozen;
		struct binder_transaction_data transaction;
		struct binder_transaction_data_secctx labelled;
	};
};

const char *return_name(uint32_t code);

/* One read, whose returns the functions below hand out. Returns 0 or the errno. */
int read_returns(struct endpoint *endpoint);
/* False if a non-blocking endpoint has nothing to read. */
bool try_return(struct endpoint *endpoint, struct binder_return *result);
/* Waits for a return, in poll() if the endpoint is non-blocking. */
struct binder_return next_return(struct endpoint *endpoint);
/* Whether poll() finds work for this thread now. */
bool is_readable(const struct endpoint *endpoint);
/* Returns a new epoll descriptor. */
int watch_with_epoll(const struct endpoint *endpoint, uint32_t events);

struct binder_return expect_return(struct endpoint *endpoint, uint32_t code);
void expect_cookie(struct endpoint *endpoint, uint32_t code, binder_uintptr_t cookie);
void expect_node(struct endpoint *endpoint, uint32_t code, binder_uintptr_t ptr);
void expect_nothing(struct endpoint *endpoint);

/* Expects BR_INCREFS and BR_ACQUIRE for a new object, and acknowledges both. */
void expect_held(struct endpoint *endpoint, binder_uintptr_t ptr);
/* Expects BR_RELEASE and BR_DECREFS. */
void expect_released(struct endpoint *endpoint, binder_uintptr_t ptr);

#endif /* SUPPORT_RETURNS_H */
