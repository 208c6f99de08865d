// SPDX-License-Identifier: GPL-2.0
/* A call of 64 bytes through libbindery: an interface token, an integer, and one back. */

#include <bindery/bindery.h>
#include <selftests/support/os/check.h>
#include <selftests/support/os/peer.h>
#include <stdlib.h>

#include "measure.h"

#define ADDRESS "unix:@binder-bench"
#define DESCRIPTOR "bindery.bench.IEcho42"

enum { ECHO = BND_FIRST_CALL_TRANSACTION, NEW_OBJECT };

static const struct bnd_class echo_class;

static bnd_status on_transact(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			      uint32_t flags)
{
	int32_t value;

	if (code == NEW_OBJECT)
		return bnd_write_binder(reply, bnd_binder_new(&echo_class, NULL));
	if (code != ECHO)
		return BND_UNKNOWN_TRANSACTION;
	return bnd_read_token(data, DESCRIPTOR)	    ?:
		       bnd_read_int32(data, &value) ?:
						      bnd_write_int32(reply, value);
}

static const struct bnd_class echo_class = {
	.size = sizeof(echo_class),
	.on_transact = on_transact,
};

static void serve(const struct peer *parent, void *device)
{
	CHECK(!device || !setenv("BINDERY_DEVICE", device, 1));
	WAIT_UNTIL(!bnd_context_become_manager(NULL, bnd_binder_new(&echo_class, NULL)));
	peer_signal(parent);
	bnd_pool_join(NULL);
}

static void call(void *echo)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(echo), *reply = NULL;
	int32_t value;

	bnd_write_token(data, DESCRIPTOR);
	bnd_write_int32(data, 1);
	CHECK(!bnd_transact(echo, ECHO, data, &reply, 0) && !bnd_read_int32(reply, &value));
}

static void measure_echo(const char *name, char *servers_device)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(NULL), *reply = NULL;
	BND_AUTO_BINDER *manager = NULL, *echo = NULL;
	struct peer server = peer_start(serve, servers_device);

	peer_wait(&server);
	CHECK(!bnd_context_object(NULL, &manager) &&
	      !bnd_transact(manager, NEW_OBJECT, data, &reply, 0) &&
	      !bnd_read_binder(reply, &echo));
	measure(name, &(struct step){ call, 1, 1, .states = { echo } });
}

void measure_library(const char *name)
{
	measure_echo(name, NULL);
}

void measure_library_on_socket(const char *name)
{
	CHECK(!setenv("BINDERY_DEVICE", ADDRESS, 1));
	measure_echo(name, "listen:" ADDRESS);
}
