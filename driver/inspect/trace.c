// SPDX-License-Identifier: GPL-2.0
#include "core/events.h"

DEFINE_STATIC_KEY_FALSE(bindery_steps_are_wanted);

/* For each tracepoint that is fed by bindery_event_step(). */
static int want_steps(void)
{
	static_branch_inc(&bindery_steps_are_wanted);
	return 0;
}

static void unwant_steps(void)
{
	static_branch_dec(&bindery_steps_are_wanted);
}

#define CREATE_TRACE_POINTS
#include "inspect/trace.h"
