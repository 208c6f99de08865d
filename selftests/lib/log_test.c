// SPDX-License-Identifier: GPL-2.0
/* Errors that have no caller, and sentences that belong to another error. */
#include "rig.h"
#include "selftests/support/harness.h"

#include <fcntl.h>

#define REJECTED_CALLS 50

static bnd_status refuse(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return BND_BAD_VALUE;
}

static void send_rejected_calls(void)
{
	BND_AUTO_BINDER *peer = find("peer");

	CHECK_STATUS(BND_BAD_VALUE, run(peer, refuse));
	for (int i = 0; i < REJECTED_CALLS; i++)
		OK(call_oneway(peer, request(peer, refuse)));
	OK(call_oneway(peer, request(peer, post_done)));
	AWAIT(DONE);
}

LOCAL_TEST(rejected_oneway_calls_reach_stderr_at_a_limited_rate)
{
	int log;

	start_manager(NULL);
	log = capture_stderr();
	start_lone_peer();
	restore_stderr();
	send_rejected_calls();
	CHECK_EQ(10, count_lines(log, ""));
	CHECK_EQ(10, count_lines(log, "oneway call 1 of uid 0 to '" ACTOR_DESCRIPTOR "' failed"));
}

static void count_line(bnd_status status, const char *message)
{
	CHECK_STATUS(BND_BAD_VALUE, status);
	CHECK(strstr(message, "'\\x1b[2J' failed: a value is invalid"));
	post(NOTIFIED);
}

LIB_TEST(replacement_gets_every_line)
{
	struct bnd_class type = actor_class;

	type.descriptor = "\033[2J";
	start_manager(NULL);
	bnd_set_log(count_line);
	start_peer("peer", &type);
	send_rejected_calls();
	CHECK_EQ(REJECTED_CALLS, posted(NOTIFIED));
}

static bnd_status reply_two_pages(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	static const char zeroes[8192];

	return bnd_write_raw(reply, zeroes, sizeof(zeroes));
}

static void note_failed_reply(bnd_status status, const char *message)
{
	CHECK_STATUS(BND_FAILED_TRANSACTION, status);
	CHECK(strstr(message, "the reply failed") && strstr(message, "BUFFER_FULL"));
	post(NOTIFIED);
}

/* Another driver does not tell the server. */
DEVICE_TEST(reply_that_does_not_fit_is_logged_by_its_server, "a receive buffer")
{
	BND_AUTO_BINDER *peer = NULL;
	bnd_parcel *hoard[1024];
	size_t count = 0;

	start_manager(NULL);
	bnd_set_log(note_failed_reply);
	start_lone_peer();
	peer = find("peer");
	while (!call(peer, request(peer, reply_two_pages), &hoard[count]))
		CHECK(++count < ARRAY_SIZE(hoard));
	while (count)
		bnd_parcel_free(hoard[--count]);
	OK(run(peer, reply_two_pages));
	CHECK_EQ(on_bindery(), posted(NOTIFIED));
}

static int stderr_pipe[2];

static void log_to_pipe(void)
{
	pid_t peer;

	CHECK_EQ(STDERR_FILENO, dup2(stderr_pipe[1], STDERR_FILENO));
	peer = start_lone_peer();
	send_rejected_calls();
	kill_peer(peer); /* or the next could find its address taken */
}

LIB_TEST(stderr_that_is_full_or_closed_does_no_harm)
{
	start_manager(NULL);
	CHECK_EQ(0, pipe2(stderr_pipe, O_NONBLOCK));
	while (write(stderr_pipe[1], &(char[512]){ 0 }, 512) > 0)
		continue;
	CHECK_EQ(0, fcntl(stderr_pipe[1], F_SETFL, 0));
	reap(spawn(log_to_pipe));
	close(stderr_pipe[0]);
	reap(spawn(log_to_pipe));
}

static void fail_otherwise(void)
{
	enum bnd_dialect dialect;

	CHECK_FAILURE(BND_BAD_VALUE, BND_CAUSE_OTHER, "other",
		      bnd_dialect_parse("other", &dialect));
}

LIB_TEST(handlers_status_is_not_given_an_earlier_sentence)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL), *local = actor_new();

	fail_otherwise();
	CHECK_FAILURE(BND_BAD_VALUE, BND_CAUSE_OTHER, "a value is invalid", run(local, refuse));
	fail_otherwise();
	CHECK_FAILURE(BND_BAD_VALUE, BND_CAUSE_OTHER, "a value is invalid", run(peer, refuse));
	fail_otherwise();
	CHECK(!bnd_binder_new(&(struct bnd_class){ sizeof(actor_class), .min_priority = 99 },
			      NULL));
	CHECK(strstr(bnd_error_message(BND_BAD_VALUE), "priority"));
}

LIB_TEST(spoiled_parcel_is_not_given_another_failures_sentence)
{
	BND_AUTO_BINDER *local = actor_new();
	BND_AUTO_PARCEL *data = bnd_parcel_new(local);

	bnd_write_raw(data, "", INT32_MAX);
	CHECK_FAILURE(BND_BAD_VALUE, BND_CAUSE_OTHER, "2 GiB",
		      bnd_transact(local, 1, data, NULL, 0));
	fail_otherwise();
	CHECK_FAILURE(BND_BAD_VALUE, BND_CAUSE_OTHER, "earlier write",
		      bnd_transact(local, 1, data, NULL, 0));
}

static void offer_once_polling(void)
{
	WAIT_UNTIL(is_polling(getppid()));
	start_peer("late", NULL);
	pause();
}

LIB_TEST(failures_on_the_way_to_a_success_leave_no_sentence)
{
	BND_AUTO_BINDER *service = NULL;

	start_manager("--android", "11", NULL);
	spawn(offer_once_polling);
	fail_otherwise();
	OK(bnd_wait_for_service(NULL, "late", BND_FOREVER, &service));
	CHECK_TEXT("no such name", bnd_error_message(BND_NAME_NOT_FOUND));
	CHECK(strstr(bnd_error_message(BND_BAD_VALUE), "other"));
}

TEST_HARNESS_MAIN
