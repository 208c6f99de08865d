/* SPDX-License-Identifier: GPL-2.0 */
/* The write half of BINDER_WRITE_READ: running a stream of BC_ commands. */
#ifndef BINDERY_COMMAND_H
#define BINDERY_COMMAND_H

#include <uapi/binder.h>

struct bindery_thread;

union bindery_argument {
	u32 handle;
	binder_uintptr_t address;
	binder_uintptr_t cookie;
	struct binder_ptr_cookie object;
	struct binder_handle_cookie watch;
	struct binder_transaction_data_sg transaction;
};

int bindery_write(struct bindery_thread *thread);

#endif /* BINDERY_COMMAND_H */
