// SPDX-License-Identifier: GPL-2.0
/* The plain ioctls, and the errors of them all. */
#include "selftests/support/test.h"

TEST(every_default_device_speaks_protocol_8)
{
	static const char *const devices[] = { "/dev/binder", "/dev/hwbinder", "/dev/vndbinder" };

	for (size_t i = 0; i < ARRAY_SIZE(devices); i++) {
		const struct endpoint *endpoint = endpoint_open_at(devices[i], 0);
		struct binder_version version = { 0 };

		ASSERT_EQ(0, endpoint_ioctl(endpoint, BINDER_VERSION, &version));
		ASSERT_EQ(8, version.protocol_version);
	}
}

TEST(bad_argument_pointers)
{
	static const struct {
		unsigned int request;
		int error;
	} cases[] = {
		{ BINDER_WRITE_READ, EFAULT },
		{ BINDER_SET_MAX_THREADS, EINVAL },
		{ BINDER_VERSION, EINVAL },
		{ BINDER_GET_NODE_DEBUG_INFO, EFAULT },
		{ BINDER_GET_NODE_INFO_FOR_REF, EFAULT },
		{ BINDER_SET_CONTEXT_MGR_EXT, EINVAL },
		{ BINDER_FREEZE, EFAULT },
		{ BINDER_GET_FROZEN_INFO, EFAULT },
		{ BINDER_ENABLE_ONEWAY_SPAM_DETECTION, EFAULT },
		{ BINDER_GET_EXTENDED_ERROR, EFAULT },
	};
	const struct endpoint *endpoint = endpoint_open();

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		ASSERT_EQ(cases[i].error, endpoint_ioctl(endpoint, cases[i].request, NULL))
		TH_LOG("for ioctl %u", _IOC_NR(cases[i].request));
	}
}

TEST(read_only_results)
{
	const struct endpoint *endpoint = endpoint_open();
	void *zeroes = mmap(NULL, PAGE_BYTES, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	ASSERT_NE(MAP_FAILED, zeroes);
	ASSERT_EQ(EFAULT, endpoint_ioctl(endpoint, BINDER_WRITE_READ, zeroes));
	ASSERT_EQ(EFAULT, endpoint_ioctl(endpoint, BINDER_GET_NODE_DEBUG_INFO, zeroes));
	ASSERT_EQ(EINVAL, endpoint_ioctl(endpoint, BINDER_VERSION, zeroes));
}

TEST(unknown_requests)
{
	static const unsigned int requests[] = {
		BINDER_SET_IDLE_TIMEOUT,
		BINDER_SET_IDLE_PRIORITY,
		_IO('b', 0),
		_IOWR('b', 10, uint32_t),
		_IOWR('b', 99, uint32_t),
		_IOWR('b', 9, uint64_t),    /* BINDER_VERSION with the wrong size */
		_IOWR('c', 9, uint32_t),    /* and with the wrong type */
		_IOWR('b', 1, uint32_t[6]), /* protocol 7's BINDER_WRITE_READ */
	};
	const struct endpoint *endpoint = endpoint_open();
	uint64_t argument[8] = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		ASSERT_EQ(EINVAL, endpoint_ioctl(endpoint, requests[i], argument))
		TH_LOG("for ioctl %#x", requests[i]);
	}
}

TEST(extension_can_be_detected)
{
	struct bindery_failure failure;

	ASSERT_EQ(BY_DRIVER(0, EINVAL),
		  endpoint_ioctl(endpoint_open(), BINDERY_GET_FAILURE, &failure));
}

TEST(empty_write_read_does_nothing)
{
	struct binder_write_read io = { .write_buffer = BAD_ADDRESS, .read_buffer = BAD_ADDRESS };

	ASSERT_EQ(0, endpoint_ioctl(endpoint_open(), BINDER_WRITE_READ, &io));
	ASSERT_EQ(0, io.write_consumed);
	ASSERT_EQ(0, io.read_consumed);
}

TEST(read_and_write_are_not_supported)
{
	const struct endpoint *endpoint = endpoint_open();
	char byte = 0;

	ASSERT_EQ(EINVAL, error_of(read(endpoint->fd, &byte, 1)));
	ASSERT_EQ(EINVAL, error_of(write(endpoint->fd, &byte, 1)));
}

TEST_HARNESS_MAIN
