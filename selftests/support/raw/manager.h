/* SPDX-License-Identifier: GPL-2.0 */
/* A context manager of the test's own, on any device. */
#ifndef SUPPORT_MANAGER_H
#define SUPPORT_MANAGER_H

#include "endpoint.h"

/* Opens a device as its context manager, which no caller shares a pid with. */
struct endpoint *open_manager(const char *device);
struct endpoint *open_manager_with(const char *device, struct flat_binder_object *object);
/* Makes one call through the device, which must arrive at that manager. */
void call_manager(const char *device, struct endpoint *manager);
bool has_manager(const char *device);

#endif /* SUPPORT_MANAGER_H */
