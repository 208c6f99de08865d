/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * What Bindery adds to the mainline binder ABI. Other drivers answer these
 * ioctls with EINVAL.
 */
#ifndef BINDERY_UAPI_BINDERY_H
#define BINDERY_UAPI_BINDERY_H

#include <linux/ioctl.h>
#include <linux/types.h>

/*
 * For flat_binder_object.flags, with the values that Android's own kernel gives
 * them. The policy (SCHED_NORMAL, FIFO, RR or BATCH) says whether the priority
 * in FLAT_BINDER_FLAG_PRIORITY_MASK is a nice value or a real-time priority.
 */
enum {
	FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT	= 9,
	FLAT_BINDER_FLAG_SCHED_POLICY_MASK	= 0x0600,
	FLAT_BINDER_FLAG_INHERIT_RT		= 0x0800,
};

/*
 * Why a transaction failed: X(number, NAME, text). The name is what traces and
 * logs show. Numbers never change, and later versions may add more.
 */
#define BINDERY_REASONS(X)									\
	X(0, NONE, "no failure")								\
	X(1, NO_CONTEXT_MANAGER, "no service manager is running on this device")		\
	X(2, BAD_HANDLE, "the sender holds no such handle")					\
	X(3, WEAK_HANDLE, "the sender holds the handle only weakly")				\
	X(4, CALL_TO_SELF, "a process cannot call itself through the driver")			\
	X(5, PEER_DEAD, "the peer has died")							\
	X(6, PEER_THREAD_EXITED, "the peer's thread exited during the call")			\
	X(7, PEER_FROZEN, "the peer is frozen")							\
	X(8, PEER_NOT_MAPPED, "the peer has no receive buffer mapped")				\
	X(9, TOO_LARGE, "the parcel is larger than the peer's whole buffer")			\
	X(10, BUFFER_FULL, "the peer's buffer has no room for the parcel")			\
	X(11, ONEWAY_FULL, "the peer's space for oneway calls is used up")			\
	X(12, NO_MEMORY, "the kernel is out of memory")						\
	X(13, DENIED, "the security module denied it")						\
	X(14, LABEL_FAILED, "the security module could not give the sender's label")		\
	X(15, NO_CALL_TO_ANSWER, "the thread has no call to reply to")				\
	X(16, CALL_IN_PROGRESS, "the thread is still waiting for a reply")			\
	X(17, UNREAD_CALL, "the thread has an incoming call to read first")			\
	X(18, BAD_ADDRESS, "the parcel points at memory that cannot be read")			\
	X(19, BAD_SIZE, "a size is misaligned or overflows")					\
	X(20, BAD_OFFSET, "an object is misaligned or runs past the end of the data")		\
	X(21, BAD_OBJECT_TYPE, "an object has an unknown type")					\
	X(22, BAD_OBJECT_HANDLE, "an object names a handle that the sender does not hold")	\
	X(23, COOKIE_MISMATCH, "an object was sent before with another cookie")			\
	X(24, BAD_FD, "a file descriptor is not open")						\
	X(25, FDS_NOT_ACCEPTED, "the peer does not accept file descriptors")			\
	X(26, FD_INSTALL_FAILED, "the receiver could not take a file descriptor")		\
	X(27, BAD_PARENT, "a buffer object or fd array does not fit its parent")		\
	X(28, BUFFERS_OVERFLOW, "the buffer objects exceed their declared size")		\
	X(29, NODE_LIMIT, "the sender has too many objects")					\
	X(30, HANDLE_LIMIT, "the peer holds too many handles")					\
	X(31, FILE_LIMIT, "too many file descriptors are in flight")				\
	X(32, NESTING_LIMIT, "calls are nested too deeply")					\
	X(33, UNREAD_LIMIT, "the sender has too many results that it has not read")		\
	X(34, BUFFER_LIMIT, "the sender has too many calls waiting in the peer's buffer")	\
	X(35, WATCH_LIMIT, "the process has too many death and freeze watches")			\
	X(36, THREAD_LIMIT, "the process has too many binder threads")				\
	X(37, OFFSET_ORDER, "an object overlaps the one before it or starts past the data")	\
	X(38, UNREADABLE_OBJECT, "an object, or memory that it points at, cannot be read")	\
	X(39, DELIVERY_FAULT, "the receiver's read buffer cannot be written")			\
	X(40, TIMED_OUT, "the call's time ran out")						\
	X(41, CANCELLED, "the caller cancelled the call")					\
	X(42, IN_FLIGHT_LIMIT, "the sender has too many detached calls in flight")		\
	X(43, DETACHED_FULL, "the peer's space for detached calls is used up")

#define BINDERY_REASON_ENUM(number, name, text) BINDERY_REASON_##name = (number),
enum bindery_reason {
	BINDERY_REASONS(BINDERY_REASON_ENUM)
};
#undef BINDERY_REASON_ENUM

/* For bindery_failure.flags. */
enum {
	BINDERY_FAILURE_IN_REPLY = 0x01,	/* the call arrived; it was its reply that failed */
	BINDERY_FAILURE_DELIVERED = 0x02,	/* with TIMED_OUT or CANCELLED: the callee had read it */
};

/* A struct binder_extended_error, followed by the cause. */
struct bindery_failure {
	__u32 id;
	__u32 command;
	__s32 param;
	__u32 reason;
	__u32 flags;
	__u32 reserved[3];
};

enum {
	/* Use in place of BINDER_GET_EXTENDED_ERROR: either one clears the thread's record. */
	BINDERY_GET_FAILURE = _IOR('b', 0xb0, struct bindery_failure),
	/* Takes the BINDERY_EXTENSION_* bits to switch on, and gives back all that are now on. */
	BINDERY_ENABLE = _IOWR('b', 0xb1, __u32),
	/* Lets the device's next manager have any uid. Needs CAP_SYS_ADMIN over the device. */
	BINDERY_FORGET_MANAGER_UID = _IO('b', 0xb2),
	/* Gives a number that differs for each manager that the device has had; zero while it has none. */
	BINDERY_GET_MANAGER_SERIAL = _IOR('b', 0xb3, __u32),
};

/* Until an open has asked for an extension, its commands fail with EINVAL like any unknown one. */
enum {
	BINDERY_EXTENSION_CALLS = 0x01,		/* from BC_BINDERY_DETACH to BC_BINDERY_RESUME */
	BINDERY_EXTENSION_QUIET_REPLY = 0x02,
};

struct bindery_detached_failure {
	struct bindery_failure failure;
	__u64 cookie;
};

enum {
	/*
	 * Has the thread's next call, if it is two-way, hold no thread and bear this cookie. The sender
	 * reads BR_TRANSACTION_COMPLETE or a failure, as for a oneway call. After the former, exactly
	 * one of the two returns below comes to a thread that is free for the process's work.
	 */
	BC_BINDERY_DETACH = _IOW('c', 48, __u64),
	/* Ends the detached call with this cookie as CANCELLED. Ignored if it has its answer. */
	BC_BINDERY_CANCEL = _IOW('c', 49, __u64),
	/*
	 * Gives the thread's next call, if it is two-way, this many nanoseconds. It then fails as
	 * TIMED_OUT: with BR_FAILED_REPLY, if it is not detached.
	 */
	BC_BINDERY_TIMEOUT = _IOW('c', 50, __u64),
	/* Puts the call being served aside under a cookie. EINVAL if there is none. */
	BC_BINDERY_DEFER = _IOW('c', 51, __u64),
	/*
	 * Makes that call the one that this thread serves, for BC_REPLY to answer. EINVAL if there is
	 * no such cookie, or if the thread is waiting for a reply or has a call to read.
	 */
	BC_BINDERY_RESUME = _IOW('c', 52, __u64),
	/*
	 * BC_REPLY without the BR_TRANSACTION_COMPLETE, so the same ioctl can wait for the next call.
	 * The argument is a struct binder_transaction_data. If the reply has objects, the next read
	 * still returns at once with their BR_INCREFS and BR_ACQUIRE.
	 */
	BC_BINDERY_QUIET_REPLY = _IOW('c', 53, __u64[8]),
};

/* One read may hold several. */
enum {
	/* The BR_REPLY that follows in the same read answers the detached call with this cookie. */
	BR_BINDERY_DETACHED_REPLY = _IOR('r', 48, __u64),
	BR_BINDERY_DETACHED_FAILURE = _IOR('r', 49, struct bindery_detached_failure),
	/* A quiet reply did not reach its caller, for this reason. Commands stop until it is read. */
	BR_BINDERY_REPLY_FAILED = _IOR('r', 50, __u32),
};

#endif /* BINDERY_UAPI_BINDERY_H */
