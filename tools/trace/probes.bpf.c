// SPDX-License-Identifier: MIT
/* Classic tracepoints, because a module built out of tree seldom has BTF of its own. */

#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
#include <bpf/bpf_core_read.h>

#include "event.h"

char program_license[] SEC("license") = "Dual MIT/GPL";

/* Relocated against the running kernel. */
struct task_struct {
	struct task_struct *group_leader;
	char comm[COMM_SIZE];
} __attribute__((preserve_access_index));

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
} events SEC(".maps");

/* Where the events' own fields start, which differs between kernels. */
const volatile __u32 record_offset;
const volatile __u32 buffer_offset;

__u64 dropped;

static struct event *begin(enum event_type type)
{
	struct event *event = bpf_ringbuf_reserve(&events, sizeof(*event), 0);
	/* The typed helper came after Linux 5.10. */
	struct task_struct *task = (struct task_struct *)bpf_get_current_task();
	__u64 ids = bpf_get_current_pid_tgid();

	if (!event) {
		__sync_fetch_and_add(&dropped, 1);
		return NULL;
	}
	event->time = bpf_ktime_get_ns();
	event->type = type;
	event->pid = (__s32)(ids >> 32);
	event->tid = (__s32)ids;
	event->head_size = 0;
	BPF_CORE_READ_STR_INTO(&event->comm, task, group_leader, comm);
	return event;
}

/* Waking the reader for each event would slow the calls being timed; it also polls. */
static void submit(struct event *event)
{
	__u64 waiting = bpf_ringbuf_query(&events, BPF_RB_AVAIL_DATA);
	__u64 size = bpf_ringbuf_query(&events, BPF_RB_RING_SIZE);

	bpf_ringbuf_submit(event, waiting > size / 8 ? BPF_RB_FORCE_WAKEUP : BPF_RB_NO_WAKEUP);
}

static int relay(const char *context, enum event_type type)
{
	struct event *event = begin(type);
	__u64 size;

	if (!event)
		return 0;
	bpf_probe_read_kernel(&event->record, sizeof(event->record), context + record_offset);

	size = event->record.data_size;
	if (size > HEAD_SIZE)
		size = HEAD_SIZE;
	if (type != EVENT_DELIVER && type != EVENT_DEFER && event->tid == event->record.from_tid &&
	    !bpf_probe_read_user(event->head, size, (const void *)event->record.data))
		event->head_size = size;
	submit(event);
	return 0;
}

/* These are attached in order, and a call is followed only once it has been seen to be sent. */

SEC("tracepoint/bindery/bindery_buffer_free")
int on_free(const char *context)
{
	struct {
		__u32 id, kind;
	} buffer;
	struct event *event;

	bpf_probe_read_kernel(&buffer, sizeof(buffer), context + buffer_offset);
	event = buffer.kind == KIND_ONEWAY ? begin(EVENT_FREE) : NULL;
	if (event) {
		event->record.id = buffer.id;
		event->record.kind = buffer.kind;
		submit(event);
	}
	return 0;
}

SEC("tracepoint/bindery/bindery_deliver")
int on_deliver(const char *context)
{
	return relay(context, EVENT_DELIVER);
}

SEC("tracepoint/bindery/bindery_defer")
int on_defer(const char *context)
{
	return relay(context, EVENT_DEFER);
}

SEC("tracepoint/bindery/bindery_reply")
int on_reply(const char *context)
{
	return relay(context, EVENT_REPLY);
}

SEC("tracepoint/bindery/bindery_failure")
int on_failure(const char *context)
{
	return relay(context, EVENT_FAILURE);
}

SEC("tracepoint/bindery/bindery_send")
int on_send(const char *context)
{
	return relay(context, EVENT_SEND);
}
