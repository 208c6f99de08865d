/* SPDX-License-Identifier: MIT */
/*
 * An interface is a table of methods that is called the same way whether the object is here or in
 * another process. bindery-aidl writes one from AIDL; lib/examples/camera shows how to by hand.
 */
#ifndef BINDERY_INTERFACE_H
#define BINDERY_INTERFACE_H

#include <bindery/binder.h>
#include <bindery/service.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * For a header: declares struct NAME, whose one member is "methods", and opens the definition of
 * struct NAME_methods. These come with it; each takes NULL and gives NULL for it.
 *
 * NAME_new(methods, state, destroy)  A local implementation. destroy(state), if any, ends it.
 * NAME_state(self)                   That state; NULL for a proxy.
 * NAME_cast(binder)                  interface_cast: the implementation itself if @binder is one,
 *                                    else a new proxy, unchecked: a wrong type shows as BAD_TYPE.
 * NAME_as_binder(self)               The object itself, or a proxy's remote. Borrowed.
 * NAME_ref(self), NAME_unref(self)   Either kind keeps its binder alive.
 * NAME_request(self)                 A new parcel that holds the interface token.
 * NAME_wait(context, name, timeout_ms, &self)  bnd_wait_for_service(), then a cast.
 * NAME_set_default_impl(self)        Keeps, for good, what a proxy should fall back on when a call
 * NAME_get_default_impl()            gives UNKNOWN_TRANSACTION. False if one is set. Borrowed.
 */
/* clang-format off */
#define BND_DECLARE_INTERFACE(NAME)								\
	extern struct bnd_interface_type NAME##_type;						\
	struct NAME { const struct NAME##_methods *methods; };					\
	BND_INLINE struct NAME *NAME##_new(const struct NAME##_methods *methods, void *state,	\
					   void (*destroy)(void *))				\
	{ return (struct NAME *)bnd_interface_new(&NAME##_type, methods, state, destroy); }	\
	BND_INLINE void *NAME##_state(const struct NAME *self)					\
	{ return bnd_interface_state(self); }							\
	BND_INLINE struct NAME *NAME##_cast(bnd_binder *binder)					\
	{ return (struct NAME *)bnd_interface_cast(&NAME##_type, binder); }			\
	BND_INLINE bnd_binder *NAME##_as_binder(const struct NAME *self)			\
	{ return bnd_interface_as_binder(self); }						\
	BND_INLINE struct NAME *NAME##_ref(struct NAME *self)					\
	{ return (struct NAME *)bnd_interface_ref(self); }					\
	BND_INLINE void NAME##_unref(struct NAME *self)						\
	{ bnd_interface_unref(self); }								\
	BND_INLINE bnd_parcel *NAME##_request(const struct NAME *self)				\
	{ return bnd_interface_request(self); }							\
	BND_INLINE bnd_status NAME##_wait(bnd_context *context, const char *name,		\
					  int timeout_ms, struct NAME **self)			\
	{											\
		BND_AUTO_BINDER *binder = NULL;							\
		bnd_status status = bnd_wait_for_service(context, name, timeout_ms, &binder);	\
												\
		*self = NAME##_cast(binder);							\
		return status || *self ? status : (bnd_status)BND_NO_MEMORY;			\
	}											\
	BND_INLINE bool NAME##_set_default_impl(struct NAME *self)				\
	{ return bnd_interface_set_default(&NAME##_type, self); }				\
	BND_INLINE struct NAME *NAME##_get_default_impl(void)					\
	{ return (struct NAME *)bnd_interface_get_default(&NAME##_type); }			\
	struct NAME##_methods

/*
 * For one source file. PROXY points to the methods that send a call, and STUB receives one, with
 * its token already checked:
 *
 *   bnd_status STUB(struct NAME *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply);
 */
#define BND_IMPLEMENT_INTERFACE(NAME, DESCRIPTOR, PROXY, STUB)					\
	BND_IMPLEMENT_FLAGGED_INTERFACE(NAME, DESCRIPTOR, PROXY, STUB, 0)
/* With @flags as in a bnd_class. */
#define BND_IMPLEMENT_FLAGGED_INTERFACE(NAME, DESCRIPTOR, PROXY, STUB, FLAGS)			\
	static bnd_status NAME##_receive(void *self, uint32_t code, bnd_parcel *data,		\
					 bnd_parcel *reply)					\
	{ return (STUB)((struct NAME *)self, code, data, reply); }				\
	struct bnd_interface_type NAME##_type = {						\
		sizeof(struct bnd_interface_type), (DESCRIPTOR), (PROXY), NAME##_receive,	\
		NULL, (FLAGS), NULL								\
	}
/* clang-format on */

#define BND_INLINE static inline __attribute__((unused))

/* Set @on_dump and @flags, as in a bnd_class, before making the first implementation. */
struct bnd_interface_type {
	size_t size;
	const char *descriptor;
	const void *proxy_methods;
	bnd_status (*stub)(void *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply);
	bnd_status (*on_dump)(void *self, int fd, size_t argc, const char *const *argv);
	uint32_t flags;
	void *default_impl; /* the library's */
};

/* The local implementation behind @binder, if it has this descriptor; else NULL. Borrowed. */
BND_API void *bnd_query_local_interface(bnd_binder *binder, const char *descriptor);

/* The untyped functions behind the macros. */
BND_API void *bnd_interface_new(const struct bnd_interface_type *type, const void *methods,
				void *state, void (*destroy)(void *state));
BND_API void *bnd_interface_state(const void *self);
BND_API void *bnd_interface_cast(const struct bnd_interface_type *type, bnd_binder *binder);
BND_API bnd_binder *bnd_interface_as_binder(const void *self);
BND_API void *bnd_interface_ref(void *self);
BND_API void bnd_interface_unref(void *self);
BND_API bnd_parcel *bnd_interface_request(const void *self);
BND_API bool bnd_interface_set_default(struct bnd_interface_type *type, void *self);
BND_API void *bnd_interface_get_default(struct bnd_interface_type *type);

#ifdef __cplusplus
}
#endif

#endif /* BINDERY_INTERFACE_H */
