// SPDX-License-Identifier: GPL-2.0
/* Detached calls with cookies of their own, so that each one's answers can be counted. */
#include <sys/ioctl.h>
#include <uapi/bindery.h>

#include "selftests/support/os/check.h"
#include "selftests/support/raw/commands.h"
#include "world.h"

/* Far from any value that another command is given. */
#define FIRST_COOKIE 0xf1167000

uint64_t any_timeout(struct tape *tape)
{
	static const uint64_t timeouts[] = { 0, 1, 1000000, 8000000, INT64_MAX, UINT64_MAX };

	return PICK_FROM(tape, timeouts);
}

uint64_t any_flight(struct tape *tape, const struct open *open)
{
	return FIRST_COOKIE + open->flights_started - 1 - pick(tape, FEW);
}

/* A step starts at most one, so there is room. */
void start_flight(struct tape *tape, struct open *open)
{
	const unsigned int index = open->flights_started++;
	const uint64_t cookie = FIRST_COOKIE + index, timeout = any_timeout(tape);
	const struct endpoint endpoint = { .fd = open->fd };
	struct binder_transaction_data_sg call;
	struct commands commands = { 0 };
	struct bindery_failure failure;
	struct parcel parcel = { 0 };
	size_t consumed;

	if (pick(tape, 2))
		commands_add(&commands, BC_BINDERY_TIMEOUT, &timeout);
	commands_add(&commands, BC_BINDERY_DETACH, &cookie);
	call = lay_out(tape, &parcel);
	call.transaction_data.flags &= ~TF_ONE_WAY;
	commands_add(&commands, BC_TRANSACTION_SG, &call);
	commands_write(&endpoint, &commands, &consumed);
	open->flights[index].was_accepted = consumed == commands.size &&
					    !ioctl(endpoint.fd, BINDERY_GET_FAILURE, &failure) &&
					    failure.command == BR_OK;
}

void note_answer(struct open *open, uint64_t cookie)
{
	const uint64_t index = cookie - FIRST_COOKIE;

	if (index >= MAX_STEPS || world.has_closed)
		return;
	CHECK(index < open->flights_started);
	CHECK_EQ(0, open->flights[index].answers++);
}

/* The thread starts afresh, since one that has read a call gets no more of the process's work. */
static bool read_for(struct open *open, const struct flight *flight)
{
	if (!flight->answers) {
		read_soundly(open);
		CHECK_EQ(0, ioctl(open->fd, BINDER_THREAD_EXIT, NULL));
	}
	return flight->answers;
}

unsigned int land_flights(struct open *open)
{
	const struct endpoint endpoint = { .fd = open->fd };
	unsigned int landed = 0;

	if (world.has_closed || open->had_bad_read)
		return 0;
	for (unsigned int i = 0; i < open->flights_started; i++) {
		if (!open->flights[i].was_accepted)
			continue;
		command_cookie(&endpoint, BC_BINDERY_CANCEL, FIRST_COOKIE + i);
		WAIT_UNTIL(read_for(open, &open->flights[i]));
		landed++;
	}
	return landed;
}
