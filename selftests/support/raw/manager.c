// SPDX-License-Identifier: GPL-2.0
#include "manager.h"

#include "calls.h"
#include "returns.h"
#include "selftests/support/os/check.h"

struct endpoint *open_manager_with(const char *device, struct flat_binder_object *object)
{
	struct endpoint *manager = endpoint_open_foreign(device, DEFAULT_MAP_SIZE);

	become_manager(manager, object);
	return manager;
}

struct endpoint *open_manager(const char *device)
{
	return open_manager_with(device, NULL);
}

void call_manager(const char *device, struct endpoint *manager)
{
	struct endpoint *client = endpoint_open_at(device, DEFAULT_MAP_SIZE);

	round_trip(client, 0, manager);
	endpoint_close(client);
}

bool has_manager(const char *device)
{
	struct endpoint *client = endpoint_open_at(device, 0);
	uint32_t code;

	send_transaction(client, 0, 0, TF_ONE_WAY, NULL);
	code = next_return(client).code;
	endpoint_close(client);
	CHECK(code == BR_TRANSACTION_COMPLETE || code == BR_DEAD_REPLY);
	return code == BR_TRANSACTION_COMPLETE;
}
