// SPDX-License-Identifier: GPL-2.0
#include "inject.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "selftests/support/os/check.h"
#include "selftests/support/os/files.h"

#define KNOBS "/sys/kernel/debug/"

static int control, place;
static bool was_reached;

void fault_arm(void)
{
	char text[16];
	const int length = snprintf(text, sizeof(text), "%d", place);

	CHECK_EQ(length, write(control, text, length));
}

/* A fault that is still pending can strike these two calls as well. */
void fault_disarm(void)
{
	const int saved = errno;
	char left = 0;

	was_reached = pread(control, &left, 1, 0) == 1 && left == '0';
	if (write(control, "0", 1) != 1)
		CHECK_EQ(1, write(control, "0", 1));
	errno = saved;
}

int sweep(bool (*attempt)(const void *argument), const void *argument)
{
	int errors = 0;

	write_file(KNOBS "failslab/verbose", "0");
	write_file(KNOBS "failslab/ignore-gfp-wait", "N");
	write_file(KNOBS "fail_page_alloc/verbose", "0");
	write_file(KNOBS "fail_page_alloc/ignore-gfp-wait", "N");
	write_file(KNOBS "fail_page_alloc/ignore-gfp-highmem", "N");
	write_file(KNOBS "fail_page_alloc/min-order", "0");
	write_file(KNOBS "fail_usercopy/verbose", "0");
	control = open("/proc/thread-self/fail-nth", O_RDWR | O_CLOEXEC);
	CHECK(control >= 0);

	for (place = 1, was_reached = true; was_reached; place++) {
		const bool failed = attempt(argument);

		CHECK(was_reached || !failed);
		errors += failed;
	}
	dprintf(STDOUT_FILENO, "# %d faults, %d of them errors\n", place - 2, errors);
	close(control);
	return errors;
}
