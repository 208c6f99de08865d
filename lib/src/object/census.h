/* SPDX-License-Identifier: MIT */
/* How many proxies each uid has brought. Under the context's lock. */
#ifndef BND_OBJECT_CENSUS_H
#define BND_OBJECT_CENSUS_H

#include <bindery/context.h>

struct bnd_census_entry;

/* A callback that is due, to be made once the lock is dropped. */
struct bnd_census_alarm {
	void (*on_limit)(void *state, uid_t uid);
	void *state;
	uid_t uid;
};

/* @counted is NULL while counting is off. */
bnd_status bnd_census_add(bnd_context *context, struct bnd_census_entry **counted,
			  struct bnd_census_alarm *alarm);
void bnd_census_remove(bnd_context *context, struct bnd_census_entry *entry);

#endif /* BND_OBJECT_CENSUS_H */
