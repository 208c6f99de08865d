/* SPDX-License-Identifier: MIT */
/*
 * Lazy services: telling a server when its service gains its first client and loses its last.
 * The driver counts the clients but announces no change, so the counts are looked at by turns.
 */
#ifndef SERVICEMANAGER_LAZY_H
#define SERVICEMANAGER_LAZY_H

#include "table.h"

struct lazy {
	struct table callbacks; /* each outlasts its service's name, which may be added again */
	int device;
};

/* Whether one process filed both. */
bool same_owner(const struct entry *one, const struct entry *other);

/* A service is being handed out: it counts as having a client until the turn after next. */
void lazy_note_client(const struct lazy *lazy, struct entry *service);
/* If it has clients, its server is sure to hear when they have gone. */
bool lazy_is_in_use(const struct lazy *lazy, struct entry *service);
void lazy_take_turn(const struct lazy *lazy, const struct table *services);

#endif /* SERVICEMANAGER_LAZY_H */
