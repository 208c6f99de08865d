/* SPDX-License-Identifier: MIT */
/*
 * A binder is an object that takes calls: either a local one (Android's BBinder), or the one
 * proxy that a context has for another process's (BpBinder). Equal objects are equal pointers.
 */
#ifndef BINDERY_BINDER_H
#define BINDERY_BINDER_H

#include <bindery/status.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
	BND_FIRST_CALL_TRANSACTION = 0x00000001,
	BND_LAST_CALL_TRANSACTION = 0x00ffffff,
	BND_PING_TRANSACTION = 0x5f504e47,	/* "_PNG" */
	BND_INTERFACE_TRANSACTION = 0x5f4e5446, /* "_NTF" */
	BND_DUMP_TRANSACTION = 0x5f444d50,	/* "_DMP" */
	BND_EXTENSION_TRANSACTION = 0x5f455854, /* "_EXT" */
	BND_DEBUG_PID_TRANSACTION = 0x5f504944	/* "_PID" */
};

enum {
	BND_FLAG_ONEWAY = 0x01,	  /* do not wait; calls to one object arrive in order */
	BND_FLAG_CLEAR_BUF = 0x20 /* wipe the request and the reply after use */
};

/* For bnd_class.flags. */
enum {
	BND_CLASS_WANTS_LABEL = 0x01, /* see bnd_calling_label() */
	BND_CLASS_REFUSES_FDS = 0x02,
	BND_CLASS_INHERITS_RT = 0x04, /* serve a real-time caller at its priority */
	BND_CLASS_VINTF = 0x08 /* a HAL's stability: Android's system and vendor may both call it */
};

/* How a kind of local object behaves. Every member but @size may be zero. */
struct bnd_class {
	size_t size; /* sizeof(struct bnd_class) */
	const char *descriptor;
	/* Return BND_UNKNOWN_TRANSACTION to leave a code to the default handler. */
	bnd_status (*on_transact)(bnd_binder *self, uint32_t code, bnd_parcel *data,
				  bnd_parcel *reply, uint32_t flags);
	bnd_status (*on_dump)(bnd_binder *self, int fd, size_t argc, const char *const *argv);
	/* Runs on whichever thread drops the last strong reference. */
	void (*on_destroy)(void *state);
	uint32_t flags;
	/*
	 * The least that calls are served at: a SCHED_ policy, and its priority or nice value. If both
	 * are zero there is no floor, as on Android.
	 */
	int min_policy;
	int min_priority;
};

/* Makes a local object; NULL if @type is invalid or memory ran out. @type is copied. */
BND_API bnd_binder *bnd_binder_new(const struct bnd_class *type, void *state);
/* The state of a local object; NULL for a proxy. */
BND_API void *bnd_binder_state(const bnd_binder *binder);

/* Strong references keep the object alive, in whichever process it is. Ref returns @binder. */
BND_API bnd_binder *bnd_binder_ref(bnd_binder *binder);
BND_API void bnd_binder_unref(bnd_binder *binder);

/* Promoting a weak reference gives a strong one, or NULL if this process has no other. */
typedef struct bnd_weak bnd_weak;
BND_API bnd_weak *bnd_weak_new(bnd_binder *binder);
BND_API bnd_binder *bnd_weak_promote(bnd_weak *weak);
BND_API void bnd_weak_unref(bnd_weak *weak);

/* Each gives @binder itself, with no new reference, if it is of that kind; else NULL. */
BND_API bnd_binder *bnd_local_binder(bnd_binder *binder);
BND_API bnd_binder *bnd_remote_binder(bnd_binder *binder);
/* Whether it is a proxy whose calls go over a socket. */
BND_API bool bnd_is_rpc_binder(const bnd_binder *binder);

/*
 * Calls @binder and, unless @flags has BND_FLAG_ONEWAY, waits for the reply, serving any nested
 * calls meanwhile. @reply may be NULL. Fails with the error of an earlier write to @data, with
 * the status that the handler returned, or with DEAD_OBJECT or FAILED_TRANSACTION.
 */
BND_API bnd_status bnd_transact(bnd_binder *binder, uint32_t code, bnd_parcel *data,
				bnd_parcel **reply, uint32_t flags);
BND_API bnd_status bnd_ping(bnd_binder *binder);
/* False once a call or a notice has shown the object dead. Makes no call. */
BND_API bool bnd_is_alive(const bnd_binder *binder);
/* The string belongs to @binder. A proxy asks once; its peer chooses the text. */
BND_API bnd_status bnd_get_descriptor(bnd_binder *binder, const char **descriptor);
/* Has the object describe itself to @fd. */
BND_API bnd_status bnd_dump(bnd_binder *binder, int fd, size_t argc, const char *const *argv);

/*
 * An extension is a second object that anyone who has the first may ask for; NULL if there is none.
 * A local object takes one, once (then ALREADY_EXISTS), and keeps a reference to it.
 */
BND_API bnd_status bnd_set_extension(bnd_binder *binder, bnd_binder *extension);
BND_API bnd_status bnd_get_extension(bnd_binder *binder, bnd_binder **extension);

/*
 * Keeps @object with @binder under @key; ALREADY_EXISTS if the key is taken. @cleanup, if any,
 * runs when the last strong reference goes. Detaching returns the object and skips the clean-up.
 */
BND_API bnd_status bnd_attach_object(bnd_binder *binder, const void *key, void *object,
				     void (*cleanup)(void *object));
BND_API void *bnd_find_object(bnd_binder *binder, const void *key);
BND_API void *bnd_detach_object(bnd_binder *binder, const void *key);
/* Runs @action under the recursive lock that the three functions above take. */
BND_API void bnd_with_lock(bnd_binder *binder, void (*action)(void *argument), void *argument);

/*
 * Who made the call that this thread is serving; outside a call, this process. The pid is zero
 * in a oneway call. The label lasts as long as the call, and is NULL unless the class wants it
 * and the kernel has one. A caller over TCP or vsock is unknown: its pid and uid are both -1.
 */
BND_API pid_t bnd_calling_pid(void);
BND_API uid_t bnd_calling_uid(void);
BND_API const char *bnd_calling_label(void);

static inline void bnd_binder_unrefp(bnd_binder **binder)
{
	bnd_binder_unref(*binder);
}

/* Declares a pointer that is unreffed at the end of its scope. */
#define BND_AUTO_BINDER __attribute__((cleanup(bnd_binder_unrefp))) bnd_binder

#ifdef __cplusplus
}
#endif

#endif /* BINDERY_BINDER_H */
