/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The in-tree driver's tracepoints for a transaction's life, in the drop-in. Their names, fields
 * and formats are an interface: Perfetto reads the first two, and scripts the last.
 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM binder

#if !defined(BINDERY_UPSTREAM_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define BINDERY_UPSTREAM_TRACE_H

#include <linux/tracepoint.h>

#include "core/transaction.h"
#include "inspect/counters.h"
#include "inspect/steps.h"

#define BINDERY_STEP_EVENT(class, name)							\
	DEFINE_EVENT_FN(class, name, TP_PROTO(const struct bindery_transaction *txn),	\
			TP_ARGS(txn), bindery_want_steps, bindery_unwant_steps)

TRACE_EVENT_FN(binder_transaction,
	TP_PROTO(const struct bindery_envelope *envelope),
	TP_ARGS(envelope),
	TP_STRUCT__entry(
		__field(int, debug_id)
		__field(int, target_node)
		__field(int, to_proc)
		__field(int, to_thread)
		__field(int, reply)
		__field(unsigned int, code)
		__field(unsigned int, flags)
	),
	TP_fast_assign(
		__entry->debug_id = envelope->id;
		__entry->target_node = envelope->node_id;
		__entry->to_proc = envelope->to_pid;
		__entry->to_thread = envelope->to_tid;
		__entry->reply = envelope->kind == BINDERY_REPLY;
		__entry->code = envelope->code;
		__entry->flags = envelope->flags;
	),
	TP_printk("transaction=%d dest_node=%d dest_proc=%d dest_thread=%d reply=%d flags=0x%x code=0x%x",
		  __entry->debug_id, __entry->target_node, __entry->to_proc, __entry->to_thread,
		  __entry->reply, __entry->flags, __entry->code),
	bindery_want_steps, bindery_unwant_steps
);

TRACE_EVENT_FN(binder_transaction_received,
	TP_PROTO(const struct bindery_envelope *envelope),
	TP_ARGS(envelope),
	TP_STRUCT__entry(__field(int, debug_id)),
	TP_fast_assign(__entry->debug_id = envelope->id;),
	TP_printk("transaction=%d", __entry->debug_id),
	bindery_want_steps, bindery_unwant_steps
);

TRACE_EVENT_FN(binder_txn_latency_free,
	TP_PROTO(const struct bindery_envelope *envelope),
	TP_ARGS(envelope),
	TP_STRUCT__entry(
		__field(int, debug_id)
		__field(int, from_proc)
		__field(int, from_thread)
		__field(int, to_proc)
		__field(int, to_thread)
		__field(unsigned int, code)
		__field(unsigned int, flags)
	),
	TP_fast_assign(
		__entry->debug_id = envelope->id;
		__entry->from_proc = envelope->from_pid;
		__entry->from_thread = envelope->from_tid;
		__entry->to_proc = envelope->to_pid;
		__entry->to_thread = envelope->to_tid;
		__entry->code = envelope->code;
		__entry->flags = envelope->flags;
	),
	TP_printk("transaction=%d from %d:%d to %d:%d flags=0x%x code=0x%x", __entry->debug_id,
		  __entry->from_proc, __entry->from_thread, __entry->to_proc, __entry->to_thread,
		  __entry->flags, __entry->code),
	bindery_want_steps, bindery_unwant_steps
);

DECLARE_EVENT_CLASS(binder_buffer,
	TP_PROTO(const struct bindery_transaction *txn),
	TP_ARGS(txn),
	TP_STRUCT__entry(
		__field(int, debug_id)
		__field(size_t, data_size)
		__field(size_t, offsets_size)
		__field(size_t, extra_buffers_size)
	),
	TP_fast_assign(
		__entry->debug_id = txn->envelope.id;
		__entry->data_size = txn->envelope.data_size;
		__entry->offsets_size = txn->envelope.offsets_size;
		__entry->extra_buffers_size = extra_size_of(txn);
	),
	TP_printk("transaction=%d data_size=%zd offsets_size=%zd extra_buffers_size=%zd",
		  __entry->debug_id, __entry->data_size, __entry->offsets_size,
		  __entry->extra_buffers_size)
);

BINDERY_STEP_EVENT(binder_buffer, binder_transaction_alloc_buf);
BINDERY_STEP_EVENT(binder_buffer, binder_transaction_buffer_release);
BINDERY_STEP_EVENT(binder_buffer, binder_transaction_failed_buffer_release);
BINDERY_STEP_EVENT(binder_buffer, binder_transaction_update_buffer_release);

/* A handle has no id but its number, here as in the state files. */
TRACE_EVENT_FN(binder_transaction_node_to_ref,
	TP_PROTO(u32 id, const struct bindery_node *node, u32 to),
	TP_ARGS(id, node, to),
	TP_STRUCT__entry(
		__field(int, debug_id)
		__field(int, node_debug_id)
		__field(binder_uintptr_t, node_ptr)
		__field(int, ref_debug_id)
		__field(uint32_t, ref_desc)
	),
	TP_fast_assign(
		__entry->debug_id = id;
		__entry->node_debug_id = node->id;
		__entry->node_ptr = node->ptr;
		__entry->ref_debug_id = to;
		__entry->ref_desc = to;
	),
	TP_printk("transaction=%d node=%d src_ptr=0x%016llx ==> dest_ref=%d dest_desc=%d",
		  __entry->debug_id, __entry->node_debug_id, __entry->node_ptr,
		  __entry->ref_debug_id, __entry->ref_desc),
	bindery_want_steps, bindery_unwant_steps
);

TRACE_EVENT_FN(binder_transaction_ref_to_node,
	TP_PROTO(u32 id, const struct bindery_node *node, u32 from),
	TP_ARGS(id, node, from),
	TP_STRUCT__entry(
		__field(int, debug_id)
		__field(int, ref_debug_id)
		__field(uint32_t, ref_desc)
		__field(int, node_debug_id)
		__field(binder_uintptr_t, node_ptr)
	),
	TP_fast_assign(
		__entry->debug_id = id;
		__entry->ref_debug_id = from;
		__entry->ref_desc = from;
		__entry->node_debug_id = node->id;
		__entry->node_ptr = node->ptr;
	),
	TP_printk("transaction=%d node=%d src_ref=%d src_desc=%d ==> dest_ptr=0x%016llx",
		  __entry->debug_id, __entry->node_debug_id, __entry->ref_debug_id,
		  __entry->ref_desc, __entry->node_ptr),
	bindery_want_steps, bindery_unwant_steps
);

TRACE_EVENT_FN(binder_transaction_ref_to_ref,
	TP_PROTO(u32 id, u32 node_id, u32 from, u32 to),
	TP_ARGS(id, node_id, from, to),
	TP_STRUCT__entry(
		__field(int, debug_id)
		__field(int, node_debug_id)
		__field(int, src_ref_debug_id)
		__field(uint32_t, src_ref_desc)
		__field(int, dest_ref_debug_id)
		__field(uint32_t, dest_ref_desc)
	),
	TP_fast_assign(
		__entry->debug_id = id;
		__entry->node_debug_id = node_id;
		__entry->src_ref_debug_id = from;
		__entry->src_ref_desc = from;
		__entry->dest_ref_debug_id = to;
		__entry->dest_ref_desc = to;
	),
	TP_printk("transaction=%d node=%d src_ref=%d src_desc=%d ==> dest_ref=%d dest_desc=%d",
		  __entry->debug_id, __entry->node_debug_id, __entry->src_ref_debug_id,
		  __entry->src_ref_desc, __entry->dest_ref_debug_id, __entry->dest_ref_desc),
	bindery_want_steps, bindery_unwant_steps
);

#define BINDERY_FD_EVENT(name, format)							\
	TRACE_EVENT_FN(name,								\
		TP_PROTO(u32 id, int fd, u32 offset),					\
		TP_ARGS(id, fd, offset),						\
		TP_STRUCT__entry(							\
			__field(int, debug_id)						\
			__field(int, fd)						\
			__field(size_t, offset)						\
		),									\
		TP_fast_assign(								\
			__entry->debug_id = id;						\
			__entry->fd = fd;						\
			__entry->offset = offset;					\
		),									\
		TP_printk(format, __entry->debug_id, __entry->fd, __entry->offset),	\
		bindery_want_steps, bindery_unwant_steps)

BINDERY_FD_EVENT(binder_transaction_fd_send, "transaction=%d src_fd=%d offset=%zu");
BINDERY_FD_EVENT(binder_transaction_fd_recv, "transaction=%d dest_fd=%d offset=%zu");

/* From these two, Perfetto learns how a transaction failed. */
DECLARE_EVENT_CLASS(binder_code,
	TP_PROTO(u32 code),
	TP_ARGS(code),
	TP_STRUCT__entry(__field(uint32_t, cmd)),
	TP_fast_assign(__entry->cmd = code;),
	TP_printk("cmd=0x%x %s", __entry->cmd, bindery_code_name(__entry->cmd))
);

DEFINE_EVENT_FN(binder_code, binder_command, TP_PROTO(u32 code), TP_ARGS(code),
		bindery_want_steps, bindery_unwant_steps);
DEFINE_EVENT_FN(binder_code, binder_return, TP_PROTO(u32 code), TP_ARGS(code),
		bindery_want_steps, bindery_unwant_steps);

#endif /* BINDERY_UPSTREAM_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH inspect
#define TRACE_INCLUDE_FILE upstream_trace
#include <trace/define_trace.h>
