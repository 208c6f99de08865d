/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests of generated code share. */
#ifndef AIDL_CHECKS_H
#define AIDL_CHECKS_H

#include <sanitizer/lsan_interface.h>
#include <sys/eventfd.h>

#include "echo.h"
#include "selftests/support/harness.h"
#include "selftests/support/os/files.h"

/* A test that must give back all the memory and descriptors that it takes. */
#define TIDY_TEST(name)                                                 \
	static void name##_body(struct __test_metadata *_metadata);     \
	TEST(name)                                                      \
	{                                                               \
		const int open_before = count_entries("/proc/self/fd"); \
                                                                        \
		name##_body(_metadata);                                 \
		ASSERT_EQ(open_before, count_entries("/proc/self/fd")); \
		ASSERT_EQ(0, __lsan_do_recoverable_leak_check());       \
	}                                                               \
	static __attribute__((noinline)) void name##_body(struct __test_metadata *_metadata)

#define GIVES(expected, call)                                              \
	do {                                                               \
		const bnd_status given = (call);                           \
                                                                           \
		if (given != (expected))                                   \
			TH_LOG("%s: %s", #call, bnd_error_message(given)); \
		ASSERT_EQ((bnd_status)(expected), given);                  \
	} while (0)
#define WORKS(call) GIVES(BND_OK, call)

#define WORDS(...) (const int32_t[]){ __VA_ARGS__ }, sizeof((const int32_t[]){ __VA_ARGS__ })

static inline bnd_parcel *parcel_with(const void *bytes, size_t size)
{
	bnd_parcel *parcel = bnd_parcel_new(NULL);

	bnd_write_raw(parcel, bytes, size);
	return parcel;
}

static inline bool has_bytes(const bnd_parcel *parcel, const void *bytes, size_t size)
{
	return bnd_parcel_size(parcel) == size && !memcmp(bnd_parcel_data(parcel), bytes, size);
}

static inline bnd_status count_hearing(struct test_IListener *self, int32_t number)
{
	return eventfd_write(*(int *)test_IListener_state(self), number) ? -errno : BND_OK;
}

/* It adds what it hears to the eventfd @sum. */
static inline struct test_IListener *listener_new(int *sum)
{
	static const struct test_IListener_methods methods = { count_hearing };

	return test_IListener_new(&methods, sum, NULL);
}

#endif /* AIDL_CHECKS_H */
