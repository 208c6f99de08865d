// SPDX-License-Identifier: GPL-2.0
/*
 * Any conversation with a listener, or any answers to a client, over socket pairs and on one thread.
 * A listener must still greet a newcomer afterwards, and closing must leave no object or descriptor.
 */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "input.h"
#include "rpc/connection.h"
#include "selftests/support/os/files.h"

#define CONNECTIONS 4
#define MAX_WORDS 64

static struct {
	bnd_context *context;
	int shared; /* the peer's end of the bootstrap socket */
	int peers[CONNECTIONS];
	uint32_t version;
	bnd_binder *kept;
	bnd_reply *later;
	int objects;
} world;

static bnd_binder *new_object(void);

static void ignore_outcome(void *state, bnd_status status, bnd_parcel *reply)
{
}

static void ignore_log(bnd_status status, const char *message)
{
}

/* The peer is on this thread too, so it can have answered only in advance. */
static void call(bnd_binder *target, uint8_t manner)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(target), *reply = NULL;
	BND_AUTO_BINDER *fresh = new_object(), *result = NULL;
	BND_DEADLINE(manner % 4 == 2 ? -1 : 1);
	bnd_call_id id;

	if (!bnd_remote_binder(target))
		return;
	bnd_write_binder(data, fresh);
	if (manner % 4 == 0)
		bnd_transact(target, 1, data, NULL, BND_FLAG_ONEWAY);
	else if (manner % 4 == 1 && !bnd_transact(target, 1, data, &reply, 0))
		bnd_read_nullable_binder(reply, &result);
	else if (manner % 4 > 1 &&
		 !bnd_transact_async(target, 1, data, 0, ignore_outcome, NULL, &id))
		bnd_cancel(manner & 4 ? id : 0);
}

static void answer_later(void)
{
	bnd_reply *later = world.later;

	world.later = NULL;
	if (later)
		bnd_reply_send(later, bnd_write_binder(bnd_reply_parcel(later), world.kept));
}

static bnd_status on_transact(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			      uint32_t flags)
{
	BND_AUTO_BINDER *given = NULL, *fresh = new_object();
	int fd;

	if (!bnd_read_fd(data, &fd)) {
		bnd_write_fd(reply, fd);
		close(fd);
	}
	bnd_read_nullable_binder(data, &given);
	if (code & 1)
		bnd_write_binder(reply, code & 2 ? fresh : given);
	if (code & 4 && !world.kept)
		world.kept = bnd_binder_ref(given);
	if (code & 8 && !world.later)
		bnd_reply_defer(self, &world.later);
	if (code & 16)
		call(given, code >> 5);
	return BND_OK;
}

static void count_destroyed(void *state)
{
	world.objects--;
}

static bnd_binder *new_object(void)
{
	static const struct bnd_class type = {
		.size = sizeof(type),
		.on_transact = on_transact,
		.on_destroy = count_destroyed,
	};

	world.objects++;
	return bnd_binder_new(&type, NULL);
}

/* Mostly the small numbers that mean something, and sometimes any. */
static uint32_t take_word(struct input *input)
{
	uint32_t word = take_byte(input);

	if (word < 0xf0)
		return word % 16;
	for (int i = 0; i < 4; i++)
		word = word << 8 | take_byte(input);
	return word;
}

static void send_bytes(int fd, const void *bytes, size_t size, size_t fd_count)
{
	const int fds[] = { STDERR_FILENO, STDERR_FILENO };

	bnd_socket_send(fd, &(struct iovec){ (void *)bytes, size }, 1, fds, fd_count);
}

/* Well formed, but for what its words mean and for one that may be spoilt. */
static void send_message(int fd, struct input *input)
{
	const uint8_t shape = take_byte(input), command = shape % 3;
	const size_t size = take_byte(input) % 12, listed = world.version ? shape / 3 % 3 : 0;
	uint32_t words[MAX_WORDS] = { command }, *end = words + 4;

	if (command == WIRE_TRANSACT) {
		end[0] = take_word(input);
		end[1] = take_word(input);
		end[2] = take_byte(input);
		end[3] = take_word(input);
		end[4] = take_word(input);
		end[6] = size * 4;
		end += 10;
	} else if (command == WIRE_REPLY) {
		end[1] = world.version ? size * 4 : 0;
		end += world.version ? 5 : 1;
	}
	for (size_t i = 0; i < (command == WIRE_RETURN ? 4 : size + listed); i++)
		*end++ = take_word(input);
	words[1] = (end - words - 4) * 4;
	if (shape >= 0xf0)
		words[take_byte(input) % (end - words)] = take_word(input);
	send_bytes(fd, words, (end - words) * 4, shape / 9 % 3);
}

static void send_raw(int fd, struct input *input)
{
	const size_t wanted = take_byte(input), size = wanted < input->size ? wanted : input->size;

	send_bytes(fd, input->bytes, size, wanted % 2);
	input->bytes += size;
	input->size -= size;
}

/* A real peer asks for the id; this one looks. */
static int say_hello(uint8_t manner)
{
	const struct bnd_session *session = bnd_as_hub(world.context)->sessions.first;
	const struct wire_hello hello = { .version = world.version,
					  .options = manner % 3 == 2,
					  .fd_mode = WIRE_UNIX_FDS,
					  .id_size = manner % 3 && session ? WIRE_ID_SIZE : 0 };
	const uint32_t get_root[14] = { WIRE_TRANSACT, 40 };
	const int fd = bnd_socket_send_pair(world.shared);

	send_bytes(fd, &hello, sizeof(hello), 0);
	if (hello.id_size)
		send_bytes(fd, session->id, WIRE_ID_SIZE, 0);
	if (!hello.options) {
		send_bytes(fd, WIRE_INIT, sizeof(WIRE_INIT), 0);
		send_bytes(fd, get_root, sizeof(get_root), 0);
	}
	return fd;
}

static void play(struct input *input, bool is_listener)
{
	const uint8_t move = take_byte(input);
	int *peer = &world.peers[is_listener ? move / 16 % CONNECTIONS : 0];

	switch (move % 16) {
	case 0:
		if (*peer >= 0)
			close(*peer);
		*peer = is_listener ? say_hello(take_byte(input)) : -1;
		break;
	case 1:
		send_raw(*peer, input);
		break;
	case 2:
		call(world.kept, take_byte(input));
		break;
	case 3:
		answer_later();
		break;
	case 4:
		bnd_binder_unref(world.kept);
		world.kept = NULL;
		break;
	default:
		send_message(*peer, input);
	}
	if (move < 0xc0)
		assert(!bnd_dispatch(world.context));
}

static void open_context(const char *scheme)
{
	char name[32];
	int ends[2];

	assert(!socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
	snprintf(name, sizeof(name), "%s:%d", scheme, ends[0]);
	assert(!bnd_context_open(
		&(struct bnd_options){ .size = sizeof(struct bnd_options), .device = name },
		&world.context));
	world.shared = ends[1];
}

static void start_listener(void)
{
	BND_AUTO_BINDER *root = new_object();

	open_context("listen:bootstrap");
	assert(!bnd_context_become_manager(world.context, root));
	world.peers[0] = say_hello(0);
	assert(!bnd_dispatch(world.context) && !bnd_dispatch(world.context));
}

static void check_listener(void)
{
	const int fd = say_hello(0);
	struct wire_answer answer;

	for (int i = 0; recv(fd, &answer, sizeof(answer), MSG_DONTWAIT) != sizeof(answer); i++)
		assert(i < 100 && !bnd_dispatch(world.context));
	assert(answer.version == world.version);
	close(fd);
}

/* Each reply comes with a descriptor that nothing names, since that is what ends a read there. */
static void send_reply(const uint32_t *parcel, size_t size, size_t listed)
{
	const size_t head = wire_reply_size(world.version);
	uint32_t words[MAX_WORDS] = { WIRE_REPLY, head + size + listed * 4, 0, 0, 0, size };

	memcpy(words + 4 + head / 4, parcel, size);
	send_bytes(world.shared, words, 16 + words[1], 1);
}

static void start_client(void)
{
	open_context("fd");
	send_bytes(world.shared, &(struct wire_answer){ world.version, 0 }, 8, 0);
	send_reply((const uint32_t[]){ 1 }, 4, 0);
	send_reply((const uint32_t[9]){ WIRE_ID_SIZE }, 36, 0);
	send_reply((const uint32_t[]){ WIRE_BINDER, WIRE_OF_SERVER, 0, 0x0c }, 16,
		   world.version == 2);
	send_reply((const uint32_t[]){ 0, 0 }, 8,
		   0); /* its descriptor is empty: it is no manager */
	assert(!bnd_context_object(world.context, &world.kept));
	world.peers[0] = world.shared;
	world.shared = -1;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	struct input input = { bytes, size };
	const uint8_t first = take_byte(&input);
	const bool is_listener = first / 3 % 3;
	const int fds = count_entries("/proc/self/fd");

	bnd_set_log(ignore_log);
	memset(world.peers, -1, sizeof(world.peers));
	world.version = first % 3;
	if (is_listener)
		start_listener();
	else
		start_client();
	while (input.size)
		play(&input, is_listener);
	if (is_listener)
		check_listener();

	bnd_context_close(world.context);
	answer_later();
	bnd_binder_unref(world.kept);
	world.kept = NULL;
	bnd_close_all(world.peers, CONNECTIONS);
	close(world.shared);
	assert(!world.objects && count_entries("/proc/self/fd") == fds);
	return 0;
}
