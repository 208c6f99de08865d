// SPDX-License-Identifier: GPL-2.0
/*
 * A fault at every place in every stage of a call that carries every kind of object. The call
 * arrives whole or not at all, somebody is told, and both sides work on with nothing left over.
 */
#include "inject.h"
#include "selftests/support/test.h"

#define OBJECTS 6
#define FILES 3
#define LONG_BUFFER (2 * PAGE_BYTES)

enum stage { SEND, RECEIVE, REPLY, RECEIVE_REPLY, FREE_CALL };

struct side {
	struct endpoint *endpoint;
	struct parcel parcel;
	/* What it has read, and whether an ioctl of its own failed. */
	int parcels, failures;
	bool had_error;
};

static enum stage faulty_stage;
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

static int transfer(struct side *side, enum stage stage, struct binder_write_read *io)
{
	int error;

	if (stage == faulty_stage)
		fault_arm();
	error = endpoint_ioctl(side->endpoint, BINDER_WRITE_READ, io);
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
	return transfer(side, stage, &io);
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

	transfer(side, stage, &io);
	for (const uint32_t *word = words; *word; word += 1 + _IOC_SIZE(*word) / sizeof(*word)) {
		CHECK(*word != BR_DEAD_REPLY);
		side->failures += *word == BR_FAILED_REPLY;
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

static void serve(struct side *server)
{
	const struct binder_transaction_data_sg reply =
		parcel_transaction(&server->parcel, 0, 0, 0);
	struct binder_transaction_data call;

	if (!receive(server, RECEIVE, &call))
		return;
	/* Done twice, each of these is refused or ignored. */
	if (write_one(server, FREE_CALL, BC_FREE_BUFFER, &call.data.ptr.buffer))
		free_buffer(server->endpoint, &call);
	if (!(call.flags & TF_ONE_WAY) && write_one(server, REPLY, BC_REPLY_SG, &reply)) {
		CHECK(!receive(server, -1, &call));
		send_reply(server->endpoint, &server->parcel);
	}
	CHECK(!receive(server, -1, &call));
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

	/* So that the thread's own state has to be allocated too. */
	CHECK_EQ(0, endpoint_ioctl(client.endpoint, BINDER_THREAD_EXIT, NULL));
	write_one(&client, SEND, BC_TRANSACTION_SG, &call);
	serve(&server);
	if (receive(&client, RECEIVE_REPLY, &reply))
		free_buffer(client.endpoint, &reply);
	CHECK(!receive(&client, -1, &reply));
	CHECK(!receive(&server, -1, &reply));

	endings = client.failures + (is_oneway ? server.parcels : client.parcels);
	CHECK(endings <= 1);
	/* Only a side's own bad memory can lose it a result, and a oneway call has none to lose. */
	if (!endings && !is_oneway)
		CHECK(client.had_error);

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
};

#define STAGE(name, ...)                 \
	FIXTURE_VARIANT_ADD(stage, name) \
	{                                \
		__VA_ARGS__              \
	}
STAGE(send, SEND, TF_ACCEPT_FDS, 2 * OBJECTS);
STAGE(receive, RECEIVE, TF_ACCEPT_FDS, 3);
STAGE(reply, REPLY, TF_ACCEPT_FDS, 2 * OBJECTS);
STAGE(receive_reply, RECEIVE_REPLY, TF_ACCEPT_FDS, 3);
STAGE(free, FREE_CALL, TF_ACCEPT_FDS, 3);
STAGE(send_oneway, SEND, TF_ONE_WAY, 2 * OBJECTS);
STAGE(send_cleared, SEND, TF_ACCEPT_FDS | TF_CLEAR_BUF, 2 * OBJECTS);
STAGE(receive_oneway, RECEIVE, TF_ONE_WAY, 3);

FIXTURE_SETUP(stage)
{
	faulty_stage = variant->stage;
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
