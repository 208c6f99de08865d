// SPDX-License-Identifier: MIT
#include "base/deadline.h"
#include "base/error.h"
#include "rpc/dial.h"
#include "rpc/errand.h"
#include "rpc/limits.h"
#include "rpc/send.h"

/* So that a burst of calls does not overflow the listener's queue. */
#define MAX_ON_TRIAL 64

struct bnd_errand {
	BND_LINK(bnd_errand) link, timed_link;
	struct bnd_session *session;
	bnd_call_id id;
	uint64_t deadline;
	bool is_sensitive;
	struct bnd_packet *packet;	   /* while it waits */
	struct bnd_connection *connection; /* after that */
	bnd_status status;
	struct bnd_message *reply;
};

/* Android's servers run a oneway call before they read what follows it, and ours may stop reading. */
struct bnd_connection *bnd_pick_idle(const struct bnd_session *session, bool takes_lane)
{
	struct bnd_connection *first = session->idle.first;

	if (!first || first != session->lane || !session->lane_is_used)
		return first;
	return first->idle_link.next ?: takes_lane ? first : NULL;
}

static void stop_waiting(struct bnd_errand *errand)
{
	struct bnd_session *session = errand->session;

	bnd_list_remove(&session->waiting, errand, link);
	session->waiting_count--;
	session->weight_out -= errand->packet->weight;
}

void bnd_errands_assign(struct bnd_session *session)
{
	struct bnd_errand *errand;

	while ((errand = session->waiting.first)) {
		struct bnd_connection *connection = bnd_pick_idle(session, false);

		if (!connection && session->on_trial < session->waiting_count &&
		    session->on_trial < MAX_ON_TRIAL && bnd_dial(session, true))
			continue;
		connection = connection ?: bnd_pick_idle(session, !session->on_trial);
		if (!connection)
			return;
		stop_waiting(errand);
		bnd_connection_set_idle(connection, false);
		bnd_connection_watch_input(connection, true);
		connection->depth = 1;
		connection->errand = errand;
		errand->connection = connection;
		bnd_packet_commit(errand->packet, connection);
		errand->packet = NULL;
	}
}

void bnd_offer_connection(struct bnd_connection *connection)
{
	if (connection->depth || connection->waiter || !connection->is_outgoing ||
	    connection->is_closed)
		return;
	bnd_connection_set_idle(connection, true);
	bnd_errands_assign(connection->session);
}

/* From the far end, since a new deadline is usually the latest. */
static void start_clock(struct bnd_hub *hub, struct bnd_errand *errand)
{
	struct bnd_errand *before = hub->timed.last;

	while (before && before->deadline > errand->deadline)
		before = before->timed_link.previous;
	bnd_list_insert(&hub->timed, before, errand, timed_link);
	bnd_hub_set_alarm(hub, errand->deadline);
}

bnd_status bnd_errand_start(struct bnd_node *target, const struct bnd_request *request)
{
	struct bnd_session *session = target->session;
	struct bnd_errand *errand;
	bnd_status status;

	if (session->hub->errand_count == MAX_ERRANDS || session->weight_out > MAX_WEIGHT / 2)
		return bnd_fail(BND_FAILED_TRANSACTION, BND_CAUSE_TOO_MANY_CALLS,
				"too many calls are in flight on %s", session->hub->address.name);
	errand = calloc(1, sizeof(*errand));
	status = errand ? bnd_pack_call(target, request, &errand->packet) :
			  bnd_fail_plainly(BND_NO_MEMORY);
	if (status) {
		free(errand);
		return status;
	}
	errand->session = session;
	errand->id = request->id;
	errand->deadline = request->deadline;
	errand->is_sensitive = request->flags & BND_FLAG_CLEAR_BUF;
	session->refs++;
	session->hub->errand_count++;
	session->waiting_count++;
	session->weight_out += errand->packet->weight;
	bnd_list_append(&session->waiting, errand, link);
	if (errand->deadline)
		start_clock(session->hub, errand);
	bnd_errands_assign(session);
	return BND_OK;
}

void bnd_errand_end(struct bnd_errand *errand, bnd_status status, struct bnd_message *reply)
{
	struct bnd_hub *hub = errand->session->hub;

	if (errand->connection) {
		errand->connection->errand = NULL;
		errand->session->abandoned += !reply;
	} else {
		stop_waiting(errand);
		bnd_packet_discard(errand->packet);
		bnd_nodes_settle(errand->session, NULL);
	}
	if (errand->deadline)
		bnd_list_remove(&hub->timed, errand, timed_link);
	hub->errand_count--;
	errand->status = status;
	errand->reply = reply;
	bnd_list_append(&hub->ended, errand, link);
}

static struct bnd_errand *find(const struct bnd_session *session, bnd_call_id id)
{
	const struct bnd_connection *connection;
	struct bnd_errand *errand;

	bnd_list_for_each(connection, &session->connections, link)
		if (connection->errand && connection->errand->id == id)
			return connection->errand;
	bnd_list_for_each(errand, &session->waiting, link)
		if (errand->id == id)
			break;
	return errand;
}

void bnd_errand_cancel(struct bnd_session *session, bnd_call_id id)
{
	struct bnd_errand *errand = find(session, id);

	if (errand)
		bnd_errand_end(errand, BND_CANCELLED, NULL);
}

void bnd_errands_expire(struct bnd_hub *hub, uint64_t now)
{
	struct bnd_errand *errand;

	while ((errand = hub->timed.first) && errand->deadline <= now)
		bnd_errand_end(errand, BND_TIMED_OUT, NULL);
	if (errand)
		bnd_hub_set_alarm(hub, errand->deadline);
}

static bnd_status explain(bnd_status status, struct wire_excuse excuse)
{
	if (excuse.magic == WIRE_EXCUSE && excuse.cause == BND_CAUSE_REPLY_TOO_LARGE)
		return bnd_fail(status, excuse.cause, "the reply is too large for a socket");
	if (excuse.magic == WIRE_EXCUSE && excuse.cause == BND_CAUSE_FDS_NOT_ACCEPTED)
		return bnd_fail(status, excuse.cause,
				"the call or its reply has descriptors, which cannot go there");
	return bnd_fail_plainly(status);
}

bnd_status bnd_reply_open(bnd_parcel *reply, bnd_parcel **opened)
{
	const struct bnd_message *message = bnd_message_of(reply);
	const bnd_status status = message->reply.status;
	struct wire_excuse excuse = { 0 };

	if (!status && !message->lacks_fds) {
		*opened = reply;
		return BND_OK;
	}
	if (reply->size == sizeof(excuse))
		memcpy(&excuse, reply->data, sizeof(excuse));
	bnd_parcel_free(reply);
	return status ?
		       explain(status, excuse) :
		       bnd_fail(
			       BND_BAD_VALUE, BND_CAUSE_FDS_NOT_ACCEPTED,
			       "the descriptors in the reply did not arrive: is this process out of them?");
}

void bnd_errand_complete(struct bnd_hub *hub)
{
	struct bnd_errand *errand = hub->ended.first;
	bnd_parcel *taken = errand->reply ? bnd_message_take(errand->reply) : NULL, *reply = NULL;
	const bnd_call_id id = errand->id;
	bnd_status status = errand->status;

	bnd_list_remove(&hub->ended, errand, link);
	if (taken)
		taken->is_sensitive = errand->is_sensitive;
	else if (status == BND_DEAD_OBJECT)
		status = bnd_session_fail(errand->session);
	else
		bnd_fail_abandoned(status, errand->connection ? BND_CAUSE_DELIVERY_UNKNOWN :
								BND_CAUSE_NOT_DELIVERED);
	bnd_session_unref(errand->session);
	free(errand);

	bnd_hub_unlock(hub);
	if (taken)
		status = bnd_reply_open(taken, &reply);
	bnd_flight_finish(id, status, reply);
	bnd_flights_complete(&hub->context);
	bnd_hub_lock(hub);
}
