/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Oneway calls reach each node one at a time: the next is delivered when the
 * buffer of the one before is freed. Under the receiver's lock.
 */
#ifndef BINDERY_ONEWAY_H
#define BINDERY_ONEWAY_H

struct bindery_node;
struct bindery_transaction;

struct bindery_transaction *bindery_oneway_queue(struct bindery_transaction *txn);
void bindery_oneway_advance(struct bindery_node *node);

#endif /* BINDERY_ONEWAY_H */
