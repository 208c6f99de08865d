/* SPDX-License-Identifier: MIT */
/* The arguments of the manager's methods, and what a request's shape says of its sender. */
#ifndef SERVICEMANAGER_REQUEST_H
#define SERVICEMANAGER_REQUEST_H

#include <bindery/bindery.h>

#include "lib/src/service/manager_protocol.h"

/* A method has some of these, in this order. */
struct request {
	char *name;
	bnd_binder *binder;
	bnd_binder *callback;
	bool allow_isolated;
	int32_t priority;
};

/* BND_MANAGER_METHODS if it is none that this manager has. */
enum bnd_manager_method method_of(enum bnd_dialect dialect, uint32_t code);

/* @request starts out zeroed, and must be cleared whatever the result. */
bnd_status request_read(bnd_parcel *data, enum bnd_manager_method method, struct request *request);
void request_clear(struct request *request);

/*
 * For arguments, at @start, that do not suit @ours: lists the other releases in which they would
 * suit @code. Returns false if there is none, or if they are a client's probe for the release.
 */
#define RELEASE_LIST_SIZE 64
bool guess_releases(bnd_parcel *data, size_t start, uint32_t code, enum bnd_dialect ours,
		    char list[RELEASE_LIST_SIZE]);

#endif /* SERVICEMANAGER_REQUEST_H */
