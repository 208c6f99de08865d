// SPDX-License-Identifier: MIT
/* One thread, with as many calls open as its clients like. */
#include <stdlib.h>

#include "alarm.h"

struct alarm {
	uv_timer_t timer;
	bnd_reply *reply;
};

static void free_alarm(uv_handle_t *timer)
{
	free(timer->data);
}

static void ring(uv_timer_t *timer)
{
	const struct alarm *alarm = timer->data;

	example_IAlarm_sleep_reply(alarm->reply);
	uv_close((uv_handle_t *)timer, free_alarm);
}

static bnd_status start_sleep(struct example_IAlarm *self, int32_t delay_ms)
{
	struct alarm *alarm;

	if (delay_ms < 0 || delay_ms > 1000)
		return BND_BAD_VALUE;
	alarm = malloc(sizeof(*alarm));
	if (!alarm)
		return BND_NO_MEMORY;

	/* The in-tree driver cannot keep a call in an event loop, so there they take turns. */
	if (bnd_reply_defer(example_IAlarm_as_binder(self), &alarm->reply)) {
		free(alarm);
		uv_sleep(delay_ms);
		return BND_OK;
	}
	uv_timer_init(uv_default_loop(), &alarm->timer);
	alarm->timer.data = alarm;
	uv_timer_start(&alarm->timer, ring, delay_ms, 0);
	return BND_WOULD_BLOCK;
}

int main(void)
{
	static const struct example_IAlarm_methods methods = { .sleep = start_sleep };
	struct example_IAlarm *service = example_IAlarm_new(&methods, NULL, NULL);

	check(bnd_add_service(NULL, ALARM_SERVICE, example_IAlarm_as_binder(service), false));
	run_loop();
}
