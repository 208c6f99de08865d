/* SPDX-License-Identifier: GPL-2.0 */
/* The steps of a call. Every parcel may be NULL. */
#ifndef SUPPORT_CALLS_H
#define SUPPORT_CALLS_H

#include <uapi/bindery.h>

#include "parcel.h"

/* These only write; they use the scatter-gather commands if the parcel has buffer objects. */
void send_transaction(const struct endpoint *endpoint, uint32_t handle, uint32_t code,
		      uint32_t flags, const struct parcel *parcel);
void send_call(const struct endpoint *endpoint, uint32_t handle, const struct parcel *parcel);
void send_reply(const struct endpoint *endpoint, const struct parcel *parcel);
/* A transaction of that many zero bytes, up to 8 MiB. */
void send_zeroes(const struct endpoint *endpoint, uint32_t handle, uint32_t flags, size_t size);

/* These also expect BR_TRANSACTION_COMPLETE. */
void post_oneway(struct endpoint *endpoint, uint32_t handle, uint32_t code,
		 const struct parcel *parcel);
void post_zeroes(struct endpoint *endpoint, uint32_t handle, size_t size);
void post_reply(struct endpoint *endpoint, const struct parcel *parcel);
/* A oneway call with one new object, whose counts the sender acknowledges. */
void post_new_object(struct endpoint *endpoint, uint32_t handle, binder_uintptr_t ptr,
		     uint32_t flags);

struct binder_transaction_data expect_call(struct endpoint *endpoint);
/* Expects the call's BR_TRANSACTION_COMPLETE, then BR_REPLY. */
struct binder_transaction_data expect_reply(struct endpoint *endpoint);
/* Expects the call's BR_TRANSACTION_COMPLETE, then the error. */
void expect_no_reply(struct endpoint *endpoint, uint32_t code);
void free_buffer(const struct endpoint *endpoint, const struct binder_transaction_data *received);
/* Takes a strong and a weak count on a handle in a buffer, so that it outlives the buffer. */
uint32_t keep_handle(const struct endpoint *endpoint,
		     const struct binder_transaction_data *received, size_t index);
void drop_handle(const struct endpoint *endpoint, uint32_t handle);

/* Reads a call, frees it, and returns its code. A two-way call gets an empty reply. */
uint32_t serve_call(struct endpoint *endpoint);
/* Expects a reply and frees it. */
void finish_call(struct endpoint *endpoint);
/* A whole empty call. */
void round_trip(struct endpoint *client, uint32_t handle, struct endpoint *server);
/* Proves that the server's buffer is wholly free, by making a call that fills it. */
void expect_buffer_empty(struct endpoint *client, uint32_t handle, struct endpoint *server);

/* Sends a call that must fail, without a trace at either end. */
void expect_rejected(struct endpoint *client, struct endpoint *server,
		     const struct binder_transaction_data_sg *call, int error,
		     enum bindery_reason reason);

/* Checks and clears the thread's extended error. Only Bindery gives the reason. */
void expect_error_record(const struct endpoint *endpoint, uint32_t code, int error,
			 enum bindery_reason reason);
/* Expects the return, and then its record. */
void expect_failure(struct endpoint *endpoint, uint32_t code, int error,
		    enum bindery_reason reason);

#endif /* SUPPORT_CALLS_H */
