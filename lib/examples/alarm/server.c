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

	bnd_reply_send(alarm->reply, BND_OK);
	uv_close((uv_handle_t *)timer, free_alarm);
}

static bnd_status on_transact(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			      uint32_t flags)
{
	struct alarm *alarm;
	int32_t delay_ms;

	if (code != ALARM_WAIT)
		return BND_UNKNOWN_TRANSACTION;
	if (bnd_read_int32(data, &delay_ms) || delay_ms < 0 || delay_ms > 1000)
		return BND_BAD_VALUE;
	alarm = malloc(sizeof(*alarm));
	if (!alarm)
		return BND_NO_MEMORY;

	/* The in-tree driver cannot keep a call in an event loop, so there they take turns. */
	if (bnd_reply_defer(self, &alarm->reply)) {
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
	static const struct bnd_class type = { sizeof(type), "example.Alarm",
					       .on_transact = on_transact };

	check(bnd_add_service(NULL, ALARM_SERVICE, bnd_binder_new(&type, NULL), false));
	run_loop();
}
