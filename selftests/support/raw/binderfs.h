/* SPDX-License-Identifier: GPL-2.0 */
/* Mounting binderfs and adding devices. What returns an int returns 0 or the errno. */
#ifndef SUPPORT_BINDERFS_H
#define SUPPORT_BINDERFS_H

#include <uapi/binderfs.h>

#include "manager.h"

/* Makes the directory if need be. */
int mount_binderfs(const char *directory, const char *options);

int open_control(const char *directory);
int request_device(int control, const char *name, struct binderfs_device *answer);
int add_device(const char *directory, const char *name);

#endif /* SUPPORT_BINDERFS_H */
