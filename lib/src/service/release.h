/* SPDX-License-Identifier: MIT */
/* Finding out which Android release the service manager speaks. */
#ifndef BND_SERVICE_RELEASE_H
#define BND_SERVICE_RELEASE_H

#include <bindery/context.h>

/* Probes @root, which the transport has just given, unless that has been done. */
bnd_status bnd_release_find(bnd_context *context, bnd_binder *root);
/* Fails if a release was named, and the manager was found to speak another. */
bnd_status bnd_release_check(bnd_context *context);

#endif /* BND_SERVICE_RELEASE_H */
