/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A batch of BR_ codes. It is filled under the process's lock and goes to
 * userspace afterwards, in one copy.
 */
#ifndef BINDERY_RETURNS_H
#define BINDERY_RETURNS_H

#include <linux/string.h>

#include "stats.h"

/* The most that one piece of work adds. By the ABI, a read with less room takes none. */
#define BINDERY_RETURN_MAX (sizeof(u32) + sizeof(struct binder_transaction_data_secctx))

struct bindery_returns {
	unsigned int size;
	u8 bytes[2 * BINDERY_RETURN_MAX] __aligned(sizeof(u32));
};

static __always_inline void bindery_return_code(struct bindery_returns *returns, u32 code)
{
	bindery_count_return(code);
	memcpy(returns->bytes + returns->size, &code, sizeof(code));
	returns->size += sizeof(code);
}

/* The code says how large its argument is. */
static __always_inline void bindery_return(struct bindery_returns *returns, u32 code,
					   const void *argument)
{
	bindery_return_code(returns, code);
	memcpy(returns->bytes + returns->size, argument, _IOC_SIZE(code));
	returns->size += _IOC_SIZE(code);
}

#endif /* BINDERY_RETURNS_H */
