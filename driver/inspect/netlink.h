/* SPDX-License-Identifier: GPL-2.0 */
/* Multicasts each transaction that fails, is suspected of spam, or waits for a frozen process. */
#ifndef BINDERY_NETLINK_H
#define BINDERY_NETLINK_H

#include <linux/types.h>

struct bindery_context;
struct bindery_envelope;

/* @code is the BR_ code that the sender gets. May sleep. */
void bindery_netlink_report(const struct bindery_context *context,
			    const struct bindery_envelope *envelope, u32 code);
bool bindery_netlink_is_available(void);

void bindery_netlink_init(void);
void bindery_netlink_exit(void);

#endif /* BINDERY_NETLINK_H */
