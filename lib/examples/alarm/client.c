// SPDX-License-Identifier: MIT
/* Ticks, and makes a call on each tick. Stop the server with SIGSTOP: the ticks go on. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "alarm.h"

#define TICK_MS 250
#define DELAY_MS 100
#define TIMEOUT_MS 2000

static void on_answer(void *state, bnd_status status, bnd_parcel *reply)
{
	unsigned int *tick = state;

	status = example_IAlarm_sleep_finish(status, reply);
	printf("call %u: %s\n", *tick, status ? bnd_error_message(status) : "answered");
	free(tick);
	if (status == BND_DEAD_OBJECT)
		exit(1);
}

static void on_tick(uv_timer_t *timer)
{
	static unsigned int ticks;
	struct example_IAlarm *service = timer->data;
	unsigned int *tick = malloc(sizeof(*tick));
	BND_DEADLINE(TIMEOUT_MS);
	bnd_status status;

	if (!tick)
		err(1, "malloc");
	*tick = ++ticks;
	printf("tick %u\n", *tick);
	status = example_IAlarm_sleep_start(service, DELAY_MS, on_answer, tick, NULL);
	if (status)
		on_answer(tick, status, NULL);
}

int main(void)
{
	struct example_IAlarm *service;
	uv_timer_t timer;

	setlinebuf(stdout);
	check(example_IAlarm_wait(NULL, ALARM_SERVICE, BND_FOREVER, &service));
	uv_timer_init(uv_default_loop(), &timer);
	timer.data = service;
	uv_timer_start(&timer, on_tick, 0, TICK_MS);
	run_loop();
}
