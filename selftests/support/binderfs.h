/* SPDX-License-Identifier: GPL-2.0 */
/* Mounting binderfs and adding devices. What returns an int returns 0 or the errno. */
#ifndef SUPPORT_BINDERFS_H
#define SUPPORT_BINDERFS_H

#include <stdbool.h>
#include <uapi/binderfs.h>

#include "endpoint.h"

/* Moves to an empty directory in a new mount namespace, so that mounts end with the process. */
void enter_private_mounts(void);
/* Makes the directory if need be. */
int mount_binderfs(const char *directory, const char *options);

int open_control(const char *directory);
int request_device(int control, const char *name, struct binderfs_device *answer);
int add_device(const char *directory, const char *name);

/* Opens a device as its context manager, which no caller shares a pid with. */
struct endpoint *open_manager(const char *device);
/* Makes one call through the device, which must arrive at that manager. */
void call_manager(const char *device, struct endpoint *manager);
bool has_manager(const char *device);

#endif /* SUPPORT_BINDERFS_H */
