// SPDX-License-Identifier: GPL-2.0
/*
 * A fault at every place in every stage of a call that carries every kind of object. The call
 * arrives whole or not at all, somebody is told, and both sides work on with nothing left over.
 */
#include "inject.h"
#include "selftests/support/raw/extended.h"
#include "selftests/support/test.h"

#define OBJECTS 6
#define FILES 3
#define LONG_BUFFER 8192
#define COOKIE 0xc00c1e

enum stage { ENABLE, SEND, RECEIVE, DEFER, CANCEL, REPLY, RECEIVE_REPLY, FREE_CALL };

/* What the call does beyond protocol 8. All but the first two go with DETACHED. */
enum {
	TIMED = 0x01, /* with time to spare */
	DEFERRED = 0x02,
	DETACHED = 0x04,
	EXPIRES = 0x08, /* at once, in a race with the server */
	CANCELLED_EARLY = 0x10,
	CANCELLED_LATE = 0x20, /* when the server has read it */
};

struct side {
	struct endpoint *endpoint;
	struct parcel parcel;
	/* What it has read, and whether an ioctl of its own failed. */
	int parcels, completions, failures, given_up;
	bool had_error;
};

static enum stage faulty_stage;
static unsigned int terms;
static struct tracer tracer;
static uint8_t long_buffer[LONG_BUFFER];

static void fill(struct side *side, uint32_t handle)
{
	static uint64_t pointer_and_fd[2];
	struct parcel *parcel = &side->parcel;
	size_t parent;

	pointer_and_fd[1] = tracer.fd;
	parent = parcel_add_buffer(parcel, pointer_and_fd, sizeof(pointer_and_fd), NO_PARENT, 0);
	parcel_add_buffer(parcel, long_buffer, sizeof(long_buffer), parent, 0);
	parcel_add_fd_array(parcel, 1, parent, sizeof(uint64_t));
	for (int i = 0; i < FILES; i++)
		parcel_add_fd(parcel, tracer.fd);
	for (binder_uintptr_t ptr = 1; ptr <= OBJECTS; ptr++)
		parcel_add_binder(parcel, ptr);
	parcel_add_handle(parcel, BINDER_TYPE_HANDLE, handle);
	parcel_add_u64(parcel, SERVICE);
}

static void check_whole(const struct binder_transaction_data *received)
{
	const union object child = received_object(received, 1, BINDER_TYPE_PTR);

	CHECK(!memcmp(pointer_at(child.buffer.buffer), long_buffer, sizeof(long_buffer)));
	for (size_t i = 0; i < FILES; i++) {
		CHECK(is_same_file(tracer.fd, received_fd(received, 3 + i)));
		close(received_fd(received, 3 + i));
	}
	for (size_t i = 0; i < OBJECTS; i++)
		received_handle(received, 3 + FILES + i);
	received_object(received, 3 + FILES + OBJECTS, BINDER_TYPE_BINDER);
}

static int control(struct side *side, enum stage stage, unsigned int request, void *argument)
{
	int error;

	if (stage == faulty_stage)
		fault_arm();
	error = endpoint_ioctl(side->endpoint, request, argument);
	if (stage == faulty_stage)
		fault_disarm();
	if (error && error != EAGAIN) {
		CHECK(stage == faulty_stage && (error == EFAULT || error == ENOMEM));
		side->had_error = true;
	}
	return error;
}

static int write_one(struct side *side, enum stage stage, uint32_t code, const void *argument)
{
	struct commands commands = { 0 };
	struct binder_write_read io = { .write_buffer = address_of(commands.bytes) };

	commands_add(&commands, code, argument);
	io.write_size = commands.size;
	return control(side, stage, BINDER_WRITE_READ, &io);
}

/* Done twice, each command that takes a cookie is refused or ignored. */
static void write_surely(struct side *side, enum stage stage, uint32_t code, uint64_t cookie)
{
	if (write_one(side, stage, code, &cookie))
		try_command(side->endpoint, code, &cookie);
}

static void enable(struct side *side)
{
	if (control(side, ENABLE, BINDERY_ENABLE, &(uint32_t){ BINDERY_EXTENSION_CALLS }))
		enable_extended_calls(side->endpoint);
}

static void start_call(struct side *client, const struct binder_transaction_data_sg *call)
{
	const uint64_t timeout = terms & EXPIRES ? 0 : UINT64_MAX, cookie = COOKIE;
	struct commands commands = { 0 };
	struct binder_write_read io = { .write_buffer = address_of(commands.bytes) };

	if (terms & (TIMED | EXPIRES))
		commands_add(&commands, BC_BINDERY_TIMEOUT, &timeout);
	if (terms & DETACHED)
		commands_add(&commands, BC_BINDERY_DETACH, &cookie);
	commands_add(&commands, BC_TRANSACTION_SG, call);
	io.write_size = commands.size;
	control(client, SEND, BINDER_WRITE_READ, &io);
}

static void note_detached_failure(struct side *side, const void *bytes)
{
	struct bindery_detached_failure answer;

	memcpy(&answer, bytes, sizeof(answer));
	CHECK_EQ(COOKIE, answer.cookie);
	if (answer.failure.reason == BINDERY_REASON_TIMED_OUT) {
		CHECK(terms & EXPIRES);
		side->given_up++;
	} else if (answer.failure.reason == BINDERY_REASON_CANCELLED) {
		CHECK(terms & (CANCELLED_EARLY | CANCELLED_LATE));
		CHECK_EQ(terms & CANCELLED_LATE ? BINDERY_FAILURE_DELIVERED : 0,
			 answer.failure.flags);
		side->given_up++;
	} else {
		CHECK_EQ(BR_FAILED_REPLY, answer.failure.command);
		side->failures++;
	}
}

/*
 * One read. A fault may come after the returns were written and before their size was, so this
 * goes by the bytes. Returns whether there was a parcel.
 */
static bool read_once(struct side *side, int stage, struct binder_transaction_data *received)
{
	uint32_t words[256] = { 0 };
	struct binder_write_read io = { .read_size = sizeof(words) - sizeof(words[0]),
					.read_buffer = address_of(words) };

	control(side, stage, BINDER_WRITE_READ, &io);
	for (const uint32_t *word = words; *word; word += 1 + _IOC_SIZE(*word) / sizeof(*word)) {
		CHECK(*word != BR_DEAD_REPLY);
		side->failures += *word == BR_FAILED_REPLY;
		side->completions += *word == BR_TRANSACTION_COMPLETE;
		if (*word == BR_BINDERY_DETACHED_FAILURE)
			note_detached_failure(side, word + 1);
		if (*word == BR_TRANSACTION || *word == BR_REPLY) {
			memcpy(received, word + 1, sizeof(*received));
			check_whole(received);
			side->parcels++;
			return true;
		}
	}
	return false;
}

/* The read that follows a faulty one is sound. */
static bool receive(struct side *side, int stage, struct binder_transaction_data *received)
{
	if (read_once(side, stage, received))
		return true;
	while (is_readable(side->endpoint))
		if (read_once(side, -1, received))
			return true;
	return false;
}

static void serve(struct side *server, struct side *client)
{
	const struct binder_transaction_data_sg reply =
		parcel_transaction(&server->parcel, 0, 0, 0);
	struct binder_transaction_data call;

	if (!receive(server, RECEIVE, &call))
		return;
	CHECK(!(terms & CANCELLED_EARLY));
	write_surely(server, FREE_CALL, BC_FREE_BUFFER, call.data.ptr.buffer);
	if (terms & DEFERRED)
		write_surely(server, DEFER, BC_BINDERY_DEFER, COOKIE);
	if (terms & CANCELLED_LATE)
		write_surely(client, CANCEL, BC_BINDERY_CANCEL, COOKIE);
	if (terms & DEFERRED)
		write_surely(server, DEFER, BC_BINDERY_RESUME, COOKIE);
	if (!(call.flags & TF_ONE_WAY) && write_one(server, REPLY, BC_REPLY_SG, &reply)) {
		CHECK(!receive(server, -1, &call));
		send_reply(server->endpoint, &server->parcel);
	}
	CHECK(!receive(server, -1, &call));
}

static bool has_ended(struct side *client)
{
	struct binder_transaction_data reply;

	if (receive(client, RECEIVE_REPLY, &reply))
		free_buffer(client->endpoint, &reply);
	return client->parcels || client->failures || client->given_up;
}

static bool attempt_call(const void *flags)
{
	struct side client = { .endpoint = endpoint_open() },
		    server = { .endpoint = endpoint_open() };
	const uint32_t to_server = introduce(client.endpoint, server.endpoint, SERVICE);
	const uint32_t to_client = introduce(server.endpoint, client.endpoint, SERVICE);
	const bool is_oneway = *(const uint32_t *)flags & TF_ONE_WAY;
	struct binder_transaction_data_sg call;
	struct binder_transaction_data reply;
	int free_fd, endings;

	tracer = tracer_open();
	free_fd = lowest_free_fd();
	fill(&client, to_server);
	fill(&server, to_client);
	call = parcel_transaction(&client.parcel, to_server, 0, *(const uint32_t *)flags);

	if (terms & ~DEFERRED)
		enable(&client);
	if (terms & DEFERRED)
		enable(&server);
	/* So that the thread's own state has to be allocated too. */
	CHECK_EQ(0, endpoint_ioctl(client.endpoint, BINDER_THREAD_EXIT, NULL));
	start_call(&client, &call);
	if (terms & CANCELLED_EARLY)
		write_surely(&client, CANCEL, BC_BINDERY_CANCEL, COOKIE);
	serve(&server, &client);
	/* The timer may have withdrawn the call, and not yet have answered it. */
	WAIT_UNTIL(has_ended(&client) || !(terms & EXPIRES) || !client.completions);
	CHECK(!receive(&client, -1, &reply));
	CHECK(!receive(&server, -1, &reply));

	endings = client.failures + client.given_up + (is_oneway ? server.parcels : client.parcels);
	CHECK(endings <= 1);
	/* Only a side's own bad memory can lose it a result, and a oneway call has none to lose. */
	if (!endings && !is_oneway)
		CHECK(client.had_error);

	/* A fault may have left the terms waiting for the thread's next call. */
	endpoint_exit_thread(client.endpoint);
	CHECK_EQ(free_fd, lowest_free_fd());
	close(tracer.fd);
	CHECK(!tracer_is_held(&tracer));
	close(tracer.watched);
	expect_buffer_empty(client.endpoint, to_server, server.endpoint);
	expect_buffer_empty(server.endpoint, to_client, client.endpoint);
	endpoint_close(client.endpoint);
	endpoint_close(server.endpoint);
	return client.failures || client.had_error || server.had_error;
}

FIXTURE(stage){};

FIXTURE_VARIANT(stage)
{
	enum stage stage;
	uint32_t flags;
	int least_errors;
	unsigned int terms;
};

#define STAGE(name, ...)                 \
	FIXTURE_VARIANT_ADD(stage, name) \
	{                                \
		.stage = __VA_ARGS__     \
	}
STAGE(send, SEND, TF_ACCEPT_FDS, 2 * OBJECTS);
STAGE(receive, RECEIVE, TF_ACCEPT_FDS, 3);
STAGE(reply, REPLY, TF_ACCEPT_FDS, 2 * OBJECTS);
STAGE(receive_reply, RECEIVE_REPLY, TF_ACCEPT_FDS, 3);
STAGE(free, FREE_CALL, TF_ACCEPT_FDS, 3);
STAGE(send_oneway, SEND, TF_ONE_WAY, 2 * OBJECTS);
STAGE(send_cleared, SEND, TF_ACCEPT_FDS | TF_CLEAR_BUF, 2 * OBJECTS);
STAGE(receive_oneway, RECEIVE, TF_ONE_WAY, 3);
STAGE(enable, ENABLE, TF_ACCEPT_FDS, 3, DETACHED);
STAGE(send_timed, SEND, TF_ACCEPT_FDS, 2 * OBJECTS, TIMED);
STAGE(send_expiring, SEND, TF_ACCEPT_FDS, 2 * OBJECTS, DETACHED | EXPIRES);
STAGE(receive_detached, RECEIVE, TF_ACCEPT_FDS, 3, DETACHED | TIMED);
STAGE(defer, DEFER, TF_ACCEPT_FDS, 3, DEFERRED);
STAGE(cancel_queued, CANCEL, TF_ACCEPT_FDS, 3, DETACHED | CANCELLED_EARLY);
STAGE(cancel_deferred, CANCEL, TF_ACCEPT_FDS, 3, DETACHED | DEFERRED | CANCELLED_LATE);
STAGE(reply_detached, REPLY, TF_ACCEPT_FDS, 2 * OBJECTS, DETACHED | DEFERRED | TIMED);
STAGE(reply_late, REPLY, TF_ACCEPT_FDS, 3, DETACHED | CANCELLED_LATE);
STAGE(receive_detached_reply, RECEIVE_REPLY, TF_ACCEPT_FDS, 3, DETACHED);
STAGE(receive_cancellation, RECEIVE_REPLY, TF_ACCEPT_FDS, 3, DETACHED | CANCELLED_EARLY);

FIXTURE_SETUP(stage)
{
	faulty_stage = variant->stage;
	terms = variant->terms;
	for (size_t i = 0; i < sizeof(long_buffer); i++)
		long_buffer[i] = i % 251;
}

FIXTURE_TEARDOWN(stage)
{
}

TEST_F_TIMEOUT(stage, every_fault, SWEEP_SECONDS)
{
	EXPECT_GE(sweep(attempt_call, &variant->flags), variant->least_errors);
}

TEST_HARNESS_MAIN
