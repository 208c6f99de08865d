/* SPDX-License-Identifier: MIT */
/* Why the driver failed a transaction, as a status, a cause and a sentence. */
#ifndef BND_KERNEL_FAILURE_H
#define BND_KERNEL_FAILURE_H

#include <uapi/bindery.h>

#include "kernel/device.h"

/* @code is the BR_ return that ended @sent. */
bnd_status bnd_explain_failure(const bnd_context *context, uint32_t code,
			       const struct binder_transaction_data *sent, bool was_completed);
/* Likewise, for a failure that came with its record. */
bnd_status bnd_explain_record(const bnd_context *context, uint32_t code,
			      const struct bindery_failure *failure);

#endif /* BND_KERNEL_FAILURE_H */
