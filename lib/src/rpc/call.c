// SPDX-License-Identifier: MIT
#include <poll.h>

#include "base/deadline.h"
#include "base/error.h"
#include "object/incoming.h"
#include "rpc/call.h"
#include "rpc/dial.h"
#include "rpc/end.h"
#include "rpc/errand.h"
#include "rpc/limits.h"
#include "rpc/receive.h"
#include "rpc/send.h"
#include "rpc/serve.h"

/* Returns pile up unread in a process that serves nothing, and Android's servers then block. */
#define UNRETURNED_PER_LOOK 32

static uint64_t next_nap_ns(struct bnd_patience *patience)
{
	const uint64_t nap = (patience->nap_ms ?: FIRST_NAP_MS) * BND_NS_PER_MS;
	const uint64_t left = patience->deadline ? bnd_time_left(patience->deadline) : nap;

	if (patience->nap_ms < LONGEST_NAP_MS)
		patience->nap_ms = 2 * patience->nap_ms ?: FIRST_NAP_MS;
	return left < nap ? left : nap;
}

/* What we wait for may hang on something else that nobody is there to read. */
static bool look_around(struct bnd_session *session, struct bnd_patience *patience)
{
	const uint64_t unreturned = session->unreturned;

	bnd_receive_events(session->hub);
	if (session->unreturned < unreturned)
		patience->nap_ms = 1;
	return !patience->deadline || bnd_time_left(patience->deadline);
}

/* One that @reads must be the only thread to, or another would take what was to wake it. */
static bool poll_once(struct bnd_connection *connection, bool reads, uint64_t timeout_ns)
{
	const bool sees_input = reads || !connection->is_read_by_sleeper;
	struct pollfd watched = {
		.fd = connection->fd,
		.events = (sees_input ? POLLIN : 0) | (connection->outbox_weight ? POLLOUT : 0),
	};
	int ready;

	connection->sleepers++;
	connection->is_read_by_sleeper |= reads;
	bnd_hub_sleep(connection->hub);
	ready = ppoll(&watched, 1, &(struct timespec){ 0, (long)timeout_ns }, NULL);
	bnd_hub_wake(connection->hub);
	connection->is_read_by_sleeper &= !reads;
	bnd_connection_wake(connection);
	bnd_receive_now(connection);
	return ready > 0;
}

/* Most replies come within the first nap, which is the read itself. */
bool bnd_call_nap(struct bnd_connection *connection, struct bnd_patience *patience)
{
	bool is_active;

	if (!patience->deadline && !patience->nap_ms && !connection->outbox_weight) {
		is_active = bnd_receive_soon(connection);
		patience->nap_ms = is_active ? 0 : FIRST_NAP_MS;
	} else {
		is_active = poll_once(connection, true, next_nap_ns(patience));
	}
	if (!is_active)
		return look_around(connection->session, patience);
	return !patience->deadline || bnd_time_left(patience->deadline);
}

/* A thread that exits in a nested handler leaves calls beneath it that nobody will finish. */
static void abandon_wait(void *argument)
{
	struct bnd_connection *connection = argument;
	struct bnd_hub *hub = connection->hub;

	bnd_hub_lock(hub);
	connection->waiter = NULL;
	bnd_connection_fail(connection, "a thread exited in the middle of a call");
	bnd_connection_unref(connection);
	bnd_hub_unlock(hub);
}

static void serve_nested(struct bnd_message *call)
{
	pthread_cleanup_push(abandon_wait, call->connection);
	bnd_serve_call(call);
	pthread_cleanup_pop(false);
}

bnd_status bnd_call_await(struct bnd_connection *connection, uint64_t deadline, bnd_parcel **reply)
{
	struct bnd_waiter waiter = { connection->waiter, connection->depth, NULL };
	struct bnd_patience patience = { deadline, 0 };
	bool has_time = true;

	connection->waiter = &waiter;
	for (;;) {
		struct bnd_message *call = waiter.arrival;

		if (call && !call->is_reply) {
			waiter.arrival = NULL;
			serve_nested(call);
			has_time = !deadline || bnd_time_left(deadline);
		} else if (call || connection->is_closed || !has_time) {
			break;
		} else {
			has_time = bnd_call_nap(connection, &patience);
		}
	}
	connection->waiter = waiter.outer;

	if (waiter.arrival) {
		*reply = bnd_message_take(waiter.arrival);
		bnd_offer_connection(connection);
		return BND_OK;
	}
	if (connection->is_closed)
		return bnd_session_fail(connection->session);
	connection->session->abandoned++;
	bnd_connection_watch_input(connection, true);
	return bnd_fail_abandoned(BND_TIMED_OUT, BND_CAUSE_DELIVERY_UNKNOWN);
}

static struct bnd_connection *find_trial(const struct bnd_session *session)
{
	struct bnd_connection *connection = NULL;

	if (session->on_trial)
		bnd_list_for_each(connection, &session->connections, link)
			if (connection->is_on_trial && connection->is_outgoing &&
			    !connection->is_closed && !connection->sleepers)
				break;
	return connection;
}

static bnd_status check_way_out(const struct bnd_session *session)
{
	if (session->end)
		return bnd_session_fail(session);
	if (!session->lane)
		return bnd_fail(
			BND_WOULD_BLOCK, 0,
			"the client has opened no connection for calls to it, so it takes only nested ones");
	return BND_OK;
}

static bnd_status take_connection(struct bnd_session *session, uint64_t deadline,
				  struct bnd_connection **taken)
{
	struct bnd_hub *hub = session->hub;
	struct bnd_patience patience = { deadline, FIRST_NAP_MS };

	for (bool has_time = true;;) {
		const bnd_status status = check_way_out(session);
		struct bnd_connection *trial;

		*taken = bnd_pick_idle(session, false);
		if (status || *taken)
			return status;
		if (!has_time)
			return bnd_fail_abandoned(BND_TIMED_OUT, BND_CAUSE_NOT_DELIVERED);
		trial = find_trial(session) ?: bnd_dial(session, true);
		if (trial) {
			trial->refs++;
			has_time = bnd_call_nap(trial, &patience);
			bnd_connection_unref(trial);
			continue;
		}
		*taken = bnd_pick_idle(session, true);
		if (*taken)
			return BND_OK;
		bnd_hub_notify(hub);
		bnd_cond_wait_until(&hub->changed, &hub->context.lock,
				    bnd_now() + next_nap_ns(&patience));
		has_time = look_around(session, &patience);
	}
}

static bnd_status call_two_way(struct bnd_node *target, const struct bnd_request *request,
			       bnd_parcel **reply)
{
	struct bnd_session *session = target->session;
	struct bnd_connection *connection = session->end ? NULL : bnd_frames_find(session);
	bnd_status status = BND_OK;

	if (!connection)
		status = take_connection(session, request->deadline, &connection);
	else if (connection->depth == MAX_DEPTH)
		status = bnd_fail(BND_FAILED_TRANSACTION, 0,
				  "calls on a socket nest at most %d deep", MAX_DEPTH);
	status = status ?: bnd_send_call(connection, target, request);
	if (status)
		return status;
	bnd_connection_set_idle(connection, false);
	/* A client's connection has nothing else to say, unless oneway calls have used it. */
	if (!connection->depth++ && !session->hub->address.is_listener &&
	    !(connection == session->lane && session->lane_is_used))
		bnd_connection_watch_input(connection, false);
	connection->refs++;
	status = bnd_call_await(connection, request->deadline, reply);
	bnd_connection_unref(connection);
	return status;
}

/* A client that exits next must have left its call with the kernel. Others have more to serve. */
static bool waits_for_room(const struct bnd_hub *hub)
{
	return !hub->address.is_listener &&
	       !(hub->has_event_loop && pthread_equal(hub->event_loop, pthread_self()));
}

/* All on one connection, so that they arrive in order, and a slow peer holds their sender back. */
static bnd_status call_oneway(struct bnd_node *target, const struct bnd_request *request)
{
	struct bnd_session *session = target->session;
	struct bnd_connection *lane = session->lane;
	struct bnd_patience patience = { bnd_thread_deadline, FIRST_NAP_MS };
	bnd_status status = check_way_out(session);

	if (status)
		return status;
	bnd_connection_flush(lane);
	if (lane->outbox_weight > ONEWAY_WEIGHT)
		return bnd_fail(BND_FAILED_TRANSACTION, 0,
				"the peer has too many oneway calls that it has not read");
	status = bnd_send_call(lane, target, request);
	if (status)
		return status;
	target->next_oneway++;
	target->sent_oneway++;
	session->lane_is_used = true;
	bnd_connection_watch_input(lane, true);

	lane->refs++;
	while (lane->outbox_weight && waits_for_room(session->hub))
		if (!poll_once(lane, false, next_nap_ns(&patience)) &&
		    !look_around(session, &patience))
			break;
	if (lane->is_broken)
		bnd_receive_now(lane);
	status = lane->is_broken ? bnd_session_fail(session) : BND_OK;
	bnd_connection_unref(lane);
	return status;
}

static void look_for_leftovers(struct bnd_session *session)
{
	if (session->abandoned || session->unreturned > session->poll_mark + UNRETURNED_PER_LOOK) {
		bnd_receive_events(session->hub);
		session->poll_mark = session->unreturned;
	} else if (session->unreturned < session->poll_mark) {
		session->poll_mark = session->unreturned;
	}
}

void bnd_call_finish_replies(struct bnd_hub *hub)
{
	struct bnd_patience patience = { bnd_now() + MAX_STALL_SECONDS * BND_NS_PER_S, 0 };

	for (size_t fd = 0; fd < hub->connection_capacity; fd++) {
		struct bnd_connection *connection = hub->connections[fd];

		if (!connection)
			continue;
		connection->refs++;
		while (connection->has_unsent_reply && bnd_time_left(patience.deadline))
			poll_once(connection, false, next_nap_ns(&patience));
		bnd_connection_unref(connection);
	}
}

bnd_status bnd_call_remote(struct bnd_proxy *proxy, const struct bnd_request *request,
			   bnd_parcel **reply)
{
	struct bnd_hub *hub = bnd_as_hub(proxy->context);
	struct bnd_node *target = bnd_node_of(proxy);
	bnd_status status = bnd_context_check(proxy->context);
	bnd_parcel *taken = NULL;

	if (status)
		return status;
	bnd_hub_lock(hub);
	look_for_leftovers(target->session);
	status = request->flags & BND_FLAG_ONEWAY ? call_oneway(target, request) :
						    call_two_way(target, request, &taken);
	/* A handler that makes this call may hold a lock that an unrelated destructor takes. */
	if (!status && !bnd_current_call && !bnd_hub_is_served(hub))
		bnd_nodes_release(hub);
	if (status && !bnd_context_is_open(proxy->context)) {
		bnd_nodes_release(hub);
		status = bnd_context_check(proxy->context);
	}
	bnd_hub_unlock(hub);
	if (!taken)
		return status;
	taken->is_sensitive = request->flags & BND_FLAG_CLEAR_BUF;
	return bnd_reply_open(taken, reply);
}

bnd_status bnd_call_start(struct bnd_proxy *proxy, const struct bnd_request *request)
{
	struct bnd_hub *hub = bnd_as_hub(proxy->context);
	struct bnd_node *target = bnd_node_of(proxy);
	bnd_status status = bnd_context_check(proxy->context);

	if (status)
		return status;
	bnd_hub_lock(hub);
	status = check_way_out(target->session) ?: bnd_errand_start(target, request);
	bnd_hub_unlock(hub);
	return status;
}

void bnd_call_cancel(struct bnd_proxy *proxy, bnd_call_id id)
{
	bnd_hub_lock(bnd_as_hub(proxy->context));
	bnd_errand_cancel(bnd_node_of(proxy)->session, id);
	bnd_hub_unlock(bnd_as_hub(proxy->context));
}
