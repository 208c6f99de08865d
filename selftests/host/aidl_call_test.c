// SPDX-License-Identifier: GPL-2.0
/* Calls from a generated proxy to a generated stub. */
#include <sys/mman.h>

#include "selftests/aidl/checks.h"
#include "test/Versions.h"

typedef void calls_fn(struct __test_metadata *_metadata, struct test_IEcho *echo);

static void call_through(struct __test_metadata *_metadata, bnd_binder *binder, calls_fn *calls)
{
	struct test_IEcho *echo = test_IEcho_cast(binder);

	calls(_metadata, echo);
	test_IEcho_unref(echo);
	bnd_binder_unref(binder);
}

static void call_over_a_socket(struct __test_metadata *_metadata, calls_fn *calls)
{
	struct bnd_options options = { .size = sizeof(options) };
	struct test_IEcho *service = echo_new();
	bnd_context *server, *client;
	char address[64];
	bnd_binder *root;

	snprintf(address, sizeof(address), "listen:unix:@bindery-aidl-test-%d", getpid());
	/* For the parcels that are made with no target. */
	setenv("BINDERY_DEVICE", address, 1);
	WORKS(bnd_context_open(&options, &server));
	WORKS(bnd_context_become_manager(server, test_IEcho_as_binder(service)));
	WORKS(bnd_pool_start(server, 1));
	options.device = address + strlen("listen:");
	WORKS(bnd_context_open(&options, &client));
	WORKS(bnd_pool_start(client, 1));
	WORKS(bnd_context_object(client, &root));
	call_through(_metadata, root, calls);
	bnd_context_close(client);
	bnd_context_close(server);
	test_IEcho_unref(service);
}

/* Runs with the kernel's form of parcel, though with no driver, and then over a socket. */
#define ECHO_TEST(name)                                                                         \
	static calls_fn name##_calls;                                                           \
	TIDY_TEST(name)                                                                         \
	{                                                                                       \
		call_through(_metadata, relay_new(&test_IEcho_type, echo_new()), name##_calls); \
	}                                                                                       \
	TIDY_TEST(name##_over_a_socket)                                                         \
	{                                                                                       \
		call_over_a_socket(_metadata, name##_calls);                                    \
	}                                                                                       \
	static void name##_calls(struct __test_metadata *_metadata, struct test_IEcho *echo)

ECHO_TEST(every_value_comes_back)
{
	BND_AUTO_PARCEL *sent = bnd_parcel_new(NULL), *received = bnd_parcel_new(NULL);
	struct test_Values result;

	WORKS(echo->methods->values(echo, &full_values, &result));
	WORKS(test_Values_write(sent, &full_values));
	WORKS(test_Values_write(received, &result));
	ASSERT_TRUE(has_bytes(received, bnd_parcel_data(sent), bnd_parcel_size(sent)));
	test_Values_free(&result);
}

static void check_objects(struct __test_metadata *_metadata, const struct test_Objects *objects,
			  struct test_IListener *listener, int fd)
{
	const int files[] = { objects->file,	     objects->files[0],	 objects->fixedFiles[0],
			      objects->bareFiles[0], objects->maybeFile, objects->maybeFiles[0] };
	bnd_binder *binder = test_IListener_as_binder(listener);

	ASSERT_TRUE(objects->binder == binder && objects->binders[0] == binder &&
		    objects->maybeBinder == binder);
	ASSERT_TRUE(objects->listener == listener && objects->listeners[0] == listener &&
		    objects->maybeListener == listener && objects->maybeListeners[0] == listener);
	ASSERT_TRUE(!objects->maybeListeners[1] && objects->maybeFiles[1] == -1);
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		ASSERT_TRUE(files[i] != fd && is_same_file(files[i], fd));
}

ECHO_TEST(every_object_comes_back_bare_and_in_a_holder)
{
	struct test_IListener *listener = listener_new(NULL);
	struct test_Envelope envelope = { .after = 5 }, answer;
	struct test_Objects result;
	int fd = memfd_create("sent", 0);

	WORKS(echo->methods->objects(echo, objects_of(listener, fd), &result));
	check_objects(_metadata, &result, listener, fd);
	WORKS(test_Objects_to_holder(&result, &envelope.letter, NULL));
	test_Objects_free(&result);

	WORKS(echo->methods->envelope(echo, &envelope, &answer));
	test_Envelope_free(&envelope);
	ASSERT_EQ(5, answer.after);
	for (int again = 0; again < 2; again++) {
		WORKS(test_Objects_from_holder(&answer.letter, &result));
		check_objects(_metadata, &result, listener, fd);
		test_Objects_free(&result);
	}
	test_Envelope_free(&answer);
	test_IListener_unref(listener);
	close(fd);
}

ECHO_TEST(arguments_arrive)
{
	int heard = eventfd(0, 0);
	struct test_IListener *listener = listener_new(&heard), *same;
	eventfd_t number;
	int fd = memfd_create("sent", 0);
	int64_t size;
	char *text;

	WORKS(echo->methods->scalars(echo, true, -1, 0xffff, 3, INT64_MIN, 0.5F, -1e9, 99, &text));
	ASSERT_STREQ("1 -1 65535 3 -9223372036854775808 0.5 -1e+09 99", text);
	free(text);
	WORKS(echo->methods->maybe(echo, NULL, &text));
	ASSERT_EQ(NULL, text);
	ASSERT_EQ(0, ftruncate(fd, 123));
	WORKS(echo->methods->measure(echo, fd, &size));
	ASSERT_EQ(123, size);
	WORKS(echo->methods->tell(echo, listener, 7, &same));
	ASSERT_EQ(0, eventfd_read(heard, &number));
	ASSERT_TRUE(same == listener && number == 7);
	close(heard);
	test_IListener_unref(same);

	GIVES(BND_UNEXPECTED_NULL, echo->methods->measure(echo, -1, &size));
	GIVES(BND_UNEXPECTED_NULL, echo->methods->raise(echo, 1, NULL, &text));
	GIVES(BND_UNEXPECTED_NULL, echo->methods->tell(echo, NULL, 1, &same));
	ASSERT_EQ(NULL, same);
	test_IListener_unref(listener);
	close(fd);
}

ECHO_TEST(outputs_are_the_callers)
{
	size_t squares_count = 4, points_count, result_count;
	struct test_Point *points;
	int32_t *squares;
	char **result;

	WORKS(echo->methods->arrays(echo, (const char *[]){ "a", "b" }, 2, &squares, &squares_count,
				    &points, &points_count, &result, &result_count));
	ASSERT_TRUE(squares_count == 4 && squares[3] == 9);
	ASSERT_TRUE(points_count == 1 && points->y == -1);
	ASSERT_TRUE(result_count == 2 && !strcmp(result[0], "b"));
	BND_FREE_SCALARS(squares, squares_count);
	BND_FREE_ARRAY(points, points_count, test_Point_free);
	BND_FREE_ARRAY(result, result_count, bnd_string_drop);

	squares_count = BND_AIDL_MAX_LENGTH + 1;
	GIVES(BND_BAD_VALUE, echo->methods->arrays(echo, NULL, 0, &squares, &squares_count, &points,
						   &points_count, &result, &result_count));
}

ECHO_TEST(inout_changes_only_on_success)
{
	struct test_Choice choice = { .number = 1 };
	struct test_Point point = { 1, 2 };
	int32_t *numbers = calloc(2, sizeof(*numbers));
	uint8_t grid[2][2] = { { 1, 2 }, { 3, 4 } };
	size_t count = 2;

	GIVES(BND_BAD_VALUE, echo->methods->change(echo, &point, &numbers, &count, &choice, grid));
	ASSERT_TRUE(point.x == 1 && count == 2 && numbers[1] == 0 && grid[1][1] == 4);
	choice.tag = test_Choice_Tag_text;
	WORKS(bnd_aidl_copy_string(&choice.text, "hey"));
	WORKS(echo->methods->change(echo, &point, &numbers, &count, &choice, grid));
	ASSERT_TRUE(point.y == 3 && count == 2 && numbers[1] == 1 && grid[1][1] == 5);
	ASSERT_STREQ("hey!", choice.text);
	test_Choice_free(&choice);
	free(numbers);
}

ECHO_TEST(exceptions_reach_the_caller)
{
	const struct bnd_exception *thrown;
	char *text;

	GIVES(BND_FAILED_TRANSACTION, echo->methods->raise(echo, 42, "caf\xc3\xa9", &text));
	thrown = bnd_error_exception(BND_FAILED_TRANSACTION);
	ASSERT_TRUE(!text && thrown->code == BND_EX_SERVICE_SPECIFIC &&
		    thrown->service_error == 42);
	ASSERT_STREQ("caf\xc3\xa9", thrown->message);
	GIVES(BND_BAD_VALUE, echo->methods->raise(echo, BND_EX_ILLEGAL_ARGUMENT, "no", &text));
	ASSERT_EQ(BND_EX_ILLEGAL_ARGUMENT, bnd_error_exception(BND_BAD_VALUE)->code);

	/* The same status, returned plainly, must not bring back what another caller was told. */
	GIVES(BND_BAD_VALUE, echo->methods->raise(echo, 0, "", &text));
	ASSERT_EQ(NULL, bnd_error_exception(BND_BAD_VALUE));
}

struct outcome {
	bnd_status status;
	int32_t number;
};

static void on_answer(void *state, bnd_status status, bnd_parcel *reply)
{
	struct outcome *outcome = state;

	outcome->status = test_IEcho_later_finish(status, reply, &outcome->number);
	if (bnd_error_exception(outcome->status))
		outcome->number = bnd_error_exception(outcome->status)->service_error;
}

TIDY_TEST(a_call_can_be_started_and_answered_later)
{
	struct test_IEcho *echo = echo_new();
	struct outcome outcome = { BND_UNKNOWN_ERROR, 0 };

	WORKS(test_IEcho_later_start(echo, 6, on_answer, &outcome, NULL));
	ASSERT_TRUE(outcome.status == BND_OK && outcome.number == 6);
	WORKS(test_IEcho_later_start(echo, -6, on_answer, &outcome, NULL));
	ASSERT_TRUE(outcome.status == BND_FAILED_TRANSACTION && outcome.number == -6);
	test_IEcho_unref(echo);
}

ECHO_TEST(the_version_and_hash_are_served)
{
	int32_t version;
	char *hash;

	WORKS(test_IEcho_getInterfaceVersion(echo, &version));
	WORKS(test_IEcho_getInterfaceHash(echo, &hash));
	ASSERT_EQ(3, version);
	ASSERT_STREQ("f00d", hash);
	free(hash);
}

static bnd_status old_first(struct test_Versions_IOld *self, int32_t *result)
{
	*result = 1;
	return BND_OK;
}

static bnd_status default_second(struct test_Versions_INew *self, int32_t *result)
{
	*result = 2;
	return BND_OK;
}

TIDY_TEST(an_old_service_leaves_new_methods_to_the_default)
{
	static const struct test_Versions_IOld_methods old_methods = { old_first };
	static const struct test_Versions_INew_methods defaults = { .second = default_second };
	BND_AUTO_BINDER *old = relay_new(&test_Versions_IOld_type,
					 test_Versions_IOld_new(&old_methods, NULL, NULL));
	struct test_Versions_INew *client = test_Versions_INew_cast(old);
	struct test_Versions_INew *fallback = test_Versions_INew_new(&defaults, NULL, NULL);
	int32_t result;

	WORKS(client->methods->first(client, &result));
	ASSERT_EQ(1, result);
	GIVES(BND_UNKNOWN_TRANSACTION, client->methods->second(client, &result));
	ASSERT_TRUE(test_Versions_INew_set_default_impl(fallback));
	WORKS(client->methods->second(client, &result));
	ASSERT_EQ(2, result);
	test_Versions_INew_unref(client);
	test_Versions_INew_unref(fallback);
}

TIDY_TEST(a_stub_refuses_what_it_cannot_serve)
{
	static const struct test_IEcho_methods no_methods;
	struct test_IEcho *echo = echo_new(), *idle = test_IEcho_new(&no_methods, NULL, NULL);
	BND_AUTO_PARCEL *request = test_IEcho_request(echo);

	bnd_write_raw(request, WORDS(0, INT32_MAX));
	GIVES(BND_BAD_VALUE, bnd_transact(test_IEcho_as_binder(echo), 6, request, NULL, 0));
	ASSERT_STREQ("an out array cannot ask for 2147483647 items",
		     bnd_error_message(BND_BAD_VALUE));
	GIVES(BND_BAD_VALUE, bnd_transact(test_IEcho_as_binder(echo), 13, request, NULL, 0));
	ASSERT_STREQ("the parcel has 8 bytes too many", bnd_error_message(BND_BAD_VALUE));
	GIVES(BND_UNKNOWN_TRANSACTION,
	      bnd_transact(test_IEcho_as_binder(idle), 6, request, NULL, 0));
	test_IEcho_unref(echo);
	test_IEcho_unref(idle);
}

TEST_HARNESS_MAIN
