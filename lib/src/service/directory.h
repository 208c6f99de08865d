/* SPDX-License-Identifier: MIT */
/* The service manager that a listening context starts with, for the names that its process adds. */
#ifndef BND_SERVICE_DIRECTORY_H
#define BND_SERVICE_DIRECTORY_H

#include <bindery/context.h>

/* Makes one the context's root. */
bnd_status bnd_directory_install(bnd_context *context);

#endif /* BND_SERVICE_DIRECTORY_H */
