/* SPDX-License-Identifier: MIT */
/* What the BPF programs pass to userspace. */
#ifndef TRACE_EVENT_H
#define TRACE_EVENT_H

#include <linux/types.h>

#define COMM_SIZE 16
#define DEVICE_SIZE 32
/* An interface token: up to four words, then the descriptor in UTF-16. */
#define HEAD_SIZE 272

/* The fields of driver/inspect/trace.h's transaction events, as checked against tracefs. */
#define RECORD_FIELDS(X)       \
	X(__u64, data_size)    \
	X(__u64, offsets_size) \
	X(__u64, data)         \
	X(__u32, id)           \
	X(__u32, call_id)      \
	X(__u32, kind)         \
	X(__u32, reason)       \
	X(__u32, code)         \
	X(__u32, flags)        \
	X(__u32, handle)       \
	X(__u32, node)         \
	X(__s32, from_pid)     \
	X(__s32, from_tid)     \
	X(__s32, to_pid)       \
	X(__s32, to_tid)

#define DECLARE_FIELD(type, name) type name;
struct record {
	RECORD_FIELDS(DECLARE_FIELD)
	char device[DEVICE_SIZE];
	__u32 detached;
};

enum kind { KIND_CALL, KIND_ONEWAY, KIND_REPLY };
enum event_type { EVENT_SEND, EVENT_DELIVER, EVENT_DEFER, EVENT_REPLY, EVENT_FAILURE, EVENT_FREE };

struct event {
	__u64 time;
	struct record record; /* for EVENT_FREE, only the id and the kind */
	__u32 type;
	__s32 pid, tid;	      /* of the task that was running */
	char comm[COMM_SIZE]; /* of its process */
	__u32 head_size;
	__u8 head[HEAD_SIZE]; /* how the parcel starts, if the sender was running */
};

#endif /* TRACE_EVENT_H */
