/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * Binder protocol 8, as of Linux 6.12.
 *
 * Names, numbers and layouts are those of <linux/android/binder.h>, so a
 * program includes one header or the other. Sizes and pointers are 64 bits wide
 * for 32-bit programs too.
 */
#ifndef BINDERY_UAPI_BINDER_H
#define BINDERY_UAPI_BINDER_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define BINDER_CURRENT_PROTOCOL_VERSION 8

typedef __u64 binder_size_t;
typedef __u64 binder_uintptr_t;

/*
 * Objects: the parts of a transaction's data that the driver rewrites for the
 * receiver. The transaction's offsets array says where they are.
 */

enum {
	BINDER_TYPE_BINDER	= 0x73622a85,	/* "sb*": the sender's own object */
	BINDER_TYPE_WEAK_BINDER	= 0x77622a85,	/* "wb*" */
	BINDER_TYPE_HANDLE	= 0x73682a85,	/* "sh*": another process's object */
	BINDER_TYPE_WEAK_HANDLE	= 0x77682a85,	/* "wh*" */
	BINDER_TYPE_FD		= 0x66642a85,	/* "fd*" */
	BINDER_TYPE_FDA		= 0x66646185,	/* "fda": descriptors inside a buffer object */
	BINDER_TYPE_PTR		= 0x70742a85,	/* "pt*": a buffer object */
};

/* For flat_binder_object.flags. They count the first time an object is sent. */
enum {
	FLAT_BINDER_FLAG_PRIORITY_MASK		= 0x00ff,	/* least priority of its calls */
	FLAT_BINDER_FLAG_ACCEPTS_FDS		= 0x0100,
	FLAT_BINDER_FLAG_TXN_SECURITY_CTX	= 0x1000,	/* wants its callers' labels */
};

/* For binder_buffer_object.flags. */
enum {
	BINDER_BUFFER_FLAG_HAS_PARENT = 0x01,
};

struct binder_object_header {
	__u32 type;
};

struct flat_binder_object {
	struct binder_object_header hdr;
	__u32 flags;
	union {
		binder_uintptr_t binder;
		__u32 handle;
	};
	binder_uintptr_t cookie;
};

struct binder_fd_object {
	struct binder_object_header hdr;
	__u32 pad_flags;
	union {
		binder_uintptr_t pad_binder;
		__u32 fd;
	};
	binder_uintptr_t cookie;
};

/*
 * Memory that travels beside the data. If it has a parent, which is the index
 * of an earlier buffer object, its new address is stored in the parent's copy
 * at parent_offset.
 */
struct binder_buffer_object {
	struct binder_object_header hdr;
	__u32 flags;
	binder_uintptr_t buffer;
	binder_size_t length;
	binder_size_t parent;
	binder_size_t parent_offset;
};

/* The receiver's copies of these descriptors close when it frees the buffer. */
struct binder_fd_array_object {
	struct binder_object_header hdr;
	__u32 pad;
	binder_size_t num_fds;
	binder_size_t parent;
	binder_size_t parent_offset;
};

/* ioctls */

/* The driver starts at each *_consumed, and advances it. */
struct binder_write_read {
	binder_size_t write_size;
	binder_size_t write_consumed;
	binder_uintptr_t write_buffer;
	binder_size_t read_size;
	binder_size_t read_consumed;
	binder_uintptr_t read_buffer;
};

struct binder_version {
	__s32 protocol_version;
};

/* Gives the caller's first node above ptr, or all zeroes after the last. */
struct binder_node_debug_info {
	binder_uintptr_t ptr;
	binder_uintptr_t cookie;
	__u32 has_strong_ref;
	__u32 has_weak_ref;
};

/* For the context manager only. All but handle must be zero on entry. */
struct binder_node_info_for_ref {
	__u32 handle;
	__u32 strong_count;
	__u32 weak_count;
	__u32 reserved1;
	__u32 reserved2;
	__u32 reserved3;
};

struct binder_freeze_info {
	__u32 pid;
	__u32 enable;
	__u32 timeout_ms;	/* how long to wait for calls in progress */
};

struct binder_frozen_status_info {
	__u32 pid;
	__u32 sync_recv;	/* bit 0: refused a call while frozen; bit 1: has calls in progress */
	__u32 async_recv;
};

struct binder_extended_error {
	__u32 id;
	__u32 command;		/* a BR_ code */
	__s32 param;		/* a negative errno, or zero */
};

enum {
	BINDER_WRITE_READ			= _IOWR('b', 1, struct binder_write_read),
	BINDER_SET_IDLE_TIMEOUT			= _IOW('b', 3, __s64),	/* never implemented */
	BINDER_SET_MAX_THREADS			= _IOW('b', 5, __u32),
	BINDER_SET_IDLE_PRIORITY		= _IOW('b', 6, __s32),	/* never implemented */
	BINDER_SET_CONTEXT_MGR			= _IOW('b', 7, __s32),
	BINDER_THREAD_EXIT			= _IOW('b', 8, __s32),
	BINDER_VERSION				= _IOWR('b', 9, struct binder_version),
	BINDER_GET_NODE_DEBUG_INFO		= _IOWR('b', 11, struct binder_node_debug_info),
	BINDER_GET_NODE_INFO_FOR_REF		= _IOWR('b', 12, struct binder_node_info_for_ref),
	BINDER_SET_CONTEXT_MGR_EXT		= _IOW('b', 13, struct flat_binder_object),
	BINDER_FREEZE				= _IOW('b', 14, struct binder_freeze_info),
	BINDER_GET_FROZEN_INFO			= _IOWR('b', 15, struct binder_frozen_status_info),
	BINDER_ENABLE_ONEWAY_SPAM_DETECTION	= _IOW('b', 16, __u32),
	BINDER_GET_EXTENDED_ERROR		= _IOWR('b', 17, struct binder_extended_error),
};

/* The streams of BINDER_WRITE_READ: a 32-bit code, then its argument, unpadded. */

enum transaction_flags {
	TF_ONE_WAY	= 0x01,
	TF_ROOT_OBJECT	= 0x04,
	TF_STATUS_CODE	= 0x08,	/* the data is one 32-bit status */
	TF_ACCEPT_FDS	= 0x10,	/* the reply may carry descriptors */
	TF_CLEAR_BUF	= 0x20,	/* wipe the buffer when it is freed */
	TF_UPDATE_TXN	= 0x40,	/* replace a like oneway call queued for a frozen process */
};

struct binder_transaction_data {
	union {
		__u32 handle;		/* when sent */
		binder_uintptr_t ptr;	/* when received */
	} target;
	binder_uintptr_t cookie;
	__u32 code;
	__u32 flags;
	__kernel_pid_t sender_pid;	/* set by the driver; zero for a oneway call */
	__kernel_uid32_t sender_euid;	/* set by the driver */
	binder_size_t data_size;
	binder_size_t offsets_size;
	union {
		struct {
			binder_uintptr_t buffer;
			binder_uintptr_t offsets;
		} ptr;
		__u8 buf[8];
	} data;
};

struct binder_transaction_data_secctx {
	struct binder_transaction_data transaction_data;
	binder_uintptr_t secctx;	/* a string in the same buffer */
};

struct binder_transaction_data_sg {
	struct binder_transaction_data transaction_data;
	binder_size_t buffers_size;	/* all buffer objects, each rounded up to 8 bytes */
};

struct binder_ptr_cookie {
	binder_uintptr_t ptr;
	binder_uintptr_t cookie;
};

struct binder_handle_cookie {
	__u32 handle;
	binder_uintptr_t cookie;
} __attribute__((packed));

struct binder_frozen_state_info {
	binder_uintptr_t cookie;
	__u32 is_frozen;
	__u32 reserved;
};

/* These two only give the ATTEMPT_ACQUIRE codes their sizes. */
struct binder_pri_desc {
	__s32 priority;
	__u32 desc;
};

struct binder_pri_ptr_cookie {
	__s32 priority;
	binder_uintptr_t ptr;
	binder_uintptr_t cookie;
};

enum binder_driver_command_protocol {
	BC_TRANSACTION			= _IOW('c', 0, struct binder_transaction_data),
	BC_REPLY			= _IOW('c', 1, struct binder_transaction_data),
	BC_ACQUIRE_RESULT		= _IOW('c', 2, __s32),	/* never implemented */
	BC_FREE_BUFFER			= _IOW('c', 3, binder_uintptr_t),
	BC_INCREFS			= _IOW('c', 4, __u32),
	BC_ACQUIRE			= _IOW('c', 5, __u32),
	BC_RELEASE			= _IOW('c', 6, __u32),
	BC_DECREFS			= _IOW('c', 7, __u32),
	BC_INCREFS_DONE			= _IOW('c', 8, struct binder_ptr_cookie),
	BC_ACQUIRE_DONE			= _IOW('c', 9, struct binder_ptr_cookie),
	BC_ATTEMPT_ACQUIRE		= _IOW('c', 10, struct binder_pri_desc), /* likewise */
	BC_REGISTER_LOOPER		= _IO('c', 11),	/* a thread that the driver asked for */
	BC_ENTER_LOOPER			= _IO('c', 12),	/* a thread that the program gives */
	BC_EXIT_LOOPER			= _IO('c', 13),
	BC_REQUEST_DEATH_NOTIFICATION	= _IOW('c', 14, struct binder_handle_cookie),
	BC_CLEAR_DEATH_NOTIFICATION	= _IOW('c', 15, struct binder_handle_cookie),
	BC_DEAD_BINDER_DONE		= _IOW('c', 16, binder_uintptr_t),
	BC_TRANSACTION_SG		= _IOW('c', 17, struct binder_transaction_data_sg),
	BC_REPLY_SG			= _IOW('c', 18, struct binder_transaction_data_sg),
	BC_REQUEST_FREEZE_NOTIFICATION	= _IOW('c', 19, struct binder_handle_cookie),
	BC_CLEAR_FREEZE_NOTIFICATION	= _IOW('c', 20, struct binder_handle_cookie),
	BC_FREEZE_NOTIFICATION_DONE	= _IOW('c', 21, binder_uintptr_t),
};

/* No driver sends BR_ACQUIRE_RESULT, BR_ATTEMPT_ACQUIRE or BR_FINISHED. */
enum binder_driver_return_protocol {
	BR_ERROR			= _IOR('r', 0, __s32),
	BR_OK				= _IO('r', 1),
	BR_TRANSACTION			= _IOR('r', 2, struct binder_transaction_data),
	BR_TRANSACTION_SEC_CTX		= _IOR('r', 2, struct binder_transaction_data_secctx),
	BR_REPLY			= _IOR('r', 3, struct binder_transaction_data),
	BR_ACQUIRE_RESULT		= _IOR('r', 4, __s32),
	BR_DEAD_REPLY			= _IO('r', 5),
	BR_TRANSACTION_COMPLETE		= _IO('r', 6),
	BR_INCREFS			= _IOR('r', 7, struct binder_ptr_cookie),
	BR_ACQUIRE			= _IOR('r', 8, struct binder_ptr_cookie),
	BR_RELEASE			= _IOR('r', 9, struct binder_ptr_cookie),
	BR_DECREFS			= _IOR('r', 10, struct binder_ptr_cookie),
	BR_ATTEMPT_ACQUIRE		= _IOR('r', 11, struct binder_pri_ptr_cookie),
	BR_NOOP				= _IO('r', 12),
	BR_SPAWN_LOOPER			= _IO('r', 13),
	BR_FINISHED			= _IO('r', 14),
	BR_DEAD_BINDER			= _IOR('r', 15, binder_uintptr_t),
	BR_CLEAR_DEATH_NOTIFICATION_DONE = _IOR('r', 16, binder_uintptr_t),
	BR_FAILED_REPLY			= _IO('r', 17),
	BR_FROZEN_REPLY			= _IO('r', 18),
	BR_ONEWAY_SPAM_SUSPECT		= _IO('r', 19),
	BR_TRANSACTION_PENDING_FROZEN	= _IO('r', 20),
	BR_FROZEN_BINDER		= _IOR('r', 21, struct binder_frozen_state_info),
	BR_CLEAR_FREEZE_NOTIFICATION_DONE = _IOR('r', 22, binder_uintptr_t),
};

#endif /* BINDERY_UAPI_BINDER_H */
