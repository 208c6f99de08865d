/* SPDX-License-Identifier: GPL-2.0 */
/* What actors send each other, and the checks on what arrives. */
#ifndef STRESS_MESSAGE_H
#define STRESS_MESSAGE_H

#include "selftests/support/raw/parcel.h"

#define MAX_HOPS 4

struct header {
	uint32_t from, to;
	uint32_t serial;	 /* a reply repeats its call's; oneway calls count up from zero */
	uint32_t wants_no_reply; /* the thread that gets this exits instead */
	/* Its callbacks may go to the pool, and pools could wait in a circle but for time-outs. */
	uint32_t may_be_abandoned;
	uint32_t hops; /* the receiver calls the first of the route, and passes the rest on */
	uint32_t route_owners[MAX_HOPS];

	/* Chosen by message_pack(). */
	uint32_t noise_offset, inline_size, buffer_size;
	enum { NO_FD, PLAIN_FD, FD_IN_ARRAY } fd_kind;
};

struct message {
	struct header header;
	struct flat_binder_object route[MAX_HOPS];
};

/* Makes the file that this process sends, which holds its id. */
void messages_init(uint32_t id);
void message_pack(struct parcel *parcel, const struct message *message);
/* Checks the payload and the file. The route is good until the buffer is freed. */
struct message message_unpack(const struct binder_transaction_data *received);

#endif /* STRESS_MESSAGE_H */
