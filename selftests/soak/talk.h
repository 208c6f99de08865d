/* SPDX-License-Identifier: GPL-2.0 */
/* What services and clients have in common: the requests, and the reading of returns. */
#ifndef SOAK_TALK_H
#define SOAK_TALK_H

#include "selftests/support/raw/parcel.h"
#include "town.h"

#define BATCH 32
/* The objects from here up are the sessions that services hand out. */
#define FIRST_SESSION (1ULL << 40)

/* A transaction's code. */
enum request {
	PUBLISH,   /* to the manager: the object is service number @amount */
	LOOK_UP,   /* to the manager: reply with every service */
	ECHO,	   /* check the payload, and reply with one of @amount bytes */
	NOTE,	   /* oneway: check the payload, and close the descriptor after it */
	OPEN,	   /* reply with @amount new sessions */
	REPLACE,   /* keep these objects in place of the client's last */
	REMEMBER,  /* keep the object long after its owner has died */
	LISTEN,	   /* keep these objects until their owner dies */
	CALL_BACK, /* call the object with one of your own, @amount deep */
};

struct header {
	uint32_t client;
	uint32_t amount;
};

/* Names this process in failures, and opens the device with a buffer of Android's size. */
struct endpoint *move_in(const char *name, bool is_blocking);
/* A body for a thread, which is given the process's endpoint. */
void *serve_for_ever(void *endpoint);
/* Acts on one return that no call of this thread is waiting for. */
void serve_next(struct endpoint *endpoint);

void start_request(struct parcel *parcel, enum client client, uint32_t amount);
void add_new_objects(struct parcel *parcel, unsigned int count);
void add_payload(struct parcel *parcel, size_t size);
void check_payload(const struct binder_transaction_data *received);

/* False if the driver refuses it. */
bool try_call(struct endpoint *endpoint, uint32_t handle, enum request request,
	      const struct parcel *parcel, struct binder_transaction_data *reply);
/* A refusal of any of these ends the run. */
struct binder_transaction_data call(struct endpoint *endpoint, uint32_t handle,
				    enum request request, const struct parcel *parcel);
void call_and_free(struct endpoint *endpoint, uint32_t handle, enum request request,
		   const struct parcel *parcel);
void post_note(struct endpoint *endpoint, uint32_t handle, const struct parcel *parcel);
void post_call(struct endpoint *endpoint, uint32_t handle, enum client client,
	       const struct parcel *parcel);

/* service.c: does what a request asks, frees it, and fills in the reply. */
void fulfil(struct endpoint *endpoint, const struct binder_transaction_data *received,
	    struct parcel *reply);

#endif /* SOAK_TALK_H */
