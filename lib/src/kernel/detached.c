// SPDX-License-Identifier: MIT
#include "kernel/buffer.h"
#include "kernel/detached.h"
#include "kernel/failure.h"
#include "object/proxy.h"

void bnd_detached_reply(struct bnd_thread *thread, bnd_call_id id)
{
	struct bnd_return event;
	bnd_parcel *reply;
	bnd_status status;

	if (!bnd_thread_take(thread, &event))
		return;
	status = bnd_buffer_receive_reply(thread, &event.transaction, &reply);
	bnd_flight_finish(id, status, reply);
}

void bnd_detached_failure(const bnd_context *context,
			  const struct bindery_detached_failure *detached)
{
	const uint32_t code = detached->failure.command;
	BND_AUTO_BINDER *dead = code == BR_DEAD_REPLY ? bnd_flight_target(detached->cookie) : NULL;

	if (dead)
		bnd_as_proxy(dead)->is_dead = true;
	bnd_flight_finish(detached->cookie, bnd_explain_record(context, code, &detached->failure),
			  NULL);
}
