/* SPDX-License-Identifier: MIT */
/* android.os.IServiceManager as a local object. It needs no device, and takes one call at a time. */
#ifndef SERVICEMANAGER_MANAGER_H
#define SERVICEMANAGER_MANAGER_H

#include <bindery/bindery.h>

struct manager_config {
	enum bnd_dialect dialect;
	size_t limit;		     /* of names for each uid, and again of callbacks */
	const char *const *declared; /* must outlive the manager */
	size_t declared_count;
};

/* NULL if memory ran out. */
bnd_binder *manager_new(const struct manager_config *config);

#endif /* SERVICEMANAGER_MANAGER_H */
