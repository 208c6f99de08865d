/* SPDX-License-Identifier: MIT */
/* Requests to the service manager. */
#ifndef BND_SERVICE_CLIENT_H
#define BND_SERVICE_CLIENT_H

#include <bindery/service.h>

#include "service/manager_protocol.h"

#define GET_SERVICE_TIMEOUT_MS 5000
/* Nothing announces a manager's start, so it is looked for at this interval. */
#define MANAGER_RETRY_MS 100

/* The manager of the moment, and how to speak to it. */
struct bnd_manager {
	bnd_context *context;
	bnd_binder *binder;
	enum bnd_dialect dialect;
	unsigned int epoch; /* another manager has another */
};

static inline void bnd_manager_drop(struct bnd_manager *manager)
{
	bnd_binder_unref(manager->binder);
	manager->binder = NULL;
}

#define BND_AUTO_MANAGER __attribute__((cleanup(bnd_manager_drop))) struct bnd_manager

bnd_status bnd_manager_prepare(bnd_context **context, const char *name);
bnd_status bnd_manager_find(bnd_context *context, struct bnd_manager *manager);
/* Gives a manager that is still starting time to appear. A cancellation point. */
bnd_status bnd_manager_await(bnd_context *context, struct bnd_manager *manager);

/* A request that has the token and, unless they are NULL, @name and @binder. */
bnd_parcel *bnd_manager_request(const struct bnd_manager *manager, const char *name,
				bnd_binder *binder);
/* Frees @data. The reply, if wanted, is left after its exception. */
bnd_status bnd_manager_ask(const struct bnd_manager *manager, enum bnd_manager_method method,
			   bnd_parcel *data, bnd_parcel **reply);

bnd_status bnd_manager_add(const struct bnd_manager *manager, const char *name, bnd_binder *service,
			   bool allow_isolated, int32_t priority);
bnd_status bnd_manager_look_up(const struct bnd_manager *manager, enum bnd_manager_method method,
			       const char *name, bnd_binder **service);

#endif /* BND_SERVICE_CLIENT_H */
