/* SPDX-License-Identifier: MIT */
/*
 * What comes with the code that bindery-aidl generates. docs/aidl.md is the manual.
 *
 * Ownership: a function borrows its inputs, and its outputs belong to its caller. A value owns all
 * that it points to: memory from malloc(), a reference to each binder, and its descriptors. So a
 * method copies, refs or dups whatever it keeps or returns. After a failure, outputs own nothing.
 * An inout parameter is an owned value throughout: whoever replaces a part frees the old one.
 */
#ifndef BINDERY_AIDL_H
#define BINDERY_AIDL_H

#include <bindery/bindery.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Each of these releases one value, and leaves NULL or -1. All that frees may be repeated. */
static inline void bnd_string_drop(char **text)
{
	free(*text);
	*text = NULL;
}

static inline void bnd_binder_drop(bnd_binder **binder)
{
	bnd_binder_unref(*binder);
	*binder = NULL;
}

static inline void bnd_fd_drop(int *fd)
{
	if (*fd >= 0)
		close(*fd);
	*fd = -1;
}

/* For an array and its count. @free_item is a drop function, or a parcelable's NAME_free. */
#define BND_FREE_SCALARS(items, count) (free(items), (items) = NULL, (void)((count) = 0))
#define BND_FREE_ARRAY(items, count, free_item)                             \
	do {                                                                \
		for (size_t bnd_i = 0; (items) && bnd_i < (count); bnd_i++) \
			free_item(&(items)[bnd_i]);                         \
		BND_FREE_SCALARS(items, count);                             \
	} while (0)

/* A ParcelableHolder: any one parcelable, kept with its objects even if its type is unknown here. */
struct bnd_holder {
	char *type; /* its descriptor; NULL if the holder is empty */
	bnd_parcel *contents;
	bool is_vintf; /* only such contents may travel in a @VintfStability parcelable */
};

static inline void bnd_holder_free(struct bnd_holder *holder)
{
	bnd_string_drop(&holder->type);
	bnd_parcel_freep(&holder->contents);
	holder->contents = NULL;
}

/*
 * Every parcelable and union has these. Only NAME_free() and NAME_drop() look at what a value held.
 *
 * NAME_init(value)              Gives it the defaults of its AIDL. A String with none is NULL.
 * NAME_blank(value)             The same, without those that need memory, so that it owns nothing.
 * NAME_free(value)              Releases all that it owns, but not the struct itself.
 * NAME_drop(&pointer)           That, and free(): for a @nullable one.
 * NAME_write(parcel, value)     NULL writes a null.
 * NAME_read(parcel, value), NAME_read_nullable(parcel, &pointer)
 * NAME_to_holder(value, holder, target)  Replaces what is held with a copy. @target is as for
 *                               bnd_parcel_new(), and matters only if the value has objects.
 * NAME_from_holder(holder, value)  NAME_NOT_FOUND if it is empty, BAD_TYPE if it has another type.
 */
/* clang-format off */
#define BND_DECLARE_PARCELABLE(NAME, FLAGS)							\
	void NAME##_blank(struct NAME *value);							\
	void NAME##_free(struct NAME *value);							\
	bnd_status NAME##_write(bnd_parcel *parcel, const struct NAME *value);			\
	bnd_status NAME##_read(bnd_parcel *parcel, struct NAME *value);				\
	BND_INLINE void NAME##_drop(struct NAME **value)					\
	{ NAME##_free(*value); free(*value); *value = NULL; }					\
	BND_INLINE bnd_status NAME##_read_nullable(bnd_parcel *parcel, struct NAME **value)	\
	{											\
		void *memory;									\
		bnd_status status = bnd_aidl_unless_null(parcel, 0, sizeof(**value), &memory);	\
												\
		*value = (struct NAME *)memory;							\
		if (*value && (status = NAME##_read(parcel, *value)))				\
			NAME##_drop(value);							\
		return status;									\
	}											\
	BND_INLINE bnd_status NAME##_to_holder(const struct NAME *value,			\
					       struct bnd_holder *holder, bnd_binder *target)	\
	{											\
		bnd_parcel *contents = bnd_parcel_new(target);					\
												\
		bnd_aidl_require(contents, value, "the value to hold");				\
		NAME##_write(contents, value);							\
		return bnd_aidl_hold(holder, NAME##_DESCRIPTOR, contents, (FLAGS) != 0);	\
	}											\
	BND_INLINE bnd_status NAME##_from_holder(struct bnd_holder *holder, struct NAME *value)	\
	{											\
		bnd_status status = bnd_aidl_open_holder(holder, NAME##_DESCRIPTOR);		\
												\
		NAME##_blank(value);								\
		return status ? status : NAME##_read(holder->contents, value);			\
	}											\
	bnd_status NAME##_init(struct NAME *value)

/*
 * Every interface has these, beside those of BND_DECLARE_INTERFACE.
 *
 * NAME_drop(&self)              NAME_unref(), leaving NULL.
 * NAME_read(parcel, &self), NAME_read_nullable(parcel, &self)
 * NAME_getInterfaceVersion(self, &version), NAME_getInterfaceHash(self, &hash)
 *                               UNKNOWN_TRANSACTION if the object's code was generated with none.
 *
 * Each two-way METHOD also has:
 *
 * NAME_METHOD_start(self, inputs..., done, state, &call)  As bnd_transact_async().
 * NAME_METHOD_finish(status, reply, outputs...)           In @done: what the method would return.
 * NAME_METHOD_reply(reply, outputs...)                    Answers a call of bnd_reply_defer().
 */
#define BND_DECLARE_AIDL_INTERFACE(NAME)							\
	BND_INLINE void NAME##_drop(struct NAME **self)						\
	{ NAME##_unref(*self); *self = NULL; }							\
	BND_INLINE bnd_status NAME##_read_nullable(bnd_parcel *parcel, struct NAME **self)	\
	{											\
		BND_AUTO_BINDER *binder = NULL;							\
		bnd_status status = bnd_read_nullable_binder(parcel, &binder);			\
												\
		*self = NAME##_cast(binder);							\
		return binder && !*self ? (bnd_status)BND_NO_MEMORY : status;			\
	}											\
	BND_INLINE bnd_status NAME##_read(bnd_parcel *parcel, struct NAME **self)		\
	{											\
		bnd_status status = NAME##_read_nullable(parcel, self);				\
												\
		return status ? status : bnd_aidl_require(NULL, *self, "an interface");		\
	}											\
	BND_INLINE bnd_status NAME##_getInterfaceVersion(struct NAME *self, int32_t *version)	\
	{ return bnd_aidl_identify(self, version, NULL); }					\
	BND_INLINE bnd_status NAME##_getInterfaceHash(struct NAME *self, char **hash)		\
	{ return bnd_aidl_identify(self, NULL, hash); }						\
	struct NAME
/* clang-format on */

enum { BND_GET_INTERFACE_VERSION = 0xffffff, BND_GET_INTERFACE_HASH = 0xfffffe };

/* Parcelables inside each other, in one parcel; and the length asked of an "out" array. */
enum { BND_AIDL_MAX_DEPTH = 256, BND_AIDL_MAX_LENGTH = 1000000 };

/*
 * The rest is for generated code.
 */

/* Records a failure for bnd_error_message(), and spoils @parcel unless that is NULL. */
BND_API bnd_status bnd_aidl_fail(bnd_parcel *parcel, bnd_status status, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
/* Zeroed memory for what is read from @parcel: in all, 16 MiB and 64 times its size. */
BND_API bnd_status bnd_aidl_allocate(bnd_parcel *parcel, size_t count, size_t size, void **memory);
/* Adds @step to how deep in parcelables @parcel is, even if it then fails: too deep, or spoiled. */
BND_API bnd_status bnd_aidl_nest(bnd_parcel *parcel, int step);
/* Checks that all of a request has been read, and forgets any exception of an earlier call. */
BND_API bnd_status bnd_aidl_accept(bnd_parcel *request);
/* @is_vintf is of the parcelable that the holder is in. */
BND_API bnd_status bnd_write_holder(bnd_parcel *parcel, const struct bnd_holder *holder,
				    bool is_vintf);
BND_API bnd_status bnd_read_holder(bnd_parcel *parcel, struct bnd_holder *holder, bool is_vintf);

enum bnd_nullability { BND_NOT_NULL, BND_NULLABLE };

static inline bnd_status bnd_aidl_require(bnd_parcel *parcel, bool is_there, const char *what)
{
	if (is_there)
		return BND_OK;
	return bnd_aidl_fail(parcel, BND_UNEXPECTED_NULL, "%s is null, but not @nullable", what);
}

static inline bnd_status bnd_aidl_copy_string(char **copy, const char *text)
{
	*copy = (char *)malloc(strlen(text) + 1);
	if (!*copy)
		return BND_NO_MEMORY;
	memcpy(*copy, text, strlen(text) + 1);
	return BND_OK;
}

/* Takes @contents. */
static inline bnd_status bnd_aidl_hold(struct bnd_holder *holder, const char *type,
				       bnd_parcel *contents, bool is_vintf)
{
	struct bnd_holder full = { NULL, contents, is_vintf };
	bnd_status status = bnd_parcel_status(contents);

	if (!status)
		status = bnd_aidl_copy_string(&full.type, type);
	bnd_holder_free(status ? &full : holder);
	if (!status)
		*holder = full;
	return status;
}

static inline bnd_status bnd_aidl_open_holder(struct bnd_holder *holder, const char *type)
{
	if (!holder->type)
		return bnd_aidl_fail(NULL, BND_NAME_NOT_FOUND, "the holder is empty");
	if (strcmp(holder->type, type) != 0)
		return bnd_aidl_fail(NULL, BND_BAD_TYPE, "the holder has a %s, not a %s",
				     holder->type, type);
	return bnd_parcel_seek(holder->contents, 0);
}

/* Asks for whichever is not NULL. */
static inline bnd_status bnd_aidl_identify(const void *self, int32_t *version, char **hash)
{
	BND_AUTO_PARCEL *request = bnd_interface_request(self), *reply = NULL;
	uint32_t code = version ? BND_GET_INTERFACE_VERSION : BND_GET_INTERFACE_HASH;
	bnd_status status = bnd_transact(bnd_interface_as_binder(self), code, request, &reply, 0);

	if (version)
		*version = 0;
	else
		*hash = NULL;
	if (!status)
		status = bnd_read_exception(reply, NULL);
	if (status)
		return status;
	return version ? bnd_read_int32(reply, version) : bnd_read_string(reply, hash);
}

/* Writing. A union has no size, so it has no @start or @end. */

/* False if there is no more to write. */
static inline bool bnd_aidl_write_begin(bnd_parcel *parcel, const void *value, size_t *start)
{
	if (!value) {
		bnd_write_bool(parcel, false);
		return false;
	}
	if (start)
		bnd_write_parcelable_begin(parcel, start);
	else
		bnd_write_bool(parcel, true);
	if (!bnd_aidl_nest(parcel, 1))
		return true;
	if (!bnd_parcel_status(parcel))
		bnd_aidl_fail(parcel, BND_BAD_VALUE, "parcelables are nested too deeply to send");
	bnd_aidl_nest(parcel, -1);
	return false;
}

static inline bnd_status bnd_aidl_write_end(bnd_parcel *parcel, const size_t *start)
{
	bnd_aidl_nest(parcel, -1);
	return start ? bnd_write_parcelable_end(parcel, *start) : bnd_parcel_status(parcel);
}

static inline ssize_t bnd_aidl_count(bnd_parcel *parcel, const void *items, size_t count,
				     enum bnd_nullability nullability)
{
	if (!items && nullability == BND_NULLABLE)
		return BND_NULL_ARRAY;
	if (count > INT32_MAX)
		bnd_aidl_fail(parcel, BND_BAD_VALUE, "an array cannot have %zu items", count);
	else if (!bnd_aidl_require(parcel, items || !count, "an array"))
		return (ssize_t)count;
	return 0;
}

static inline void bnd_aidl_write_count(bnd_parcel *parcel, const void *items, size_t count,
					enum bnd_nullability nullability)
{
	bnd_write_count(parcel, bnd_aidl_count(parcel, items, count, nullability));
}

static inline void bnd_aidl_write_scalars(bnd_parcel *parcel, const void *items, size_t count,
					  enum bnd_nullability nullability, enum bnd_type type)
{
	bnd_write_array(parcel, type, items, bnd_aidl_count(parcel, items, count, nullability));
}

static inline void bnd_aidl_write_length(bnd_parcel *parcel, size_t length)
{
	if (length > BND_AIDL_MAX_LENGTH)
		bnd_aidl_fail(parcel, BND_BAD_VALUE, "an out array cannot ask for %zu items",
			      length);
	bnd_write_int32(parcel, (int32_t)length);
}

/* Returns what the stub should: an exception is a reply like any other. */
static inline bnd_status bnd_aidl_write_failure(bnd_parcel *reply, bnd_status status)
{
	const struct bnd_exception *thrown = bnd_error_exception(status);

	if (!thrown)
		return status;
	if (thrown->code == BND_EX_SERVICE_SPECIFIC)
		return bnd_write_service_error(reply, thrown->service_error, thrown->message);
	return bnd_write_exception(reply, (enum bnd_exception_code)thrown->code, thrown->message);
}

/* For programs, too: answers a deferred call with a status, or with what bnd_throw() returned. */
static inline bnd_status bnd_reply_fail(bnd_reply *reply, bnd_status status)
{
	return bnd_reply_send(reply, bnd_aidl_write_failure(bnd_reply_parcel(reply), status));
}

/* Reading. */

static inline bnd_status bnd_aidl_read_begin(bnd_parcel *parcel, size_t *end)
{
	bnd_status status = bnd_aidl_nest(parcel, 1);
	bool is_there;

	if (end)
		*end = 0;
	if (status || end)
		return status ? status : bnd_read_parcelable_begin(parcel, end, NULL);
	status = bnd_read_bool(parcel, &is_there);
	return status ? status : bnd_aidl_require(NULL, is_there, "a union");
}

static inline bnd_status bnd_aidl_read_end(bnd_parcel *parcel, const size_t *end, bnd_status status)
{
	bnd_aidl_nest(parcel, -1);
	return status || !end ? status : bnd_read_parcelable_end(parcel, *end);
}

/* Sets @tag only if it is good. */
static inline bnd_status bnd_aidl_read_tag(bnd_parcel *parcel, const char *name, int32_t count,
					   int32_t *tag)
{
	int32_t found;
	bnd_status status = bnd_read_int32(parcel, &found);

	if (!status && (found < 0 || found >= count))
		return bnd_aidl_fail(NULL, BND_BAD_VALUE, "%s has no member %d", name, found);
	if (!status)
		*tag = found;
	return status;
}

static inline bnd_status bnd_aidl_read_fd(bnd_parcel *parcel, int *fd)
{
	bnd_status status = bnd_read_parcel_fd(parcel, fd);

	return status ? status : bnd_aidl_require(NULL, *fd >= 0, "a descriptor");
}

static inline bnd_status bnd_aidl_read_length(bnd_parcel *parcel, size_t *length)
{
	int32_t asked;
	bnd_status status = bnd_read_int32(parcel, &asked);

	if (asked < BND_NULL_ARRAY || asked > BND_AIDL_MAX_LENGTH)
		return bnd_aidl_fail(NULL, BND_BAD_VALUE, "an out array cannot ask for %d items",
				     asked);
	*length = asked < 0 ? 0 : (size_t)asked;
	return status;
}

/* Passes the word @null, and gives NULL; or else stays where it is, and gives memory. */
static inline bnd_status bnd_aidl_unless_null(bnd_parcel *parcel, int32_t null, size_t size,
					      void **memory)
{
	size_t position = bnd_parcel_position(parcel);
	int32_t word;
	bnd_status status = bnd_read_int32(parcel, &word);

	*memory = NULL;
	if (status || word == null)
		return status;
	bnd_parcel_seek(parcel, position);
	return bnd_aidl_allocate(parcel, 1, size, memory);
}

static inline bnd_status bnd_aidl_check_count(ssize_t count, size_t wanted)
{
	if (count >= 0 && (size_t)count != wanted)
		return bnd_aidl_fail(NULL, BND_BAD_VALUE, "an array of %zu has %zd items", wanted,
				     count);
	return bnd_aidl_require(NULL, count >= 0, "an array");
}

static inline bnd_status bnd_aidl_expect_count(bnd_parcel *parcel, size_t wanted)
{
	ssize_t count;
	bnd_status status = bnd_read_count(parcel, &count);

	return status ? status : bnd_aidl_check_count(count, wanted);
}

static inline bnd_status bnd_aidl_read_fixed(bnd_parcel *parcel, void *items, size_t wanted,
					     size_t size, enum bnd_type type)
{
	ssize_t count;
	void *copy;
	bnd_status status = bnd_read_array(parcel, type, &copy, &count);

	if (!status)
		status = bnd_aidl_check_count(count, wanted);
	if (!status && wanted)
		memcpy(items, copy, wanted * size);
	free(copy);
	return status;
}

/* Goes on from a count that has been read. An empty array needs memory only to differ from null. */
static inline bnd_status bnd_aidl_start_items(bnd_parcel *parcel, ssize_t count, size_t size,
					      enum bnd_nullability nullability, void **items)
{
	if (count < 0)
		return bnd_aidl_require(NULL, nullability == BND_NULLABLE, "an array");
	if (*items || (!count && nullability == BND_NOT_NULL))
		return BND_OK;
	return bnd_aidl_allocate(parcel, (size_t)count, size, items);
}

/* Each of these is an expression that gives a status. Counts only ever cover what can be freed. */
/* clang-format off */
#define BND_READ_SCALARS(parcel, items, count, nullability, type) __extension__({		\
	void *bnd_items;									\
	ssize_t bnd_count;									\
	bnd_status bnd_result = bnd_read_array(parcel, type, &bnd_items, &bnd_count) ?:		\
		bnd_aidl_start_items(parcel, bnd_count, 1, nullability, &bnd_items);		\
												\
	(items) = bnd_items;									\
	(count) = bnd_count < 0 ? 0 : (size_t)bnd_count;					\
	bnd_result; })

#define BND_READ_ARRAY(parcel, items, count, nullability, read_item) __extension__({		\
	void *bnd_items = NULL;									\
	ssize_t bnd_count;									\
	bnd_status bnd_result = bnd_read_count(parcel, &bnd_count) ?:				\
		bnd_aidl_start_items(parcel, bnd_count, sizeof(*(items)), nullability,		\
				     &bnd_items);						\
												\
	(items) = bnd_items;									\
	for ((count) = 0; !bnd_result && (ssize_t)(count) < bnd_count; (count)++)		\
		bnd_result = read_item(parcel, &(items)[count]);				\
	bnd_result; })

#define BND_READ_FIXED(parcel, items, length, type)						\
	bnd_aidl_read_fixed(parcel, items, length, sizeof(*(items)), type)

/* For a @nullable fixed array, each of whose bytes is @fill when it is blank. */
#define BND_READ_UNLESS_NULL(parcel, items, length, fill, read) __extension__({			\
	const size_t bnd_size = (length) * sizeof(*(items));					\
	void *bnd_items;									\
	bnd_status bnd_result = bnd_aidl_unless_null(parcel, -1, bnd_size, &bnd_items);		\
												\
	(items) = bnd_items ? memset(bnd_items, fill, bnd_size) : NULL;				\
	bnd_items ? (read) : bnd_result; })

#define BND_EACH(index, length, action) __extension__({						\
	bnd_status bnd_each_##index = BND_OK;							\
												\
	for (size_t(index) = 0; !bnd_each_##index && (index) != (length); (index)++)		\
		bnd_each_##index = (action);							\
	bnd_each_##index; })

/* For defaults. One item more is allocated, so that an empty array is not null. */
#define BND_ALLOCATE(items, count)								\
	(((items) = calloc((count) + 1, sizeof(*(items)) + !sizeof(*(items)))) ? BND_OK :	\
										 BND_NO_MEMORY)
#define BND_COPY(items, array) __extension__({ memcpy(items, array, sizeof(array)); BND_OK; })
/* clang-format on */

#define BND_FALLS_BACK(status, self, fallback, method)                                \
	((status) == BND_UNKNOWN_TRANSACTION && (fallback) && (fallback) != (self) && \
	 (fallback)->methods->method)

#ifdef __cplusplus
}
#endif

#endif /* BINDERY_AIDL_H */
