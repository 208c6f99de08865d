// SPDX-License-Identifier: GPL-2.0
#include "returns.h"

#include <poll.h>
#include <string.h>
#include <sys/epoll.h>

#include "commands.h"
#include "parcel.h"
#include "selftests/support/os/check.h"

#define NAME(code) \
	case code: \
		return #code

const char *return_name(uint32_t code)
{
	switch (code) {
		NAME(BR_ERROR);
		NAME(BR_OK);
		NAME(BR_TRANSACTION);
		NAME(BR_TRANSACTION_SEC_CTX);
		NAME(BR_REPLY);
		NAME(BR_DEAD_REPLY);
		NAME(BR_TRANSACTION_COMPLETE);
		NAME(BR_INCREFS);
		NAME(BR_ACQUIRE);
		NAME(BR_RELEASE);
		NAME(BR_DECREFS);
		NAME(BR_NOOP);
		NAME(BR_SPAWN_LOOPER);
		NAME(BR_DEAD_BINDER);
		NAME(BR_CLEAR_DEATH_NOTIFICATION_DONE);
		NAME(BR_FAILED_REPLY);
		NAME(BR_FROZEN_REPLY);
		NAME(BR_ONEWAY_SPAM_SUSPECT);
		NAME(BR_TRANSACTION_PENDING_FROZEN);
		NAME(BR_FROZEN_BINDER);
		NAME(BR_CLEAR_FREEZE_NOTIFICATION_DONE);
		NAME(BR_BINDERY_DETACHED_REPLY);
		NAME(BR_BINDERY_DETACHED_FAILURE);
		NAME(BR_BINDERY_REPLY_FAILED);
	default:
		return "an unknown code";
	}
}

int read_returns(struct endpoint *endpoint)
{
	struct binder_write_read io = {
		.read_size = sizeof(endpoint->returns),
		.read_buffer = address_of(endpoint->returns),
	};
	int error;

	CHECK_EQ(endpoint->returns_size, endpoint->returns_taken);
	error = endpoint_ioctl(endpoint, BINDER_WRITE_READ, &io);
	endpoint->returns_size = io.read_consumed;
	endpoint->returns_taken = 0;
	return error;
}

static void take(struct endpoint *endpoint, void *bytes, size_t size)
{
	CHECK(size <= endpoint->returns_size - endpoint->returns_taken);
	memcpy(bytes, endpoint->returns + endpoint->returns_taken, size);
	endpoint->returns_taken += size;
}

bool try_return(struct endpoint *endpoint, struct binder_return *result)
{
	do {
		while (endpoint->returns_taken == endpoint->returns_size) {
			const int error = read_returns(endpoint);

			if (error == EAGAIN)
				return false;
			CHECK_EQ(0, error == EINTR ? 0 : error);
		}
		take(endpoint, &result->code, sizeof(result->code));
	} while (result->code == BR_NOOP);
	CHECK(_IOC_SIZE(result->code) <= sizeof(result->labelled));
	take(endpoint, &result->labelled, _IOC_SIZE(result->code));
	return true;
}

static bool poll_for_work(const struct endpoint *endpoint, int milliseconds)
{
	struct pollfd wanted = { .fd = endpoint->fd, .events = POLLIN };
	int ready;

	do {
		ready = poll(&wanted, 1, milliseconds);
	} while (error_of(ready) == EINTR);
	CHECK_EQ(ready ? POLLIN : 0, wanted.revents);
	return ready;
}

bool is_readable(const struct endpoint *endpoint)
{
	return poll_for_work(endpoint, 0);
}

int watch_with_epoll(const struct endpoint *endpoint, uint32_t events)
{
	const int epoll = epoll_create1(EPOLL_CLOEXEC);

	CHECK_EQ(0, epoll_ctl(epoll, EPOLL_CTL_ADD, endpoint->fd,
			      &(struct epoll_event){ .events = events }));
	return epoll;
}

struct binder_return next_return(struct endpoint *endpoint)
{
	struct binder_return result = { 0 };

	while (!try_return(endpoint, &result)) {
		if (!poll_for_work(endpoint, PATIENCE_SECONDS * 1000))
			FAIL("nothing arrived");
	}
	return result;
}

struct binder_return expect_return(struct endpoint *endpoint, uint32_t code)
{
	const struct binder_return result = next_return(endpoint);

	if (result.code != code)
		FAIL("expected %s, read %s", return_name(code), return_name(result.code));
	return result;
}

void expect_cookie(struct endpoint *endpoint, uint32_t code, binder_uintptr_t cookie)
{
	CHECK_EQ(cookie, expect_return(endpoint, code).cookie);
}

void expect_node(struct endpoint *endpoint, uint32_t code, binder_uintptr_t ptr)
{
	const struct binder_ptr_cookie node = expect_return(endpoint, code).node;

	CHECK_EQ(ptr, node.ptr);
	CHECK_EQ(cookie_of(ptr), node.cookie);
}

void expect_nothing(struct endpoint *endpoint)
{
	struct binder_return result;

	if (try_return(endpoint, &result))
		FAIL("expected nothing, read %s", return_name(result.code));
}

void expect_held(struct endpoint *endpoint, binder_uintptr_t ptr)
{
	expect_node(endpoint, BR_INCREFS, ptr);
	expect_node(endpoint, BR_ACQUIRE, ptr);
	command_node(endpoint, BC_INCREFS_DONE, ptr);
	command_node(endpoint, BC_ACQUIRE_DONE, ptr);
}

void expect_released(struct endpoint *endpoint, binder_uintptr_t ptr)
{
	expect_node(endpoint, BR_RELEASE, ptr);
	expect_node(endpoint, BR_DECREFS, ptr);
}
