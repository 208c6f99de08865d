/* SPDX-License-Identifier: MIT */
/* Handle 0: finding the object that is there, and putting one there. */
#ifndef BND_KERNEL_CONTEXT_MANAGER_H
#define BND_KERNEL_CONTEXT_MANAGER_H

#include <bindery/status.h>

bnd_status bnd_context_manager_get(bnd_context *context, bnd_binder **object);
bnd_status bnd_context_manager_set(bnd_context *context, bnd_binder *object);

#endif /* BND_KERNEL_CONTEXT_MANAGER_H */
