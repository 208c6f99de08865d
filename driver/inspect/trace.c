// SPDX-License-Identifier: GPL-2.0
#include "core/events.h"
#include "inspect/steps.h"

DEFINE_STATIC_KEY_FALSE(bindery_steps_are_wanted);

int bindery_want_steps(void)
{
	static_branch_inc(&bindery_steps_are_wanted);
	return 0;
}

void bindery_unwant_steps(void)
{
	static_branch_dec(&bindery_steps_are_wanted);
}

#define CREATE_TRACE_POINTS
#include "inspect/trace.h"
