// SPDX-License-Identifier: GPL-2.0
#include <stdatomic.h>
#include <stdio.h>
#include <sys/stat.h>

#include "echo.h"

/* The request may have come by any transport, and its objects can go back only by that one. */
#define DEFINE_ECHO(method, type, target)                                           \
	static bnd_status method(struct test_IEcho *self, const struct type *value, \
				 struct type *result)                               \
	{                                                                           \
		BND_AUTO_PARCEL *parcel = bnd_parcel_new(target);                   \
                                                                                    \
		return type##_write(parcel, value) ?: type##_read(parcel, result);  \
	}

DEFINE_ECHO(values, test_Values, NULL)
DEFINE_ECHO(objects, test_Objects, value->binder)
DEFINE_ECHO(envelope, test_Envelope, NULL)

static bnd_status scalars(struct test_IEcho *self, bool flag, int8_t tiny, uint16_t letter,
			  int32_t number, int64_t big, float ratio, double precise,
			  test_Small small, char **result)
{
	return asprintf(result, "%d %d %u %d %lld %g %g %d", flag, tiny, letter, number,
			(long long)big, ratio, precise, small) < 0 ?
		       BND_NO_MEMORY :
		       BND_OK;
}

static bnd_status maybe(struct test_IEcho *self, const char *text, char **result)
{
	*result = text ? strdup(text) : NULL;
	return BND_OK;
}

/* NOLINTBEGIN(readability-non-const-parameter): the table of methods sets the types */
static bnd_status arrays(struct test_IEcho *self, const char *const *words, size_t words_count,
			 int32_t **squares, size_t *squares_count, struct test_Point **points,
			 size_t *points_count, char ***result, size_t *result_count)
{
	*squares = calloc(*squares_count + 1, sizeof(**squares));
	for (size_t i = 0; i < *squares_count; i++)
		(*squares)[i] = (int32_t)(i * i);
	*points = malloc(sizeof(**points));
	*points_count = 1;
	*result = (char **)calloc(words_count + 1, sizeof(**result));
	*result_count = words_count;
	for (size_t i = 0; i < words_count; i++)
		(*result)[i] = strdup(words[words_count - 1 - i]);
	return test_Point_init(*points);
}

static bnd_status change(struct test_IEcho *self, struct test_Point *point, int32_t **numbers,
			 size_t *numbers_count, struct test_Choice *choice, uint8_t grid[2][2])
{
	char *louder;

	point->x = (int32_t)(point->x + 1U);
	point->y = (int64_t)(point->y + 1ULL);
	for (size_t i = 0; i < *numbers_count; i++)
		(*numbers)[i] = (int32_t)((*numbers)[i] + 1U);
	for (int i = 0; i < 4; i++)
		grid[i / 2][i % 2]++;
	if (choice->tag != test_Choice_Tag_text)
		return bnd_throw(BND_EX_ILLEGAL_ARGUMENT, "choose a text");
	if (asprintf(&louder, "%s!", choice->text) < 0)
		return BND_NO_MEMORY;
	free(choice->text);
	choice->text = louder;
	return BND_OK;
}
/* NOLINTEND(readability-non-const-parameter) */

static bnd_status measure(struct test_IEcho *self, int file, int64_t *result)
{
	struct stat facts;

	if (fstat(file, &facts))
		return -errno;
	*result = facts.st_size;
	return BND_OK;
}

static bnd_status tell(struct test_IEcho *self, struct test_IListener *listener, int32_t number,
		       struct test_IListener **result)
{
	*result = test_IListener_ref(listener);
	return number ? listener->methods->hear(listener, number) : BND_OK;
}

static bnd_status throw_it(struct test_IEcho *self, int32_t code, const char *message,
			   char **result)
{
	if (!code)
		return BND_BAD_VALUE;
	*result = strdup("the stub frees this");
	return code > 0 ? bnd_throw_service_error(code, message) : bnd_throw(code, message);
}

static bnd_status later(struct test_IEcho *self, int32_t number, int32_t *result)
{
	bnd_reply *reply;
	bnd_status status = bnd_reply_defer(test_IEcho_as_binder(self), &reply);

	if (status)
		return status;
	if (number < 0)
		bnd_reply_fail(reply, bnd_throw_service_error(number, "negative"));
	else
		test_IEcho_later_reply(reply, number);
	return BND_WOULD_BLOCK;
}

static atomic_int last_note;

static bnd_status note(struct test_IEcho *self, int32_t number)
{
	last_note = number;
	return BND_OK;
}

static bnd_status noted(struct test_IEcho *self, int32_t *result)
{
	*result = last_note;
	return BND_OK;
}

struct test_IEcho *echo_new(void)
{
	static const struct test_IEcho_methods methods = {
		values,	 objects, envelope, scalars, maybe, arrays, change,
		measure, tell,	  throw_it, later,   note,  noted,
	};

	return test_IEcho_new(&methods, NULL, NULL);
}

struct relay {
	const struct bnd_interface_type *type;
	void *self;
};

static bnd_status relay_call(bnd_binder *binder, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			     uint32_t flags)
{
	const struct relay *relay = bnd_binder_state(binder);

	return bnd_read_token(data, relay->type->descriptor) ?:
		       relay->type->stub(relay->self, code, data, reply);
}

static void relay_free(void *state)
{
	bnd_interface_unref(((struct relay *)state)->self);
	free(state);
}

bnd_binder *relay_new(const struct bnd_interface_type *type, void *self)
{
	const struct bnd_class relay_type = { sizeof(relay_type), .on_transact = relay_call,
					      .on_destroy = relay_free };
	struct relay *relay = malloc(sizeof(*relay));

	*relay = (struct relay){ type, self };
	return bnd_binder_new(&relay_type, relay);
}
