/* SPDX-License-Identifier: GPL-2.0 */
/* What is known of a transaction, whether or not it gets as far as a buffer. */
#ifndef BINDERY_ENVELOPE_H
#define BINDERY_ENVELOPE_H

#include <linux/types.h>

enum bindery_transaction_kind {
	BINDERY_CALL,
	BINDERY_ONEWAY,
	BINDERY_REPLY,
};

/* Pids are those of the initial namespace, and zero while unknown. */
struct bindery_envelope {
	u32 id;
	u32 call_id;		/* of the call that a reply answers */
	enum bindery_transaction_kind kind;
	u32 code;
	u32 flags;
	u32 handle;
	u32 node_id;
	pid_t from_pid;
	pid_t from_tid;
	pid_t to_pid;
	pid_t to_tid;
	bool is_detached;
	u64 data_size;
	u64 offsets_size;
	u64 data;		/* the sender's address, where a tracer finds the token */
};

static inline const char *bindery_kind_name(enum bindery_transaction_kind kind)
{
	return kind == BINDERY_CALL ? "call" : kind == BINDERY_ONEWAY ? "oneway" : "reply";
}

#endif /* BINDERY_ENVELOPE_H */
