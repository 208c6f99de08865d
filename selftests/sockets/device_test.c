// SPDX-License-Identifier: GPL-2.0
/* A process that has both a binder device and a socket. */
#include "raw.h"
#include "selftests/support/harness.h"

static void manage_device(void)
{
	CHECK_EQ(0, setenv("BINDERY_DEVICE", "/dev/binder", 1));
	OK(bnd_context_become_manager(NULL, actor_new()));
	post(READY);
	OK(bnd_pool_join(NULL));
}

SOCKET_TEST(proxies_and_parcels_keep_to_their_transport)
{
	const struct bnd_options options = { .size = sizeof(options), .device = "/dev/binder" };
	BND_AUTO_BINDER *remote = connect_peer(NULL), *own = actor_new(), *native = NULL;
	bnd_context *client;

	spawn(manage_device);
	AWAIT(READY);
	OK(bnd_context_open(&options, &client));
	OK(bnd_context_object(client, &native));
	CHECK(bnd_is_rpc_binder(remote) && bnd_remote_binder(native) && !bnd_is_rpc_binder(native));

	CHECK_FAILURE(BND_INVALID_OPERATION, BND_CAUSE_OTHER, "cannot cross a socket",
		      run_with(remote, make_actor, native));
	CHECK_FAILURE(BND_INVALID_OPERATION, BND_CAUSE_OTHER, "cannot cross a binder device",
		      run_with(native, make_actor, remote));
	CHECK_FAILURE(BND_BAD_TYPE, BND_CAUSE_OTHER, "written for a binder device",
		      call(remote, request(native, make_actor), NULL));
	CHECK_FAILURE(BND_BAD_TYPE, BND_CAUSE_OTHER, "written for a socket",
		      call(native, request(remote, make_actor), NULL));
	OK(run_with(remote, make_actor, own));
	OK(run_with(native, make_actor, own));
	bnd_context_close(client);
}

TEST_HARNESS_MAIN
