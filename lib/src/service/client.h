/* SPDX-License-Identifier: MIT */
/* Requests to the service manager. */
#ifndef BND_SERVICE_CLIENT_H
#define BND_SERVICE_CLIENT_H

#include <bindery/service.h>

#include "service/manager_protocol.h"

#define GET_SERVICE_TIMEOUT_MS 5000
/* Nothing announces a manager's start, so it is looked for at this interval. */
#define MANAGER_RETRY_MS 100

bnd_status bnd_manager_prepare(bnd_context **context, const char *name);
bnd_status bnd_manager_look_up(bnd_context *context, enum bnd_manager_method method,
			       const char *name, bnd_binder **service);
bnd_status bnd_manager_send_callback(bnd_context *context, enum bnd_manager_method method,
				     const char *name, bnd_binder *callback);

#endif /* BND_SERVICE_CLIENT_H */
