// SPDX-License-Identifier: GPL-2.0
/* Turns a step into system calls. Any error is fine; a return that makes no sense is not. */
#include <poll.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <uapi/bindery.h>
#include <unistd.h>

#include "selftests/support/os/check.h"
#include "selftests/support/raw/commands.h"
#include "world.h"

#define MAX_COMMANDS 3
#define READ_SIZE 256

static binder_uintptr_t any_buffer(struct tape *tape, const struct open *open)
{
	const unsigned int age = pick(tape, 2) ? 0 : pick(tape, REMEMBERED_BUFFERS);

	if (rarely(tape))
		return address_of(open->map) + 8 * pick(tape, 256);
	return open->buffers[(open->buffers_seen - 1 - age) % REMEMBERED_BUFFERS];
}

static void add_command(struct tape *tape, const struct open *open, struct commands *commands,
			struct parcel *parcel)
{
	static const uint32_t frequent[] = { BC_TRANSACTION_SG, BC_TRANSACTION_SG, BC_TRANSACTION,
					     BC_REPLY_SG,	BC_FREE_BUFFER,	   BC_FREE_BUFFER };
	static const uint32_t others[] = {
		BC_REPLY,
		BC_INCREFS,
		BC_ACQUIRE,
		BC_RELEASE,
		BC_DECREFS,
		BC_INCREFS_DONE,
		BC_ACQUIRE_DONE,
		BC_REGISTER_LOOPER,
		BC_ENTER_LOOPER,
		BC_EXIT_LOOPER,
		BC_REQUEST_DEATH_NOTIFICATION,
		BC_CLEAR_DEATH_NOTIFICATION,
		BC_DEAD_BINDER_DONE,
		BC_REQUEST_FREEZE_NOTIFICATION,
		BC_CLEAR_FREEZE_NOTIFICATION,
		BC_FREEZE_NOTIFICATION_DONE,
		BC_BINDERY_DETACH,
		BC_BINDERY_CANCEL,
		BC_BINDERY_CANCEL,
		BC_BINDERY_TIMEOUT,
		BC_BINDERY_TIMEOUT,
		BC_BINDERY_DEFER,
		BC_BINDERY_RESUME,
		BC_BINDERY_QUIET_REPLY,
	};
	uint32_t code = pick(tape, 2) ? PICK_FROM(tape, frequent) : PICK_FROM(tape, others);
	const uint32_t number = pick(tape, FEW);
	const binder_uintptr_t cookie = rarely(tape) ? pick(tape, FEW) : number;
	union {
		struct binder_transaction_data_sg transaction;
		struct binder_ptr_cookie node;
		struct binder_handle_cookie watch;
		binder_uintptr_t word;
	} argument = { .transaction = { .buffers_size = 0 } };

	if (_IOC_SIZE(code) >= sizeof(struct binder_transaction_data))
		argument.transaction = lay_out(tape, parcel);
	else if (_IOC_SIZE(code) == sizeof(argument.node))
		argument.node = (struct binder_ptr_cookie){ number, cookie_of(cookie) };
	else if (_IOC_SIZE(code) == sizeof(argument.watch))
		argument.watch = (struct binder_handle_cookie){ number, cookie };
	else if (code == BC_BINDERY_TIMEOUT)
		argument.word = any_timeout(tape);
	else if (code == BC_BINDERY_CANCEL && pick(tape, 4))
		argument.word = any_flight(tape, open);
	else
		argument.word = code == BC_FREE_BUFFER ? any_buffer(tape, open) : number;
	if (rarely(tape))
		code ^= 1U << pick(tape, _IOC_SIZESHIFT);
	commands_add(commands, code, &argument);
}

/* Remembers each buffer, and returns whether there was a two-way call. */
static bool study_returns(struct open *open, const uint8_t *returns, size_t size)
{
	struct binder_transaction_data received = { .flags = TF_ONE_WAY };
	uint32_t code = 0;
	size_t at;

	for (at = 0; at < size; at += sizeof(code) + _IOC_SIZE(code)) {
		memcpy(&code, returns + at, sizeof(code));
		CHECK_EQ('r', _IOC_TYPE(code));
		/* In both, the cookie comes last. */
		if (code == BR_BINDERY_DETACHED_REPLY || code == BR_BINDERY_DETACHED_FAILURE) {
			uint64_t cookie;

			memcpy(&cookie,
			       returns + at + sizeof(code) + _IOC_SIZE(code) - sizeof(cookie),
			       sizeof(cookie));
			note_answer(open, cookie);
		}
		if (_IOC_SIZE(code) < sizeof(received))
			continue;
		memcpy(&received, returns + at + sizeof(code), sizeof(received));
		CHECK(received.data_size <= MAP_SIZE && received.offsets_size <= MAP_SIZE);
		CHECK((int64_t)received.data.ptr.buffer > 0);
		open->buffers[open->buffers_seen++ % REMEMBERED_BUFFERS] = received.data.ptr.buffer;
	}
	CHECK_EQ(size, at);
	return code != BR_REPLY && !(received.flags & TF_ONE_WAY);
}

/* A read can fail after it has given some returns. */
static bool transfer(struct open *open, struct binder_write_read *io)
{
	(void)ioctl(open->fd, BINDER_WRITE_READ, io);
	CHECK(io->read_consumed <= io->read_size);
	return study_returns(open, pointer_at(io->read_buffer), io->read_consumed);
}

void read_soundly(struct open *open)
{
	uint8_t returns[READ_SIZE];

	transfer(open, &(struct binder_write_read){ .read_size = sizeof(returns),
						    .read_buffer = address_of(returns) });
}

static bool exchange(struct tape *tape, struct open *open, const struct commands *commands)
{
	uint8_t returns[READ_SIZE];
	struct binder_write_read io = {
		.write_size = commands->size,
		.write_buffer = address_of(commands->bytes),
		.read_size = pick(tape, 4) ? sizeof(returns) : 4 * pick(tape, 2) * pick(tape, 32),
		.read_buffer = address_of(returns),
	};

	if (rarely(tape))
		io.write_size = pick(tape, commands->size + 1);
	if (!rarely(tape))
		return transfer(open, &io);
	open->had_bad_read = true;
	io.read_buffer = address_of(world.edge) - 4 * pick(tape, 20);
	(void)ioctl(open->fd, BINDER_WRITE_READ, &io);
	return false;
}

static void write_commands(struct tape *tape, struct open *open)
{
	struct parcel parcels[MAX_COMMANDS];
	struct commands commands = { 0 };

	for (unsigned int n = 1 + pick(tape, MAX_COMMANDS); n--;) {
		parcels[n] = (struct parcel){ 0 };
		add_command(tape, open, &commands, &parcels[n]);
	}
	exchange(tape, open, &commands);
}

/* Without this, few programs would get as far as a reply, or a nested or deferred call. */
static void serve(struct tape *tape, struct open *open)
{
	static const uint32_t answers[] = { BC_REPLY_SG, BC_REPLY_SG, BC_BINDERY_QUIET_REPLY,
					    BC_TRANSACTION_SG };
	const uint64_t cookie = pick(tape, 2), timeout = any_timeout(tape);
	struct commands commands = { 0 };
	struct binder_transaction_data_sg sg;
	struct parcel parcel = { 0 };
	bool has_call = false;

	for (int tries = 0; tries < 2 && !has_call; tries++)
		has_call = exchange(tape, open, &commands);
	if (!has_call)
		commands_add(&commands, BC_BINDERY_RESUME, &cookie);
	if (!pick(tape, 6))
		commands_add(&commands, BC_BINDERY_TIMEOUT, &timeout);
	sg = lay_out(tape, &parcel);
	if (pick(tape, 5))
		commands_add(&commands, PICK_FROM(tape, answers), &sg);
	else
		commands_add(&commands, BC_BINDERY_DEFER, &cookie);
	exchange(tape, open, &commands);
}

static void control(struct tape *tape, const struct open *open)
{
	static const unsigned int requests[] = {
		BINDER_FREEZE,
		BINDER_FREEZE,
		BINDER_FREEZE,
		BINDER_GET_FROZEN_INFO,
		BINDER_THREAD_EXIT,
		BINDER_THREAD_EXIT,
		BINDER_SET_MAX_THREADS,
		BINDER_SET_CONTEXT_MGR,
		BINDER_SET_CONTEXT_MGR_EXT,
		BINDER_VERSION,
		BINDER_GET_NODE_DEBUG_INFO,
		BINDER_GET_NODE_INFO_FOR_REF,
		BINDER_ENABLE_ONEWAY_SPAM_DETECTION,
		BINDER_GET_EXTENDED_ERROR,
		BINDERY_GET_FAILURE,
		BINDERY_ENABLE,
	};
	const unsigned int request = PICK_FROM(tape, requests);
	_Alignas(8) uint32_t words[8] = { pick(tape, FEW) };

	words[1] = pick(tape, 2);
	words[2] = rarely(tape);
	if (request == BINDER_FREEZE || request == BINDER_GET_FROZEN_INFO)
		words[0] = pick(tape, 8) ? world.opener : getpid();
	(void)ioctl(open->fd, request, rarely(tape) ? (const void *)world.edge : words);
}

static void disturb(struct tape *tape, struct open *open)
{
	struct epoll_event event = { .events = EPOLLIN };
	uint8_t byte;

	switch (pick(tape, 14)) {
	case 0:
		unmap_device(open, pick(tape, MAP_SIZE / PAGE_BYTES) * PAGE_BYTES);
		break;
	case 1:
		world.has_closed = true;
		close(open->fd);
		break;
	case 2:
	case 3:
		world.has_closed = true;
		close(open->fd);
		unmap_device(open, 0);
		open_device(open);
		/* fall through */
	case 4:
		map_device(open, (1 + pick(tape, MAP_SIZE / PAGE_BYTES)) * PAGE_BYTES);
		break;
	case 5:
		(void)madvise(open->map, MAP_SIZE, MADV_DONTNEED);
		break;
	case 6:
		if (!pick(tape, 4))
			CHECK_EQ(1, pwrite(world.drop_caches, "2", 1, 0));
		break;
	case 7:
		(void)epoll_ctl(epoll_create1(0), EPOLL_CTL_ADD, open->fd, &event);
		break;
	case 8:
		(void)poll(&(struct pollfd){ open->fd, POLLIN, 0 }, 1, 0);
		break;
	case 9:
	case 10: /* lets deadlines pass */
		usleep(50 * pick(tape, 256));
		break;
	default: /* touches a buffer in a way that survives its absence */
		(void)process_vm_readv(getpid(), &(struct iovec){ &byte, 1 }, 1,
				       &(struct iovec){ pointer_at(any_buffer(tape, open)), 1 }, 1,
				       0);
	}
}

void play(const struct step *step)
{
	struct tape tape = { step, 0 };
	struct open *open = &world.opens[pick(&tape, OPENS)];
	const unsigned int action = pick(&tape, 18);

	if (action < 8)
		write_commands(&tape, open);
	else if (action < 13)
		serve(&tape, open);
	else if (action < 15)
		control(&tape, open);
	else if (action < 17)
		start_flight(&tape, open);
	else
		disturb(&tape, open);
}
