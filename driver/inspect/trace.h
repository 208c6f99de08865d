/* SPDX-License-Identifier: GPL-2.0 */
/* Tracepoints. Transaction ids tie the events of one call together. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM bindery

#if !defined(BINDERY_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define BINDERY_TRACE_H

#include <linux/tracepoint.h>

#include "core/context.h"
#include "core/transaction.h"
#include "inspect/steps.h"

/* As names, in the form that both ftrace and perf can print. */
#define BINDERY_TRACE_REASON(number, name, text) { number, #name },
#define bindery_show_reason(reason) \
	__print_symbolic(reason, BINDERY_REASONS(BINDERY_TRACE_REASON) { 255, "UNKNOWN" })
#define bindery_show_kind(kind) __print_symbolic(kind, { 0, "call" }, { 1, "oneway" }, { 2, "reply" })

/* Widest fields first, so that no padding between them depends on the kernel's common header. */
DECLARE_EVENT_CLASS(bindery_transaction,
	TP_PROTO(const struct bindery_process *proc, const struct bindery_envelope *envelope,
		 enum bindery_reason reason),
	TP_ARGS(proc, envelope, reason),
	TP_STRUCT__entry(
		__field(u64, data_size)
		__field(u64, offsets_size)
		__field(u64, data)
		__field(u32, id)
		__field(u32, call_id)
		__field(u32, kind)
		__field(u32, reason)
		__field(u32, code)
		__field(u32, flags)
		__field(u32, handle)
		__field(u32, node)
		__field(pid_t, from_pid)
		__field(pid_t, from_tid)
		__field(pid_t, to_pid)
		__field(pid_t, to_tid)
		__array(char, device, BINDERY_SHORT_NAME_SIZE)
		__field(u32, detached)
	),
	TP_fast_assign(
		__entry->detached = envelope->is_detached;
		__entry->id = envelope->id;
		__entry->call_id = envelope->call_id;
		__entry->kind = envelope->kind;
		__entry->reason = reason;
		__entry->code = envelope->code;
		__entry->flags = envelope->flags;
		__entry->handle = envelope->handle;
		__entry->node = envelope->node_id;
		__entry->from_pid = envelope->from_pid;
		__entry->from_tid = envelope->from_tid;
		__entry->to_pid = envelope->to_pid;
		__entry->to_tid = envelope->to_tid;
		__entry->data_size = envelope->data_size;
		__entry->offsets_size = envelope->offsets_size;
		__entry->data = envelope->data;
		memcpy(__entry->device, proc->context->short_name, BINDERY_SHORT_NAME_SIZE);
	),
	TP_printk("%s id=%u call_id=%u device=%s from=%d:%d to=%d:%d node=%u code=0x%x flags=0x%x size=%llu+%llu reason=%s%s",
		  bindery_show_kind(__entry->kind), __entry->id, __entry->call_id, __entry->device,
		  __entry->from_pid, __entry->from_tid, __entry->to_pid, __entry->to_tid,
		  __entry->node, __entry->code, __entry->flags, __entry->data_size,
		  __entry->offsets_size, bindery_show_reason(__entry->reason),
		  __entry->detached ? " detached" : "")
);

#define BINDERY_TRANSACTION_EVENT(name)								\
	DEFINE_EVENT(bindery_transaction, name,							\
		     TP_PROTO(const struct bindery_process *proc,				\
			      const struct bindery_envelope *envelope, enum bindery_reason reason),\
		     TP_ARGS(proc, envelope, reason))

#define BINDERY_TRANSACTION_STEP(name)								\
	DEFINE_EVENT_FN(bindery_transaction, name,						\
			TP_PROTO(const struct bindery_process *proc,				\
				 const struct bindery_envelope *envelope,			\
				 enum bindery_reason reason),					\
			TP_ARGS(proc, envelope, reason), bindery_want_steps, bindery_unwant_steps)

/* A call or a reply is complete and about to be queued. In the sender's context. */
BINDERY_TRANSACTION_EVENT(bindery_send);
BINDERY_TRANSACTION_EVENT(bindery_reply);
/* In the context of the thread that reads it. */
BINDERY_TRANSACTION_STEP(bindery_deliver);
/* That thread has put the call aside, for any thread to answer later. */
BINDERY_TRANSACTION_STEP(bindery_defer);
/* At any stage, so with or without an earlier bindery_send or bindery_reply. */
BINDERY_TRANSACTION_EVENT(bindery_failure);

DECLARE_EVENT_CLASS(bindery_buffer,
	TP_PROTO(const struct bindery_transaction *txn),
	TP_ARGS(txn),
	TP_STRUCT__entry(
		__field(u32, id)
		__field(u32, kind)
		__field(pid_t, pid)
		__field(u32, offset)
		__field(u32, size)
	),
	TP_fast_assign(
		__entry->id = txn->envelope.id;
		__entry->kind = txn->envelope.kind;
		__entry->pid = txn->to->pid;
		__entry->offset = txn->buffer.range.offset;
		__entry->size = txn->buffer.range.size;
	),
	TP_printk("%s id=%u pid=%d offset=%u size=%u", bindery_show_kind(__entry->kind),
		  __entry->id, __entry->pid, __entry->offset, __entry->size)
);

DEFINE_EVENT_FN(bindery_buffer, bindery_buffer_alloc,
		TP_PROTO(const struct bindery_transaction *txn), TP_ARGS(txn),
		bindery_want_steps, bindery_unwant_steps);
DEFINE_EVENT_FN(bindery_buffer, bindery_buffer_free,
		TP_PROTO(const struct bindery_transaction *txn), TP_ARGS(txn),
		bindery_want_steps, bindery_unwant_steps);

DECLARE_EVENT_CLASS(bindery_process,
	TP_PROTO(const struct bindery_process *proc, bool frozen),
	TP_ARGS(proc, frozen),
	TP_STRUCT__entry(
		__field(pid_t, pid)
		__field(u32, frozen)
		__array(char, device, BINDERY_SHORT_NAME_SIZE)
	),
	TP_fast_assign(
		__entry->pid = proc->pid;
		__entry->frozen = frozen;
		memcpy(__entry->device, proc->context->short_name, BINDERY_SHORT_NAME_SIZE);
	),
	TP_printk("pid=%d device=%s frozen=%u", __entry->pid, __entry->device, __entry->frozen)
);

DEFINE_EVENT(bindery_process, bindery_death,
	     TP_PROTO(const struct bindery_process *proc, bool frozen), TP_ARGS(proc, frozen));
DEFINE_EVENT(bindery_process, bindery_freeze,
	     TP_PROTO(const struct bindery_process *proc, bool frozen), TP_ARGS(proc, frozen));

#endif /* BINDERY_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH inspect
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
