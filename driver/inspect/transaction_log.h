/* SPDX-License-Identifier: GPL-2.0 */
/* The latest transactions, and the latest failures. Each CPU keeps its own, so calls share none. */
#ifndef BINDERY_TRANSACTION_LOG_H
#define BINDERY_TRANSACTION_LOG_H

#include <uapi/bindery.h>

struct bindery_context;
struct bindery_envelope;
struct seq_file;

void bindery_log_sent(const struct bindery_context *context,
		      const struct bindery_envelope *envelope);
void bindery_log_failed(const struct bindery_context *context,
			const struct bindery_envelope *envelope, enum bindery_reason reason);
int bindery_log_show_sent(struct seq_file *file, void *unused);
int bindery_log_show_failed(struct seq_file *file, void *unused);

int bindery_log_init(void);
void bindery_log_exit(void);

#endif /* BINDERY_TRANSACTION_LOG_H */
