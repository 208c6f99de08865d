/* SPDX-License-Identifier: GPL-2.0 */
/* BC_TRANSACTION and BC_REPLY. The outcome goes to the thread's queue. */
#ifndef BINDERY_SEND_H
#define BINDERY_SEND_H

#include <uapi/binder.h>

struct bindery_thread;

void bindery_send_call(struct bindery_thread *thread,
		       const struct binder_transaction_data_sg *request);
void bindery_send_reply(struct bindery_thread *thread,
			const struct binder_transaction_data_sg *request, bool is_quiet);

#endif /* BINDERY_SEND_H */
