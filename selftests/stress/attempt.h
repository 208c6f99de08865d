/* SPDX-License-Identifier: GPL-2.0 */
/* What a caller knows of a call, by which it judges how the call ends. */
#ifndef STRESS_ATTEMPT_H
#define STRESS_ATTEMPT_H

#include <stdatomic.h>
#include <uapi/bindery.h>

#include "message.h"

struct attempt {
	struct header header;
	uint32_t freeze_epoch; /* the callee's, beforehand */
	uint64_t deadline_ns;  /* it cannot time out sooner */
	atomic_bool is_cancelled;
};

/* If it is timed, gives the thread's next call a time-out. */
struct attempt begin_attempt(const struct endpoint *endpoint, const struct header *header,
			     bool is_timed);
bool was_callee_frozen(const struct attempt *attempt);
/* Frees it too. */
void check_reply(const struct endpoint *endpoint, const struct binder_transaction_data *received,
		 const struct attempt *attempt);
void check_failure(const struct bindery_failure *failure, const struct attempt *attempt);
/* For a failure that the thread has just read, and has the record of. */
void check_refusal(const struct endpoint *endpoint, uint32_t code, const struct attempt *attempt);

#endif /* STRESS_ATTEMPT_H */
