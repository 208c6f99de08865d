/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A batch of BR_ codes. It is filled under the process's lock and goes to
 * userspace afterwards, in one copy.
 */
#ifndef BINDERY_READ_BATCH_H
#define BINDERY_READ_BATCH_H

#include <linux/string.h>

#include "core/events.h"
#include "core/thread.h"

static __always_inline void bindery_batch_code(struct bindery_batch *batch, u32 code)
{
	bindery_event_return(code);
	memcpy(batch->bytes + batch->size, &code, sizeof(code));
	batch->size += sizeof(code);
}

/* The code says how large its argument is. */
static __always_inline void bindery_batch_add(struct bindery_batch *batch, u32 code,
					      const void *argument)
{
	bindery_batch_code(batch, code);
	memcpy(batch->bytes + batch->size, argument, _IOC_SIZE(code));
	batch->size += _IOC_SIZE(code);
}

#endif /* BINDERY_READ_BATCH_H */
