// SPDX-License-Identifier: GPL-2.0
#include "outcome.h"

#include <glob.h>
#include <poll.h>
#include <stdio.h>

static _Atomic(bnd_reply *) kept;

void record_outcome(void *state, bnd_status status, bnd_parcel *reply)
{
	struct outcome *outcome = state;

	CHECK(!outcome->is_complete);
	CHECK_EQ(status == BND_OK, reply != NULL);
	outcome->status = status;
	outcome->cause = bnd_error_cause(status);
	outcome->thread = gettid();
	if (reply)
		bnd_read_int32(reply, &outcome->value);
	outcome->is_complete = true;
}

bnd_status try_start(bnd_binder *target, bnd_parcel *data, struct outcome *outcome)
{
	bnd_status status;

	*outcome = (struct outcome){ 0 };
	status = bnd_transact_async(target, RUN_HANDLER, data, 0, record_outcome, outcome,
				    &outcome->id);
	bnd_parcel_free(data);
	CHECK_EQ(status == BND_OK, outcome->id != 0);
	return status;
}

void start(bnd_binder *target, bnd_parcel *data, struct outcome *outcome)
{
	OK(try_start(target, data, outcome));
}

void dispatch_once(void)
{
	struct pollfd watched = { .events = POLLIN };

	OK(bnd_context_fd(NULL, &watched.fd));
	CHECK_EQ(1, poll(&watched, 1, DISTANT_MS));
	OK(bnd_dispatch(NULL));
}

bnd_status dispatch_until(const struct outcome *outcome)
{
	while (!outcome->is_complete)
		dispatch_once();
	CHECK_EQ(gettid(), outcome->thread);
	return outcome->status;
}

bnd_parcel *request_int(bnd_binder *target, handler_fn *handler, int32_t value)
{
	bnd_parcel *data = request(target, handler);

	OK(bnd_write_int32(data, value));
	return data;
}

bnd_parcel *request_binder(bnd_binder *target, handler_fn *handler, bnd_binder *binder)
{
	bnd_parcel *data = request(target, handler);

	OK(bnd_write_binder(data, binder));
	return data;
}

bnd_status echo(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_int32(reply, take_int(data));
}

bnd_status keep_call(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_reply *later;
	bnd_status status = bnd_reply_defer(self, &later);

	if (status)
		return status;
	CHECK(!atomic_exchange(&kept, later));
	post(ENTERED);
	return BND_WOULD_BLOCK;
}

bnd_reply *take_kept(void)
{
	bnd_reply *later = atomic_exchange(&kept, NULL);

	CHECK(later);
	return later;
}

bnd_status answer_kept(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_reply *later = take_kept();

	bnd_write_int32(bnd_reply_parcel(later), take_int(data));
	return bnd_reply_send(later, BND_OK);
}

int count_library_threads(void)
{
	int count = 0;
	glob_t names;

	CHECK_EQ(0, glob("/proc/self/task/*/comm", 0, NULL, &names));
	for (size_t i = 0; i < names.gl_pathc; i++) {
		FILE *file = fopen(names.gl_pathv[i], "re");
		char name[16];

		if (!file) /* it has just ended */
			continue;
		count += fgets(name, sizeof(name), file) && !strncmp(name, "binder", 6);
		fclose(file);
	}
	globfree(&names);
	return count;
}
