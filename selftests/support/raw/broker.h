/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Gives endpoints of one program handles to each other. The broker is the context manager of the
 * default device from its first use, and keeps nothing that passes through it.
 */
#ifndef SUPPORT_BROKER_H
#define SUPPORT_BROKER_H

#include "endpoint.h"

/* The object that a test's server offers, unless it needs several. */
#define SERVICE 0x5e00
/* One whose pointer needs all 64 bits. */
#define WIDE_SERVICE 0xfedcba9876543210
/* And one that its client offers. */
#define CALLBACK 0xca11

struct endpoint *broker(void);

/*
 * Returns the client's handle, with one strong and one weak count, to a new object of the
 * server's. Both must be idle, and are idle again afterwards.
 */
uint32_t introduce_with_flags(struct endpoint *client, struct endpoint *server,
			      binder_uintptr_t ptr, uint32_t flags);
uint32_t introduce(struct endpoint *client, struct endpoint *server, binder_uintptr_t ptr);

/* Passes a strong handle on, and returns the receiver's, again with one count of each kind. */
uint32_t share_handle(struct endpoint *receiver, struct endpoint *holder, uint32_t handle);

/*
 * The same for a server in another process, which calls publish() while the process that has
 * the broker calls take_published().
 */
void publish(struct endpoint *server, binder_uintptr_t ptr, uint32_t flags);
uint32_t take_published(struct endpoint *client);

/* Closes an endpoint, idle or not, and waits until every effect of that has happened. */
void close_and_wait(struct endpoint *endpoint);

#endif /* SUPPORT_BROKER_H */
