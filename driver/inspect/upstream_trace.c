// SPDX-License-Identifier: GPL-2.0
/* Passes the core's details on to the in-tree driver's tracepoints. */

#include "core/events.h"
#include "core/handle.h"
#include "core/passed_files.h"
#include "core/transaction.h"

/* Buffer objects and the label. An empty transaction's one word is neither. */
static size_t extra_size_of(const struct bindery_transaction *txn)
{
	u64 parcel_size = ALIGN(txn->envelope.data_size, 8) + ALIGN(txn->envelope.offsets_size, 8);

	if (!parcel_size && txn->buffer.range.size == 8)
		return 0;
	return txn->buffer.range.size - parcel_size;
}

#define CREATE_TRACE_POINTS
#include "inspect/upstream_trace.h"

void bindery_detail_addressed(const struct bindery_envelope *envelope)
{
	trace_binder_transaction(envelope);
}

void bindery_detail_reserved(const struct bindery_transaction *txn)
{
	trace_binder_transaction_alloc_buf(txn);
}

void bindery_detail_object(const struct bindery_transaction *txn,
			   const struct bindery_referent *referent, u32 type, u32 from, u32 to)
{
	const struct bindery_node *node = referent->node;
	u32 id = txn->envelope.id;

	if (type == BINDER_TYPE_BINDER || type == BINDER_TYPE_WEAK_BINDER)
		trace_binder_transaction_node_to_ref(id, node, to);
	else if (node && node->owner == txn->to)
		trace_binder_transaction_ref_to_node(id, node, from);
	else
		trace_binder_transaction_ref_to_ref(id, node ? node->id : referent->id, from, to);
}

void bindery_detail_file(const struct bindery_transaction *txn, u32 fd, u32 offset)
{
	trace_binder_transaction_fd_send(txn->envelope.id, fd, offset);
}

void bindery_detail_delivered(const struct bindery_transaction *txn)
{
	const struct bindery_files *files = txn->buffer.files;

	for (u32 i = 0; files && i < files->count; i++)
		trace_binder_transaction_fd_recv(txn->envelope.id, files->items[i].fd,
						 files->items[i].offset);
	trace_binder_transaction_received(&txn->envelope);
}

void bindery_detail_freed(const struct bindery_transaction *txn)
{
	trace_binder_transaction_buffer_release(txn);
}

void bindery_detail_dropped(const struct bindery_transaction *txn)
{
	trace_binder_transaction_failed_buffer_release(txn);
}

void bindery_detail_superseded(const struct bindery_transaction *txn)
{
	trace_binder_transaction_update_buffer_release(txn);
}

void bindery_detail_ended(const struct bindery_transaction *txn)
{
	trace_binder_txn_latency_free(&txn->envelope);
}

void bindery_detail_code(u32 code)
{
	if (_IOC_TYPE(code) == _IOC_TYPE(BC_TRANSACTION))
		trace_binder_command(code);
	else
		trace_binder_return(code);
}
