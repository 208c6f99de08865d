/* SPDX-License-Identifier: MIT */
/* android.os.IServiceManager as a local object. It is for one thread. */
#ifndef SERVICEMANAGER_MANAGER_H
#define SERVICEMANAGER_MANAGER_H

#include <bindery/bindery.h>

struct manager_config {
	enum bnd_dialect dialect;
	size_t limit;		     /* of names for each uid, and again of each kind of callback */
	const char *const *declared; /* must outlive the manager */
	size_t declared_count;
	int device; /* to count clients with; without one (-1), every service is taken to have some */
	int lazy_interval_ms;
	/* Hears that the caller seems to speak one of @releases. */
	void (*on_stranger)(const char *releases, enum bnd_dialect ours);
};

/* NULL if memory ran out. */
bnd_binder *manager_new(const struct manager_config *config);
/*
 * Counts the lazy services' clients, if that is due, and gives the time-out for poll(). Only between
 * calls: the driver does not count a client until the reply that brings it the service has gone.
 */
int manager_count_clients(bnd_binder *self);

#endif /* SERVICEMANAGER_MANAGER_H */
