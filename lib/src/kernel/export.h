/* SPDX-License-Identifier: MIT */
/* The references that the driver holds to local objects, on behalf of other processes. */
#ifndef BND_KERNEL_EXPORT_H
#define BND_KERNEL_EXPORT_H

#include <bindery/status.h>

/* Each takes one of BR_INCREFS, BR_ACQUIRE, BR_RELEASE and BR_DECREFS. */
void bnd_export_gain(bnd_context *context, bnd_binder *local, bool is_strong);
/* Returns whether the caller now has that reference to drop. */
bool bnd_export_lose(bnd_context *context, bnd_binder *local, bool is_strong);
/* The device's last user drops them all, since no call can now be in those objects. */
void bnd_exports_drop_user(bnd_context *context);

#endif /* BND_KERNEL_EXPORT_H */
