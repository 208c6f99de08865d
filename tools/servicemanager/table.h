/* SPDX-License-Identifier: MIT */
/*
 * Binders filed under names, in order of name: the services, or the callbacks that wait for them.
 * An entry goes when its binder's process dies.
 */
#ifndef SERVICEMANAGER_TABLE_H
#define SERVICEMANAGER_TABLE_H

#include <bindery/bindery.h>
#include <time.h>

#define MAX_NAME_LENGTH 127
#define NAME_RULE "a name is 1 to 127 characters of A-Z, a-z, 0-9 and _./-"

struct entry {
	char name[MAX_NAME_LENGTH + 1];
	bnd_binder *binder;
	uid_t uid;
	pid_t pid;

	/* Of a service. */
	int32_t priority;
	bool allow_isolated;
	bool is_promised;  /* to a client, since the last turn of lazy.h */
	time_t news_until; /* zero unless its server may still be reading that it is idle */

	/* Of a lazy service's callback: what it was last told. */
	bool has_clients;
};

struct table {
	struct entry **entries;
	size_t count;
	size_t capacity;
	bnd_recipient *reaper;
};

bool is_valid_name(const char *name);

bnd_status table_init(struct table *table);
void table_destroy(struct table *table);

/* Files @binder for the caller, after any others of that name. The name must be valid. */
bnd_status table_add(struct table *table, const char *name, bnd_binder *binder,
		     struct entry **added);
void table_remove(struct table *table, size_t index);

/* The entries called @name are those from the index returned up to, but not including, @end. */
size_t table_range(const struct table *table, const char *name, size_t *end);
struct entry *table_find(const struct table *table, const char *name);
size_t table_count_owned(const struct table *table, uid_t uid);

#endif /* SERVICEMANAGER_TABLE_H */
