// SPDX-License-Identifier: GPL-2.0
/* An actor's clerk is a thread that answers the calls that others put aside, late and out of order. */
#include <unistd.h>

#include "actor.h"
#include "selftests/support/os/check.h"
#include "selftests/support/os/process.h"
#include "selftests/support/os/random.h"
#include "selftests/support/raw/commands.h"

struct errand {
	uint64_t cookie;
	struct header call;
};

/* A pipe. */
static int tray[2];

void defer_answer(const struct endpoint *endpoint, const struct header *call)
{
	static _Atomic uint64_t serial;
	const struct errand errand = { ++serial, *call };

	command(endpoint, BC_BINDERY_DEFER, &errand.cookie);
	CHECK_EQ(sizeof(errand), TEMP_FAILURE_RETRY(write(tray[1], &errand, sizeof(errand))));
}

static void *run_clerk(void *unused)
{
	struct endpoint endpoint = endpoint_view(self.endpoint);
	struct errand errands[8];

	seed_random(~board->seed, self.id);
	for (;;) {
		const ssize_t size = TEMP_FAILURE_RETRY(read(tray[0], errands, sizeof(errands)));

		CHECK(size > 0 && size % sizeof(*errands) == 0);
		usleep(below(20000));
		for (size_t i = size / sizeof(*errands); i--;) {
			command(&endpoint, BC_BINDERY_RESUME, &errands[i].cookie);
			answer(&endpoint, &errands[i].call);
			board->deferred++;
		}
	}
	return NULL;
}

void start_clerk(void)
{
	CHECK_EQ(0, pipe(tray));
	start_thread(run_clerk, NULL);
}
